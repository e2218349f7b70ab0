"""Bringing a comparison's values to a logarithmic scale."""

import numpy as np

from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Normalize
from pathgraph._study.judging import Values, judge, other_genes
from pathgraph._study.library_sizes import library_sizes
from pathgraph._study.profiles import Profiles
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._samples import counts as _counts
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.scales import scale_of


class Scaler:
    """What is done to one comparison's values, as judged from the finite `values` of the variables `names`."""

    def __init__(
        self,
        values: FloatArray,
        names: np.ndarray,
        profiles: Profiles,
        design: Design,
        normalize: Normalize,
        remarks: Remarks,
        *,
        cells: bool,
        marked_scaled: bool,
    ) -> None:
        n_cells = profiles.n_cells if profiles.n_cells is not None and profiles.n_cells.max() > 1 else None
        summed = normalize is True or n_cells is None or scale_of(values) == "counts"
        verdict = judge(
            Values(values if summed or n_cells is None else values / n_cells[:, None], profiles.names, names),
            normalize,
            remarks,
            others=None if n_cells is not None else other_genes(profiles.matrix, profiles.rows, len(names)),
            cells=cells or n_cells is not None,
            marked_scaled=marked_scaled,
        )
        self._n_cells, self._fewest, self._cells = n_cells, design.fewest, cells
        self.scale, self.as_counts = verdict
        self.normalization = "none" if n_cells is None else "mean_of_cells"
        """What is done: "none", "log_cpm", "thinned_log_cpm" or "mean_of_cells"."""
        if self.as_counts:
            self._size_up(profiles, design, remarks)
        elif n_cells is not None and self.scale != "counts":
            remarks.warn(
                "The values are not raw counts, so each sample's cells were averaged, not summed and normalised. "
                "Sequencing depth can bias such averages: if you have the counts, name them with layer."
            )

    def __call__(self, values: FloatArray, names: np.ndarray) -> tuple[FloatArray, BoolArray]:
        """Return the expressed variables on the scale that is tested, with NaN for gaps; and which ones those are."""
        gaps = ~np.isfinite(values)
        if gaps.any():
            values = np.where(gaps, np.nan, values)
        if not self.as_counts:
            means = values if self._n_cells is None else values / self._n_cells[:, None]
            return means, np.ones(len(names), dtype=bool)
        counts = np.where(gaps, 0, values) if gaps.any() else values
        expressed = self._expressed(counts)
        counts = counts[:, expressed]
        if (self._shares < 1).any():
            counts = _counts.thinned(counts, self._shares, names[expressed])
            still = self._expressed(counts)
            counts, expressed[expressed] = counts[:, still], still
        logs = _counts.log_cpm(counts, self._sizes)
        logs[gaps[:, expressed]] = np.nan
        return logs, expressed

    def _expressed(self, counts: FloatArray) -> BoolArray:
        return _counts.expressed(counts, self._sizes, self._fewest, cells=self._cells)

    def _size_up(self, profiles: Profiles, design: Design, remarks: Remarks) -> None:
        found = library_sizes(profiles.matrix, profiles.rows)
        remarks.notice(
            "Took the values for raw counts: left out barely expressed genes, and tested log2 counts per million, "
            f"with TMM size factors from all {np.sum(~profiles.matrix.other_features):,} genes. "
            "Pass normalize=False to stop this."
        )
        self._sizes, self.normalization = _counts.even_sizes(found, design), "log_cpm"
        self._shares = self._sizes / found
        if (self._shares < 1).any():
            self.normalization = "thinned_log_cpm"
            remarks.notice(
                "Where one group has deeper libraries than the other, which would look like a shift, reads were "
                "dropped at random to even that out. pg.get.comparisons shows where."
            )
