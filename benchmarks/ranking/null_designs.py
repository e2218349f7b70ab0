"""The error rate of the other designs, and of data with missing values, on the noise of real samples."""

import argparse
from collections.abc import Iterator
from typing import Any

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.ranking.experiments import BLADDER, pools, shifted, spreads, study

DONORS = {
    "four pairs and four single samples": (np.r_[np.arange(8) // 2, 4:8], np.arange(12) % 2),
    "three repeats of three donors a group": (np.arange(18) // 3, np.arange(18) // 9),
}


def null_effects(
    owners: np.ndarray, rng: np.random.Generator
) -> Iterator[tuple[str, np.ndarray, dict[str, Any], dict[str, Any]]]:
    """Yield each design's name, its effects in standard deviations, its samples' labels and its keywords.

    `owners` numbers a pathway for each gene. The contrast that is tested has no effect.
    """
    count, one, two = len(owners), np.arange(12) % 2, np.arange(12) // 2 % 2
    by_pathway = rng.normal(0, 2, (2, owners.max() + 1))[:, owners] + rng.normal(size=(2, count))
    effects = np.outer(one, by_pathway[0]) + np.outer(two, by_pathway[1])
    yield "no interaction, two strong main effects", effects, {"a": one, "b": two}, {"groupby": "a", "interaction": "b"}
    yield "no trend", np.zeros((12, count)), {"a": np.arange(12) // 2}, {"groupby": "a", "trend": True}
    for name, (donors, group) in DONORS.items():
        # Donors differ in some pathways and not in others, partly gene by gene and partly as a whole.
        strength = rng.choice([0, 1, 3], owners.max() + 1)[owners]
        together = rng.normal(size=(donors.max() + 1, owners.max() + 1))[:, owners]
        effects = strength * (together + rng.normal(size=together.shape)) / np.sqrt(2)
        yield name, effects[donors], {"a": group, "donor": donors}, {"groupby": "a", "random_effect": "donor"}


def pathway_of_each_gene(pool: ad.AnnData) -> np.ndarray:
    """Return the number of one map that holds each gene, or 0."""
    pg.pp.attach(pool, "wikipathways")
    nodes = pool.uns["pathgraph"]["nodes"].drop_duplicates("gene")
    numbers = pd.Series(nodes["pathway"].cat.codes.to_numpy() + 1, nodes["gene"].astype(str))
    return numbers.reindex(pool.var["pathgraph_gene"].astype(str), fill_value=0).to_numpy()


def design_levels(options: argparse.Namespace) -> None:
    """Print how often each design gives a finding where its contrast has no effect, and the graph test's size."""
    rng, rows = np.random.default_rng(0), []
    for pool, _, counts in pools():
        owners, spread = pathway_of_each_gene(pool), spreads(pool, counts)
        for _ in range(options.draws):
            for name, effects, obs, design in null_effects(owners, rng):
                values = np.asarray(pool.X[rng.choice(pool.n_obs, len(effects), replace=False)], dtype=float)
                adata = study(pool, shifted(values, effects * spread, counts), **obs)
                pg.tl.analyze(adata, **design, n_leading=0)
                found = [(get(adata)["pval_adj"] < 0.05).any() for get in (pg.get.ranking, pg.get.regulators)]
                rows.append((name, *found, np.mean(pg.get.results(adata)["pval"].dropna() < 0.05)))
    header("design", "runs", "with a pathway", "with a regulator", "the graph test's size")
    for name, each in pd.DataFrame(rows).groupby(0, sort=False):
        row(name, len(each), *(f"{share:.1%}" for share in each.drop(columns=0).mean()))


def missing(options: argparse.Namespace) -> None:
    """Print what becomes of the bladder data's ranking when a fifth of its values, mostly low ones, are missing."""
    rng, adata = np.random.default_rng(0), ad.read_h5ad(BLADDER)
    pg.pp.attach(adata, "wikipathways")
    whole = pg.tl.rank_pathways(adata, "stage", covariates="platform", copy=True)
    seen = adata.X + rng.normal(0, adata.X.std(), adata.shape)
    adata.X = np.where(seen < np.quantile(seen, 0.2), np.nan, adata.X)
    gaps = pg.tl.rank_pathways(adata, "stage", covariates="platform", copy=True)
    kept = len(pg.get.ranking_genes(gaps)) / len(pg.get.ranking_genes(whole))
    before, after = (pg.get.ranking(each).set_index("pathway")["score"] for each in (whole, gaps))
    found = []
    for _ in range(options.draws):
        adata.obs["stage"] = rng.permutation(adata.obs["stage"])
        pg.tl.rank_pathways(adata, "stage", covariates="platform")
        found.append((pg.get.ranking(adata)["pval_adj"] < 0.05).any())
    header("genes kept", "correlation of the scores", "shuffles with a finding")
    row(f"{kept:.1%}", f"{before.corr(after):.2f}", f"{sum(found)} of {len(found)}")
