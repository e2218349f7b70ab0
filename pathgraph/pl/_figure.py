"""What every plot does first and last: finding its Axes, and saving or showing it."""

import os
import warnings
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase

from pathgraph._drawing.colours import INK, MUTED
from pathgraph._files.atomic import atomic_path, check_destination
from pathgraph._messages import listing
from pathgraph.errors import InputError

Save: TypeAlias = str | os.PathLike[str] | None

TEXT_SIZE = 8.0
# Journals want text that can be selected and edited, not outlines.
_EDITABLE_TEXT: Any = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}


def check_target(ax: Axes | None, save: Save) -> None:
    """Refuse an `ax` or a `save` that cannot be used, before anything is drawn."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes; got {type(ax).__name__}.")
    if save is None:
        return
    formats = [name for name in FigureCanvasBase.get_supported_filetypes() if name not in ("raw", "rgba", "pgf")]
    if not isinstance(save, str | os.PathLike) or Path(save).suffix[1:].lower() not in formats:
        raise InputError(f"save must be a path such as 'figure.pdf', ending in {listing(formats, 20)}; got {save!r}.")
    check_destination(save)


def chart_axes(ax: Axes | None, width: float, height: float) -> Axes:
    """Return `ax`, or the Axes of a new figure of this size in inches, in the charts' plain style."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(width, height), layout="constrained")[1]
    ax.grid(visible=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set(color=MUTED, linewidth=0.7)
    ax.tick_params(labelsize=TEXT_SIZE, color=MUTED, labelcolor=INK, width=0.7, length=3)
    return ax


def finish(ax: Axes, *, given: bool, show: bool | None, save: Save) -> Axes | None:
    """Save and show the figure as asked, and return the Axes unless it was shown."""
    if save is not None:
        # The figure of a subfigure is the whole one.
        with atomic_path(save) as draft, mpl.rc_context(_EDITABLE_TEXT):
            ax.figure.figure.savefig(draft, dpi=300, bbox_inches="tight", pad_inches=0.04)
    if not (show or (show is None and not given and save is None)):
        return ax
    import matplotlib.pyplot as plt

    with warnings.catch_warnings():
        if show is None:  # Nobody asked for a window, so the lack of one is no news.
            warnings.filterwarnings("ignore", ".*non-interactive")
        plt.show()
    return None
