"""What the tests that replace S⁻¹ by traces of S share."""

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._smooth.case import Outcome

ROUNDING = 1e-12
"""A difference this far below its terms is rounding error."""


def trace_of_product(a: FloatArray, b: FloatArray) -> float:
    """Return tr(aᵀa bᵀb), through samples or through genes, whichever are fewer."""
    if len(a) * len(b) < a.shape[1] ** 2:
        return float(np.sum((a @ b.T) ** 2))
    return float(np.sum((a.T @ a) * (b.T @ b)))


def normal_outcome(method: str, n_genes: int, excess: float, variance: float, size: float) -> Outcome:
    """Refer excess / √variance to the normal's upper tail. `size` is that of the terms that made the variance."""
    if not variance > ROUNDING * size:
        return Outcome(method, n_genes, note="undefined: the statistic's estimated variance is not positive")
    z = float(excess / np.sqrt(variance))
    return Outcome(method, n_genes, z, float(special.ndtr(-z)))
