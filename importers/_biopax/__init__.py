"""BioPAX Levels 2 and 3, as gene graphs.

`rdf` reads the file into `resources`. From those, `genes`, `forms`, `reactions` and `diagrams` build the level-neutral
`model`. `expression` or `interaction` converts that into `links`, which `graphs` turns into pathways.
"""

from pathgraph._files.sources import Source
from pathgraph._graph import Pathway
from pathgraph.errors import LimitError
from pathgraph.importers._biopax.diagrams import find_diagrams
from pathgraph.importers._biopax.forms import Forms
from pathgraph.importers._biopax.genes import GeneNamer
from pathgraph.importers._biopax.graphs import make_pathways
from pathgraph.importers._biopax.rdf import read_resources
from pathgraph.importers._biopax.reactions import Interactions
from pathgraph.importers._collector import collector_paused
from pathgraph.importers._options import ReadOptions


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return each pathway of a BioPAX file."""
    with collector_paused():
        return _read(source, options)


def _read(source: Source, options: ReadOptions) -> list[Pathway]:
    resources = read_resources(source)
    try:
        forms = Forms(resources, GeneNamer(resources, options.id_map))
        diagrams = find_diagrams(resources, Interactions(resources, forms), source.filename.stem)
        del resources, forms  # most of the memory, which the edges need now
        return make_pathways(diagrams, options)
    except LimitError as error:
        raise LimitError(f"{source.name}: {error}") from None
