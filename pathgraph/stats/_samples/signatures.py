"""The rules for the awkward values in a signature, which is one statistic for each gene."""

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray


def bounded(values: FloatArray) -> FloatArray:
    """Return the values with each infinite one as large as the largest finite one, and of its own sign."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1
    return np.clip(values, -largest, largest)


def medians(values: FloatArray, genes: IntArray, n_genes: int) -> FloatArray:
    """Return the median of each gene's values that are not missing, or NaN where it has none.

    Taking the most extreme value instead would favour the genes that are measured most often.
    """
    present = ~np.isnan(values)
    values, genes = values[present], genes[present]
    counts, found = np.bincount(genes, minlength=n_genes), np.full(n_genes, np.nan)
    if counts.max(initial=0) <= 1:
        found[genes] = values
        return found
    ordered, starts, seen = values[np.lexsort((values, genes))], np.cumsum(counts) - counts, counts > 0
    found[seen] = (ordered[(starts + (counts - 1) // 2)[seen]] + ordered[(starts + counts // 2)[seen]]) / 2
    return found
