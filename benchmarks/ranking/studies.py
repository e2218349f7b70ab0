"""The 17 disease studies with KEGG's maps attached, and their two shuffles."""

from collections.abc import Iterator
from typing import NamedTuple

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED

FOLDER = SHARED / "data/benchmarks/disease"
KINDS = ("real", "labels", "genes")


class Study(NamedTuple):
    """One study, cut down to the maps' genes, and the map of its disease."""

    name: str
    target: str
    covariates: str | None
    adata: ad.AnnData
    whole: ad.AnnData

    def draw(self, kind: str, number: int) -> ad.AnnData:
        """Return the study as it is, with its labels shuffled (within pairs), or with all its gene names shuffled."""
        rng, adata = np.random.default_rng([number, *self.name.encode()]), self.adata
        obs, values = adata.obs.copy(), adata.X
        if kind == "labels":
            blocks = obs[self.covariates].to_numpy() if self.covariates else np.zeros(len(obs))
            order = np.arange(len(obs))
            for rows in (np.flatnonzero(blocks == block) for block in np.unique(blocks)):
                order[rows] = rng.permutation(rows)
            obs["group"] = obs["group"].array[order]
        if kind == "genes":
            values = self.whole.X[:, rng.choice(self.whole.n_vars, adata.n_vars, replace=False)]
        return ad.AnnData(values, obs=obs, var=adata.var.copy(), uns=dict(adata.uns))

    def rank(self, adata: ad.AnnData) -> pd.DataFrame:
        """Return pathgraph's `score` and `pval_adj` for each ranked map."""
        pg.tl.rank_pathways(adata, "group", reference="control", covariates=self.covariates)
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
        adata = whole[:, whole.var["pathgraph_n_pathways"] > 0].copy()
        yield Study(entry.study, entry.target, "pair" if entry.paired else None, adata, whole)


def target_rank(scores: pd.Series, target: str) -> float:
    """Return the target's rank as a share of the maps; tied maps share their mean rank."""
    return scores.rank(ascending=False)[target] / len(scores)
