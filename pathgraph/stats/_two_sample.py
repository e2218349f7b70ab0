"""Any method of the table, on two plain samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pathgraph._messages import listing
from pathgraph.errors import InputError
from pathgraph.stats._arrays import Seed, finite_matrix, whole_seed
from pathgraph.stats._methods import MethodName, choose_test
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.energy import Energy, energy_matrix
from pathgraph.stats._smooth.spectrum import K, Spectrum, check_k


@dataclass(frozen=True)
class TwoSampleResult:
    """The result of a test on arrays.

    Attributes
    ----------
    statistic, pvalue
        The method's statistic, and its p-value.
    k
        The number of dimensions tested, ties included.
    method
        The method that was really used.
    """

    statistic: float
    pvalue: float
    k: int
    method: str


def graph_t2(
    x1: Any,
    x2: Any,
    adjacency: Any,
    *,
    k: K = 0.2,
    energy: Energy = "mean_influence",
    method: MethodName = "hotelling",
    equal_var: bool = True,
    rng: Seed = 0,
) -> TwoSampleResult:
    """Test whether two samples have the same mean along the smoothest directions of a graph.

    With U the k eigenvectors of lowest energy, d the difference in means and S the pooled covariance, the statistic of
    Jacob, Neuvial and Dudoit (2012) is T² = n₁ n₂ / (n₁ + n₂) · dᵀ U (Uᵀ S U)⁻¹ Uᵀ d.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    adjacency
        The signed edge from gene i to gene j at `[i, j]`. The graph is tested whole, not by component.
    k, energy, method, equal_var, rng
        As in `pathgraph.tl.graph_test`, but the default method is the paper's.

    Raises
    ------
    InputError
        Where the test is undefined, as with a constant gene or more dimensions than degrees of freedom.
    """
    test, k, reduction = choose_test(method, equal_var=equal_var), check_k(k), reduce_samples(x1, x2)
    matrix, n_genes = energy_matrix(adjacency, energy=energy), reduction.values.shape[1]
    if len(matrix) != n_genes:
        raise InputError(f"The adjacency has {len(matrix)} genes and the samples have {n_genes}. Genes are columns.")
    spectrum = Spectrum.of(matrix)
    return as_result(test(Case(reduction, np.arange(n_genes), spectrum, spectrum.dimensions(k), (whole_seed(rng),))))


def reduce_samples(x1: Any, x2: Any) -> Reduction:
    """Check two samples, and rotate them."""
    first, second = finite_matrix("x1", x1), finite_matrix("x2", x2)
    if first.shape[1] != second.shape[1]:
        raise InputError(f"x1 and x2 must have the same genes as columns; they are {first.shape} and {second.shape}.")
    reduction = Reduction(Design(np.arange(len(first) + len(second)) < len(first)), np.vstack([first, second]))
    if not reduction.varies.all():
        raise InputError(f"These columns are constant: {listing(np.flatnonzero(~reduction.varies))}. Remove them.")
    return reduction


def as_result(outcome: Outcome) -> TwoSampleResult:
    """Return an outcome in its public form, or raise the reason that it has no p-value."""
    if np.isnan(outcome.pvalue):
        raise InputError(f'The test is {outcome.note}. Try a smaller k, or method="ridge".')
    return TwoSampleResult(outcome.statistic, outcome.pvalue, outcome.k, outcome.method)
