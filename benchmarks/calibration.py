"""Power and size of the methods, in percent, on draws from the bladder data and on simulated data. About 15 minutes."""

from collections.abc import Iterable, Iterator
from itertools import islice

import anndata as ad
import numpy as np
import pandas as pd
from scipy import sparse

import pathgraph as pg
from benchmarks.draws import Tester, subsamples, with_error
from benchmarks.measure import SHARED, header, row
from pathgraph._anndata.study import Study
from pathgraph.stats._hotelling import plain_hotelling
from pathgraph.stats._methods import METHODS

DRAWS, SIZES = 400, (3, 5, 10)
TESTS = {"no graph": plain_hotelling} | {
    name: METHODS[name].test for name in ("hotelling", "auto", "ridge", "adaptive")
}


def rejections(tester: Tester, data: Iterable[ad.AnnData], study: Study) -> np.ndarray:
    """Return, by level (5% and 0.1%), method and draw, the share of components rejected. Undefined is not rejected."""
    shares = []
    for cases in islice(filter(None, (tester.cases(adata, study) for adata in data)), DRAWS):
        pvalues = np.array([[test(case).pvalue for case in cases] for test in TESTS.values()])
        shares.append([(pvalues < level).mean(axis=1) for level in (0.05, 0.001)])
    return np.moveaxis(shares, 0, -1)


def simulated(kind: str, like: ad.AnnData, size: int, rng: np.random.Generator) -> Iterator[ad.AnnData]:
    """Yield data with no effect of the groups, and the genes of `like`."""
    centred, n = like.X - like.X.mean(axis=0), 2 * size
    means = rng.lognormal(5, 1.5, like.n_vars)
    dispersions = 0.1 * rng.lognormal(0, 0.5, like.n_vars) + 1 / means
    while True:
        donors = np.arange(n)
        if kind == "Gaussian":  # with the bladder data's covariance, and a little of each gene's own noise
            values = rng.normal(size=(n, like.n_obs)) @ centred / np.sqrt(like.n_obs) + rng.normal(
                0, 0.1, (n, like.n_vars)
            )
        elif kind == "negative binomial":
            values = rng.poisson(rng.gamma(1 / dispersions, dispersions * np.outer(rng.uniform(0.5, 2, n), means)))
        else:  # 10 to 30 cells of each donor
            donors = np.repeat(donors, rng.integers(10, 31, n))
            values = sparse.csr_matrix(rng.poisson((means / 100 * rng.lognormal(0, 0.3, (n, like.n_vars)))[donors]))
        obs = pd.DataFrame({"group": donors % 2, "donor": donors}, index=np.arange(len(donors)).astype(str))
        yield ad.AnnData(values, obs=obs, var=pd.DataFrame(index=like.var_names))


def main() -> None:
    bladder = ad.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")
    tester = Tester(bladder, pg.read_pathways(SHARED / "data/kgml/hsa/hsa04*"))
    rng, study = np.random.default_rng(0), Study("stage", covariates="platform")
    header("power at 5%: samples a group", *TESTS)
    for size in SIZES:
        row(size, *map(with_error, rejections(tester, subsamples(bladder, "stage", size, rng), study)[0]))
    nulls = {
        ("bladder, shuffled", size): rejections(tester, subsamples(bladder, "stage", size, rng, shuffled=True), study)
        for size in SIZES
    }
    for kind, sizes in (("Gaussian", SIZES), ("negative binomial", SIZES), ("cells of donors", (5,))):
        study = Study("group", sample_key="donor" if kind == "cells of donors" else None)
        nulls |= {(kind, size): rejections(tester, simulated(kind, bladder, size, rng), study) for size in sizes}
    for level, name in enumerate(("5%", "0.1%")):
        header(f"size at {name}: data", "samples a group", *TESTS)
        for setting, shares in nulls.items():
            row(*setting, *(with_error(each, 1 + level) for each in shares[level]))


if __name__ == "__main__":
    main()
