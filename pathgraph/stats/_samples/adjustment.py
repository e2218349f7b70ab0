"""Values without the effects of their covariates, for a picture. No test uses them."""

import numpy as np
from scipy import linalg

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.design import span

_LOST = 1e-7


def without_covariates(values: FloatArray, kept: FloatArray, covariates: FloatArray) -> FloatArray:
    """Return each column less its fit on the `covariates`, an orthonormal basis. Means and gaps stay as they are.

    The `kept` columns are fitted at the same time, so that their effects stay whole. So does an effect that could be
    either's, as a genotype's is where each donor has one genotype.
    """
    if covariates.shape[1] == 1:  # The constant alone has no effect to take out.
        return values
    adjusted, present = values.copy(), ~np.isnan(values)
    whole = present.all(axis=0)
    for genes in (np.flatnonzero(whole), *np.flatnonzero(~whole)[:, None]):
        rows = present[:, genes].all(axis=1)
        basis = span(int(rows.sum()), kept[rows])
        own = covariates[rows] - basis @ (basis.T @ covariates[rows])
        effects = covariates[rows] @ (linalg.pinv(own, atol=_LOST) @ values[np.ix_(rows, genes)])
        adjusted[np.ix_(rows, genes)] -= effects - effects.mean(axis=0)
    return adjusted
