"""How far each set's genes stand out from all others, which way they move, and which sets tell the same story."""

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._ranking.random_genes import random_gene_deviates
from pathgraph.stats._ranking.sets import effective_sizes

SIGNATURE_CORRELATION = 0.01
"""The correlation between a set's genes that is assumed where no samples show it, as in camera (Wu and Smyth 2012)."""
_STANDS_OUT = float(special.ndtri(0.95))
_MOST_RIVALS = 8


def gene_scores(strengths: FloatArray) -> FloatArray:
    """Return the |z| that each gene's rank would have among normal values. Tied genes share their mean.

    Ranks keep one extreme gene from carrying a set, and make the tail under random genes the same for any statistic.
    """
    _, places, repeats = np.unique(strengths, return_inverse=True, return_counts=True)
    quantiles = special.ndtri(0.5 + (np.arange(len(strengths)) + 0.5) / (2 * len(strengths)))
    return (np.add.reduceat(quantiles, np.cumsum(repeats) - repeats) / repeats)[places]


def gene_weights(members: sparse.csr_array) -> sparse.csr_array:
    """Weigh each gene by one over the number of sets that hold it, as a gene in many says little about any one."""
    holders = np.bincount(members.indices, minlength=members.shape[1])
    return sparse.csr_array((1 / holders[members.indices], members.indices, members.indptr), shape=members.shape)


def set_scores(scores: FloatArray, weights: sparse.csr_array, correlation: float) -> FloatArray:
    """Return how far each set stands out from random genes, as a standard normal value."""
    return random_gene_deviates(scores, weights, 1 + correlation * (effective_sizes(weights) - 1))


def strongest(scores: FloatArray) -> BoolArray:
    """Return whether each gene is in the most changed quarter of all. Where most are tied at no change, fewer are."""
    return (scores >= np.quantile(scores, 0.75)) & (scores > scores.min())


def upward_shares(scores: FloatArray, signs: FloatArray, members: sparse.csr_array) -> FloatArray:
    """Return the share of each set's change that goes up: of the squared scores of its `strongest` genes."""
    change = scores**2 * strongest(scores)
    up, moving = members @ (change * (signs > 0)), members @ (change * (signs != 0))
    return np.divide(up, moving, out=np.full(len(up), 0.5), where=moving > 0)


def explaining_sets(
    scores: FloatArray, weights: sparse.csr_array, deviates: FloatArray, correlation: float
) -> IntArray:
    """Return, for each set that stands out, a better one that explains it, or -1. The sets must come best first.

    A better set explains it if their shared genes carry at least half of its excess, and the rest do not stand out.
    One that is not itself explained is preferred, so that a family of sets points to one head.
    """
    explaining = np.full(len(deviates), -1)
    if (count := int(np.sum(deviates >= _STANDS_OUT))) < 2:
        return explaining
    weights, excess = weights[:count], scores - scores.mean()
    members = sparse.csr_array((weights > 0).astype(float))
    shared = sparse.coo_array(sparse.tril(sparse.csr_array(weights.multiply(excess)) @ members.T, k=-1))
    large = shared.data >= (weights @ excess)[shared.row] / 2
    order = np.lexsort((shared.col[large], shared.row[large]))
    worse, better = shared.row[large][order], shared.col[large][order]
    few = np.arange(len(worse)) - np.searchsorted(worse, worse) < _MOST_RIVALS
    worse, better = worse[few], better[few]
    rest = sparse.csr_array(weights[worse] - weights[worse].multiply(members[better]))
    rest.eliminate_zeros()
    gone = np.diff(rest.indptr) == 0
    if (left := np.flatnonzero(~gone)).size:
        gone[left] = set_scores(scores, rest[left], correlation) < _STANDS_OUT
    for one, other in zip(worse[gone], better[gone], strict=True):
        if explaining[one] < 0 or explaining[explaining[one]] >= 0 > explaining[other]:
            explaining[one] = other
    return explaining
