"""Telling counts, linear values, logarithms and scaled values apart by how they are distributed.

Each function takes finite values, with samples in rows and genes in columns. No single value decides anything.
"""

from typing import Literal, TypeAlias

import numpy as np

from pathgraph.stats._arrays import BoolArray, FloatArray

Scale: TypeAlias = Literal["counts", "linear", "log", "scaled"]

_LOG_RANGE = 25
"""No instrument spans this many doublings."""

LARGEST_LOG = 64
_STRAYS = 0.05
"""The share of values that a correction or an imputation may have touched."""

_ENOUGH_GENES = 10


def scale_of(values: FloatArray) -> Scale:
    """Return the scale that the values are on. Those with no sign of any other are logarithms."""
    seen = values[values != 0]
    if not seen.size:
        return "log"
    odd = np.mean((seen < 0) | (seen != np.floor(seen)))
    if odd == 0:
        return "counts"
    negative, wide = np.mean(seen < 0), _too_wide(seen)
    if odd <= (_STRAYS if wide else _STRAYS / 5):
        return "counts"
    if _is_standardized(values):
        return "scaled"
    return "linear" if wide or (negative <= _STRAYS and _spread_grows(values)) else "log"


def _too_wide(seen: FloatArray) -> bool:
    """Return whether the values, less the most extreme, are too large or too far apart to be logarithms."""
    low, middle, high = np.quantile(seen, [0.05, 0.5, 1 - max(0.001, min(0.05, 5 / len(seen)))], method="nearest")
    skewed = high - middle > 2 * (middle - low)
    # Intensities have logarithms of 20 to 40, which may stand beside a low value that was put in for a missing one.
    return bool((skewed and high - low > _LOG_RANGE) or (low > 0 and middle > LARGEST_LOG and high > 1.5 * low))


def _spread_grows(values: FloatArray) -> bool:
    """Return whether the higher genes vary in proportion to their level, which taking logarithms undoes."""
    values = values[:, (values > 0).all(axis=0)]
    if len(values) < 3 or values.shape[1] < _ENOUGH_GENES:
        return False
    levels, spreads = values.mean(axis=0), values.std(axis=0, ddof=1)
    # Near 0, the logarithm of one plus a value is that value, and looks linear.
    upper = (spreads > 0) & (levels >= np.quantile(levels, 0.95) / 8)
    x, y = np.log(levels[upper]), np.log(spreads[upper])
    if len(x) < _ENOUGH_GENES or x.std() < 0.2:
        return False
    top = x >= np.quantile(x, 0.75)
    slope, noise = np.polyfit(x, y, 1)[0], y.std() / x.std() / np.sqrt(len(x))
    least = 0.5 if np.quantile(levels, 0.95) > 6 else 0.85  # Means of many cells' logarithms are small, and noisy.
    return bool(slope > max(least, 3 * noise) and np.median(y[top] - x[top]) > np.log(0.12))


def _is_standardized(values: FloatArray) -> bool:
    """Return whether the genes' variances are closer to 1 than chance would leave them, as far as clipping allows."""
    spreads, n = values.std(axis=0), len(values)
    values, spreads = values[:, spreads > 0], spreads[spreads > 0]
    if n < 3 or len(spreads) < 5:
        return False
    off = min(np.median(np.abs(spreads * correction - 1)) for correction in (1, np.sqrt(n / (n - 1))))
    centred = np.median(np.abs(values.mean(axis=0)) / spreads) < 0.01 / np.sqrt(n)
    return bool(off < 0.01 / np.sqrt(n) or (centred and off < 0.1 / np.sqrt(n)))


def too_even_for_counts(counts: FloatArray) -> bool:
    """Return whether whole numbers vary far less than counting alone would make them, as rounded logarithms do."""
    counts = counts[:, counts.mean(axis=0) >= 3]
    if len(counts) < 4 or counts.shape[1] < _ENOUGH_GENES or np.quantile(counts, 0.99) > LARGEST_LOG:
        return False
    return bool(0 < np.median(counts.var(axis=0, ddof=1) / counts.mean(axis=0)) < 0.3)


def missing_zeros(values: FloatArray, scale: Scale) -> BoolArray:
    """Return whether each gene has zeros among values that never come near 0, so that they stand for no value."""
    zeros = values == 0
    mixed = np.asarray(zeros.any(axis=0) & (values > 0).any(axis=0))
    if not mixed.any():
        return mixed
    # A gene that is truly absent from some samples is scarce in others.
    lowest = np.quantile(values[:, mixed][~zeros[:, mixed]], 0.01)
    if scale in ("counts", "linear") or zeros[:, mixed].sum() < 3:  # A zero or two say less.
        return mixed & (lowest > (1000 if scale in ("counts", "linear") else np.log2(1000)))
    return mixed & (lowest > max(2.5, np.median(values[~zeros]) / 3))


def strays(values: FloatArray) -> BoolArray:
    """Return whether each value is too far from the others to be a logarithm, such as -999 for a missing one."""
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    return np.abs(values - middle) > max(LARGEST_LOG, 10 * (high - low))
