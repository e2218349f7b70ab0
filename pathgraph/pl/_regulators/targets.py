"""One regulator's targets, and which of them moved as its edges predict."""

from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, MUTED, UP
from pathgraph._drawing.tested import labels_of
from pathgraph._drawing.words import one_line
from pathgraph._messages import check_count, counted, not_found
from pathgraph.errors import InputError
from pathgraph.pl._choice import Label
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._ranking.marks import heading
from pathgraph.pl._scales import LEVEL
from pathgraph.pl._text import add_legend, label_axes, measurer, plain

_ROW_HEIGHT = 0.17
_EDGES = {1: ("^", "it activates"), 0: ("o", "sign unknown, taken to activate"), -1: ("v", "it represses")}


def targets(
    adata: AnnData,
    regulator: str,
    *,
    top: int = 30,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "regulators",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the shifts of one regulator's targets, filled where they agree with their edge's sign.

    A target agrees if it moved as the regulator's activity predicts. For a regulator that became more active, that is
    up for the genes that it activates and down for those that it represses.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of `pathgraph.tl.rank_regulators`.
    regulator
        Its name in the results.
    top
        The number of targets: those that weigh most on the activity, for it or against it.
    group, split
        The comparison. By default, the one in which the regulator's activity is largest.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    top = check_count("top", top, 1)
    results = get.regulators(adata, key, group=group, split=split)
    if not isinstance(regulator, str) or (rows := results[results["regulator"] == regulator]).empty:
        raise not_found("regulator", regulator, results["regulator"].unique())
    row: dict[str, Any] = rows.iloc[0].to_dict()
    if np.isnan(row["activity"]):
        raise InputError(f"The regulator {regulator!r} has nothing to plot, as it was {row['note']}.")
    table = get.targets(adata, regulator, key, group=row["group"], split=row.get("split"))
    shown = table.loc[(table["weight"] * table["statistic"]).abs().nlargest(top).index]
    shown = shown.iloc[np.lexsort((-shown["shift"], shown["sign"] < 0))]

    params = get.params(adata, key)
    own = "" if np.isnan(row["own_shift"]) else f"; its own mRNA {row['own_shift']:+.2f}"
    about = [
        heading(labels_of(row), params) + f" (the largest of {len(rows)} comparisons)" * (len(rows) > 1),
        f"Activity {row['activity']:+.1f}, adjusted p = {row['pval_adj']:.2g}{own}",
        f"{table['agrees'].sum():,} of {counted(len(table), 'measured target')} agree"
        + f"; the {len(shown):,} that weigh most are shown" * (len(shown) < len(table)),
    ]
    names = [one_line(name, 30) for name in shown["symbol"]]
    width = max(map(measurer(), names)) * TEXT_SIZE / 72 + 5.2
    axes = chart_axes(ax, width, max(1.4 + _ROW_HEIGHT * len(shown), 2.6))
    _stems(axes, shown)
    axes.set_yticks(range(len(shown)), names, **plain())
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    title = f"{one_line(regulator, 50)} is {'more' if row['activity'] > 0 else 'less'} active"
    if not row["pval_adj"] <= LEVEL:
        title = f"The targets of {one_line(regulator, 50)}"
    x = "the signature's statistic" if table["shift"].equals(table["statistic"]) else "shift (log fold change)"
    label_axes(axes, title=title, about=about, x=x, width=300 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _stems(ax: Axes, table: pd.DataFrame) -> None:
    table = table.assign(y=np.arange(len(table)))
    ax.hlines(table["y"], 0, table["shift"], color=FAINT, linewidth=0.9)
    ax.axvline(0, color=MUTED, linewidth=0.7)
    entries = []
    for sign, (marker, name) in _EDGES.items():
        if len(part := table[table["sign"] == sign]):
            edges = np.where(part["shift"] > 0, UP, DOWN)
            faces = np.where(part["agrees"], edges, "#ffffff").tolist()
            style: dict[str, Any] = {"marker": marker, "linewidths": 0.8, "zorder": 3, "clip_on": False}
            ax.scatter(part["shift"], part["y"], s=34, facecolors=faces, edgecolors=edges.tolist(), **style)
            entries.append((_mark(marker, MUTED), name))
    entries += [(_mark("s", MUTED), "filled: agrees"), (_mark("s", "white"), "hollow: does not")]
    add_legend(ax, entries, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def _mark(marker: str, face: str) -> Line2D:
    return Line2D([], [], linestyle="", marker=marker, markersize=5.5, markerfacecolor=face, markeredgecolor=MUTED)
