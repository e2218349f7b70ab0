"""The kernel: the statistic of each subgraph in a batch, under the real labels and every permutation.

With the smooth coefficients made uncorrelated and of unit scatter, t is the sum of their squared shifts. Only the
first vector of a basis touches the leaf, so a family whitens the other k - 1 once, and each leaf adds one term. The
total scatter is the same under every labelling, so the permutations use the same weights.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.kernel.batch import FAMILIES, NO_LEAF, Batch, Patterns
from pathgraph._search.kernel.bounds import shift_of
from pathgraph._search.kernel.compiled import entry_point, inlined, parent_size, size_argument
from pathgraph._search.kernel.screen import (
    COARSE_SLACK,
    FUSED,
    ROW_UNIT,
    Screen,
    Singles,
    coarse_family,
    coarse_leaf,
    fine_family,
    fine_leaf,
)
from pathgraph._search.problem import DOUBTFUL, ROUNDING, SINGULAR_FIRMNESS, Data
from pathgraph._search.tally import Tally
from pathgraph.stats._arrays import FloatArray

TESTED, SINGULAR, FOUND, LISTED, FINELY_SCREENED = range(5)

_REAL = -1
"""The real labelling. It is passed through `int`, as numba compiles a function once more for each bare constant."""


class Scores(NamedTuple):
    """What the kernel writes. The counts and the list are of one batch; the other arrays are the tally's own."""

    counts: NDArray[np.int64]  # indexed by TESTED to FINELY_SCREENED
    genes: NDArray[np.uint32]  # in rows, the finds above the floor, and subgraphs too near to singular to call
    pattern: NDArray[np.uint32]
    t: FloatArray  # NaN for the latter
    floor: FloatArray
    holders: NDArray[np.int64]
    null_counts: NDArray[np.int64]
    null_best: FloatArray


class ScoreSpace(NamedTuple):
    """Working memory for the kernel."""

    genes: NDArray[np.uint32]  # the parent's, then the leaf
    scatter: FloatArray  # of the parent
    weights: FloatArray  # in rows, the whitened basis on the parent's genes
    products: FloatArray  # scatter @ weights
    shifts: FloatArray  # of each row of weights
    column: FloatArray  # the scatter of the leaf with the parent's genes
    covariances: FloatArray  # of the leaf's coefficient with the others
    combination: FloatArray  # the leaf's whitened coefficient, as weights on the subgraph's genes
    size: int | None  # last, as `size_argument` asks


def empty_scores(batch: Batch, size: int, tally: Tally) -> tuple[Scores, ScoreSpace]:
    """Return the output and the working memory for one thread."""
    room = len(batch.leaves)
    scores = Scores(
        counts=np.zeros(5, np.int64),
        genes=np.zeros((room, size), np.uint32),
        pattern=np.zeros(room, np.uint32),
        t=np.zeros(room),
        floor=tally.floor,
        holders=tally.holders,
        null_counts=tally.null_counts,
        null_best=tally.null_best,
    )
    space = ScoreSpace(
        size=size_argument(size),
        genes=np.zeros(max(size, FUSED), np.uint32),
        scatter=np.zeros((size, size)),
        weights=np.zeros((size, size)),
        products=np.zeros((size, size)),
        shifts=np.zeros(size),
        column=np.zeros(size),
        covariances=np.zeros(size),
        combination=np.zeros(size),
    )
    return scores, space


