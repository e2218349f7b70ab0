"""Bringing a comparison's values to a logarithmic scale, and the library sizes that counts need for that."""

import numpy as np

from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Normalize
from pathgraph._study.judging import Values, judge, other_genes
from pathgraph._study.matrix import Matrix
from pathgraph._study.profiles import Profiles
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._samples import counts as _counts
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.scales import scale_of

_PRIOR = 0.05  # of a gene's average share; with it, a count of 0 has a logarithm and the block stays sparse
_ROUNDS, _SETTLED = 4, 0.005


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
        if n_cells is not None and normalize is not True and scale_of(values) != "counts":
            values = values / n_cells[:, None]  # Only counts may be added up, so others are judged as means.
        verdict = judge(
            Values(values, profiles.names, names),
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


def library_sizes(matrix: Matrix, rows: IntArray) -> FloatArray:
    """Return the effective sizes of some rows: by TMM over all genes, and then again over the steadiest.

    They come from all genes, so they depend on neither the pathways nor the labels.
    """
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
    abundant = _counts.abundant(reference, totals)
    if not abundant.size:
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
