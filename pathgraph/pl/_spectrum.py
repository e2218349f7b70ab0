"""The shift along a component's eigenvectors."""

import numpy as np
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from pathgraph import get
from pathgraph._drawing.colours import DOWN, FAINT, INK
from pathgraph._drawing.tested import Label
from pathgraph.pl._choice import Choice
from pathgraph.pl._figure import Save, chart_axes, check_target, finish
from pathgraph.pl._text import add_legend, label_axes


def spectrum(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot how a component's squared shift is shared among its eigenvectors, smoothest first, with the cut at k.

    A shift that agrees with the graph lies left of the cut, above the line of an even spread. Eigenvectors of equal
    energy are arbitrary, so their bars are equal.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        The result; of several that fit, the best.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    choice = Choice.best(adata, pathway, key, component, group, split)
    table = get.spectrum(adata, choice.row["pathway"], component=choice.tested_component(), key=key, **choice.filters)
    shares, smooth = 100 * table["share"].fillna(0).to_numpy(), table["smooth"].to_numpy()
    k, size = int(smooth.sum()), len(table)

    axes = chart_axes(ax, 5.4, 3.2)
    fills = np.where(smooth, DOWN, FAINT)
    axes.bar(table["eigenvector"], shares, width=0.8 if size <= 120 else 1, color=fills, linewidth=0)
    cut = axes.axvline(k + 0.5, ymax=0.8, color=INK, linewidth=0.8, linestyle=(0, (4, 2)))
    even = axes.axhline(100 / size, color=INK, linewidth=0.9, linestyle=(0, (1, 1.5)))
    axes.set(xlim=(0.3, size + 0.7), ylim=(0, 1.35 * max(shares.max(), 100 / size)))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_yticks([tick for tick in axes.get_yticks() if tick <= min(100, axes.get_ylim()[1])])
    entries = [
        (Patch(color=DOWN), f"smooth: {shares[smooth].sum():.0f}% of the shift"),
        (Patch(color=FAINT), f"the rest: {shares[~smooth].sum():.0f}%"),
        (cut, f"cut at k = {k}"),
        (even, f"even spread: {k / size:.0%} smooth"),
    ]
    add_legend(axes, entries, loc="upper right", ncols=2)
    tied = (np.diff(table["energy"]) <= 1e-8).any()
    ties = ["Eigenvectors of equal energy share their part evenly"] if tied else []
    x, y = "Eigenvector, from smooth to rough", "Share of the squared shift (%)"
    label_axes(axes, title=choice.title, about=choice.about + ties, x=x, y=y)
    return finish(axes, given=ax is not None, show=show, save=save)
