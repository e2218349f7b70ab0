"""A collection as four long tables of plain columns, and back: the form that an AnnData and a library both store."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._graph import columns
from pathgraph._graph.collection import PathwayCollection
from pathgraph._graph.columns import EDGE_DEFAULTS, EDGE_TYPES, NODE_DEFAULTS, Columns
from pathgraph._graph.pathway import TEXT_FIELDS, Pathway
from pathgraph._messages import check_count, listing
from pathgraph.errors import InputError

TABLE_COLUMNS = {
    "pathways": ("pathway", *TEXT_FIELDS, "drawing"),
    "nodes": ("pathway", *NODE_DEFAULTS),
    "edges": ("pathway", *EDGE_DEFAULTS),
    "skipped": ("pathway", "reason", "count"),
}
ADDED_IN_FORMAT: dict[int, dict[str, dict[str, Any]]] = {
    2: {"pathways": {"version": "", "licence": "", "citation": ""}, "edges": {"weight": np.nan}},
    3: {"pathways": {"translated_from": "", "drawing": ""}},
}
"""The columns that each format added, with the values that they get when the tables of an earlier one are read."""
NUMBER_COLUMNS = {
    name: default for name, default in (NODE_DEFAULTS | EDGE_DEFAULTS).items() if not isinstance(default, str)
} | {"count": np.int64(0)}
"""The columns that do not hold text, each with a value of its dtype."""


class CodedText(NamedTuple):
    """A column of text as positions in an array of `str`, which other columns may share."""

    codes: NDArray[Any]
    words: NDArray[np.object_]


def positions(texts: Iterable[str], words: Iterable[str]) -> NDArray[np.int64]:
    """Return the place of each text in `words`, which must hold it."""
    # The hash tables of pandas end a string at its first NUL, and would take two names for one.
    place = {word: number for number, word in enumerate(words)}
    return np.fromiter(map(place.__getitem__, texts), np.int64)


def lacked_by(version: int, table: str) -> dict[str, Any]:
    """Return the columns of a table that a format does not have, each with the value that it then gets."""
    later = (added.get(table, {}) for number, added in ADDED_IN_FORMAT.items() if number > version)
    return {name: value for added in later for name, value in added.items()}


def sources_in_notes(notes: Iterable[str]) -> NDArray[np.object_]:
    """Return the column `translated_from` of format 2, which had it only as the first sentence of the note."""
    found = (re.match(r"From (human|mouse) genes, through orthologs\.", note) for note in notes)
    return columns.text_array(match[1] if match else "" for match in found)


def to_tables(collection: PathwayCollection) -> dict[str, Columns]:
    """Return the columns of each table in `TABLE_COLUMNS`. Text is in object arrays."""
    pathways, ids = list(collection.values()), columns.text_array(collection)
    nodes = columns.concatenate([pathway._nodes for pathway in pathways], NODE_DEFAULTS)
    return {
        "pathways": {"pathway": ids}
        | {name: columns.text_array(getattr(pathway, name) for pathway in pathways) for name in TEXT_FIELDS}
        | {"drawing": columns.text_array(pathway._drawing for pathway in pathways)},
        "nodes": {"pathway": np.repeat(ids, [pathway.n_genes for pathway in pathways]), **nodes},
        "edges": {"pathway": np.repeat(ids, [pathway.n_edges for pathway in pathways]), **collection._all_edges()},
        "skipped": {
            "pathway": np.repeat(ids, [len(pathway.skipped) for pathway in pathways]),
            "reason": columns.text_array(why for pathway in pathways for why in pathway.skipped),
            "count": np.array([count for pathway in pathways for count in pathway.skipped.values()], dtype=np.int64),
        },
    }


def from_tables(tables: Mapping[str, Any]) -> PathwayCollection:
    """Rebuild a collection from tables, each a DataFrame or a dict of columns, with rows in any order.

    All that `Pathway` ensures is checked here, over whole tables: that is many times faster than one by one.
    """
    about, nodes, edges, skipped = (_typed(tables, name) for name in TABLE_COLUMNS)
    ids = _plain(about["pathway"]).tolist()
    if len(set(ids)) < len(ids) or not all(map(str.strip, ids)):
        raise InputError("The stored table 'pathways' lists a pathway twice, or one with no ID.")
    genes = sorted(_used(nodes["gene"]))
    if not all(gene and gene == gene.strip() for gene in genes):
        raise InputError("The stored table 'nodes' has a gene with no name, or with spaces around it.")
    # One number for each pathway and gene, which sorts as a collection and its pathways do.
    node_keys = _places(nodes.pop("pathway"), ids, "pathways") * len(genes) + _places(nodes["gene"], genes, "nodes")
    node_table, node_keys = _sorted(nodes, node_keys, "nodes")
    node_table["symbol"] = np.where(node_table["symbol"] == "", node_table["gene"], node_table["symbol"])
    node_starts = np.searchsorted(node_keys, np.arange(len(ids) + 1) * len(genes))

    _check_edges(edges)
    offsets = _places(edges.pop("pathway"), ids, "pathways") * len(genes)
    source, target = (_rows(offsets + _places(edges[end], genes, "nodes"), node_keys) for end in ("source", "target"))
    edge_table, edge_keys = _sorted(edges, source * len(node_keys) + target, "edges")
    ends = np.array(np.divmod(edge_keys, max(len(node_keys), 1)))
    edge_starts = np.searchsorted(ends[0], node_starts)

    fields = {name: _plain(about[name]) for name in TEXT_FIELDS} | {"id": ids, "_skipped": _skipped(skipped, ids)}
    fields["_drawing"] = _plain(about["drawing"])
    blank = object.__new__(Pathway)
    return PathwayCollection(
        blank._replace(
            **{name: values[row] for name, values in fields.items()},
            _nodes=columns.take(node_table, slice(*node_span)),
            _edges=columns.take(edge_table, slice(*edge_span)),
            _ends=ends[:, slice(*edge_span)] - node_span[0],
        )
        for row, (node_span, edge_span) in enumerate(zip(pairwise(node_starts), pairwise(edge_starts), strict=True))
    )


def _typed(tables: Mapping[str, Any], table: str) -> dict[str, Any]:
    """Return a table's columns, of one length: checked numbers, and text as `CodedText`."""
    typed: dict[str, Any] = {}
    for name in TABLE_COLUMNS[table]:
        if table not in tables or name not in tables[table]:
            raise InputError(f"The stored table {table!r} lacks the column {name!r}.")
        values = tables[table][name]
        if np.ndim(values.codes if isinstance(values, CodedText) else values) != 1:
            raise InputError(f"The column {name!r} of the stored table {table!r} is not a list of values.")
        if name == "count":
            typed[name] = np.asarray(values)
        else:
            typed[name] = (
                columns._convert(name, values, NUMBER_COLUMNS[name]) if name in NUMBER_COLUMNS else _coded(values)
            )
    if len({len(values.codes if isinstance(values, CodedText) else values) for values in typed.values()}) > 1:
        raise InputError(f"The columns of the stored table {table!r} differ in length.")
    return typed


