"""Hotelling's T² test on the smooth coefficients: the test of Jacob, Neuvial and Dudoit (2012)."""

import numpy as np
from scipy import special
from scipy.linalg import lapack

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.permutations import permuted_log_pvalues
from pathgraph.stats._samples.reduction import NO_VARIANCE
from pathgraph.stats._smooth.case import Case, Outcome


def hotelling(case: Case) -> Outcome:
    """Test the smooth coefficients."""
    return t_squared(case.smooth, case.smooth_sizes)


def plain_hotelling(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return t_squared(case.rotated, case.reduction.norms[case.genes])


def t_squared(rotated: FloatArray, sizes: FloatArray, method: str = "hotelling") -> Outcome:
    """Test any columns of Z: T² = z₀ᵀ S⁻¹ z₀, and T² (df − k + 1) / (df k) follows F(k, df − k + 1)."""
    df, k = len(rotated) - 1, rotated.shape[1]
    if k > df:
        return Outcome(method, k, note=f"undefined: k = {k} is more than the {df} degrees of freedom")
    root = scatter_root(rotated[1:], sizes)
    if root is None:
        return Outcome(method, k, note="undefined: the covariance is singular")
    whitened, _ = lapack.dtrtrs(root, rotated[0], trans=1)
    ratio = float(whitened @ whitened)

    def tail(unexplained: FloatArray | float) -> FloatArray:
        return special.betainc((df - k + 1) / 2, k / 2, unexplained)

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        return permuted_log_pvalues(np.linalg.qr(rotated)[0], contrasts, lambda t: tail(np.clip(1 - t, 0, 1)))

    return Outcome(method, k, df * ratio, float(tail(1 / (1 + ratio))), log_pvalues=log_pvalues)


def scatter_root(residuals: FloatArray, sizes: FloatArray) -> FloatArray | None:
    """Return a square matrix whose upper triangle R has RᵀR = the residuals' scatter, or None if that is singular."""
    root = lapack.dgeqrf(residuals)[0][: residuals.shape[1]]
    return root if (np.abs(root.diagonal()) > NO_VARIANCE * sizes).all() else None
