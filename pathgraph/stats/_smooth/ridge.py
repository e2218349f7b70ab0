"""A ridge form of Hotelling's test, whose p-value is exact at any sample size, and the methods built on it."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan
from typing import NamedTuple

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.permutations import permuted_log_pvalues
from pathgraph.stats._samples.reduction import NO_VARIANCE
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.chi_square_sum import chance_positive
from pathgraph.stats._smooth.hotelling import hotelling

_TAILS_AT_ONCE = 64


class _Spread(NamedTuple):
    """What the ridge statistic and its tail depend on."""

    statistic: float
    top: float
    """The largest weight."""
    deficit: float
    """How far the statistic is below that. In the far tail the deficit has digits that the statistic lacks."""
    below: FloatArray
    """How far each weight is below it."""
    counts: FloatArray
    whitened: FloatArray

    def log_pvalues(self, contrasts: FloatArray) -> FloatArray:
        """Return the logarithm of the p-value that each contrast would give."""
        return permuted_log_pvalues(self.whitened, contrasts, lambda t: _tails(self.top - t, self.below, self.counts))


def ridge(case: Case) -> Outcome:
    """Test the smooth coefficients by t = Σ wⱼ V₀ⱼ², with g, V the eigensystem of Z Zᵀ and w = g / (g + mean g).

    Given g, the null hypothesis makes V₀ uniform on the sphere, so p = P(Σ (wⱼ − t) χ²₁ > 0).
    """
    return ridges([case])[0]


def ridges(cases: Sequence[Case]) -> list[Outcome]:
    """Run `ridge` on several cases. Their tails are integrated together, which is most of a small study's work."""
    note = "undefined: the smooth coefficients do not vary within the groups"
    outcomes = [Outcome("ridge", case.k, note=note) for case in cases]
    alike: dict[bytes, list[tuple[int, _Spread]]] = {}
    for place, case in enumerate(cases):
        spread = _spread(case)
        if spread is not None:
            alike.setdefault(spread.counts.tobytes(), []).append((place, spread))
    for group in alike.values():
        for start in range(0, len(group), _TAILS_AT_ONCE):
            places, spreads = zip(*group[start : start + _TAILS_AT_ONCE], strict=True)
            deficits, below = np.array([each.deficit for each in spreads]), np.array([each.below for each in spreads])
            pvalues = _tails(deficits, below, spreads[0].counts).tolist()
            for place, spread, pvalue in zip(places, spreads, pvalues, strict=True):
                outcomes[place] = _outcome(cases[place].k, spread, pvalue)
    return outcomes


def _spread(case: Case) -> _Spread | None:
    rotated, sizes = case.rotated, case.reduction.norms[case.genes]
    if case.k < len(case.genes):  # Otherwise the basis only turns the genes, which changes nothing here.
        rotated, sizes = case.smooth, case.smooth_sizes
    if np.vdot(rotated[1:], rotated[1:]) <= NO_VARIANCE**2 * (sizes @ sizes):
        return None
    scatter, vectors = _sample_eigensystem(rotated)
    weights, shares = scatter / (scatter + scatter.sum() / len(rotated)), vectors[0] ** 2
    whitened, counts = vectors * np.sqrt(weights), np.ones(len(weights))
    silent = len(rotated) - len(weights)
    if silent:
        # The directions with no scatter count as one term. 1 − Σ shares would lose their share where it is small.
        outside = vectors @ vectors[0]
        outside[0] -= 1
        weights, shares, counts = np.append(weights, 0), np.append(shares, outside @ outside), np.append(counts, silent)
    top = float(weights.max())
    return _Spread(float(weights @ shares), top, float((top - weights) @ shares), top - weights, counts, whitened)


def _tails(deficits: FloatArray, below: FloatArray, counts: FloatArray) -> FloatArray:
    """Return the p-value of each deficit. `below` has a row for each, or is one for all."""
    flat = below.max(axis=-1) < NO_VARIANCE  # Every contrast then gives the same statistic.
    if flat.all():
        return np.ones(len(deficits))
    return np.where(flat, 1, chance_positive(np.maximum(deficits, 1e-40)[:, None] - below, counts))


def _outcome(k: int, spread: _Spread, pvalue: float) -> Outcome:
    if isnan(pvalue):
        return Outcome("ridge", k, note="undefined: the p-value's integral did not converge")
    return Outcome("ridge", k, spread.statistic, pvalue, log_pvalues=spread.log_pvalues)


def _sample_eigensystem(rotated: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the eigensystem of Z Zᵀ, without the eigenvalues that are 0 because Z has few columns."""
    if rotated.shape[1] >= len(rotated):
        scatter, vectors = np.linalg.eigh(rotated @ rotated.T)
        return np.maximum(scatter, 0), vectors
    vectors, singular, _ = np.linalg.svd(rotated, full_matrices=False)
    return singular**2, vectors


def auto(case: Case) -> Outcome:
    """Use Hotelling's test where k is at most half the degrees of freedom and it is defined, else the ridge."""
    return autos([case])[0]


def autos(cases: Sequence[Case]) -> list[Outcome]:
    """Run `auto` on several cases."""
    tried = {place: hotelling(case) for place, case in enumerate(cases) if 2 * case.k <= case.reduction.design.df}
    outcomes = {place: outcome for place, outcome in tried.items() if not isnan(outcome.pvalue)}
    left = [place for place in range(len(cases)) if place not in outcomes]
    for place, outcome in zip(left, ridges([cases[place] for place in left]), strict=True):
        if place in tried and not outcome.note:
            outcome.note = "the covariance is singular, so the ridge was used"
        outcomes[place] = outcome
    return [outcomes[place] for place in range(len(cases))]


def adaptive(case: Case) -> Outcome:
    """Join the ridge tests at k, at half and at all of the genes by the Cauchy combination of Liu and Xie (2020)."""
    sizes = [case.k, case.spectrum.dimensions(0.5), len(case.genes)]
    by_size = {k: ridge(case if k == case.k else replace(case, k=k)) for k in set(sizes)}
    defined = {k: outcome for k, outcome in by_size.items() if not np.isnan(outcome.pvalue)}
    sizes = [k for k in sizes if k in defined]
    if not sizes:
        return Outcome("adaptive", case.k, note=by_size[case.k].note)
    statistic, pvalue = _cauchy([np.array(defined[k].pvalue) for k in sizes])

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        each = {k: np.exp(outcome.log_pvalues(contrasts)) for k, outcome in defined.items() if outcome.log_pvalues}
        return np.log(_cauchy([each[k] for k in sizes])[1])

    return Outcome("adaptive", case.k, float(statistic), float(pvalue), log_pvalues=log_pvalues)


def _cauchy(pvalues: Sequence[FloatArray]) -> tuple[FloatArray, FloatArray]:
    # The cotangent and arctan2 keep small p-values, which tan(π (1/2 − p)) and 1/2 − arctan / π would round away.
    statistic = np.mean(1 / np.tan(np.pi * np.clip(pvalues, 1e-300, 1 - 1e-15)), axis=0)
    return statistic, np.arctan2(1, statistic) / np.pi
