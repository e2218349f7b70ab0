"""How often a random list of genes would overlap a set as much as the real one does."""

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray


def overlaps(listed: BoolArray, members: sparse.csr_array) -> tuple[IntArray, FloatArray, FloatArray]:
    """Return each set's number of listed genes, that over its expected number, and the log of its exact upper tail."""
    total, drawn = len(listed), int(listed.sum())
    sizes, counts = np.diff(members.indptr), np.rint(members @ listed.astype(float)).astype(np.intp)
    log_tails = np.zeros(len(sizes))
    for size in np.unique(sizes[counts > 0]):
        # The hypergeometric chances, each from the one before: differences of large log factorials would lose digits.
        least = max(0, size + drawn - total)
        k = np.arange(least, min(size, drawn))
        steps = (size - k) / (k + 1) * (drawn - k) / (total - size - drawn + k + 1)
        log_chances = np.append(0, np.cumsum(np.log(steps)))
        tails = np.logaddexp.accumulate(log_chances[::-1])[::-1]
        log_tails[sizes == size] = tails[counts[sizes == size] - least] - tails[0]
    return counts, counts * total / (sizes * drawn), log_tails


def deviates_of(log_tails: FloatArray) -> FloatArray:
    """Return the standard normal values with these upper tails. A tail of 1 gets a finite one, below all others."""
    return -special.ndtri_exp(np.minimum(log_tails, -np.finfo(float).eps))
