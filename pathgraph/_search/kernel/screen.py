"""Two quick ways to compute a subgraph's t under all permutations at once, each with a bound on its error.

Most of the time of a search goes here, and the smaller a number, the more of them fit in a vector instruction. The
coarse screen works in integers of 16 bits, and shows of most subgraphs that no permutation makes them a find. For the
others, the fine screen works in single precision, and picks the few permutations that may do so. The kernel computes
those again in double precision, so no result depends on either screen.

Both work on unit shifts: a gene's shift over the root of its total scatter. Like the shift of a whitened combination
of genes, a unit shift lies between -1 and 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pathgraph._search.kernel.compiled import inlined, parent_size, size_argument
from pathgraph._search.problem import Data
from pathgraph.stats._arrays import FloatArray

Singles = NDArray[np.float32]
Genes = NDArray[np.uint32]

ROW_UNIT = 64
"""Rows over the permutations are padded to a multiple of this, which the vectorised loops take with no remainder."""

FUSED = 4
"""The genes of a parent that one pass takes. Fewer are padded with zero weights. More are for the fine screen alone."""

# What stands for 1 in the coarse screen: in a unit shift, in a weight, in their product, and in the upper 16 bits of
# that product's square.
_SHIFT_ONE, _WEIGHT_ONE, _PRODUCT_ONE, _SQUARE_ONE = 2**8, 2**7, 2**15, 2**14

COARSE_SLACK = 1 / _SQUARE_ONE
"""The coarse screen also passes a t that falls short by this much."""

_RELATIVE_ERROR = 2e-6  # of a sum of twelve products in single precision, with room to spare


class UnitShifts(NamedTuple):
    """The unit shifts of all genes, which all threads share. The matrices have a column for each permutation."""

    norms: FloatArray  # the root of each gene's total scatter
    fine: Singles
    coarse: NDArray[np.int16]
    peaks: FloatArray  # each gene's largest coarse shift, up or down


class Screen(NamedTuple):
    """Working memory for the screens."""

    shifts: UnitShifts
    coarse_weights: NDArray[np.int16]  # on the parent's genes
    coarse_family: NDArray[np.uint16]  # by permutation, the family's part of t
    fine_weights: Singles
    fine_family: Singles
    partial_sums: Singles  # two rows, for parents of more than FUSED genes
    t: Singles  # what the fine screen gives for the subgraph
    size: int | None  # last, as `size_argument` asks


def unit_shifts(data: Data) -> UnitShifts:
    """Round each gene's shifts under the permutations for both screens."""
    norms = np.sqrt(data.variances)
    exact = data.null_shifts / np.where(norms > 0, norms, 1)[:, None]
    fine, coarse = _rows(len(norms), data.n_perms, np.float32), _rows(len(norms), data.n_perms, np.int16)
    fine[:, : data.n_perms] = exact
    exact *= _SHIFT_ONE
    coarse[:, : data.n_perms] = np.rint(exact, out=exact)
    return UnitShifts(norms, fine, coarse, peaks=np.abs(coarse).max(axis=1, initial=0).astype(float))


def empty_screen(shifts: UnitShifts, size: int) -> Screen:
    """Return working memory for one thread."""
    length = shifts.fine.shape[1]
    return Screen(
        size=size_argument(size),
        shifts=shifts,
        coarse_weights=np.zeros(FUSED, np.int16),
        coarse_family=_rows(1, length, np.uint16)[0],
        fine_weights=np.zeros(max(size, FUSED), np.float32),
        fine_family=_rows(1, length, np.float32)[0],
        partial_sums=_rows(2, length, np.float32),
        t=_rows(1, length, np.float32)[0],
    )


def _rows(n_rows: int, n_perms: int, dtype: DTypeLike) -> np.ndarray:
    """Return padded rows of zeros, each of which begins on a cache line of 64 bytes."""
    length = math.ceil(n_perms / ROW_UNIT) * ROW_UNIT
    room = np.zeros(n_rows * length + 64, dtype)
    start = -room.ctypes.data % 64 // room.itemsize
    return room[start : start + n_rows * length].reshape(n_rows, length)


@inlined
def coarse_family(screen: Screen, genes: Genes, weights: FloatArray, k: int) -> float:
    """Sum the squared shifts of rows 1 to k - 1 of `weights`, and return the sum of their squared errors."""
    shifts, rounded, t = screen.shifts.coarse, screen.coarse_weights, screen.coarse_family
    a, b, c, d = shifts[genes[0]], shifts[genes[1]], shifts[genes[2]], shifts[genes[3]]
    t[:] = 0
    squared_error = 0.0
    for row in range(1, k):
        squared_error += _set_coarse_weights(screen, genes, weights[row]) ** 2
        wa, wb, wc, wd = rounded[0], rounded[1], rounded[2], rounded[3]
        for i in range(len(t)):
            shift = np.int16(wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i])
            t[i] += (shift * shift) >> 16
    return squared_error


