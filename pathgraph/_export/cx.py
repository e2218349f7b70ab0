"""CX, the format of NDEx and Cytoscape, from columns."""

import json
from collections.abc import Iterator, Mapping
from math import isfinite
from typing import Any

from pathgraph._export.graphml import value_type
from pathgraph._graph.columns import Columns

_TYPES = {"string": "string", "boolean": "boolean", "int": "integer", "double": "double"}


def cx_text(nodes: Columns, edges: Columns, about: Mapping[str, str]) -> str:
    """Return one network. `nodes` has `id`, `name`, `x` and `y`, and `edges` has `source`, `target` and `interaction`.

    All other columns are attributes, and `about` holds those of the network.
    """
    numbers = {gene: number for number, gene in enumerate(nodes["id"])}
    ends = zip(edges["source"], edges["target"], edges["interaction"], strict=True)
    places = [
        {"node": number, "x": x, "y": y} for number, (x, y) in enumerate(zip(nodes["x"], nodes["y"], strict=True))
    ]
    aspects: dict[str, list[dict[str, Any]]] = {
        "networkAttributes": [{"n": name, "v": value} for name, value in about.items() if value],
        "nodes": [
            {"@id": number, "n": name, "r": f"ncbigene:{gene}" if gene.isdecimal() else gene}
            for number, (gene, name) in enumerate(zip(nodes["id"], nodes["name"], strict=True))
        ],
        # Nodes and edges are numbered apart, as Cytoscape wants.
        "edges": [
            {"@id": number, "s": numbers[source], "t": numbers[target], "i": word}
            for number, (source, target, word) in enumerate(ends, len(numbers))
        ],
        "nodeAttributes": list(_attributes(nodes, ("id", "name", "x", "y"), 0)),
        "edgeAttributes": list(_attributes(edges, ("source", "target", "interaction"), len(numbers))),
        "cartesianLayout": places if all(isfinite(place["x"] + place["y"]) for place in places) else [],
    }
    aspects = {name: elements for name, elements in aspects.items() if elements}
    listed = [
        {"name": name, "version": "1.0", "consistencyGroup": 1, "elementCount": len(elements)}
        | ({"idCounter": elements[-1]["@id"]} if name in ("nodes", "edges") else {})
        for name, elements in aspects.items()
    ]
    document = [
        {"numberVerification": [{"longNumber": 2**48 - 1}]},
        {"metaData": listed},
        *({name: elements} for name, elements in aspects.items()),
        {"status": [{"error": "", "success": True}]},
    ]
    return json.dumps(document, allow_nan=False)


def _attributes(table: Columns, own: tuple[str, ...], first: int) -> Iterator[dict[str, Any]]:
    for name, values in table.items():
        if name in own:
            continue
        kind = _TYPES[value_type(values)]
        for number, value in enumerate(values.tolist(), first):
            if value is None or value == "" or value != value:
                continue
            # JSON has no number for infinity, but CX takes any value as text.
            written = json.dumps(value) if kind == "double" and not isfinite(value) else value
            yield {"po": number, "n": name, "v": written, "d": kind}
