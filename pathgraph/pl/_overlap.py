"""How much of a list of genes lies in a pathway, or among a regulator's targets."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from pathgraph._drawing.colours import FAINT, LISTED
from pathgraph._drawing.words import one_line, wrapped
from pathgraph.pl._figure import TEXT_SIZE, chart_axes
from pathgraph.pl._rows import name_rows
from pathgraph.pl._text import measurer, plain


def overlap_chart(ax: Axes | None, record: Mapping[str, Any], n_members: int, listed: Sequence[str], top: int) -> Axes:
    """Draw the set's share of the list beside its share of the background, and name the first `listed` members.

    `record` is the list's row of `pathgraph.get.comparisons`.
    """
    names = ", ".join(one_line(name, 24) for name in listed[:top])
    if 0 < top < len(listed):
        names += f" and {len(listed) - top:,} more"
    lines = wrapped(names, 280 / TEXT_SIZE, measurer())
    axes = chart_axes(ax, 5.4, 2.3 + 0.15 * len(lines))
    counts = [(len(listed), record["n_listed"]), (n_members, record["n_genes"])]
    shares = [100 * count / total for count, total in counts]
    bars = axes.barh([0, 1], shares, height=0.6, color=[LISTED, FAINT])
    axes.bar_label(bars, [f"{count:,} of {total:,}" for count, total in counts], padding=3, **plain())
    axes.set_xlim(0, 1.3 * max(shares))
    name_rows(axes, ["The list", "Its background"])
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    axes.annotate("\n".join(lines), (0, 0), (0, -36), **plain(color=LISTED, fontstyle="italic", **place))
    return axes
