"""What each gene did in one comparison, whether it comes from samples or from a signature."""

from typing import NamedTuple

import numpy as np

from pathgraph._study.comparisons import Comparison
from pathgraph._study.signatures import Signature
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.enrichment import gene_scores
from pathgraph.stats._ranking.moderation import moderated_t


class GeneChanges(NamedTuple):
    """One value for each of a comparison's genes, missing where its source has none."""

    log2_fold_change: FloatArray
    statistic: FloatArray
    pval: FloatArray
    score: FloatArray
    """How much the gene changed, by its rank among all."""
    signs: FloatArray | None

    @classmethod
    def of(cls, source: Comparison | Signature) -> "GeneChanges":
        """Return the changes of a source's genes; none, for one that cannot be tested."""
        missing = np.full(len(source.variables.genes), np.nan)
        if source.note:
            return cls(missing, missing, missing, missing, None)
        if isinstance(source, Signature):
            values, folds = source.statistic, missing if source.log2_fold_change is None else source.log2_fold_change
            scores = gene_scores(np.abs(values) if source.directed else values)
            return cls(folds, values, missing, scores, np.sign(values) if source.directed else None)
        assert source.reduction is not None
        # The logarithm of a small count is noisy, so for counts the expected variance follows the expression.
        counts = source.record()["normalization"] != "none"
        shift, moderated = source.reduction.shift, moderated_t(source.reduction, trend=counts)
        # Rounded, so that genes with the same values tie whatever the order of summing.
        scores = gene_scores(np.abs(moderated.z).round(9))
        return cls(shift, moderated.t, moderated.pvalues, scores, np.sign(shift))
