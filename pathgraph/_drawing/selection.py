"""The most telling part of a map that is too dense to read."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from pathgraph._drawing.boxes import BoxGraph

# What tangles a picture is not its links, but those beyond a tree's. This many are allowed for each allowed box.
_CYCLES_PER_BOX = 0.4
_TRIES_PER_BOX = 4


def is_readable(graph: BoxGraph, max_boxes: int) -> bool:
    """Say whether the whole graph may be drawn."""
    return graph.size <= max_boxes and _is_sparse(len(graph.links), len(np.unique(graph.links[:, :2])), max_boxes)


def telling_boxes(graph: BoxGraph, scores: NDArray[np.float64], max_boxes: int) -> NDArray[np.intp]:
    """Take boxes from the highest score down, each with a short path to those taken, while the picture is readable."""
    source, target = graph.links[:, 0], graph.links[:, 1]
    # Of two equally short paths, the one through the higher scores costs less.
    tolls = 1 + 1 / (1 + scores)
    joined = sparse.csr_array((np.ones(len(source), bool), (source, target)), shape=(graph.size, graph.size))
    roads = sparse.csr_matrix((joined + joined.T).multiply(tolls))
    taken, previous = np.zeros(graph.size, dtype=bool), np.full(graph.size, -1)
    for box in np.argsort(-scores, kind="stable")[: _TRIES_PER_BOX * max_boxes]:
        if taken[box] or (scores[box] <= 0 and scores.any()):
            continue
        trial, step = taken.copy(), box
        while step >= 0 and not trial[step]:
            trial[step], step = True, previous[step]
        if step < 0 and roads[box].nnz:  # The first box of a component would say little by itself.
            trial[max(roads[box].indices, key=scores.__getitem__)] = True
        if trial.sum() <= max_boxes and _is_sparse((trial[source] & trial[target]).sum(), trial.sum(), max_boxes):
            taken = trial
            previous = dijkstra(roads, indices=np.flatnonzero(taken), min_only=True, return_predecessors=True)[1]
    return np.flatnonzero(taken)


def _is_sparse(n_links: int, n_boxes: int, max_boxes: int) -> bool:
    return n_links - n_boxes <= max(_CYCLES_PER_BOX * max_boxes, 3)
