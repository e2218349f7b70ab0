"""Scoring each observation by itself, on a logarithmic scale, a block at a time."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pathgraph._files import memory
from pathgraph._genes.variables import Variables
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Normalize
from pathgraph._study.fingerprint import rows_by_name
from pathgraph._study.judging import judge_rows
from pathgraph._study.matrix import Matrix, row_slice, slices
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._scores import LinearMap, Scorer

TOOK_COUNTS = (
    "Took the values for raw counts, and scored their logarithms at the median total. Pass normalize=False to stop "
    "this."
)
_FITTED_ROWS = 2000
_JUDGED_VALUES = 2**21
_STEP_VALUES = 2**22
_SCORE_TYPE = np.dtype(np.float32)


class Logarithms(NamedTuple):
    """What is done to the values of a block before they are scored."""

    total: float
    """The total to which each row's counts are scaled, before log(1 + count) is taken; 0 if they are no counts."""
    ignored: BoolArray
    """The columns that are no part of a total."""
    fill: FloatArray
    """What stands for a missing value in each column."""

    def __call__(self, values: Any) -> tuple[Any, IntArray]:
        """Return the block as floats, and the columns in which it had missing values."""
        if not sparse.issparse(values) and not self.total and np.isfinite(values).all():
            return values, np.empty(0, dtype=np.intp)
        block = _as_floats(values, self.ignored, one_entry_each=bool(self.total))
        missing = np.flatnonzero(~np.isfinite(block.data))
        if not missing.size and not self.total:
            return block, missing
        block = _with_data(block, block.data.copy())
        block.data[missing] = 0
        if self.total:
            if block.data.min(initial=0) < 0:
                raise InputError("Counts cannot be negative. Mend the matrix, or pass normalize=False.")
            totals = block.sum(axis=1)
            block.data *= np.repeat(self.total / np.where(totals > 0, totals, np.inf), np.diff(block.indptr))
            block.data += 1  # NumPy's log is several times faster than its log1p, and as good for a sum.
            np.log(block.data, out=block.data)
        block.data[missing] = self.fill[block.indices[missing]]
        return block, np.unique(block.indices[missing])


