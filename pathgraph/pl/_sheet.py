"""Painting on an Axes as on a sheet of paper: everything is placed in points, and grows or shrinks with it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Curve
from matplotlib.text import Text

from pathgraph._drawing import colours
from pathgraph._drawing.cells import Rectangle
from pathgraph._drawing.published.diagram import Diagram, Figure, Writing
from pathgraph._drawing.published.paths import Path
from pathgraph._drawing.strokes import Stroke
from pathgraph.pl._text import measurer, plain

_CODES = {"M": [Curve.MOVETO], "L": [Curve.LINETO], "C": [Curve.CURVE4] * 3, "Z": [Curve.CLOSEPOLY]}
_UNDER, _GENES, _OVER = 2, 4, 4.8  # The outlines of cores come at 4.5, and the genes' labels at 5.


def sheet_axes(ax: Axes | None, sheet: Rectangle) -> Axes:
    """Return `ax`, or the Axes of a new figure of the sheet's size, with its limits set and y downwards."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(sheet.width / 72, sheet.height / 72), layout="none").add_axes((0, 0, 1, 1))
    ax.set(xlim=(sheet.x, sheet.x + sheet.width), ylim=(sheet.y + sheet.height, sheet.y), aspect="equal")
    ax.set_axis_off()
    return ax


def write(ax: Axes, x: float, y: float, text: str, size: float, **more: Any) -> Text:
    """Write a line whose capitals are centred on `y`."""
    return ax.text(x, y + 0.36 * size, text, **plain(size, va="baseline", zorder=5, in_layout=False) | more)


def fill(ax: Axes, places: Sequence[Rectangle], **style: Any) -> None:
    """Paint rectangles."""
    corners = [
        [(at.x, at.y), (at.x + at.width, at.y), (at.x + at.width, at.y + at.height), (at.x, at.y + at.height)]
        for at in places
    ]
    ax.add_collection(PolyCollection(corners, joinstyle="miter", snap=False, **style), autolim=False)


def draw_stroke(ax: Axes, stroke: Stroke, colour: str, width: float = 0.75, zorder: float = 2) -> None:
    """Paint an edge, dashed where it has no head."""
    codes = [Curve.MOVETO, *[Curve.LINETO, Curve.CURVE3, Curve.CURVE3] * (len(stroke.line) // 3), Curve.LINETO]
    line = Curve([(point.real, point.imag) for point in stroke.line], codes)
    style: dict[str, Any] = {"fill": False, "snap": False, "zorder": zorder, "capstyle": "butt"}
    dashes = "solid" if stroke.head else (0, (3, 2))
    ax.add_artist(PathPatch(line, edgecolor=colour, linewidth=width, linestyle=dashes, gid="edge", **style))
    if stroke.head:
        head = Curve([(point.real, point.imag) for point in [*stroke.head, stroke.head[0]]], closed=True)
        ax.add_artist(PathPatch(head, facecolor=colour, linewidth=0, snap=False, zorder=zorder + 1))


class Zoom(Artist):
    """Scales the Axes' text and lines with its data before each drawing, so that a label stays inside its box."""

    zorder = -1e9

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._scale, self._texts = 1.0, [*ax.texts, ax.title]
        self._lines: list[Any] = [*ax.patches, *ax.collections]
        self.set_in_layout(False)
        ax.add_artist(self)
        ax.apply_aspect()
        self._rescale()

    def draw(self, renderer: Any) -> None:
        """Draw nothing, but bring the sizes up to date."""
        self._rescale()

    def _rescale(self) -> None:
        ax: Any = self.axes
        scale = min(abs(ax.bbox.width / ax.viewLim.width), abs(ax.bbox.height / ax.viewLim.height)) * 72 / ax.figure.dpi
        # Matplotlib draws no text below one point, and would forget the size that was asked for.
        scale = max(scale, 0.17)
        factor = scale / self._scale
        if abs(factor - 1) > 1e-6:
            for text in self._texts:
                text.set_fontsize(float(text.get_fontsize()) * factor)
            for line in self._lines:
                line.set_linewidth(line.get_linewidth() * factor)
            self._scale = scale


def paint_diagram(ax: Axes, diagram: Diagram, colour_of: Callable[[str], str]) -> None:
    """Paint a drawing, with each gene in its colour."""
    measures = {False: measurer(), True: measurer("bold")}

    def write_lines(text: Writing, **style: Any) -> None:
        shrink = min(1, text.room / (text.size * max(map(measures[text.bold], text.lines))))
        style = {"color": text.colour, "ha": text.align, **style}
        style |= {"fontweight": "bold" if text.bold else "normal", "fontstyle": "italic" if text.italic else "normal"}
        for number, line in enumerate(text.lines):
            if line:
                write(ax, text.x, text.y + number * text.leading, line, text.size * shrink, **style)
                style.pop("gid", None)

    for marks, zorder in ((diagram.under, _UNDER), (diagram.over, _OVER)):
        for mark in marks:
            if isinstance(mark, Writing):
                write_lines(mark, zorder=zorder)
            else:
                paint_figure(ax, mark, zorder)
    parts = [part for box in diagram.boxes for part in box.parts]
    cells = PathCollection(
        [_curve(path) for _, path in parts],
        facecolors=[colour_of(cell.gene) for cell, _ in parts],
        edgecolors=[colours.MUTED if len(box.parts) == 1 else "none" for box in diagram.boxes for _ in box.parts],
        linewidths=0.6 * diagram.zoom,
        joinstyle="miter",
        snap=False,
        zorder=_GENES,
        gid="cells",
    )
    ax.add_collection(cells, autolim=False)
    for box in diagram.boxes:
        if len(box.parts) > 1:
            paint_figure(ax, Figure(box.frame, colours.MUTED, "", 0.6 * diagram.zoom), _GENES)
        if box.writing:
            genes = [cell.gene for cell, _ in box.parts]
            ink = colours.ink_on_all(map(colour_of, genes))
            write_lines(box.writing, color=ink, gid=f"gene:{genes[0]}" if genes[0] else None)


def paint_figure(ax: Axes, figure: Figure, zorder: float = _UNDER) -> None:
    """Paint one outline or line."""
    patch = PathPatch(
        _curve(figure.path),
        edgecolor=figure.stroke or "none",
        facecolor=figure.fill or "none",
        linewidth=figure.width,
        linestyle=(0, (5, 3)) if figure.dashed else "solid",
        joinstyle="miter" if "Z" in figure.path.steps else "round",
        snap=False,
        zorder=zorder,
        in_layout=False,
        gid="edge" if figure.is_edge else None,
    )
    ax.add_artist(patch)


def _curve(path: Path) -> Curve:
    codes = np.array([code for step in path.steps for code in _CODES[step]], dtype=Curve.code_type)
    # Matplotlib wants a point for each closing step too, and ignores it.
    points = np.full(len(codes), path.points[0], dtype=complex)
    points[codes != Curve.CLOSEPOLY] = path.points
    return Curve(np.column_stack([points.real, points.imag]), codes)
