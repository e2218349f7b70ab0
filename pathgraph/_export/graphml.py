"""GraphML from columns.

networkx writes through lxml's incremental writer, which can crash the interpreter after a write has failed.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

from numpy.typing import NDArray

from pathgraph._graph.columns import Columns

_TYPES = {"O": "string", "b": "boolean", "i": "int", "f": "double"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def graphml_lines(nodes: Columns, edges: Columns) -> Iterator[str]:
    """Yield one directed graph. `nodes` has `id`, `edges` has `source` and `target`, and all else is attributes."""
    parts = {"node": (nodes, ("id",)), "edge": (edges, ("source", "target"))}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for tag, (table, own) in parts.items():
        for name, values in table.items():
            if name not in own:
                yield f'<key id="{name}" for="{tag}" attr.name="{name}" attr.type="{_TYPES[values.dtype.kind]}"/>\n'
    yield '<graph id="pathways" edgedefault="directed">\n'
    for tag, (table, own) in parts.items():
        heads = [_cells(table[name], f' {name}="{{}}"') for name in own]
        data = [_cells(table[name], f'<data key="{name}">{{}}</data>') for name in table if name not in own]
        for row in zip(*heads, *data, strict=True):
            yield f"<{tag}{''.join(row[: len(own)])}>{''.join(row[len(own) :])}</{tag}>\n"
    yield "</graph>\n</graphml>\n"


def _cells(values: NDArray[Any], pattern: str) -> Iterator[str]:
    """Yield each value within `pattern`, or nothing for empty text and NaN."""
    items = values.tolist()
    written = {item: pattern.format(_text(item)) for item in set(items) if item == item and item != ""}
    return (written.get(item, "") for item in items)


def _text(value: object) -> str:
    if not isinstance(value, str):
        return str(value).lower()
    # XML cannot hold these at all. Spelling them out keeps different names apart.
    return escape(_NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], value), _ENTITIES)
