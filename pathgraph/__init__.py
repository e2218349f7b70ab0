"""Which pathways, and which parts of them, differ between two groups?"""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING

__version__ = "0.3.0"

# In a checkout, importers/ and data/ lie beside this folder; in an installed copy they lie inside it.
if not (_Path(__file__).parent / "importers").is_dir():
    __path__.append(str(_Path(__file__).parent.parent))

if TYPE_CHECKING:
    from pathgraph import databases, datasets, errors, get, pl, pp, simulate, stats, tl
    from pathgraph._export.write import write_pathways as _write_pathways  # noqa: F401
    from pathgraph._expression.gene_lists import read_gene_lists
    from pathgraph._expression.read import read_expression
    from pathgraph._expression.signatures import read_signatures
    from pathgraph._graph import Pathway, PathwayCollection
    from pathgraph._report import write_report, write_results
    from pathgraph.importers import fetch, read_biopax, read_kgml, read_ontology, read_pathways

__all__ = [
    "Pathway",
    "PathwayCollection",
    "databases",
    "datasets",
    "errors",
    "fetch",
    "get",
    "pl",
    "pp",
    "read_biopax",
    "read_expression",
    "read_gene_lists",
    "read_kgml",
    "read_ontology",
    "read_pathways",
    "read_signatures",
    "simulate",
    "stats",
    "tl",
    "write_report",
    "write_results",
]

# Each name loads on first use, so that reading a pathway does not pay for matplotlib, nor a test for numba.
_HOMES = {
    "_write_pathways": "_export.write",  # for PathwayCollection.write, as the graph types know nothing of files
    "Pathway": "_graph",
    "PathwayCollection": "_graph",
    "fetch": "importers",
    "read_biopax": "importers",
    "read_expression": "_expression.read",
    "read_gene_lists": "_expression.gene_lists",
    "read_kgml": "importers",
    "read_ontology": "importers",
    "read_pathways": "importers",
    "read_signatures": "_expression.signatures",
    "write_report": "_report",
    "write_results": "_report",
}


def __getattr__(name: str) -> object:
    if name in _HOMES:
        return getattr(_import_module(f"pathgraph.{_HOMES[name]}"), name.lstrip("_"))
    if name in __all__:
        return _import_module(f"pathgraph.{name}")
    raise AttributeError(f"module 'pathgraph' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
