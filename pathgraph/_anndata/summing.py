"""Adding the rows of a CSR block into sums, which is most of the work on a large set of cells."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray

Adder: TypeAlias = Callable[[FloatArray, IntArray, IntArray, IntArray, np.ndarray], None]
"""Takes the flat sums, where each row starts in them, and the block's `indptr`, `indices` and `data`, unchecked."""

_WORTH_COMPILING = 10**8  # values; NumPy adds fewer in the time that numba takes to load


def row_adder(n_values: int) -> Adder:
    """Return the faster way to add so many values. Both add in the same order, and so give the same sums."""
    return _compiled() if n_values >= _WORTH_COMPILING else _add_at_once


def _add_at_once(sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray) -> None:
    np.add.at(sums, np.repeat(starts, np.diff(indptr)) + indices, data.astype(np.float64))


def _add_in_turn(sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray) -> None:
    for row in range(len(starts)):
        own, columns = sums[starts[row] :], indices[indptr[row] : indptr[row + 1]]
        values = data[indptr[row] : indptr[row + 1]]
        for place in range(len(columns)):
            own[columns[place]] += values[place]


@cache
def _compiled() -> Adder:
    from numba import njit

    return njit(_add_in_turn, nogil=True)
