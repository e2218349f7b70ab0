"""Telling runs of one library from replicates: they differ by no more than counting noise."""

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray, IntArray

_GENES = 500
"""Only the most abundant genes are looked at, since counting noise hides the least in them."""
_LEAST_GENES, _LEAST_COUNT = 200, 100
_COUNTING_NOISE = 1.3
"""The ratio of variances that counting alone stays below, with so many genes."""


def same_libraries(counts: FloatArray, kinds: IntArray) -> list[tuple[int, int]]:
    """Return pairs of rows, of one kind, that differ as little as two runs of a library. Shallow data give none."""
    means = counts.mean(axis=0)
    genes = np.argsort(-means, kind="stable")[: min(_GENES, int(np.sum(means >= _LEAST_COUNT)))]
    if len(genes) < _LEAST_GENES:
        return []
    counts = counts[:, genes]
    logs = np.log(counts + 0.5)
    logs -= logs.mean(axis=0)
    logs -= np.median(logs, axis=1, keepdims=True)
    squares = np.sum(logs**2, axis=1)
    distances = squares[:, None] + squares - 2 * logs @ logs.T
    distances[(kinds[:, None] != kinds) | np.eye(len(kinds), dtype=bool)] = np.inf
    pairs = {(min(row, other), max(row, other)) for row, other in enumerate(distances.argmin(axis=1).tolist())}
    return [pair for pair in sorted(pairs) if np.isfinite(distances[pair]) and _only_counting(*counts[list(pair)])]


def _only_counting(one: FloatArray, other: FloatArray) -> bool:
    seen = (one > 0) & (other > 0)
    one, other = one[seen], other[seen]
    if np.sum(np.minimum(one, other) >= _LEAST_COUNT / 2) < _LEAST_GENES:
        return False
    ratios = np.log(one / other)
    deviates = (ratios - np.median(ratios)) ** 2 / (1 / one + 1 / other)
    # The mean of the lower nine tenths is steadier than the median, and still blind to a few odd genes.
    limit = special.chdtri(1, 0.1)
    lower = np.sort(deviates)[: int(0.9 * len(deviates))]
    return bool(lower.mean() < _COUNTING_NOISE * special.chdtr(3, limit) / 0.9)
