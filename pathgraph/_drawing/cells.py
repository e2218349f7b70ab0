"""The inside of a box: a cell for each gene's label, in rows and columns."""

from dataclasses import dataclass, replace
from math import ceil, sqrt
from typing import Self

import numpy as np

from pathgraph._drawing.boxes import BoxGraph
from pathgraph._drawing.placing.separation import Floats
from pathgraph._drawing.words import Measure, natural_order, one_line

FONT_SIZE = 7.0
_HEIGHT, _PADDING, _LEAST_WIDTH, _FRAME = 11.0, 3.0, 22.0, 1.6
_LONGEST_LABEL, _MOST_CELLS, _CELLS_PER_BOX = 20, 36, 1.75


@dataclass(frozen=True)
class Rectangle:
    """A place, by its top left corner."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Cell(Rectangle):
    """The place of one label, which fits inside it. No two cells overlap."""

    gene: str  # "" where the label counts the genes that its box has no room for
    label: str


@dataclass(frozen=True)
class Box(Rectangle):
    """Genes whose edges are drawn once for all."""

    cells: list[Cell]
    genes: list[str]  # with or without a cell

    def moved(self, x: float, y: float) -> Self:
        """Return the box and its cells, shifted."""
        cells = [Cell(at.x + x, at.y + y, at.width, at.height, at.gene, at.label) for at in self.cells]
        return replace(self, x=self.x + x, y=self.y + y, cells=cells)


@dataclass(frozen=True)
class Genes:
    """A pathway's genes, and how to tell the width of their labels."""

    ids: list[str]
    symbols: list[str]
    scores: Floats
    measure: Measure


def filled_boxes(graph: BoxGraph, genes: Genes, max_boxes: int) -> list[Box]:
    """Return each box at the origin. Where labels would be too many, the largest boxes keep their best genes."""
    members = [np.flatnonzero(graph.owners == box).tolist() for box in range(graph.size)]
    counts, allowed = [len(rows) for rows in members], _CELLS_PER_BOX * max_boxes
    room = next((most for most in range(_MOST_CELLS, 4, -1) if np.minimum(counts, most).sum() <= allowed), 4)
    # A hub's box is larger, for the ends of its edges.
    swellings = np.clip(np.bincount(graph.links[:, :2].ravel(), minlength=graph.size) - 5, 0, 10).tolist()
    return [
        _box(rows, genes, room, swelling * (len(rows) == 1)) for rows, swelling in zip(members, swellings, strict=True)
    ]


def _box(rows: list[int], genes: Genes, room: int, swelling: int) -> Box:
    shown = rows if len(rows) <= room else sorted(rows, key=lambda row: -genes.scores[row])[: room - 1]
    texts = [(genes.ids[row], one_line(genes.symbols[row], _LONGEST_LABEL)) for row in shown]
    if len(texts) > 1:
        texts.sort(key=lambda text: natural_order(text[1]))
    if len(shown) < len(rows):
        texts.append(("", f"+{len(rows) - len(shown):,} more"))
    n_rows, frame = ceil(len(texts) / ceil(sqrt(len(texts) / 5))), _FRAME * (len(texts) > 1)
    cells, x, height = [], frame, _HEIGHT + swelling
    for first in range(0, len(texts), n_rows):
        column = texts[first : first + n_rows]
        width = (
            max(max(genes.measure(label) for _, label in column) * FONT_SIZE + 2 * _PADDING, _LEAST_WIDTH) + swelling
        )
        cells += [Cell(x, frame + row * height, width, height, *text) for row, text in enumerate(column)]
        x += width
    return Box(0, 0, x + frame, n_rows * height + 2 * frame, cells, [genes.ids[row] for row in rows])
