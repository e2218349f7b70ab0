"""Random graphs, and data with a known shift on them: the generators of Jacob, Neuvial and Dudoit (2012), section 5."""

from pathgraph.simulate._graphs import corrupt_graph, hub_graph, random_graph
from pathgraph.simulate._samples import TwoSamples, two_samples

__all__ = ["TwoSamples", "corrupt_graph", "hub_graph", "random_graph", "two_samples"]
