"""Which sets tell the same story as a better one. A set that no better one explains is the head of a family."""

import numpy as np
from scipy import sparse, special

from pathgraph._messages import LEVEL
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._ranking.sets import row_of_each_entry

_STANDS_OUT = float(special.ndtri(1 - LEVEL))


def heads(scores: FloatArray, parts: sparse.csr_array, weights: sparse.csr_array) -> IntArray:
    """Return, for each set that stands out, the better head that explains it, or -1.

    `weights` say what each set holds, and `parts`, with the same entries, how much of its score each one supplies.
    A head explains a set that lies mostly inside it. It also does so if what they share supplies at least half of the
    set's score, and either the rest does not stand out or the head lies mostly inside the set. The best head takes it.
    """
    order = np.argsort(-scores, kind="stable")[: int(np.sum(scores >= _STANDS_OUT))]
    sizes, squares = np.diff(weights.indptr), weights.power(2).sum(axis=1)
    owners = row_of_each_entry(weights)
    # The entries of the sets that stand out, sorted into their columns.
    entries = np.flatnonzero((scores >= _STANDS_OUT)[owners])
    entries = entries[np.argsort(weights.indices[entries], kind="stable")]
    bounds = np.searchsorted(weights.indices[entries], np.arange(weights.shape[1] + 1)).tolist()
    found, open_ = np.full(len(scores), -1), np.ones(len(scores), dtype=bool)
    for head in order:
        if not open_[head]:
            continue
        open_[head] = False
        columns = weights.indices[weights.indptr[head] : weights.indptr[head + 1]].tolist()
        shared = np.concatenate([entries[bounds[column] : bounds[column + 1]] for column in columns])
        shared = shared[open_[owners[shared]]]
        others, which, counts = np.unique(owners[shared], return_inverse=True, return_counts=True)
        supplied = np.bincount(which, parts.data[shared], len(others))
        left = np.maximum(1 - np.bincount(which, weights.data[shared] ** 2, len(others)) / squares[others], 0)
        fades = scores[others] * (1 - supplied) <= _STANDS_OUT * np.sqrt(left)
        inside, around = 2 * counts > sizes[others], 2 * counts > sizes[head]
        explained = others[inside | ((supplied >= 0.5) & (fades | around))]
        found[explained], open_[explained] = head, False
    return found
