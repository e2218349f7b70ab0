"""The rotated data of one comparison, and what follows from it gene by gene."""

from functools import cached_property

import numpy as np
from scipy import special

from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._design import Design

NO_VARIANCE = 1e-9
"""A spread this far below the size of what it was computed from is rounding error."""


class Reduction:
    """The samples-by-genes `values` of one comparison, and their rotation Z.

    Under the null hypothesis of normal data with equal means, Z's distribution is the same after any rotation of its
    rows.
    """

    def __init__(self, design: Design, values: FloatArray, rotated: FloatArray | None = None) -> None:
        self.design, self.values = design, values
        self.rotated = design.rotate(values) if rotated is None else rotated

    def keep(self, genes: BoolArray) -> "Reduction":
        """Return the reduction of some of the genes."""
        return self if genes.all() else Reduction(self.design, self.values[:, genes], self.rotated.T[genes].T)

    @cached_property
    def norms(self) -> FloatArray:
        """The root of each gene's total scatter."""
        return column_norms(self.rotated)

    @cached_property
    def varies(self) -> BoolArray:
        """Whether each gene varies beyond what the covariates explain. This does not depend on the groups."""
        return self.norms > 1e-12 * column_norms(self.values)

    @cached_property
    def shift(self) -> FloatArray:
        """Each gene's mean in the group less that in the reference, adjusted for the covariates."""
        return self.rotated[0] / self.design.scale

    @cached_property
    def variances(self) -> FloatArray:
        """Each gene's pooled variance within the groups."""
        return column_norms(self.rotated[1:]) ** 2 / self.design.df

    @cached_property
    def group_spreads(self) -> list[tuple[FloatArray, int]]:
        """`Design.group_spreads` of all genes."""
        return self.design.group_spreads(self.values)

    @cached_property
    def student(self) -> tuple[FloatArray, FloatArray]:
        """Each gene's t statistic and two-sided p-value."""
        return self._t_test(self.variances, self.design.df)

    @cached_property
    def welch(self) -> tuple[FloatArray, FloatArray]:
        """The same without assuming equal variances."""
        parts = [(column_norms(spread) ** 2, df) for spread, df in self.group_spreads]
        variances = parts[0][0] + parts[1][0]
        with np.errstate(invalid="ignore"):
            return self._t_test(variances, 1 / sum((part / variances) ** 2 / df for part, df in parts))

    def pooling_bias(self) -> float:
        """Return about how many times the pooled estimate understates the variance of the shift; 1 if not clearly.

        It does so where the smaller group is the more variable. With groups of one size it cannot.
        """
        if max(self.design.sizes) < 1.2 * min(self.design.sizes):
            return 1.0
        try:
            unpooled = sum(column_norms(spread) ** 2 for spread, _ in self.design.group_spreads(self.values))
        except InputError:
            return 1.0
        ratios = np.extract(self.variances > 0, unpooled) / self.variances[self.variances > 0]
        clear = len(ratios) > 1 and ratios.mean() > 1 + 4 * ratios.std(ddof=1) / np.sqrt(len(ratios))
        return float(ratios.mean()) if clear else 1.0

    def _t_test(self, variances: FloatArray, df: FloatArray | float) -> tuple[FloatArray, FloatArray]:
        errors = np.sqrt(variances)
        t = self.rotated[0] / np.where(errors > NO_VARIANCE * self.norms, errors, np.nan)
        return t, 2 * special.stdtr(df, -np.abs(t))


def column_norms(matrix: FloatArray) -> FloatArray:
    """Return the length of each column, with no temporary of the matrix's size."""
    return np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
