"""Small tested studies for the plots and the report. Each is made once; copy it before changing it."""

import itertools
import warnings
from functools import cache

import numpy as np
import pandas as pd
from anndata import AnnData

import pathgraph as pg

AWKWARD = ["<script>", "</script>", "$x^2$", "a & b", r"$\nonsense{$", "_hidden", "<!--", "<img src=x>"]


def noise(genes, groups, shift=1.5, **columns):
    """Return normal data in which the first group is raised in every second gene."""
    obs = pd.DataFrame({"kind": groups, **columns}, index=[f"s{row}" for row in range(len(groups))])
    values = np.random.default_rng(0).normal(size=(len(groups), len(genes)))
    values[(obs["kind"] == groups[0]).to_numpy(), ::2] += shift
    return AnnData(values, obs=obs, var=pd.DataFrame(index=list(genes)))


def chain(name, genes, **options):
    return pg.Pathway(name, [(a, b, 1) for a, b in itertools.pairwise(genes)], **options)


@cache
def demo():
    """The demo, tested and searched."""
    adata, design = pg.datasets.myoblasts(), {"group": "72", "reference": "0"}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*look like single cells")
        pg.tl.graph_test(adata, "hours", pathways=pg.datasets.demo_pathways(), **design)
        pg.tl.find_subgraphs(adata, "hours", pathway="demo_cell_cycle", size=3, k=2, alpha=1e-6, n_perms=50, **design)
    return adata


@cache
def awkward():
    """A study in which every name looks like markup, with two levels of `split_by`."""
    groups, levels = ["$x^2$", "_a & </script>"] * 20, ["<script>"] * 20 + [r"$\nonsense{$"] * 20
    adata = noise(AWKWARD, groups, shift=3, level=levels)
    adata.obs = adata.obs.rename(columns={"kind": "$k$ & <b>"})
    pathways = [chain(f"<i>{place}", AWKWARD[place:], title=title) for place, title in enumerate(AWKWARD[:5])]
    pg.tl.graph_test(adata, "$k$ & <b>", pathways=pg.PathwayCollection(pathways), split_by="level", k=2)
    pg.tl.find_subgraphs(adata, "$k$ & <b>", pathway="<i>0", split_by="level", size=3, k=2, alpha=0.01, n_perms=30)
    return adata


@cache
def patchy():
    """A study with a dense pathway, one in two parts, one with no edges and one that is not measured."""
    genes, rng = [f"g{number}" for number in range(200)], np.random.default_rng(1)
    tangle = [(genes[a], genes[b], 1 if a % 3 else -1) for a, b in rng.integers(190, size=(420, 2))]
    pathways = [
        pg.Pathway("dense", [*tangle, ("g197", "g199", 1)], title="Dense"),
        pg.Pathway("parts", [("g0", "g1", 1), ("g1", "g2", -1), ("g2", "g3", 0), ("g3", "g5", 1), ("g5", "lost", 1)]),
        pg.Pathway("bare", [], nodes=genes[:4], title="No edges"),
        chain("absent", ["x", "y"], title="Not measured"),
    ]
    adata = noise(genes, ["b", "a"] * 15)
    pg.tl.graph_test(adata, "kind", pathways=pg.PathwayCollection(pathways), n_perms=20)
    return adata


@cache
def analysed():
    """A study with every kind of run, whose names look like markup. The first pathway's genes are raised."""
    genes = [*AWKWARD, "=1+1", *(f"g{number}" for number in range(9, 120))]
    adata = noise(genes, ["b", "a"] * 8, shift=0)
    adata.X[::2, :10] += 2.5
    credit = {"database": "<b>Base", "version": "7", "citation": "Someone's paper"}
    pathways = [
        chain(f"p{at}", genes[10 * at : 10 * at + 10], title=f"<i>A long title with <b>markup</b> {at}", **credit)
        for at in range(11)
    ]
    pathways.append(pg.Pathway("set", [], nodes=genes[110:], title="A gene set", **credit))
    edges = [(f"<img src=r{at}>", gene, 1) for at in range(12) for gene in genes[10 * at : 10 * at + 10]]
    pg.tl.rank_pathways(adata, "kind", pathways=pg.PathwayCollection(pathways))
    pg.tl.rank_regulators(adata, "kind", regulons=pd.DataFrame(edges, columns=["source", "target", "weight"]))
    pg.tl.graph_test(adata, "kind")
    pg.tl.find_subgraphs(adata, "kind", pathway="p0", size=3, k=2, alpha=1e-3, n_perms=50)
    return adata
