"""The regulators' signed activities, in one comparison or across several."""

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pathgraph import get
from pathgraph._drawing.colours import DIVERGING, DOWN, INK, MUTED, UNMEASURED, UP, scale_limit
from pathgraph._drawing.tested import labels_of
from pathgraph._drawing.words import one_line
from pathgraph._messages import check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl._choice import Label
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._ranking.marks import column_names, heading
from pathgraph.pl._scales import LEVEL
from pathgraph.pl._text import add_legend, label_axes, measurer, plain

_ROW_HEIGHT, _COLUMN_WIDTH, _MOST_COLUMNS = 0.2, 0.26, 100


def regulators(
    adata: AnnData,
    *,
    top: int = 20,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "regulators",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the regulators whose activity changed most: bars for one comparison, and a heat map for several.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of `pathgraph.tl.rank_regulators`.
    top
        The number of rows. Several comparisons take turns to name their best.
    group, split
        Keep only this group or signature, or this level of `split_by`.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    top = check_count("top", top, 1)
    table, params = get.regulators(adata, key, group=group, split=split), get.params(adata, key)
    labels = list(labels_of(table))
    columns = get.comparisons(adata, key)[labels].merge(table[labels].drop_duplicates())
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"{len(columns):,} comparisons are too many for one picture. Pass group or split.")
    table = table.dropna(subset="activity").merge(columns.reset_index(names="column"))
    if table.empty:
        raise InputError("No regulator has an activity here. The column 'note' of pg.get.regulators says why.")
    turns = table.groupby("column").cumcount().to_numpy()
    rows = table.iloc[np.lexsort((-table["activity"].abs(), turns))].drop_duplicates("regulator").head(top)
    rows = rows.sort_values("activity", ascending=False, kind="stable")
    count = table["regulator"].nunique()
    about = [f"The {len(rows):,} that changed most, of " * (len(rows) < count) + counted(count, "tested regulator")]
    about += ["From signatures: the p-values compare genes, not samples"] * (not params["groupby"])
    table = table.assign(y=pd.Index(rows["regulator"]).get_indexer(table["regulator"])).query("y >= 0")

    names = [one_line(name, 50) for name in rows["regulator"]]
    names_width = max(map(measurer(), names)) * TEXT_SIZE / 72
    if len(columns) == 1:
        axes = chart_axes(ax, names_width + 4.6, max(1.2 + _ROW_HEIGHT * len(rows), 2.2))
        _bars(axes, table)
        title, x = heading(labels_of(rows.iloc[0]), params), "activity (standard deviations)"
    else:
        headings, title = column_names(columns, params)
        slant = 0.71 * max(map(measurer(), headings)) * TEXT_SIZE / 72
        width = max(names_width, slant) + 2.1 + max(_COLUMN_WIDTH * len(columns), 1.4)
        axes = chart_axes(ax, width, max(1.0 + slant + _ROW_HEIGHT * len(rows), 2.8 + slant))
        _heat_map(axes, table, (len(rows), len(columns)))
        axes.set_xticks(range(len(columns)), headings, **plain(rotation=45, ha="right", rotation_mode="anchor"))
        x = ""
    axes.set_yticks(range(len(rows)), names, **plain())
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    label_axes(axes, title=title, about=about, x=x, width=240 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _bars(ax: Axes, table: pd.DataFrame) -> None:
    edges, found = np.where(table["activity"] > 0, UP, DOWN), (table["pval_adj"] <= LEVEL).to_numpy()
    faces = np.where(found, edges, "#ffffff").tolist()
    ax.barh(table["y"], table["activity"], height=0.68, color=faces, edgecolor=edges.tolist(), linewidth=0.8)
    ax.axvline(0, color=MUTED, linewidth=0.7)
    entries = [(Patch(color=UP), "more active"), (Patch(color=DOWN), "less active")]
    entries += [(Patch(facecolor="white", edgecolor=MUTED), f"adjusted p > {LEVEL}")] * (not found.all())
    add_legend(ax, entries, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def _heat_map(ax: Axes, table: pd.DataFrame, shape: tuple[int, int]) -> None:
    values = np.full(shape, np.nan)
    values[table["y"], table["column"]] = table["activity"]
    limit = scale_limit(table["activity"])
    colours = LinearSegmentedColormap.from_list("activity", DIVERGING).with_extremes(bad=UNMEASURED)
    across, down = np.arange(shape[1] + 1) - 0.5, np.arange(shape[0] + 1) - 0.5
    mesh = ax.pcolormesh(across, down, values, cmap=colours, vmin=-limit, vmax=limit, edgecolor="white", linewidth=0.6)
    found = table[table["pval_adj"] <= LEVEL]
    ax.scatter(found["column"], found["y"], s=12, facecolors=INK, edgecolors="white", linewidths=0.5)
    ax.set_xlim(across[0], across[-1])
    ax.spines["bottom"].set_visible(False)
    bar = ax.figure.colorbar(mesh, cax=ax.inset_axes((1.06, 0, 0.5 / max(shape[1], 8), 0.5)), extend="both")
    bar.set_label("activity", **plain(TEXT_SIZE - 1))
    bar.ax.tick_params(labelsize=TEXT_SIZE - 1, length=2)
    dot = Line2D([], [], linestyle="", marker="o", markersize=3, color=INK)
    missing = [(Patch(color=UNMEASURED), "not tested")] * bool(np.isnan(values).any())
    entries = [(dot, f"adjusted p ≤ {LEVEL}"), *missing]
    add_legend(ax, entries, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)
