"""Each observation by itself, on a logarithmic scale, a block at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._graph.columns import text_array
from pathgraph._messages.remarks import Remarks
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Normalize
from pathgraph._study.judging import judge_rows
from pathgraph.errors import InputError
from pathgraph.stats._arrays import IntArray

_JUDGED_VALUES = 2**21


class Observed:
    """A matrix, and the `means`, `variances` and share `detected` of its variables in the rows `sample`."""

    def __init__(self, data: Dataset, sample: IntArray, normalize: Normalize, remarks: Remarks) -> None:
        matrix = data.matrix
        if matrix.shape[0] < 2:
            raise InputError(f"Scores compare observations, so they need at least 2; got {matrix.shape[0]}.")
        self._matrix, self._remarks = matrix, remarks
        values = matrix.sparse_take(sample)
        values.sum_duplicates()
        width, missing = matrix.shape[1], ~np.isfinite(values.data)
        present = np.maximum(len(sample) - np.bincount(values.indices[missing], minlength=width), 1)
        values.data[missing | matrix.other_features[values.indices]] = 0
        values.eliminate_zeros()
        names, whole = text_array(data.var_names), (present == present.max()) & ~matrix.other_features
        seen = np.flatnonzero(whole & (np.bincount(values.indices, minlength=width) > 0))
        seen = seen[np.argsort(names[seen], kind="stable")][:: len(seen) * len(sample) // _JUDGED_VALUES + 1]
        verdict = judge_rows(data, np.sort(sample), values[:, seen].toarray(), names[seen], normalize, remarks)
        self.scale, self._total = verdict.scale, 0.0
        if values.nnz and verdict.as_counts:
            totals = values.sum(axis=1)
            self._total = float(np.median(totals[totals != 0]))
            values = self._logarithms(values)
            remarks.notice(
                "Took the values for raw counts, and scored their logarithms at the median total. Pass normalize=False "
                "to stop this."
            )
        self.normalization = "log1p" if self._total else "none"
        found = np.bincount(values.indices, minlength=width)
        self.detected, self.means = found / present, np.bincount(values.indices, values.data, width) / present
        squares = np.bincount(values.indices, (values.data - self.means[values.indices]) ** 2, width)
        variances = (squares + (present - found) * self.means**2) / np.maximum(present - 1, 1)
        self.variances = np.where(variances > (1e-12 * self.means) ** 2, variances, 0)

    def blocks(self, names: pd.Index) -> Iterator[tuple[slice, Any]]:
        """Yield all rows, as arrays or in CSR form. A missing value is replaced by its variable's mean."""
        for band, values in self._matrix.bands(np.arange(self._matrix.shape[0])):
            if not sparse.issparse(values) and not self._total and np.isfinite(values).all():
                yield band, values
                continue
            block = sparse.csr_array(values)
            if (missing := ~np.isfinite(block.data)).any():
                rule = "Missing or infinite values were taken as the gene's mean, in these genes"
                self._remarks.touched(rule, names[np.unique(block.indices[missing])])
                block = _with_data(block, np.where(missing, 0, block.data))
            if self._total:
                block = self._logarithms(block)
            if missing.any():
                block = _with_data(block, np.where(missing, self.means[block.indices], block.data))
            yield band, block

    def _logarithms(self, counts: sparse.csr_array) -> sparse.csr_array:
        if counts.nnz and counts.data.min() < 0:
            raise InputError("Counts cannot be negative. Mend the matrix, or pass normalize=False.")
        counts = _with_data(counts, counts.data.astype(np.result_type(counts.dtype, np.float32), copy=False))
        others = self._matrix.other_features
        totals = counts @ ~others if others.any() else counts.sum(axis=1)
        scaled = np.repeat(self._total / np.where(totals > 0, totals, np.inf), np.diff(counts.indptr))
        scaled *= counts.data
        return _with_data(counts, np.log1p(scaled, out=scaled))


def _with_data(block: sparse.csr_array, data: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array((data, block.indices, block.indptr), shape=block.shape)