@entry_point
def score(
    batch: Batch, patterns: Patterns, data: Data, space: ScoreSpace, screen: Screen, scores: Scores, coarse: bool
) -> None:
    """Test every subgraph of a batch. With `coarse`, the coarse screen goes before the fine one."""
    scores.counts[:] = 0
    last = parent_size(space.size)
    parent, parent_scatter = -1, 0.0
    for family in range(batch.counts[FAMILIES]):
        if batch.family_parent[family] != parent:
            parent = batch.family_parent[family]
            parent_scatter = _gather_parent(batch.parents[parent], data, space)
        pattern = batch.family_pattern[family]
        basis, k = patterns.bases[pattern], patterns.k[pattern]
        family_t, family_pivot, variance = _whiten_family(basis, k, data, space)
        squared_error = coarse_family(screen, space.genes, space.weights, k) if coarse else 0.0
        fine_error, fine_is_ready = 0.0, False
        root = np.sqrt(data.critical[k])
        leaf = batch.family_leaf[family]
        while leaf != NO_LEAF:
            gene = space.genes[last] = batch.leaves[leaf]
            leaf = batch.next_leaf[leaf]
            long_enough = _is_long_enough(basis, k, data, space, int(_REAL))
            if not (long_enough or data.n_perms):
                continue
            scores.counts[TESTED] += 1
            pivot, shift = _leaf_term(basis[0, last], variance, k, data, space)
            firmness = min(family_pivot, pivot) / (parent_scatter + data.variances[gene])
            if k > data.df or not firmness > SINGULAR_FIRMNESS:
                scores.counts[SINGULAR] += 1
                continue
            t = family_t + shift * shift / pivot
            doubtful = (1 - t) * firmness < DOUBTFUL
            if long_enough and (doubtful or t > data.critical[k]):
                _record(scores, space, pattern, k, np.nan if doubtful else t)
            if not data.n_perms:
                continue
            _weigh_leaf(basis[0, last], pivot, k, space)
            # t is rounded up by this, so that a permutation which ties with the real labels counts against them.
            slack = ROUNDING / firmness
            ruled_out = coarse and not coarse_leaf(screen, space.genes, space.combination, k, squared_error, root)
            if ruled_out and slack < COARSE_SLACK:
                continue
            scores.counts[FINELY_SCREENED] += 1
            if not fine_is_ready:
                fine_error, fine_is_ready = fine_family(screen, space.genes, space.weights, k), True
            bar = fine_leaf(screen, space.genes, space.combination, data.critical[k] - fine_error)
            if bar < np.inf:
                _record_null_finds(screen.t, bar, basis, k, slack, data, space, scores)


@inlined
def _dot(left: FloatArray, right: FloatArray, size: int | None) -> float:
    """Return the inner product over the parent's genes."""
    total = 0.0
    for place in range(parent_size(size)):
        total += left[place] * right[place]
    return total


@inlined
def _gather_parent(genes: NDArray[np.uint32], data: Data, space: ScoreSpace) -> float:
    """Copy the parent's genes and their scatter, and return its trace."""
    last, trace = parent_size(space.size), 0.0
    for row in range(last):
        space.genes[row] = genes[row]
        trace += data.variances[genes[row]]
        for place in range(last):
            space.scatter[row, place] = data.scatter[genes[row], genes[place]]
    return trace


@inlined
def _whiten_family(basis: FloatArray, k: int, data: Data, space: ScoreSpace) -> tuple[float, float, float]:
    """Whiten vectors k - 1 to 1 by Gram-Schmidt, and clear the parent's part of vector 0 of them.

    Return their part of t, their least pivot, and the scatter that is left of vector 0.
    """
    last = parent_size(space.size)
    t, least_pivot, pivot = 0.0, np.inf, 0.0
    for row in range(k - 1, -1, -1):
        weights, products = space.weights[row], space.products[row]
        for place in range(last):
            weights[place] = basis[row, place]
        for done in range(k - 1, row, -1):
            overlap = _dot(weights, space.products[done], space.size)
            for place in range(last):
                weights[place] -= overlap * space.weights[done, place]
        for place in range(last):
            products[place] = _dot(space.scatter[place], weights, space.size)
        pivot = _dot(weights, products, space.size)
        if row:
            least_pivot = min(least_pivot, pivot)
            scale = 1 / np.sqrt(pivot) if pivot > 0 else 0.0
            for place in range(last):
                weights[place] *= scale
                products[place] *= scale
        shift = space.shifts[row] = _parent_shift(weights, data, space, int(_REAL))
        t += shift * shift if row else 0.0
    return t, least_pivot, pivot


