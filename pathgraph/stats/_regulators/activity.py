"""A regulator's activity in one comparison, from a signed statistic for each gene."""

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.random_genes import random_gene_deviates

_EXTREME_SHARE = 0.01
_TAIL = 1.0
"""Within this many standard deviations, p is above 0.3, and the normal curve is close enough."""


def activities(statistic: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return each row's weighted sum of the statistic, in standard deviations of that sum over random genes."""
    count = len(statistic)
    if not np.ptp(statistic):
        return np.zeros(weights.shape[0])
    spread = weights.power(2).sum(axis=1) - weights.sum(axis=1) ** 2 / count
    return weights @ (statistic - statistic.mean()) / (statistic.std(ddof=1) * np.sqrt(spread))


def enrichment_pvalues(statistic: FloatArray, weights: sparse.csr_array, correlation: float = 0) -> FloatArray:
    """Return the two-sided p-value of each row's activity, if the statistics were dealt to the genes at random."""
    scores, sizes = _without_extremes(statistic), abs(weights).sum(axis=1) ** 2 / weights.power(2).sum(axis=1)
    inflation = 1 + correlation * (sizes - 1)
    normal = activities(scores, weights) / np.sqrt(inflation)
    # If pulling in the extremes turns the sum round, the activity rests on them alone, and is no evidence.
    deviates = np.maximum(normal * np.sign(activities(statistic, weights)), 0)
    for sign in (1, -1):
        # A normal tail is too thin for a few targets, and the saddlepoint's for many: the heavier of the two is taken.
        if (tail := (deviates > _TAIL) & (sign * normal > 0)).any():
            exact = random_gene_deviates(sign * scores, weights[tail], inflation[tail])
            deviates[tail] = np.clip(exact, 0, deviates[tail])
    return 2 * special.ndtr(-deviates)


def _without_extremes(statistic: FloatArray) -> FloatArray:
    """Pull in the most extreme values, so that no one gene decides a p-value."""
    centred = statistic - np.median(statistic)
    sizes = np.abs(centred[centred != 0])
    if not len(sizes):
        return centred
    limit = np.quantile(sizes, 1 - _EXTREME_SHARE, method="lower")
    return np.clip(centred, -limit, limit)
