"""Numbers and scenes in the short form that the page's scripts read."""

from collections.abc import Callable, Iterable, Mapping
from math import isfinite
from typing import Any

import pandas as pd

from pathgraph._drawing.cells import Rectangle
from pathgraph._drawing.published.diagram import Diagram, Figure, GeneBox, Writing
from pathgraph._drawing.published.paths import Path
from pathgraph._drawing.scene import Scene

_POINT = "%.1f,%.1f"
_STEP_PATTERNS = str.maketrans({"M": f"M{_POINT}", "L": f"L{_POINT}", "C": f"C{_POINT} {_POINT} {_POINT}"})


def rounded(values: Iterable[float], digits: int = 4) -> list[float | None]:
    """Return numbers cut to their first digits, with `None` for those that JSON cannot hold."""
    return [float(f"{value:.{digits}g}") if isfinite(value) else None for value in values]


def packed_table(table: pd.DataFrame, columns: Iterable[str]) -> dict[str, list[Any]]:
    """Return some columns of a table as lists, which takes less room than naming each in every row."""
    return {
        name: rounded(table[name].tolist(), 5) if table[name].dtype.kind == "f" else table[name].tolist()
        for name in columns
    }


def packed_factors(signs: Mapping[str, int]) -> list[tuple[str, int]]:
    """Return each factor's name in lower case, with its sign."""
    return [(name.lower(), sign) for name, sign in signs.items()]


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
    def box(each: GeneBox) -> dict[str, Any]:
        packed: dict[str, Any] = {
            "cells": [[*_place(cell), number(cell.gene) if cell.gene else -1] for cell, _ in each.parts],
            "paths": [_path(path) for _, path in each.parts],
            "writing": _mark(each.writing) if each.writing else None,
        }
        return packed | {"frame": _path(each.frame)} if len(each.parts) > 1 else packed

    return {
        "published": True,
        "size": [round(diagram.width, 1), round(diagram.height, 1)],
        "zoom": round(diagram.zoom, 3),
        "under": list(map(_mark, diagram.under)),
        "boxes": list(map(box, diagram.boxes)),
        "over": list(map(_mark, diagram.over)),
        "edges": [],
        "samples": [[name, list(map(_mark, figures))] for name, figures in diagram.samples],
        "notes": diagram.notes,
    }


def _mark(mark: Figure | Writing) -> list[Any]:
    """Return the fields of a figure or a text, in their order."""
    if isinstance(mark, Figure):
        return [_path(mark.path), mark.stroke, mark.fill, round(mark.width, 2), int(mark.dashed)]
    place = [round(mark.x, 1), round(mark.y, 1), round(mark.size, 2), round(mark.leading, 1), round(mark.room, 1)]
    return [mark.lines, *place, mark.colour, mark.align, int(mark.bold), int(mark.italic)]


def _path(path: Path) -> str:
    """Return a path as SVG path data."""
    numbers = [part for point in path.points for part in (point.real, point.imag)]
    return path.steps.translate(_STEP_PATTERNS) % tuple(numbers)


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
        self._numbers: dict[str, int] = {}
        self._symbols: dict[str, str] = {}

    def number(self, gene: str) -> int:
        """Return a gene's place in the list, adding it if it is new."""
        return self._numbers.setdefault(gene, len(self._numbers))

    def name(self, genes: Iterable[str], symbols: Iterable[str]) -> None:
        """Note the symbols of genes that have none yet."""
        for gene, symbol in zip(genes, symbols, strict=True):
            if self._symbols.get(gene, gene) == gene:
                self._symbols[gene] = symbol

    def packed(self) -> list[list[str]]:
        """Return each gene's ID and symbol."""
        return [[gene, self._symbols.get(gene, gene)] for gene in self._numbers]
