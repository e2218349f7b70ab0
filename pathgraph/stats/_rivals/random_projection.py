"""The test of Lopes, Jacob and Wainwright (2011): Hotelling's, after one random projection."""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.reduction import column_norms
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.hotelling import t_squared


def random_projection(case: Case) -> Outcome:
    """Test all genes, in the number of dimensions that the authors advise."""
    return project_and_test(case.rotated, None, np.random.default_rng(case.seed))


def project_and_test(rotated: FloatArray, k: int | None, generator: np.random.Generator) -> Outcome:
    """Test Z P, where P has k columns of standard normals; by default half as many as the degrees of freedom."""
    df, n_genes = len(rotated) - 1, rotated.shape[1]
    k = max(df // 2, 1) if k is None else k
    if k >= n_genes:  # An invertible projection leaves T² as it is.
        return t_squared(rotated, column_norms(rotated), "random_projection")
    projection = generator.standard_normal((n_genes, k))
    return t_squared(rotated @ projection, column_norms(rotated) @ np.abs(projection), "random_projection")
