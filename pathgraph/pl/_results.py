"""The best pathways, in one comparison or across several."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, MUTED, UP, scale_limit
from pathgraph._drawing.families import in_turns
from pathgraph._drawing.tested import Label, labels_of
from pathgraph._drawing.words import comparison_text, level_text, one_line, pathway_text, short_title
from pathgraph._messages import LEVEL, check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl import _rows
from pathgraph.pl._figure import Save, chart_axes, check_target, finish
from pathgraph.pl._text import add_legend, label_axes

_ROW_HEIGHT, _LARGEST_DOT = 0.2, 130.0
_DIRECTIONS = {
    "up": (UP, "genes up on average"),
    "down": (DOWN, "genes down on average"),
    "": (MUTED, "no clear mean shift"),
}
_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}


def results(
    adata: AnnData,
    *,
    top: int = 15,
    by: Literal["component", "pathway"] = "pathway",
    group: Label | None = None,
    split: Label | None = None,
    distinct: bool = True,
    key: str = "graph_test",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the best pathways by their adjusted p-values, with a column for each comparison where there are several.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    top
        The number of rows. Several comparisons take turns to name their best.
    by
        A row is a pathway or a component, as in `pathgraph.get.results`. Components need one comparison, since their
        numbers can differ between comparisons.
    group, split
        Keep only this group, or this level of `split_by`.
    distinct
        A row that has the very same genes as a better one gives up its place.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    table, params = get.results(adata, key, by=by, group=group, split=split), get.params(adata, key)
    table, columns = _rows.numbered(adata, key, table)
    if by == "component" and len(columns) > 1:
        raise InputError(f"by='component' needs one comparison, and there are {len(columns)}. Pass group or split.")
    if table["pval"].isna().all():
        raise InputError("No pathway has a p-value. The column 'note' of pg.get.results says why.")
    table = table.dropna(subset="pval")
    table = table.assign(row=table["pathway"] if by == "pathway" else np.arange(len(table)))
    rows = in_turns(table[table["same_genes_as"] == ""] if distinct else table, "row", check_count("top", top, 1))
    count = table["row"].nunique()
    about = counted(count, f"tested {by}")
    if len(rows) < count:
        about = f"The best {len(rows):,} of {about}"
    skipped = (table["pval"] <= rows["pval"].max()) & (table["same_genes_as"] != "") & ~table["row"].isin(rows["row"])
    if distinct and skipped.any():
        about += f", without {table['row'][skipped].nunique():,} that only repeat a better one's genes"
    table = table.assign(y=pd.Index(rows["row"]).get_indexer(table["row"])).query("y >= 0")

    names = [_row_name(row, by) for row in rows.to_dict("records")]
    if len(columns) == 1:
        axes = chart_axes(ax, _rows.inches(names) + 4.3, max(1.1 + _ROW_HEIGHT * len(rows), 2.2))
        _lollipops(axes, table)
        title, x = comparison_text(labels_of(rows.iloc[0]), params), f"−log₁₀ adjusted p of the {by}"
    else:
        headings, title = _rows.column_names(columns, params)
        slant, x = _rows.slant(headings), ""
        width = max(_rows.inches(names), slant) + 2.1 + max(_rows.COLUMN_WIDTH * len(columns), 1.4)
        axes = chart_axes(ax, width, max(0.9 + slant + _ROW_HEIGHT * len(rows), 2.4 + slant))
        _rows.name_columns(axes, headings)
        _dots(axes, table)
    _rows.name_rows(axes, names)
    lines = [about, "The colour is that of the best component"] if by == "pathway" else [about]
    label_axes(axes, title=title, about=lines, x=x, width=240 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _row_name(row: Mapping[str, Any], by: str) -> str:
    name = one_line(pathway_text(row["pathway"], short_title(row["title"])), 90)
    return f"{name} #{row['component']}" if by == "component" else name


def _lollipops(ax: Axes, table: pd.DataFrame) -> None:
    x = _rows.minus_log10(table["pval_adj"])
    ax.hlines(table["y"], 0, x, color=FAINT, linewidth=0.9)
    level = ax.axvline(_rows.minus_log10(LEVEL), color=MUTED, linewidth=0.7, linestyle=(0, (3, 2)))
    entries = _scatter(ax, x, table, 36)
    ax.set_xlim(0, 1.06 * max(x.max(), 2))
    add_legend(ax, [*entries, (level, f"adjusted p = {LEVEL}")], **_BESIDE)


def _dots(ax: Axes, table: pd.DataFrame) -> None:
    strength = _rows.minus_log10(table["pval_adj"])
    most = int(np.ceil(max(scale_limit(strength), 4)))

    def area(value: Any) -> Any:
        return 5 + (_LARGEST_DOT - 5) * np.minimum(value / most, 1)

    entries = _scatter(ax, table["comparison"], table, area(strength))
    for power in sorted({2, most // 2, most}):
        name = "≤" if power == most and strength.max() > most else "="
        entries.append((_rows.mark(MUTED, MUTED, "o", area(power)), f"adjusted p {name} {level_text(10.0**-power)}"))
    add_legend(ax, entries, labelspacing=0.9, **_BESIDE)


def _scatter(ax: Axes, x: Any, table: pd.DataFrame, areas: Any) -> list[tuple[Any, str]]:
    """Draw the results as dots, hollow where they are not significant, and return the entries for the legend."""
    edges = [_DIRECTIONS[direction][0] for direction in table["direction"]]
    weak = (table["pval_adj"] >= LEVEL).to_numpy()
    faces = np.where(weak, "#ffffff", edges).tolist()
    ax.scatter(x, table["y"], s=areas, facecolors=faces, edgecolors=edges, linewidths=0.8, zorder=3, clip_on=False)
    present = set(table["direction"])
    entries = [
        (_rows.mark(colour, colour), name) for direction, (colour, name) in _DIRECTIONS.items() if direction in present
    ]
    return [*entries, (_rows.mark("white", MUTED), f"adjusted p ≥ {LEVEL}")] if weak.any() else entries
