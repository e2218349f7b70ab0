"""What the figures share: a grid of panels, a drawing of a graph, and small files."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

BLUE, ORANGE, GREEN, PINK, SKY, RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
"""Okabe and Ito's colours, which colour-blind readers can tell apart."""


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, np.ndarray]:
    """Return a figure of the page's width, and its grid of axes."""
    figure = Figure(figsize=(9, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for ax in axes.flat:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def draw_graph(ax: Axes, adjacency: np.ndarray, places: Mapping[int, Any], colours: Any, size: float) -> None:
    """Draw activation as arrows and inhibition as bars."""
    graph = nx.from_numpy_array(adjacency, create_using=nx.DiGraph)
    nx.draw_networkx_nodes(graph, places, ax=ax, node_color=colours, node_size=size, edgecolors="0.2")
    for sign, style, ink in ((1, "-|>", "0.35"), (-1, "|-|,widthA=0,widthB=0.5", RED)):
        edges = [tuple(ends) for ends in np.argwhere(adjacency == sign)]
        nx.draw_networkx_edges(graph, places, edges, ax=ax, arrowstyle=style, node_size=1.5 * size, edge_color=ink)
    ax.set_axis_off()


def save(figure: Figure, path: Path) -> None:
    """Write a PNG with a palette, which is a third of the size."""
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=100)
    Image.open(buffer).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
