"""Bringing a comparison's values to a logarithmic scale."""

from typing import NamedTuple

import numpy as np

from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Normalize
from pathgraph._study.judging import Values, judge, other_genes
from pathgraph._study.library_sizes import library_sizes
from pathgraph._study.profiles import Profiles
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._samples import counts as _counts
from pathgraph.stats._samples import depth as _depth
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.scales import Scale, scale_of


class Scaled(NamedTuple):
    """Values that are ready to test."""

    values: FloatArray
    expressed: BoolArray
    normalization: str
    """What was done: "none", "log_cpm", "thinned_log_cpm" or "mean_of_cells"."""
    scale: Scale
    """What the values looked like before."""


def scale(
    values: FloatArray,
    names: np.ndarray,
    profiles: Profiles,
    design: Design,
    normalize: Normalize,
    remarks: Remarks,
    *,
    cells: bool,
    marked_scaled: bool,
) -> Scaled:
    """Return the finite `values` of the variables `names`, as read from the profiles, on the scale that is tested."""
    n_cells = profiles.n_cells if profiles.n_cells is not None and profiles.n_cells.max() > 1 else None
    summed = normalize is True or n_cells is None or scale_of(values) == "counts"
    means = values if n_cells is None else values / n_cells[:, None]
    verdict = judge(
        Values(values if summed else means, profiles.names, names),
        normalize,
        remarks,
        others=None if n_cells is not None else other_genes(profiles.matrix, profiles.rows, len(names)),
        cells=cells or n_cells is not None,
        marked_scaled=marked_scaled,
    )
    if verdict.as_counts:
        return Scaled(*_log_cpm(values, names, profiles, design, remarks, cells=cells), verdict.scale)
    if n_cells is not None and verdict.scale != "counts":
        remarks.warn(
            "The values are not raw counts, so each sample's cells were averaged, not summed and normalised. "
            "Sequencing depth can bias such averages: if you have the counts, name them with layer."
        )
    return Scaled(means, np.ones(len(names), dtype=bool), "none" if n_cells is None else "mean_of_cells", verdict.scale)


def _log_cpm(
    counts: FloatArray, names: np.ndarray, profiles: Profiles, design: Design, remarks: Remarks, *, cells: bool
) -> tuple[FloatArray, BoolArray, str]:
    found = library_sizes(profiles.matrix, profiles.rows)
    remarks.notice(
        "Took the values for raw counts: left out barely expressed genes, and tested log2 counts per million, "
        f"with TMM size factors from all {np.sum(~profiles.matrix.other_features):,} genes. "
        "Pass normalize=False to stop this."
    )
    sizes, done = _depth.even_sizes(found, design), "log_cpm"
    if (sizes < found).any():
        counts, done = _depth.thinned(counts, sizes / found, names), "thinned_log_cpm"
        remarks.notice(
            "Where one group has deeper libraries than the other, which would look like a shift, reads were dropped "
            "at random to even that out. pg.get.comparisons shows where."
        )
    return _counts.log_cpm(counts, sizes), _counts.expressed(counts, sizes, min(design.sizes), cells=cells), done
