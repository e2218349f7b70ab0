"""The rivals that run Hotelling's test on a projection that makes no use of the graph.

One takes the first principal components. The other takes a random projection (Lopes, Jacob and Wainwright 2011).
"""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.reduction import column_norms
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.hotelling import t_squared


def principal_components(case: Case) -> Outcome:
    """Test as many principal components as the graph test has dimensions."""
    return leading_components(case.rotated, case.k)


def leading_components(rotated: FloatArray, k: int) -> Outcome:
    """Test the first k principal components of the total scatter ZᵀZ.

    Directions that depend on the data only through ZᵀZ leave the F distribution exact (Läuter 1996). Those of the
    scatter within the groups do not: they are picked for a large denominator, and the test hardly ever rejects.
    """
    if k >= len(rotated):
        return Outcome("pca", k, note=f"undefined: k = {k} is more than the {len(rotated) - 1} degrees of freedom")
    vectors, singular, _ = np.linalg.svd(rotated, full_matrices=False)
    return t_squared(vectors[:, :k] * singular[:k], np.full(k, singular[0]), "pca")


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
