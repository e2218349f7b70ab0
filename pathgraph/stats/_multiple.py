"""Correction for many tests."""

import numpy as np

from pathgraph.stats._arrays import FloatArray


def benjamini_hochberg(pvalues: FloatArray) -> FloatArray:
    """Return the adjusted p-values. Missing ones stay missing, and do not count as tests."""
    # SciPy has this too, but importing scipy.stats takes longer than testing all of KEGG.
    order = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    scaled = pvalues[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted
