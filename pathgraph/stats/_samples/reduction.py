"""The rotated data of one comparison, and what follows from it gene by gene."""

from functools import cached_property

import numpy as np
from scipy import special

from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._samples.design import Design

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
        """Each gene's coefficient: for groups, the difference in means, adjusted for the covariates."""
        return self.rotated[0] / self.design.scale

    @cached_property
    def variances(self) -> FloatArray:
        """Each gene's pooled variance within the groups."""
        return column_norms(self.rotated[1:]) ** 2 / self.design.df

    @property
    def robust_variances(self) -> FloatArray:
        """The variance of each gene's Z₀ where every sample may have its own (HC2; MacKinnon and White 1985)."""
        contrast = self.design.contrast / self.design.scale
        basis = np.column_stack([self.design.nuisance, contrast])
        values = self.design.whiten(self.values)
        residuals = (values.T @ basis @ basis.T).T  # in the values' own order in memory
        residuals -= values
        residuals *= residuals
        return (contrast**2 / np.maximum(1 - np.sum(basis**2, axis=1), NO_VARIANCE)) @ residuals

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

    def unevenness(self) -> tuple[float, float]:
        """Return two measures of unequal variances, each 1 if the genes do not clearly agree.

        The first is how many times the pooled estimate understates the variance of the shift, as it does where the
        smaller group is the more variable. The second is the typical ratio of the larger variance to the smaller:
        even with groups of one size, it costs degrees of freedom that the pooled test counts on.
        """
        try:
            spreads = self.design.group_spreads(self.values)
        except InputError:
            return 1.0, 1.0
        parts = np.array([column_norms(spread) ** 2 for spread, _ in spreads])
        varied = (parts > (NO_VARIANCE * self.norms) ** 2).any(axis=0)
        if varied.sum() < 2:
            return 1.0, 1.0
        bias = 1 + max(_clear_mean(parts[:, varied].sum(axis=0) / self.variances[varied] - 1), 0)
        varied = (parts > (NO_VARIANCE * self.norms) ** 2).all(axis=0)
        if varied.sum() < 2:
            return bias, 1.0
        # Each part is a variance times its group's share of the contrast; the logarithm of an estimate runs low.
        shares = [np.sum(self.design.contrast[side] ** 2) for side in (self.design.in_group, ~self.design.in_group)]
        halves = np.array([df / 2 for _, df in spreads])
        logs = np.log(parts[:, varied].T / shares * halves) - special.digamma(halves)
        return bias, float(np.exp(abs(_clear_mean(logs[:, 0] - logs[:, 1]))))

    def _t_test(self, variances: FloatArray, df: FloatArray | float) -> tuple[FloatArray, FloatArray]:
        errors = np.sqrt(variances)
        t = self.rotated[0] / np.where(errors > NO_VARIANCE * self.norms, errors, np.nan)
        return t, 2 * special.stdtr(df, -np.abs(t))


def _clear_mean(values: FloatArray) -> float:
    """Return the mean, or 0 where it is within four standard errors of that."""
    mean = float(values.mean())
    return mean if abs(mean) > 4 * values.std(ddof=1) / np.sqrt(len(values)) else 0.0


def column_norms(matrix: FloatArray) -> FloatArray:
    """Return the length of each column, with no temporary of the matrix's size."""
    return np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
