"""Bytes in, graph types out. Use these functions as `pathgraph.read_pathways` and so on."""

from pathgraph.importers._fetch import fetch
from pathgraph.importers._ontology import read_ontology
from pathgraph.importers._read import read_biopax, read_kgml, read_pathways

__all__ = ["fetch", "read_biopax", "read_kgml", "read_ontology", "read_pathways"]
