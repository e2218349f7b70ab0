"""All that a GPML file draws, as the list of items that docs/drawing-format.md describes."""

import json
import re
from cmath import rect
from collections.abc import Callable
from functools import lru_cache
from math import cos, isfinite, pi, sin
from typing import Any, NamedTuple, TypeAlias

from lxml import etree

from pathgraph.importers._gpml.boxes import Boxes
from pathgraph.importers._gpml.drawing import Place
from pathgraph.importers._gpml.naming import GENE_TYPES
from pathgraph.importers._gpml.routes import elbow, side_of

Item: TypeAlias = dict[str, Any]

# Our name for each outline and each head, with GPML's names for it in either version.
_SHAPES = {
    "none": "None",
    "rectangle": "Rectangle CytosolRegion",
    "rounded": "RoundedRectangle Cell Organelle ExtracellularRegion MembraneRegion",
    "oval": "Oval Nucleus Vesicle Lysosome Nucleolus Vacuole mim-phosphorylated mim-interaction",
    "triangle": "Triangle",
    "pentagon": "Pentagon",
    "hexagon": "Hexagon",
    "octagon": "Octagon",
    "arc": "Arc",
    "brace": "Brace",
    "line": "Edge",
    "degradation": "mim-degradation Degradation",
    "mitochondrion": "Mitochondria",
    "reticulum": "EndoplasmicReticulum",
    "sarcoplasmic": "SarcoplasmicReticulum",
    "golgi": "GolgiApparatus",
}
_HEADS = {
    "": "Line Undirected",
    "arrow": "Arrow Directed mim-conversion Conversion mim-translocation Translocation",
    "inhibition": "TBar mim-inhibition Inhibition",
    "stimulation": "mim-stimulation Stimulation",
    "necessary": "mim-necessary-stimulation",
    "catalysis": "mim-catalysis Catalysis",
    "transcription": "mim-transcription-translation TranscriptionTranslation",
    "binding": "mim-binding Binding mim-modification",
    "cleavage": "mim-cleavage",
    "bond": "mim-covalent-bond",
    "left": "mim-branching-left",
    "right": "mim-branching-right",
    "gap": "mim-gap",
    "receptor": "Receptor",
    "round receptor": "ReceptorRound",
    "square receptor": "ReceptorSquare",
    "round ligand": "LigandRound",
    "square ligand": "LigandSquare",
}
_SHAPE_OF = {name: ours for ours, names in _SHAPES.items() for name in names.split()}
_HEAD_OF = {name: ours for ours, names in _HEADS.items() for name in names.split()} | {"": ""}
_TURNS = {"Top": 0, "Right": pi / 2, "Bottom": pi, "Left": 3 * pi / 2}
_COLOUR_NAMES = {
    **{"aqua": "00ffff", "black": "000000", "blue": "0000ff", "fuchsia": "ff00ff", "gray": "808080"},
    **{"green": "008000", "lime": "00ff00", "maroon": "800000", "navy": "000080", "olive": "808000"},
    **{"purple": "800080", "red": "ff0000", "silver": "c0c0c0", "teal": "008080", "white": "ffffff"},
    **{"yellow": "ffff00", "transparent": "00000000"},
}
_HEX = re.compile(r"[0-9a-f]{6}(?:[0-9a-f]{2})?")

# Where a file gives no order, lines lie at the back and boxes in front.
_DEPTHS = {"line": 12288, "shape": 16384, "label": 28672}
_FRONT = 32768
_GROUP_LOOKS: dict[str, Item] = {
    "plain": {"colour": "#808080", "fill": "#b4b46419", "dashed": True},
    "Complex": {"colour": "#808080", "fill": "#b4b46419", "shape": "octagon"},
    "Pathway": {"colour": "#808080", "fill": "#00ff000c", "dashed": True},
}


class _Names(NamedTuple):
    """What a version of GPML calls the attributes of a drawing."""

    order: str
    rotation: str
    connector: str
    offset: tuple[str, str]
    position: str
    anchor_shape: str
    box_look: tuple[str, ...]
    line_look: tuple[str, ...]


