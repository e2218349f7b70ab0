"""Weighted sets of genes, as the rows of a sparse matrix with a column for each gene."""

from collections.abc import Iterator
from itertools import pairwise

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


def spreads(weights: sparse.csr_array) -> FloatArray:
    """Return the variance of each set's sum, if values of variance 1 were dealt to all genes at random."""
    squares = weights.power(2).sum(axis=1)
    return np.maximum(squares - weights.sum(axis=1) ** 2 / weights.shape[1], 1e-9 * squares)


def standardised_sums(values: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return each set's weighted sum of the values, in standard deviations of that sum over random genes."""
    if not np.ptp(values):
        return np.zeros(weights.shape[0])
    return weights @ (values - values.mean()) / (values.std(ddof=1) * np.sqrt(spreads(weights)))


def with_entries(weights: sparse.csr_array, entries: np.ndarray) -> sparse.csr_array:
    """Return the same sets with other values in place of their weights."""
    return sparse.csr_array((entries, weights.indices, weights.indptr), shape=weights.shape)


def shared_out(members: sparse.csr_array) -> sparse.csr_array:
    """Weigh each gene by one over the root of the number of sets that hold it: a gene in many says little of each."""
    holders = np.bincount(members.indices, minlength=members.shape[1])
    return with_entries(members, 1 / np.sqrt(holders[members.indices]))


def largest_entries(weights: sparse.csr_array, sizes: FloatArray, most: int) -> list[IntArray]:
    """Return, for each set, the columns of its `most` largest positive `sizes`, which go with its stored weights."""
    rows = row_of_each_entry(weights)[sizes > 0]
    columns, sizes = weights.indices[sizes > 0], sizes[sizes > 0]
    columns = columns[np.lexsort((-sizes, rows))]
    bounds = np.searchsorted(rows, np.arange(weights.shape[0] + 1)).tolist()
    return [columns[start : min(end, start + most)] for start, end in pairwise(bounds)]
