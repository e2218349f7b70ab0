"""The one place that reads an AnnData's matrix: dense or sparse, in memory, on disk or in Dask. It never writes."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._files import limits
from pathgraph._messages import logger, progress
from pathgraph._study import chunks
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import FloatArray, IntArray

Result = TypeVar("Result")

_BLOCK_VALUES = 2**22
_BAND_VALUES = 2**25
_GATHERED_VALUES = 2**23
_MANY_PASSES = 4
_SOUGHT_SHARE = 0.1
"""Up to this share of the rows of a sparse file, seeking each one is faster than reading them all."""
Adder: TypeAlias = Callable[[FloatArray, IntArray, IntArray, IntArray, np.ndarray], None]
"""Takes the flat sums, where each row starts in them, and the block's `indptr`, `indices` and `data`, unchecked."""

_WORTH_COMPILING = 2 * 10**8  # values; NumPy adds fewer in the time that numba takes to load


class Place(NamedTuple):
    """Where a block lies in the matrix."""

    rows: slice
    columns: slice


class Matrix:
    """Observations by variables, read a block at a time. `ignored` columns count as 0 in sums and whole rows.

    A block is an array, or sparse; one of whole rows is then in CSR form. It may share the memory of the user's matrix.
    """

    def __init__(self, data: Any, ignored: np.ndarray | None = None) -> None:
        self.other_features = np.zeros(data.shape[1], dtype=bool) if ignored is None else ignored
        self._data = data.to_numpy() if isinstance(data, pd.DataFrame) else data
        self.shape: tuple[int, int] = data.shape
        self.in_memory = isinstance(self._data, np.ndarray) or sparse.issparse(data)
        self._in_dask = hasattr(self._data, "to_delayed")
        self._format = getattr(data._meta if self._in_dask else self._data, "format", None)
        self._by_column = self._format == "csc" and not (self._in_dask and data.numblocks[0] > 1)

    def take(self, rows: IntArray, columns: IntArray) -> FloatArray:
        """Return some rows and columns, in the order given, as a new dense array."""
        _check_dense(len(rows), len(columns), "If the observations are cells, pass sample_key.")
        if isinstance(self._data, np.ndarray):
            return _plain(self._data[np.ix_(rows, columns)]).astype(np.float64, copy=False)
        if self.in_memory:
            # The first cut makes a copy, so it is the one that leaves less.
            columns_first = self._by_column or len(columns) * self.shape[0] < len(rows) * self.shape[1]
            part = self._data[:, columns][rows] if columns_first else self._data[rows][:, columns]
            return part.astype(np.float64, copy=False).toarray()
        if self._can_seek(rows):
            return self._seek(rows)[:, columns].astype(np.float64).toarray()
        taken = np.empty((len(rows), len(columns)))

        def keep(place: Place, part: Any) -> None:
            taken[np.ix_(_within(rows, place.rows), _within(columns, place.columns))] = dense(part)

        self._scan(partial(_cut, rows, columns), keep, rows)
        return taken

    def column_blocks(self, rows: IntArray, columns: IntArray, most: int) -> Iterator[tuple[IntArray, FloatArray]]:
        """Yield the `columns`, which must be in rising order, in dense blocks of about `most` values."""
        width = max(1, most // len(rows))
        if isinstance(self._data, np.ndarray):
            for start in range(0, len(columns), width):
                yield columns[start : start + width], self.take(rows, columns[start : start + width])
            return
        # Each pass over the matrix gathers as many columns as fit in memory in sparse form.
        for span in slices(self.shape[1], self._stored / _GATHERED_VALUES):
            gathered, inside = self._gather(rows, span).tocsc(), columns[_within(columns, span)]
            for start in range(0, len(inside), width):
                part = inside[start : start + width]
                yield part, gathered[:, part - span.start].astype(np.float64).toarray()

    def sparse_take(self, rows: IntArray) -> sparse.csr_array:
        """Return some whole rows, in the order given, as new floats in CSR form."""
        taken = self._seek(rows) if self._can_seek(rows) else self._gather(rows, slice(0, self.shape[1]))
        return sparse.csr_array(taken, dtype=np.float64)

    def sums(self, pools: IntArray, n_pools: int) -> FloatArray:
        """Return the sum of the rows in each pool, for all columns. Rows in the pool -1 are left out."""
        width = self.shape[1]
        _check_dense(n_pools, width, "Check that sample_key names samples, not cells.")
        totals = np.zeros((n_pools + 1, width))
        pools = np.where(pools < 0, n_pools, pools)
        remote = self._in_dask and chunks.cluster() is not None
        add_rows = _row_adder(self._stored)

        def keep(place: Place, pooled: tuple[IntArray, Any]) -> None:
            present, values = pooled
            with np.errstate(invalid="ignore"):
                if sparse.issparse(values):
                    starts = present * width + place.columns.start
                    add_rows(totals.ravel(), starts, values.indptr, values.indices, values.data)
                else:
                    totals[present, place.columns] += values

        self._scan(partial(_pooled, pools, remote), keep, np.flatnonzero(pools < n_pools))
        totals[:, self.other_features] = 0
        return totals[:n_pools]

    def sparse_rows(self, rows: IntArray) -> Iterator[tuple[IntArray, sparse.csr_array]]:
        """Yield positions in `rows`, and those whole rows as new floats, with what is not finite taken as 0."""
        for place, values in self._bands(rows):
            down = _within(rows, place.rows)
            part = sparse.csr_array(values[rows[down] - place.rows.start], dtype=np.float64)
            part.sum_duplicates()
            part.data[~np.isfinite(part.data)] = 0
            if self.other_features.any():
                part.data[self.other_features[part.indices]] = 0
            part.eliminate_zeros()
            yield down, part

    def map_rows(self, work: Callable[[Any], Result], keep: Callable[[slice, Result], None]) -> None:
        """Call `keep(rows, work(block))` for blocks of whole rows that cover the matrix, in any order.

        `work` may run on a Dask cluster, so it must be fit to pickle and must change nothing. `keep` runs here.
        """
        everything = np.arange(self.shape[0])
        if self._in_dask and not self._by_column:
            jobs = self._jobs(everything, whole_rows=True)
            chunks.run(jobs, partial(_on_joined, work), lambda place, result: keep(place.rows, result))
            return
        if self._by_column and not self.in_memory and self._stored > _MANY_PASSES * _BAND_VALUES:
            logger.info("The matrix is stored by gene (CSC), so it is read many times over. One in CSR form is faster.")
        for place, values in self._bands(everything):
            keep(place.rows, work(values))

    def _scan(
        self, work: Callable[[Place, Any], Result], keep: Callable[[Place, Result], None], rows: IntArray
    ) -> None:
        """Do as `map_rows` does, for blocks as they are stored that cover at least `rows`."""
        if self._in_dask:
            chunks.run(self._jobs(rows, whole_rows=False), partial(_on_chunk, work), keep)
            return
        for place, values in self._blocks(rows):
            keep(place, work(place, values))

    def _jobs(self, rows: IntArray, *, whole_rows: bool) -> list[chunks.Job]:
        """Return the Dask chunks that hold some of `rows`: each by itself, or those side by side together."""
        delayed, wanted = self._data.to_delayed(), self._marked(rows)
        jobs: list[chunks.Job] = []
        for band, beside in zip(_chunk_slices(self._data, 0), delayed, strict=True):
            if not wanted[band].any():
                continue
            if whole_rows:
                jobs.append((Place(band, slice(0, self.shape[1])), list(beside)))
            else:
                spans = _chunk_slices(self._data, 1)
                jobs += [(Place(band, span), [chunk]) for span, chunk in zip(spans, beside, strict=True)]
        return jobs

    def _blocks(self, rows: IntArray) -> Iterator[tuple[Place, Any]]:
        """Yield blocks that cover at least `rows`, cut along the axis that is cheap to read."""
        wanted = self._marked(rows)
        if self._in_dask:  # Dask computes whole chunks, however little of one is asked for.
            cuts = _chunk_slices(self._data, int(self._by_column))
        else:
            multiple = (getattr(self._data, "chunks", None) or (1,))[0]
            cuts = slices(self.shape[int(self._by_column)], self._stored / _BLOCK_VALUES, multiple)
        for cut in progress(cuts, desc="Reading the matrix", unit="block"):
            if self._by_column:
                yield Place(slice(0, self.shape[0]), cut), _plain(self._data[:, cut])
            elif wanted[cut].any():
                yield Place(cut, slice(0, self.shape[1])), _plain(row_slice(self._data, cut))

    def _bands(self, rows: IntArray) -> Iterator[tuple[Place, Any]]:
        """Yield blocks of whole rows that cover at least `rows`."""
        if not self._by_column:
            yield from ((place, _by_row(values)) for place, values in self._blocks(rows))
            return
        # Stored by column, whole rows take one pass over the matrix for each band that fits in memory.
        wanted = self._marked(rows)
        for band in slices(self.shape[0], self._stored / _BAND_VALUES):
            if wanted[band].any():
                yield from self._blocks_of_band(band)

    def _blocks_of_band(self, band: slice) -> Iterator[tuple[Place, Any]]:
        """Yield a band in small copies, so that it is let go before the next is read."""
        columns = slice(0, self.shape[1])
        values = self._gather(np.arange(band.start, band.stop), columns).tocsr()
        for cut in slices(values.shape[0], values.nnz / _BLOCK_VALUES):
            yield Place(slice(band.start + cut.start, band.start + cut.stop), columns), row_slice(values, cut)

    def _gather(self, rows: IntArray, span: slice) -> Any:
        """Return some rows of a run of columns, in either sparse form, from one pass over the matrix."""
        whole = span == slice(0, self.shape[1])
        if sparse.issparse(self._data):
            _check_indices(self._data)
            return (self._data if whole else self._data[:, span])[rows]
        if self._by_column and not whole:
            return _plain(self._data[:, span])[rows]
        parts: dict[int, dict[int, Any]] = {}

        def keep(place: Place, part: Any) -> None:
            parts.setdefault(place.rows.start, {})[place.columns.start] = _sparse(part)

        self._scan(partial(_cut, rows, np.arange(span.start, span.stop)), keep, rows)
        starts = sorted(parts)
        bands = [_joined([part for _, part in sorted(parts.pop(start).items())]) for start in starts]
        stacked = bands[0] if len(bands) == 1 else sparse.vstack(bands, format="csr")
        # The rows are now in the order of their blocks, and within each block in the order given.
        order = np.argsort(np.searchsorted(starts, rows, side="right"), kind="stable")
        return stacked if (np.diff(order) > 0).all() else stacked[np.argsort(order)]

    def _can_seek(self, rows: IntArray) -> bool:
        few = self.in_memory or len(rows) <= _SOUGHT_SHARE * self.shape[0]
        return self._format == "csr" and not self._in_dask and few

    def _seek(self, rows: IntArray) -> Any:
        if self.in_memory:
            _check_indices(self._data)
            return self._data[rows]
        rising, places = np.unique(rows, return_inverse=True)
        return _plain(self._data[rising])[places]

    def _marked(self, rows: IntArray) -> np.ndarray:
        marked = np.zeros(self.shape[0], dtype=bool)
        marked[rows] = True
        return marked

    @cached_property
    def _stored(self) -> int:
        """How many values are stored. Of sparse chunks in Dask, it is judged from the first."""
        if sparse.issparse(self._data):
            return int(self._data.nnz)
        if self._in_dask and self._format is not None:
            first = _plain(self._data.blocks[0, 0])
            return int(first.size / max(np.prod(first.shape), 1) * np.prod(self.shape))
        return int(self._data.group["data"].shape[0] if hasattr(self._data, "group") else np.prod(self.shape))


def dense(values: Any) -> np.ndarray:
    """Return a block's values as an array."""
    return values.toarray() if sparse.issparse(values) else values


def slices(length: int, count: float, multiple: int = 1) -> list[slice]:
    """Cut a length into about `count` runs, each but the last a whole `multiple` long."""
    step = max(1, int(length / max(count, 1)) // multiple) * multiple
    return [slice(start, min(start + step, length)) for start in range(0, length, step)]


def row_slice(values: Any, rows: slice) -> Any:
    """Return a run of rows. SciPy would look at each entry of a CSR matrix for this, which takes far longer."""
    if not sparse.issparse(values) or values.format != "csr":
        return values[rows]
    indptr = values.indptr[rows.start : rows.stop + 1]
    entries = slice(indptr[0], indptr[-1])
    parts = values.data[entries], values.indices[entries], indptr - indptr[0]
    return sparse.csr_array(parts, shape=(len(indptr) - 1, values.shape[1]))


def _cut(rows: IntArray, columns: IntArray, place: Place, values: Any) -> Any:
    """Return what a block holds of some rows and columns, in their order."""
    part = values[rows[_within(rows, place.rows)] - place.rows.start]
    across = columns[_within(columns, place.columns)] - place.columns.start
    return part if np.array_equal(across, np.arange(part.shape[1])) else part[:, across]


def _pooled(pools: IntArray, remote: bool, place: Place, values: Any) -> tuple[IntArray, Any]:
    """Return pools, and a row to add to each. A sparse block is summed first only if it is `remote`, to send less."""
    if sparse.issparse(values) and not remote:
        return pools[place.rows], values.tocsr()
    present, pool = np.unique(pools[place.rows], return_inverse=True)
    members = sparse.csr_array((np.ones(len(pool)), (pool, np.arange(len(pool)))))
    return present, members @ values


def _on_chunk(work: Callable[[Place, Any], Result], place: Place, one_chunk: list[Any]) -> Result:
    return work(place, _plain(one_chunk[0]))


def _on_joined(work: Callable[[Any], Result], _: Place, side_by_side: list[Any]) -> Result:
    return work(_by_row(_joined([_plain(chunk) for chunk in side_by_side])))


def _joined(blocks: list[Any]) -> Any:
    if len(blocks) == 1:
        return blocks[0]
    return sparse.hstack(blocks, format=blocks[0].format) if sparse.issparse(blocks[0]) else np.hstack(blocks)


def _by_row(values: Any) -> Any:
    return values.tocsr() if sparse.issparse(values) else values


def _sparse(values: Any) -> Any:
    return values if sparse.issparse(values) else sparse.csr_array(values)


def _plain(values: Any) -> Any:
    if hasattr(values, "compute"):
        values = values.compute()
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(np.float64), np.nan)
    if sparse.issparse(values):
        _check_indices(values)
        return values if values.format == "csc" else values.tocsr()
    return np.asarray(values, dtype=np.float32 if values.dtype == np.float16 else None)


def _check_indices(values: Any) -> None:
    try:
        if values.format in ("csr", "csc"):
            values.check_format()
    except ValueError as error:
        raise InputError(f"The sparse matrix is damaged: {error}. Write it again from its source.") from error


def _chunk_slices(array: Any, axis: int) -> list[slice]:
    return [slice(*ends) for ends in pairwise(np.cumsum([0, *array.chunks[axis]]).tolist())]


def _within(positions: IntArray, span: slice) -> IntArray:
    return np.flatnonzero((positions >= span.start) & (positions < span.stop))


def _check_dense(n_rows: int, n_columns: int, advice: str) -> None:
    if n_rows * n_columns > limits.DENSE_VALUES:
        raise LimitError(
            f"{n_rows:,} samples by {n_columns:,} genes are more than the {limits.DENSE_VALUES:,} values "
            f"that are held at once. {advice}"
        )


def _row_adder(n_values: int) -> Adder:
    """Return the faster way to add so many values into sums, which is most of the work on a large set of cells.

    Both ways add in the same order, and so give the same sums.
    """
    return _compiled() if n_values >= _WORTH_COMPILING else _add_at_once


def _add_at_once(sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray) -> None:
    np.add.at(sums, np.repeat(starts, np.diff(indptr)) + indices, data.astype(np.float64))


def _add_in_turn(
    rows: IntArray, sums: FloatArray, starts: IntArray, indptr: IntArray, indices: IntArray, data: np.ndarray
) -> None:
    for row in rows:
        start = np.uintp(starts[row])  # Unsigned places need no test for counting from the end.
        for place in range(np.uintp(indptr[row]), np.uintp(indptr[row + 1])):
            sums[start + np.uintp(indices[place])] += data[place]


@cache
def _compiled() -> Adder:
    from numba import njit

    add = njit(_add_in_turn)
    # Taken one sum at a time, that sum stays in the processor's cache.
    return lambda sums, starts, *block: add(np.argsort(starts, kind="stable"), sums, starts, *block)
