"""Bringing a comparison's values to a logarithmic scale, and noticing where they are not what the test assumes."""

from typing import NamedTuple

import numpy as np

from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Normalize
from pathgraph._study.library_sizes import library_sizes
from pathgraph._study.profiles import Profiles
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._samples import counts as _counts
from pathgraph.stats._samples import depth as _depth
from pathgraph.stats._samples.design import Design


class Scaled(NamedTuple):
    """Values that are ready to test."""

    values: FloatArray
    expressed: BoolArray
    normalization: str
    """What was done: "none", "log_cpm", "thinned_log_cpm" or "mean_of_cells"."""


def scale(
    values: FloatArray,
    names: np.ndarray,
    profiles: Profiles,
    design: Design,
    normalize: Normalize,
    remarks: Remarks,
    *,
    cells: bool,
) -> Scaled:
    """Return the finite `values` of the variables `names`, as read from the profiles, on the scale that is tested."""
    counts, everything = _counts.are_counts(values), np.ones(values.shape[1], dtype=bool)
    if normalize is True or (normalize == "auto" and counts):
        return _log_cpm(values, names, profiles, design, remarks, cells=cells)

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


def _log_cpm(
    counts: FloatArray, names: np.ndarray, profiles: Profiles, design: Design, remarks: Remarks, *, cells: bool
) -> Scaled:
    if (counts < 0).any():
        raise InputError("normalize=True is for counts, but the matrix holds negative values.")
    found = library_sizes(profiles.matrix, profiles.rows)
    remarks.notice(
        f"Took the values for raw counts: left out barely expressed genes, and tested log2 counts per million, "
        f"with TMM size factors from all {profiles.matrix.shape[1]:,} variables. Pass normalize=False to stop this."
    )
    sizes, done = _depth.even_sizes(found, design), "log_cpm"
    if (sizes < found).any():
        counts, done = _depth.thinned(counts, sizes / found, names), "thinned_log_cpm"
        remarks.notice(
            "Where one group has deeper libraries than the other, which would look like a shift, reads were dropped "
            "at random to even that out. pg.get.comparisons shows where."
        )
    return Scaled(
        _counts.log_cpm(counts, sizes), _counts.expressed(counts, sizes, min(design.sizes), cells=cells), done
    )
