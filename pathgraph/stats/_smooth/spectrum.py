"""The eigenvectors of an energy matrix, how many of them to keep, and the principal axes among those."""

import math
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Real
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray

K: TypeAlias = float | int | Literal["eigengap"]

TIE_TOLERANCE = 1e-8


class Spectrum(NamedTuple):
    """Energies in rising order, and their eigenvectors as columns."""

    values: FloatArray
    vectors: FloatArray

    @classmethod
    def of(cls, energy: FloatArray) -> "Spectrum":
        """Decompose an energy matrix."""
        return cls(*np.linalg.eigh(energy))

    def dimensions(self, k: K) -> int:
        """Return how many eigenvectors a checked `k` keeps: those asked for, and any tied with the last."""
        asked = self._before_widest_gap() if isinstance(k, str) else asked_dimensions(k, len(self.values))
        # Within a tie the eigenvectors are arbitrary, so a cut there would depend on gene order.
        return int(self.values.searchsorted(self.values[asked - 1] + TIE_TOLERANCE, side="right"))

    def basis(self, k: K) -> FloatArray:
        """Return the eigenvectors that a checked `k` keeps."""
        return self.vectors[:, : self.dimensions(k)]

    def _before_widest_gap(self) -> int:
        # A hub puts the widest gap of all at the top of the spectrum, where a cut would filter nothing.
        gaps = np.diff(self.values)[: math.ceil(len(self.values) / 2)]
        return int(np.argmax(gaps >= gaps.max() - TIE_TOLERANCE)) + 1 if gaps.size else 1


def check_k(k: object) -> K:
    """Return `k` as a float in (0, 1], an int from 1, or "eigengap"."""
    if isinstance(k, str) and k == "eigengap":
        return "eigengap"
    if isinstance(k, Real) and not isinstance(k, bool) and float(k) > 0:
        number = float(k)
        if isinstance(k, Integral) or (number > 1 and number.is_integer()):
            return int(number)
        if number <= 1:
            return number
    raise InputError(f'k must be a fraction of the genes in (0, 1], a whole number from 1, or "eigengap"; got {k!r}.')


@lru_cache(maxsize=4096, typed=True)
def asked_dimensions(k: float | int, n_genes: int) -> int:
    """Return the number of eigenvectors that a fraction or a whole number asks for, before ties."""
    if isinstance(k, int):
        return min(k, n_genes)
    # In floats, 0.28 * 25 is a little over 7 and would round up to 8.
    return max(1, math.ceil(Fraction(k).limit_denominator(100_000) * n_genes))


def principal_axes(centred: FloatArray, basis: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the principal axes of the smooth coefficients, as columns of gene weights, and their shares of variance.

    Unlike eigenvectors of tied energy, they do not depend on the order of the genes. Each is signed so that its
    weights add up to more than 0; where they cancel, so that the first weight is positive.
    """
    smooth = centred @ basis
    variances, turns = np.linalg.eigh(smooth.T @ smooth)
    variances, axes = np.maximum(variances[::-1], 0), basis @ turns[:, ::-1]
    deciders = np.vstack([axes.sum(axis=0), axes])
    axes *= np.sign(deciders[(np.abs(deciders) > 1e-8).argmax(axis=0), np.arange(axes.shape[1])])
    count = max(1, np.count_nonzero(variances > 1e-12 * variances[0]))
    return axes[:, :count], variances[:count] / (variances.sum() or 1)
