"""A small study with gene sets, some of which really stand out."""

import numpy as np
from made_studies import make_adata

import pathgraph as pg

GENES = [f"g{i}" for i in range(600)]


def gene_sets():
    """Twenty disjoint sets of 30, `echo` with most of `s0`, and `tiny` with three genes."""
    sets = {f"s{i}": GENES[30 * i : 30 * i + 30] for i in range(20)}
    sets |= {"echo": GENES[:14] + GENES[300:600:20], "tiny": GENES[-3:]}
    return pg.PathwayCollection(pg.Pathway(name, [], nodes=genes, title=f"Set {name}") for name, genes in sets.items())


def planted(n=12, seed=0, levels=("ctrl", "case")):
    """In the last group `s0` goes up, `s1` goes down and `s2` goes both ways."""
    rng, codes = np.random.default_rng(seed), np.arange(n) % len(levels)
    values = rng.normal(8, rng.uniform(0.7, 1.3, 600), (n, 600))
    values[codes == len(levels) - 1, :90] += np.r_[np.full(30, 4.0), np.full(30, -3.0), np.tile([3.0, -3.0], 15)]
    adata = make_adata(values, group=np.array(levels, dtype=object)[codes])
    adata.obs["group"] = adata.obs["group"].astype("category").cat.reorder_categories(levels)
    pg.pp.attach(adata, gene_sets())
    return adata


def ranked(adata, groupby="group", **options):
    pg.tl.rank_pathways(adata, groupby, **options)
    return pg.get.ranking(adata).set_index("pathway")
