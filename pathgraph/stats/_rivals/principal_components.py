"""Hotelling's test on the first principal components."""

import numpy as np

from pathgraph.stats._arrays import FloatArray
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
