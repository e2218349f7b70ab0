"""The Behrens-Fisher case: the modified Nel and Van der Merwe test of Krishnamoorthy and Yu (2004)."""

import numpy as np
from scipy import special
from scipy.linalg import lapack

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.hotelling import scatter_root

_NAME = "krishnamoorthy_yu"


def unequal_covariances(case: Case) -> Outcome:
    """Test the smooth coefficients by T² = dᵀ (V₁ + V₂)⁻¹ d, where Vᵢ is group i's part of the covariance of d.

    T² (ν − k + 1) / (ν k) is about F(k, ν − k + 1), with ν = (k + k²) / Σᵢ (tr Aᵢ² + (tr Aᵢ)²) / dfᵢ and
    Aᵢ = Vᵢ (V₁ + V₂)⁻¹. For k = 1 this is Welch's test.
    """
    k = case.k
    spreads = [(spread[:, case.genes] @ case.basis, df) for spread, df in case.reduction.group_spreads]
    if k > (least := min(df for _, df in spreads)):
        note = f"undefined: k = {k} is more than the smaller group's {least} degrees of freedom"
        return Outcome(_NAME, k, note=note)
    root = scatter_root(np.vstack([spread for spread, _ in spreads]), case.smooth_sizes)
    if root is None:
        return Outcome(_NAME, k, note="undefined: the covariance is singular")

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
    return Outcome(_NAME, k, statistic, pvalue, note=rough if k > max(1, least / 2) else "")
