"""One p-value, and one false discovery rate, for the claim that a set both changed and stands out."""

import numpy as np

from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._multiple import benjamini_hochberg

_SELECTION = 0.05


def join_pvalues(changed: FloatArray | None, enriched: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return `pval` and `pval_adj` for the sets of one comparison. A signature has no `changed`.

    `pval` is the larger of the two, and missing where either is. For `pval_adj`, each question is first corrected by
    itself over all sets, so shuffling either the samples or the genes gives a finding no more often than it should.
    Among the sets that pass both, each question is corrected again for the number of sets that passed the other
    (after Bogomolov and Heller 2013), so that two long lists cannot meet by chance. No set fares worse than by
    Benjamini-Hochberg on `pval`.
    """
    if changed is None:
        return enriched.copy(), benjamini_hochberg(enriched)
    pval = np.maximum(changed, enriched)
    adjusted = benjamini_hochberg(pval)
    by_changed, by_enriched = (benjamini_hochberg(np.where(np.isnan(pval), np.nan, p)) for p in (changed, enriched))
    alone = np.maximum(by_changed, by_enriched)
    if (both := alone <= _SELECTION).any():
        n_changed, n_enriched = np.sum(by_changed <= _SELECTION), np.sum(by_enriched <= _SELECTION)
        # A finding can be false in two ways, and each way gets half of the rate.
        costs = 2 * np.maximum(changed[both] * n_enriched, enriched[both] * n_changed)
        crossed = benjamini_hochberg(costs / both.sum())
        adjusted[both] = np.minimum(adjusted[both], np.maximum(alone[both], crossed))
    return pval, adjusted
