"""The samples in a component's smooth coordinates."""

from collections.abc import Callable
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import DOWN, INK, UP
from pathgraph._drawing.words import one_line
from pathgraph.pl._choice import Choice, Label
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
    names = [
        f"Smooth axis {number} ({share:.0%} of the smooth variance)"
        for number, share in enumerate(table.attrs["explained"][:2], 1)
    ]
    axes = chart_axes(ax, 5.2, 4.0 if len(names) > 1 else 2.6)
    entries: list[tuple[Artist, str]] = []
    area = float(np.clip(3000 / len(table), 2, 28))
    groups = [one_line(name, 30) for name in table["group"].cat.categories]
    for code, (colour, marker) in enumerate(((DOWN, "o"), (UP, "^"))):
        rows = table[table["group"].cat.codes == code]
        y = rows["smooth_2"] if len(names) > 1 else code + 0.5 * ((np.arange(len(rows)) * _GOLDEN + 0.5) % 1 - 0.5)
        style: dict[str, Any] = {"marker": marker, "alpha": 0.8, "linewidths": 0, "rasterized": len(table) > 5000}
        entries.append(
            (axes.scatter(rows["smooth_1"], y, area, color=colour, **style), f"{groups[code]} (n = {len(rows):,})")
        )
        if len(names) == 1:
            mean = axes.vlines(rows["smooth_1"].mean(), code - 0.35, code + 0.35, color=INK, linewidth=1.2)
    if len(names) == 1:
        axes.set_yticks([0, 1], groups, **plain())
        entries.append((mean, "mean"))
    add_legend(axes, entries, loc="upper left", bbox_to_anchor=(1, 1), markerscale=(28 / area) ** 0.5)
    adjusted = [f"Adjusted for {one_line(', '.join(choice.params['covariates']))}"] * bool(choice.params["covariates"])
    label_axes(axes, title=choice.title, about=[*choice.about, *adjusted], x=names[0], y="".join(names[1:]))
    return finish(axes, given=ax is not None, show=show, save=save)
