"""BioPAX Levels 2 and 3, as gene graphs.

`rdf` reads the file into `resources`. From those, `genes`, `forms`, `reactions` and `diagrams` build the level-neutral
`model`. `expression` or `interaction` converts that into `links`, which `graphs` turns into pathways.
"""

from pathgraph._graph import Pathway
from pathgraph.errors import LimitError
from pathgraph.importers._biopax.diagrams import find_diagrams
from pathgraph.importers._biopax.forms import Forms
from pathgraph.importers._biopax.genes import GeneNamer
from pathgraph.importers._biopax.graphs import make_pathways
from pathgraph.importers._biopax.model import Diagram
from pathgraph.importers._biopax.rdf import read_resources
from pathgraph.importers._biopax.reactions import Interactions
from pathgraph.importers._biopax.resources import Resources
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._sources import Source


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return each pathway of a BioPAX file."""
    resources = read_resources(source)
    try:
        diagrams = _diagrams(resources, source, options)
        del resources  # most of the memory, which the edges need now
        return make_pathways(diagrams, options)
    except LimitError as error:
        raise LimitError(f"{source.name}: {error}") from None


def _diagrams(resources: Resources, source: Source, options: ReadOptions) -> list[Diagram]:
    forms = Forms(resources, GeneNamer(resources, options.id_map))
    return find_diagrams(resources, Interactions(resources, forms), source.filename.stem)