_2013A = _Names(
    *("ZOrder", "Rotation", "ConnectorType", ("RelX", "RelY"), "Position", "Shape"),
    box_look=(
        *("Color", "LineStyle", "LineThickness", "ShapeType", "FillColor", "Color"),
        *("FontSize", "FontWeight", "FontStyle", "Align", "Valign"),
    ),
    line_look=("Color", "LineStyle", "LineThickness"),
)
_2021 = _Names(
    *("zOrder", "rotation", "connectorType", ("relX", "relY"), "position", "shapeType"),
    box_look=(
        *("borderColor", "borderStyle", "borderWidth", "shapeType", "fillColor", "textColor"),
        *("fontSize", "fontWeight", "fontStyle", "hAlign", "vAlign"),
    ),
    line_look=("lineColor", "lineStyle", "lineWidth"),
)


def describe_drawing(root: etree._Element, boxes: Boxes, organism: str) -> str:
    """Return a map's drawing as JSON, or '' if the file does not place all of its genes."""
    nodes = boxes.drawing.nodes
    if not all(isfinite(nodes[id].place[0]) for id in boxes.named):
        return ""
    picture = _Picture(root, boxes)
    if not (items := picture.items()):
        return ""
    boxes.drawing.skipped["boxes and lines with no readable place, not drawn"] += picture.n_unplaced
    return json.dumps({"organism": organism, "items": items}, separators=(",", ":"), check_circular=False)


