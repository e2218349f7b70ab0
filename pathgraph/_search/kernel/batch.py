"""The next stretch of the walk, as a batch of subgraphs to test.

Subgraphs come in families, whose members differ only in their last gene (the leaf) and have one pattern of edges.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.graph import Graph
from pathgraph._search.kernel.bounds import (
    BoundSpace,
    branch_has_low_t,
    branch_has_short_shift,
    leaves_of_high_t,
    leaves_of_long_shift,
)
from pathgraph._search.kernel.compiled import entry_point, inlined
from pathgraph._search.kernel.patterns import Patterns, pattern_number
from pathgraph._search.kernel.walk import Walk, close_branch, link_of, step
from pathgraph._search.problem import Data

LEAVES, FAMILIES, PARENTS, NEW_PATTERNS, PRUNED = range(5)
NO_LEAF = np.uint32(2**32 - 1)

_NEW_PATTERNS_PER_BATCH = 8192  # a user's energy function is called for each, and Ctrl-C waits for the batch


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
            for place in range(n_open):
                leaves[place] = walk.candidates[walk.first[depth] + place]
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
                counts[PRUNED] += depth >= owned_from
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
        batch.lineage[depth] = pattern_number(patterns, batch.lineage[depth - 1], link_of(walk, depth - 1))


@inlined
def _add_families(batch: Batch, walk: Walk, patterns: Patterns, n_leaves: int) -> None:
    """Add the current set as a parent, and sort the leaves that were just listed into families."""
    depth, counts = walk.depth[0], batch.counts
    for place in range(depth):
        batch.parents[counts[PARENTS], place] = walk.members[place]
    first_family, link, family = counts[FAMILIES], 0, np.uint32(0)
    for leaf in range(counts[LEAVES], counts[LEAVES] + n_leaves):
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
    pattern = pattern_number(patterns, parent_pattern, link)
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
