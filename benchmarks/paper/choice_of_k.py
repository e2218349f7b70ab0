"""Section 5.1: the power at each k, where the shift is spread evenly over five coefficients."""

from pathlib import Path

import numpy as np

import pathgraph as pg
from benchmarks.paper import contest
from benchmarks.paper.drawing import BLUE, RED, panels, save

TRUE_K, GENES = 5, 20


def report(runs: int, folder: Path) -> dict[int, tuple[float, float]]:
    """Draw and return the simulated power and that of the formula, by k."""
    # A sparse graph has tied energies, which rule out some values of k. Otherwise the graph has no part in the result.
    graph, ks = pg.simulate.random_graph(GENES, 60), range(1, GENES + 1)
    entrants = {str(k): contest.Entrant(contest.GRAPH, contest.spectrum_of(graph), k) for k in ks}
    scores = contest.evidence(entrants, graph, runs, np.random.default_rng(2), k=TRUE_K, direction="even")
    simulated = [float(np.mean(-scores[str(k)] < contest.ALPHA)) for k in ks]
    formula = [pg.stats.power(min(k / TRUE_K, 1), k, 20, alpha=contest.ALPHA) for k in ks]

    figure, [[ax]] = panels(1, 1, 3.2)
    ax.plot(ks, formula, color="black", label="pg.stats.power")
    ax.plot(ks, simulated, "o", color=BLUE, label="simulated")
    ax.axhline(formula[-1], color=RED, linestyle="--", label="Hotelling T² on all genes")
    ax.set(xlabel="k", ylabel=f"power at α = {contest.ALPHA}", xticks=ks, ylim=(0, 0.7))
    ax.legend(frameon=False)
    save(figure, folder / "paper_choice_of_k.png")
    return dict(zip(ks, zip(simulated, formula, strict=True), strict=True))
