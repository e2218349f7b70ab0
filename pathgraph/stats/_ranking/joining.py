"""From several p-values to one, and to one false discovery rate for the claim that a set changed and stands out."""

import numpy as np
from scipy import special

from pathgraph._messages import LEVEL
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._multiple import benjamini_hochberg


def enrichment_pvalues(members: FloatArray, n_sides: int, footprints: FloatArray) -> FloatArray:
    """Return the p-value of the members' lead, or of that and the footprint together, and pay for every choice."""
    alone = n_sides * special.ndtr(-members)
    together = n_sides * special.ndtr(-(members + footprints) / np.sqrt(2))
    return np.minimum(np.where(np.isnan(footprints), alone, 2 * np.minimum(alone, together)), 1)


def join_pvalues(changed: FloatArray | None, enriched: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return `pval` and `pval_adj` for the sets of one comparison. A signature has no `changed`.

    `pval` is the larger of the two, and missing where either is. For `pval_adj`, each question is first corrected by
    itself over all sets, so shuffling either the samples or the genes gives a finding no more often than it should.
    Among the sets that pass both, each question is corrected again for the number of sets that passed the other, so
    that two long lists cannot meet by chance. No set fares worse than by Benjamini-Hochberg on `pval`. The two
    p-values come from the same data, so no theorem covers this: its rate is shown by simulation.
    """
    if changed is None:
        return enriched.copy(), benjamini_hochberg(enriched)
    pval = np.maximum(changed, enriched)
    adjusted = benjamini_hochberg(pval)
    changed, enriched = (np.where(np.isnan(pval), np.nan, each) for each in (changed, enriched))
    by_changed, by_enriched = _in_two_stages(changed), benjamini_hochberg(enriched)
    alone = np.maximum(by_changed, by_enriched)
    both = alone <= LEVEL
    if both.any():
        n_changed, n_enriched = np.sum(by_changed <= LEVEL), np.sum(by_enriched <= LEVEL)
        # A finding can be false in two ways, and each way gets half of the rate.
        costs = 2 * np.maximum(changed[both] * n_enriched, enriched[both] * n_changed)
        crossed = benjamini_hochberg(costs / both.sum())
        adjusted[both] = np.minimum(adjusted[both], np.maximum(alone[both], crossed))
    return pval, adjusted


def _in_two_stages(pvalues: FloatArray) -> FloatArray:
    """Adjust only for the sets that a first pass leaves in doubt (after Benjamini, Krieger and Yekutieli 2006).

    Where nearly every set changed, that is far fewer than all. Where the first pass finds nothing, nor does this.
    """
    first = benjamini_hochberg(pvalues)
    doubtful = int(np.sum(first > LEVEL)) / max(int(np.sum(~np.isnan(first))), 1)
    return np.maximum(first * doubtful, pvalues)
