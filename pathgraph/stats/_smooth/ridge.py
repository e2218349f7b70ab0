"""A ridge form of Hotelling's test, whose p-value is exact at any sample size, and the methods built on it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.permutations import permuted_log_pvalues
from pathgraph.stats._samples.reduction import NO_VARIANCE
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.chi_square_sum import chance_positive
from pathgraph.stats._smooth.hotelling import hotelling


def ridge(case: Case) -> Outcome:
    """Test the smooth coefficients by t = Σ wⱼ V₀ⱼ², with g, V the eigensystem of Z Zᵀ and w = g / (g + mean g).

    Given g, the null hypothesis makes V₀ uniform on the sphere, so p = P(Σ (wⱼ − t) χ²₁ > 0).
    """
    rotated, sizes = case.rotated, case.reduction.norms[case.genes]
    if case.k < len(case.genes):  # Otherwise the basis only turns the genes, which changes nothing here.
        rotated, sizes = case.smooth, case.smooth_sizes
    if np.linalg.norm(rotated[1:]) <= NO_VARIANCE * np.linalg.norm(sizes):
        return Outcome("ridge", case.k, note="undefined: the smooth coefficients do not vary within the groups")
    scatter, vectors = _sample_eigensystem(rotated)
    weights, shares = scatter / (scatter + scatter.sum() / len(rotated)), vectors[0] ** 2
    whitened, counts = vectors * np.sqrt(weights), np.ones(len(weights))
    if silent := len(rotated) - len(weights):
        # The directions with no scatter count as one term. 1 − Σ shares would lose their share where it is small.
        outside = vectors @ vectors[0]
        outside[0] -= 1
        weights, shares, counts = np.append(weights, 0), np.append(shares, outside @ outside), np.append(counts, silent)
    top = weights.max()
    below = top - weights

    def tail(deficits: FloatArray) -> FloatArray:
        """Return the p-value of t = top − deficit: in the far tail the deficit has digits that t lacks."""
        if below.max() < NO_VARIANCE:  # Every contrast gives the same statistic.
            return np.ones(len(deficits))
        return chance_positive(np.maximum(deficits, 1e-40)[:, None] - below, counts)

    def log_pvalues(contrasts: FloatArray) -> FloatArray:
        return permuted_log_pvalues(whitened, contrasts, lambda t: tail(top - t))

    pvalue = float(tail(np.array([below @ shares]))[0])
    if np.isnan(pvalue):
        return Outcome("ridge", case.k, note="undefined: the p-value's integral did not converge")
    return Outcome("ridge", case.k, float(weights @ shares), pvalue, log_pvalues=log_pvalues)


def _sample_eigensystem(rotated: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the eigensystem of Z Zᵀ, without the eigenvalues that are 0 because Z has few columns."""
    if rotated.shape[1] >= len(rotated):
        scatter, vectors = np.linalg.eigh(rotated @ rotated.T)
        return np.maximum(scatter, 0), vectors
    vectors, singular, _ = np.linalg.svd(rotated, full_matrices=False)
    return singular**2, vectors


def auto(case: Case) -> Outcome:
    """Use Hotelling's test where k is at most half the degrees of freedom and it is defined, else the ridge."""
    if 2 * case.k > case.reduction.design.df:
        return ridge(case)
    outcome = hotelling(case)
    if not np.isnan(outcome.pvalue):
        return outcome
    outcome = ridge(case)
    return replace(outcome, note=outcome.note or "the covariance is singular, so the ridge was used")


def adaptive(case: Case) -> Outcome:
    """Join the ridge tests at k, at half and at all of the genes by the Cauchy combination of Liu and Xie (2020)."""
    sizes = [case.k, case.spectrum.dimensions(0.5), len(case.genes)]
    by_size = {k: ridge(case if k == case.k else replace(case, k=k)) for k in set(sizes)}
    defined = {k: outcome for k, outcome in by_size.items() if not np.isnan(outcome.pvalue)}
    if not (sizes := [k for k in sizes if k in defined]):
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
