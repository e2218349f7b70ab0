"""A set's score in each sample or cell: a weighted sum of its genes, less that of genes like them.

Most of the work is the product of a block of cells with sparse weights, which `LinearMap` does.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples.reduction import NO_VARIANCE

_WORTH_COMPILING = 5 * 10**6  # multiplications in one block; a study with fewer is done before numba has loaded

Csr = tuple[np.ndarray, np.ndarray, np.ndarray]
_MOSTLY_ZEROS = 0.4
_KNOTS, _GENES_FOR_A_KNOT = 8, 50


class LinearMap(NamedTuple):
    """Weighted sums of genes. The last few may be controls, of which each score gives up a share."""

    weights: sparse.csr_array
    """Genes by sums."""
    shares: FloatArray
    """Controls by scores."""

    @classmethod
    def of(
        cls, weights: sparse.coo_array, columns: IntArray, width: int, shares: FloatArray | None = None
    ) -> "LinearMap":
        """Return the map for `weights` of sums by genes, where the genes are these columns of a wider matrix."""
        places = columns[weights.col].astype(np.int32), weights.row.astype(np.int32)  # small, to stay in the cache
        by_column = sparse.csr_array((weights.data, places), (width, weights.shape[0]))
        return cls(by_column, np.empty((0, weights.shape[0])) if shares is None else shares)

    @property
    def n_scores(self) -> int:
        """How many scores each row gets."""
        return self.shares.shape[1]

    def __call__(self, values: Any) -> FloatArray:
        """Return the scores of the rows of an array, or of a CSR matrix whose indices have been checked."""
        sums = _sparse_product(values, self.weights) if sparse.issparse(values) else values @ self.weights
        scores = sums[:, : self.n_scores]
        scores -= sums[:, self.n_scores :] @ self.shares
        return scores


def _sparse_product(left: Any, right: sparse.csr_array) -> FloatArray:
    if left.nnz * right.nnz / right.shape[0] < _WORTH_COMPILING:
        return (left @ right).toarray()
    product = np.zeros((left.shape[0], right.shape[1]))
    _compiled()(product, (left.indptr, left.indices, left.data), (right.indptr, right.indices, right.data))
    return product


def _multiply(product: FloatArray, left: Csr, right: Csr) -> None:
    """Add up a product in a dense array. SciPy builds a sparse one, which takes several times as long."""
    row_starts, genes, values = left
    gene_starts, columns, weights = right
    for row in range(len(product)):
        sums = product[row]
        # Unsigned places need no test for counting from the end.
        for entry in range(np.uintp(row_starts[row]), np.uintp(row_starts[row + 1])):
            gene, value = np.uintp(genes[entry]), values[entry]
            for place in range(np.uintp(gene_starts[gene]), np.uintp(gene_starts[gene + np.uintp(1)])):
                sums[np.uintp(columns[place])] += value * weights[place]


@cache
def _compiled() -> Callable[[FloatArray, Csr, Csr], None]:
    from numba import njit

    try:
        return njit(_multiply, nogil=True, cache=True)
    except RuntimeError:  # No folder for the cache can be written.
        return njit(_multiply, nogil=True)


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
