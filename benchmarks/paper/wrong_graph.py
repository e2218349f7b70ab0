"""Section 5.2: the graph test, where edges are missing or spurious."""

from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.paper import contest
from benchmarks.paper.contest import ADAPTIVE_NEYMAN, GRAPH, HOTELLING, Entrant, Scores
from benchmarks.paper.drawing import BLUE, GREEN, RED, SKY, draw_graph, panels, save
from pathgraph.stats._smooth.energy import EnergyName

VARIANTS: dict[str, tuple[EnergyName, float]] = {
    "mean influence": ("mean_influence", 0.2),
    "Laplacian": ("laplacian", 0.2),
    "Laplacian, no inhibition": ("laplacian", 0),
}
"""The energy and the share of inhibiting edges. The paper states neither, and here they matter."""
TRUE_EDGES = {"remove": 60, "add": 20}
COUNTS = (20, 40)
KS = {f"k = {k}": k for k in (2, 3, 4)}
UNRELATED = "k = 3, unrelated graph"
DATA_SETS_PER_GRAPH = 50
_STYLES = {
    "k = 2": (SKY, "-"),
    "k = 3": ("black", "-"),
    "k = 4": (GREEN, "-"),
    UNRELATED: (BLUE, ":"),
    HOTELLING: (RED, "-"),
}

Setting = tuple[str, str, int]
"""A variant, "add" or "remove", and the number of edges."""


def report(runs: int, folder: Path) -> dict[Setting, dict[str, float]]:
    """Draw the ROC curves and examples of the graphs; print and return the power in each setting."""
    rng, scores = np.random.default_rng(3), {}
    header("variant", "error", *KS, "mean k kept for 3", UNRELATED, ADAPTIVE_NEYMAN, HOTELLING)
    for variant in VARIANTS:
        for error in TRUE_EDGES:
            for count, (each, kept) in _experiment(variant, error, runs, rng).items():
                scores[variant, error, count] = each
                cells = [f"{each[name].power():.0%}" for name in (*KS, UNRELATED, ADAPTIVE_NEYMAN, HOTELLING)]
                row(variant, _title(error, count), *cells[: len(KS)], f"{kept:.1f}", *cells[len(KS) :])
    _draw_rocs(scores, folder)
    _draw_examples(folder)
    return {setting: {name: float(one.power()) for name, one in each.items()} for setting, each in scores.items()}


def _experiment(
    variant: str, error: str, runs: int, rng: np.random.Generator
) -> dict[int, tuple[dict[str, Scores], float]]:
    """Return the scores and the mean k after ties, by count. The graphs keep changing, so no lucky one decides."""
    (energy, inhibition), parts, kept = VARIANTS[variant], defaultdict(list), defaultdict(list)
    for start in range(0, runs, DATA_SETS_PER_GRAPH // 2):
        graph, unrelated = (
            pg.simulate.random_graph(20, TRUE_EDGES[error], inhibition=inhibition, rng=rng) for _ in range(2)
        )
        other = contest.spectrum_of(unrelated, energy)
        entrants = {UNRELATED: Entrant(GRAPH, other), HOTELLING: Entrant(HOTELLING, other)}
        for count in COUNTS:
            spectrum = contest.spectrum_of(pg.simulate.corrupt_graph(graph, rng=rng, **{error: count}), energy)
            entrants |= {f"{count} {name}": Entrant(GRAPH, spectrum, k) for name, k in KS.items()}
            entrants[f"{count} {ADAPTIVE_NEYMAN}"] = Entrant(ADAPTIVE_NEYMAN, spectrum)
            kept[count].append(spectrum.dimensions(3))
        size = min(DATA_SETS_PER_GRAPH // 2, runs - start)
        null, shifted = (
            contest.evidence(entrants, graph, size, rng, shift=shift, covariance="block", energy=energy)
            for shift in (0, 1)
        )
        for name in entrants:
            parts[name].append([null[name], shifted[name]])
    scores = {name: Scores(*np.hstack(each)) for name, each in parts.items()}
    return {
        count: (
            {name: scores.get(name) or scores[f"{count} {name}"] for name in (*_STYLES, ADAPTIVE_NEYMAN)},
            np.mean(kept[count]),
        )
        for count in COUNTS
    }


def _title(error: str, count: int) -> str:
    return f"{count} of {TRUE_EDGES[error]} removed" if error == "remove" else f"{count} added to {TRUE_EDGES[error]}"


def _draw_rocs(scores: dict[Setting, dict[str, Scores]], folder: Path) -> None:
    figure, axes = panels(len(VARIANTS), len(scores) // len(VARIANTS), 7.6, sharex=True, sharey=True)
    for ax, ((variant, error, count), each) in zip(axes.flat, scores.items(), strict=True):
        contest.draw_rocs(ax, each, _STYLES)
        ax.set_title(f"{_title(error, count)}\n{variant}", fontsize=10)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    figure.supxlabel("false positive rate")
    figure.supylabel("true positive rate")
    save(figure, folder / "paper_wrong_graph_roc.png")


def _draw_examples(folder: Path) -> None:
    figure, axes = panels(len(TRUE_EDGES), 1 + len(COUNTS), 5.4)
    for line, (error, n_edges) in zip(axes, TRUE_EDGES.items(), strict=True):
        graph = pg.simulate.random_graph(20, n_edges)
        places = nx.kamada_kawai_layout(nx.from_scipy_sparse_array(abs(graph.adjacency())))
        for ax, count in zip(line, (0, *COUNTS), strict=True):
            draw_graph(ax, pg.simulate.corrupt_graph(graph, **{error: count}).adjacency().toarray(), places, SKY, 40)
            ax.set_title(_title(error, count) if count else f"true graph, {n_edges} edges", fontsize=10)
    save(figure, folder / "paper_wrong_graphs.png")
