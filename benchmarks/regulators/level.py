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

SHUFFLES = 10
RUNS = ["nothing", *["labels"] * SHUFFLES, *["genes"] * SHUFFLES]


def shuffled(study: ad.AnnData, what: str, rng: np.random.Generator) -> ad.AnnData:
    """Return a copy with its labels shuffled (within pairs, if it has them), its gene names shuffled, or neither."""
    study = study.copy()
    if what == "labels":
        blocks = study.obs["pair"] if "pair" in study.obs else np.zeros(study.n_obs)
        study.obs["group"] = study.obs["group"].astype(str).groupby(blocks, observed=True).transform(rng.permutation)
    if what == "genes":
        study.X = study.X[:, rng.permutation(study.n_vars)]
    return study


def moderated(study: ad.AnnData) -> np.ndarray:
    """Return the moderated t statistics, which are what decoupler's users give it."""
    pairs = {"pair": pd.factorize(study.obs["pair"])[0]} if "pair" in study.obs else {}
    design = Design((study.obs["group"] == "case").to_numpy(), pairs)
    return np.nan_to_num(moderated_t(Reduction(design, study.X.astype(float))).t)


def level() -> None:
    """Print the share of runs with a finding at a false discovery rate of 5%."""
    rng, found = np.random.default_rng(0), []
    regulons = {name: collection(name) for name in ("TRRUST", "PROGENy", "CollecTRI")}
    nets = {name: by_entrez(pathways) for name, pathways in regulons.items()}
    for path in sorted((SHARED / "data/benchmarks/disease").glob("*.h5ad")):
        study = ad.read_h5ad(path)
        copies = [shuffled(study, what, rng) for what in RUNS]
        # Each copy is a level of split_by, so that the genes are matched once.
        runs = ad.concat(copies, label="run", keys=[f"{number:02}" for number in range(len(RUNS))], index_unique="-")
        t = pd.DataFrame([moderated(each) for each in copies], columns=study.var_names)
        design = {"group": "case", "split_by": "run", "covariates": ["pair"] * ("pair" in study.obs)}
        for name, pathways in regulons.items():
            pg.tl.rank_regulators(runs, "group", regulons=pathways, **design)
            ours = pg.get.regulators(runs).groupby("split")["pval_adj"].min().to_numpy()
            theirs = run_decoupler(t, nets[name])[1].min(axis=1).to_numpy()
            found += zip([name] * len(RUNS), RUNS, ours <= 0.05, theirs <= 0.05, strict=True)
    header("regulons", "shuffled", "runs", "pathgraph", "decoupler")
    for keys, part in pd.DataFrame(found).groupby([0, 1], sort=False):
        row(*keys, len(part), f"{part[2].mean():.1%}", f"{part[3].mean():.1%}")


def by_entrez(pathways: pg.PathwayCollection) -> pd.DataFrame:
    """Return decoupler's table, with the targets named as in the disease studies."""
    genes = {symbol: gene for each in pathways.values() for gene, symbol in each.nodes["symbol"].items()}
    net = table(pathways)
    return net.assign(target=net["target"].map(genes)).drop_duplicates(["source", "target"])
