"""The next stretch of the walk, as a batch of subgraphs to test.

Subgraphs come in families, whose members differ only in their last gene (the leaf) and have one pattern of edges.

Each pattern gets one basis, however many subgraphs share it. A pattern is numbered by the pattern of all its genes but
the last, and by how the last is joined to them. So a key is one integer at any size, and the table holds only the
patterns that occur. A table that fills up is emptied.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.bases import smooth_bases
from pathgraph._search.graph import Graph, adjacencies
from pathgraph._search.kernel.bounds import (
    BoundSpace,
    branch_has_low_t,
    branch_has_short_shift,
    leaves_of_high_t,
    leaves_of_long_shift,
)
from pathgraph._search.kernel.compiled import entry_point, inlined
from pathgraph._search.kernel.walk import Walk, close_branch, link_of, step
from pathgraph._search.problem import Data, Question
from pathgraph.stats._arrays import FloatArray

LEAVES, FAMILIES, PARENTS, NEW_PATTERNS, PRUNED = range(5)
NO_LEAF = np.uint32(2**32 - 1)

_NEW_PATTERNS_PER_BATCH = 8192  # a user's energy function is called for each, and Ctrl-C waits for the batch

PATTERN_CAPACITY = 2**16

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


class Batch(NamedTuple):
    """Subgraphs that await their test."""

    capacity: int
    counts: NDArray[np.int64]  # indexed by LEAVES to PRUNED
    parents: NDArray[np.uint32]  # in rows, all genes but the leaf
    family_parent: NDArray[np.uint32]
    family_pattern: NDArray[np.uint32]
    family_leaf: NDArray[np.uint32]  # the head of a chain through next_leaf
    leaves: NDArray[np.uint32]
    next_leaf: NDArray[np.uint32]
    new_patterns: NDArray[np.uint32]
    latest_family: NDArray[np.uint32]  # of each pattern; stale entries do no harm
    lineage: NDArray[np.int64]  # the pattern of the walk's set at each depth


def pattern_table(n_genes: int, size: int) -> Patterns:
    """Return an empty table, with room past its capacity for all that one step of the walk can add."""
    room = PATTERN_CAPACITY + n_genes + size
    return Patterns(
        used=np.zeros(1, np.int64),
        capacity=PATTERN_CAPACITY,
        cells=np.zeros(2 ** (2 * room).bit_length(), np.uint32),
        keys=np.zeros(room, np.int64),
        k=np.zeros(room, np.int64),
        bases=np.zeros((room, size, size)),
    )


def empty_if_full(patterns: Patterns) -> None:
    """Forget all patterns if there is no room for more."""
    if patterns.used[0] >= patterns.capacity:
        patterns.used[:] = 0
        patterns.cells[:] = 0
        patterns.k[:] = 0


def empty_batch(capacity: int, n_genes: int, size: int, patterns: Patterns) -> Batch:
    """Return a batch with room past its capacity for all the leaves of one more parent."""
    room = capacity + n_genes
    return Batch(
        capacity=capacity,
        counts=np.zeros(5, np.int64),
        parents=np.zeros((room, size - 1), np.uint32),
        family_parent=np.zeros(room, np.uint32),
        family_pattern=np.zeros(room, np.uint32),
        family_leaf=np.zeros(room, np.uint32),
        leaves=np.zeros(room, np.uint32),
        next_leaf=np.zeros(room, np.uint32),
        new_patterns=np.zeros(room, np.uint32),
        latest_family=np.zeros(len(patterns.keys), np.uint32),
        lineage=np.zeros(size, np.int64),
    )


@entry_point
def fill(
    batch: Batch,
    walk: Walk,
    graph: Graph,
    data: Data,
    patterns: Patterns,
    hotelling: BoundSpace | None,
    euclidean: BoundSpace | None,
    owned_from: int,
) -> bool:
    """Walk on until the batch is full, and tell whether there is more.

    Each kind of bound is used if it is given working memory.
    Pruned branches count from the depth `owned_from` on: other parts of the search meet the shallower ones too.
    """
    size, counts = len(walk.members), batch.counts
    counts[:] = 0
    for depth in range(2, min(walk.depth[0], size - 2) + 1):  # the table of patterns may have been emptied
        _extend_lineage(batch, walk, patterns, depth)
    for _ in range(batch.capacity):
        depth = step(walk, graph)
        if depth == 0:
            return False
        if depth == size - 1:
            leaves, n_open = batch.leaves[counts[LEAVES] :], walk.end[depth] - walk.first[depth]
            candidates = walk.candidates[walk.first[depth] :]
            for place in range(n_open):
                leaves[place] = candidates[place]
            if hotelling is not None:
                n_open = leaves_of_high_t(walk, data, hotelling, leaves, n_open)
            if euclidean is not None:
                n_open = leaves_of_long_shift(walk, data, euclidean, leaves, n_open)
            counts[PRUNED] += walk.end[depth] - walk.first[depth] - n_open
            if n_open:
                _extend_lineage(batch, walk, patterns, depth)
                _add_families(batch, walk, patterns, n_open)
            close_branch(walk, depth)
        else:
            empty = False
            if hotelling is not None:
                empty = branch_has_low_t(walk, graph, data, hotelling, size)
            if euclidean is not None:
                empty = branch_has_short_shift(walk, graph, data, euclidean, size)
            if empty:
                if depth >= owned_from:
                    counts[PRUNED] += 1
                close_branch(walk, depth)
            else:
                _extend_lineage(batch, walk, patterns, depth)
        if (
            counts[LEAVES] >= batch.capacity
            or counts[NEW_PATTERNS] >= _NEW_PATTERNS_PER_BATCH
            or patterns.used[0] >= patterns.capacity
        ):
            break
    return True


@inlined
def _extend_lineage(batch: Batch, walk: Walk, patterns: Patterns, depth: int) -> None:
    if depth > 1:
        batch.lineage[depth] = _pattern_number(patterns, batch.lineage[depth - 1], link_of(walk, depth - 1))


@inlined
def _add_families(batch: Batch, walk: Walk, patterns: Patterns, n_leaves: int) -> None:
    """Add the current set as a parent, and sort the leaves that were just listed into families."""
    depth, counts = walk.depth[0], batch.counts
    for place in range(depth):
        batch.parents[counts[PARENTS], place] = walk.members[place]
    first_family, link, family = counts[FAMILIES], 0, np.uint32(0)
    for leaf in range(np.uint32(counts[LEAVES]), np.uint32(counts[LEAVES] + n_leaves)):
        if walk.links[batch.leaves[leaf]] != link:
            link = walk.links[batch.leaves[leaf]]
            family = _family(batch, patterns, batch.lineage[depth], link, first_family)
        batch.next_leaf[leaf] = batch.family_leaf[family]
        batch.family_leaf[family] = leaf
    counts[LEAVES] += n_leaves
    counts[PARENTS] += 1


@inlined
def _family(batch: Batch, patterns: Patterns, parent_pattern: int, link: int, first_family: int) -> np.uint32:
    """Return the current parent's family of the leaves that are joined to it by `link`."""
    counts, known = batch.counts, patterns.used[0]
    pattern = _pattern_number(patterns, parent_pattern, link)
    if pattern > known:
        batch.new_patterns[counts[NEW_PATTERNS]] = pattern
        counts[NEW_PATTERNS] += 1
    family = batch.latest_family[pattern]
    if not (first_family <= family < counts[FAMILIES] and batch.family_pattern[family] == pattern):
        family = batch.latest_family[pattern] = np.uint32(counts[FAMILIES])
        batch.family_parent[family] = counts[PARENTS]
        batch.family_pattern[family] = pattern
        batch.family_leaf[family] = NO_LEAF
        counts[FAMILIES] += 1
    return family


@inlined
def _pattern_number(patterns: Patterns, parent: int, link: int) -> int:
    """Return the number of the pattern `parent` with one more gene, joined to it by `link`."""
    key = (link << _NUMBER_BITS) | parent
    mask = np.uint64(len(patterns.cells) - 1)
    scrambled = np.uint64(key) * _GOLDEN  # Fibonacci hashing: the upper bits depend on all those of the key
    cell = (scrambled >> np.uint64(64 - _NUMBER_BITS)) & mask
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
