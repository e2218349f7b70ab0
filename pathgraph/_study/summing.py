"""Adding the rows of a CSR block into sums, which is most of the work on a large set of cells."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray

Adder: TypeAlias = Callable[[FloatArray, IntArray, IntArray, IntArray, np.ndarray], None]
"""Takes the flat sums, where each row starts in them, and the block's `indptr`, `indices` and `data`, unchecked."""

_WORTH_COMPILING = 2 * 10**8  # values; NumPy adds fewer in the time that numba takes to load


def row_adder(n_values: int) -> Adder:
    """Return the faster way to add so many values. Both add in the same order, and so give the same sums."""
    return _compiled() if n_values >= _WORTH_COMPILING else _add_at_once


def _add_at_once(sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray) -> None:
    np.add.at(sums, np.repeat(starts, np.diff(indptr)) + indices, data.astype(np.float64))


def _add_in_turn(
    rows: IntArray, sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray
) -> None:
    for row in rows:
        start = np.uintp(starts[row])  # Unsigned places need no test for counting from the end.
        for place in range(np.uintp(indptr[row]), np.uintp(indptr[row + 1])):
            sums[start + np.uintp(indices[place])] += data[place]


@cache
def _compiled() -> Adder:
    from numba import njit

    add = njit(_add_in_turn)
    # Taken one sum at a time, that sum stays in the processor's cache.
    return lambda sums, starts, *block: add(np.argsort(starts, kind="stable"), sums, starts, *block)
