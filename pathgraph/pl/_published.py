"""A published drawing painted with matplotlib."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Curve

from pathgraph._drawing import colours
from pathgraph._drawing.published.diagram import Diagram, Figure, Writing
from pathgraph._drawing.published.paths import Path
from pathgraph.pl._sheet import write
from pathgraph.pl._text import measurer

_CODES = {"M": [Curve.MOVETO], "L": [Curve.LINETO], "C": [Curve.CURVE4] * 3, "Z": [Curve.CLOSEPOLY]}
_UNDER, _GENES, _OVER = 2, 4, 4.8  # The outlines of cores come at 4.5, and the genes' labels at 5.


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
