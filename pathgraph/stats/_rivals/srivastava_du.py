"""The test of Srivastava and Du (2008): the sum of the genes' squared t statistics."""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._rivals.traces import normal_outcome, trace_of_product
from pathgraph.stats._samples.reduction import NO_VARIANCE, column_norms
from pathgraph.stats._smooth.case import Case, Outcome

_NAME = "srivastava_du"


def srivastava_du(case: Case) -> Outcome:
    """Test all genes, with no use of the graph."""
    return diagonal_test(case.rotated)


def diagonal_test(rotated: FloatArray) -> Outcome:
    """Test by Σ tⱼ² − n p / (n − 2), whose variance is estimated by 2 (tr R² − p² / n) (1 + tr R² / p^1.5)."""
    df, n_genes, spreads = len(rotated) - 1, rotated.shape[1], column_norms(rotated[1:])
    if df < 3:
        return Outcome(_NAME, n_genes, note="undefined: it needs at least 3 degrees of freedom")
    if (spreads <= NO_VARIANCE * np.abs(rotated[0])).any():
        return Outcome(_NAME, n_genes, note="undefined: a gene does not vary within the groups")
    scaled = rotated / spreads
    squares = trace_of_product(scaled[1:], scaled[1:])
    excess = df * float(scaled[0] @ scaled[0]) - df * n_genes / (df - 2)
    return normal_outcome(
        _NAME, n_genes, excess, 2 * (squares - n_genes**2 / df) * (1 + squares / n_genes**1.5), squares
    )
