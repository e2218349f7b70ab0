"""From whatever a user passes as pathways to an attachment that is ready to be stored."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import pandas as pd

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

Pathways: TypeAlias = PathwayCollection | Pathway | Iterable[Pathway] | str | os.PathLike[str] | pd.DataFrame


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
    collection = as_collection(pathways, id_map)
    if orthologs:
        collection = for_study(collection, organism_of(data.var, data.raw_var, gene_key), remarks)
    tables = to_tables(collection)
    matched = identify(data.var, data.raw_var, tables, remarks, gene_key=gene_key, id_map=id_map)
    return Attachment.new(tables, matched._replace(report=matched.report | {"orthologs": orthologs}))


def as_collection(pathways: Any, id_map: IdMap | None) -> PathwayCollection:
    """Return pathways as a collection, reading them if they are files or a table."""
    if isinstance(pathways, PathwayCollection):
        return pathways
    is_paths = isinstance(pathways, list | tuple) and all(isinstance(path, str | os.PathLike) for path in pathways)
    if isinstance(pathways, str | os.PathLike | pd.DataFrame) or (is_paths and pathways):
        from pathgraph.importers import read_pathways

        return read_pathways(pathways, id_map=id_map)
    if not isinstance(pathways, Pathway | Iterable):
        raise InputError(f"pathways must be a PathwayCollection, a Pathway or a path; got {type(pathways).__name__}.")
    return PathwayCollection(pathways)
