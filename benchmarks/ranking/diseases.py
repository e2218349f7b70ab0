"""The 17 disease studies with KEGG's maps: the rank of the known answer, two shuffles, and the time."""

import argparse
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, row
from benchmarks.ranking.peers import PEERS, inputs, prerank, ulm

FOLDER = SHARED / "data/benchmarks/disease"
KINDS = ("real", "labels", "genes")


class Study(NamedTuple):
    """One study, and the map of its disease."""

    name: str
    target: str
    covariates: str | None
    whole: ad.AnnData

    def draw(self, kind: str, number: int) -> ad.AnnData:
        """Return the study as it is, with its labels shuffled (within pairs), or with all its gene names shuffled."""
        rng, adata = np.random.default_rng([number, *self.name.encode()]), self.whole
        obs, values = adata.obs.copy(), adata.X
        if kind == "labels":
            blocks = obs[self.covariates].to_numpy() if self.covariates else np.zeros(len(obs))
            order = np.arange(len(obs))
            for rows in (np.flatnonzero(blocks == block) for block in np.unique(blocks)):
                order[rows] = rng.permutation(rows)
            obs["group"] = obs["group"].array[order]
        if kind == "genes":
            values = values[:, rng.permutation(adata.n_vars)]
        return ad.AnnData(values, obs=obs, var=adata.var.copy(), uns=dict(adata.uns))

    def rank(self, adata: ad.AnnData, regulons: str | None = "trrust") -> pd.DataFrame:
        """Return pathgraph's `score` and `pval_adj` for each ranked map."""
        pg.tl.rank_pathways(adata, "group", reference="control", covariates=self.covariates, regulons=regulons)
        return pg.get.ranking(adata).dropna(subset="score").set_index("pathway")


def kegg() -> pg.PathwayCollection:
    """Return KEGG's human maps without the overviews."""
    maps = pg.read_pathways(SHARED / "data/kgml/hsa")
    return pg.PathwayCollection(maps[name] for name in maps if not name.startswith(("hsa011", "hsa012")))


def studies(maps: pg.PathwayCollection) -> Iterator[Study]:
    """Yield each study."""
    for entry in pd.read_csv(FOLDER / "index.tsv", sep="\t").itertuples():
        whole = ad.read_h5ad(FOLDER / entry.file)
        pg.pp.attach(whole, maps)
        yield Study(entry.study, entry.target, "pair" if entry.paired else None, whole)


def target_rank(scores: pd.Series, target: str) -> float:
    """Return the target's rank as a share of the maps; tied maps share their mean rank."""
    return scores.rank(ascending=False)[target] / len(scores)


def run(method: str, study: Study, kind: str, number: int, cache: Path | None) -> pd.DataFrame:
    """Return one method's table for one draw. A peer's is kept in `cache`, since it takes long."""
    file = cache / f"{method}-{study.name}-{kind}-{number}.csv" if cache and method in PEERS else None
    if file and file.exists():
        return pd.read_csv(file, index_col=0)
    table = study.rank(adata := study.draw(kind, number))
    table = PEERS[method](*inputs(adata)) if method in PEERS else table
    if file:
        table.to_csv(file)
    return table


def shuffles(options: argparse.Namespace) -> None:
    """Print how each method ranks the target, and how often it reports anything."""
    every = list(islice(studies(kegg()), options.studies))
    header("method", "data", "runs", "target's mean rank", "runs with a finding", "most maps found", "p < 0.001")
    for method in options.methods:
        for kind in options.kinds:
            draws = range(1 if kind == "real" else options.draws)
            tables = [(study, run(method, study, kind, n, options.cache)) for study in every for n in draws]
            rank = np.mean([target_rank(table["score"], study.target) for study, table in tables])
            found = np.array([(table["pval_adj"] < 0.05).mean() for _, table in tables])
            null = {"labels": "pval_changed", "genes": "pval_enriched"}.get(kind) if method not in PEERS else None
            far = f"{np.mean([(table[null] < 0.001).mean() for _, table in tables]):.3%} of {null}" if null else ""
            share = f"{np.sum(found > 0)} ({np.mean(found > 0):.1%})"
            row(method, kind, len(tables), f"{rank:.1%}", share, f"{found.max():.1%}", far)


def speed(options: argparse.Namespace) -> None:
    """Print the time of a whole call, of the peers, and with ten times the pathways or the samples."""
    maps = kegg()
    study = next(studies(maps))
    adata, rng = study.whole, np.random.default_rng(0)
    jobs = {"pathgraph": adata, "ten times the pathways": adata.copy()}
    copies = (pg.Pathway(f"{name}-{n}", [], nodes=maps[name].nodes.index) for name in maps for n in range(10))
    pg.pp.attach(jobs["ten times the pathways"], pg.PathwayCollection(copies))
    rows = np.tile(np.arange(adata.n_obs), 10)
    values = adata.X[rows] + rng.normal(0, 0.2, (len(rows), adata.n_vars)).astype(adata.X.dtype)
    obs = adata.obs.iloc[rows].set_axis([f"sample{n}" for n in range(len(rows))])
    jobs["ten times the samples"] = ad.AnnData(values, obs=obs, var=adata.var.copy(), uns=dict(adata.uns))
    times = {}
    for name, data in jobs.items():
        [times[name]] = best_times(lambda data=data: pg.tl.rank_pathways(data, "group"))
    fresh = ad.AnnData(adata.X, adata.obs, adata.var[[]])
    [times["with attaching"]] = best_times(lambda: pg.tl.rank_pathways(fresh.copy(), "group", pathways=maps))
    t, net = inputs(adata)
    if "decoupler" in options.methods:
        [times["decoupler, given t"]] = best_times(lambda: ulm(t, net))
    if "GSEApy" in options.methods:
        [times["GSEApy, given t"]] = best_times(lambda: prerank(t, net), repeats=1)
    header(f"{study.name}: {adata.n_obs} samples, {net['source'].nunique()} maps", "seconds", "times pathgraph's")
    for name, seconds in times.items():
        row(name, f"{seconds:.3f}", f"{seconds / times['pathgraph']:.1f}")


def footprints(options: argparse.Namespace) -> None:
    """Print what footprints add to the rank of each study's own map, and as a control to the other studies' maps."""
    every = list(studies(kegg()))
    header("footprints", "the study's own map", "the other studies' maps")
    for regulons in (None, "trrust"):
        own, others = [], []
        for study in every:
            scores = study.rank(study.draw("real", 0), regulons)["score"]
            own.append(target_rank(scores, study.target))
            targets = [each.target for each in every if each.target != study.target and each.target in scores]
            others.append(np.mean([target_rank(scores, target) for target in targets]))
        row(regulons or "none", f"{np.mean(own):.1%}", f"{np.mean(others):.1%}")


def regulator_shuffles(options: argparse.Namespace) -> None:
    """Print how often a study has a significant regulator, as it is and under each shuffle."""
    every = list(studies(kegg()))
    header("regulons", "data", "runs with a finding")
    for regulons in ("trrust", "progeny"):
        for kind in options.kinds:
            found = []
            for study in every:
                for number in range(1 if kind == "real" else options.draws):
                    adata = study.draw(kind, number)
                    pg.tl.rank_regulators(adata, "group", covariates=study.covariates, regulons=regulons)
                    found.append((pg.get.regulators(adata)["pval_adj"] < 0.05).any())
            row(regulons, kind, f"{sum(found)} of {len(found)} ({np.mean(found):.1%})")
