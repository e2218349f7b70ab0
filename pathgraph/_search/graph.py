"""The graph in the form that a search walks, and its connected sets, listed and counted with NumPy alone.

The listing is the walk of the kernel (Wernicke 2006), taken a whole depth at a time. A set grows from its lowest gene.
Its candidates are those of its parent that come after the gene just added, and that gene's neighbours which touch no
earlier member.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray

LINK_BITS = 4
"""The bits that tell how two genes are joined: two for the edge each way, of which 0 is none, 1 is +1 and 2 is -1."""

_SIGNS = np.array([0.0, 1.0, -1.0])
_SAMPLED_SETS = 10_000


class Graph(NamedTuple):
    """The neighbours of gene i, highest first, are `neighbours[starts[i]:starts[i + 1]]`."""

    starts: NDArray[np.int64]
    neighbours: NDArray[np.uint32]
    links: NDArray[np.uint8]


class _Level(NamedTuple):
    """Sets of one size, and each way to add a gene to one of them."""

    sets: IntArray
    parents: IntArray  # rows of `sets`, in rising order
    candidates: IntArray


def hubs_first(adjacency: sparse.csr_array) -> tuple[Graph, NDArray[np.intp]]:
    """Return the graph without self-loops and numbered by falling degree, and each gene's row in `adjacency`.

    With the hubs first, many subgraphs differ only in their last gene, and those share most of their arithmetic.
    """
    edges = sparse.coo_array(adjacency)
    real = (edges.row != edges.col) & (edges.data != 0)
    codes = np.where(edges.data[real] > 0, 1, 2)
    directed = sparse.csr_array((codes, (edges.row[real], edges.col[real])), shape=edges.shape)
    links = sparse.csr_array(directed + 4 * directed.T)
    order = np.argsort(-np.diff(links.indptr), kind="stable")
    links = links[order][:, order[::-1]]
    links.sort_indices()
    neighbours = (len(order) - 1 - links.indices).astype(np.uint32)
    return Graph(links.indptr.astype(np.int64), neighbours, links.data.astype(np.uint8)), order


def adjacencies(links: NDArray[np.int64]) -> FloatArray:
    """Return a signed adjacency for each row of `links`, which holds each gene's links to the genes before it."""
    size = links.shape[1]
    shifts = LINK_BITS * np.arange(size)
    codes = links[:, None, :] >> shifts[:, None]  # by graph, earlier gene and later gene
    forward, backward = _SIGNS[codes & 3], _SIGNS[(codes >> 2) & 3]
    return forward + backward.swapaxes(1, 2)


def link_matrix(graph: Graph) -> NDArray[np.uint8]:
    """Return how each gene, in rows, is joined to each other."""
    n_genes = len(graph.starts) - 1
    links = np.zeros((n_genes, n_genes), np.uint8)
    links[np.repeat(np.arange(n_genes), np.diff(graph.starts)), graph.neighbours] = graph.links
    return links


def connected_sets(graph: Graph, size: int) -> IntArray:
    """Return every connected set of `size` genes, one in each row."""
    links = link_matrix(graph)
    level = _first_level(graph)
    for _ in range(size - 2):
        level = _next_level(level, np.arange(len(level.parents)), graph, links)
    return np.column_stack([level.sets[level.parents], level.candidates])


def estimate_counts(graph: Graph, size: int) -> list[float]:
    """Return the numbers of connected sets of 1 to `size` genes.

    Each number comes from growing an evenly spaced sample of the sets that are one gene smaller, so it is exact
    until there are more of those than the sample holds.
    """
    links, level = link_matrix(graph), _first_level(graph)
    counts, strides = [float(len(links)), float(len(level.parents))], []
    for n_genes in range(3, size + 1):
        stride = max(1, len(level.parents) // _SAMPLED_SETS)
        strides.append(stride)
        chosen = np.arange(stride // 2, len(level.parents), stride)
        if n_genes < size:
            level = _next_level(level, chosen, graph, links)
            n_grown = len(level.parents)
        else:  # These are the most, and need not be listed.
            owners, _ = _new_neighbours(_grown_sets(level, chosen), graph, links)
            n_grown = len(owners) + int((_last_siblings(level, chosen) - chosen).sum())
        counts.append(float(n_grown) * math.prod(strides))
    return counts


def _first_level(graph: Graph) -> _Level:
    genes = np.arange(len(graph.starts) - 1)
    parents = np.repeat(genes, np.diff(graph.starts))
    higher = graph.neighbours > parents
    return _Level(genes[:, None], parents[higher], graph.neighbours[higher].astype(np.intp))


def _next_level(level: _Level, chosen: IntArray, graph: Graph, links: NDArray[np.uint8]) -> _Level:
    """Add the `chosen` candidates to their sets, and list the candidates of the new sets."""
    sets = _grown_sets(level, chosen)
    heirs, inherited = _ranges(chosen + 1, _last_siblings(level, chosen) + 1)
    owners, neighbours = _new_neighbours(sets, graph, links)
    parents = np.concatenate([heirs, owners])
    candidates = np.concatenate([level.candidates[inherited], neighbours])
    order = np.argsort(parents, kind="stable")
    return _Level(sets, parents[order], candidates[order])


def _grown_sets(level: _Level, chosen: IntArray) -> IntArray:
    return np.column_stack([level.sets[level.parents[chosen]], level.candidates[chosen]])


def _last_siblings(level: _Level, chosen: IntArray) -> IntArray:
    """Return, for each of the `chosen` candidates, the place of the last candidate of the same set."""
    return level.parents.searchsorted(level.parents[chosen], side="right") - 1


def _new_neighbours(sets: IntArray, graph: Graph, links: NDArray[np.uint8]) -> tuple[IntArray, IntArray]:
    """Return the candidates that each set owes to its last gene alone: the rows of their sets, and the genes."""
    added = sets[:, -1]
    owners, edges = _ranges(graph.starts[added], graph.starts[added + 1])
    neighbours = graph.neighbours.take(edges)
    new = neighbours > sets[:, 0].take(owners)
    for members in sets.T[:-1]:
        # Places in the flattened matrix are looked up several times as fast as rows and columns.
        new &= links.take((members * len(links)).take(owners) + neighbours) == 0
    kept = np.flatnonzero(new)
    return owners[kept], neighbours[kept].astype(np.intp)


def _ranges(starts: IntArray, ends: IntArray) -> tuple[IntArray, IntArray]:
    """Lay ranges of numbers end to end. Return the range that each number belongs to, and the numbers."""
    lengths = ends - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    first_places = np.cumsum(lengths) - lengths
    return owners, np.arange(len(owners)) + (starts - first_places).take(owners)
