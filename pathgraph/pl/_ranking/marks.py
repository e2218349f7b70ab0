"""The bars, dots and words in which a ranking is drawn."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from pathgraph._drawing.colours import DOWN, MUTED, SEQUENTIAL, UP
from pathgraph._drawing.words import comparison_text, one_line, pathway_text, short_title
from pathgraph.pl._scales import LEVEL
from pathgraph.pl._text import add_legend

_DIRECTIONS = {
    "up": (UP, "up"),
    "down": (DOWN, "down"),
    "mixed": (SEQUENTIAL[2], "both ways"),
    "": (MUTED, "no direction"),
}
_LONGEST_ID = 14
_SMALLEST_DOT, _LARGEST_DOT = 3.0, 140.0


def pathway_name(pathway: str, title: str) -> str:
    """Return a pathway's title and ID, or the title alone where the ID is a name as well, as a hallmark's is."""
    wordy = title and len(pathway) > _LONGEST_ID
    return one_line(short_title(title) if wordy else pathway_text(pathway, short_title(title)), 90)


def heading(labels: Mapping[str, Any], params: Mapping[str, Any]) -> str:
    """Return the words for a comparison, or the name of a signature."""
    if params["groupby"]:
        return comparison_text(labels, params)
    return " against ".join(one_line(labels[name], 60) for name in ("group", "reference") if labels[name])


def column_names(columns: pd.DataFrame, params: Mapping[str, Any]) -> tuple[list[str], str]:
    """Return what tells the comparisons apart, and a title with what they share."""
    varying = [name for name in ("split", "group") if name in columns and columns[name].nunique() > 1]
    names = [": ".join(one_line(label, 30) for label in row) for row in columns[varying].to_numpy()]
    if not params["groupby"]:
        return names, "Each signature"
    shared = {name: values.iloc[0] for name, values in columns.items() if values.nunique() == 1}
    title = comparison_text({"group": "each", "reference": "its reference"} | shared, params)
    return names, title + f", by {one_line(params['split_by'], 40)}" * ("split" in varying)


def draw_bars(ax: Axes, table: pd.DataFrame) -> None:
    """Draw each row's `score` as a bar at its `y`, with the legend below."""
    faces, edges, entries = _colours(table, "s")
    ax.barh(table["y"], table["score"], height=0.66, color=faces, edgecolor=edges, linewidth=0.8)
    ax.set_xlim(min(1.05 * table["score"].min(), 0), 1.03 * max(table["score"].max(), 3))
    below = offset_copy(ax.transAxes, ax.figure.figure, y=-32, units="points")
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below, "borderaxespad": 0}
    add_legend(ax, entries, ncols=len(entries), columnspacing=0.8, borderpad=0, **place)


def draw_dots(ax: Axes, table: pd.DataFrame) -> None:
    """Draw each row's `score` as the area of a dot at its `column` and `y`, with the legend beside."""
    most = 2 * int(np.ceil(max(table["score"].max(), 4) / 2))

    def area(score: Any) -> Any:
        return _SMALLEST_DOT + (_LARGEST_DOT - _SMALLEST_DOT) * np.maximum(score, 0) / most

    faces, edges, entries = _colours(table, "o")
    sizes = area(table["score"])
    ax.scatter(table["column"], table["y"], s=sizes, facecolors=faces, edgecolors=edges, linewidths=0.8, zorder=3)
    entries += [(_mark(MUTED, MUTED, "o", area(score)), f"score {score}") for score in (1, most // 2, most)]
    ax.grid(visible=True, color="#ececec", linewidth=0.6)
    ax.set_axisbelow(True)
    add_legend(ax, entries, labelspacing=0.9, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def _colours(table: pd.DataFrame, marker: str) -> tuple[list[str], list[str], list[tuple[Line2D, str]]]:
    """Return the marks' faces and edges, hollow where they are not significant, and the entries for the legend."""
    edges = [_DIRECTIONS[direction][0] for direction in table["direction"]]
    weak, present = ~(table["pval_adj"] < LEVEL).to_numpy(), set(table["direction"])
    entries = [(_mark(colour, colour, marker), name) for each, (colour, name) in _DIRECTIONS.items() if each in present]
    entries += [(_mark("white", MUTED, marker), f"hollow: adjusted p ≥ {LEVEL}")] * bool(weak.any())
    return np.where(weak, "#ffffff", edges).tolist(), edges, entries


def _mark(face: str, edge: str, marker: str, area: float = 36) -> Line2D:
    return Line2D([], [], linestyle="", marker=marker, markersize=area**0.5, markerfacecolor=face, markeredgecolor=edge)
