"""An Axes used as a sheet of paper: everything is placed in points, and grows or shrinks with it."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from pathgraph._drawing.cells import Rectangle
from pathgraph._drawing.strokes import Stroke
from pathgraph.pl._text import plain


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
    codes = [Path.MOVETO, *[Path.LINETO, Path.CURVE3, Path.CURVE3] * (len(stroke.line) // 3), Path.LINETO]
    line = Path([(point.real, point.imag) for point in stroke.line], codes)
    style: dict[str, Any] = {"fill": False, "snap": False, "zorder": zorder, "capstyle": "butt"}
    dashes = "solid" if stroke.head else (0, (3, 2))
    ax.add_artist(PathPatch(line, edgecolor=colour, linewidth=width, linestyle=dashes, gid="edge", **style))
    if stroke.head:
        head = Path([(point.real, point.imag) for point in [*stroke.head, stroke.head[0]]], closed=True)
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
        if abs((factor := scale / self._scale) - 1) > 1e-6:
            for text in self._texts:
                text.set_fontsize(float(text.get_fontsize()) * factor)
            for line in self._lines:
                line.set_linewidth(line.get_linewidth() * factor)
            self._scale = scale
