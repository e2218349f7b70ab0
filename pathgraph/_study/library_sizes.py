"""The effective size of each library. It comes from all genes, so it depends on neither the pathways nor the labels."""

import numpy as np

from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._samples import counts as _counts

_PRIOR = 0.05  # of a gene's average share; with it, a count of 0 has a logarithm and the block stays sparse
_ROUNDS, _SETTLED = 4, 0.005


def library_sizes(matrix: Matrix, rows: IntArray) -> FloatArray:
    """Return the sizes of some rows: by TMM over all genes, and then again over the steadiest."""
    totals, reference = np.zeros(len(rows)), np.zeros(matrix.shape[1])
    for positions, block in matrix.sparse_rows(rows):
        if (block.data < 0).any():
            raise InputError(
                f"The values look like counts, not logarithms, but some are negative, such as {block.data.min():g}. A "
                "batch correction can leave these: set them to 0. If the values are logarithms, pass normalize=False."
            )
        totals[positions] = block.sum(axis=1)
        reference += (1 / totals[positions]) @ block
    reference /= len(rows)
    sizes = _trimmed_means(matrix, rows, reference, totals)
    if not (abundant := _counts.abundant(reference, totals)).size:
        return sizes
    for _ in range(_ROUNDS):
        earlier, sizes = sizes, _trimmed_means(matrix, rows, _steady(matrix, rows, reference, abundant, sizes), sizes)
        if np.log(sizes / earlier).std() < _SETTLED:
            break
    return sizes


def _steady(matrix: Matrix, rows: IntArray, reference: FloatArray, abundant: IntArray, sizes: FloatArray) -> FloatArray:
    """Return the reference, with 0 for all but the half of the abundant genes whose logarithms vary least."""
    sums = np.zeros((2, len(abundant)))
    for positions, block in matrix.sparse_rows(rows):
        logs = block[:, abundant]
        logs.data /= np.repeat(sizes[positions], np.diff(logs.indptr)) * reference[abundant][logs.indices]
        logs.data = np.log1p(logs.data / _PRIOR)
        sums += [logs.sum(axis=0), logs.power(2).sum(axis=0)]
    variances = sums[1] / len(rows) - (sums[0] / len(rows)) ** 2
    steady = np.zeros_like(reference)
    chosen = abundant[variances <= np.median(variances) + 1e-9]
    steady[chosen] = reference[chosen]
    return steady


def _trimmed_means(matrix: Matrix, rows: IntArray, reference: FloatArray, rough: FloatArray) -> FloatArray:
    sizes = np.empty(len(rows))
    for positions, block in matrix.sparse_rows(rows):
        for position, start, stop in zip(positions, block.indptr[:-1], block.indptr[1:], strict=True):
            shares = reference[block.indices[start:stop]]
            sizes[position] = _counts.library_size(block.data[start:stop], shares, rough[position])
    return sizes
