"""Tools that compute on an AnnData and store their results in it."""

from pathgraph.tl._graph_test import graph_test

__all__ = [
    "graph_test",
]
