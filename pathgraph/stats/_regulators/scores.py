"""A regulator's activity in each sample or cell: a weighted sum of its targets, less that of genes like them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._regulators.linear_map import LinearMap
from pathgraph.stats._samples.reduction import NO_VARIANCE

_MOSTLY_ZEROS = 0.4
_KNOTS, _GENES_FOR_A_KNOT = 8, 50


class Scorer(NamedTuple):
    """The linear map from expression to scores, `values @ targets.T - values @ controls @ shares`."""

    targets: sparse.csr_array
    """Regulators by genes."""
    controls: FloatArray
    """Genes by classes of genes that are detected about equally often."""
    shares: FloatArray
    """Classes by regulators: how much of each class a regulator's targets hold."""

    @classmethod
    def fit(cls, weights: sparse.csr_array, variances: FloatArray, detected: FloatArray) -> "Scorer":
        """Return the map for genes with these variances, which are not zero in these shares of the observations.

        In a shallow cell all genes fall, by an amount that depends on how often they are detected. The weights are
        made to add up to 0 at each rate of detection, so that this cancels.
        """
        basis = _classes(detected)
        shares = np.linalg.lstsq(basis.T @ basis, (weights @ basis).T, rcond=1e-10)[0]
        squares = weights.power(2).sum(axis=1)
        lengths = np.sqrt(np.maximum(squares - np.sum((weights @ basis).T * shares, axis=0), NO_VARIANCE * squares))
        # The typical variance is added, or the rare count of a gene that is hardly expressed would swamp the rest.
        scales = 1 / np.sqrt(variances + np.median(variances))
        targets = sparse.diags_array(1 / lengths) @ weights @ sparse.diags_array(scales)
        return cls(sparse.csr_array(targets), basis * scales[:, None], shares / lengths)

    def __call__(self, values: FloatArray) -> FloatArray:
        """Return the scores of the rows of `values`."""
        return (self.targets @ values.T).T - values @ self.controls @ self.shares

    def linear_map(self, columns: IntArray, width: int) -> LinearMap:
        """Return the same map for the blocks of a wider matrix, in which the genes are these columns."""
        weights = sparse.vstack([self.targets, sparse.csr_array(self.controls.T)], format="coo")
        return LinearMap.of(weights, columns, width, self.shares)


def _classes(detected: FloatArray) -> FloatArray:
    """Return each gene's share in overlapping classes by its rate of detection. Bulk samples have one class."""
    count = min(_KNOTS, len(detected) // _GENES_FOR_A_KNOT)
    if count < 2 or 1 - detected.mean() < _MOSTLY_ZEROS or not np.ptp(detected):
        return np.ones((len(detected), 1))
    roots = np.sqrt(detected)
    knots = np.linspace(roots.min(), roots.max(), count)
    return np.column_stack([np.interp(roots, knots, peak) for peak in np.eye(count)])
