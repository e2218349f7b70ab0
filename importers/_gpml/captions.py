"""The labels and shapes at the ends of lines, where they plainly stand for genes."""

import re

from pathgraph._genes.table import GeneTable
from pathgraph.importers._gpml.drawing import Drawing, Node, Place
from pathgraph.importers._gpml.naming import GENE_TYPES

_FRAMES = frozenset({"Rectangle", "RoundedRectangle", "Oval", "Hexagon", "Octagon"})
_LEAST_FILL = 0.3
"""The share of a frame that its boxes must cover. A cell or a region of the map is emptier."""
_OVERHANG = 5.0
_DESTRUCTION = re.compile("degrad|proteasom", re.IGNORECASE)
# Short symbols, and those with no digit, are also other things: APC is a cell, LPA a lipid, and H2 a gas.
_UNMISTAKABLE = re.compile(r"(?=.*\d)\S{4,}")


def adopt_captions(drawing: Drawing, tables: tuple[GeneTable, ...]) -> None:
    """Turn each label or shape on which a line ends into the boxes that it frames or repeats, or into a gene's box."""
    ends = {end for line in drawing.lines for end in (line.start, line.end)}
    boxes = dict(drawing.nodes)
    for id in sorted(ends & drawing.captions.keys() - drawing.stands_for.keys()):
        text = drawing.caption_text(id)
        if framed := _framed(drawing, id, boxes):
            drawing.groups[id] = framed
        elif namesakes := _namesakes(text, boxes):
            drawing.groups[id] = namesakes
        elif _UNMISTAKABLE.fullmatch(text) and any(text in table.index("symbol") for table in tables):
            drawing.nodes[id] = Node(text, "geneproduct", "", "", drawing.caption_place(id))
            del drawing.captions[id]


def is_destruction(drawing: Drawing, id: str) -> bool:
    """Return whether the end of a line shows that what arrives there is broken down."""
    if id in drawing.captions:
        return bool(_DESTRUCTION.search(f"{drawing.caption_text(id)} {drawing.caption_shape(id)}"))
    return id in drawing.nodes and bool(_DESTRUCTION.search(drawing.nodes[id].label))


def _framed(drawing: Drawing, id: str, boxes: dict[str, Node]) -> list[str]:
    """Return the boxes of a plain frame that is drawn closely around them, and has no wiring of its own inside."""
    if drawing.caption_shape(id) not in _FRAMES or drawing.is_membrane(id):
        return []
    frame = drawing.caption_place(id)
    inside = [box for box, node in boxes.items() if _lies_in(node.place, frame)]
    covered = sum(boxes[box].place[2] * boxes[box].place[3] for box in inside)
    if not inside or covered < _LEAST_FILL * frame[2] * frame[3]:
        return []
    parts = {id, *inside}
    return [] if any(line.start in parts and line.end in parts for line in drawing.lines) else inside


def _lies_in(box: Place, frame: Place) -> bool:
    across = abs(box[0] - frame[0]) + box[2] / 2 <= frame[2] / 2 + _OVERHANG
    return across and abs(box[1] - frame[1]) + box[3] / 2 <= frame[3] / 2 + _OVERHANG


def _namesakes(text: str, boxes: dict[str, Node]) -> list[str]:
    """Return the boxes that have this very text and all are one gene. A single letter, such as P, is a mark."""
    found = [box for box, node in boxes.items() if len(text) > 1 and node.label == text and node.type in GENE_TYPES]
    return found if len({boxes[box].identifier for box in found}) == 1 else []
