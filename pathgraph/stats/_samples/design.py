"""The design of a comparison, and the rotation of the samples that every method shares."""

from collections.abc import Mapping

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from pathgraph._messages import counted, listing
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._samples.donors import Donors

_RANK_TOLERANCE = 1e-7


class ConfoundedError(InputError):
    """What is tested follows from what it is adjusted for."""


class Design:
    """A linear model of the samples: one column whose coefficient is tested, and those that it is adjusted for.

    Parameters
    ----------
    tested
        For two groups, whether each sample is in the tested one. For any other contrast, a number for each sample.
    factors, numbers
        Categorical covariates as codes, and numeric ones as a column or several, by name.
    donors
        Samples whose noise is correlated. The model is then fitted by generalised least squares.
    """

    def __init__(
        self,
        tested: BoolArray | FloatArray,
        factors: Mapping[str, IntArray] | None = None,
        numbers: Mapping[str, FloatArray] | None = None,
        donors: Donors | None = None,
    ) -> None:
        self.tested, self.factors, self.numbers, self.donors = tested, dict(factors or {}), dict(numbers or {}), donors
        self.two_groups = tested.dtype == bool
        blocks = {name: codes[:, None] == np.unique(codes) for name, codes in self.factors.items()}
        blocks |= {name: values - values.mean(axis=0) for name, values in self.numbers.items()}
        self.covariates = span(len(tested), *blocks.values())
        """An orthonormal basis of the constant and the covariates."""
        if self.two_groups and min(self.sizes) < 2:
            raise InputError(f"Each group needs at least 2 samples; they have {self.sizes[0]} and {self.sizes[1]}.")
        if _follows_from(tested, self.covariates):
            raise _confounded(tested, blocks)
        self.df = len(tested) - self.covariates.shape[1] - 1
        if self.df < 1:
            task = f"adjust for {listing(map(repr, blocks))}" if blocks else "fit a slope"
            raise InputError(
                f"{counted(len(tested), 'sample')} are too few to {task}: "
                "no degree of freedom is left to estimate the variance. Use fewer covariates, or more samples."
            )
        self.nuisance, volumes = self.covariates, np.ones(1)
        """The same basis for whitened values."""
        if donors is not None:
            self.nuisance, volumes, _ = np.linalg.svd(donors.whiten(self.covariates), full_matrices=False)
        self.log_determinant = 0.0 if donors is None else donors.log_determinant() + 2 * float(np.log(volumes).sum())
        """The part of the restricted likelihood that does not depend on the values, times -2."""
        self.contrast = _residual(self.whiten(tested), self.nuisance)
        """The tested column less what the covariates explain."""
        self.scale = float(np.linalg.norm(self.contrast))
        """Row 0 of the rotated data, divided by this, is the coefficient: for groups, the difference in means."""
        self._reflectors, self._tau, *_ = lapack.dgeqrf(np.column_stack([self.nuisance, self.contrast]))

    @property
    def in_group(self) -> BoolArray:
        """Whether each sample is in the tested group; with no groups, whether it counts towards a positive shift."""
        return self.tested.astype(bool) if self.two_groups else self.contrast > _RANK_TOLERANCE * self.scale

    @property
    def sizes(self) -> tuple[int, int]:
        """How many samples are `in_group`, and how many are not."""
        return int(self.in_group.sum()), int((~self.in_group).sum())

    @property
    def fewest(self) -> int:
        """The size of the smaller group. For other contrasts, the number that gives a sample as much leverage."""
        squares = (self.tested - self.tested.mean()) ** 2
        return max(2, round(1 / (1 / len(squares) + squares.max() / squares.sum())))

    @property
    def adjusted(self) -> bool:
        """Whether this is more than two groups of independent samples."""
        return bool(self.factors or self.numbers or self.donors or not self.two_groups)

    def with_donors(self, donors: Donors) -> "Design":
        """Return the same model for correlated samples."""
        return Design(self.tested, self.factors, self.numbers, donors)

    def whiten(self, values: np.ndarray) -> np.ndarray:
        """Return the values without the correlation between one donor's samples."""
        return values if self.donors is None else self.donors.whiten(values)

    def rotate(self, values: FloatArray) -> FloatArray:
        """Return Z: row 0 is the contrast, adjusted for the covariates, and the other `df` rows are residuals."""
        # The mean would go anyway; taking it first keeps the digits of data that lie far from 0.
        centred = np.asfortranarray(self.whiten(np.subtract(values, values.mean(axis=0), order="F")))
        work = 64 * centred.shape[1] + 2**13
        turned, *_ = lapack.dormqr("L", "T", self._reflectors, self._tau, centred, work, overwrite_c=True)
        first = self.nuisance.shape[1]
        turned[first] *= np.sign(self._reflectors[first, first])
        return np.asfortranarray(turned[first:])

    def group_spreads(self, values: FloatArray) -> list[tuple[FloatArray, int]]:
        """Return (R, df) for each group, where RᵀR estimates that group's part of the covariance of row 0 of Z."""
        if self.donors is not None or not self.two_groups:
            raise InputError(
                "equal_var=False compares two groups of independent samples. It does not go with trend, interaction, "
                "design or random_effect: leave equal_var as it is."
            )
        spreads = []
        for side in (self.in_group, ~self.in_group):
            basis = span(int(side.sum()), self.nuisance[side])
            df = len(basis) - basis.shape[1]
            if df < 1:
                raise InputError(
                    "equal_var=False estimates a covariance within each group, and the covariates leave no samples "
                    "for that. A paired design needs no equal variances: leave equal_var as it is."
                )
            share = np.linalg.norm(self.contrast[side]) / self.scale
            spreads.append((_residual(values[side], basis) * (share / np.sqrt(df)), df))
        return spreads


