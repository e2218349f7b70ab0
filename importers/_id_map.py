"""A user's own table of gene IDs."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd

from pathgraph._graph.columns import gene_name
from pathgraph.errors import InputError
from pathgraph.importers._genes import GeneTable
from pathgraph.importers._sources import PathLike

IdMap: TypeAlias = PathLike | pd.DataFrame | Mapping[Any, Any] | pd.Series


def load_id_map(id_map: IdMap | GeneTable) -> GeneTable:
    """Return the genes of a mapping from the user's names to the pathways' genes."""
    if isinstance(id_map, GeneTable):
        return id_map
    if not isinstance(id_map, Mapping | pd.Series):
        raise InputError(f"id_map must be a dict or a Series; got {type(id_map).__name__}.")
    names, genes = ([gene_name(pair[side]) for pair in id_map.items()] for side in (0, 1))
    return GeneTable(lambda kind: (genes, names) if kind == "other" else ((), ()))
