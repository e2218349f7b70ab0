"""Charts with a row for each pathway or regulator: their columns of comparisons, their marks and the text beside."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pathgraph import get
from pathgraph._drawing.colours import FAINT, LISTED, MUTED
from pathgraph._drawing.tested import labels_of
from pathgraph._drawing.words import comparison_text, input_kind, one_line, wrapped
from pathgraph.errors import InputError
from pathgraph.pl._figure import TEXT_SIZE, chart_axes
from pathgraph.pl._text import measurer, plain

Cell: TypeAlias = list[tuple[str, str]]
"""Some words, each with its colour."""

COLUMN_WIDTH = 0.3
_MOST_COLUMNS, _SMALL, _GAP = 100, TEXT_SIZE - 1, 10


def numbered(adata: AnnData, key: str, table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the results with the number of their `comparison`, and the labels of those comparisons in order."""
    labels = list(labels_of(table))
    columns = get.comparisons(adata, key)[labels].merge(table[labels].drop_duplicates())
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"{len(columns):,} comparisons are too many for one picture. Pass group or split.")
    return table.merge(columns.reset_index(names="comparison"), how="left"), columns


def column_names(columns: pd.DataFrame, params: Mapping[str, Any]) -> tuple[list[str], str]:
    """Return what tells the comparisons apart, and a title with what they share."""
    varying = [name for name in ("split", "group") if name in columns and columns[name].nunique() > 1]
    names = [": ".join(one_line(label, 40) for label in row) for row in columns[varying].to_numpy()]
    if input_kind(params) != "samples":
        return names, f"Each {input_kind(params).removesuffix('s')}"
    shared = {name: values.iloc[0] for name, values in columns.items() if values.nunique() == 1}
    title = comparison_text({"group": "each", "reference": "its reference"} | shared, params)
    return names, f"{title}, by {one_line(params['split_by'], 40)}" if "split" in varying else title


def inches(texts: Sequence[str]) -> float:
    """Return the width of the widest text."""
    return max(map(measurer(), texts)) * TEXT_SIZE / 72


def slant(headings: Sequence[str]) -> float:
    """Return how many inches the names of the columns reach down, and to the left."""
    return 0.71 * inches(headings)


def name_rows(ax: Axes, names: Sequence[str], *, headed: bool = False) -> None:
    """Name the rows, from the top. With `headed`, leave room above them for the headings of `write_beside`."""
    ax.set_yticks(range(len(names)), names, **plain())
    ax.set_ylim(len(names) - 0.4, -1.5 if headed else -0.6)
    ax.tick_params(axis="y", length=0)


def name_columns(ax: Axes, headings: Sequence[str]) -> None:
    """Name the columns of a grid, and rule it."""
    ax.set_xticks(range(len(headings)), headings, **plain(rotation=45, ha="right", rotation_mode="anchor"))
    ax.set_xlim(-0.6, len(headings) - 0.4)
    ax.grid(visible=True, color="#ececec", linewidth=0.6)
    ax.set_axisbelow(True)


def inches_beside(columns: Mapping[str, list[Cell]]) -> float:
    """Return the width that `write_beside` needs."""
    return sum(_width(heading, cells) for heading, cells in columns.items()) / 72


def write_beside(ax: Axes, columns: Mapping[str, list[Cell]]) -> None:
    """Write a table to the right of the rows, from a cell for each row under each heading."""
    measure, left = measurer(), float(_GAP)
    place: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points", "va": "center"}
    for heading, cells in columns.items():
        ax.annotate(heading, (1, -1), (left, 0), **plain(_SMALL, color=MUTED, fontweight="bold", **place))
        for y, cell in enumerate(cells):
            x = left
            for word, colour in cell:
                ax.annotate(word, (1, y), (x, 0), **plain(_SMALL, color=colour, **place))
                x += _SMALL * measure(f"{word}  ")
        left += _width(heading, cells)


def _width(heading: str, cells: list[Cell]) -> float:
    measure = measurer()
    widest = max(sum(measure(f"{word}  ") for word, _ in cell) for cell in cells)
    return _SMALL * max(widest, measurer("bold")(heading)) + _GAP


def mark(face: str, edge: str, marker: str = "o", area: float = 36) -> Line2D:
    """Return a mark for a legend."""
    return Line2D([], [], linestyle="", marker=marker, markersize=area**0.5, markerfacecolor=face, markeredgecolor=edge)


def minus_log10(pvalues: Any) -> Any:
    """Return −log₁₀ p, which stays finite where a p-value is too small for a float."""
    return -np.log10(np.maximum(pvalues, 1e-300))


def overlap_chart(ax: Axes | None, record: Mapping[str, Any], n_members: int, listed: Sequence[str], top: int) -> Axes:
    """Draw the set's share of the list beside its share of the background, and name the first `listed` members.

    `record` is the list's row of `pathgraph.get.comparisons`.
    """
    names = ", ".join(one_line(name, 24) for name in listed[:top])
    if 0 < top < len(listed):
        names += f" and {len(listed) - top:,} more"
    lines = wrapped(names, 280 / TEXT_SIZE, measurer())
    axes = chart_axes(ax, 5.4, 2.3 + 0.15 * len(lines))
    counts = [(len(listed), record["n_listed"]), (n_members, record["n_genes"])]
    shares = [100 * count / total for count, total in counts]
    bars = axes.barh([0, 1], shares, height=0.6, color=[LISTED, FAINT])
    axes.bar_label(bars, [f"{count:,} of {total:,}" for count, total in counts], padding=3, **plain())
    axes.set_xlim(0, 1.3 * max(shares))
    name_rows(axes, ["The list", "Its background"])
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    axes.annotate("\n".join(lines), (0, 0), (0, -36), **plain(color=LISTED, fontstyle="italic", **place))
    return axes
