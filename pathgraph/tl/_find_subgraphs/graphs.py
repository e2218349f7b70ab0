"""The graphs that a search walks: the chosen pathways, merged or each by itself, cut down to the measured genes."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._files import limits
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.components import label_components
from pathgraph._graph.tables import TABLE_COLUMNS, from_tables
from pathgraph._search.run import Map
from pathgraph._stored.attachment import Attachment
from pathgraph.errors import InputError, LimitError

_UNSIGNED = ", or count unsigned edges with signed=False"


def chosen_pathways(attachment: Attachment, pathway: str | Iterable[str] | None) -> PathwayCollection:
    """Return the pathways to search."""
    stored = attachment.stored
    if pathway is None:
        return attachment.collection()
    ids = list(pathway) if isinstance(pathway, Iterable) and not isinstance(pathway, str) else [pathway]
    wrong = [each for each in ids if not isinstance(each, str)]
    if wrong:
        raise InputError(f"pathway takes IDs as text; got {wrong[0]!r}. Pass Pathway objects as pathways.")
    if not ids:
        raise InputError("pathway is empty. Name at least one pathway, or pass None to search all.")
    if set(ids) <= set(stored["pathways"]["pathway"]):  # Rebuilding them all could take longer than the search.
        return from_tables({name: stored[name][stored[name]["pathway"].isin(ids)] for name in TABLE_COLUMNS})
    return attachment.collection().select(ids)


def searchable(graphs: list[Pathway], measured: np.ndarray, size: int, *, signed: bool) -> dict[str, Map]:
    """Return, by ID, the graphs that have a component of `size` measured genes. It is an error if none has."""
    index, maps = pd.Index(measured, dtype=object), {}
    for graph in graphs:
        try:
            maps[graph.id] = _large_components(graph, index, size, signed=signed)
        except InputError:
            if len(graphs) == 1:
                raise
    if not maps:
        raise InputError(
            f"None of the {len(graphs):,} pathways has {size} connected measured genes. Lower size, or choose pathways "
            f"with edges{_UNSIGNED if signed else ''}."
        )
    if size > limits.SUBGRAPH_GENES:
        raise LimitError(
            f"size={size} is above the limit of {limits.SUBGRAPH_GENES}. Search smaller subgraphs: "
            "those that overlap are joined into modules."
        )
    n_genes = max(len(each.genes) for each in maps.values())
    if n_genes > limits.COMPONENT_GENES:
        raise LimitError(
            f"The graph has {n_genes:,} connected measured genes, and a search takes at most "
            f"{limits.COMPONENT_GENES:,}. Name fewer pathways with pathway=, or search each by itself with merge=False."
        )
    return maps


def _large_components(graph: Pathway, index: pd.Index, size: int, *, signed: bool) -> Map:
    measured = np.unique(index.get_indexer(pd.Index(graph.genes, dtype=object)))
    measured = measured[measured >= 0]
    adjacency = graph.adjacency(index.to_numpy()[measured], signed=signed)
    adjacency = sparse.csr_array(sparse.triu(adjacency, 1) + sparse.tril(adjacency, -1))
    components = label_components(len(measured), np.array(adjacency.nonzero()))
    if graph.n_genes and not graph.n_edges:
        raise InputError(
            f"There is no wiring to search in {graph.id!r}: gene sets have no edges. Rank gene sets with "
            'rank_pathways, or search pathways that have edges, such as "wikipathways".'
        )
    if not components:
        way_out = f"Choose another pathway{_UNSIGNED if signed else ''}"
        raise InputError(
            f"Of the {len(measured):,} measured genes of {graph.id!r}, no two share "
            f"{'a signed' if signed else 'an'} edge. {way_out}."
        )
    if len(components[0]) < size:
        raise InputError(
            f"size={size} is above the largest connected component of {graph.id!r}, which has "
            f"{len(components[0]):,} measured genes. Lower size."
        )
    rows = np.sort(np.concatenate([genes for genes in components if len(genes) >= size]))
    return Map(measured[rows], adjacency[rows][:, rows])
