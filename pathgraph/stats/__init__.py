"""The mathematics on plain arrays. Samples are rows, and `adjacency[i, j]` is the edge from gene i to gene j."""

from pathgraph.stats._energy import energy_matrix
from pathgraph.stats._two_sample import TwoSampleResult, graph_t2

__all__ = [
    "TwoSampleResult",
    "energy_matrix",
    "graph_t2",
]
