"""The test of Bai and Saranadasa (1996): the shift's squared length, less what noise would give."""

from dataclasses import replace

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._rivals.traces import ROUNDING, normal_outcome, trace_of_product
from pathgraph.stats._samples.reduction import NO_VARIANCE
from pathgraph.stats._smooth.case import Case, Outcome

_NAME = "bai_saranadasa"


def bai_saranadasa(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return euclidean_test(case.rotated)


def euclidean_test(rotated: FloatArray) -> Outcome:
    """Test by |z₀|² − tr S, whose variance is estimated by 2 n (n + 1) / ((n + 2) (n − 1)) · (tr S² − (tr S)² / n)."""
    residuals, df, n_genes = rotated[1:], len(rotated) - 1, rotated.shape[1]
    if df < 2:
        return Outcome(_NAME, n_genes, note="undefined: it needs at least 2 degrees of freedom")
    between, within = float(rotated[0] @ rotated[0]), float(np.sum(residuals**2))
    if within <= NO_VARIANCE**2 * between:
        return Outcome(_NAME, n_genes, note="undefined: the genes do not vary within the groups")
    factor, squares = 2 * (df + 1) / (df * (df + 2) * (df - 1)), trace_of_product(residuals, residuals)

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        # Other labels take c = u Z out of the same total scatter: the scatter within is then ZᵀZ − c cᵀ.
        shifts, total = contrasts @ rotated, trace_of_product(rotated, rotated)
        lengths = np.sum(shifts**2, axis=1)
        traces = between + within - lengths
        cross = np.sum(np.linalg.multi_dot([shifts, rotated.T, rotated]) * shifts, axis=1)
        variances = factor * np.maximum(total - 2 * cross + lengths**2 - traces**2 / df, ROUNDING * total)
        return special.log_ndtr((traces / df - lengths) / np.sqrt(variances))

    outcome = normal_outcome(
        _NAME, n_genes, between - within / df, factor * (squares - within**2 / df), factor * squares
    )
    return outcome if outcome.note else replace(outcome, log_pvalues=log_pvalues)
