"""The long tables of a collection as DataFrames, which is how an AnnData holds them.

A database of ten thousand sets is joined, renamed and attached in this form, with no object for each pathway.
"""

import weakref
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._graph.collection import PathwayCollection
from pathgraph._graph.columns import EDGE_DEFAULTS, text_array
from pathgraph._graph.pooling import pool_edges
from pathgraph._graph.tables import CodedText, from_tables, to_tables

Frames: TypeAlias = dict[str, pd.DataFrame]
"""The tables of `TABLE_COLUMNS`, sorted as a collection is. Text is categorical, except in the table `pathways`."""

_of_collections: dict[int, Frames] = {}


def categorical(texts: CodedText | NDArray[Any]) -> pd.Categorical:
    """Return text as a column whose categories are sorted, and all in use."""
    if not isinstance(texts, CodedText):
        texts = CodedText(*pd.factorize(np.asarray(texts, dtype=object)))
    used = np.flatnonzero(np.bincount(texts.codes, minlength=len(texts.words)))
    words = texts.words[used].tolist()
    order = used[sorted(range(len(words)), key=words.__getitem__)]  # several times faster than NumPy, for text
    codes = np.zeros(len(texts.words), dtype=np.int32)
    codes[order] = np.arange(len(order))
    return pd.Categorical.from_codes(codes[texts.codes], pd.Index(texts.words[order], dtype=object), validate=False)


def frame(columns: Mapping[str, Any] | pd.DataFrame, *, coded: bool = False) -> pd.DataFrame:
    """Return a DataFrame that survives h5ad and zarr. With `coded`, its text is categorical, for long tables."""
    return pd.DataFrame({name: _column(columns[name], coded) for name in columns})


def _column(values: Any, coded: bool) -> Any:
    if isinstance(values, pd.Categorical):
        return values
    if isinstance(values, CodedText):
        return categorical(values) if coded else pd.Series(values.words[values.codes], dtype=object)
    values = np.asarray(values)
    if values.dtype.kind not in "OUT":
        return values
    return categorical(values) if coded else pd.Series(text_array(values), dtype=object)


def as_frames(tables: Mapping[str, Mapping[str, Any]] | PathwayCollection) -> Frames:
    """Return a collection, or valid and sorted columns of its tables, as frames."""
    if not isinstance(tables, PathwayCollection):
        return {name: frame(table, coded=name != "pathways") for name, table in tables.items()}
    # A collection never changes, and is often attached to several studies or given to several tools.
    if id(tables) not in _of_collections:
        _of_collections[id(tables)] = as_frames(to_tables(tables))
        weakref.finalize(tables, _of_collections.pop, id(tables))
    return {name: table.copy() for name, table in _of_collections[id(tables)].items()}


def joined(parts: Sequence[Frames]) -> Frames:
    """Return the pathways of all parts. As in a collection, an ID may repeat only where the pathways are equal."""
    if len(parts) == 1:
        return parts[0]
    ids = [id for part in parts for id in part["pathways"]["pathway"]]
    if not parts or len(set(ids)) < len(ids):
        return as_frames(PathwayCollection(pathway for part in parts for pathway in from_tables(part).values()))
    return {name: _stacked([part[name] for part in parts]) for name in parts[0]}


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Return the rows of all tables, sorted by their pathway."""
    columns = {}
    for name, first in tables[0].items():
        pieces = [table[name] for table in tables]
        if isinstance(first.dtype, pd.CategoricalDtype):
            both = pd.api.types.union_categoricals(pieces)
            columns[name] = categorical(CodedText(both.codes, text_array(both.categories)))
        else:
            columns[name] = np.concatenate(pieces)
    return frame(columns).sort_values("pathway", kind="stable", ignore_index=True)


def coded(column: pd.Series) -> CodedText:
    """Return a categorical column's codes and words."""
    return CodedText(column.cat.codes.to_numpy(dtype=np.intp), column.cat.categories.to_numpy(dtype=object))


def owners(frames: Frames, table: str) -> NDArray[np.intp]:
    """Return, for each row of a table, its pathway's row in the table `pathways`."""
    pathway = coded(frames[table]["pathway"])
    return pd.Index(frames["pathways"]["pathway"], dtype=object).get_indexer(pathway.words)[pathway.codes]


class Renamed(NamedTuple):
    """Pathways whose genes gave way to others, and what each pathway lost by that."""

    frames: Frames
    lost_genes: NDArray[np.intp]
    lost_edges: NDArray[np.intp]


