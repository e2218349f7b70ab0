"""Pathways from pathgraph's own library file."""

from pathgraph._files.library import read_library
from pathgraph._files.sources import Source
from pathgraph._graph import Pathway
from pathgraph._messages import warn
from pathgraph.importers._options import ReadOptions


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the pathways of a library as they were written: no option applies."""
    if options.through_compounds or options.conversion != ReadOptions.conversion:
        warn(f"{source.name} is a library, whose edges are fixed. For another conversion, read its sources again.")
    return read_library(source)
