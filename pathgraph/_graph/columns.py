"""The edge and node columns of a pathway, and the checks that bring any table to that form.

A pathway keeps plain arrays, because building a DataFrame costs more than parsing a KEGG map.
"""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._messages import listing, warn
from pathgraph.errors import InputError

Columns: TypeAlias = dict[str, NDArray[Any]]
TableLike: TypeAlias = pd.DataFrame | Mapping[str, Any]

EDGE_TYPES = ("expression", "modification", "regulation", "binding", "transport", "metabolic", "indirect", "unknown")
"""The mechanisms of an edge. Where several are reported for one pair of genes, the earliest here is kept."""

ASSUMED = "assumed"
"""The word in `subtype` for a sign that the source does not state, as for a plain arrow in a drawing."""

# Each column's dtype follows from its default.
EDGE_DEFAULTS: dict[str, Any] = {
    "source": "",
    "target": "",
    "sign": np.int8(1),
    "type": "unknown",
    "subtype": "",
    "conflict": np.False_,
    "distance": np.int32(1),
    "via": "",
    "origin": "",
    "weight": np.float64("nan"),
}
NODE_DEFAULTS: dict[str, Any] = {
    "gene": "",
    "symbol": "",
    "xrefs": "",
    **dict.fromkeys(("x", "y", "width", "height"), np.float64("nan")),
}


def gene_name(value: object) -> str:
    """Return an ID as text: 7157, 7157.0 and ' 7157' are one gene, and a missing value is ''."""
    if isinstance(value, str):
        return str(value).strip()
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, Real) and float(value).is_integer():
        return str(int(float(value)))
    return str(value)


def text_array(values: Iterable[object]) -> NDArray[np.object_]:
    """Return an object array of `str`, whatever `values` hold."""
    coded = getattr(values, "array", values)
    if isinstance(coded, pd.Categorical) and len(coded) >= len(coded.categories):
        words = text_array(coded.categories)
        # With a missing value among them, all are tidied, as below.
        tidy = [*map(str.strip, words), ""] if (coded.codes < 0).any() else words
        return np.array(tidy, dtype=object)[coded.codes]
    array = np.array(values if hasattr(values, "__array__") else list(values), dtype=object)
    if array.ndim == 1 and set(map(type, array)) <= {str}:
        return array
    return np.array([gene_name(value) for value in array], dtype=object)


def take(columns: Columns, rows: NDArray[Any] | slice) -> Columns:
    """Return the same columns, cut to `rows`."""
    return {name: values[rows] for name, values in columns.items()}


def concatenate(tables: Sequence[Columns], defaults: Mapping[str, Any]) -> Columns:
    """Return the rows of all tables, in order."""
    return {
        name: np.concatenate([_filled(0, default), *(table[name] for table in tables)])
        for name, default in defaults.items()
    }


