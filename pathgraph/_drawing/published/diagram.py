"""From the stored drawing of a map to figures and text that are ready to paint, in points with y downwards."""

import re
import unicodedata
from cmath import rect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pathgraph._drawing import colours
from pathgraph._drawing.cells import Cell
from pathgraph._drawing.published.paths import CIRCLE, Path, polyline, rectangle
from pathgraph._drawing.published.shapes import HEADS, outline
from pathgraph._drawing.words import label_width, one_line
from pathgraph._files import limits
from pathgraph.errors import InputError

Item: TypeAlias = Mapping[str, Any]

# Points for each of the drawing's pixels: a gene's label then has the size that it has in our own layouts.
_FULL_SCALE = 0.7
_PAGE, _LARGEST_PAGE, _BORDER = 760, 2000, 8
_LEADING, _INSET = 1.18, 3
_ITEMS_AT_ONCE = 256
_WHITE = "#ffffff"
_FORMULA_LETTERS = re.compile("[\U0001d400-\U0001d7ff]")


class Figure(NamedTuple):
    """An outline or a line. A colour is '' where there is none, and has two more digits where it is translucent."""

    path: Path
    stroke: str
    fill: str = ""
    width: float = 0.75
    dashed: bool = False
    is_edge: bool = False


class Writing(NamedTuple):
    """Lines of text, whose first is centred on `y`. A painter shrinks them if its font needs more than `room`."""

    lines: list[str]
    x: float
    y: float
    size: float
    leading: float
    room: float
    colour: str
    align: str  # "left", "center" or "right"
    bold: bool
    italic: bool


class GeneBox(NamedTuple):
    """A box that takes the colour of its genes: a stripe for each, or one part whose gene is '' if it has none."""

    frame: Path
    parts: list[tuple[Cell, Path]]
    writing: Writing | None


@dataclass(frozen=True)
class Diagram:
    """A published drawing: what lies `under` the genes, their `boxes`, and the marks that lie `over` them."""

    width: float
    height: float
    zoom: float  # its size, as a share of the full one
    under: list[Figure | Writing] = field(default_factory=list)
    boxes: list[GeneBox] = field(default_factory=list)
    over: list[Figure | Writing] = field(default_factory=list)
    samples: list[tuple[str, list[Figure]]] = field(default_factory=list)
    """For the key: the meaning of each head in the drawing, with a sample from 0 to 17 along the x axis."""
    notes: list[str] = field(default_factory=list)

    @property
    def cells(self) -> list[Cell]:
        """The place of each gene in each of its boxes."""
        return [cell for box in self.boxes for cell, _ in box.parts]


def build_diagram(drawing: Mapping[str, Any], notes: list[str]) -> Diagram:
    """Return the diagram of what `pathgraph.get.drawing` gives, or say why its coordinates cannot be used."""
    items = drawing["items"]
    corner, width, height = _extent(items)
    scale = min(max(_PAGE / width, _FULL_SCALE / 2), _FULL_SCALE, _LARGEST_PAGE / max(width, height))
    sheet = _Sheet(-corner * scale, scale)
    diagram = Diagram(width * scale, height * scale, scale / _FULL_SCALE, notes=notes)
    for item, on_a_gene in zip(items, _mark_genes(items), strict=True):
        if item["kind"] == "line":
            diagram.under.extend(sheet.line(item))
        elif item["kind"] == "gene":
            diagram.boxes.append(sheet.gene_box(item))
            if "symbol" in item:
                diagram.over.extend(sheet.asterisk(item))
        elif item["kind"] == "state" or on_a_gene:
            diagram.over.extend(sheet.box(item))
        else:
            diagram.under.extend(sheet.box(item))
    used, key = {item.get(end) for item in items for end in ("tail", "head")}, _Sheet(0, 0.6)
    for name, head in HEADS.items():
        if name in used and head.meaning:
            diagram.samples.append((head.meaning, list(key.line({"points": [0, 0, 28, 0], "head": name}))))
    return diagram


