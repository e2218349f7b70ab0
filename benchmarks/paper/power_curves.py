"""Section 3: the shift that more dimensions must bring, if they are not to cost power."""

from pathlib import Path

import pathgraph as pg
from benchmarks.paper.drawing import BLUE, GREEN, ORANGE, PINK, panels, save

K, N, ALPHA = 5, 100, 0.01
SHIFTS = {0.1: BLUE, 0.2: GREEN, 0.3: ORANGE, 0.5: PINK}


def report(folder: Path) -> None:
    """Draw the extra shift against the number of added dimensions."""
    figure, [axes] = panels(1, 2, 3.4)
    for ax, steps in zip(axes, (range(0, 151, 5), range(0, 31, 2)), strict=True):
        for shift, colour in SHIFTS.items():
            extra = [pg.stats.extra_shift(shift, K, N, added=added, alpha=ALPHA) for added in steps]
            label = f"Δ² = {shift}, power {pg.stats.power(shift, K, N, alpha=ALPHA):.2f}"
            ax.plot(steps, extra, color=colour, label=label)
        ax.set(xlabel=f"dimensions added to k = {K}", ylabel="extra Δ² that keeps the power")
    axes[0].legend(frameon=False)
    save(figure, folder / "paper_extra_shift.png")
