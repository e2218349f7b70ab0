"""The directions in which samples vary most, among the smooth ones."""

import numpy as np

from pathgraph.stats._arrays import FloatArray


def principal_axes(centred: FloatArray, basis: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the principal axes of the smooth coefficients, as columns of gene weights, and their shares of variance.

    Unlike eigenvectors of tied energy, they do not depend on the order of the genes. Each is signed so that its
    weights add up to more than 0; where they cancel, so that the first weight is positive.
    """
    smooth = centred @ basis
    variances, turns = np.linalg.eigh(smooth.T @ smooth)
    variances, axes = np.maximum(variances[::-1], 0), basis @ turns[:, ::-1]
    deciders = np.vstack([axes.sum(axis=0), axes])
    axes *= np.sign(deciders[(np.abs(deciders) > 1e-8).argmax(axis=0), np.arange(axes.shape[1])])
    count = max(1, np.count_nonzero(variances > 1e-12 * variances[0]))
    return axes[:, :count], variances[:count] / (variances.sum() or 1)
