"""Did a set's genes change at all? An exact test by rotation of the samples, for any number of genes."""

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.moderation import variance_prior
from pathgraph.stats._ranking.sets import padded_batches
from pathgraph.stats._samples.correlation import candidates
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.fits import Fits
from pathgraph.stats._samples.reduction import NO_VARIANCE, Reduction, column_norms
from pathgraph.stats._smooth.chi_square_sum import chance_positive

_BATCH_VALUES = 2**18
_SETS_AT_ONCE = 64


def rotation_pvalues(design: Design, fits: Fits, weights: sparse.csr_array) -> FloatArray:
    """Return, for each row of positive `weights`, the p-value of the hypothesis that none of its genes changed.

    The statistic is the weighted sum of Z₀² / (total scatter + prior scatter), each term of which rises with the
    gene's moderated t². No rotation of the samples changes the divisors. So with λ the eigenvalues of the set's
    scaled Z Zᵀ, the statistic t has p = P(Σ (λⱼ − t) χ²₁ > 0), however the genes are correlated. Where samples share
    donors, each set is tested at its own correlation between them, and p is approximate.
    """
    if design.donors is None:
        return _pvalues(fits, weights)
    chosen = (weights @ candidates(design).costs(fits.values).T).argmin(axis=1)
    pvalues = np.empty(len(chosen))
    for number in np.unique(chosen):
        refitted = Fits.of(Reduction(candidates(design).designs[number], fits.values))
        pvalues[chosen == number] = _pvalues(refitted, weights[chosen == number])
    return pvalues


def excess_variances(fits: Fits, weights: sparse.csr_array) -> FloatArray:
    """Return how many times the pooled variance understates that of each set's shift, and at least 1.

    One odd sample in the smaller group, or a smaller group that varies more, would otherwise pass for a shift. With
    groups of one size, or pairs, the ratio is 1.
    """
    return np.maximum(weights @ fits.robust / np.maximum(weights @ fits.pooled, NO_VARIANCE**2), 1)


def _pvalues(fits: Fits, weights: sparse.csr_array) -> FloatArray:
    n_rows, scatter = len(fits.rotated), column_norms(fits.rotated) ** 2
    prior = variance_prior(scatter / n_rows, n_rows, fits.means)
    scales = 1 / (scatter + prior.df * prior.variances)
    standardised = np.ascontiguousarray((fits.rotated * np.sqrt(scales)).T)
    excess = excess_variances(fits, weights @ sparse.diags_array(scales))
    pvalues = np.empty(weights.shape[0])
    for rows, genes, values in padded_batches(weights, _BATCH_VALUES // n_rows + 1):
        blocks = standardised[genes] * np.sqrt(values)[:, :, None]
        blocks[:, :, 0] /= np.sqrt(excess[rows, None])
        pvalues[rows] = np.concatenate(
            [_tails(blocks[start : start + _SETS_AT_ONCE]) for start in range(0, len(rows), _SETS_AT_ONCE)]
        )
    return pvalues


def _tails(blocks: FloatArray) -> FloatArray:
    """Return the p-value of each genes-by-rows block."""
    _, n_genes, n_rows = blocks.shape
    turned = blocks.transpose(0, 2, 1)
    values = np.linalg.eigvalsh(turned @ blocks if n_rows <= n_genes else blocks @ turned)
    top = values[:, -1:]
    below, counts = 1 - values / top, np.ones(values.shape[1])
    if n_rows > n_genes:  # The directions with no scatter count as one term.
        below, counts = np.column_stack([below, np.ones(len(below))]), np.append(counts, n_rows - n_genes)
    # A deficit smaller than this is lost in rounding, and the p-value is then an upper bound.
    deficits = np.maximum(1 - np.sum(blocks[:, :, 0] ** 2, axis=1, keepdims=True) / top, 1e-13)
    return np.where(below.max(axis=1) < NO_VARIANCE, 1, chance_positive(deficits - below, counts))
