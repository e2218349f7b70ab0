"""Each gene's variance, steadied by those of the other genes (Smyth 2004)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray

_MOST_DF = 1e4
"""The weight of a prior for variances that agree as well as chance allows."""
_GENES_PER_KNOT, _MOST_KNOTS = 100, 8


class Prior(NamedTuple):
    """What the genes together say of each one's variance."""

    variances: FloatArray
    """The variance expected of each gene."""
    df: float
    """How many degrees of freedom that expectation is worth."""


class Moderated(NamedTuple):
    """Variances that have been drawn towards their prior."""

    variances: FloatArray
    df: FloatArray


def moderate(
    variances: FloatArray, df: FloatArray, means: FloatArray | None = None, most_df: float = _MOST_DF
) -> Moderated:
    """Return the variances steadied by each other, with a prior that is worth `most_df` degrees of freedom at most."""
    prior = variance_prior(variances, df, means)
    weight = min(prior.df, most_df)
    return Moderated((weight * prior.variances + df * variances) / (weight + df), np.minimum(weight + df, df.sum()))


def variance_prior(variances: FloatArray, df: FloatArray | float, means: FloatArray | None = None) -> Prior:
    """Fit a scaled F distribution to variances of `df` degrees of freedom, by the moments of their logarithms.

    With `means`, the scale is a smooth function of them, as counts and faint probes need (Law et al. 2014).
    """
    # A variance of 0, as rounded values give, has no logarithm, and would make all the others seem to disagree.
    usable = variances > 1e-12 * variances.mean()
    if usable.sum() < 2:
        return Prior(np.full(len(variances), variances.mean()), 0.0)
    halves, kinds = np.unique(np.broadcast_to(df, len(variances))[usable] / 2, return_inverse=True)
    logs = np.log(variances[usable]) + (np.log(halves) - special.digamma(halves))[kinds]
    basis = _trend_basis(means, int(usable.sum())) if means is not None else np.ones((len(variances), 1))
    coefficients, _, rank, _ = np.linalg.lstsq(basis[usable], logs, rcond=None)
    trend = basis @ coefficients
    spread = np.sum((logs - trend[usable]) ** 2) / (len(logs) - rank) - special.polygamma(1, halves)[kinds].mean()
    half = _inverse_trigamma(max(float(spread), 2 / _MOST_DF))
    return Prior(np.exp(trend + special.digamma(half) - np.log(half)), 2 * half)


def z_of_t(t: FloatArray, df: FloatArray | float) -> FloatArray:
    """Return the standard normal values with the same tails as `t`, also where those are too small to write."""
    tails = special.stdtr(df, -np.abs(t))
    far = np.sqrt(df * np.log1p(t**2 / df))
    return np.sign(t) * np.where(tails > 1e-300, -special.ndtri(np.maximum(tails, 1e-300)), np.maximum(far, 37.05))


def _trend_basis(means: FloatArray, n_usable: int) -> FloatArray:
    """Return the basis of broken lines that bend at evenly spaced quantiles of the means."""
    count = min(n_usable // _GENES_PER_KNOT, _MOST_KNOTS)
    knots = np.unique(np.quantile(means, (np.arange(count) + 0.5) / count)) if count > 1 else means[:1]
    # Centred or scaled data have means that differ only by rounding.
    if np.ptp(knots) < 1e-4:
        return np.ones((len(means), 1))
    return np.column_stack([np.interp(means, knots, peak) for peak in np.eye(len(knots))])


def _inverse_trigamma(value: float) -> float:
    low, high = 1e-3, _MOST_DF
    for _ in range(60):
        middle = float(np.sqrt(low * high))
        low, high = (middle, high) if special.zeta(2, middle) > value else (low, middle)
    return high
