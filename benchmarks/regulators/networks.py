"""The regulons of the benchmarks, as decoupler's tables of symbols, so that both tools get the same edges."""

from typing import Any

import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED

SOURCES = {
    "CollecTRI": "data/formats/collectri_human.tsv.gz",
    "TRRUST": "data/open/regulons/trrust_rawdata.human.tsv.gz",
    "PID": "data/biopax/pid",
    "PROGENy": "data/open/progeny/progeny_human_top500.tsv.gz",
}


def collection(*names: str) -> pg.PathwayCollection:
    """Return the named regulons as pathgraph reads them."""
    return pg.read_pathways([SHARED / SOURCES[name] for name in names])


def table(pathways: pg.PathwayCollection) -> pd.DataFrame:
    """Return one row for each regulator and target, but its own gene. An unknown or disputed sign is +1."""
    parts = []
    for pathway in pathways.values():
        edges, symbols = pathway.edges, pathway.nodes["symbol"]
        edges = edges if pathway.edges["type"].eq("unknown").all() else edges[edges["type"] == "expression"]
        parts.append(edges.assign(source=edges["source"].map(symbols), target=edges["target"].map(symbols)))
    edges = pd.concat(parts).query("source != target")
    pooled = edges.assign(weight=edges["weight"].fillna(edges["sign"])).groupby(["source", "target"])["weight"]
    return pooled.max().where(pooled.max() > 0, pooled.min()).replace(0, 1).reset_index()


def relabelled(net: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Return the same wiring with the targets' names dealt out at random."""
    genes = net["target"].unique()
    return net.assign(
        target=net["target"].map(dict(zip(genes, np.random.default_rng(seed).permutation(genes), strict=True)))
    ).query("source != target")


def run_decoupler(values: pd.DataFrame, net: pd.DataFrame) -> Any:
    """Return the scores and adjusted p-values of decoupler's linear model, for rows of gene statistics."""
    import decoupler

    return decoupler.mt.ulm(values, net, tmin=5, empty=False)