def _extent(items: list[Item]) -> tuple[complex, float, float]:
    """Return the top left corner, the width and the height of all that is drawn."""
    across: list[float] = []
    down: list[float] = []
    for item in items:
        if item["kind"] == "line":
            across += item["points"][::2]
            down += item["points"][1::2]
            continue
        x, y, width, height = item["at"]
        if "rotation" in item:
            turn = rect(1, item["rotation"])
            reach = abs(turn.real), abs(turn.imag)
            width, height = width * reach[0] + height * reach[1], width * reach[1] + height * reach[0]
        if "text" in item:
            width = max(width, _lines(item["text"])[1] * abs(item.get("size", 12)))
        across += [x - width / 2, x + width / 2]
        down += [y - height / 2, y + height / 2]
    width, height = max(across) - min(across) + 2 * _BORDER, max(down) - min(down) + 2 * _BORDER
    if not max(width, height) <= limits.DRAWING_PIXELS:
        raise InputError(f"it measures {width:.3g} by {height:.3g} pixels, and the limit is {limits.DRAWING_PIXELS:,}")
    places = [tuple(item["at"]) for item in items if item["kind"] == "gene"]
    apart = {place[:2] for place in places if min(place[2:]) >= 1}
    if 2 * len(apart) <= len(places) and places:
        raise InputError("its genes lie on top of each other, or have no size")
    return complex(min(across) - _BORDER, min(down) - _BORDER), width, height


def _mark_genes(items: list[Item]) -> list[bool]:
    """Say whether each item lies on the box of a gene behind it, and is too small to hide that one's colour."""
    genes = [at for at, item in enumerate(items) if item["kind"] == "gene"]
    others = [at for at, item in enumerate(items) if item["kind"] not in ("gene", "line", "group")]
    marks = np.zeros(len(items), dtype=bool)
    x, y, width, height = np.array([items[at]["at"] for at in genes]).reshape(-1, 4).T
    for first in range(0, len(others), _ITEMS_AT_ONCE):
        some = others[first : first + _ITEMS_AT_ONCE]
        own_x, own_y, own_width, own_height = np.array([items[at]["at"] for at in some]).T[:, :, None]
        touches = (np.abs(x - own_x) < (width + own_width) / 2) & (np.abs(y - own_y) < (height + own_height) / 2)
        behind = np.less.outer(genes, some).T
        marks[some] = (touches & behind & (width * height > 2 * own_width * own_height)).any(axis=1)
    return marks.tolist()


@lru_cache(2**14)
def _lines(text: str) -> tuple[list[str], float]:
    """Return a text's lines, and about the width that the authors saw in Arial, as a multiple of the font size."""
    lines = [one_line(_plain_letters(line), 1000) for line in text.rstrip().splitlines()]
    return lines, 0.9 * max(map(label_width, lines), default=0)  # `label_width` errs on the wide side.


