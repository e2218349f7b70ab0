"""Section 2: the eigenvectors of two graphs of four genes."""

from pathlib import Path

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.paper.drawing import draw_graph, panels, save

UNDIRECTED = np.array([[0, 1, 0, 0], [1, 0, 1, -1], [0, 1, 0, 0], [0, -1, 0, 0]])
DIRECTED = np.array([[0, 1, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0], [0, 1, 0, 0]])
EXAMPLES = [
    ("Undirected", UNDIRECTED, "laplacian", "0, 1, 1, 4"),
    ("Undirected", UNDIRECTED, "mean_influence", "0, 1, 1, 16/3"),
    ("Directed", DIRECTED, "laplacian", "0, 1, 1, 4"),
    ("Directed", DIRECTED, "mean_influence", "0, 0, 0, 4/3"),
]
PLACES = {0: (0, 1), 1: (0, 0), 2: (-1, -0.7), 3: (1, -0.7)}


def report(folder: Path) -> None:
    """Draw the eigenvectors, and print their energies beside the paper's."""
    figure, axes = panels(len(EXAMPLES), 4, 6.4)
    scale = ScalarMappable(Normalize(-1, 1), "RdBu_r")
    header("graph", "energy", "eigenvalues in the paper", "ours")
    for line, (name, adjacency, energy, published) in zip(axes, EXAMPLES, strict=True):
        values, vectors = np.linalg.eigh(pg.stats.energy_matrix(adjacency, energy=energy))
        texts = [f"{round(abs(value), 3):g}" for value in values]
        row(name, f'`"{energy}"`', published, ", ".join(texts))
        for ax, text, vector in zip(line, texts, vectors.T, strict=True):
            draw_graph(ax, adjacency, PLACES, scale.to_rgba(vector), 260)
            ax.set(xlim=(-1.6, 1.6), ylim=(-1.1, 1.4))
            ax.set_title(f"energy {text}", fontsize=10)
        line[0].text(-0.1, 0.5, f"{name}\n{energy}", transform=line[0].transAxes, ha="right", va="center")
    figure.colorbar(scale, ax=axes, shrink=0.4, label="value of the eigenvector")
    save(figure, folder / "paper_eigenvectors.png")
