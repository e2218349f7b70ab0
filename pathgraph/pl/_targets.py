"""One regulator's targets, and which of them moved as its edges predict."""

from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, MUTED, UP
from pathgraph._drawing.tested import Label, get_quietly, labels_of, regulator_name, rows_of
from pathgraph._drawing.words import (
    best_of,
    comparison_text,
    input_kind,
    one_line,
    overlap_text,
    shift_text,
    verdict_text,
)
from pathgraph._messages import LEVEL, check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl._figure import Save, chart_axes, check_target, finish
from pathgraph.pl._rows import inches, mark, name_rows, overlap_chart
from pathgraph.pl._text import add_legend, label_axes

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
    up for the genes that it activates and down for those that it represses. A list of genes has no shifts, so there the
    targets' share of the list is set beside their share of the background.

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
    results, params = get.regulators(adata, key, group=group, split=split), get.params(adata, key)
    rows = results[results["regulator"] == regulator_name(results, regulator)]
    row: dict[str, Any] = rows.iloc[0].to_dict()
    if np.isnan(row["pval_enriched"]):
        raise InputError(f"The regulator {regulator!r} has nothing to plot, as it was {row['note']}.")
    table = get_quietly(get.targets, adata, regulator, key, group=row["group"], split=row.get("split"))
    title, about = f"The targets of {one_line(regulator, 50)}", [comparison_text(row, params) + best_of(len(rows))]
    if input_kind(params) == "lists":
        record = rows_of(get.comparisons(adata, key), labels_of(row)).iloc[0]
        axes = overlap_chart(ax, record, len(table), table["symbol"][table["statistic"] > 0].tolist(), top)
        about.append(f"In the list: {overlap_text(row)}; {verdict_text(row)}")
        label_axes(axes, title=title, about=about, x="Genes that are its targets (%)")
        return finish(axes, given=ax is not None, show=show, save=save)

    shown = table.loc[(table["weight"] * table["statistic"]).abs().nlargest(top).index]
    shown = shown.iloc[np.lexsort((-shown["shift"], shown["sign"] < 0))]
    own = "" if np.isnan(row["own_shift"]) else f"; its own mRNA {row['own_shift']:+.2f}"
    which = f"; the {len(shown):,} that weigh most are shown" if len(shown) < len(table) else ""
    about.append(f"Activity {row['activity']:+.1f}, {verdict_text(row)}{own}")
    about.append(f"{table['agrees'].sum():,} of {counted(len(table), 'measured target')} agree{which}")
    names = [one_line(name, 30) for name in shown["symbol"]]
    axes = chart_axes(ax, inches(names) + 5.2, max(1.4 + _ROW_HEIGHT * len(shown), 2.6))
    _stems(axes, shown)
    name_rows(axes, names)
    axes.spines["left"].set_visible(False)
    if row["pval_adj"] < LEVEL:
        title = f"{one_line(regulator, 50)} is {'more' if row['activity'] > 0 else 'less'} active"
    x = "the signature's statistic" if table["shift"].equals(table["statistic"]) else shift_text(row, params)
    label_axes(axes, title=title, about=about, x=x, width=300 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _stems(ax: Axes, table: pd.DataFrame) -> None:
    table = table.assign(y=np.arange(len(table)))
    ax.hlines(table["y"], 0, table["shift"], color=FAINT, linewidth=0.9)
    ax.axvline(0, color=MUTED, linewidth=0.7)
    entries = []
    for sign, (marker, name) in _EDGES.items():
        part = table[table["sign"] == sign]
        if len(part):
            edges = np.where(part["shift"] > 0, UP, DOWN)
            faces = np.where(part["agrees"], edges, "#ffffff").tolist()
            style: dict[str, Any] = {"marker": marker, "linewidths": 0.8, "zorder": 3, "clip_on": False}
            ax.scatter(part["shift"], part["y"], s=34, facecolors=faces, edgecolors=edges.tolist(), **style)
            entries.append((mark(MUTED, MUTED, marker), name))
    entries += [(mark(MUTED, MUTED, "s"), "filled: agrees"), (mark("white", MUTED, "s"), "hollow: does not")]
    add_legend(ax, entries, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)
