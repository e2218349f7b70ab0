"""The graph test and its rivals, on two plain samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathgraph._messages import check_count, listing
from pathgraph.errors import InputError
from pathgraph.stats._arrays import Seed, check_chance, finite_matrix, whole_seed
from pathgraph.stats._methods import MethodName, choose_test
from pathgraph.stats._rivals.hypergeometric import changed_genes, enrichment
from pathgraph.stats._rivals.neyman import adaptive_neyman, fixed_neyman
from pathgraph.stats._rivals.projections import leading_components, project_and_test
from pathgraph.stats._rivals.traces import cross_product_test, diagonal_test, euclidean_test
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.energy import Energy, energy_matrix
from pathgraph.stats._smooth.hotelling import t_squared
from pathgraph.stats._smooth.spectrum import K, Spectrum, asked_dimensions, check_k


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
    n_genes = reduction.values.shape[1]
    spectrum = _spectrum(adjacency, energy, n_genes)
    return _as_result(test(Case(reduction, np.arange(n_genes), spectrum, spectrum.dimensions(k), (whole_seed(rng),))))


def reduce_samples(x1: Any, x2: Any) -> Reduction:
    """Check two samples, and rotate them."""
    first, second = finite_matrix("x1", x1), finite_matrix("x2", x2)
    if first.shape[1] != second.shape[1]:
        raise InputError(f"x1 and x2 must have the same genes as columns; they are {first.shape} and {second.shape}.")
    reduction = Reduction(Design(np.arange(len(first) + len(second)) < len(first)), np.vstack([first, second]))
    if not reduction.varies.all():
        raise InputError(f"These columns are constant: {listing(np.flatnonzero(~reduction.varies))}. Remove them.")
    return reduction


def _as_result(outcome: Outcome) -> TwoSampleResult:
    """Return an outcome in its public form, or raise the reason that it has no p-value."""
    if np.isnan(outcome.pvalue):
        raise InputError(f'The test is {outcome.note}. Try a smaller k, or method="ridge".')
    return TwoSampleResult(outcome.statistic, outcome.pvalue, outcome.k, outcome.method)


def hotelling_t2(x1: Any, x2: Any) -> TwoSampleResult:
    """Test equal means by Hotelling's T² on all genes. It needs n₁ + n₂ − 2 to be at least their number.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    """
    reduction = reduce_samples(x1, x2)
    return _result(t_squared(reduction.rotated, reduction.norms))


def pca_t2(x1: Any, x2: Any, *, k: float | int = 0.2) -> TwoSampleResult:
    """Test equal means by Hotelling's T² on the first principal components of both samples together.

    The components take no account of the groups, which keeps the p-value exact for normal data.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    k
        The number of components, or a fraction of the genes.
    """
    rotated = reduce_samples(x1, x2).rotated
    return _result(leading_components(rotated, _dimensions(k, rotated.shape[1])))


def random_projection_t2(x1: Any, x2: Any, *, k: float | int | None = None, rng: Seed = 0) -> TwoSampleResult:
    """Test equal means by Hotelling's T² after one random projection (Lopes, Jacob and Wainwright 2011).

    The p-value is exact for normal data, but it changes with the seed: fix that before you look.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    k
        The number of dimensions, or a fraction of the genes; by default (n₁ + n₂ − 2) / 2, rounded down. With no more
        genes than that, this is Hotelling's test.
    rng
        A seed or a NumPy generator.
    """
    rotated = reduce_samples(x1, x2).rotated
    dimensions = None if k is None else _dimensions(k, rotated.shape[1])
    return _result(project_and_test(rotated, dimensions, np.random.default_rng(whole_seed(rng))))


def bai_saranadasa(x1: Any, x2: Any) -> TwoSampleResult:
    """Test equal means by the shift's Euclidean length (Bai and Saranadasa 1996).

    With d the difference in means, S the pooled covariance and n = n₁ + n₂ − 2, the statistic is
    (n₁ n₂ / (n₁ + n₂) · |d|² − tr S) / √(2 n (n + 1) / ((n + 2) (n − 1)) · (tr S² − (tr S)² / n)).
    Its normal p-value is too small where genes are few or correlated.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    """
    return _result(euclidean_test(reduce_samples(x1, x2).rotated))


def chen_qin(x1: Any, x2: Any) -> TwoSampleResult:
    """Test equal means by the shift's Euclidean length, whatever the two covariances (Chen and Qin 2010).

    The statistic is |d|² − tr S₁ / n₁ − tr S₂ / n₂ over the authors' leave-out estimate of its standard deviation.
    That estimate depends on the data's origin, so each gene is first centred on its mean over both samples.
    The normal p-value is too small where genes are few or correlated.

    Parameters
    ----------
    x1, x2
        Samples by genes, at least 3 samples each.
    """
    reduction = reduce_samples(x1, x2)
    return _result(cross_product_test(*np.split(reduction.values, [reduction.design.sizes[0]])))