def frame(columns: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """Return a DataFrame that shares no memory with `columns`."""
    return pd.DataFrame(dict(columns), copy=True)


def edge_columns(edges: TableLike | Iterable[Sequence[Any]]) -> Columns:
    """Return checked edge columns, in the order given."""
    if not isinstance(edges, pd.DataFrame | Mapping):
        rows = list(edges)
        if any(isinstance(row, str) or not hasattr(row, "__len__") or len(row) not in (2, 3) for row in rows):
            raise InputError("Each edge must be (source, target) or (source, target, sign).")
        triples = [(*row, 1)[:3] for row in rows]
        edges = {name: [row[i] for row in triples] for i, name in enumerate(("source", "target", "sign"))}
    columns = _complete(edges, EDGE_DEFAULTS, "edges", required=("source", "target"))
    unknown = set(columns["type"]).difference(EDGE_TYPES)
    if unknown:
        raise InputError(
            f"An edge's type must be one of {', '.join(EDGE_TYPES)}; got {listing(sorted(unknown))}. "
            "Put a source's own words in the column 'subtype'."
        )
    if (columns["conflict"] & (columns["sign"] != 0)).any():
        raise InputError("An edge marked as a conflict must have the sign 0.")
    weights = columns["weight"]
    if "sign" not in edges:
        columns["sign"] = np.where(columns["conflict"], 0, np.sign(np.nan_to_num(weights, nan=1))).astype(np.int8)
    columns["weight"] = np.where(columns["sign"] == 0, weights, np.abs(weights) * columns["sign"])
    return columns


def node_columns(nodes: TableLike | Iterable[object] | None) -> Columns:
    """Return checked node columns, in the order given."""
    if isinstance(nodes, pd.DataFrame):
        nodes = nodes if "gene" in nodes else {"gene": nodes.index, **{name: nodes[name] for name in nodes}}
    elif not isinstance(nodes, Mapping):
        nodes = {"gene": [] if nodes is None else list(nodes)}
    columns = _complete(nodes, NODE_DEFAULTS, "nodes", required=("gene",))
    if len(set(columns["gene"])) < len(columns["gene"]):
        genes = pd.Index(columns["gene"])
        raise InputError(f"These genes are listed more than once in nodes: {listing(genes[genes.duplicated()])}.")
    return columns


def with_genes(nodes: Columns, genes: set[str]) -> Columns:
    """Return `nodes` and a plain row for each of `genes` that they lack, sorted by gene."""
    missing = genes.difference(nodes["gene"])
    if missing:
        nodes = concatenate([nodes, node_columns(missing)], NODE_DEFAULTS)
    nodes = take(nodes, np.argsort(nodes["gene"]))
    return nodes | {"symbol": np.where(nodes["symbol"] == "", nodes["gene"], nodes["symbol"])}


def with_defaults(edges: Columns) -> Columns:
    """Return all edge columns, in order: those that `edges` lacks hold their default."""
    size = len(edges["source"])
    return {name: edges[name] if name in edges else _filled(size, value) for name, value in EDGE_DEFAULTS.items()}


def _filled(length: int, default: Any) -> NDArray[Any]:
    values = np.empty(length, dtype=object if isinstance(default, str) else default.dtype)
    values.fill(default)
    return values


def _complete(table: TableLike, defaults: Mapping[str, Any], what: str, required: Sequence[str]) -> Columns:
    missing = [name for name in required if name not in table]
    if missing:
        raise InputError(f"The {what} need the column {missing[0]!r}; they have: {listing(table, 20) or 'none'}.")
    extra = [name for name in table if name not in defaults]
    if extra:
        warn(f"These columns of the {what} are not kept: {listing(extra)}. A pathway holds {', '.join(defaults)}.")
    given = {name: _convert(name, table[name], default) for name, default in defaults.items() if name in table}
    length = len(given[required[0]])
    if any(values.shape != (length,) for values in given.values()):
        raise InputError(f"The columns of the {what} differ in length.")
    for name in required:
        given[name] = np.array(list(map(str.strip, given[name])), dtype=object)
        empty = np.flatnonzero(given[name] == "")
        if empty.size:
            raise InputError(f"The column {name!r} of the {what} is empty in row {listing(empty)} (counted from 0).")
    return {name: given[name] if name in given else _filled(length, default) for name, default in defaults.items()}


def _convert(name: str, values: Any, default: Any) -> NDArray[Any]:
    if isinstance(default, str):
        return text_array(values)
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The column {name!r} must hold numbers: {error}.") from None
    if name == "sign":
        wrong, expected = (numbers != 0) & (np.abs(numbers) != 1), "+1, -1 or 0"
    elif name == "conflict":
        wrong, expected = (numbers != 0) & (numbers != 1), "True or False"
    elif name == "distance":
        wrong, expected = ~((numbers >= 1) & (numbers < 2**31) & (numbers == np.floor(numbers))), "whole numbers from 1"
    else:
        wrong, expected = np.isinf(numbers), "finite numbers"
    if wrong.any():
        raise InputError(f"The column {name!r} must hold {expected}; got {listing(np.unique(numbers[wrong]))}.")
    return numbers.astype(default.dtype)
