"""The rivals that replace S⁻¹ by traces of S, and so work with fewer samples than genes.

Bai and Saranadasa (1996) take the shift's squared length, less what noise would give. Chen and Qin (2010) do so without
assuming equal covariances. Srivastava and Du (2008) add up the genes' squared t statistics.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.reduction import NO_VARIANCE, column_norms
from pathgraph.stats._smooth.case import Case, Outcome

ROUNDING = 1e-12
"""A difference this far below its terms is rounding error."""


def bai_saranadasa(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return euclidean_test(case.rotated)


def euclidean_test(rotated: FloatArray) -> Outcome:
    """Test by |z₀|² − tr S, whose variance is estimated by 2 n (n + 1) / ((n + 2) (n − 1)) · (tr S² − (tr S)² / n)."""
    residuals, df, n_genes = rotated[1:], len(rotated) - 1, rotated.shape[1]
    if df < 2:
        return Outcome("bai_saranadasa", n_genes, note="undefined: it needs at least 2 degrees of freedom")
    between, within = float(rotated[0] @ rotated[0]), float(np.sum(residuals**2))
    if within <= NO_VARIANCE**2 * between:
        return Outcome("bai_saranadasa", n_genes, note="undefined: the genes do not vary within the groups")
    factor, squares = 2 * (df + 1) / (df * (df + 2) * (df - 1)), _trace_of_product(residuals, residuals)

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        # Other labels take c = u Z out of the same total scatter: the scatter within is then ZᵀZ − c cᵀ.
        shifts, total = contrasts @ rotated, _trace_of_product(rotated, rotated)
        lengths = np.sum(shifts**2, axis=1)
        traces = between + within - lengths
        cross = np.sum(np.linalg.multi_dot([shifts, rotated.T, rotated]) * shifts, axis=1)
        variances = factor * np.maximum(total - 2 * cross + lengths**2 - traces**2 / df, ROUNDING * total)
        return special.log_ndtr((traces / df - lengths) / np.sqrt(variances))

    outcome = _normal_outcome(
        "bai_saranadasa", n_genes, between - within / df, factor * (squares - within**2 / df), factor * squares
    )
    return outcome if outcome.note else replace(outcome, log_pvalues=log_pvalues)


def chen_qin(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return cross_product_test(*case.samples)


def cross_product_test(x1: FloatArray, x2: FloatArray) -> Outcome:
    """Test by |d|² − tr S₁ / n₁ − tr S₂ / n₂, which is the authors' sum over pairs of different samples."""
    (n1, n_genes), n2 = x1.shape, len(x2)
    if min(n1, n2) < 3:
        return Outcome("chen_qin", n_genes, note="undefined: it needs at least 3 samples in each group")
    # The authors' estimate of tr Σ² changes with the data's origin, and log expression lies far from 0.
    centre = (x1.sum(axis=0) + x2.sum(axis=0)) / (n1 + n2)
    groups = [x1 - centre, x2 - centre]
    spreads = [(x - x.mean(axis=0)) / np.sqrt(len(x) * (len(x) - 1)) for x in groups]
    shift = groups[0].mean(axis=0) - groups[1].mean(axis=0)
    excess = shift @ shift - sum(np.sum(spread**2) for spread in spreads)
    weights = [2 / (len(x) * (len(x) - 1)) for x in groups]
    variance = np.dot(weights, [_trace_of_square(x) for x in groups]) + 4 * _trace_of_product(*spreads)
    size = np.dot(weights, [(np.sum(x**2) / len(x)) ** 2 for x in groups])
    return _normal_outcome("chen_qin", n_genes, excess, variance, size)


def _trace_of_square(x: FloatArray) -> float:
    """Estimate tr Σ² by the mean over j ≠ k of Aⱼₖ Aₖⱼ, where Aⱼₖ = xⱼ · (xₖ − the mean of all but xⱼ and xₖ)."""
    # Aⱼₖ = gain · xⱼ · xₖ − offsetⱼ, so the sum needs no table of pairs.
    n, lengths, sums = len(x), np.sum(x**2, axis=1), x @ x.sum(axis=0)
    gain, offsets = (n - 1) / (n - 2), (sums - lengths) / (n - 2)
    every_pair = gain**2 * _trace_of_product(x, x) - 2 * gain * (offsets @ sums) + offsets.sum() ** 2
    return float(every_pair - np.sum((gain * lengths - offsets) ** 2)) / (n * (n - 1))


def srivastava_du(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return diagonal_test(case.rotated)


def diagonal_test(rotated: FloatArray) -> Outcome:
    """Test by Σ tⱼ² − n p / (n − 2), whose variance is estimated by 2 (tr R² − p² / n) (1 + tr R² / p^1.5)."""
    df, n_genes, spreads = len(rotated) - 1, rotated.shape[1], column_norms(rotated[1:])
    if df < 3:
        return Outcome("srivastava_du", n_genes, note="undefined: it needs at least 3 degrees of freedom")
    if (spreads <= NO_VARIANCE * np.abs(rotated[0])).any():
        return Outcome("srivastava_du", n_genes, note="undefined: a gene does not vary within the groups")
    scaled = rotated / spreads
    squares = _trace_of_product(scaled[1:], scaled[1:])
    excess = df * float(scaled[0] @ scaled[0]) - df * n_genes / (df - 2)
    return _normal_outcome(
        "srivastava_du", n_genes, excess, 2 * (squares - n_genes**2 / df) * (1 + squares / n_genes**1.5), squares
    )


def _trace_of_product(a: FloatArray, b: FloatArray) -> float:
    """Return tr(aᵀa bᵀb), through samples or through genes, whichever are fewer."""
    if len(a) * len(b) < a.shape[1] ** 2:
        return float(np.sum((a @ b.T) ** 2))
    return float(np.sum((a.T @ a) * (b.T @ b)))


def _normal_outcome(method: str, n_genes: int, excess: float, variance: float, size: float) -> Outcome:
    """Refer excess / √variance to the normal's upper tail. `size` is that of the terms that made the variance."""
    if not variance > ROUNDING * size:
        return Outcome(method, n_genes, note="undefined: the statistic's estimated variance is not positive")
    z = float(excess / np.sqrt(variance))
    return Outcome(method, n_genes, z, float(special.ndtr(-z)))
