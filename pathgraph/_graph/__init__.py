"""Typed, signed, directed gene graphs. They know nothing of files, AnnData or statistics."""

from pathgraph._graph.collection import PathwayCollection
from pathgraph._graph.columns import EDGE_TYPES
from pathgraph._graph.pathway import Pathway

__all__ = ["EDGE_TYPES", "Pathway", "PathwayCollection"]
