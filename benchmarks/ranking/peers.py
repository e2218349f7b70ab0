"""The methods that see only the genes' statistics, run on the same moderated t, genes and sets as pathgraph."""

import pandas as pd
from anndata import AnnData
from scipy import stats

import pathgraph as pg


def inputs(ranked: AnnData) -> tuple[pd.Series, pd.DataFrame]:
    """Return the genes' statistics, and a row for each set and gene, of a study whose pathways were ranked."""
    t = pg.get.ranking_genes(ranked).set_index("gene")["statistic"]
    nodes = ranked.uns["pathgraph"]["nodes"][["pathway", "gene"]].astype(str).set_axis(["source", "target"], axis=1)
    return t, _measured(nodes.assign(weight=1.0), t)


def regulator_inputs(ranked: AnnData) -> tuple[pd.Series, pd.DataFrame]:
    """Return the same for a study whose regulators were ranked. The peers get the source's own signs and weights."""
    edges = ranked.uns["regulators"]["regulons"].astype({"regulator": str, "gene": str})
    # Ranking sets that hold every gene gives the moderated t of them all.
    genes = ranked.var["pathgraph_gene"].dropna().unique().tolist()
    everything = pg.tl.rank_pathways(ranked, pathways={str(n): genes[n::3] for n in range(3)}, **_design(ranked))
    t = pg.get.ranking_genes(everything).set_index("gene")["statistic"]
    own_weights = edges["weight"].abs().max() > 1
    weights = edges["weight"] if own_weights else edges["sign"].replace(0, 1).astype(float)
    return t, _measured(pd.DataFrame({"source": edges["regulator"], "target": edges["gene"], "weight": weights}), t)


def _design(ranked: AnnData) -> dict[str, object]:
    params = pg.get.params(ranked, "regulators")
    return {name: params[name] or None for name in ("groupby", "reference", "covariates")} | {
        "copy": True,
        "regulons": None,
    }


def _measured(net: pd.DataFrame, t: pd.Series) -> pd.DataFrame:
    net = net[net["target"].isin(t.index)]
    return net[net.groupby("source")["target"].transform("size") >= 5]


def prerank(t: pd.Series, net: pd.DataFrame, n_perms: int = 1000) -> pd.DataFrame:
    """Run GSEApy on one thread. Its own false discovery rate decides what is a finding."""
    import gseapy

    sets = net.groupby("source")["target"].agg(list).to_dict()
    run = gseapy.prerank(t, sets, min_size=5, max_size=len(t), permutation_num=n_perms, threads=1, seed=0, outdir=None)
    table = run.res2d.set_index("Term")
    return pd.DataFrame({"score": table["NES"].abs(), "signed": table["NES"], "pval_adj": table["FDR q-val"]}).astype(
        float
    )


def ulm(t: pd.Series, net: pd.DataFrame) -> pd.DataFrame:
    """Run decoupler's univariate linear model."""
    import decoupler

    scores, _ = decoupler.mt.ulm(t.to_frame().T, net, tmin=5)
    signed = scores.iloc[0]
    adjusted = stats.false_discovery_control(2 * stats.t.sf(signed.abs(), len(t) - 2))
    return pd.DataFrame({"score": signed.abs(), "signed": signed, "pval_adj": adjusted})


def signature(t: pd.Series, net: pd.DataFrame) -> pd.DataFrame:
    """Run pathgraph as it runs on a table of differential expression, without the samples or footprints."""
    adata = pg.read_signatures(t.rename("t").rename_axis("gene").reset_index())
    pg.tl.rank_pathways(adata, pathways=net.groupby("source")["target"].agg(list).to_dict(), regulons=None)
    return pg.get.ranking(adata).set_index("pathway")[["score", "pval_adj"]]


PEERS = {"signature": signature, "decoupler": ulm, "GSEApy": prerank}
