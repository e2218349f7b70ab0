"""Samples that share a donor, a litter or a plate, and so a part of their noise (Smyth, Michaud and Scott 2005)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray

_HIGHEST = 0.99
_STEPS = 24


@dataclass(frozen=True, eq=False)
class Donors:
    """Each sample's donor, numbered from 0 with no gaps, and the correlation between two samples of one donor."""

    codes: IntArray
    correlation: float = 0.0

    @classmethod
    def of(cls, labels: IntArray) -> "Donors":
        """Return the donors that any whole numbers name."""
        return cls(np.unique(labels, return_inverse=True)[1])

    @cached_property
    def sizes(self) -> IntArray:
        """How many samples each donor gave."""
        return np.bincount(self.codes)

    @cached_property
    def firsts(self) -> IntArray:
        """The place of each donor's first sample."""
        return np.unique(self.codes, return_index=True)[1]

    @cached_property
    def _members(self) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(self.codes)), (self.codes, np.arange(len(self.codes)))))

    def sums(self, values: np.ndarray) -> FloatArray:
        """Return the sum of each donor's rows."""
        return (self._members @ values.reshape(len(values), -1)).reshape(len(self.sizes), *values.shape[1:])

    def means(self, values: np.ndarray) -> FloatArray:
        """Return the mean of each donor's rows, of the values that are not missing."""
        present = ~np.isnan(values)
        with np.errstate(invalid="ignore"):
            return self.sums(np.where(present, values, 0)) / self.sums(present)

    def share(self, values: np.ndarray) -> bool:
        """Return whether all samples of each donor have the same value."""
        return bool((values == values[self.firsts][self.codes]).all())

    def whiten(self, values: np.ndarray, present: np.ndarray | None = None) -> FloatArray:
        """Return the rows with their correlation taken out. Values that are not `present` must be 0, and stay so."""
        if present is None:
            present = np.ones((len(values),) + (1,) * (values.ndim - 1))
        sizes, apart = np.maximum(self.sums(present), 1), 1 - self.correlation
        taken = (1 - np.sqrt(apart / (apart + sizes * self.correlation))) / sizes
        return (values - present * (taken * self.sums(values))[self.codes]) / np.sqrt(apart)

    def log_determinant(self) -> float:
        """Return that of the samples' correlation matrix."""
        repeats = self.sizes - 1
        return float(np.sum(repeats * np.log1p(-self.correlation) + np.log1p(repeats * self.correlation)))

    def candidates(self) -> list["Donors"]:
        """Return the same donors at correlations that cover all possible ones, evenly on Fisher's scale."""
        lowest = -_HIGHEST / (self.sizes.max() - 1)
        steps = np.tanh(np.linspace(np.arctanh(max(lowest, -0.9)), np.arctanh(_HIGHEST), _STEPS))
        return [Donors(self.codes, float(correlation)) for correlation in steps]
