"""Size of the methods on raw counts, in percent, where no pathway gene differs between the groups."""

from collections.abc import Iterator

import anndata as ad
import numpy as np
import pandas as pd
from scipy import sparse

import pathgraph as pg
from benchmarks.calibration import rejections, size_tables
from benchmarks.draws import Tester
from benchmarks.measure import SHARED
from pathgraph._study.design import Study

DRAWS, OTHER_GENES = 200, 6000
SETTINGS = [
    *(("negative binomial", size, {}) for size in (3, 5, 10)),
    ("one group a tenth as deep", 10, {"depth": 0.1}),
    ("other genes tripled, 10% of all", 10, {"raised": 0.1}),
    ("other genes tripled, 30% of all", 10, {"raised": 0.3}),
    ("cells of donors", 5, {"cells": True}),
]


def simulated(
    genes: pd.Index, size: int, rng: np.random.Generator, *, depth: float = 1, raised: float = 0, cells: bool = False
) -> Iterator[ad.AnnData]:
    """Yield `size` samples a group, or 10 to 30 cells of each. The last genes, in no pathway, may be `raised`."""
    means, groups = rng.lognormal(5, 1.5, len(genes)), np.arange(2 * size) % 2
    dispersions = 0.1 * rng.lognormal(0, 0.5, len(genes)) + 1 / means
    means = np.outer(depth**groups, means)
    means[groups == 1, len(genes) - int(raised * len(genes)) :] *= 3
    while True:
        donors = np.repeat(np.arange(2 * size), rng.integers(10, 31, 2 * size) if cells else 1)
        if cells:
            values = sparse.csr_matrix(rng.poisson((means / 100 * rng.lognormal(0, 0.3, means.shape))[donors]))
        else:
            values = rng.poisson(rng.gamma(1 / dispersions, dispersions * means * rng.uniform(0.5, 2, (2 * size, 1))))
        obs = pd.DataFrame({"group": donors % 2, "donor": donors}, index=np.arange(len(donors)).astype(str))
        yield ad.AnnData(values, obs=obs, var=pd.DataFrame(index=genes))


def main() -> None:
    pathways, rng = pg.read_pathways(SHARED / "data/kgml/hsa/hsa040*"), np.random.default_rng(0)
    genes = pd.Index([*pathways.genes, *(f"other{i}" for i in range(OTHER_GENES))], dtype=object)
    tester, nulls = Tester(next(simulated(genes, 2, rng)), pathways), {}
    for name, size, options in SETTINGS:
        study = Study("group", sample_key="donor" if "cells" in options else None)
        nulls[name, size] = rejections(tester, simulated(genes, size, rng, **options), study, DRAWS)
    size_tables(nulls)


if __name__ == "__main__":
    main()
