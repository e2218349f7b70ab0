"""Tools that compute on an AnnData and store their results in it."""

from pathgraph.tl._analyze import analyze
from pathgraph.tl._find_subgraphs import find_subgraphs
from pathgraph.tl._graph_test import graph_test
from pathgraph.tl._ranking.pathways import rank_pathways
from pathgraph.tl._ranking.regulators import rank_regulators
from pathgraph.tl._score_pathways import score_pathways
from pathgraph.tl._score_regulators import score_regulators

__all__ = [
    "analyze",
    "find_subgraphs",
    "graph_test",
    "rank_pathways",
    "rank_regulators",
    "score_pathways",
    "score_regulators",
]