def span(n_samples: int, *blocks: np.ndarray) -> FloatArray:
    """Return an orthonormal basis of the constant and the blocks' columns."""
    columns = np.column_stack([np.ones(n_samples), *blocks])
    norms = np.linalg.norm(columns, axis=0)
    left, singular, _ = np.linalg.svd(columns[:, norms > 0] / norms[norms > 0], full_matrices=False)
    return left[:, singular > _RANK_TOLERANCE * singular[0]]


def _residual(values: np.ndarray, basis: FloatArray) -> FloatArray:
    return values - basis @ (basis.T @ values)


def _follows_from(tested: np.ndarray, basis: FloatArray) -> bool:
    spread = float(np.ptp(tested.astype(float)))
    left = np.linalg.norm(_residual(tested - tested.mean(), basis))
    return not spread or bool(left < _RANK_TOLERANCE * spread * np.sqrt(len(tested)))


def _confounded(tested: np.ndarray, blocks: dict[str, np.ndarray]) -> ConfoundedError:
    """Name a smallest set of covariates from which the tested column follows."""
    guilty = dict(blocks)
    for name in blocks:
        others = {other: block for other, block in guilty.items() if other != name}
        if _follows_from(tested, span(len(tested), *others.values())):
            guilty = others
    names = " and ".join(map(repr, guilty))
    subject = f"The covariate {names} is" if len(guilty) == 1 else f"Together, the covariates {names} are"
    advice = "Leave it out of covariates, and read the result as the effect of both."
    first = next(iter(guilty.values()), np.empty(0))
    if len(guilty) == 1 and first.ndim == 2 and first.shape[1] > 3:
        advice = (
            f"If it names donors who each gave several samples, pass random_effect={names} in its place. To add up "
            f"each donor's cells or runs, pass sample_key={names} in its place, with min_cells=1 for bulk samples. "
            "Leaving it out would count one donor's samples as replicates."
        )
    if tested.dtype != bool:
        return ConfoundedError(
            f"{subject} confounded with the contrast, which cannot be told from its effect. {advice}"
        )
    return ConfoundedError(
        f"{subject} confounded with the groups: a sample's group follows from it, so no difference between the groups "
        f"can be told from its effect. {advice}"
    )


def without_covariates(values: FloatArray, kept: FloatArray, covariates: FloatArray) -> FloatArray:
    """Return each column less its fit on the `covariates`, an orthonormal basis. Means and gaps stay as they are.

    The `kept` columns are fitted at the same time, so that their effects stay whole. So does an effect that could be
    either's, as a genotype's is where each donor has one genotype. These values are for pictures: no test uses them.
    """
    if covariates.shape[1] == 1:  # The constant alone has no effect to take out.
        return values
    adjusted, present = values.copy(), ~np.isnan(values)
    whole = present.all(axis=0)
    for genes in (np.flatnonzero(whole), *np.flatnonzero(~whole)[:, None]):
        rows = present[:, genes].all(axis=1)
        basis = span(int(rows.sum()), kept[rows])
        own = covariates[rows] - basis @ (basis.T @ covariates[rows])
        effects = covariates[rows] @ (linalg.pinv(own, atol=_RANK_TOLERANCE) @ values[np.ix_(rows, genes)])
        adjusted[np.ix_(rows, genes)] -= effects - effects.mean(axis=0)
    return adjusted
