"""A small search in NumPy alone. It finds what the kernel finds, in less time than the kernel takes to compile."""

import numpy as np

from pathgraph._search.bases import smooth_bases
from pathgraph._search.graph import LINK_BITS, adjacencies, connected_sets, link_matrix
from pathgraph._search.problem import DOUBTFUL, ROUNDING, SINGULAR_FIRMNESS, Data, Inputs, Question, prepare
from pathgraph._search.tally import Finds, Tally
from pathgraph.stats._arrays import FloatArray, IntArray

# A test is of one subgraph under one permutation.
_MOST_SUBGRAPHS = 200_000
_MOST_TESTS = 2e8
_LEAST_TESTS = 1e6
_SUBGRAPHS_AT_ONCE = 2**14
_TESTS_AT_ONCE = 2**16


class _Kernel:
    """Decides when a session has made so many small searches that their permutations repay compiling."""

    def __init__(self) -> None:
        self._tests = 0.0

    def pays(self, n_tests: float) -> bool:
        """Note one more search, and tell whether the kernel should take its permutations."""
        self._tests += n_tests
        return n_tests > _LEAST_TESTS and self._tests > 2 * _MOST_TESTS


KERNEL = _Kernel()


def rounded_up(t: FloatArray) -> FloatArray:
    """Round 1 - t down to 24 bits, in which NumPy and the kernel agree. It can only raise a family-wise p-value."""
    fraction, exponent = np.frexp(1 - t)
    return 1 - np.ldexp(np.floor(np.ldexp(fraction, 24)), exponent - 24)


def is_small(question: Question, n_subgraphs: float, n_perms: int) -> bool:
    """Tell whether a search takes a second or two here, and is one in which the kernel's bounds would not help."""
    unbounded = question.search == "exhaustive" or (question.search == "exact" and n_perms > 0)
    return unbounded and question.size <= 6 and n_subgraphs <= _MOST_SUBGRAPHS and n_subgraphs * n_perms <= _MOST_TESTS


def search_directly(inputs: Inputs) -> Tally:
    """Test every subgraph under the real labels and every permutation."""
    question, data, tally = inputs.question, prepare(inputs), Tally(inputs)
    everything, links = connected_sets(inputs.graph, question.size), link_matrix(inputs.graph)
    for start in range(0, len(everything), _SUBGRAPHS_AT_ONCE):
        sets = everything[start : start + _SUBGRAPHS_AT_ONCE]
        codes = np.zeros(sets.shape, np.int64)
        for place in range(question.size - 1):
            later = links[sets[:, place, None], sets[:, place + 1 :]]
            codes[:, place + 1 :] |= later.astype(np.int64) << (LINK_BITS * place)
        keys = np.zeros(len(sets), np.int64)  # all the links of a subgraph in one number
        for place in range(1, question.size):
            keys = (keys << (LINK_BITS * place)) | codes[:, place]
        _, first, pattern = np.unique(keys, return_index=True, return_inverse=True)
        vectors, kept = smooth_bases(adjacencies(codes[first]), question.energy, question.k)
        for k in np.unique(kept):
            rows = kept[pattern] == k
            _test(sets[rows], vectors[pattern[rows], :, :k], inputs, data, tally)
    return tally


def _test(sets: IntArray, bases: FloatArray, inputs: Inputs, data: Data, tally: Tally) -> None:
    """Tally subgraphs whose bases, in columns, have the same number of vectors."""
    k = bases.shape[2]
    weights, pivots = _whiten(bases, data.scatter[sets[:, :, None], sets[:, None, :]])
    firmness = pivots / data.variances[sets].sum(axis=1)
    firm = (firmness > SINGULAR_FIRMNESS) & (k <= data.df)
    tally.tested += len(sets)
    tally.singular += int((~firm).sum())
    sets, bases, weights, firmness = sets[firm], bases[firm], weights[firm], firmness[firm]
    t = np.square(np.einsum("fkg,fg->fk", weights, data.shifts[sets])).sum(axis=1)
    doubtful = (1 - t) * firmness < DOUBTFUL
    found = ~doubtful & (t > data.critical[k])
    tally.count(Finds(sets[found].astype(np.uint32), np.full(found.sum(), k), t[found] / (1 - t[found])))
    tally.settle(sets[doubtful].astype(np.uint32), list(bases[doubtful]), inputs)
    if not data.n_perms:
        return
    step = 1 + _TESTS_AT_ONCE // (1 + data.n_perms)
    for start in range(0, len(sets), step):
        rows = slice(start, start + step)
        shifts = weights[rows] @ data.null_shifts[sets[rows]]
        # Rounded up, so that a permutation which ties with the real labels counts against them.
        null = np.einsum("fkp,fkp->fp", shifts, shifts)
        null += (ROUNDING / firmness[rows])[:, None]
        best = null.max(axis=0)
        passed = np.flatnonzero(best > data.critical[k])
        tally.null_counts[passed] += (null[:, passed] > data.critical[k]).sum(axis=0)
        tally.null_best[k, passed] = np.maximum(tally.null_best[k, passed], best[passed])


def _whiten(bases: FloatArray, scatters: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return, in rows, combinations of each basis that are uncorrelated and of unit scatter, and the least pivot."""
    weights, least = bases.swapaxes(1, 2).copy(), np.full(len(bases), np.inf)
    for row in range(weights.shape[1]):
        products = np.einsum("fgh,fh->fg", scatters, weights[:, row])
        pivot = np.einsum("fg,fg->f", products, weights[:, row])
        least = np.minimum(least, pivot)
        scale = 1 / np.sqrt(np.where(pivot > 0, pivot, np.inf))[:, None]
        weights[:, row] *= scale
        overlaps = np.einsum("fkg,fg->fk", weights[:, row + 1 :], products * scale)
        weights[:, row + 1 :] -= overlaps[:, :, None] * weights[:, None, row]
    return weights, least
