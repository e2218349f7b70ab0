"""How often a run has any finding: on the disease studies as they are, and with their labels or genes shuffled."""

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED, header, row
from benchmarks.regulators.networks import collection, run_decoupler, table
from pathgraph.stats._ranking.moderation import moderated_t
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

SHUFFLES = 5


def shuffled(study: ad.AnnData, what: str, rng: np.random.Generator) -> ad.AnnData:
    """Return a copy with its labels shuffled (within pairs, if it has them), its gene names shuffled, or neither."""
    study = study.copy()
    if what == "labels":
        blocks = study.obs["pair"] if "pair" in study.obs else np.zeros(study.n_obs)
        study.obs["group"] = study.obs["group"].astype(str).groupby(blocks, observed=True).transform(rng.permutation)
    if what == "genes":
        study.X = study.X[:, rng.permutation(study.n_vars)]
    return study


def findings(study: ad.AnnData, pathways: pg.PathwayCollection, net: pd.DataFrame) -> tuple[bool, bool]:
    """Return whether pathgraph has a finding, and whether decoupler has one on moderated t statistics."""
    pairs = {"pair": pd.factorize(study.obs["pair"])[0]} if "pair" in study.obs else {}
    pg.tl.rank_regulators(study, "group", group="case", regulons=pathways, covariates=list(pairs))
    design = Design((study.obs["group"] == "case").to_numpy(), pairs)
    t = moderated_t(Reduction(design, study.X.astype(float))).t
    adjusted = run_decoupler(pd.DataFrame([np.nan_to_num(t)], columns=study.var_names), net)[1]
    return (pg.get.regulators(study)["pval_adj"] <= 0.05).any(), (adjusted <= 0.05).any(axis=None)


def level() -> None:
    """Print the share of runs with a finding at a false discovery rate of 5%."""
    studies = [ad.read_h5ad(path) for path in sorted((SHARED / "data/benchmarks/disease").glob("*.h5ad"))]
    header("regulons", "shuffled", "runs", "pathgraph", "decoupler")
    for name in ("TRRUST", "PROGENy", "CollecTRI"):
        pathways, rng = collection(name), np.random.default_rng(0)
        genes = {symbol: gene for each in pathways.values() for gene, symbol in each.nodes["symbol"].items()}
        net = table(pathways)
        net = net.assign(target=net["target"].map(genes)).drop_duplicates(["source", "target"])
        for what, repeats in (("nothing", 1), ("labels", SHUFFLES), ("genes", SHUFFLES)):
            found = [findings(shuffled(each, what, rng), pathways, net) for each in studies for _ in range(repeats)]
            row(name, what, len(found), *(f"{share:.0%}" for share in np.mean(found, axis=0)))
