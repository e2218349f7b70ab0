"""GraphML from columns.

networkx writes through lxml's incremental writer, which can crash the interpreter after a write has failed.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from pathgraph._graph.columns import Columns

_TYPES = {"b": "boolean", "i": "int", "f": "double"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def graphml_lines(nodes: Columns, edges: Columns, about: Mapping[str, str] | None = None) -> Iterator[str]:
    """Yield one directed graph. `nodes` has `id`, `edges` has `source` and `target`, and all else is attributes.

    `about` holds the attributes of the graph itself.
    """
    whole = {name: np.array([value], dtype=object) for name, value in (about or {}).items()}
    parts = {"node": (nodes, ("id",)), "edge": (edges, ("source", "target")), "graph": (whole, ())}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys: dict[tuple[str, str], str] = {}
    for tag, (table, own) in parts.items():
        for name in (name for name in table if name not in own):
            usable = name.isascii() and name.isidentifier() and name not in keys.values()
            keys[tag, name] = key = name if usable else f"key{len(keys)}"
            yield f'<key id="{key}" for="{tag}" attr.name="{_text(name)}" attr.type="{value_type(table[name])}"/>\n'
    yield '<graph id="pathways" edgedefault="directed">\n'
    for name, values in whole.items():
        yield from _cells(values, f'<data key="{keys["graph", name]}">{{}}</data>\n')
    for tag in ("node", "edge"):
        table, own = parts[tag]
        heads = [_cells(table[name], f' {name}="{{}}"') for name in own]
        data = [_cells(table[name], f'<data key="{keys[tag, name]}">{{}}</data>') for name in table if name not in own]
        for row in zip(*heads, *data, strict=True):
            yield f"<{tag}{''.join(row[: len(own)])}>{''.join(row[len(own) :])}</{tag}>\n"
    yield "</graph>\n</graphml>\n"


def value_type(values: NDArray[Any]) -> str:
    """Return GraphML's type of a column. Objects are text, or else whole numbers or booleans, with None for none."""
    if values.dtype != object:
        return _TYPES[values.dtype.kind]
    first = next((value for value in values if value is not None), 0)
    if isinstance(first, str):
        return "string"
    return "boolean" if isinstance(first, bool) else "int"


def fit_for_xml(text: str) -> str:
    """Spell out the characters that XML cannot hold at all, which keeps different names apart."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def _cells(values: NDArray[Any], pattern: str) -> Iterator[str]:
    """Yield each value within `pattern`, or nothing for None, empty text and NaN."""
    items = values.tolist()
    written = {item: pattern.format(_text(item)) for item in set(items) if item == item and item not in ("", None)}
    return (written.get(item, "") for item in items)


def _text(value: object) -> str:
    if isinstance(value, str):
        return escape(fit_for_xml(value), _ENTITIES)
    return str(value).lower().replace("inf", "Infinity")