class Observed:
    """A matrix, and the `means`, `variances` and share `detected` of its variables in a sample of its rows."""

    def __init__(self, data: Dataset, normalize: Normalize, remarks: Remarks) -> None:
        matrix = data.matrix
        if matrix.shape[0] < 2:
            raise InputError(f"Scores compare observations, so they need at least 2; got {matrix.shape[0]}.")
        self._data, self._remarks = data, remarks
        sample = rows_by_name(data, _FITTED_ROWS)
        values = matrix.sparse_take(sample)
        values.sum_duplicates()
        width, missing = matrix.shape[1], ~np.isfinite(values.data)
        present = np.maximum(len(sample) - np.bincount(values.indices[missing], minlength=width), 1)
        values.data[missing | matrix.other_features[values.indices]] = 0
        values.eliminate_zeros()
        found = np.bincount(values.indices, minlength=width)
        seen = np.flatnonzero((present == present.max()) & (found > 0))
        seen = seen[np.argsort(data.names[seen], kind="stable")][:: len(seen) * len(sample) // _JUDGED_VALUES + 1]
        verdict = judge_rows(data, sample, values[:, seen].toarray(), data.names[seen], normalize, remarks)
        self.scale, self._total = verdict.scale, 0.0
        if values.nnz and verdict.as_counts:
            totals = values.sum(axis=1)
            self._total = float(np.median(totals[totals != 0]))
            values = Logarithms(self._total, matrix.other_features, np.zeros(width))(values)[0]
            remarks.notice(TOOK_COUNTS)
        self.normalization = "log1p" if self._total else "none"
        self.detected, self.means = found / present, np.bincount(values.indices, values.data, width) / present
        squares = np.bincount(values.indices, (values.data - self.means[values.indices]) ** 2, width)
        variances = (squares + (present - found) * self.means**2) / np.maximum(present - 1, 1)
        self.variances = np.where(variances > (1e-12 * self.means) ** 2, variances, 0)

    def usable(self, variables: Variables) -> Variables:
        """Return one variable for each gene that varies."""
        columns = variables.positions
        return variables.take(variables.one_per_gene(self.means[None, columns], self.variances[columns] > 0))

    def scorer(self, weights: sparse.csr_array, variables: Variables) -> Scorer:
        """Return the map to scores, for sets that give these weights to the variables."""
        return Scorer.fit(weights, self.variances[variables.positions], self.detected[variables.positions])

    def scores(self, scorer: Scorer, variables: Variables) -> np.ndarray:
        """Return the scores of all observations. A missing value counts as its variable's mean."""
        data = self._data
        logarithms = Logarithms(self._total, data.other_features, self.means)
        linear_map = scorer.linear_map(variables.positions, len(self.means))
        scores, gaps = centred_scores(data, logarithms, linear_map, self.means, self._remarks)
        rule = "Missing or infinite values were taken as the gene's mean, in these genes"
        self._remarks.touched(rule, data.names[gaps])
        return scores


def check_room(n_rows: int, n_scores: int) -> None:
    """Refuse a table of scores that would not fit in memory."""
    free = memory.free_bytes()
    if n_rows * n_scores * _SCORE_TYPE.itemsize > free:
        raise _too_large(n_rows, n_scores, f"only {free / 1e9:,.1f} GB are free")


def _too_large(n_rows: int, n_scores: int, room: str) -> LimitError:
    return LimitError(
        f"{counted(n_scores, 'score')} for each of {counted(n_rows, 'observation')} would take "
        f"{n_rows * n_scores * _SCORE_TYPE.itemsize / 1e9:,.1f} GB of memory, and {room}. Score fewer pathways or "
        "regulators, such as the best of a ranking, or a sample of the cells."
    )


def centred_scores(
    data: Dataset, logarithms: Logarithms, linear_map: LinearMap, typical: FloatArray, remarks: Remarks
) -> tuple[np.ndarray, BoolArray]:
    """Return all rows' scores, with the mean 0, and whether each column had missing values.

    The scores of a `typical` row are taken off before any is rounded, which leaves the digits for the differences.
    """
    n_rows, width = data.matrix.shape
    try:
        scores = np.empty((n_rows, linear_map.n_scores), dtype=_SCORE_TYPE)
    except MemoryError:
        raise _too_large(n_rows, linear_map.n_scores, "the system does not grant so much") from None
    empty, gaps = np.zeros(n_rows, dtype=bool), np.zeros(width, dtype=bool)

    def keep(rows: slice, result: tuple[np.ndarray, BoolArray, BoolArray]) -> None:
        scores[rows], empty[rows], block_gaps = result
        gaps[block_gaps] = True

    data.matrix.map_rows(partial(_score_block, logarithms, linear_map, linear_map(typical[None])[0]), keep)
    scores -= scores.mean(axis=0, dtype=np.float64).astype(_SCORE_TYPE)
    remarks.touched(
        "Some observations have nothing but zeros, so they all get the same scores, which say nothing. Filter them out",
        data.obs.index[empty],
    )
    return scores, gaps


def _score_block(
    logarithms: Logarithms, linear_map: LinearMap, origin: FloatArray, values: Any
) -> tuple[np.ndarray, BoolArray, BoolArray]:
    """Return a block's scores less `origin`, which of its rows are empty, and which columns have missing values."""
    n_rows, width = values.shape
    scores = np.empty((n_rows, linear_map.n_scores), dtype=_SCORE_TYPE)
    empty, gaps = np.zeros(n_rows, dtype=bool), np.zeros(width, dtype=bool)
    steps = slices(n_rows, max(values.size, scores.size) // _STEP_VALUES)
    for rows in steps:
        block, missing = logarithms(values if len(steps) == 1 else row_slice(values, rows))
        part = linear_map(block)
        suspects = np.flatnonzero(~part.any(axis=1))
        empty[rows.start + suspects] = abs(block[suspects]).sum(axis=1) == 0
        gaps[missing] = True
        np.subtract(part, origin, out=scores[rows], casting="same_kind")
    return scores, empty, gaps


def survey(matrix: Matrix) -> tuple[FloatArray, BoolArray]:
    """Return the total of each row's finite values, and whether each column has no others."""
    totals, finite = np.zeros(matrix.shape[0]), np.ones(matrix.shape[1], dtype=bool)

    def keep(rows: slice, result: tuple[FloatArray, IntArray]) -> None:
        totals[rows], gaps = result
        finite[gaps] = False

    matrix.map_rows(partial(_survey_block, matrix.other_features), keep)
    return totals, finite


def _survey_block(ignored: BoolArray, values: Any) -> tuple[FloatArray, IntArray]:
    block = _as_floats(values, ignored, one_entry_each=False)
    missing = ~np.isfinite(block.data)
    finite = _with_data(block, np.where(missing, 0, block.data)) if missing.any() else block
    return finite @ np.ones(block.shape[1]), np.unique(block.indices[missing])


def _as_floats(values: Any, ignored: BoolArray, *, one_entry_each: bool) -> sparse.csr_array:
    """Return a block in CSR form, with 0 in the `ignored` columns. It may share its memory with `values`."""
    block = sparse.csr_array(values)
    block = _with_data(block, block.data.astype(np.result_type(block.dtype, np.float32), copy=False))
    if one_entry_each and not block.has_canonical_format:
        block = block.copy()
        block.sum_duplicates()
    return _with_data(block, np.where(ignored[block.indices], 0, block.data)) if ignored.any() else block


def _with_data(block: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((data, block.indices, block.indptr), shape=block.shape)
