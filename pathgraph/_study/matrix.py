"""The one place that reads an AnnData's matrix: dense or sparse, in memory, on disk or in Dask. It never writes."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._files import limits
from pathgraph._messages import progress
from pathgraph._study.summing import row_adder
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import FloatArray, IntArray

_BLOCK_VALUES = 2**22
_BAND_VALUES = 2**26
_GATHERED_VALUES = 2**23


class Block(NamedTuple):
    """A part of a matrix in memory, as an array or in CSR form."""

    rows: slice
    columns: slice
    values: Any


class Matrix:
    """Observations by variables, read a block at a time. `ignored` columns count as 0 in sums and whole rows."""

    def __init__(self, data: Any, ignored: np.ndarray | None = None) -> None:
        self.other_features = np.zeros(data.shape[1], dtype=bool) if ignored is None else ignored
        self._data = data.to_numpy() if isinstance(data, pd.DataFrame) else data
        self.shape: tuple[int, int] = data.shape
        self.in_memory = isinstance(self._data, np.ndarray) or sparse.issparse(data)
        self._by_column = getattr(data, "format", None) == "csc"

    def take(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Return some rows and columns, in the order given, as a new dense array."""
        _check_dense(len(rows), len(columns), "If the observations are cells, pass sample_key.")
        if isinstance(self._data, np.ndarray):
            return _plain(self._data[np.ix_(rows, columns)]).astype(np.float64, copy=False)
        if self.in_memory:
            # The first cut makes a copy, so it is the one that leaves less.
            columns_first = self._by_column or len(columns) * self.shape[0] < len(rows) * self.shape[1]
            part = self._data[:, columns][rows] if columns_first else self._data[rows][:, columns]
            return part.toarray().astype(np.float64, copy=False)
        taken = np.empty((len(rows), len(columns)))
        for block in self.blocks(rows):
            down, across = _within(rows, block.rows), _within(columns, block.columns)
            part = block.values[rows[down] - block.rows.start][:, columns[across] - block.columns.start]
            taken[np.ix_(down, across)] = dense(part)
        return taken

    def column_blocks(self, rows: IntArray, columns: IntArray, most: int) -> Iterator[tuple[IntArray, FloatArray]]:
        """Yield the `columns`, which must be in rising order, in dense blocks of about `most` values."""
        width = max(1, most // len(rows))
        if isinstance(self._data, np.ndarray):
            for start in range(0, len(columns), width):
                yield columns[start : start + width], self.take(rows, columns[start : start + width])
            return
        # Each pass over the matrix gathers as many columns as fit in memory in sparse form.
        for span in _slices(self.shape[1], self._stored() / _GATHERED_VALUES):
            gathered, inside = self._gather(rows, span), columns[_within(columns, span)]
            for start in range(0, len(inside), width):
                part = inside[start : start + width]
                yield part, gathered[:, part - span.start].astype(np.float64).toarray()

    def _gather(self, rows: IntArray, span: slice) -> sparse.csc_array:
        if self.in_memory or self._by_column:
            return sparse.csc_array(_plain(self._data[:, span])[rows])
        parts, order = [], []
        for band, values in self.bands(rows):
            order.append(_within(rows, band))
            parts.append(sparse.csr_array(values[:, span][rows[order[-1]] - band.start]))
        return sparse.csc_array(sparse.vstack(parts, format="csr")[np.argsort(np.concatenate(order))])

    def sparse_take(self, rows: IntArray) -> sparse.csr_array:
        """Return some whole rows, which must be in rising order, as new floats in CSR form."""
        if sparse.issparse(self._data) and self._data.format == "csr":
            _check_indices(self._data)
            return sparse.csr_array(self._data[rows], dtype=np.float64)
        parts = [sparse.csr_array(values[rows[_within(rows, band)] - band.start]) for band, values in self.bands(rows)]
        return sparse.vstack(parts, format="csr", dtype=np.float64)

    def sums(self, pools: IntArray, n_pools: int) -> FloatArray:
        """Return the sum of the rows in each pool, for all columns. Rows in the pool -1 are left out."""
        width = self.shape[1]
        _check_dense(n_pools, width, "Check that sample_key names samples, not cells.")
        totals = np.zeros((n_pools + 1, width))
        pools = np.where(pools < 0, n_pools, pools)
        add_rows = row_adder(self._stored())
        with np.errstate(invalid="ignore"):
            for rows, columns, values in self.blocks(np.flatnonzero(pools < n_pools)):
                if sparse.issparse(values):
                    add_rows(
                        totals.ravel(), pools[rows] * width + columns.start, values.indptr, values.indices, values.data
                    )
                else:
                    present, pool = np.unique(pools[rows], return_inverse=True)
                    members = sparse.csr_array((np.ones(len(pool)), (pool, np.arange(len(pool)))))
                    totals[present, columns] += members @ values
        totals[:, self.other_features] = 0
        return totals[:n_pools]

    def sparse_rows(self, rows: IntArray) -> Iterator[tuple[IntArray, sparse.csr_array]]:
        """Yield positions in `rows`, and those whole rows as new floats, with what is not finite taken as 0."""
        for band, values in self.bands(rows):
            down = _within(rows, band)
            part = sparse.csr_array(values[rows[down] - band.start], dtype=np.float64)
            part.sum_duplicates()
            part.data[~np.isfinite(part.data)] = 0
            if self.other_features.any():
                part.data[self.other_features[part.indices]] = 0
            part.eliminate_zeros()
            yield down, part

    def blocks(self, rows: IntArray) -> Iterator[Block]:
        """Yield blocks that cover at least `rows`, cut along the axis that is cheap to read."""
        everything, wanted = [slice(0, size) for size in self.shape], np.zeros(self.shape[0], dtype=bool)
        wanted[rows] = True
        for part in progress(self._cuts(), desc="Reading the matrix", unit="block"):
            if self._by_column:
                yield Block(everything[0], part, _plain(self._data[:, part]))
            elif wanted[part].any():
                yield Block(part, everything[1], _plain(self._data[part]))

    def bands(self, rows: IntArray) -> Iterator[tuple[slice, Any]]:
        """Yield runs of whole rows that cover at least `rows`, as they are stored."""
        if not self._by_column:
            yield from ((block.rows, block.values) for block in self.blocks(rows))
            return
        # Stored by column, whole rows take one pass over the matrix for each band that fits in memory.
        for band in _slices(self.shape[0], self._stored() / _BAND_VALUES):
            yield band, sparse.hstack([block.values[band] for block in self.blocks(rows)], format="csr")

    def _cuts(self) -> list[slice]:
        if hasattr(self._data, "compute"):  # Dask computes whole chunks, however little of one is asked for.
            return [slice(*ends) for ends in pairwise(np.cumsum([0, *self._data.chunks[0]]).tolist())]
        chunks = getattr(self._data, "chunks", None) or (1,)
        return _slices(self.shape[int(self._by_column)], self._stored() / _BLOCK_VALUES, chunks[0])

    def _stored(self) -> int:
        if sparse.issparse(self._data):
            return int(self._data.nnz)
        return int(self._data.group["data"].shape[0] if hasattr(self._data, "group") else np.prod(self.shape))


def dense(values: Any) -> np.ndarray:
    """Return a block's values as an array."""
    return values.toarray() if sparse.issparse(values) else values


def _plain(values: Any) -> Any:
    if hasattr(values, "compute"):
        values = values.compute()
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(np.float64), np.nan)
    if sparse.issparse(values):
        _check_indices(values)
        return values.tocsr()
    return np.asarray(values, dtype=np.float32 if values.dtype == np.float16 else None)


def _check_indices(values: Any) -> None:
    try:
        if values.format in ("csr", "csc"):
            values.check_format()
    except ValueError as error:
        raise InputError(f"The sparse matrix is damaged: {error}. Write it again from its source.") from error


def _slices(length: int, count: float, multiple: int = 1) -> list[slice]:
    step = max(1, int(length / max(count, 1)) // multiple) * multiple
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]


def _within(positions: IntArray, span: slice) -> IntArray:
    return np.flatnonzero((positions >= span.start) & (positions < span.stop))


def _check_dense(n_rows: int, n_columns: int, advice: str) -> None:
    if n_rows * n_columns > limits.DENSE_VALUES:
        raise LimitError(
            f"{n_rows:,} samples by {n_columns:,} genes are more than the {limits.DENSE_VALUES:,} values "
            f"that are held at once. {advice}"
        )
