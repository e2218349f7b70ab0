"""A collection as four long tables of plain columns, and back: the form that an AnnData and a library both store."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._graph import columns
from pathgraph._graph.collection import PathwayCollection
from pathgraph._graph.columns import EDGE_DEFAULTS, NODE_DEFAULTS, Columns
from pathgraph._graph.pathway import TEXT_FIELDS, Pathway
from pathgraph.errors import InputError

TABLE_COLUMNS = {
    "pathways": ("pathway", *TEXT_FIELDS),
    "nodes": ("pathway", *NODE_DEFAULTS),
    "edges": ("pathway", *EDGE_DEFAULTS),
    "skipped": ("pathway", "reason", "count"),
}


def to_tables(collection: PathwayCollection) -> dict[str, Columns]:
    """Return the columns of each table in `TABLE_COLUMNS`. Text is in object arrays."""
    pathways, ids = list(collection.values()), columns.text_array(collection)
    nodes = columns.concatenate([pathway._nodes for pathway in pathways], NODE_DEFAULTS)
    return {
        "pathways": {"pathway": ids}
        | {name: columns.text_array(getattr(pathway, name) for pathway in pathways) for name in TEXT_FIELDS},
        "nodes": {"pathway": np.repeat(ids, [pathway.n_genes for pathway in pathways]), **nodes},
        "edges": {"pathway": np.repeat(ids, [pathway.n_edges for pathway in pathways]), **collection._all_edges()},
        "skipped": {
            "pathway": np.repeat(ids, [len(pathway.skipped) for pathway in pathways]),
            "reason": columns.text_array(why for pathway in pathways for why in pathway.skipped),
            "count": np.array([count for pathway in pathways for count in pathway.skipped.values()], dtype=np.int64),
        },
    }


def from_tables(tables: Mapping[str, Any]) -> PathwayCollection:
    """Rebuild a collection from tables, each a DataFrame or a dict of columns. Every pathway is checked again."""
    for table, names in TABLE_COLUMNS.items():
        if missing := [name for name in names if table not in tables or name not in tables[table]]:
            raise InputError(f"The stored table {table!r} lacks the column {missing[0]!r}.")
    about = {name: columns.text_array(tables["pathways"][name]) for name in TABLE_COLUMNS["pathways"]}
    ids = pd.Index(about["pathway"], dtype=object)
    if not ids.is_unique:
        raise InputError("The stored table 'pathways' lists a pathway twice.")
    nodes, edges, skipped = (_split(tables[table], table, ids) for table in ("nodes", "edges", "skipped"))
    return PathwayCollection(
        Pathway(
            id,
            edges[row],
            nodes=nodes[row],
            skipped=dict(zip(skipped[row]["reason"], skipped[row]["count"], strict=True)),
            **{name: about[name][row] for name in TEXT_FIELDS},
        )
        for row, id in enumerate(ids)
    )


def _split(table: Any, name: str, ids: pd.Index) -> list[Columns]:
    """Return the rows of each pathway."""
    arrays = {column: np.asarray(table[column]) for column in TABLE_COLUMNS[name]}
    owners = ids.get_indexer(pd.Index(arrays.pop("pathway"), dtype=object))
    if (owners < 0).any() or any(len(values) != len(owners) for values in arrays.values()):
        raise InputError(f"The stored table {name!r} does not fit the table of pathways.")
    order = np.argsort(owners, kind="stable")
    bounds = np.searchsorted(owners[order], np.arange(len(ids) + 1))
    return [columns.take(arrays, order[start:stop]) for start, stop in pairwise(bounds)]
