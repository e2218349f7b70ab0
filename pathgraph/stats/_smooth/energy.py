"""Energy matrices: quadratic forms that are small for a shift that agrees with the graph."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np

from pathgraph._messages import check_choice
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, finite_matrix

EnergyName: TypeAlias = Literal["mean_influence", "total_influence", "laplacian", "normalized_laplacian"]
Energy: TypeAlias = EnergyName | Callable[[FloatArray], Any]


def energy_matrix(adjacency: Any, *, energy: Energy = "mean_influence") -> FloatArray:
    """Return the symmetric matrix Q for which a shift δ has the energy δᵀ Q δ.

    Parameters
    ----------
    adjacency
        A square matrix, dense or sparse, whose entry `[i, j]` is the signed edge from gene i to gene j.
        Self-loops are dropped.
    energy
        | value | the energy of δ |
        |---|---|
        | `"mean_influence"` | Σ (δᵢ − the signed mean of δ over i's regulators)², over the genes that have regulators: M_G of Jacob, Neuvial and Dudoit (2012) |
        | `"total_influence"` | The same with the signed sum in place of the mean |
        | `"laplacian"` | Σ (δᵢ − aᵢⱼ δⱼ)² over the edges, without direction. Opposite signs in the two directions cancel |
        | `"normalized_laplacian"` | The same with each δᵢ divided by the root of its gene's degree |
        | a function | It takes the dense adjacency, and returns a symmetric matrix of the same shape |
    """  # noqa: E501
    matrix = finite_matrix("adjacency", adjacency).copy()
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"adjacency must be square; its shape is {matrix.shape}.")
    np.fill_diagonal(matrix, 0)
    return energy_function(energy)(matrix)


def energy_function(energy: Energy) -> Callable[[FloatArray], FloatArray]:
    """Return the function from a dense adjacency with no self-loops to its energy matrix."""
    if callable(energy):
        return lambda adjacency: _checked(energy(adjacency.copy()), len(adjacency))
    check_choice("energy", energy, _ENERGIES)
    return _ENERGIES[energy]


def energy_name(energy: Energy) -> str:
    """Return the text that records an energy in stored parameters."""
    return f"function {getattr(energy, '__name__', type(energy).__name__)}" if callable(energy) else energy


def _checked(returned: Any, size: int) -> FloatArray:
    matrix = finite_matrix("The energy function's result", returned)
    if matrix.shape != (size, size) or not np.allclose(matrix, matrix.T, rtol=0, atol=1e-10 * np.abs(matrix).max()):
        raise InputError(f"The energy function must return a symmetric {size} x {size} matrix for {size} genes.")
    return matrix


def _influence(adjacency: FloatArray, *, mean: bool) -> FloatArray:
    indegree = np.abs(adjacency).sum(axis=0)
    regulated = np.flatnonzero(indegree)
    departure = adjacency.T[regulated] / (-indegree[regulated, None] if mean else -1)
    departure[np.arange(len(regulated)), regulated] = 1
    return departure.T @ departure


def _laplacian(adjacency: FloatArray, *, normalized: bool) -> FloatArray:
    undirected = (adjacency + adjacency.T) / np.where((adjacency != 0) & (adjacency.T != 0), 2, 1)
    degree = np.abs(undirected).sum(axis=0)
    laplacian = np.diag(degree) - undirected
    if normalized:
        root = np.sqrt(np.where(degree > 0, degree, 1))
        laplacian /= np.outer(root, root)
    return laplacian


_ENERGIES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "mean_influence": lambda adjacency: _influence(adjacency, mean=True),
    "total_influence": lambda adjacency: _influence(adjacency, mean=False),
    "laplacian": lambda adjacency: _laplacian(adjacency, normalized=False),
    "normalized_laplacian": lambda adjacency: _laplacian(adjacency, normalized=True),
}