class _Sheet(NamedTuple):
    """Turns items into figures and text, at `origin` plus `scale` times their place in the drawing."""

    origin: complex
    scale: float

    def box(self, item: Item) -> Iterator[Figure | Writing]:
        """Yield a label, a shape, a group, a state, or a box that holds no gene."""
        shape, is_compound = item.get("shape", "rectangle"), item["kind"] == "compound"
        if shape != "none":
            stroke, thickness = item.get("colour", "#000000"), _thickness(item)
            stroke = stroke if is_compound else colours.authors_ink(stroke)
            fill = "" if shape in ("brace", "line") else item.get("fill", "")
            fill = colours.authors_fill(fill, like_a_gene=item["kind"] in ("compound", "node", "label"))
            yield from self._stroked(self._outline(item, shape), item, stroke if thickness else "", fill)
        ink = item.get("text_colour", "#000000")
        writing = self._writing(item, ink if is_compound else colours.authors_ink(ink))
        if writing:
            yield writing

    def gene_box(self, item: Item) -> GeneBox:
        """Return the box of a gene. Its colours are left to the data."""
        genes = item.get("genes") or [""]
        x, y, width, height = item["at"]
        left, top = self.origin.real + self.scale * (x - width / 2), self.origin.imag + self.scale * (y - height / 2)
        width, height, label = self.scale * width, self.scale * height, one_line(item.get("text", ""))
        frame, writing = rectangle(left, top, width, height), self._writing(item, colours.INK)
        if len(genes) > 1:
            stripe = width / len(genes)
            cells = [Cell(left + place * stripe, top, stripe, height, gene, label) for place, gene in enumerate(genes)]
            return GeneBox(frame, [(cell, rectangle(cell.x, top, stripe, height)) for cell in cells], writing)
        shape = item["shape"] if item.get("shape") in ("rounded", "oval", "hexagon", "pentagon") else "rectangle"
        if shape != "rectangle" or "rotation" in item:
            frame = self._outline(item, shape)
        return GeneBox(frame, [(Cell(left, top, width, height, genes[0], label), frame)], writing)

    def asterisk(self, item: Item) -> Iterator[Figure | Writing]:
        """Yield the mark on a box whose label is not its gene."""
        x, y, width, height = item["at"]
        return self.box(
            {"kind": "label", "shape": "none", "text": "*", "size": 16, "at": (x + width / 2 - 5, y, 12, height)}
        )

    def line(self, item: Item) -> Iterator[Figure]:
        """Yield a line, its heads, and the dots at which other lines meet it."""
        numbers, ink = item["points"], colours.authors_ink(item.get("colour", "#000000"))
        corners = list(map(complex, numbers[::2], numbers[1::2]))
        route = [corners[0], *[point for before, point in pairwise(corners) if point != before]]
        if len(route) < 2:
            return
        thickness, heads = _thickness(item) or 1, []
        size = 1 + (max(thickness, 1) - 1) / 3
        whole = route.copy()
        for name, end, inner in (("tail", 0, 1), ("head", -1, -2)):
            head = HEADS.get(item.get(name, ""))
            if head is None:
                continue
            step = whole[end] - whole[inner]
            heading = step / abs(step)
            route[end] -= heading * min(head.length * size, abs(step) * 0.99)
            path = head.path.placed(self.origin + self.scale * whole[end], self.scale * size * heading)
            fill = {"ink": ink, "paper": _WHITE, "": ""}[head.fill]
            if path.steps:
                heads.append(Figure(path, ink, fill, self.scale * min(thickness, size)))
        path = _curve(route) if item.get("curved") and len(route) > 2 else polyline(*route)
        yield from self._stroked(path.placed(self.origin, self.scale), item, ink, "", is_edge=True)
        yield from heads
        for share in item.get("dots", ()):
            centre = self.origin + self.scale * _along(whole, share)
            yield Figure(CIRCLE.placed(centre, 3 * self.scale), "", ink)

    def _outline(self, item: Item, shape: str) -> Path:
        x, y, width, height = item["at"]
        turn = rect(self.scale, item.get("rotation", 0))
        return outline(shape, width, height).placed(self.origin + self.scale * complex(x, y), turn)

    def _stroked(self, path: Path, item: Item, stroke: str, fill: str, *, is_edge: bool = False) -> list[Figure]:
        width = self.scale * (_thickness(item) or 1)
        if item.get("double") and stroke:
            return [
                Figure(path, stroke, fill, 3 * width, False, is_edge),
                Figure(path, _WHITE, "", width, False, is_edge),
            ]
        return [Figure(path, stroke, fill, width, bool(item.get("dashed")), is_edge)] if stroke or fill else []

    def _writing(self, item: Item, ink: str) -> Writing | None:
        lines, likely_width = _lines(item.get("text", ""))
        if not any(lines):
            return None
        x, y, width, height = item["at"]
        size = min(max(item.get("size", 12), 4), 200)
        room = width - 2
        if item["kind"] in ("gene", "state"):
            # The label keeps to its box, where its colour has been chosen to be read.
            size = min(size, max(height / len(lines), 4))
            room = max(room, likely_width * size / 2)
        else:
            room = max(room, likely_width * size * (1.08 if item.get("bold") else 1))
        align, leading, scale = item.get("align", "center"), _LEADING * size, self.scale
        if align != "center":
            x += {"left": _INSET - width / 2, "right": width / 2 - _INSET}.get(align, 0)
        if "valign" in item:
            y += {"top": -1, "bottom": 1}.get(item["valign"], 0) * max(height - leading * len(lines), 0) / 2
        y -= leading * (len(lines) - 1) / 2
        x, y = self.origin.real + scale * x, self.origin.imag + scale * y
        bold, italic = "bold" in item, "italic" in item
        return Writing(
            lines, x, y, scale * size, scale * leading, scale * room, ink or colours.INK, align, bold, italic
        )


def _plain_letters(text: str) -> str:
    """Replace the letters that Unicode has for formulas, such as its italic β, which few fonts hold."""
    return _FORMULA_LETTERS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)


def _thickness(item: Item) -> float:
    return min(max(item["thickness"], 0), 40) if "thickness" in item else 1


def _curve(route: list[complex]) -> Path:
    """Round each corner of a route, from the middle of the leg before it to the middle of the one after."""
    joints = [route[0], *((first + last) / 2 for first, last in pairwise(route[1:-1])), route[-1]]
    points = [route[0]]
    for first, corner, last in zip(joints, route[1:-1], joints[1:], strict=False):
        points += [first, corner, last]
    return Path("M" + "C" * (len(route) - 2), points)


def _along(route: list[complex], share: float) -> complex:
    """Return the point at a share of a route's length."""
    left = min(max(share, 0), 1) * sum(abs(last - first) for first, last in pairwise(route))
    for first, last in pairwise(route):
        if left <= abs(last - first):
            return first + (last - first) * left / abs(last - first)
        left -= abs(last - first)
    return route[-1]
