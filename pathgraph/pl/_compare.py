"""The graph test against the same method on all genes."""

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, INK, MUTED
from pathgraph._drawing.tested import Label, labels_of, rows_of
from pathgraph._drawing.words import best_of, comparison_text, short_title
from pathgraph._messages import LEVEL, check_count, counted
from pathgraph.errors import InputError
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._rows import minus_log10
from pathgraph.pl._text import add_legend, label_axes, measurer, plain

_LABEL_STEP = 0.055  # of the Axes' height


def compare(
    adata: AnnData,
    *,
    top: int = 5,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot each component's p-value against that of the same method on all its genes, which uses no graph.

    A point above the diagonal gains from the graph's smooth patterns, and one below it loses. A gain may come from
    fewer dimensions and not from the wiring: `n_shuffles` tests that. Where the method is undefined on all genes, the
    component stands in a strip at the left.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    top
        How many of the best components to name; at most 15.
    group, split
        The comparison; of several that fit, the one with the smallest p-value.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    if check_count("top", top) > 15:
        raise InputError(f"There is room to name at most 15 components; got top={top}. pg.pl.results lists more.")
    table = get.results(adata, key, group=group, split=split).dropna(subset="pval")
    if table.empty:
        raise InputError("No pathway has a p-value. The column 'note' of pg.get.results says why.")
    labels = labels_of(table.iloc[0])
    count, table = len(table.drop_duplicates(list(labels))), rows_of(table, labels)
    plain_pvalues = _without_graph(table)
    x, y = minus_log10(plain_pvalues), minus_log10(table["pval"].to_numpy())
    undefined, end = np.isnan(x), 1.06 * max(np.nanmax([*x, *y]), 2)
    about = [
        comparison_text(labels, get.params(adata, key)) + best_of(count),
        f"Of {counted(len(x), 'component')}, p is smaller with the graph in {(y > x + 1e-6).sum():,} "
        f"and without it in {(y < x - 1e-6).sum():,}",
    ]
    if undefined.any():
        about.append(f"n/a: the same test on all genes is undefined in {undefined.sum():,}")
    if "pval_no_graph" not in table:
        about.append("These results are from an earlier pathgraph: run the test again to compare more components")
    named = np.flatnonzero(table["same_genes_as"] == "")[:top]
    x[undefined] = -0.07 * end
    names = [f"{short_title(row.title or row.pathway)} #{row.component}" for row in table.iloc[named].itertuples()]

    axes = chart_axes(ax, 4.3 + max([17, *map(measurer(), names)]) * (TEXT_SIZE - 1) / 72, 4.5)
    axes.plot([0, end], [0, end], color=MUTED, linewidth=0.7, linestyle=(0, (3, 2)))
    strong, entries = (table["pval_adj"] < LEVEL).to_numpy(), []
    for rows, colour, sign in ((strong, DOWN, "<"), (~strong, FAINT, "≥")):
        dots = axes.scatter(x[rows], y[rows], 12 if len(x) > 50 else 24, color=colour, alpha=0.75, linewidths=0)
        entries.append((dots, f"component's adjusted p {sign} {LEVEL}"))
    axes.set(xlim=(0, end), ylim=(0, end))
    if undefined.any():
        ticks = [tick for tick in axes.get_xticks() if tick <= end]
        axes.axvspan(-0.11 * end, -0.03 * end, color="#f0f0f0", linewidth=0, zorder=0)
        axes.set_xticks([-0.07 * end, *ticks], ["n/a", *(f"{tick:g}" for tick in ticks)])
        axes.set_xlim(-0.11 * end, end)
    _name_points(axes, names, x[named], y[named], end)
    add_legend(axes, entries, loc="lower left", bbox_to_anchor=(1, 0), borderaxespad=0)
    x_name, y_name = "−log₁₀ p, the same method on all genes", "−log₁₀ p, with the graph"
    label_axes(
        axes, title="With and without the graph", about=about, x=x_name, y=y_name, width=340 if ax is None else None
    )
    return finish(axes, given=ax is not None, show=show, save=save)


def _without_graph(table: pd.DataFrame) -> np.ndarray:
    """Return the same method's p-values on all genes. The first release stored only those of Hotelling's test."""
    if "pval_no_graph" in table:
        return table["pval_no_graph"].to_numpy()
    return table["pval_hotelling"].where(table["method"] == "hotelling").to_numpy()


def _name_points(ax: Axes, names: list[str], x: np.ndarray, y: np.ndarray, end: float) -> None:
    """Name the first points in a column beside the plot, one to a line, so that no two names meet."""
    height = np.inf
    for place, name in enumerate(names):
        height = max(min(y[place] / end, height - _LABEL_STEP), (len(names) - place + 2) * _LABEL_STEP)
        leader = {"arrowstyle": "-", "color": FAINT, "linewidth": 0.5, "relpos": (0, 0.5), "shrinkB": 3, "patchA": None}
        ax.annotate("", (x[place], y[place]), (1.01, height), textcoords="axes fraction", arrowprops=leader, zorder=0.5)
        ax.text(1.02, height, name, transform=ax.transAxes, **plain(TEXT_SIZE - 1, va="center"))
    ax.scatter(x[: len(names)], y[: len(names)], 26, facecolors="none", edgecolors=INK, linewidths=0.6)
