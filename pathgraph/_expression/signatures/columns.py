"""The cells of a table of differential expression, from a file or a DataFrame, as columns of text or numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._expression.signatures.roles import role_of
from pathgraph._files.tables import Table, TableFile, column_key, option
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.numbers import MISSING, AmbiguousNumber, decimal_mark, is_number, to_numbers
from pathgraph._files.tables.rows import Row, is_total
from pathgraph._graph.columns import text_array
from pathgraph._messages import listing, not_found, warn
from pathgraph.errors import FileFormatError

_LOOK = 200
_NO_NAME = ("NA", "<NA>", "#N/A", "NaN", "nan", "-", "---")  # the last two are Cuffdiff's and Affymetrix's
_NEARLY_INFINITE = 1e300  # Cuffdiff writes the largest number that there is


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(role_of, cells[1:])) and not any(map(is_number, cells))


def _told_apart(table: str, header: list[str], above: list[str]) -> list[str]:
    """Return the names, with those that come again beside their contrast: from the line above, or else a number."""
    counts = Counter(filter(None, header))
    twice = [name for name, count in counts.items() if count > 1 and role_of(name)]
    if not twice:
        return header
    labels, times = list(dict.fromkeys(filter(None, above))), counts[twice[0]]
    if len(labels) == times + 1 and above[0]:  # the first stands above the genes
        labels = labels[1:]
    if len(labels) != times:
        labels = [str(number) for number in range(1, times + 1)]
        warn(f"{table} has {times} columns called {listing(twice)}. They are taken for contrasts, and are numbered.")
    uneven = [name for name in twice if counts[name] != times]
    if uneven:
        raise FileFormatError(f"{table} has {counts[uneven[0]]} columns called {uneven[0]!r}. Add each one's contrast.")
    turns = {name: iter(labels) for name, count in counts.items() if count == times}
    return [f"{next(turns[name])}: {name}" if name in turns else name for name in header]


class Columns:
    """A table's columns, each of which can be had as text or, if it holds them, as numbers."""

    def __init__(self, table: Table, cells: Sequence[np.ndarray], mark: str | None = None) -> None:
        self.name, self.header = table.name, table.header
        self._table, self._cells, self._mark = table, cells, mark
        self._texts: dict[tuple[int, int], np.ndarray] = {}
        self.n_rows = len(cells[0]) if cells else 0
        self.numeric = [place for place in range(len(cells)) if self._is_numeric(place)]

    @classmethod
    def read(cls, file: TableFile) -> Self:
        """Read a file. A ranked list may have no header."""
        above: list[str] = []

        def locate(rows: list[Row]) -> int:
            place = find_header(rows, _is_header)
            above.extend(rows[place - 1].cells if place else [])
            return place

        table = Table.read(file, locate)
        header, lines = table.header, np.array(table.lines, dtype=np.int64)
        cells = [np.array(column, dtype=object) for column in table.columns]
        if len(header) == 2 and is_number(unicodedata.normalize("NFKC", header[1])):
            cells = [np.insert(column, 0, first) for first, column in zip(header, cells, strict=True)]
            header, lines = ["gene", "score"], np.insert(lines, 0, lines[0] - 1 if len(lines) else 1)
        # Files that were joined end to end repeat their header.
        kept = np.logical_or.reduce([column != name for name, column in zip(header, cells, strict=True)])
        if len(lines) and any(is_total(column[-1]) and np.sum(column == column[-1]) == 1 for column in cells):
            kept[-1] = False
        table = replace(table, header=_told_apart(table.name, header, above), lines=lines[kept].tolist())
        return cls(table, [column[kept] for column in cells], file.decimal)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str) -> Self:
        """Take a DataFrame. Its index counts as a column, unless it only counts the rows."""
        if frame.shape[1] > max(50, 10 * len(frame)):  # one row for each contrast, as decoupler takes them
            frame = frame.T
        counting = isinstance(frame.index, pd.RangeIndex) and not frame.index.name
        names = [label or "" for label in frame.index.names]
        frame = frame.reset_index(drop=counting, allow_duplicates=True, names=names)
        cells = [
            column.to_numpy(dtype=np.float64, na_value=np.nan) if column.dtype.kind in "iuf" else text_array(column)
            for _, column in frame.items()
        ]
        header = [" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in frame.columns]
        header = [re.sub(r"^Unnamed: \d+$", "", each.strip()) for each in header]
        return cls(Table(name, _told_apart(name, header, []), []), cells)

    def find(self, name: str) -> int | None:
        """Return the place of the column of this name, in any letter case and with any punctuation."""
        if name in self.header:
            return self.header.index(name)
        keys = [column_key(re.sub(r"^[CEMNT]: ", "", each)) for each in self.header]
        return keys.index(column_key(name)) if column_key(name) in keys else None

    def place(self, name: str) -> int:
        """Return the place of the column that the user names."""
        place = self.find(name)
        if place is None:
            raise not_found(f"column in {self.name} called", name, self.header)
        return place

    def texts(self, place: int, step: int = 1) -> np.ndarray:
        """Return a column, or every so many of its cells, as names, with '' for a missing one."""
        if (place, step) not in self._texts:
            codes, distinct = pd.factorize(self._cells[place][::step], use_na_sentinel=False)
            names = [name[:-2] if name.endswith(".0") and is_number(name) else name for name in text_array(distinct)]
            self._texts[place, step] = text_array("" if name in _NO_NAME else name for name in names)[codes]
        return self._texts[place, step]

    def numbers(self, place: int) -> NDArray[np.float64]:
        """Return a column's numbers, with NaN for a missing one."""
        values = self._parsed(place)
        return np.where(np.abs(values) > _NEARLY_INFINITE, np.copysign(np.inf, values), values)

    def _parsed(self, place: int) -> NDArray[np.float64]:
        cells = self._cells[place]
        if cells.dtype != object:
            return cells
        try:
            # Where a column does not show its own mark, the others may.
            others = (self._cells[each] for each in self.numeric if self._cells[each].dtype == object)
            mark = self._mark or decimal_mark(chain(cells, *others), self._table.sep)
            return to_numbers(cells.tolist(), mark or ".")
        except AmbiguousNumber as error:
            raise FileFormatError(
                f"In {self.name}, the mark in {error.args[0]!r} may start decimals or group thousands. Say which is "
                f"the decimal mark: {option('decimal', ',')} or {option('decimal', '.')}."
            ) from None
        except ValueError as error:
            raise FileFormatError(
                f"{self.name}, {self._table.place(error.args[0])}: {cells[error.args[0]][:60]!r} in the column "
                f"{self.header[place]!r} is not a number. Correct it, or write NA if it is missing."
            ) from None

    def _is_numeric(self, place: int) -> bool:
        cells = self._cells[place]
        if cells.dtype != object:
            return bool(not np.isnan(cells).all())
        seen = [cell for cell in cells[:: len(cells) // _LOOK + 1] if cell not in MISSING]
        seen = seen or [cell for cell in cells if cell not in MISSING]
        # Words in a column of statistics are faults, and are reported as such.
        return 2 * sum(map(is_number, seen)) > (0 if role_of(self.header[place]) else len(seen))
