"""Weighted sets of genes, as the rows of a sparse matrix with a column for each gene."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from pathgraph.stats._arrays import FloatArray, IntArray


def row_of_each_entry(weights: sparse.csr_array) -> IntArray:
    """Return the set to which each stored weight belongs."""
    return np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))


def effective_sizes(weights: sparse.csr_array) -> FloatArray:
    """Return how many genes of equal weight would average out noise as well as each set does."""
    return abs(weights).sum(axis=1) ** 2 / weights.power(2).sum(axis=1)


def padded_batches(weights: sparse.csr_array, most_entries: int) -> Iterator[tuple[IntArray, IntArray, FloatArray]]:
    """Yield sets of similar size: their rows, and matrices of their genes and weights, filled up with weights of 0."""
    sizes = np.diff(weights.indptr)
    classes = np.ceil(2 * np.log2(np.maximum(sizes, 1)))
    for size_class in np.unique(classes):
        rows = np.flatnonzero(classes == size_class)
        places = np.arange(sizes[rows].max())
        for part in np.array_split(rows, min(len(rows), 1 + len(rows) * len(places) // most_entries)):
            inside = places < sizes[part, None]
            entries = np.where(inside, weights.indptr[part, None] + places, 0)
            yield part, weights.indices[entries], weights.data[entries] * inside