class _Picture:
    """Collects the items of one file. What cannot be drawn as it was meant is counted in the drawing's `skipped`."""

    def __init__(self, root: etree._Element, boxes: Boxes) -> None:
        self._root, self._boxes, self._drawing = root, boxes, boxes.drawing
        self._prefix, self._spelling = boxes.drawing.prefix, boxes.drawing.spelling
        self._new = self._spelling.id == "elementId"
        self._names = _2021 if self._new else _2013A
        self.n_unplaced = 0
        self._found: list[tuple[float, Item]] = []
        self._placed: dict[str, tuple[float, Item]] = {}
        self._doubled = {
            note.getparent() for note in root.iter(self._prefix + "Attribute") if note.get("Value") == "Double"
        }
        self._graphics = {each.getparent(): each for each in root.iter(self._prefix + "Graphics")}

    def items(self) -> list[Item]:
        """Return the items from back to front."""
        groups = []
        for id, element in self._drawing.elements.items():
            if element.tag == self._prefix + "Group":
                groups.append(id)
            else:
                self._add_box(id, element)
        # A group that holds another is drawn around that one's outline.
        for id in sorted(groups, key=lambda id: len(self._drawing.members(id))):
            self._add_group(id)
        for element in self._root.iter(self._prefix + "State"):
            self._add_state(element)
        self._add_lines()
        return [item for _, item in sorted(self._found, key=lambda found: found[0])]

    def _add_box(self, id: str, element: etree._Element) -> None:
        node = self._drawing.nodes.get(id)
        place = self._drawing.caption_place(id) if node is None else node.place
        if not isfinite(place[0]):
            self.n_unplaced += 1
            return
        if node is None:
            kind = "label" if self._drawing.is_label(id) else "shape"
        elif id in self._boxes.named or node.type in GENE_TYPES:
            kind = "gene"
        else:
            kind = "compound" if node.type == "metabolite" else "node"
        graphics = self._graphics[element]
        item = self._box(kind, element, graphics, place)
        if id in self._boxes.named:
            item["genes"] = self._boxes.named[id][0]
            if symbol := self._boxes.true_symbol(id):
                item["symbol"] = symbol
        self._placed[id] = _number(graphics.get(self._names.order), _DEPTHS.get(kind, _FRONT)), item
        self._found.append(self._placed[id])

    def _box(self, kind: str, element: etree._Element, graphics: etree._Element, place: Place) -> Item:
        look, known = _box_look(kind, self._new, *map(graphics.get, self._names.box_look))
        x, y, width, height = place
        item = {**look, "at": (_tidy(x), _tidy(y), _tidy(abs(width)), _tidy(abs(height)))}
        if not known:
            self._drawing.skipped["unknown shapes, drawn as plain boxes"] += 1
            item["unknown"] = True
        if text := element.get(self._spelling.label):
            item["text"] = text
        if element in self._doubled:
            item["double"] = True
        turn = graphics.get(self._names.rotation)
        if turn and (angle := round(_TURNS.get(turn) or _number(turn, 0), 3)):
            item["rotation"] = angle
        return item

    def _add_group(self, id: str) -> None:
        members = [self._placed[member] for member in self._drawing.groups[id] if member in self._placed]
        if not members:
            return
        element = self._drawing.elements[id]
        style = element.get("type" if self._new else "Style", "")
        margin = 12 if style == "Complex" else 8
        left, top, right, bottom = zip(*(_bounds(item) for _, item in members), strict=True)
        width, height = max(right) - min(left) + 2 * margin, max(bottom) - min(top) + 2 * margin
        place = (min(left) + max(right)) / 2, (min(top) + max(bottom)) / 2, width, height
        if not isfinite(sum(place)):
            return
        item = {"kind": "group", **_GROUP_LOOKS.get(style, _GROUP_LOOKS["plain"]), "at": tuple(map(_tidy, place))}
        if style == "Pathway" and (text := element.get(self._spelling.label)):
            item |= {"text": text, "text_colour": "#808080", "valign": "top"}
        self._placed[id] = min(depth for depth, _ in members) - 0.5, item
        # The two versions have different words for the group that has no outline.
        if style != ("Transparent" if self._new else "Group"):
            self._found.append(self._placed[id])

    def _add_state(self, element: etree._Element) -> None:
        parent = next(element.iterancestors(self._prefix + "DataNode"), None)
        marked = element.get(self._spelling.ref, "") if parent is None else parent.get(self._spelling.id, "")
        graphics = self._graphics.get(element)
        if graphics is None or marked not in self._placed:
            return
        depth, box = self._placed[marked]
        centre = _on_box(box, self._offset(graphics.get))
        width, height = (_number(graphics.get(name), 15) for name in self._spelling.place[2:])
        if isfinite(centre.real + centre.imag):
            self._found.append(
                (depth, self._box("state", element, graphics, (centre.real, centre.imag, width, height)))
            )

    def _add_lines(self) -> None:
        """An elbow that ends on another line meets it at a right angle, so the elbows are routed last."""
        lines = []
        for element, points, anchors in self._drawing.strokes:
            path = [self._point(point) for point in points]
            graphics = self._graphics.get(element)
            if len(path) >= 2 and graphics is not None and isfinite((total := sum(path)).real + total.imag):
                lines.append((graphics.get(self._names.connector), element, graphics, points, anchors, path))
            else:
                self.n_unplaced += len(path) >= 2
        headings: dict[str, complex] = {}
        for *_, anchors, path in lines:
            for anchor in anchors:
                headings[anchor.get(self._spelling.id, "")] = path[-1] - path[0]
        for connector, element, graphics, points, anchors, path in lines:
            if connector in ("Elbow", "Curved"):
                chord = path[-1] - path[0]
                leaving = self._side(points[0], chord, headings)
                path = elbow(path, leaving, self._side(points[-1], -chord, headings))
            item = _line_look(*map(graphics.get, self._names.line_look)).copy()
            item["points"] = [_tidy(part) for point in path for part in (point.real, point.imag)]
            if connector == "Curved":
                item["curved"] = True
            if element in self._doubled:
                item["double"] = True
            for name, point in (("tail", points[0]), ("head", points[-1])):
                if head := self._head(point.get(self._spelling.head, "")):
                    item[name] = head
            dots = [each for each in anchors if each.get(self._names.anchor_shape, "None") != "None"]
            if dots:
                item["dots"] = [round(_number(each.get(self._names.position), 0.5), 3) for each in dots]
            self._found.append((_number(graphics.get(self._names.order), _DEPTHS["line"]), item))

    def _head(self, name: str) -> str:
        if name not in _HEAD_OF:
            self._drawing.skipped["unknown heads, drawn as none"] += 1
        return _HEAD_OF.get(name, "")

    def _point(self, point: etree._Element) -> complex:
        """Return where a point lies. One with no place of its own lies on the box that it rests on."""
        x, y = self._spelling.point
        try:
            return complex(float(point.get(x, "")), float(point.get(y, "")))
        except ValueError:
            found = self._placed.get(point.get(self._spelling.ref, ""))
            return complex("nan") if found is None else _on_box(found[1], self._offset(point.get))

    def _offset(self, get: Callable[[str], str | None]) -> complex:
        across, down = self._names.offset
        return complex(_number(get(across), 0), _number(get(down), 0))

    def _side(self, point: etree._Element, chord: complex, headings: dict[str, complex]) -> complex:
        """Return the direction in which a line leaves what its end rests on. A loose end runs level."""
        rest = point.get(self._spelling.ref, "")
        if rest and rest in headings:
            across = 1j * side_of(headings[rest])
            return across if (chord / across).real > 0 else -across
        return side_of(self._offset(point.get)) if rest else 1 if chord.real > 0 else -1


