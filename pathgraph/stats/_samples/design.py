"""The design of a comparison, and the rotation of the samples that every method shares."""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import lapack

from pathgraph._messages import counted, listing
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray

_RANK_TOLERANCE = 1e-7


class Design:
    """Two groups of samples, and the covariates that the difference between them is adjusted for.

    Parameters
    ----------
    in_group
        Whether each sample is in the tested group rather than the reference.
    factors, numbers
        Categorical covariates as codes, and numeric ones, by name.
    """

    def __init__(
        self,
        in_group: BoolArray,
        factors: Mapping[str, IntArray] | None = None,
        numbers: Mapping[str, FloatArray] | None = None,
    ) -> None:
        self.in_group, self.factors, self.numbers = in_group, dict(factors or {}), dict(numbers or {})
        self.sizes = int(in_group.sum()), int((~in_group).sum())
        if min(self.sizes) < 2:
            raise InputError(f"Each group needs at least 2 samples; they have {self.sizes[0]} and {self.sizes[1]}.")
        blocks = {name: codes[:, None] == np.unique(codes) for name, codes in self.factors.items()}
        blocks |= {name: (values - values.mean())[:, None] for name, values in self.numbers.items()}
        self.nuisance = _span(len(in_group), *blocks.values())
        self.contrast = _residual(in_group, self.nuisance)
        """The group indicator less what the covariates explain."""
        if _is_nil(self.contrast):
            raise _confounded(in_group, blocks)
        self.df = len(in_group) - self.nuisance.shape[1] - 1
        if self.df < 1:
            raise InputError(
                f"{counted(len(in_group), 'sample')} are too few to adjust for {listing(map(repr, blocks))}: "
                "no degree of freedom is left to estimate the variance. Use fewer covariates, or more samples."
            )
        self.scale = float(np.linalg.norm(self.contrast))
        """Row 0 of the rotated data, divided by this, is the adjusted difference in means."""
        self._reflectors, self._tau, *_ = lapack.dgeqrf(np.column_stack([self.nuisance, self.contrast]))

    def rotate(self, values: FloatArray) -> FloatArray:
        """Return Z: row 0 is the group contrast, adjusted for the covariates, and the other `df` rows are residuals."""
        # The mean would go anyway; taking it first keeps the digits of data that lie far from 0.
        centred = np.subtract(values, values.mean(axis=0), order="F")
        work = 64 * centred.shape[1] + 2**13
        turned, *_ = lapack.dormqr("L", "T", self._reflectors, self._tau, centred, work, overwrite_c=True)
        first = self.nuisance.shape[1]
        turned[first] *= np.sign(self._reflectors[first, first])
        return np.asfortranarray(turned[first:])

    def group_spreads(self, values: FloatArray) -> list[tuple[FloatArray, int]]:
        """Return (R, df) for each group, where RᵀR estimates that group's part of the covariance of row 0 of Z."""
        spreads = []
        for side in (self.in_group, ~self.in_group):
            basis = _span(int(side.sum()), self.nuisance[side])
            if (df := len(basis) - basis.shape[1]) < 1:
                raise InputError(
                    "equal_var=False estimates a covariance within each group, and the covariates leave no samples "
                    "for that. A paired design needs no equal variances: leave equal_var as it is."
                )
            share = np.linalg.norm(self.contrast[side]) / self.scale
            spreads.append((_residual(values[side], basis) * (share / np.sqrt(df)), df))
        return spreads


def _span(n_samples: int, *blocks: np.ndarray) -> FloatArray:
    """Return an orthonormal basis of the constant and the blocks' columns."""
    columns = np.column_stack([np.ones(n_samples), *blocks])
    norms = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns[:, norms > 0] / norms[norms > 0], full_matrices=False)
    return left[:, singular > _RANK_TOLERANCE * singular[0]]


def _residual(values: np.ndarray, basis: FloatArray) -> FloatArray:
    return values - basis @ (basis.T @ values)


def _is_nil(contrast: FloatArray) -> bool:
    return bool(np.linalg.norm(contrast) < _RANK_TOLERANCE * np.sqrt(len(contrast)))


def _confounded(in_group: BoolArray, blocks: dict[str, np.ndarray]) -> InputError:
    """Name a smallest set of covariates that tells the groups apart."""
    guilty = dict(blocks)
    for name in blocks:
        others = {other: block for other, block in guilty.items() if other != name}
        if _is_nil(_residual(in_group, _span(len(in_group), *others.values()))):
            guilty = others
    names = " and ".join(map(repr, guilty))
    subject = f"The covariate {names} is" if len(guilty) == 1 else f"Together, the covariates {names} are"
    advice = "Leave it out of covariates, and read the result as the effect of both."
    if len(guilty) == 1 and next(iter(guilty.values())).shape[1] > 3:
        advice = (
            f"If it names donors who each gave several samples, pass sample_key={names} in its place, with min_cells=1 "
            "for bulk samples. Leaving it out would count one donor's samples as replicates."
        )
    return InputError(
        f"{subject} confounded with the groups: a sample's group follows from it, so no difference between the groups "
        f"can be told from its effect. {advice}"
    )
