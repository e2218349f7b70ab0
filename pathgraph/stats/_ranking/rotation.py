"""Did a set's genes change at all? An exact test by rotation of the samples, for any number of genes."""

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.moderation import variance_prior
from pathgraph.stats._ranking.sets import padded_batches
from pathgraph.stats._samples.reduction import NO_VARIANCE, Reduction
from pathgraph.stats._smooth.chi_square_sum import chance_positive

_BATCH_VALUES = 2**18
_SETS_AT_ONCE = 64


def rotation_pvalues(reduction: Reduction, weights: sparse.csr_array) -> FloatArray:
    """Return, for each row of positive `weights`, the p-value of the hypothesis that none of its genes changed.

    The statistic is the weighted sum of Z₀² / (total scatter + prior scatter), each term of which rises with the
    gene's moderated t². No rotation of the samples changes the divisors. So with λ the eigenvalues of the set's
    scaled Z Zᵀ, the statistic t has p = P(Σ (λⱼ − t) χ²₁ > 0), however the genes are correlated.
    """
    n_rows, scatter = len(reduction.rotated), reduction.norms**2
    prior = variance_prior(scatter / n_rows, n_rows, reduction.values.mean(axis=0))
    scales = 1 / (scatter + prior.df * prior.variances)
    standardised = np.ascontiguousarray((reduction.rotated * np.sqrt(scales)).T)
    # One odd sample in the smaller group, or a smaller group that varies more, would pass for a shift. Where a set's
    # samples show this, its shift is scaled down to match. With groups of one size, or pairs, the ratio is 1.
    pooled = np.maximum(weights @ (scales * reduction.variances), NO_VARIANCE**2)
    excess = np.maximum(weights @ (scales * contrast_variances(reduction)) / pooled, 1)
    pvalues = np.empty(weights.shape[0])
    for rows, genes, values in padded_batches(weights, _BATCH_VALUES // n_rows + 1):
        blocks = standardised[genes] * np.sqrt(values)[:, :, None]
        blocks[:, :, 0] /= np.sqrt(excess[rows, None])
        pvalues[rows] = np.concatenate(
            [_tails(blocks[start : start + _SETS_AT_ONCE]) for start in range(0, len(rows), _SETS_AT_ONCE)]
        )
    return pvalues


def contrast_variances(reduction: Reduction) -> FloatArray:
    """Return the variance of each gene's Z₀ where every sample may have its own (HC2; MacKinnon and White 1985)."""
    design = reduction.design
    contrast = design.contrast / design.scale
    basis = np.column_stack([design.nuisance, contrast])
    residuals = reduction.values - basis @ (basis.T @ reduction.values)
    return (contrast**2 / np.maximum(1 - np.sum(basis**2, axis=1), NO_VARIANCE)) @ residuals**2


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
