"""Section 5.1: every method, where the graph is the one that made the data."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.paper import contest
from benchmarks.paper.contest import GRAPH, HOTELLING, Entrant, Scores
from benchmarks.paper.drawing import BLUE, GREEN, ORANGE, PINK, RED, SKY, panels, save

DIAGONAL, BLOCK, EVEN, ROUGH = "diagonal", "block", "block, even shift", "diagonal, rough shift"
LEADING, SMALL = "rough shift along the first principal component", "5 genes"
_GRAPH = {GRAPH: ("black", "-")}
_ROWS = [
    _GRAPH | {HOTELLING: (RED, "-"), contest.PCA: (BLUE, "-"), contest.PROJECTION: (SKY, "--")},
    _GRAPH | {contest.BS: (ORANGE, "-"), contest.CQ: (BLUE, ":"), contest.SD: (GREEN, "--")},
    _GRAPH | {contest.NEYMAN: (PINK, "--"), contest.ADAPTIVE_NEYMAN: (GREEN, "-")},
    _GRAPH | {contest.RIDGE: (SKY, "--"), contest.ADAPTIVE: (ORANGE, "-")},
]


def report(runs: int, folder: Path) -> dict[str, dict[str, float]]:
    """Draw the ROC curves, and print and return each method's power in each setting."""
    graph, rng = pg.simulate.random_graph(20, 20), np.random.default_rng(1)
    scores = _compare(contest.TESTS, graph, runs, rng, {DIAGONAL: {}, ROUGH: {"smooth": False}})
    scores |= _compare(contest.TESTS, graph, runs, rng, {BLOCK: {}, EVEN: {"direction": "even"}}, covariance="block")
    # The block's equal correlations make its even direction the first principal component.
    leading = {"covariance": "block", "direction": "even", "smooth": False}
    scores |= _compare([GRAPH, contest.PCA], graph, runs, rng, {LEADING: {}}, **leading)
    scores |= _compare([GRAPH, HOTELLING], pg.simulate.random_graph(5, 5), runs, rng, {SMALL: {}})
    _draw(scores, folder)
    powers = {setting: {name: float(one.power()) for name, one in each.items()} for setting, each in scores.items()}
    header("method", *(columns := (DIAGONAL, BLOCK, EVEN, ROUGH)))
    for name in contest.TESTS:
        row(f"`{name}`" if '"' in name else name, *(f"{powers[setting][name]:.0%}" for setting in columns))
    return powers


def _compare(
    methods: Iterable[str],
    graph: pg.Pathway,
    runs: int,
    rng: np.random.Generator,
    shifts: dict[str, dict[str, object]],
    **common: object,
) -> dict[str, dict[str, Scores]]:
    """Return the scores for several kinds of shift, which share their data sets with no shift."""
    entrants = {name: Entrant(name, contest.spectrum_of(graph)) for name in methods}
    null = contest.evidence(entrants, graph, runs, rng, shift=0, **common)
    shifted = {name: contest.evidence(entrants, graph, runs, rng, **common, **own) for name, own in shifts.items()}
    return {setting: {name: Scores(null[name], each[name]) for name in entrants} for setting, each in shifted.items()}


def _draw(scores: dict[str, dict[str, Scores]], folder: Path) -> None:
    titles = {DIAGONAL: "Diagonal covariance", BLOCK: "Block covariance", ROUGH: "Diagonal, rough shift"}
    figure, axes = panels(len(_ROWS), len(titles), 9, sharex=True, sharey=True)
    for line, styles in zip(axes, _ROWS, strict=True):
        for ax, setting in zip(line, titles, strict=True):
            contest.draw_rocs(ax, scores[setting], styles)
        line[0].legend(loc="lower right", fontsize=9, edgecolor="none", framealpha=1)
    for ax, title in zip(axes[0], titles.values(), strict=True):
        ax.set_title(title)
    figure.supxlabel("false positive rate")
    figure.supylabel("true positive rate")
    save(figure, folder / "paper_roc.png")