def srivastava_du(x1: Any, x2: Any) -> TwoSampleResult:
    """Test equal means by the sum of the genes' squared t statistics (Srivastava and Du 2008).

    With R the pooled correlation of the p genes and n = n₁ + n₂ − 2, the statistic is
    (Σ tⱼ² − n p / (n − 2)) / √(2 (tr R² − p² / n) (1 + tr R² / p^1.5)). Its normal p-value is approximate.

    Parameters
    ----------
    x1, x2
        Samples by genes.
    """
    return _result(diagonal_test(reduce_samples(x1, x2).rotated))


def neyman(
    x1: Any,
    x2: Any,
    adjacency: Any,
    *,
    k: K | None = None,
    energy: Energy = "mean_influence",
    n_perms: int = 9_999,
    rng: Seed = 0,
) -> TwoSampleResult:
    """Test equal means by the Neyman test of Fan and Lin (1998) on a graph's coefficients.

    With Zⱼ Welch's t statistic of the j-th smoothest coefficient, the statistic is Σ (Zⱼ² − 1) / √(2m) over j ≤ m.
    Coefficients of tied energy count together, and share their mean variance.

    Parameters
    ----------
    x1, x2, adjacency, energy
        As in `graph_t2`.
    k
        With `None`, the adaptive test: m is where the statistic is largest, and the result's `k` reports it.
        Otherwise m is fixed, as `k` is in `graph_t2`.
    n_perms
        The number of random permutations of the labels. The p-value is at least 1 / (1 + `n_perms`).
    rng
        A seed or a NumPy generator.
    """
    reduction, n_perms = reduce_samples(x1, x2), check_count("n_perms", n_perms, 1)
    n_genes = reduction.values.shape[1]
    spectrum = _spectrum(adjacency, energy, n_genes)
    test, dimensions = (adaptive_neyman, n_genes) if k is None else (fixed_neyman, spectrum.dimensions(check_k(k)))
    return _result(test(Case(reduction, np.arange(n_genes), spectrum, dimensions, (whole_seed(rng),)), n_perms))


def hypergeometric(
    x1: Any, x2: Any, genes: Sequence[int] | np.ndarray, *, fdr: float = 0.05, equal_var: bool = True
) -> TwoSampleResult:
    """Test whether a set holds more than its share of the changed genes: Fisher's one-sided exact test.

    The statistic is the number of changed genes in the set. The p-value takes genes to be independent.

    Parameters
    ----------
    x1, x2
        Samples by genes. All of their columns are the universe.
    genes
        The set: column numbers, or one boolean for each column.
    fdr
        A gene is changed if its two-sided t test's p-value, adjusted by Benjamini-Hochberg, is at most this.
    equal_var
        Whether that is Student's test or Welch's.
    """
    reduction = reduce_samples(x1, x2)
    changed = changed_genes((reduction.student if equal_var else reduction.welch)[1], check_chance("fdr", fdr))
    members = np.asarray(genes)
    if members.dtype == bool and members.shape == changed.shape:
        members = np.flatnonzero(members)
    numbers = members.ndim == 1 and members.dtype.kind in "iu" and members.size
    if not numbers or np.intersect1d(members, np.arange(len(changed))).size < members.size:
        raise InputError(
            f"genes must name at least one column, each once: by numbers from 0 to {len(changed) - 1}, "
            f"or by {len(changed)} booleans. Got {np.array2string(members, threshold=10)}."
        )
    return _result(enrichment(changed, members))


def _spectrum(adjacency: Any, energy: Energy, n_genes: int) -> Spectrum:
    matrix = energy_matrix(adjacency, energy=energy)
    if len(matrix) != n_genes:
        raise InputError(f"The adjacency has {len(matrix)} genes and the samples have {n_genes}. Genes are columns.")
    return Spectrum.of(matrix)


def _dimensions(k: object, n_genes: int) -> int:
    checked = check_k(k)
    if isinstance(checked, str):
        raise InputError('k="eigengap" needs a graph. Give a whole number, or a fraction of the genes.')
    return asked_dimensions(checked, n_genes)


def _result(outcome: Outcome) -> TwoSampleResult:
    # The advice of _as_result is for graph_t2, whose options these functions lack.
    if np.isnan(outcome.pvalue):
        raise InputError(f'The test is {outcome.note}. Try graph_t2 with method="ridge", which needs fewest samples.')
    return _as_result(outcome)
