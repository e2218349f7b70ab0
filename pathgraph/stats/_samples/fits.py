"""What a ranking keeps of each gene's values: its own fit, and a sketch of the noise that it shares with others.

Both are small however many samples there are, so a large matrix can be fitted a block of genes at a time.
"""

from typing import NamedTuple

import numpy as np

from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

_MOST_RESIDUALS = 256
_BATCH_VALUES = 2**22
_SINGULAR = 1e-9


class Fits(NamedTuple):
    """One value, or one column, for each gene."""

    shift: FloatArray
    precision: FloatArray
    """The variance of a sample over that of the shift."""
    variances: FloatArray
    df: FloatArray
    means: FloatArray
    detected: FloatArray
    """The share of its values that are not 0."""
    rotated: FloatArray
    """Z, with gaps filled and with its residuals folded into at most 256 rows."""
    pooled: FloatArray
    robust: FloatArray
    """The variance of Z₀ if all samples share one variance, and if each has its own."""
    values: FloatArray
    """The samples, with gaps filled, where they have donors whose correlation is fitted set by set. Else no rows."""

    @classmethod
    def of(cls, reduction: Reduction, present: BoolArray | None = None) -> "Fits":
        """Fit each gene. Where values are not `present` they must have been `filled`, and count for nothing here."""
        design, values = reduction.design, reduction.values
        ones = np.ones(values.shape[1])
        fits = np.array(
            [reduction.shift, design.scale**2 * ones, reduction.variances, design.df * ones, values.mean(0)]
        )
        if present is not None:
            for genes in _batches(design.covariates, present):
                fits[:, genes] = _fit_present(design, values[:, genes], present[:, genes])
        shift, precision, variances, df, means = fits
        rotated = np.vstack([reduction.rotated[0], folded(reduction.rotated[1:], _MOST_RESIDUALS)])
        detected = np.count_nonzero(values, axis=0) / len(values)
        kept = values if design.donors is not None else values[:0].copy()
        return cls(
            shift,
            precision,
            variances,
            df,
            means,
            detected,
            rotated,
            reduction.variances,
            reduction.robust_variances,
            kept,
        )

    @classmethod
    def joined(cls, parts: list["Fits"]) -> "Fits":
        """Return the fits of several blocks of genes."""
        return cls(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))

    def take(self, genes: np.ndarray) -> "Fits":
        """Return the fits of some genes."""
        return Fits(*(each[..., genes] for each in self))


def folded(residuals: FloatArray, most: int) -> FloatArray:
    """Return at most so many rows of residuals, each a signed sum of its own share of these.

    The sums are at right angles, so they are residuals like any others, and a test on them is as exact.
    """
    if len(residuals) <= most:
        return residuals
    # The signs are always the same. They keep any pattern in the order of the samples from adding up.
    signs = np.random.default_rng(0).choice([-1.0, 1.0], len(residuals))
    # Row i goes into sum i modulo `most`. Taking them a run at a time reads memory in its order.
    sums = np.zeros((most, residuals.shape[1]), order="F")
    for start in range(0, len(residuals), most):
        run = slice(start, start + most)
        sums[: len(signs[run])] += signs[run, None] * residuals[run]
    return sums / np.sqrt(np.bincount(np.arange(len(residuals)) % most))[:, None]


def filled(basis: FloatArray, values: FloatArray, present: BoolArray) -> FloatArray:
    """Return the values with each gap filled from its gene's fit on a `basis` of covariates, blind to the contrast."""
    values = np.where(present, values, 0)
    for genes in _batches(basis, present):
        seen = present[:, genes]
        means = values[:, genes].sum(axis=0) / np.maximum(seen.sum(axis=0), 1)
        scatter = np.einsum("ng,ni,nj->gij", seen, basis, basis, optimize=True)
        moments = ((values[:, genes] - means) * seen).T @ basis
        expected = means + basis @ np.einsum("gij,gj->ig", _inverse(scatter)[0], moments)
        values[:, genes] = np.where(seen, values[:, genes], expected)
    return values


def _batches(basis: FloatArray, present: BoolArray) -> list[np.ndarray]:
    """Return the genes that have gaps, in batches."""
    genes = np.flatnonzero(~present.all(axis=0))
    return np.array_split(genes, 1 + len(genes) * basis.size // _BATCH_VALUES) if len(genes) else []


def _fit_present(design: Design, values: FloatArray, present: BoolArray) -> FloatArray:
    """Return the first five of `Fits`, from the values that are there. One that cannot be fitted has 0 for `df`."""
    counts, seen = present.sum(axis=0), present[:, :, None].astype(float)
    means = np.sum(values * present, axis=0) / np.maximum(counts, 1)
    tested = design.tested - design.tested.mean()
    # Samples by genes by columns: the covariates, then the tested column, then the gene itself.
    shared = np.column_stack([design.covariates, tested])[:, None, :] * seen
    columns = np.concatenate([shared, (values - means)[:, :, None] * seen], axis=2)
    if design.donors is not None:
        columns = design.donors.whiten(columns, seen)
    columns = columns.transpose(1, 0, 2)
    scatter = columns.transpose(0, 2, 1) @ columns
    inverse, rank = _inverse(scatter[:, :-2, :-2])
    left = scatter[:, -2:, -2:] - scatter[:, -2:, :-2] @ inverse @ scatter[:, :-2, -2:]
    estimable = left[:, 0, 0] > _SINGULAR * design.scale**2
    precision = np.where(estimable, left[:, 0, 0], 1)
    shift, df = left[:, 0, 1] / precision, np.where(estimable, counts - rank - 1, 0)
    variances = np.maximum(left[:, 1, 1] - shift * left[:, 0, 1], 0) / np.maximum(df, 1)
    return np.array([shift, precision, variances, df, means])


def _inverse(scatter: FloatArray) -> tuple[FloatArray, np.ndarray]:
    """Return the generalised inverse and the rank of each matrix in a stack."""
    values, vectors = np.linalg.eigh(scatter)
    kept = values > _SINGULAR
    scaled = vectors * (kept / np.maximum(values, _SINGULAR))[:, None, :]
    return scaled @ vectors.transpose(0, 2, 1), kept.sum(axis=1)
