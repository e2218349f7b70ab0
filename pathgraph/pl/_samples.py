"""The samples in a component's smooth coordinates."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pathgraph import get
from pathgraph._drawing.colours import DOWN, INK, MODULES, MUTED, UP
from pathgraph._drawing.tested import Label
from pathgraph._drawing.words import one_line
from pathgraph.pl._choice import Choice
from pathgraph.pl._figure import Save, chart_axes, check_target, finish
from pathgraph.pl._text import add_legend, label_axes, plain

_GOLDEN = 0.618034  # Its multiples spread points evenly, with no random numbers.


def samples(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    energy: Callable[..., Any] | None = None,
    key: str = "graph_test",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Plot the samples on the two widest axes of a component's smooth coefficients, or on the only one where k is 1.

    The axes do not depend on the groups, so a gap between them is not made by the plot. It reads the matrix again.
    A trend is drawn against its number, with a line for each axis, and so is the contrast of a formula. An interaction
    is drawn as its four groups, with an arrow for the response in each level.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        The result; of several that fit, the best.
    energy
        Needed only where the test used a function of your own.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    choice = Choice.best(adata, pathway, key, component, group, split)
    table = get.samples(
        adata, choice.row["pathway"], component=choice.tested_component(), key=key, energy=energy, **choice.filters
    )
    shares = table.attrs["explained"][:2]
    names = [f"Smooth axis {number} ({share:.0%} of the smooth variance)" for number, share in enumerate(shares, 1)]
    params, area = choice.params, float(np.clip(3000 / len(table), 2, 28))
    style = {"s": area, "alpha": 0.8, "rasterized": len(table) > 5000}
    if "value" in table:
        axes = chart_axes(ax, 5.6, 3.9)
        entries = _trend(axes, table, shares, style)
        x = one_line(params["groupby"], 60) if params["trend"] else "The contrast, less what the other terms explain"
        y = "Position on the smooth axis"
    else:
        axes = chart_axes(ax, 5.6, 4.0 if len(names) > 1 else 1.8 + 0.4 * len(table["group"].cat.categories))
        entries = _groups(axes, table, style)
        x, y = names[0], "".join(names[1:])
    add_legend(axes, entries, loc="upper left", bbox_to_anchor=(1, 1), markerscale=(28 / area) ** 0.5)
    about = list(choice.about)
    if params["covariates"]:
        about.append(f"Adjusted for {one_line(', '.join(params['covariates']))}")
    label_axes(axes, title=choice.title, about=about, x=x, y=y, width=340 if ax is None else None)
    return finish(axes, given=ax is not None, show=show, save=save)


def _trend(ax: Axes, table: pd.DataFrame, shares: list[float], style: dict[str, Any]) -> list[tuple[Artist, str]]:
    """Draw the samples' places on each axis against their number, with the line that fits best."""
    entries: list[tuple[Artist, str]] = []
    x, ends = table["value"], np.array([table["value"].min(), table["value"].max()])
    for number, (share, colour, marker) in enumerate(zip(shares, (INK, MODULES[2]), "o^", strict=False), 1):
        y = table[f"smooth_{number}"]
        dots = ax.scatter(x, y, color=colour, marker=marker, linewidths=0, **style)
        ax.plot(ends, np.polynomial.Polynomial.fit(x, y, 1)(ends), color=colour, linewidth=1)
        entries.append((dots, f"axis {number} ({share:.0%} of the\nsmooth variance)"))
    return entries


def _groups(ax: Axes, table: pd.DataFrame, style: dict[str, Any]) -> list[tuple[Artist, str]]:
    """Draw two groups, or the four of an interaction, of which those of its reference level are hollow."""
    entries: list[tuple[Artist, str]] = []
    groups, on_a_line = [one_line(name, 40) for name in table["group"].cat.categories], "smooth_2" not in table
    means = []
    for code, name in enumerate(groups):
        rows = table[table["group"].cat.codes == code]
        colour, marker = (UP, "^") if code % 2 else (DOWN, "o")
        y = code + 0.5 * ((np.arange(len(rows)) * _GOLDEN + 0.5) % 1 - 0.5) if on_a_line else rows["smooth_2"]
        face = "white" if code < len(groups) - 2 else colour
        dots = ax.scatter(
            rows["smooth_1"], y, marker=marker, facecolors=face, edgecolors=colour, linewidths=0.7, **style
        )
        entries.append((dots, f"{name} (n = {len(rows):,})"))
        means.append((rows["smooth_1"].mean(), code if on_a_line else y.mean()))
    if on_a_line:
        across, down = np.transpose(means)
        entries.append((ax.vlines(across, down - 0.35, down + 0.35, color=INK, linewidth=1.2), "mean"))
        ax.set_yticks(range(len(groups)), groups, **plain())
    if len(groups) == 4:
        for start, end, line in zip(means[::2], means[1::2], ("dashed", "solid"), strict=True):
            arrow = {"arrowstyle": "-|>", "color": MUTED, "linewidth": 0.9, "linestyle": line, "shrinkA": 0}
            ax.annotate("", end, start, arrowprops=arrow | {"shrinkB": 0, "mutation_scale": 9})
        entries.append((Line2D([], [], color=MUTED, linewidth=0.9), "response, from mean to mean"))
    return entries
