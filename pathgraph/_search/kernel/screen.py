"""A subgraph's t under all permutations at once, in single precision and with a bound on its error.

Nearly all the time of a search with permutations goes here. Single precision doubles the width of the vector
instructions and keeps a subgraph's shifts in the fastest cache. It only picks the few permutations that may be finds,
and the kernel computes those again in double precision, so no result depends on it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.kernel.compiled import inlined
from pathgraph._search.problem import Data, Singles, aligned_rows
from pathgraph.stats._arrays import FloatArray

FUSED = 5
"""The genes that one vectorised pass takes. Fewer are padded with zero weights; more are summed into the fifth."""

FAMILY, SUBGRAPH, _ZERO, _PARTIAL = range(4)

_RELATIVE_ERROR = 2e-6  # of a sum of twelve products, with room to spare


class Screen(NamedTuple):
    """Working memory for the screen."""

    weights: Singles
    rows: Singles  # by permutation: the FAMILY's part of t, the SUBGRAPH's t, zeros, and two partial sums


def empty_screen(data: Data, size: int) -> Screen:
    """Return working memory for one thread."""
    return Screen(np.zeros(max(size, FUSED), np.float32), aligned_rows(5, data.unit_shifts.shape[1]))


@inlined
def screen_family(screen: Screen, data: Data, genes: NDArray[np.uint32], weights: FloatArray, k: int, n: int) -> float:
    """Sum the squared shifts of rows 1 to k - 1 of `weights` on `n` genes, and return a bound on the error."""
    screen.weights[n] = 0
    error, source = 0.0, int(_ZERO)
    for row in range(k - 1, 0, -1):
        error += _set_weights(screen, data, genes, weights[row], n)
        # The sum moves between two rows and ends in FAMILY: a loop that writes what it reads would not be vectorised.
        _add_square(screen, data, genes, n, source, 1 - row % 2)
        source = 1 - row % 2
    return error


@inlined
def screen_leaf(
    screen: Screen, data: Data, genes: NDArray[np.uint32], weights: FloatArray, n: int, k: int, critical: float
) -> float:
    """Add the leaf's term. Return the value past which a permutation may reach `critical`; infinity if none does."""
    bar = np.float32(critical - _set_weights(screen, data, genes, weights, n))
    source = FAMILY if k > 1 else _ZERO
    if n <= FUSED and not _reaches(screen, data, genes, source, bar):
        return np.inf
    _add_square(screen, data, genes, n, source, int(SUBGRAPH))
    return float(bar)


@inlined
def _set_weights(screen: Screen, data: Data, genes: NDArray[np.uint32], weights: FloatArray, n: int) -> float:
    """Round the weights of a combination, and return the most that its square, which is at most 1, can be off."""
    total = 1.0
    for place in range(n):
        weight = weights[place] * data.norms[genes[place]]
        screen.weights[place] = weight
        total += abs(weight)
    error = _RELATIVE_ERROR * total
    return error * (2 + error)


@inlined
def _reaches(screen: Screen, data: Data, genes: NDArray[np.uint32], source: int, bar: np.float32) -> bool:
    """Tell whether `_add_square` would give a sum past `bar`. Few do, and this loop is quicker for storing nothing."""
    weights, shifts, before = screen.weights, data.unit_shifts, screen.rows[source]
    a, b, c, d, e = shifts[genes[0]], shifts[genes[1]], shifts[genes[2]], shifts[genes[3]], shifts[genes[4]]
    wa, wb, wc, wd, we = weights[0], weights[1], weights[2], weights[3], weights[4]
    # Numbers that are not negative have the order of their bits, and the largest integer takes one instruction.
    most = np.int32(0)
    for i in range(len(before)):
        shift = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i] + we * e[i]
        most = max(most, np.float32(before[i] + shift * shift).view(np.int32))
    return bool(np.int32(most).view(np.float32) > bar)


@inlined
def _add_square(screen: Screen, data: Data, genes: NDArray[np.uint32], n: int, source: int, target: int) -> None:
    """Add the squared shift of a combination of `n` genes under every permutation."""
    weights, shifts, before, after = screen.weights, data.unit_shifts, screen.rows[source], screen.rows[target]
    a, b, c, d, e = shifts[genes[0]], shifts[genes[1]], shifts[genes[2]], shifts[genes[3]], shifts[genes[4]]
    wa, wb, wc, wd, we = weights[0], weights[1], weights[2], weights[3], weights[4]
    for place in range(FUSED, n):
        partial, extra, weight = screen.rows[_PARTIAL + place % 2], shifts[genes[place]], weights[place]
        for i in range(len(partial)):
            partial[i] = we * e[i] + weight * extra[i]
        e, we = partial, np.float32(1)
    for i in range(len(after)):
        shift = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i] + we * e[i]
        after[i] = before[i] + shift * shift
