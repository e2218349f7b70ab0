"""A walk that meets every connected set of genes once, with no record of those it has met.

This is the ESU algorithm (Wernicke 2006). A set grows from its lowest gene. Its candidates are those of its parent
that come after the gene just added, and that gene's neighbours which touch no earlier member. The whole state is in
arrays, so a walk can pause, for Ctrl-C and for the bases that Python computes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.graph import LINK_BITS, Graph
from pathgraph._search.kernel.compiled import inlined


class Walk(NamedTuple):
    """The current set is `members[:depth[0]]`. Arrays from `first` on have an entry for each depth."""

    depth: NDArray[np.int64]
    members: NDArray[np.uint32]
    links: NDArray[np.int64]  # for every gene, how it is joined to each member
    candidates: NDArray[np.uint32]  # those of a depth are candidates[first[depth]:end[depth]]
    first: NDArray[np.int64]
    end: NDArray[np.int64]
    cursor: NDArray[np.int64]
    stride: NDArray[np.int64]  # only every stride-th candidate is taken, counting on from one set to the next
    skip: NDArray[np.int64]  # the candidates to pass over before the next is taken


def start_walk(graph: Graph, size: int) -> Walk:
    """Return a walk at the empty set, whose candidates are all genes."""
    n_genes = len(graph.starts) - 1
    first, end, cursor, skip = np.zeros((4, size), np.int64)
    end[0] = n_genes
    return Walk(
        depth=np.zeros(1, np.int64),
        members=np.zeros(size, np.uint32),
        links=np.zeros(n_genes, np.int64),
        candidates=np.zeros(n_genes, np.uint32),
        first=first,
        end=end,
        cursor=cursor,
        stride=np.ones(size, np.int64),
        skip=skip,
    )


@inlined
def _add_next(walk: Walk, graph: Graph, depth: int) -> None:
    position = walk.cursor[depth]
    walk.cursor[depth] += walk.stride[depth]
    gene = walk.candidates[position] if depth else np.uint32(position)
    walk.members[depth] = gene
    lowest = walk.members[0]
    first, end = (position + 1, walk.end[depth]) if depth else (0, 0)
    for edge in range(graph.starts[gene], graph.starts[gene + 1]):
        neighbour = graph.neighbours[edge]
        if neighbour <= lowest:
            break
        walk.candidates[end] = neighbour  # It stays only if `end` moves on, which is quicker than a branch.
        end += walk.links[neighbour] == 0
        walk.links[neighbour] |= np.int64(graph.links[edge]) << (LINK_BITS * depth)
    walk.first[depth + 1], walk.end[depth + 1] = first, end
    walk.cursor[depth + 1] = first + walk.skip[depth + 1]


@inlined
def _remove(walk: Walk, graph: Graph, place: int) -> None:
    gene, lowest = walk.members[place], walk.members[0]
    for edge in range(graph.starts[gene], graph.starts[gene + 1]):
        neighbour = graph.neighbours[edge]
        if neighbour <= lowest:
            break
        walk.links[neighbour] &= (1 << (LINK_BITS * place)) - 1


@inlined
def step(walk: Walk, graph: Graph) -> int:
    """Move to the next set, depth first, and return its size; 0 once there is none."""
    depth = walk.depth[0]
    while walk.cursor[depth] >= walk.end[depth]:
        if depth == 0:
            walk.depth[0] = 0
            return 0
        walk.skip[depth] = walk.cursor[depth] - walk.end[depth]
        depth -= 1
        _remove(walk, graph, depth)
    _add_next(walk, graph, depth)
    walk.depth[0] = depth + 1
    return depth + 1


@inlined
def close_branch(walk: Walk, depth: int) -> None:
    """Let the set that was just reached grow no further."""
    walk.cursor[depth] = walk.end[depth] + walk.skip[depth]


@inlined
def link_of(walk: Walk, place: int) -> int:
    """Return how a member is joined to the members before it."""
    return walk.links[walk.members[place]] & ((1 << (LINK_BITS * place)) - 1)
