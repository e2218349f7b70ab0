"""Two normal samples whose means differ by a known shift along a graph's eigenvectors."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from pathgraph._files import limits
from pathgraph._graph import Pathway
from pathgraph._messages import check_choice, check_count
from pathgraph.errors import InputError, LimitError
from pathgraph.simulate._graphs import check_graph
from pathgraph.stats._arrays import FloatArray, Seed, check_size, whole_seed
from pathgraph.stats._smooth.energy import Energy, energy_matrix
from pathgraph.stats._smooth.spectrum import TIE_TOLERANCE, K, Spectrum, check_k

if TYPE_CHECKING:
    from anndata import AnnData


@dataclass(frozen=True, eq=False)
class TwoSamples:
    """Simulated data, and the truth behind it.

    Attributes
    ----------
    x1, x2
        Samples by genes, in the order of `graph.genes`. The mean of `x2` is 0.
    mean_shift
        The mean of `x1`.
    graph
        The graph that was simulated on.
    genes
        The genes that carry the shift.
    k
        The number of eigenvectors that carry it, ties included.
    """

    x1: FloatArray = field(repr=False)
    x2: FloatArray = field(repr=False)
    mean_shift: FloatArray = field(repr=False)
    graph: Pathway
    genes: tuple[str, ...]
    k: int

    def to_anndata(self) -> "AnnData":
        """Return the samples as an AnnData.

        `obs["group"]` is `"case"` for `x1`, and for `x2` it is `"control"`, the reference. `var["true_shift"]` is
        `mean_shift`.
        """
        from anndata import AnnData

        labels = ["case"] * len(self.x1) + ["control"] * len(self.x2)
        samples = [f"sample{number:0{len(str(len(labels)))}}" for number in range(len(labels))]
        return AnnData(
            np.vstack([self.x1, self.x2]),
            obs=pd.DataFrame({"group": pd.Categorical(labels, ["control", "case"])}, index=samples),
            var=pd.DataFrame({"true_shift": self.mean_shift.copy()}, index=list(self.graph.genes)),
        )


def two_samples(
    graph: Pathway,
    n1: int = 20,
    n2: int | None = None,
    *,
    shift: float = 1.0,
    k: K = 3,
    covariance: Literal["diagonal", "block", "identity"] = "diagonal",
    direction: Literal["random", "even"] = "random",
    smooth: bool = True,
    genes: int | Iterable[str] | None = None,
    energy: Energy = "mean_influence",
    rng: Seed = 0,
) -> TwoSamples:
    """Draw two normal samples whose means differ along the k smoothest eigenvectors of a graph.

    Parameters
    ----------
    graph
        Any pathway, simulated or real. It is taken whole, not by component.
    n1, n2
        The sizes of the samples; by default they are equal.
    shift
        The squared Mahalanobis length Δ² = δᵀ Σ⁻¹ δ of the difference in means δ. With 0 the null hypothesis holds.
    k, energy
        As in `pathgraph.tl.graph_test`. As there, eigenvectors tied with the k-th count too, and the result's `k`
        says how many that makes. So a test with the same `k` and `energy` sees all of the shift.
    covariance
        Σ in the basis of eigenvectors, for a graph of p genes. `"diagonal"` is I / √p. `"block"` is the same, but
        among the k shifted coefficients it has 0.9 / √p on the diagonal and 0.5 / √p off it. `"identity"` is I.
    direction
        Whether the k coefficients of δ are drawn from a normal distribution, or all equal.
    smooth
        With `False`, the k eigenvectors of highest energy carry the shift. For any direction at all, use `k=1.0`.
    genes
        Shift only these genes, along the eigenvectors of their own subgraph. A number picks a random connected
        subgraph of that size: `genes=5, covariance="identity"` on a `hub_graph` is the paper's section 5.3.
    rng
        A seed or a NumPy generator. For many data sets, pass one generator to every call.

    Examples
    --------
    >>> import pathgraph as pg
    >>> data = pg.simulate.two_samples(pg.simulate.random_graph(20), 15, shift=2)
    >>> data.x1.shape, data.k
    ((15, 20), 3)
    """
    check_graph(graph)
    n1, n2 = check_count("n1", n1, 1), check_count("n2", n1 if n2 is None else n2, 1)
    shift, k = check_size("shift", shift), check_k(k)
    check_choice("covariance", covariance, ("diagonal", "block", "identity"))
    check_choice("direction", direction, ("random", "even"))
    check_choice("smooth", smooth, (True, False))
    if (n1 + n2) * graph.n_genes > limits.DENSE_VALUES:
        raise LimitError(f"{n1 + n2:,} samples of {graph.n_genes:,} genes are too many to hold.")
    generator = np.random.default_rng(whole_seed(rng))
    part = graph if genes is None else _subgraph(graph, genes, generator)
    vectors = _shifted_basis(energy_matrix(part.adjacency(), energy=energy), k, smooth=smooth)
    k = vectors.shape[1]
    basis = np.zeros((graph.n_genes, k))
    basis[np.searchsorted(graph.genes, part.genes)] = vectors

    root = np.linalg.cholesky(0.4 * np.eye(k) + 0.5) if covariance == "block" else np.eye(k)
    spread = 1.0 if covariance == "identity" else graph.n_genes**-0.25
    values = generator.standard_normal((n1 + n2, graph.n_genes))
    values += values @ basis @ (root.T - np.eye(k)) @ basis.T
    values *= spread
    coefficients = generator.standard_normal(k) if direction == "random" else np.ones(k)
    mean_shift = basis @ coefficients * (spread * np.sqrt(shift) / np.linalg.norm(np.linalg.solve(root, coefficients)))
    return TwoSamples(values[:n1] + mean_shift, values[n1:], mean_shift, graph, part.genes, k)


def _shifted_basis(energy: FloatArray, k: K, *, smooth: bool) -> FloatArray:
    spectrum = Spectrum.of(energy if smooth else -energy)
    k = spectrum.dimensions(k)
    vectors, ties = spectrum.vectors[:, :k], np.cumsum(np.diff(spectrum.values[:k], prepend=0) > TIE_TOLERANCE)
    # An eigenvector's sign, and the basis of a tie, vary with the linear algebra library. Projecting fixed vectors on
    # each eigenspace removes that choice, so that a seed gives the same data on every machine.
    fixed = np.random.default_rng(0).standard_normal(vectors.shape)
    turn, triangle = np.linalg.qr((vectors.T @ fixed) * (ties[:, None] == ties))
    return vectors @ turn * np.sign(triangle.diagonal())


def _subgraph(graph: Pathway, genes: int | Iterable[str], generator: np.random.Generator) -> Pathway:
    if isinstance(genes, Iterable):
        part = graph.subgraph(genes)
        if not part.n_genes:
            raise InputError("genes is empty. Name at least one gene, or pass shift=0 for no shift.")
        return part
    size = check_count("genes", genes, 2)
    starts = [gene for component in graph.components(min_genes=size) for gene in component.genes]
    if not starts:
        raise InputError(f"The graph has no {size:,} genes that signed edges connect. Lower genes.")
    edges = abs(graph.adjacency())
    neighbours, chosen = edges + edges.T, np.array(graph.genes) == generator.choice(starts)
    for _ in range(size - 1):
        chosen[generator.choice(np.flatnonzero((neighbours @ chosen > 0) & ~chosen))] = True
    return graph.subgraph(np.array(graph.genes)[chosen])
