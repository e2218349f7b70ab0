"""Run methods on the same simulated data sets, and compare them at equal rates of false positives."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

import pathgraph as pg
from pathgraph.stats._methods import METHODS, Test
from pathgraph.stats._rivals.neyman import adaptive_neyman, fixed_neyman
from pathgraph.stats._smooth.case import Case
from pathgraph.stats._smooth.energy import EnergyName
from pathgraph.stats._smooth.hotelling import plain_hotelling
from pathgraph.stats._smooth.spectrum import Spectrum
from pathgraph.stats._two_sample import reduce_samples

ALPHA = 0.05
GRAPH, HOTELLING, PCA, PROJECTION = "Graph T²", "Hotelling T²", "Principal components", "Random projection"
BS, CQ, SD = "Bai-Saranadasa", "Chen-Qin", "Srivastava-Du"
NEYMAN, ADAPTIVE_NEYMAN, RIDGE, ADAPTIVE = "Neyman, fixed k", "Adaptive Neyman", '"ridge"', '"adaptive"'

# These are the functions that pg.tl.graph_test runs. Called directly, they share one rotation and one spectrum.
TESTS: dict[str, Test] = {
    GRAPH: METHODS["hotelling"].test,
    RIDGE: METHODS["ridge"].test,
    ADAPTIVE: METHODS["adaptive"].test,
    HOTELLING: plain_hotelling,
    PCA: METHODS["pca"].test,
    PROJECTION: METHODS["random_projection"].test,
    BS: METHODS["bai_saranadasa"].test,
    CQ: METHODS["chen_qin"].test,
    SD: METHODS["srivastava_du"].test,
    # The data sets with no shift calibrate these two statistics, so they need no permutations of their own.
    NEYMAN: partial(fixed_neyman, n_perms=0),
    ADAPTIVE_NEYMAN: partial(adaptive_neyman, n_perms=0),
}


class Entrant(NamedTuple):
    """A method, and what it is told of the graph."""

    method: str
    spectrum: Spectrum
    k: int = 3


class Scores(NamedTuple):
    """One method's evidence for a shift, in the data sets without one and in those with one."""

    null: np.ndarray
    shifted: np.ndarray

    def power(self, false_positive_rate: float | np.ndarray = ALPHA) -> np.ndarray:
        """Return the share of shifts found by the threshold that gives this rate."""
        thresholds = np.quantile(self.null, 1 - false_positive_rate)
        return 1 - np.searchsorted(np.sort(self.shifted), thresholds, side="right") / len(self.shifted)


def spectrum_of(graph: pg.Pathway, energy: EnergyName = "mean_influence") -> Spectrum:
    """Return a graph's energies and eigenvectors."""
    return Spectrum.of(pg.stats.energy_matrix(graph.adjacency(), energy=energy))


def evidence(
    entrants: Mapping[str, Entrant], graph: pg.Pathway, runs: int, rng: np.random.Generator, **setting: object
) -> dict[str, np.ndarray]:
    """Draw data sets from `pg.simulate.two_samples`. Return minus each p-value, or for Neyman's tests the statistic."""
    scores, genes = {name: np.empty(runs) for name in entrants}, np.arange(graph.n_genes)
    for run in range(runs):
        data = pg.simulate.two_samples(graph, rng=rng, **setting)
        reduction, seed = reduce_samples(data.x1, data.x2), (int(rng.integers(2**32)),)
        for name, (method, spectrum, k) in entrants.items():
            outcome = TESTS[method](Case(reduction, genes, spectrum, spectrum.dimensions(k), seed))
            if np.isnan(outcome.pvalue):
                raise RuntimeError(f"{name} is {outcome.note}")
            scores[name][run] = outcome.statistic if method in (NEYMAN, ADAPTIVE_NEYMAN) else -outcome.pvalue
    return scores


def draw_rocs(ax: Axes, scores: Mapping[str, Scores], styles: Mapping[str, tuple[str, str]]) -> None:
    """Draw the ROC curve of each method that has a colour and a line style."""
    rates = np.linspace(0, 1, 201) ** 2
    ax.plot([0, 1], [0, 1], color="0.85", linewidth=1)
    for name, (colour, line) in styles.items():
        ax.plot(rates, scores[name].power(rates), color=colour, linestyle=line, label=name)
    ax.set(xlim=(0, 1), ylim=(0, 1.01), xticks=[0, 0.5, 1], xticklabels=["0", "0.5", "1"])
