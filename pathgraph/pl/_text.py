"""Text that matplotlib shows as it is, and whose size is known before it is drawn."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

from pathgraph._drawing.colours import INK, MUTED
from pathgraph._drawing.words import Measure, wrapped
from pathgraph.pl._figure import TEXT_SIZE

_HINTING = 1.04  # Fitted to pixels, a text can come out wider than its outlines.


def plain(size: float = TEXT_SIZE, **more: Any) -> dict[str, Any]:
    """Return the properties of a text in the user's font, with no mathtext and no TeX."""
    # Matplotlib's own font comes last, for signs such as superscripts that the others may lack.
    family = [*mpl.rcParams["font.family"], "DejaVu Sans"]
    return {"fontsize": size, "fontfamily": family, "color": INK, "parse_math": False, "usetex": False} | more


def measurer(weight: str | None = None) -> Measure:
    """Return a function that gives the width of a `plain` text."""
    font = FontProperties(family=plain()["fontfamily"], weight=weight, size=100)

    @cache
    def of_word(word: str) -> float:
        return _HINTING * text_to_path.get_text_width_height_descent(word, font, ismath=False)[0] / 100 if word else 0

    space = of_word("n n") - of_word("nn")
    return lambda text: sum(map(of_word, text.split(" "))) + space * text.count(" ")


def label_axes(ax: Axes, *, title: str, about: Sequence[str], x: str, y: str = "", width: float | None = None) -> None:
    """Name the axes, and set a title with smaller lines below it, broken to `width` points or the Axes'."""
    width = width or ax.bbox.width * 72 / ax.figure.dpi
    lines = [line for text in about for line in wrapped(text, width / (TEXT_SIZE - 1), measurer())]
    style = plain(TEXT_SIZE - 1, color=MUTED, va="bottom", linespacing=1.3)
    ax.annotate("\n".join(lines), (0, 1), (0, 5), xycoords="axes fraction", textcoords="offset points", **style)
    heading = "\n".join(wrapped(title, width / (TEXT_SIZE + 1), measurer("bold")))
    pad = 10 + 1.3 * (TEXT_SIZE - 1) * len(lines)
    ax.set_title(heading, loc="center", pad=pad, **plain(TEXT_SIZE + 1, x=0, ha="left", fontweight="bold"))
    ax.set_xlabel(x, **plain())
    ax.set_ylabel(y, **plain())


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, str]], *, title: str = "", **options: Any) -> Legend:
    """Add a legend whose labels stay as they are, even those that start with an underscore."""
    style: dict[str, Any] = {"frameon": False, "handletextpad": 0.4, "alignment": "left", "fontsize": TEXT_SIZE - 1}
    legend = ax.legend([handle for handle, _ in entries], ["-"] * len(entries), title=title and "-", **style | options)
    for text, label in zip(
        [*legend.get_texts(), legend.get_title()], [*(label for _, label in entries), title], strict=True
    ):
        text.set(text=label, **plain(TEXT_SIZE - 1))
    return legend


def add_legend_below(
    ax: Axes, entries: Sequence[tuple[Artist, str]], down: float, across: float = 0, **options: Any
) -> Legend:
    """Add a legend so many inches `down` and `across` from the Axes' lower left corner."""
    corner = offset_copy(ax.transAxes, ax.figure.figure, x=across, y=-down, units="inches")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": corner}
    return add_legend(ax, entries, borderaxespad=0, borderpad=0, **place, **options)