def renamed(
    frames: Frames, names: Sequence[tuple[str, ...]], which: NDArray[np.intp], symbols: Mapping[str, str] | None = None
) -> Renamed:
    """Put the genes `names[which[i]]` in the place of node i: none, one or several.

    Each takes over the node's edges and its place in the drawing. Nodes of one pathway that get the same name become
    one, and their edges are pooled as repeated edges always are. With `symbols`, a new name is another gene: it gets
    its symbol from there, and none of the old gene's other IDs.
    """
    pathway, n_pathways = owners(frames, "nodes"), len(frames["pathways"])
    sizes = np.fromiter(map(len, names), np.intp, len(names))
    counts = sizes[which]
    flat = categorical(text_array([name for each in names for name in each]))
    words = flat.categories.to_numpy(dtype=object)

    # A row for each node and each of its new names, and then one for each pathway and new name.
    old_rows, within = _repeats(counts)
    genes = flat.codes[(np.cumsum(sizes) - sizes)[which][old_rows] + within]
    _, first, new_rows = np.unique(pathway[old_rows] * len(words) + genes, return_index=True, return_inverse=True)
    nodes = _taken(frames["nodes"], old_rows[first])
    old, new = nodes["gene"], CodedText(genes[first], words)
    if symbols is not None:
        changed = pd.Index(words, dtype=object).get_indexer(old.words)[old.codes] != new.codes
        labels = text_array([symbols.get(gene, gene) for gene in words])
        nodes["symbol"] = _where(changed, CodedText(new.codes, labels), nodes["symbol"])
        nodes["xrefs"] = _where(changed, CodedText(np.zeros_like(new.codes), text_array([""])), nodes["xrefs"])
    nodes["gene"] = new

    old_ends = _ends(frames, pathway)
    rows, ends = _all_pairs(old_ends, counts)
    ends = new_rows[ends]
    # A loop stays a loop, and an edge between two genes does not become one.
    kept = (ends[0] == ends[1]) == (old_ends[0] == old_ends[1])[rows]
    rows, ends = rows[kept], ends[:, kept]
    others = {name: frames["edges"][name].to_numpy()[rows] for name in EDGE_DEFAULTS}
    edges, pairs = pool_edges(others, ends[0] * len(first) + ends[1])
    source, target = np.divmod(pairs, max(len(first), 1))
    edge_table: dict[str, Any] = {"pathway": CodedText(nodes["pathway"].codes[source], nodes["pathway"].words), **edges}
    edge_table |= {"source": CodedText(new.codes[source], words), "target": CodedText(new.codes[target], words)}
    lost = np.bincount(rows, minlength=old_ends.shape[1]) == 0
    return Renamed(
        frames | as_frames({"nodes": nodes, "edges": edge_table}),
        np.bincount(pathway[counts == 0], minlength=n_pathways),
        np.bincount(pathway[old_ends[0, lost]], minlength=n_pathways),
    )


def with_skipped(frames: Frames, counts: Mapping[str, NDArray[np.intp]]) -> Frames:
    """Add to what each pathway has skipped: for each reason, a count for each pathway."""
    ids = frames["pathways"]["pathway"].to_numpy()
    tables = [pd.DataFrame({"pathway": ids, "reason": reason, "count": each}) for reason, each in counts.items()]
    rows = pd.concat([frames["skipped"].astype({"pathway": object, "reason": object}), *tables])
    totals = rows[rows["count"] > 0].groupby(["pathway", "reason"], as_index=False)["count"].sum()
    return frames | {"skipped": frame(totals, coded=True)}


def _taken(table: pd.DataFrame, rows: NDArray[np.intp]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, column in table.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            codes, words = coded(column)
            columns[name] = CodedText(codes[rows], words)
        else:
            columns[name] = column.to_numpy()[rows]
    return columns


def _where(condition: NDArray[np.bool_], chosen: CodedText, otherwise: CodedText) -> CodedText:
    places, words = pd.factorize(np.concatenate([chosen.words, otherwise.words]))
    codes = np.where(condition, chosen.codes, len(chosen.words) + otherwise.codes)
    return CodedText(places[codes], words)


def _ends(frames: Frames, pathway: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return the rows in the table `nodes` of each edge's source and target."""
    genes = coded(frames["nodes"]["gene"])
    keys = pathway * len(genes.words) + genes.codes
    offsets, index = owners(frames, "edges") * len(genes.words), pd.Index(genes.words, dtype=object)
    ends = (coded(frames["edges"][end]) for end in ("source", "target"))
    return np.array([keys.searchsorted(offsets + index.get_indexer(end.words)[end.codes]) for end in ends])


def _repeats(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return each row's number as often as its count says, and beside it 0, 1, 2 and so on."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def _all_pairs(ends: NDArray[np.intp], counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return each edge's row once for every pair of its ends' new names, and the places of those among all names."""
    rows, within = _repeats(counts[ends[0]] * counts[ends[1]])
    starts = np.cumsum(counts) - counts
    return rows, starts[ends[:, rows]] + np.array(np.divmod(within, counts[ends[1, rows]]))
