"""The connected sets of a graph, listed and counted with NumPy alone.

This is the walk of the kernel (Wernicke 2006), taken a whole depth at a time. A set grows from its lowest gene. Its
candidates are those of its parent that come after the gene just added, and that gene's neighbours which touch no
earlier member.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.graph import Graph
from pathgraph.stats._arrays import IntArray

_SAMPLED_SETS = 10_000


class _Level(NamedTuple):
    """Sets of one size, and each way to add a gene to one of them."""

    sets: IntArray
    parents: IntArray  # rows of `sets`, in rising order
    candidates: IntArray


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
    for _ in range(size - 2):
        strides.append(max(1, len(level.parents) // _SAMPLED_SETS))
        level = _next_level(level, np.arange(strides[-1] // 2, len(level.parents), strides[-1]), graph, links)
        counts.append(float(len(level.parents)) * math.prod(strides))
    return counts


def _first_level(graph: Graph) -> _Level:
    genes = np.arange(len(graph.starts) - 1)
    parents = np.repeat(genes, np.diff(graph.starts))
    higher = graph.neighbours > parents
    return _Level(genes[:, None], parents[higher], graph.neighbours[higher].astype(np.intp))


def _next_level(level: _Level, chosen: IntArray, graph: Graph, links: NDArray[np.uint8]) -> _Level:
    """Add the `chosen` candidates to their sets, and list the candidates of the new sets."""
    added = level.candidates[chosen]
    sets = np.column_stack([level.sets[level.parents[chosen]], added])
    heirs, inherited = _ranges(chosen + 1, level.parents.searchsorted(level.parents[chosen], side="right"))
    owners, edges = _ranges(graph.starts[added], graph.starts[added + 1])
    neighbours = graph.neighbours[edges].astype(np.intp)
    new = neighbours > sets[owners, 0]
    for members in sets.T[:-1]:
        new &= links[members[owners], neighbours] == 0
    parents = np.concatenate([heirs, owners[new]])
    order = np.argsort(parents, kind="stable")
    return _Level(sets, parents[order], np.concatenate([level.candidates[inherited], neighbours[new]])[order])


def _ranges(starts: IntArray, ends: IntArray) -> tuple[IntArray, IntArray]:
    """Return the numbers of all the ranges in a row, after the range that each belongs to."""
    lengths = ends - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(lengths) + lengths)[owners]
