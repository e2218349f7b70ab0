"""Small RNA-seq experiments with a known answer, and draws from untreated samples that have none."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

import anndata as ad
import numpy as np
import pandas as pd
from scipy import stats

import pathgraph as pg
from benchmarks.measure import SHARED, header, row
from benchmarks.ranking.peers import inputs, prerank, regulator_inputs, ulm

FOLDER = SHARED / "data/benchmarks/rnaseq"
BLADDER = SHARED / "data/expression/stransky2006_entrez.h5ad"
ANSWERS = {"wikipathways": "wikipathways", "hallmark": "hallmark", "trrust": "regulators", "progeny": "progeny"}
REGULONS = ("trrust", "progeny")
MEMBERS_ONLY = "pathgraph, no footprints"
GSEAPY_PERMUTATIONS = 200


def listed(kind: str) -> pd.DataFrame:
    """Return the index's rows of one kind."""
    index = pd.read_csv(FOLDER / "index.tsv", sep="\t", dtype=str, keep_default_na=False)
    return index[index["kind"].str.fullmatch(kind)]


def tables(adata: ad.AnnData, database: str, methods: list[str], **design: Any) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each method's `score`, `pval_adj` and, for regulators, `signed` activity, best first."""
    if database in REGULONS:
        pg.pp.attach(adata, "hallmark")
        pg.tl.rank_regulators(adata, regulons=database, **design)
        ours = pg.get.regulators(adata).dropna(subset="pval").set_index("regulator")
        yield "pathgraph", ours.assign(score=ours["activity"].abs(), signed=ours["activity"])
        if "decoupler" in methods:
            yield "decoupler", ulm(*regulator_inputs(adata))
        return
    for method, regulons in (("pathgraph", "trrust"), (MEMBERS_ONLY, None)):
        if method == "pathgraph" or method in methods:
            pg.tl.rank_pathways(adata, pathways=database, regulons=regulons, **design)
            yield method, pg.get.ranking(adata).dropna(subset="pval").set_index("pathway")
    if "decoupler" in methods:
        yield "decoupler", ulm(*inputs(adata))
    if "GSEApy" in methods:
        yield "GSEApy", prerank(*inputs(adata), GSEAPY_PERMUTATIONS)


def place(table: pd.DataFrame, known: str, sign: int | None) -> tuple[int, bool]:
    """Return the best rank of any known answer, or the last if it has none; and whether one is significant."""
    table = table.sort_values("score", ascending=False, kind="stable")
    right = table.index.str.upper().str.replace("TRP53", "TP53").isin(known.upper().split(";"))
    if sign is not None:
        right &= table["signed"].to_numpy() * sign > 0
    return int(right.argmax()) + 1 if right.any() else len(table), bool((table["pval_adj"][right] < 0.05).any())


def answers(options: argparse.Namespace) -> None:
    """Print where each method puts the known answer, and as a control where it puts the other experiments' answers."""
    experiments, rows = listed("perturbation").query("organism != 'rat'"), []
    for experiment in experiments.to_dict("records"):
        adata = ad.read_h5ad(FOLDER / f"{experiment['id']}.h5ad")
        design = {"groupby": "group", "reference": "control", "covariates": "block" if "block" in adata.obs else None}
        for database, column in ANSWERS.items():
            if not experiment[column]:
                continue
            others = [known for known in experiments[column] if known not in ("", experiment[column])]
            sign = int(experiment["sign"]) if database in REGULONS else None
            for method, table in tables(adata.copy(), database, [*options.methods, MEMBERS_ONLY], **design):
                rank, significant = place(table, experiment[column], sign)
                other = np.mean([place(table, known, None)[0] for known in others]) / len(table)
                rows.append(
                    (database, method, rank, significant, np.sum(table["pval_adj"] < 0.05), rank / len(table), other)
                )
    found = pd.DataFrame(rows, columns=["database", "method", "rank", "significant", "findings", "own", "other"])
    header(
        "database",
        "method",
        "geometric mean rank",
        "significant",
        "median findings",
        "mean rank",
        "the others' answers",
    )
    for database in ANSWERS:
        for method, each in found[found["database"] == database].groupby("method", sort=False):
            shares = (f"{each[name].mean():.1%}" for name in ("own", "other"))
            significant = f"{each['significant'].sum()} of {len(each)}"
            row(database, method, f"{stats.gmean(each['rank']):.1f}", significant, each["findings"].median(), *shares)


