"""A regulator's activity in one comparison, its two p-values, and the footprint that it gives the pathways it is in."""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._ranking.moderation import moderate
from pathgraph.stats._ranking.noise import OTHER_SETS_DF, Noise, discounted
from pathgraph.stats._ranking.random_genes import random_gene_deviates
from pathgraph.stats._ranking.rotation import excess_variances
from pathgraph.stats._ranking.sets import shared_out, spreads, standardised_sums, with_entries
from pathgraph.stats._samples.correlation import gene_by_gene
from pathgraph.stats._samples.reduction import NO_VARIANCE, Reduction, column_norms
from pathgraph.stats._scores import Scorer

_EXTREME_SHARE = 0.01
_TAIL = 1.0
"""Within this many standard deviations, p is above 0.3, and the normal curve is close enough."""
LEAST_FACTORS = 5


def target_statistic(noise: Noise) -> FloatArray:
    """Return the signed root of t times the fold change. Direct targets move far, as well as surely."""
    return noise.t * np.sqrt(noise.errors)


def enrichment_pvalues(statistic: FloatArray, weights: sparse.csr_array, noise: Noise | None) -> FloatArray:
    """Return the two-sided p-value of each row's activity, if the changes had fallen on random genes."""
    deviates = _deviates(statistic, weights)
    if noise is None:
        return 2 * special.ndtr(-discounted(deviates, weights, None, 1))
    # Genes that vary more have larger fold changes by chance. A regulon of such genes gets no credit for that.
    squares = weights.power(2)
    wider = np.maximum(squares @ noise.errors / squares.sum(axis=1) / noise.errors.mean(), 1)
    return 2 * special.ndtr(-discounted(deviates / np.sqrt(wider), weights, noise, 1, np.sqrt(noise.errors)))


def _deviates(statistic: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return the size of the standard normal value that has each activity's tail among independent random genes."""
    scores = _without_extremes(statistic)
    normal = standardised_sums(scores, weights)
    # If pulling in the extremes turns the sum round, the activity rests on them alone, and is no evidence.
    deviates = np.maximum(normal * np.sign(standardised_sums(statistic, weights)), 0)
    for sign in (1, -1):
        # A normal tail is too thin for a few targets, and the saddlepoint's for many: the heavier of the two is taken.
        tail = (deviates > _TAIL) & (sign * normal > 0)
        if tail.any():
            deviates[tail] = np.clip(random_gene_deviates(sign * scores, weights[tail]), 0, deviates[tail])
    return deviates


def _without_extremes(statistic: FloatArray) -> FloatArray:
    """Pull in the most extreme values, so that no one gene decides a p-value."""
    centred = statistic - np.median(statistic)
    sizes = np.abs(centred[centred != 0])
    if not len(sizes):
        return centred
    limit = np.quantile(sizes, 1 - _EXTREME_SHARE, method="lower")
    return np.clip(centred, -limit, limit)


def change_pvalues(noise: Noise, weights: sparse.csr_array) -> FloatArray:
    """Return the two-sided p-value of the design's t test on each regulator's scores, moderated across regulators.

    The genes are scaled by their total scatter, which is blind to the contrast (Läuter 1996).
    """
    fits, design = noise.fits, noise.design
    scorer = Scorer.fit(weights, column_norms(fits.rotated) ** 2 / len(fits.rotated), fits.detected)
    if design.donors is None:
        rotated = scorer(fits.rotated)
    else:
        rotated = gene_by_gene(Reduction(design, scorer(fits.values))).rotated
    df = np.full(rotated.shape[1], len(rotated) - 1.0)
    variances, df = moderate(column_norms(rotated[1:]) ** 2 / df, df, most_df=OTHER_SETS_DF)
    errors = np.sqrt(variances * excess_variances(fits, scorer.targets.power(2)))
    t = rotated[0] / np.where(errors > NO_VARIANCE * column_norms(rotated), errors, np.nan)
    return 2 * special.stdtr(df, -np.abs(t))


class Footprints(NamedTuple):
    """How far each pathway's own factors stand out from random factors."""

    deviates: FloatArray
    """Missing for a pathway that holds no factor."""
    parts: sparse.csr_array
    """Pathways by factors: what each adds to the pathway's sum, above what the average factor would."""


def footprints(activity: FloatArray, regulons: sparse.csr_array, holds: sparse.csr_array) -> Footprints:
    """Return the footprints of pathways. `holds` has a 1 for each pathway and each of its factors."""
    held, sizes = np.unique(holds.indices), np.diff(holds.indptr)
    rows = np.flatnonzero((sizes > 0) & (sizes < len(held)))
    deviates = np.full(holds.shape[0], np.nan)
    if len(held) < LEAST_FACTORS or not len(rows):
        return Footprints(deviates, sparse.csr_array(holds.shape))
    # Famous factors have large regulons, which any broad change moves, and they sit in famous maps.
    by_size = np.column_stack([np.ones(len(activity)), np.log(np.diff(regulons.indptr))])
    scores = activity**2 - by_size @ np.linalg.lstsq(by_size, activity**2, rcond=None)[0]
    weights = shared_out(holds)
    some = sparse.csr_array(weights[rows][:, held])
    deviates[rows] = random_gene_deviates(scores[held], some) / np.sqrt(_overlap(regulons, held, some))
    return Footprints(deviates, with_entries(weights, weights.data * (scores - scores[held].mean())[weights.indices]))


def _overlap(regulons: sparse.csr_array, held: IntArray, weights: sparse.csr_array) -> FloatArray:
    """Return how many times more each footprint varies because its factors share targets, as RELA and NFKB1 do."""
    regulons = sparse.csr_array(regulons[held])
    unit = sparse.diags_array(1 / np.sqrt(regulons.power(2).sum(axis=1))) @ regulons
    together = (unit @ unit.T).power(2)  # The correlation of two squared activities is the square of theirs.
    count, totals, means = len(held), weights.sum(axis=1), together.mean(axis=1)
    own = (weights @ together).multiply(weights).sum(axis=1) - 2 * totals * (weights @ means) + totals**2 * means.mean()
    typical = max(1 - means.mean(), NO_VARIANCE) * count / (count - 1)
    return np.maximum(own / (typical * spreads(weights)), 1)
