"""Weakly connected components of a graph whose nodes are numbered."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components


def label_components(n_nodes: int, ends: NDArray[np.int64], min_nodes: int = 2) -> list[NDArray[np.intp]]:
    """Return the sorted nodes of each component: the largest first, then by their first node."""
    graph = sparse.coo_matrix((np.ones(ends.shape[1], dtype=bool), tuple(ends)), shape=(n_nodes, n_nodes))
    _, labels = connected_components(graph, directed=False)
    sizes = np.bincount(labels)
    nodes = np.flatnonzero(sizes[labels] >= min_nodes)
    if not nodes.size:
        return []
    nodes = nodes[np.argsort(labels[nodes], kind="stable")]
    members = np.split(nodes, np.cumsum(sizes[sizes >= min_nodes])[:-1])
    return sorted(members, key=lambda rows: (-len(rows), rows[0]))