def _on_box(item: Item, offset: complex) -> complex:
    """Return the point at an offset from a box's centre, where 1 and -1 are its sides."""
    x, y, width, height = item["at"]
    return complex(x, y) + complex(offset.real * width, offset.imag * height) / 2 * rect(1, item.get("rotation", 0))


def _bounds(item: Item) -> tuple[float, float, float, float]:
    x, y, width, height = item["at"]
    if angle := item.get("rotation"):
        along, across = abs(cos(angle)), abs(sin(angle))
        width, height = along * width + across * height, across * width + along * height
    return x - width / 2, y - height / 2, x + width / 2, y + height / 2


@lru_cache(maxsize=4096)
def _line_look(colour: str | None, style: str | None, thickness: str | None) -> Item:
    """Return a line's fields, without those that have their default."""
    look = {
        "kind": "line",
        "colour": _colour(colour, "#000000"),
        "dashed": style in ("Broken", "Dashed"),
        "double": style == "Double",
        "thickness": _number(thickness, 1),
    }
    return _unusual(look, {"colour": "#000000", "dashed": False, "double": False, "thickness": 1})


@lru_cache(maxsize=4096)
def _box_look(kind: str, new: bool, *values: str | None) -> tuple[Item, bool]:
    """Return a box's fields, without those that have their default, and whether its shape is a known one."""
    colour, style, thickness, shape, fill, text_colour, size, weight, slant, align, valign = values
    name = (shape or ("None" if kind == "label" else "Rectangle")).replace(" ", "")
    filled = kind != "shape" and (kind != "label" or new)
    look = {
        "kind": kind,
        "shape": _SHAPE_OF.get(name, "rectangle"),
        "fill": _colour(fill, "#ffffff" if filled else ""),
        "text_colour": _colour(text_colour, "#000000"),
        "size": _number(size, 12 if kind != "state" else 10),
        "bold": weight == "Bold",
        "italic": slant == "Italic",
        "align": align.lower() if align in ("Left", "Right") else "",
        "valign": valign.lower() if valign in ("Top", "Bottom") else "",
    }
    if valign is None and not new and kind in ("label", "shape"):
        look["valign"] = "top"
    defaults = {"shape": "rectangle", "fill": "", "text_colour": "#000000", "size": 12}
    defaults |= {"bold": False, "italic": False, "align": "", "valign": ""}
    return _line_look(colour, style, thickness) | _unusual(look, defaults), name in _SHAPE_OF


def _unusual(look: Item, defaults: Item) -> Item:
    return {name: value for name, value in look.items() if value != defaults.get(name)}


def _colour(text: str | None, default: str) -> str:
    """Return `#rrggbb`, with two more digits where it is translucent, and '' where it is transparent."""
    digits = (text or "").lower().removeprefix("#")
    digits = _COLOUR_NAMES.get(digits, digits)
    if not _HEX.fullmatch(digits):
        return default
    return "" if digits[6:] == "00" else f"#{digits[:6]}{digits[6:].removesuffix('ff')}"


def _number(text: str | None, default: float) -> float:
    try:
        value = float(text or default)
    except ValueError:
        return default
    return value if isfinite(value) else default


def _tidy(value: float) -> float:
    """Round to half a pixel, which nobody can see, and which takes far less room."""
    return (value + 0.25) // 0.5 / 2 if abs(value) < 1e15 else value
