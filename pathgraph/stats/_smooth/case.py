"""What a method is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import nan

import numpy as np

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.stats._smooth.spectrum import Spectrum


@dataclass
class Case:
    """One graph in one comparison."""

    reduction: Reduction
    genes: IntArray
    """The graph's columns in the reduction."""
    spectrum: Spectrum
    k: int
    """The number of smooth eigenvectors, ties included."""
    seed: tuple[int, ...] = (0,)
    """For `numpy.random.default_rng`, where a method draws at random."""

    @cached_property
    def rotated(self) -> FloatArray:
        """Z, in the graph's genes."""
        return self.reduction.rotated[:, self.genes]

    @property
    def basis(self) -> FloatArray:
        """The smooth eigenvectors, as columns."""
        return self.spectrum.vectors[:, : self.k]

    @cached_property
    def smooth(self) -> FloatArray:
        """Z, in the smooth coefficients."""
        return self.rotated @ self.basis

    @cached_property
    def smooth_sizes(self) -> FloatArray:
        """The size of the terms summed in each smooth coefficient, beside which rounding error is judged."""
        return self.reduction.norms[self.genes] @ np.abs(self.basis)

    @property
    def samples(self) -> tuple[FloatArray, FloatArray]:
        """The values of the group and of the reference, not adjusted for covariates."""
        values, in_group = self.reduction.values[:, self.genes], self.reduction.design.in_group
        return values[in_group], values[~in_group]


@dataclass
class Outcome:
    """The result of one test. Where the test is undefined, the p-value is missing and the note says why."""

    method: str
    """The method that was really used."""
    k: int
    """The number of dimensions that it used."""
    statistic: float = nan
    pvalue: float = nan
    note: str = ""
    log_pvalues: Callable[[FloatArray], FloatArray] | None = None
    """For permutations: from contrasts, as rows, to the logarithm of the p-value that each would give."""
