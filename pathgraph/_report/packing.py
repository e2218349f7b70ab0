"""Numbers and scenes in the short form that the page's scripts read."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count
from math import isfinite
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pathgraph._drawing.cells import Rectangle
from pathgraph._drawing.published.diagram import Diagram, Figure, GeneBox, Writing
from pathgraph._drawing.published.paths import Path
from pathgraph._drawing.scene import Scene


def rounded(values: ArrayLike, digits: int = 4) -> list[float | None]:
    """Return numbers cut to their first digits, with `None` for those that JSON cannot hold."""
    numbers = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        decimals = digits - 1 - np.floor(np.log10(np.abs(numbers)))
    # These powers of ten are exact, so the quotient is the number that its digits name.
    usual = (decimals >= 0) & (decimals <= 22)
    scales = 10.0 ** np.where(usual, decimals, 0)
    cut: list[float | None] = (np.rint(numbers * scales) / scales).tolist()
    for place, number in zip(np.flatnonzero(~usual).tolist(), numbers[~usual].tolist(), strict=True):
        cut[place] = float(f"{number:.{digits}g}") if isfinite(number) else None
    return cut


def packed_table(table: pd.DataFrame, columns: Iterable[str]) -> dict[str, list[Any]]:
    """Return those of the columns that a table has as lists, which takes less room than naming each in every row."""
    # The page and its scripts both round a fold enrichment, and must agree.
    return {
        name: rounded(table[name], 8 if name == "fold_enrichment" else 5)
        if table[name].dtype.kind == "f"
        else table[name].tolist()
        for name in columns
        if name in table
    }


def packed_scene(scene: Scene | Diagram, number: Callable[[str], int]) -> dict[str, Any]:
    """Return a scene as lists, in which a gene is its `number`."""
    if isinstance(scene, Diagram):
        return _packed_diagram(scene, number)
    return {
        "size": [round(scene.width, 1), round(scene.height, 1)],
        "boxes": [
            {
                "at": _place(box),
                "genes": [number(gene) for gene in box.genes],
                "cells": [[*_place(cell), number(cell.gene) if cell.gene else -1, cell.label] for cell in box.cells],
            }
            for box in scene.boxes
        ],
        "edges": [[edge.source, edge.target, edge.sign, _line(edge.line), _points(edge.head)] for edge in scene.edges],
        "notes": scene.notes,
    }


def _packed_diagram(diagram: Diagram, number: Callable[[str], int]) -> dict[str, Any]:
    """Return a published drawing. `unpackDrawing` in the page's scripts takes its numbers back in the same order."""
    points: list[complex] = []
    sizes: list[float] = []

    def path(each: Path) -> str:
        points.extend(each.points)
        return each.steps

    def mark(each: Figure | Writing) -> list[Any]:
        if isinstance(each, Figure):
            sizes.append(each.width)
            return [path(each.path), each.stroke, each.fill, int(each.dashed)]
        points.append(complex(each.x, each.y))
        sizes.extend((each.size, each.leading, each.room))
        return [each.lines, each.colour, each.align, int(each.bold), int(each.italic)]

    def box(each: GeneBox) -> list[Any]:
        parts = []
        for cell, outline in each.parts:
            points.extend((complex(cell.x, cell.y), complex(cell.width, cell.height)))
            parts.append([number(cell.gene) if cell.gene else -1, path(outline)])
        return [parts, path(each.frame) if len(parts) > 1 else "", mark(each.writing) if each.writing else None]

    return {
        "published": True,
        "size": [round(diagram.width, 1), round(diagram.height, 1)],
        "zoom": round(diagram.zoom, 3),
        "under": list(map(mark, diagram.under)),
        "boxes": list(map(box, diagram.boxes)),
        "over": list(map(mark, diagram.over)),
        "samples": [[name, list(map(mark, figures))] for name, figures in diagram.samples],
        "notes": diagram.notes,
        # As whole numbers in two lists, they are written many times faster than one by one.
        "tenths": np.rint(10 * np.array(points, dtype=complex).view(float)).astype(np.int64).tolist(),
        "hundredths": np.rint(100 * np.array(sizes)).astype(np.int64).tolist(),
    }


def _place(at: Rectangle) -> list[float]:
    return [round(float(value), 1) for value in (at.x, at.y, at.width, at.height)]


def _points(points: list[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def _line(points: list[complex]) -> str:
    """Return a stroke's line as SVG path data."""
    commands = ["M", *["L", "Q", " "] * (len(points) // 3), "L"]
    return "".join(command + _points([point]) for command, point in zip(commands, points, strict=True))


class GeneList:
    """The genes that a part of the page names, each once."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = defaultdict(count().__next__)
        self._symbols: dict[str, str] = {}
        self.number = self._numbers.__getitem__
        """Returns a gene's place in the list, adding it if it is new."""

    def name(self, genes: Iterable[str], symbols: Iterable[str]) -> None:
        """Note the symbols of genes that have none yet."""
        for gene, symbol in zip(genes, symbols, strict=True):
            if self._symbols.get(gene, gene) == gene:
                self._symbols[gene] = symbol

    def packed(self) -> list[list[str]]:
        """Return each gene's ID and symbol."""
        return [[gene, self._symbols.get(gene, gene)] for gene in self._numbers]
