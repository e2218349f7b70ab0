"""From raw counts to log counts per million. Nothing here looks at which sample is in which group."""

import math

import numpy as np

from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray

_PRIOR_COUNT = 2
_MIN_COUNT = 10
_FIRM_COUNT, _FIRM_GENES = 5, 10
_RATIO_TRIM, _ABUNDANCE_TRIM = 0.3, 0.05
_ABUNDANT_COUNT, _ABUNDANT_GENES = 20, 100


def library_size(counts: FloatArray, reference: FloatArray, rough: float) -> float:
    """Return a sample's effective size, from its positive counts and those genes' shares of the average sample.

    It is the trimmed mean of the log ratios (TMM; Robinson and Oshlack 2010), so that a few genes that take up much of
    one group's reads do not make all the others seem to fall. With too few genes to tell, it is the `rough` size.
    """
    # In a shallow library most genes that are seen are seen by luck, and their ratios would all be too high.
    firm = reference * rough >= _FIRM_COUNT
    if firm.sum() < _FIRM_GENES:
        return rough
    counts, reference = counts[firm], reference[firm]
    ratios, abundances = np.log(counts / reference), np.log(counts * reference)
    kept = _central(ratios, _RATIO_TRIM) & _central(abundances, _ABUNDANCE_TRIM)
    return float(np.exp(np.average(ratios[kept], weights=reference[kept])))


def abundant(reference: FloatArray, totals: FloatArray) -> IntArray:
    """Return the genes whose variance is more than counting noise in most libraries; none, if they are few.

    Where many genes change one way, trimming leaves a part of their shift in the size factors, and so in all other
    genes. The steadier half of these genes holds few that change.
    """
    genes = np.flatnonzero(reference * np.quantile(totals, 0.25) >= _ABUNDANT_COUNT)
    return genes if len(genes) >= _ABUNDANT_GENES else genes[:0]


def _central(values: FloatArray, trim: float) -> BoolArray:
    cut = int(trim * len(values))
    ends = np.partition(values, [cut, -1 - cut])
    # The margin keeps tied values together, whatever rounding did to them.
    return (values >= ends[cut] - 1e-9) & (values <= ends[-1 - cut] + 1e-9)


def expressed(counts: FloatArray, sizes: FloatArray, smaller_group: int, *, cells: bool) -> BoolArray:
    """Return whether each gene has enough counts in as many samples as could make up the smaller group."""
    if cells:
        return np.count_nonzero(counts, axis=0) >= max(2, math.ceil(smaller_group / 10))
    enough = counts >= (_MIN_COUNT * (1 - 1e-9) * sizes / np.median(sizes))[:, None]
    return enough.sum(axis=0) >= min(smaller_group, 10 + 0.7 * (smaller_group - 10))


def log_cpm(counts: FloatArray, sizes: FloatArray) -> FloatArray:
    """Return log2 counts per million. The prior count scales with each library, so that all zeros are equal."""
    return np.log2((counts / sizes[:, None] + _PRIOR_COUNT / sizes.mean()) * 1e6)
