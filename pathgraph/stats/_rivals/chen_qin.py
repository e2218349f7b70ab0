"""The test of Chen and Qin (2010): that of Bai and Saranadasa, without assuming equal covariances."""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._rivals.traces import normal_outcome, trace_of_product
from pathgraph.stats._smooth.case import Case, Outcome

_NAME = "chen_qin"


def chen_qin(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return cross_product_test(*case.samples)


def cross_product_test(x1: FloatArray, x2: FloatArray) -> Outcome:
    """Test by |d|² − tr S₁ / n₁ − tr S₂ / n₂, which is the authors' sum over pairs of different samples."""
    (n1, n_genes), n2 = x1.shape, len(x2)
    if min(n1, n2) < 3:
        return Outcome(_NAME, n_genes, note="undefined: it needs at least 3 samples in each group")
    # The authors' estimate of tr Σ² changes with the data's origin, and log expression lies far from 0.
    centre = (x1.sum(axis=0) + x2.sum(axis=0)) / (n1 + n2)
    groups = [x1 - centre, x2 - centre]
    spreads = [(x - x.mean(axis=0)) / np.sqrt(len(x) * (len(x) - 1)) for x in groups]
    shift = groups[0].mean(axis=0) - groups[1].mean(axis=0)
    excess = shift @ shift - sum(np.sum(spread**2) for spread in spreads)
    weights = [2 / (len(x) * (len(x) - 1)) for x in groups]
    variance = np.dot(weights, [_trace_of_square(x) for x in groups]) + 4 * trace_of_product(*spreads)
    size = np.dot(weights, [(np.sum(x**2) / len(x)) ** 2 for x in groups])
    return normal_outcome(_NAME, n_genes, excess, variance, size)


def _trace_of_square(x: FloatArray) -> float:
    """Estimate tr Σ² by the mean over j ≠ k of Aⱼₖ Aₖⱼ, where Aⱼₖ = xⱼ · (xₖ − the mean of all but xⱼ and xₖ)."""
    # Aⱼₖ = gain · xⱼ · xₖ − offsetⱼ, so the sum needs no table of pairs.
    n, lengths, sums = len(x), np.sum(x**2, axis=1), x @ x.sum(axis=0)
    gain, offsets = (n - 1) / (n - 2), (sums - lengths) / (n - 2)
    every_pair = gain**2 * trace_of_product(x, x) - 2 * gain * (offsets @ sums) + offsets.sum() ** 2
    return float(every_pair - np.sum((gain * lengths - offsets) ** 2)) / (n * (n - 1))
