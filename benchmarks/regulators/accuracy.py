"""The perturbed regulator's rank by signed activity, from 0 to 1, beside decoupler's."""

import anndata as ad
import numpy as np
import pandas as pd
from scipy import sparse

import pathgraph as pg
from benchmarks.measure import SHARED, header, row
from benchmarks.regulators.networks import collection, relabelled, run_decoupler, table
from pathgraph.stats._ranking.sets import standardised_sums

CASES = [
    ("tf_chea3", ("CollecTRI",)),
    ("tf_chea3", ("TRRUST",)),
    ("pathway_geo", ("PROGENy",)),
    ("tf_chea3", ("PID",)),
    ("tf_chea3", ("TRRUST", "PID")),
    ("pathway_cytosig", ("PROGENy",)),
]


def ranks(activities: pd.DataFrame, obs: pd.DataFrame) -> pd.Series:
    """Return the rank in each experiment whose regulator has an activity."""
    signed = activities.loc[obs.index].mul(obs["sign"], axis=0)
    shares = (signed.rank(axis=1) - 1).div(signed.count(axis=1) - 1, axis=0)
    known = obs["perturbed"].astype(str)
    return pd.Series({name: shares.loc[name, each] for name, each in known.items() if each in shares}).dropna()


def ours(signatures: ad.AnnData, regulons: object) -> pd.Series:
    """Return the ranks by `rank_regulators`."""
    pg.tl.rank_regulators(signatures, regulons=regulons)
    activities = pg.get.regulators(signatures).pivot(index="group", columns="regulator", values="activity")
    return ranks(activities, signatures.obs)


def relabelled_rank(study: ad.AnnData, net: pd.DataFrame, seed: int) -> float:
    """Return the mean rank with relabelled regulons, from the same weights and activities, but with no p-values."""
    net = relabelled(net, seed)
    net = net[net["target"].isin(study.var_names)]
    net = net[net.groupby("source")["target"].transform("size") >= 5]
    rows, names = pd.factorize(net["source"])
    weights = sparse.csr_array(
        (net["weight"], (rows, study.var_names.get_indexer(net["target"]))), (len(names), study.n_vars)
    )
    found = [standardised_sums(each, weights) for each in study.X.astype(float)]
    return ranks(pd.DataFrame(found, index=study.obs_names, columns=names), study.obs).mean()


def accuracy() -> None:
    """Print the mean ranks."""
    header("experiments", "regulons", "n", "pathgraph", "decoupler", "difference", "relabelled, mean of 10")
    for name, sources in CASES:
        study = ad.read_h5ad(SHARED / f"data/benchmarks/perturbation/{name}.h5ad")
        signatures, pathways = pg.read_signatures(study), collection(*sources)
        net = table(pathways)
        both = pd.concat([ours(signatures, pathways), ranks(run_decoupler(study.to_df(), net)[0], study.obs)], axis=1)
        both = both.dropna()
        gain = both[0] - both[1]
        pg.tl.rank_regulators(first := signatures[:1].copy(), regulons=pathways)
        used = first.uns["regulators"]["regulons"].astype({"regulator": str, "symbol": str})
        used = used.rename(columns={"regulator": "source", "symbol": "target"})
        chance = np.mean([relabelled_rank(study, used, seed) for seed in range(10)])
        means = (f"{value:.3f}" for value in both.mean())
        row(name, " + ".join(sources), len(both), *means, f"{gain.mean():+.3f} ± {gain.sem():.3f}", f"{chance:.3f}")
