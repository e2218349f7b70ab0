"""Hotelling's T² on the smooth coefficients (Jacob, Neuvial and Dudoit 2012), with equal covariances or not."""

import numpy as np
from scipy import special
from scipy.linalg import lapack

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.permutations import permuted_log_pvalues
from pathgraph.stats._samples.reduction import NO_VARIANCE
from pathgraph.stats._smooth.case import Case, Outcome

_UNEQUAL = "krishnamoorthy_yu"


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
    root = _scatter_root(rotated[1:], sizes)
    if root is None:
        return Outcome(method, k, note="undefined: the covariance is singular")
    whitened, _ = lapack.dtrtrs(root, rotated[0], trans=1)
    ratio = float(whitened @ whitened)

    def tail(unexplained: FloatArray | float) -> FloatArray:
        return special.betainc((df - k + 1) / 2, k / 2, unexplained)

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        return permuted_log_pvalues(np.linalg.qr(rotated)[0], contrasts, lambda t: tail(np.clip(1 - t, 0, 1)))

    return Outcome(method, k, df * ratio, float(tail(1 / (1 + ratio))), log_pvalues=log_pvalues)


def _scatter_root(residuals: FloatArray, sizes: FloatArray) -> FloatArray | None:
    """Return a square matrix whose upper triangle R has RᵀR = the residuals' scatter, or None if that is singular."""
    root = lapack.dgeqrf(residuals)[0][: residuals.shape[1]]
    return root if (np.abs(root.diagonal()) > NO_VARIANCE * sizes).all() else None


def unequal_covariances(case: Case) -> Outcome:
    """Test the smooth coefficients by T² = dᵀ (V₁ + V₂)⁻¹ d, where Vᵢ is group i's part of the covariance of d.

    T² (ν − k + 1) / (ν k) is about F(k, ν − k + 1), with ν = (k + k²) / Σᵢ (tr Aᵢ² + (tr Aᵢ)²) / dfᵢ and
    Aᵢ = Vᵢ (V₁ + V₂)⁻¹. This is the modified Nel and Van der Merwe test of Krishnamoorthy and Yu (2004). For k = 1 it
    is Welch's test.
    """
    k = case.k
    spreads = [(spread[:, case.genes] @ case.basis, df) for spread, df in case.reduction.group_spreads]
    least = min(df for _, df in spreads)
    if k > least:
        note = f"undefined: k = {k} is more than the smaller group's {least} degrees of freedom"
        return Outcome(_UNEQUAL, k, note=note)
    root = _scatter_root(np.vstack([spread for spread, _ in spreads]), case.smooth_sizes)
    if root is None:
        return Outcome(_UNEQUAL, k, note="undefined: the covariance is singular")

    def whiten(columns: FloatArray) -> FloatArray:
        return lapack.dtrtrs(root, columns, trans=1)[0]

    statistic, noise = float(np.sum(whiten(case.smooth[0]) ** 2)), 0.0
    for spread, df in spreads:
        whitened = whiten(spread.T)
        part = whitened @ whitened.T
        noise += (np.sum(part**2) + np.trace(part) ** 2) / df
    nu = (k + k**2) / noise
    pvalue = float(special.betainc((nu - k + 1) / 2, k / 2, nu / (nu + statistic)))
    rough = f"may be too small: k = {k} is over half of the smaller group's {least} degrees of freedom"
    return Outcome(_UNEQUAL, k, statistic, pvalue, note=rough if k > max(1, least / 2) else "")
