"""From a block of cells to their scores: a product with sparse weights, which is most of the work of scoring."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray

_WORTH_COMPILING = 5 * 10**6  # multiplications in one block; a study with fewer is done before numba has loaded

Csr = tuple[np.ndarray, np.ndarray, np.ndarray]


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
