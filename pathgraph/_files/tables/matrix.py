"""The body of a large table of numbers, read a block at a time."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import filterfalse, groupby, islice

import numpy as np
from numpy.typing import NDArray

from pathgraph._files import limits
from pathgraph._files.tables.grid import Grid
from pathgraph._files.tables.numbers import AmbiguousNumber, decimal_mark, to_numbers
from pathgraph._files.tables.rows import COMMENT_MARKS, Row
from pathgraph._files.tables.text import option
from pathgraph._messages import counted, progress
from pathgraph.errors import LimitError

_BLOCK_CHARACTERS = 2**20
_SWAP_MARKS = str.maketrans(".,", ",.")
# NumPy reads neither an empty cell nor NA. These spellings of NaN stand in for them, and are undone in text cells.
_FOR_EMPTY, _FOR_NA = "+nAn", "-nAn"


class MatrixReader:
    """Read the columns at the places `numeric` as numbers, and all others as text.

    NumPy parses each block that is regular. Any other goes row by row, which also finds the line of a fault.
    """

    def __init__(self, grid: Grid, numeric: Sequence[int]) -> None:
        self._grid, self._numeric = grid, list(numeric)
        self._mark = grid.file.decimal
        self._has_gaps = False
        self.texts: dict[int, list[str]] = {place: [] for place in sorted({*range(len(grid.header))} - {*numeric})}

    def read(self) -> NDArray[np.float64]:
        """Return the numbers, and fill `texts`."""
        matrix = np.empty((0, len(self._numeric)))
        for lines in progress(self._blocks(), desc="Reading the table", unit="MB"):
            block = self._regular(lines)
            if block is None:
                block = self._row_by_row(lines)
            else:
                self._grid.next_line += len(lines)
            if matrix.size + block.size > limits.DENSE_VALUES:
                raise LimitError(
                    f"{self._grid.file.name} has more than {limits.DENSE_VALUES:,} values, the limit for a table. "
                    "Save it as a sparse h5ad file."
                )
            # Growing in place spares the second copy that joining the blocks would need.
            matrix.resize((len(matrix) + len(block), matrix.shape[1]), refcheck=False)
            matrix[len(matrix) - len(block) :] = block
        return matrix

    def _blocks(self) -> Iterator[list[str]]:
        for first in self._grid.lines:
            block, size = [first], len(first)
            # Lines are taken many at a time, but never so many that a few long ones could make the block huge.
            count = _BLOCK_CHARACTERS // max(16 * len(first), 2**12) + 1
            while size < _BLOCK_CHARACTERS:
                more = list(islice(self._grid.lines, count))
                if not more:
                    break
                block += more
                size += sum(map(len, more))
            yield block

    def _regular(self, lines: list[str]) -> NDArray[np.float64] | None:
        """Return a block's numbers, or None if anything in it needs a closer look."""
        sep, swap = self._grid.sep, _SWAP_MARKS if self._mark == "," else {}
        lines = list(filterfalse(str.isspace, lines))
        text = "".join(lines)
        has_comments = any(text.startswith(mark) or (mark in text and f"\n{mark}" in text) for mark in COMMENT_MARKS)
        if not lines or sep == " " or lines[-1].count('"') % 2 or has_comments or (self._has_gaps and "nAn" in text):
            return None
        if self._has_gaps:
            lines = [_fill_gaps(line, sep) for line in lines]
        if swap:
            lines = [line.translate(swap) for line in lines]
        loaded = self._load(lines, sep.translate(swap))
        if loaded is None:
            return None
        values, texts = loaded
        words = "".join(map("".join, texts.values()))
        # A quotation mark is left where a space stood before it, and the first point among numbers needs judging.
        if '"' in words or (not self._mark and text.count(".") > words.count(".")):
            return None
        for place, cells in texts.items():
            cells = list(map(_restore_gaps, cells)) if self._has_gaps else cells
            cells = [cell.translate(swap) for cell in cells] if swap else cells
            self.texts[place] += map(str.strip, cells)
        return values

    def _load(self, lines: list[str], sep: str) -> tuple[NDArray[np.float64], dict[int, list[str]]] | None:
        """Return the lines' numbers and their columns of text, or None if they are not all as the header says."""
        number = np.float64 if self._mark or self._has_gaps else np.int64
        places = range(len(self._grid.header))
        runs = [list(run) for _, run in groupby(places, self.texts.__contains__)]
        fields = [(str(run[0]), object if run[0] in self.texts else number, (len(run),)) for run in runs]
        try:
            # Before version 2.3, NumPy only warns as it cuts 1.5 to a whole number.
            with warnings.catch_warnings(action="error", category=DeprecationWarning):
                rows = np.loadtxt(lines, fields, delimiter=sep, quotechar='"', comments=None, ndmin=1, encoding=None)
        except (ValueError, DeprecationWarning):
            return None
        if len(rows) != len(lines):
            return None
        numbers = []
        texts: dict[int, list[str]] = {}
        for run in runs:
            if run[0] in self.texts:
                texts.update(zip(run, rows[str(run[0])].T.tolist(), strict=True))
            else:
                numbers.append(rows[str(run[0])])
        return np.hstack(numbers), texts

    def _row_by_row(self, lines: list[str]) -> NDArray[np.float64]:
        rows = [self._whole(row) for row in self._grid.rows(lines)]
        self._mark = self._mark or self._find_mark(rows)
        for place, cells in self.texts.items():
            cells += [row.cells[place] for row in rows]
        values = np.array([self._numbers(row) for row in rows]).reshape(len(rows), len(self._numeric))
        self._has_gaps = self._has_gaps or bool(np.isnan(values).any())
        return values

    def _whole(self, row: Row) -> Row:
        """Return a row at the header's width. One that ends before its numbers do may have been cut short."""
        width = len(self._grid.header)
        if len(row.cells) <= self._numeric[-1] or any(row.cells[width:]):
            raise self._grid.fault(
                row.line,
                f"this row has {counted(len(row.cells), 'cell')}, but the header on line {self._grid.header_line} "
                f"has {width}. Is the file cut short, or does a cell hold {self._grid.sep!r} without quotes? "
                f"If that is not the separator, pass it, as in {option('sep', ';')}.",
            )
        return Row(row.line, row.cells + [""] * (width - len(row.cells)))

    def _find_mark(self, rows: list[Row]) -> str | None:
        try:
            return decimal_mark((row.cells[place] for row in rows for place in self._numeric), self._grid.sep)
        except AmbiguousNumber as error:
            (cell,) = error.args
            raise self._grid.fault(
                next(row.line for row in rows if cell in row.cells),
                f"the mark in {cell!r} may start decimals or group thousands. Say which is the decimal mark: "
                f"{option('decimal', ',')} or {option('decimal', '.')}.",
            ) from None

    def _numbers(self, row: Row) -> NDArray[np.float64]:
        try:
            return to_numbers(list(map(row.cells.__getitem__, self._numeric)), self._mark or ".")
        except ValueError as error:
            place = self._numeric[error.args[0]]
            raise self._grid.fault(
                row.line,
                f"{row.cells[place][:60]!r} in the column {self._grid.header[place]!r} is not a number with the "
                f"decimal mark {self._mark or '.'!r}. Correct it, or write NA if it is missing. If the mark is wrong, "
                f"pass {option('decimal', '.' if self._mark == ',' else ',')}.",
            ) from None


def _fill_gaps(line: str, sep: str) -> str:
    for _ in range(2):  # one pass fills every other cell of a run
        line = line.replace(sep + sep, sep + _FOR_EMPTY + sep)
    if line.endswith(sep + "\n"):
        line = line[:-1] + _FOR_EMPTY + "\n"
    return line.replace(sep + "NA", sep + _FOR_NA) if "N" in line else line


def _restore_gaps(cell: str) -> str:
    return cell.replace(_FOR_EMPTY, "").replace(_FOR_NA, "NA")
