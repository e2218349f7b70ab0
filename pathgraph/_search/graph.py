"""The graph in the form that the kernel walks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

LINK_BITS = 4
"""The bits that tell how two genes are joined: two for the edge each way, of which 0 is none, 1 is +1 and 2 is -1."""

_SIGNS = np.array([0.0, 1.0, -1.0])


class Graph(NamedTuple):
    """The neighbours of gene i, highest first, are `neighbours[starts[i]:starts[i + 1]]`."""

    starts: NDArray[np.int64]
    neighbours: NDArray[np.uint32]
    links: NDArray[np.uint8]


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


def adjacencies(links: NDArray[np.int64]) -> NDArray[np.float64]:
    """Return a signed adjacency for each row of `links`, which holds each gene's links to the genes before it."""
    size = links.shape[1]
    codes = links[:, None, :] >> (LINK_BITS * np.arange(size))[:, None]
    return _SIGNS[codes & 3] + _SIGNS[(codes >> 2) & 3].swapaxes(1, 2)
