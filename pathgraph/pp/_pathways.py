"""From whatever a user passes as pathways to an attachment that is ready to be stored."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd

from pathgraph import databases
from pathgraph._files.shipped import names_a_database
from pathgraph._genes.id_map import IdMap
from pathgraph._genes.identify import identify, organism_of, study_id_map
from pathgraph._genes.orthologs import for_study
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.tables import to_tables
from pathgraph._messages import check_choice
from pathgraph._messages.remarks import Remarks
from pathgraph._stored.attachment import Attachment
from pathgraph._study.dataset import Dataset
from pathgraph.errors import InputError
from pathgraph.importers import read_pathways

Pathways: TypeAlias = PathwayCollection | Pathway | Iterable[Any] | str | os.PathLike[str] | pd.DataFrame


def new_attachment(
    data: Dataset,
    pathways: Pathways,
    remarks: Remarks,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
) -> Attachment:
    """Match pathways to the variables of a study."""
    check_choice("orthologs", orthologs, (False, True))
    id_map = study_id_map(id_map, data.var, gene_key)
    collection = as_collection(pathways, data, remarks, gene_key=gene_key, id_map=id_map)
    if orthologs:
        collection = for_study(collection, organism_of(data.var, data.raw_var, gene_key), remarks)
    tables = to_tables(collection)
    matched = identify(data.var, data.raw_var, tables, remarks, gene_key=gene_key, id_map=id_map)
    return Attachment.new(tables, matched._replace(report=matched.report | {"orthologs": orthologs}))


def as_collection(
    pathways: Any, data: Dataset, remarks: Remarks, *, gene_key: str | None = None, id_map: IdMap | None = None
) -> PathwayCollection:
    """Return pathways as a collection. Files are read, and a shipped database is loaded for the study's organism."""
    if isinstance(pathways, PathwayCollection):
        return pathways
    if isinstance(pathways, pd.DataFrame):
        return read_pathways(pathways, id_map=id_map)
    if isinstance(pathways, str | os.PathLike | Pathway):
        pathways = [pathways]
    if not isinstance(pathways, Iterable):
        raise InputError(
            f"pathways must be a PathwayCollection, a Pathway or a path, or the name of a database; "
            f"got {type(pathways).__name__}."
        )
    given = list(pathways.values() if isinstance(pathways, Mapping) else pathways)
    names = [each for each in given if names_a_database(each)]
    paths = [each for each in given if isinstance(each, str | os.PathLike) and each not in names]
    parts = [each for each in given if not isinstance(each, str | os.PathLike)]
    if paths:
        parts.append(read_pathways(paths, id_map=id_map))
    if names:
        # Where the names do not tell, the human version is tried, and matching then says what is wrong.
        organism = organism_of(data.var, data.raw_var, gene_key) or "human"
        parts += [_shipped(name, organism, remarks) for name in names]
    return PathwayCollection(
        each for part in parts for each in (part.values() if isinstance(part, PathwayCollection) else [part])
    )


def _shipped(name: str, organism: str, remarks: Remarks) -> PathwayCollection:
    pathways = databases.load(name, organism)
    first = next(iter(pathways.values()))
    route = " (from human genes, through orthologs)" * ("through orthologs" in first.note)
    remarks.notice(f"Using {first.database}, version {first.version}, for {organism}{route}.")
    return pathways
