"""One basis for each pattern of edges, however many subgraphs share it.

A pattern is numbered by the pattern of all its genes but the last, and by how the last is joined to them. So a key is
one integer at any size, and the table holds only the patterns that occur. A table that fills up is emptied.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.bases import smooth_bases
from pathgraph._search.graph import adjacencies
from pathgraph._search.kernel.compiled import inlined
from pathgraph._search.problem import Question
from pathgraph.stats._arrays import FloatArray

CAPACITY = 2**16

_NUMBER_BITS = 19  # with the link of a twelfth gene, this fills a key
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Patterns(NamedTuple):
    """A hash table from keys to pattern numbers, and what is known of each pattern."""

    used: NDArray[np.int64]  # the last number given; 0 is the pattern of a single gene
    capacity: int
    cells: NDArray[np.uint32]
    keys: NDArray[np.int64]
    k: NDArray[np.int64]  # 0 until the basis is there
    bases: FloatArray  # vectors in rows; only the first has any weight on the last gene


def pattern_table(n_genes: int, size: int) -> Patterns:
    """Return an empty table, with room past its capacity for all that one step of the walk can add."""
    room = CAPACITY + n_genes + size
    return Patterns(
        used=np.zeros(1, np.int64),
        capacity=CAPACITY,
        cells=np.zeros(2 ** (2 * room).bit_length(), np.uint32),
        keys=np.zeros(room, np.int64),
        k=np.zeros(room, np.int64),
        bases=np.zeros((room, size, size)),
    )


def empty_if_full(patterns: Patterns) -> None:
    """Forget all patterns if there is no room for more."""
    if patterns.used[0] >= patterns.capacity:
        patterns.used[:] = patterns.cells[:] = patterns.k[:] = 0


@inlined
def pattern_number(patterns: Patterns, parent: int, link: int) -> int:
    """Return the number of the pattern `parent` with one more gene, joined to it by `link`."""
    key = link << _NUMBER_BITS | parent
    mask = np.uint64(len(patterns.cells) - 1)
    cell = (np.uint64(key) * _GOLDEN) >> np.uint64(64 - _NUMBER_BITS) & mask
    while patterns.cells[cell] > 0:
        number = patterns.cells[cell]
        if patterns.keys[number] == key:
            return number
        cell = (cell + np.uint64(1)) & mask
    patterns.used[0] += 1
    patterns.cells[cell] = patterns.used[0]
    patterns.keys[patterns.used[0]] = key
    return patterns.used[0]


def add_bases(patterns: Patterns, numbers: NDArray[np.uint32], question: Question) -> None:
    """Compute the bases of the patterns with these numbers."""
    links = np.zeros((len(numbers), question.size), np.int64)
    ancestors = numbers
    for place in range(question.size - 1, 0, -1):
        links[:, place], ancestors = np.divmod(patterns.keys[ancestors], 1 << _NUMBER_BITS)
    vectors, k = smooth_bases(adjacencies(links), question.energy, question.k)
    kept = np.arange(question.size) < k[:, None]
    patterns.bases[numbers] = _isolate_last_gene(vectors.swapaxes(1, 2) * kept[:, :, None])
    patterns.k[numbers] = k


def _isolate_last_gene(bases: FloatArray) -> FloatArray:
    """Reflect each basis within its span, which leaves T² as it is, so that only its first vector has the last gene."""
    mirror = bases[:, :, -1].copy()
    length = np.linalg.norm(mirror, axis=1)
    mirror[:, 0] += np.copysign(np.where(length > 1e-100, length, 1.0), mirror[:, 0])
    mirror /= np.linalg.norm(mirror, axis=1, keepdims=True)
    return bases - 2 * mirror[:, :, None] * (mirror[:, None, :] @ bases)