def _coded(values: Any) -> CodedText:
    if isinstance(values, CodedText):
        if len(values.codes) and not 0 <= values.codes.min() <= values.codes.max() < len(values.words):
            raise InputError("A stored column refers to text that is not there.")
        return values
    if isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        values = getattr(values, "array", values)
        words = columns.text_array([*values.categories.tolist(), ""])
        return CodedText(values.codes.astype(np.intp) % len(words), words)  # a missing value has the code -1
    texts = columns.text_array(values).tolist()
    words = columns.text_array(dict.fromkeys(texts))
    return CodedText(positions(texts, words), words)


def _plain(column: CodedText) -> NDArray[np.object_]:
    return column.words[column.codes]


def _in_use(column: CodedText) -> NDArray[np.bool_]:
    used = np.zeros(len(column.words), dtype=bool)
    used[column.codes] = True
    return used


def _used(column: CodedText) -> set[str]:
    return set(column.words[_in_use(column)])


def _places(column: CodedText, known: list[str], table: str) -> NDArray[np.int64]:
    """Return each row's place in `known`, the names that `table` lists."""
    used, places = _in_use(column), np.zeros(len(column.words), dtype=np.int64)
    try:
        places[used] = positions(column.words[used], known)
    except KeyError as error:
        raise InputError(f"The stored tables do not fit together: {table!r} lacks {error}.") from None
    return places[column.codes]


def _rows(keys: NDArray[np.int64], node_keys: NDArray[np.int64]) -> NDArray[np.intp]:
    rows = pd.Index(node_keys).get_indexer(keys)
    if (rows < 0).any():
        raise InputError("The stored tables do not fit together: an edge has an end that its pathway's nodes lack.")
    return rows


def _sorted(table: dict[str, Any], keys: NDArray[np.int64], name: str) -> tuple[Columns, NDArray[np.int64]]:
    """Return plain columns and their keys, sorted by these, which must differ."""
    order: Any = slice(None)
    if (keys[1:] <= keys[:-1]).any():
        order = np.argsort(keys)
        if not np.diff(keys[order]).all():
            raise InputError(f"The stored table {name!r} lists one of a pathway's {name} twice.")
    return {
        column: values.words[values.codes[order]] if isinstance(values, CodedText) else values[order]
        for column, values in table.items()
    }, keys[order]


def _check_edges(edges: dict[str, Any]) -> None:
    unknown = _used(edges["type"]).difference(EDGE_TYPES)
    if unknown:
        raise InputError(f"The stored table 'edges' has unknown types: {listing(sorted(unknown))}.")
    if (edges["conflict"] & (edges["sign"] != 0)).any():
        raise InputError("The stored table 'edges' has a conflict whose sign is not 0.")


def _skipped(table: dict[str, Any], ids: list[str]) -> list[dict[str, int]]:
    counts: list[dict[str, int]] = [{} for _ in ids]
    owners = _places(table["pathway"], ids, "pathways").tolist()
    numbers = [check_count("A stored count of skipped items", count, 1) for count in table["count"].tolist()]
    for owner, reason, count in sorted(zip(owners, _plain(table["reason"]), numbers, strict=True)):
        if reason in counts[owner]:
            raise InputError("The stored table 'skipped' lists one of a pathway's reasons twice.")
        counts[owner][reason] = count
    return counts
