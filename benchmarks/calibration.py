"""Power and size of the methods, in percent, on draws from the bladder data and on Gaussian data."""

from collections.abc import Iterable, Iterator
from itertools import islice

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.draws import Tester, subsamples, with_error
from benchmarks.measure import SHARED, header, row
from pathgraph._study.design import Study
from pathgraph.stats._methods import METHODS
from pathgraph.stats._smooth.hotelling import plain_hotelling

DRAWS, SIZES = 400, (3, 5, 10)
TESTS = {"no graph": plain_hotelling} | {
    name: METHODS[name].test for name in ("hotelling", "auto", "ridge", "adaptive")
}


def rejections(tester: Tester, data: Iterable[ad.AnnData], study: Study, draws: int = DRAWS) -> np.ndarray:
    """Return, by level (5% and 0.1%), method and draw, the share of components rejected. Undefined is not rejected."""
    shares = []
    for cases in islice(filter(None, (tester.cases(adata, study) for adata in data)), draws):
        pvalues = np.array([[test(case).pvalue for case in cases] for test in TESTS.values()])
        shares.append([(pvalues < level).mean(axis=1) for level in (0.05, 0.001)])
    return np.moveaxis(shares, 0, -1)


def gaussian(like: ad.AnnData, size: int, rng: np.random.Generator) -> Iterator[ad.AnnData]:
    """Yield data with the covariance of `like`, a little of each gene's own noise, and no effect of the groups."""
    centred, n = like.X - like.X.mean(axis=0), 2 * size
    obs = pd.DataFrame({"group": np.arange(n) % 2}, index=np.arange(n).astype(str))
    while True:
        values = rng.normal(size=(n, like.n_obs)) @ centred / np.sqrt(like.n_obs) + rng.normal(0, 0.1, (n, like.n_vars))
        yield ad.AnnData(values, obs=obs, var=pd.DataFrame(index=like.var_names))


def size_tables(nulls: dict[tuple[str, int], np.ndarray]) -> None:
    """Print the `rejections` of each kind of data and number of samples."""
    for level, name in enumerate(("5%", "0.1%")):
        header(f"size at {name}: data", "samples a group", *TESTS)
        for setting, shares in nulls.items():
            row(*setting, *(with_error(each, 1 + level) for each in shares[level]))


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
    nulls |= {("Gaussian", size): rejections(tester, gaussian(bladder, size, rng), Study("group")) for size in SIZES}
    size_tables(nulls)


if __name__ == "__main__":
    main()
