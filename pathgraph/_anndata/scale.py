"""Bringing a comparison's values to a logarithmic scale, and noticing where they are not what the test assumes."""

from typing import NamedTuple

import numpy as np

from pathgraph._anndata.profiles import Profiles
from pathgraph._anndata.remarks import Remarks
from pathgraph._anndata.study import Normalize
from pathgraph.errors import InputError
from pathgraph.stats import _counts
from pathgraph.stats._arrays import BoolArray, FloatArray


class Scaled(NamedTuple):
    """Values that are ready to test."""

    values: FloatArray
    expressed: BoolArray
    normalization: str
    """What was done: "none", "log_cpm" or "mean_of_cells"."""


def scale(values: FloatArray, profiles: Profiles, normalize: Normalize, remarks: Remarks, *, cells: bool) -> Scaled:
    """Return finite `values`, as read from the profiles' matrix, on the scale that is tested."""
    counts, everything = _counts.are_counts(values), np.ones(values.shape[1], dtype=bool)
    if normalize is True or (normalize == "auto" and counts):
        if (values < 0).any():
            raise InputError("normalize=True is for counts, but the matrix holds negative values.")
        sizes = _library_sizes(profiles)
        remarks.notice(
            f"Took the values for raw counts: left out barely expressed genes, and tested log2 counts per million, "
            f"with TMM size factors from all {profiles.matrix.shape[1]:,} variables. Pass normalize=False to stop this."
        )
        smaller = int(np.bincount(profiles.in_group).min())
        return Scaled(_counts.log_cpm(values, sizes), _counts.expressed(values, sizes, smaller, cells=cells), "log_cpm")

    averaged = profiles.n_cells is not None and profiles.n_cells.max() > 1
    if profiles.n_cells is not None and averaged:
        values = values / profiles.n_cells[:, None]
        if not counts:
            remarks.warn(
                "The values are not raw counts, so each sample's cells were averaged, not summed and normalised. "
                "Sequencing depth can bias such averages: if you have the counts, name them with layer."
            )
    if counts:
        remarks.warn(
            'The values look like raw counts, and were tested as if they were logarithms. Use normalize="auto".'
        )
    elif values.size and values.min() >= 0 and values.max() > 100 and values.max() > 3 * np.median(values):
        remarks.warn(
            f"The values reach {values.max():,.0f} and do not look like logarithms, which the test assumes. "
            "Take logarithms first, or pass normalize=True if they are estimated counts."
        )
    return Scaled(values, everything, "mean_of_cells" if averaged else "none")


def _library_sizes(profiles: Profiles) -> FloatArray:
    """Return each profile's effective size. It comes from all genes, so it does not depend on the pathways."""
    matrix, rows = profiles.matrix, profiles.rows
    totals, reference = np.zeros(len(rows)), np.zeros(matrix.shape[1])
    for positions, block in matrix.sparse_rows(rows):
        if (block.data < 0).any():
            raise InputError("The matrix holds negative values beside counts. Mend them, or pass normalize=False.")
        totals[positions] = block.sum(axis=1)
        reference += (1 / totals[positions]) @ block
    reference /= len(rows)
    sizes = np.empty(len(rows))
    for positions, block in matrix.sparse_rows(rows):
        for position, start, stop in zip(positions, block.indptr[:-1], block.indptr[1:], strict=True):
            sizes[position] = _counts.library_size(block.data[start:stop], reference[block.indices[start:stop]])
    return sizes
