"""The pathways that stand out, in one comparison or across several."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import MUTED
from pathgraph._drawing.tested import labels_of
from pathgraph._drawing.words import one_line
from pathgraph._messages import check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl._choice import Label
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._ranking.marks import column_names, draw_bars, draw_dots, heading, pathway_name
from pathgraph.pl._text import label_axes, measurer, plain

_ROW_HEIGHT, _COLUMN_WIDTH, _GENES_SHOWN = 0.22, 0.3, 4


def ranking(
    adata: AnnData,
    *,
    top: int = 15,
    distinct: bool = True,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "ranking",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the pathways that stand out most: bars for one comparison, and a grid of dots for several.

    The colour is the direction of change. A filled mark is significant at a false discovery rate of 5%.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    top
        The number of rows. Several comparisons take turns to name their best.
    distinct
        Pass over pathways that a better one explains (`explained_by`), so that each row is its own finding.
    group, split
        Keep only this group, or this level of `split_by`.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    top = check_count("top", top, 1)
    table, params = get.ranking(adata, key, group=group, split=split), get.params(adata, key)
    if table["score"].isna().all():
        raise InputError(f"These pathways were {table['note'].iloc[0]}.")
    table = table.dropna(subset="score")
    labels = list(labels_of(table))
    columns = get.comparisons(adata, key)[labels].merge(table[labels].drop_duplicates())
    table = table.merge(columns.reset_index(names="column"))
    candidates = table[table["explained_by"] == ""] if distinct else table
    turns = candidates.groupby("column").cumcount().to_numpy()
    rows = candidates.iloc[np.lexsort((-candidates["score"], turns))].drop_duplicates("pathway").head(top)
    count = table["pathway"].nunique()
    about = [f"The best {len(rows):,} of " * (len(rows) < count) + counted(count, "ranked pathway")]
    about += ["Those that a better one explains are passed over"] * (len(candidates) < len(table))
    shown = table.assign(y=pd.Index(rows["pathway"]).get_indexer(table["pathway"])).query("y >= 0")

    names = [pathway_name(row.pathway, row.title) for row in rows.itertuples()]
    if len(columns) == 1:
        axes = _bars(ax, shown.sort_values("y"), _inches(names))
        title, x = heading(labels_of(rows.iloc[0]), params), "Score: standard deviations above random genes"
    else:
        headings, title = column_names(columns, params)
        axes, x = _grid(ax, shown, headings, _inches(names)), ""
    axes.set_yticks(range(len(rows)), names, **plain())
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    label_axes(axes, title=title, about=about, x=x, width=280 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _inches(texts: list[str]) -> float:
    return max(map(measurer(), texts)) * TEXT_SIZE / 72


def _bars(ax: Axes | None, rows: pd.DataFrame, names_width: float) -> Axes:
    genes = [one_line(", ".join(get.split_genes(text)[:_GENES_SHOWN]), 50) for text in rows["leading_genes"]]
    axes = chart_axes(ax, names_width + 3.6 + _inches(genes), 1.6 + _ROW_HEIGHT * max(len(rows), 3))
    draw_bars(axes, rows)
    style: Mapping[str, Any] = plain(TEXT_SIZE - 1, color=MUTED, va="center", fontstyle="italic")
    for y, text in enumerate(genes):
        axes.annotate(text, (1, y), (4, 0), xycoords=("axes fraction", "data"), textcoords="offset points", **style)
    return axes


def _grid(ax: Axes | None, table: pd.DataFrame, headings: list[str], names_width: float) -> Axes:
    slant = 0.71 * _inches(headings)
    width = max(names_width, slant) + 2.4 + max(_COLUMN_WIDTH * len(headings), 1.6)
    axes = chart_axes(ax, width, slant + max(1.1 + _ROW_HEIGHT * table["y"].nunique(), 2.6))
    axes.set_xticks(range(len(headings)), headings, **plain(rotation=45, ha="right", rotation_mode="anchor"))
    axes.set_xlim(-0.6, len(headings) - 0.4)
    draw_dots(axes, table)
    return axes
