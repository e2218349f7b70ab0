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


def are_contrasts(values: FloatArray, means: FloatArray) -> bool:
    """Return whether finite rows look like contrasts. `means` are the columns', of all rows if these are a part.

    Contrasts have both signs. Samples may too, but they share each gene's level, or have had it taken off exactly.
    """
    spreads = values.std(axis=0)
    if 10 * np.sum(values < 0) < np.sum(values != 0) or not spreads.any():
        return False
    centred = np.mean(np.abs(means[spreads > 0]) < 0.02 * spreads[spreads > 0]) > 0.9
    return not (centred or (len(values) > 3 and values.mean(axis=0).var() > 10 * np.mean(spreads**2)))