def pools() -> Iterator[tuple[ad.AnnData, tuple[int, int], bool]]:
    """Yield each pool of samples with no treatment, the sizes of the groups to draw, and whether it holds counts."""
    for name in listed("null-pool")["id"]:
        yield ad.read_h5ad(FOLDER / f"{name}.h5ad"), (3, 10), True
    yield ad.read_h5ad(BLADDER), (10, 28), False


def shifted(values: np.ndarray, shifts: np.ndarray, counts: bool) -> np.ndarray:
    """Return samples moved by some log2 fold changes."""
    return np.round(values * np.exp2(shifts)) if counts else values + shifts


def spreads(pool: ad.AnnData, counts: bool) -> np.ndarray:
    """Return each gene's standard deviation on a log2 scale."""
    values = np.asarray(pool.X, dtype=float)
    depths = values.sum(axis=1, keepdims=True)
    return np.std(np.log2(5 + values * (depths.mean() / depths)) if counts else values, axis=0)


def study(pool: ad.AnnData, values: np.ndarray, **obs: Any) -> ad.AnnData:
    """Return made-up samples with a pool's genes."""
    return ad.AnnData(values, pd.DataFrame(obs, index=[f"s{n}" for n in range(len(values))]), pool.var[[]])


def levels(options: argparse.Namespace) -> None:
    """Print how often each method has a finding, in random groups and with 30% of the genes moved at random."""
    rng, rows = np.random.default_rng(0), []
    for pool, sizes, counts in pools():
        spread = spreads(pool, counts)
        for size in np.repeat(sizes, options.draws):
            group = np.arange(2 * size) % 2
            for null, share in (("random groups", 0), ("30% of genes moved", 0.3)):
                # About three standard errors, up to ten samples a group.
                shift = (rng.random(pool.n_vars) < share) * rng.normal(0, 4.7 / np.sqrt(min(size, 10)), pool.n_vars)
                values = np.asarray(pool.X[rng.choice(pool.n_obs, 2 * size, replace=False)], dtype=float)
                adata = study(pool, shifted(values, np.outer(group, shift * spread), counts), group=group)
                for database in options.databases:
                    for method, table in tables(adata, database, options.methods, groupby="group"):
                        rows.append((database, method, null, (table["pval_adj"] < 0.05).any()))
    header("database", "method", "data", "runs with a finding")
    found = pd.DataFrame(rows, columns=["database", "method", "null", "found"])
    for labels, each in found.groupby(["database", "method", "null"], sort=False)["found"]:
        row(*labels, f"{each.sum()} of {len(each)} ({each.mean():.1%})")


def designs(options: argparse.Namespace) -> None:
    """Print where the known hallmark comes in the experiments with two factors or a time course."""
    header("experiment", "rank", "right sign", "pval_adj")
    for experiment in listed("factorial|time").to_dict("records"):
        adata = ad.read_h5ad(FOLDER / f"{experiment['id']}.h5ad")
        adata = adata[adata.obs.eval(experiment["subset"])].copy() if experiment["subset"] else adata
        pg.tl.rank_pathways(adata, pathways="hallmark", **json.loads(experiment["call"]))
        known = pg.get.ranking(adata).query("pathway == @experiment['hallmark']")
        right = known["log2_fold_change"].item() * int(experiment["sign"]) > 0
        row(experiment["id"], known.index[0] + 1, right, f"{known['pval_adj'].item():.2g}")


def knockdowns(options: argparse.Namespace) -> None:
    """Print how often a knock-down's signature picks the set of the same knock-down in another cell line."""
    folder = FOLDER.with_name("knockdowns")
    adata = pg.read_signatures(ad.read_h5ad(folder / "hepg2.h5ad"))
    pg.tl.rank_pathways(adata, pathways=folder / "k562.gmt.gz", alternative="up")
    table = pg.get.ranking(adata)
    ours = (table.groupby("group").cumcount() + 1)[table["group"] == table["pathway"]]
    published = pd.read_csv(folder / "published_ranks.tsv", sep="\t", index_col=0).reindex(adata.obs_names)
    header("method", f"first, of {len(ours)}", "in the first ten")
    for method, ranks in {
        "pathgraph": ours,
        **{f"{name}, as published": published[name] for name in published},
    }.items():
        row(method, np.sum(ranks == 1), np.sum(ranks <= 10))
