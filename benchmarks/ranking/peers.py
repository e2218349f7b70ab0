"""The methods that see only the genes' statistics, run on the same moderated t, genes and maps as pathgraph."""

import pandas as pd
from anndata import AnnData
from scipy import stats

import pathgraph as pg


def inputs(ranked: AnnData) -> tuple[pd.Series, dict[str, list[str]]]:
    """Return the genes' statistics and the sets of a study that pathgraph has ranked."""
    t = pg.get.ranking_genes(ranked).set_index("gene")["statistic"]
    nodes = ranked.uns["pathgraph"]["nodes"][["pathway", "gene"]].astype(str)
    nodes = nodes[nodes["gene"].isin(t.index)]
    return t, {name: list(genes) for name, genes in nodes.groupby("pathway")["gene"] if len(genes) >= 5}


def prerank(t: pd.Series, sets: dict[str, list[str]]) -> pd.DataFrame:
    """Run GSEApy with 1,000 permutations on one thread. Its own false discovery rate decides what is a finding."""
    import gseapy

    run = gseapy.prerank(t, sets, min_size=5, max_size=len(t), permutation_num=1000, threads=1, seed=0, outdir=None)
    table = run.res2d.set_index("Term")
    return pd.DataFrame({"score": table["NES"].abs(), "pval_adj": table["FDR q-val"]}).astype(float)


def ulm(t: pd.Series, sets: dict[str, list[str]]) -> pd.DataFrame:
    """Run decoupler's univariate linear model."""
    import decoupler

    net = pd.Series(sets).explode().rename_axis("source").reset_index(name="target").assign(weight=1.0)
    scores, _ = decoupler.mt.ulm(t.to_frame().T, net, tmin=5)
    sizes = scores.iloc[0].abs()
    return pd.DataFrame({"score": sizes, "pval_adj": stats.false_discovery_control(2 * stats.t.sf(sizes, len(t) - 2))})


def signature(t: pd.Series, sets: dict[str, list[str]]) -> pd.DataFrame:
    """Run pathgraph as it runs on a table of differential expression, without the samples."""
    adata = pg.read_signatures(t.rename("t").rename_axis("gene").reset_index())
    pg.tl.rank_pathways(adata, pathways=pg.PathwayCollection(pg.Pathway(name, [], nodes=sets[name]) for name in sets))
    return pg.get.ranking(adata).set_index("pathway")[["score", "pval_adj"]]


PEERS = {"signature": signature, "decoupler": ulm, "GSEApy": prerank}
