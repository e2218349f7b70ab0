"""The columns of a table of differential expression, and what their names say that they hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._files.tables import Table, TableFile, column_key, option
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.numbers import MISSING, AmbiguousNumber, decimal_mark, is_number, to_numbers
from pathgraph._files.tables.rows import is_total
from pathgraph._graph.columns import text_array
from pathgraph._messages import not_found
from pathgraph.errors import FileFormatError

_ROLES = {
    "statistic": r"stat|t|z|[tz](?:stat(?:istic)?|score|value)|(?:wald|test)(?:stat(?:istic)?)?|statistics?|scores",
    "pvalue": r"(?:raw)?p(?:val(?:ue)?s?)?",
    "adjusted": r"p(?:val(?:ue)?s?)?adj(?:ust(?:ed)?)?|adj(?:usted)?p(?:val(?:ue)?)?|fdr|q(?:val(?:ue)?)?",
    "log2": r"(?:avg|mean|shrunken)?(?:log2(?:fc|foldchanges?|ratio)|l2fc)|logfc|logfoldchanges?|lfc|coef",
    "ln": r"avglogfc",  # Seurat before version 4
    "fold": r"fc|foldchange",
    "error": r"lfcse",
    "size": r"f|lr|chisq",
    "score": r"score|rank|(?:ranking)?metric",
    "level": r"basemean|aveexpr|logcpm|b|pct[12]|pctnz(?:group|reference)",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_LOOK = 200


def role_of(name: str) -> str | None:
    """Return what a column of this name holds in the tables of DESeq2, edgeR, limma, Seurat, scanpy and the like."""
    if re.match(r"\s*[-−]\s*log", name, re.IGNORECASE):
        return None
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(column_key(name))), None)


def split_roles(name: str) -> Iterator[tuple[str, str]]:
    """Yield the contrast and the role in a name such as `KO_vs_WT.logFC` or `P.value.KO`, longest role first."""
    cuts = [(name[: mark.start()], name[mark.end() :]) for mark in re.finditer(r"[\s._:|]+", name)]
    for contrast, word in sorted([*cuts, *(cut[::-1] for cut in cuts)], key=lambda cut: -len(cut[1])):
        if contrast and (role := role_of(word)):
            yield contrast, role


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(role_of, cells[1:])) and not any(map(is_number, cells))


class Columns:
    """A table's columns, each of which can be had as text or, if it holds them, as numbers."""

    def __init__(self, table: Table, cells: Sequence[np.ndarray], mark: str | None = None) -> None:
        self.name, self.header = table.name, table.header
        self._table, self._cells, self._mark = table, cells, mark
        self.n_rows = len(cells[0]) if cells else 0
        self.numeric = [place for place in range(len(cells)) if self._is_numeric(place)]

    @classmethod
    def read(cls, file: TableFile) -> Self:
        """Read a file. A ranked list may have no header."""
        table = Table.read(file, lambda rows: find_header(rows, _is_header))
        if table.lines and any(is_total(each[-1]) and each.count(each[-1]) == 1 for each in table.columns):
            table = replace(table, columns=[column[:-1] for column in table.columns], lines=table.lines[:-1])
        if len(table.header) == 2 and is_number(table.header[1]):
            lines = [(table.lines or [2])[0] - 1, *(table.lines or [])]
            columns = [[first, *rest] for first, rest in zip(table.header, table.columns, strict=True)]
            table = Table(table.name, ["gene", "score"], columns, lines, table.sep)
        return cls(table, [np.array(column, dtype=object) for column in table.columns], file.decimal)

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
        return cls(Table(name, [re.sub(r"^Unnamed: \d+$", "", each.strip()) for each in header], []), cells)

    def place(self, name: str) -> int:
        """Return the place of the column that the user names."""
        for names, wanted in ((self.header, name), (list(map(column_key, self.header)), column_key(name))):
            if wanted in names:
                return names.index(wanted)
        raise not_found(f"column in {self.name} called", name, self.header)

    def texts(self, place: int) -> np.ndarray:
        """Return a column as names, with '' for a missing one."""
        codes, distinct = pd.factorize(self._cells[place], use_na_sentinel=False)
        names = [name[:-2] if name.endswith(".0") and is_number(name) else name for name in text_array(distinct)]
        return text_array("" if name in ("NA", "<NA>", "#N/A", "NaN") else name for name in names)[codes]

    def numbers(self, place: int) -> NDArray[np.float64]:
        """Return a column's numbers, with NaN for a missing one."""
        if (cells := self._cells[place]).dtype != object:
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
        if (cells := self._cells[place]).dtype != object:
            return bool(not np.isnan(cells).all())
        seen = [cell for cell in cells[:: len(cells) // _LOOK + 1] if cell not in MISSING]
        seen = seen or [cell for cell in cells if cell not in MISSING]
        # Words in a column of statistics are faults, and are reported as such.
        return 2 * sum(map(is_number, seen)) > (0 if role_of(self.header[place]) else len(seen))
