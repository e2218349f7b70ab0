"""The smooth bases of many small graphs at once.

A search meets up to millions of edge patterns, and NumPy's cost per call would be most of its time. So these are the
energies and the rule for k of `pathgraph.stats`, for a stack of graphs. The tests hold the two to each other.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._smooth.energy import Energy, energy_function
from pathgraph.stats._smooth.spectrum import TIE_TOLERANCE, K, asked_dimensions


def smooth_bases(adjacencies: FloatArray, energy: Energy, k: K) -> tuple[FloatArray, IntArray]:
    """Return each graph's eigenvectors in columns, smoothest first, and how many to keep, ties included."""
    if isinstance(energy, str) and energy in _STACKED:
        energies = _STACKED[energy](adjacencies)
    else:
        energies = np.array(list(map(energy_function(energy), adjacencies)))
    values, vectors = np.linalg.eigh(energies)
    size = values.shape[1]
    if isinstance(k, str):
        gaps = np.diff(values)[:, : math.ceil(size / 2)]
        widest = gaps >= gaps.max(axis=1, keepdims=True) - TIE_TOLERANCE
        last = values[np.arange(len(values)), widest.argmax(axis=1)]
    else:
        last = values[:, asked_dimensions(k, size) - 1]
    return vectors, (values <= last[:, None] + TIE_TOLERANCE).sum(axis=1)


def least_dimensions(k: K, size: int) -> int:
    """Return the fewest eigenvectors that `k` keeps for any subgraph of `size` genes."""
    return 1 if isinstance(k, str) else asked_dimensions(k, size)


def _influence(adjacencies: FloatArray, *, mean: bool) -> FloatArray:
    indegree = np.abs(adjacencies).sum(axis=1, keepdims=True)
    influences = adjacencies / np.maximum(indegree, 1) if mean else adjacencies
    departure = np.eye(adjacencies.shape[1]) * (indegree > 0) - influences
    return departure @ departure.swapaxes(1, 2)


def _laplacian(adjacencies: FloatArray, *, normalized: bool) -> FloatArray:
    reverse = adjacencies.swapaxes(1, 2)
    undirected = (adjacencies + reverse) / np.where(adjacencies * reverse != 0, 2, 1)
    degree = np.abs(undirected).sum(axis=1, keepdims=True)
    root = np.sqrt(np.maximum(degree, 1)) if normalized else np.ones_like(degree)
    return (np.eye(adjacencies.shape[1]) * degree - undirected) / (root * root.swapaxes(1, 2))


_STACKED: dict[str, Callable[[FloatArray], FloatArray]] = {
    "mean_influence": partial(_influence, mean=True),
    "total_influence": partial(_influence, mean=False),
    "laplacian": partial(_laplacian, normalized=False),
    "normalized_laplacian": partial(_laplacian, normalized=True),
}