@inlined
def _leaf_term(weight: float, variance: float, k: int, data: Data, space: ScoreSpace) -> tuple[float, float]:
    """Return the scatter and the shift of what the family's coefficients leave of the one that holds the leaf."""
    last = parent_size(space.size)
    gene = space.genes[last]
    for place in range(last):
        space.column[place] = weight * data.scatter[space.genes[place], gene]
    # With abs the product is rounded by itself. Otherwise the compiler would choose which product to fuse with the sum.
    own = abs(weight * weight * data.variances[gene])
    variance += 2 * _dot(space.weights[0], space.column, space.size) + own
    shift = space.shifts[0] + weight * data.shifts[gene]
    for row in range(1, k):
        covariance = space.covariances[row] = _dot(space.weights[row], space.column, space.size)
        variance -= covariance * covariance
        shift -= covariance * space.shifts[row]
    return variance, shift


@inlined
def _parent_shift(weights: FloatArray, data: Data, space: ScoreSpace, labelling: int) -> float:
    """Return the shift of a combination of the parent's genes."""
    shift = 0.0
    for place in range(parent_size(space.size)):
        shift += weights[place] * shift_of(data, space.genes[place], labelling)
    return shift


@inlined
def _subgraph_shift(weights: FloatArray, data: Data, space: ScoreSpace, labelling: int) -> float:
    """Return the shift of a combination of the parent's genes and the leaf."""
    last = parent_size(space.size)
    return _parent_shift(weights, data, space, labelling) + weights[last] * shift_of(data, space.genes[last], labelling)


@inlined
def _is_long_enough(basis: FloatArray, k: int, data: Data, space: ScoreSpace, labelling: int) -> bool:
    """Tell whether the smooth shift passes the threshold of a Euclidean search; other searches have none."""
    if not data.euclidean:
        return True
    length = 0.0
    for row in range(k):
        length += _subgraph_shift(basis[row], data, space, labelling) ** 2
    return length > data.threshold


@inlined
def _record(scores: Scores, space: ScoreSpace, pattern: np.uint32, k: int, t: float) -> None:
    """Count a find, and list it if it may be among the best. A doubtful subgraph, whose t is NaN, is only listed."""
    size = parent_size(space.size) + 1
    if not np.isnan(t):
        scores.counts[FOUND] += 1
        for place in range(size):
            scores.holders[space.genes[place]] += 1
        if t / (1 - t) < scores.floor[k]:
            return
    row = scores.counts[LISTED]
    for place in range(size):
        scores.genes[row, place] = space.genes[place]
    scores.pattern[row], scores.t[row] = pattern, t
    scores.counts[LISTED] += 1


@inlined
def _weigh_leaf(weight: float, pivot: float, k: int, space: ScoreSpace) -> None:
    """Write the leaf's whitened coefficient as a combination of the subgraph's genes."""
    last, combination, scale = parent_size(space.size), space.combination, 1 / np.sqrt(pivot)
    for place in range(last):
        combination[place] = space.weights[0, place]
    for row in range(1, k):
        covariance = space.covariances[row]
        for place in range(last):
            combination[place] -= covariance * space.weights[row, place]
    for place in range(last):
        combination[place] *= scale
    combination[last] = weight * scale


@inlined
def _record_null_finds(
    screened: Singles,
    bar: np.float32,
    basis: FloatArray,
    k: int,
    slack: float,
    data: Data,
    space: ScoreSpace,
    scores: Scores,
) -> None:
    """Compute t in full precision for the permutations that passed the screen, and count the finds."""
    for start in range(0, data.n_perms, ROW_UNIT):
        if not _any_above(screened[start:], bar):
            continue
        for labelling in range(start, min(start + ROW_UNIT, data.n_perms)):
            if screened[labelling] <= bar:
                continue
            t = slack + _subgraph_shift(space.combination, data, space, labelling) ** 2
            for row in range(1, k):
                t += _parent_shift(space.weights[row], data, space, labelling) ** 2
            if t > data.critical[k] and _is_long_enough(basis, k, data, space, labelling):
                scores.null_counts[labelling] += 1
                scores.null_best[k, labelling] = max(scores.null_best[k, labelling], t)


@inlined
def _any_above(values: Singles, bar: np.float32) -> bool:
    above = False
    for place in range(ROW_UNIT):
        above |= values[place] > bar
    return above
