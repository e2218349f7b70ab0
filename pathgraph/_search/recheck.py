"""Telling whether stored finds still describe the data."""

import numpy as np
from scipy import sparse

from pathgraph._search.bases import smooth_bases
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K


def statistics_hold(
    finds: IntArray, statistics: FloatArray, z: FloatArray, adjacency: sparse.csr_array, energy: Energy | None, k: K
) -> bool:
    """Test the best find of each gene again. Where the energy is not known, T² of all its genes is still a bound."""
    _, first_places = np.unique(finds, return_index=True)  # of each gene, in the flattened finds
    rows = np.unique(first_places // finds.shape[1])
    for genes, stored in zip(finds[rows], statistics[rows], strict=True):
        values = z[:, genes]
        if energy is not None:
            block = adjacency[genes][:, genes].toarray().astype(float)
            np.fill_diagonal(block, 0)
            vectors, kept = smooth_bases(block[None], energy, k)
            values = values @ vectors[0, :, : kept[0]]
        elif len(genes) >= len(z):
            continue
        whitened = np.linalg.lstsq(values[1:].T, values[0], rcond=None)[0]
        now = (len(z) - 1) * whitened @ whitened
        if now < stored * (1 - 1e-4) or (energy is not None and now > stored * (1 + 1e-4)):
            return False
    return True
