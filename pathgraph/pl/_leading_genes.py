"""One pathway's genes against all the others."""

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, MUTED, UP
from pathgraph._drawing.factors import drivers_text
from pathgraph._drawing.heat import most_changed
from pathgraph._drawing.tested import Label, get_quietly, labels_of, rows_of
from pathgraph._drawing.words import input_kind, one_line
from pathgraph._messages import check_count, counted
from pathgraph.pl._choice import Choice
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._rows import overlap_chart
from pathgraph.pl._text import add_legend, label_axes, plain

_LABEL_STEP = 0.043
"""The height of a gene's label, as a share of the Axes'."""


def leading_genes(
    adata: AnnData,
    pathway: str | None = None,
    *,
    top: int = 10,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "ranking",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot one pathway's genes among all measured genes, in the order of their statistic, and name the strongest.

    A pathway stands out where its genes crowd at one end of the line, or at both. A list of genes has no order, so
    there the pathway's share of the list is set beside its share of the background.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    pathway
        The pathway's ID or title; by default, the first of the ranking.
    top
        The most genes to name.
    group, split
        The comparison; by default, that in which the pathway scores highest.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    top = check_count("top", top)
    choice = Choice.ranked(adata, pathway, key, group, split)
    choice.check_ranked()
    row, params = choice.row, choice.params
    own = get_quietly(get.ranking_genes, adata, row["pathway"], key=key, **choice.filters)
    if input_kind(params) == "lists":
        record = rows_of(get.comparisons(adata, key), labels_of(row)).iloc[0]
        axes = overlap_chart(ax, record, len(own), own["symbol"][own["statistic"] > 0].tolist(), top)
        label_axes(axes, title=choice.title, about=choice.about, x="Genes that are in the pathway (%)")
        return finish(axes, given=ax is not None, show=show, save=save)

    genes = get_quietly(get.ranking_genes, adata, key=key, **choice.filters)
    genes["x"] = genes["statistic"].rank(method="first")
    own = genes[genes["gene"].isin(own["gene"])]
    colours = np.where(own["statistic"] > 0, UP, DOWN) if row["direction"] else np.full(len(own), MUTED)

    axes = chart_axes(ax, 5.8, 3.9)
    line = genes.sort_values("x")
    [others] = axes.plot(line["x"], line["statistic"], color=FAINT, linewidth=1.2)
    axes.axhline(0, color=FAINT, linewidth=0.5)
    dots = axes.scatter(own["x"], own["statistic"], s=14, c=colours.tolist(), linewidths=0, zorder=3)
    axes.vlines(own["x"], 0, 0.05, colors=colours.tolist(), linewidth=0.6, transform=axes.get_xaxis_transform())
    low, high = line["statistic"].iloc[[0, -1]]
    axes.set(xlim=(-0.02 * len(genes), 1.02 * len(genes)), ylim=(low - 0.12 * (high - low), high + 0.04 * (high - low)))
    _name_genes(axes, own.iloc[most_changed(own["statistic"], params, top)], len(genes))
    entries = [
        (dots, f"its {counted(len(own), 'gene')}"),
        (others, f"the database's {counted(len(genes), 'tested gene')}"),
    ]
    add_legend(axes, entries, loc="upper left")
    x = "Genes in order, from the most " + ("down to the most up" if row["direction"] else "steady to the most changed")
    y = "Moderated t" if input_kind(params) == "samples" else "The signature's statistic"
    label_axes(axes, title=choice.title, about=[*choice.about, *drivers_text(row)], x=x, y=y)
    return finish(axes, given=ax is not None, show=show, save=save)


def _name_genes(ax: Axes, genes: pd.DataFrame, count: int) -> None:
    """Stack the names in the empty corners inside each end of the line, with a thread to each gene."""
    upper = genes["x"] > count / 2
    for side, x, start, sense in ((genes[upper], 0.8, 0.97, -1), (genes[~upper], 0.2, 0.1, 1)):
        step = sense * min(_LABEL_STEP, 0.8 / max(len(side), 1))
        for place, gene in enumerate(side.sort_values("x", ascending=sense > 0).itertuples()):
            thread = {"arrowstyle": "-", "color": FAINT, "linewidth": 0.5, "relpos": (float(sense < 0), 0.5)}
            style = plain(TEXT_SIZE - 1, ha="left" if sense > 0 else "right", va="center", fontstyle="italic")
            at, text_at = (gene.x, gene.statistic), (x, start + place * step)
            ax.annotate(one_line(gene.symbol, 24), at, text_at, textcoords="axes fraction", arrowprops=thread, **style)