@inlined
def coarse_leaf(screen: Screen, genes: Genes, weights: FloatArray, k: int, squared_error: float, root: float) -> bool:
    """Add the leaf's term, and tell whether t may exceed `root` squared under some permutation.

    `squared_error` is what `coarse_family` returned.

    t is the squared length of k shifts, and that length is off by no more than the length of their errors. Overflow
    does no harm. Sums of 16 bits wrap around a circle on which -1 meets 1, and there too the distance of a shift from
    0 is off by no more than its error. A sum of squares wraps only at 4, which takes an error of 1, and with such an
    error every subgraph passes.
    """
    shifts, rounded, family = screen.shifts.coarse, screen.coarse_weights, screen.coarse_family
    last = parent_size(screen.size)
    we, leaf_error = _coarse_weight(screen, genes[last], weights[last])
    leaf_error += _set_coarse_weights(screen, genes, weights)
    a, b, c, d, e = shifts[genes[0]], shifts[genes[1]], shifts[genes[2]], shifts[genes[3]], shifts[genes[last]]
    wa, wb, wc, wd = rounded[0], rounded[1], rounded[2], rounded[3]
    most = np.uint16(0)
    for i in range(len(family)):
        shift = np.int16(wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i] + we * e[i])
        most = max(most, np.uint16(family[i] + ((shift * shift) >> 16)))
    least_length = max(root - np.sqrt(squared_error + leaf_error**2), 0.0)
    # Each of the k squares was rounded down by less than 1, and the kernel may round t up by COARSE_SLACK.
    return bool(most + k + 1 > least_length**2 * _SQUARE_ONE)


@inlined
def _set_coarse_weights(screen: Screen, genes: Genes, weights: FloatArray) -> float:
    """Round a combination of the parent's genes, and return the most that its shift can be off."""
    error = 0.0
    for place in range(parent_size(screen.size)):
        screen.coarse_weights[place], term_error = _coarse_weight(screen, genes[place], weights[place])
        error += term_error
    return error


@inlined
def _coarse_weight(screen: Screen, gene: np.uint32, weight: float) -> tuple[np.int16, float]:
    """Return a gene's rounded weight, and the most that its product with a rounded shift can be off."""
    exact = weight * screen.shifts.norms[gene] * _WEIGHT_ONE
    rounded = np.rint(exact)
    error = abs(exact) / 2 + abs(rounded - exact) * screen.shifts.peaks[gene]
    return np.int16(np.int64(rounded)), error / _PRODUCT_ONE


@inlined
def fine_family(screen: Screen, genes: Genes, weights: FloatArray, k: int) -> float:
    """Sum the squared shifts of rows 1 to k - 1 of `weights`, and return a bound on the error of that sum."""
    t, error = screen.fine_family, 0.0
    t[:] = 0
    for row in range(1, k):
        error += _error_of_square(_set_fine_weights(screen, genes, weights[row]))
        a, b, c, d, wa, wb, wc, wd = _fused_terms(screen, genes)
        for i in range(len(t)):
            shift = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i]
            t[i] += shift * shift
    return error


@inlined
def fine_leaf(screen: Screen, genes: Genes, weights: FloatArray, critical: float) -> np.float32:
    """Add the leaf's term. Return the value of `screen.t` past which t may exceed `critical`; infinity if none is."""
    last, family, t = parent_size(screen.size), screen.fine_family, screen.t
    leaf_weight = weights[last] * screen.shifts.norms[genes[last]]
    bar = np.float32(critical - _error_of_square(_set_fine_weights(screen, genes, weights) + abs(leaf_weight)))
    a, b, c, d, wa, wb, wc, wd = _fused_terms(screen, genes)
    e, we = screen.shifts.fine[genes[last]], np.float32(leaf_weight)
    # Numbers that are not negative have the order of their bits, and the largest integer takes one instruction.
    most = np.int32(0)
    for i in range(len(t)):
        shift = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i] + we * e[i]
        t[i] = family[i] + shift * shift
        most = max(most, np.float32(t[i]).view(np.int32))
    return bar if np.int32(most).view(np.float32) > bar else np.float32(np.inf)


@inlined
def _set_fine_weights(screen: Screen, genes: Genes, weights: FloatArray) -> float:
    """Round a combination of the parent's genes, and return the total size of its weights."""
    total = 0.0
    for place in range(parent_size(screen.size)):
        weight = weights[place] * screen.shifts.norms[genes[place]]
        screen.fine_weights[place] = weight
        total += abs(weight)
    return total


@inlined
def _error_of_square(total_weight: float) -> float:
    """Return the most that the fine square of a shift, which is at most 1, can be off."""
    error = _RELATIVE_ERROR * (1 + total_weight)
    return error * (2 + error)


@inlined
def _fused_terms(
    screen: Screen, genes: Genes
) -> tuple[Singles, Singles, Singles, Singles, np.float32, np.float32, np.float32, np.float32]:
    """Return the parent's fine combination as four rows and their weights. Further genes are summed into the fourth."""
    shifts, weights = screen.shifts.fine, screen.fine_weights
    d, wd = shifts[genes[3]], weights[3]
    for place in range(FUSED, parent_size(screen.size)):
        # The sum moves between two rows: a loop that reads and writes one row under two names is not vectorised.
        partial, extra, weight = screen.partial_sums[place % 2], shifts[genes[place]], weights[place]
        for i in range(len(partial)):
            partial[i] = wd * d[i] + weight * extra[i]
        d, wd = partial, np.float32(1)
    return shifts[genes[0]], shifts[genes[1]], shifts[genes[2]], d, weights[0], weights[1], weights[2], wd
