"""A sample sheet, and which of its rows describes each sample."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._files.tables import Table, TableFile, column_key, open_grid, option
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.numbers import MISSING, AmbiguousNumber, decimal_mark, is_number, to_numbers
from pathgraph._files.tables.rows import Row
from pathgraph._messages import counted, listing, logger, not_found, warn
from pathgraph.errors import FileFormatError, InputError

SAMPLE_KEYS = frozenset({"sample", "samples", "sampleid", "samplename", "cell", "cellid", "barcode", "patient", "run"})
"""What a column of sample names is often called."""

_ID_KEYS = ("id", "sample", "sampleid", "samplename")
_ALIGNMENTS = re.compile(r"(?:.*[/\\])?(.+?)(?:[._]?Aligned|[._]sorted(?:ByCoord)?|\.out)*\.(?:bam|sam|cram)")
_OF_RUNS = re.compile(
    r".*(?:lane|fastq|fq|flowcell|file|path|md5|url).*|run.*|r(?:ead)?[12]|bam|srr|unit|barcode|index2?"
)
_CODE = re.compile(r"0\d+|\d{16,}")


def without_path(name: str) -> str:
    """Return a sample's name from that of its alignment file, which is what featureCounts puts in its header."""
    found = _ALIGNMENTS.fullmatch(name)
    return found[1] if found else name


def loose_name(name: str) -> str:
    """Return what is left of a sample's name after R, a spreadsheet or a typist has had it."""
    name = re.sub(r"^X(?=\d)|(?<=\d)\.0$", "", without_path(name.strip()))
    return re.sub(r"^0+(?=\d+$)", "", re.sub(r"[\W_]", ".", name.casefold()))


class SampleSheet:
    """A table with a row for each sample, or for each lane or run of it.

    Parameters
    ----------
    sheet
        A file, or a DataFrame, whose types are kept.
    likely_names
        Names that may be samples. They help to find the header.
    """

    def __init__(self, sheet: TableFile | pd.DataFrame, likely_names: Collection[str]) -> None:
        self._frame: pd.DataFrame | None = None
        if isinstance(sheet, pd.DataFrame):
            # A default index holds no names, though samples may be called 1, 2 and 3.
            numbered = isinstance(sheet.index, pd.RangeIndex) and sheet.index.name is None
            names = [name or "" for name in sheet.index.names]
            self._frame = sheet.reset_index(drop=numbered, allow_duplicates=True, names=names)
            self._table, self._mark = Table.from_frame(self._frame, "samples"), None
        else:
            self._table, self._mark = _read(sheet, set(map(loose_name, likely_names))), sheet.decimal
        self.name = self._table.name

    def all_names(self) -> set[str]:
        """Return the `loose_name` of every cell."""
        return {loose_name(cell) for cells in self._table.columns for cell in set(cells) if cell}

    def rows_for(self, samples: Sequence[str], column: str | None) -> tuple[pd.DataFrame, Any]:
        """Return the other columns with one row for each of `samples`, and which of those the sheet lists."""
        place, rows = self._match(samples, column)
        names = self._table.columns[place]
        matched = {name: names[row] for name, row in zip(samples, rows, strict=True) if row >= 0}
        changed = [(name, own) for name, own in matched.items() if name != own]
        if changed:
            pairs = listing((f"{name} as {own}" for name, own in changed), 3)
            logger.info(f"{self.name} spells {counted(len(changed), 'sample')} differently: {pairs}.")
        extra = sorted({*names} - {"", *matched.values()})
        if extra:
            logger.info(f"{self.name} lists {counted(len(extra), 'sample')} that the data lacks: {listing(extra)}.")
        others = [other for other in range(self._table.has_row_numbers, len(self._table.header)) if other != place]
        of_runs = self._columns_of_runs(place, rows, others)
        others = [other for other in others if other not in of_runs]
        used = np.unique(rows[rows >= 0])
        frame = self._typed(used, others) if self._frame is None else self._frame.iloc[used, others]
        frame.columns = pd.Index([self._table.header[other] for other in others], dtype=object)
        return frame.reindex(rows), rows >= 0

    def _typed(self, rows: Any, places: list[int]) -> pd.DataFrame:
        """Return part of the sheet, with numbers as numbers. Rows of other samples have no say in that."""
        table, mark = self._table, self._mark
        columns = {place: [table.columns[place][row] for row in rows] for place in places}
        with suppress(AmbiguousNumber):  # one column may settle another's mark
            mark = mark or decimal_mark((cell for cells in columns.values() for cell in cells), table.sep)
        for place, cells in columns.items():
            words = [cell for cell in cells if cell not in MISSING and not is_number(cell)]
            if words and 3 * len(words) <= len(set(filter(is_number, cells))):
                warn(f"The column {table.header[place]!r} is kept as text, as it has, among numbers: {listing(words)}.")
        typed = {place: typed_column(cells, table.header[place], mark, table.sep) for place, cells in columns.items()}
        return pd.DataFrame(typed, index=rows)

    def _match(self, samples: Sequence[str], column: str | None) -> tuple[int, Any]:
        """Return the column that names the samples, and each sample's row or -1."""
        table = self._table
        places: Sequence[int] = range(len(table.header))
        if column is not None:
            named = table.find(column_key(column))
            if named is None:
                raise not_found(f"column in {self.name} called", column, table.header)
            places = [named]
        loose = _by_loose_name(set(samples))
        matches = {place: _rows(samples, loose, table.columns[place]) for place in places}
        counts = {place: int((rows >= 0).sum()) for place, rows in matches.items()}
        if not any(counts.values()):
            shown = [name for place in places[:1] for name in table.columns[place]]
            raise InputError(
                f"None of the data's samples is in {self.name}.\n"
                f"  data: {listing(samples)}    sheet: {listing(shown)}\n"
                f"Spell them alike in both, and name the sheet's column with {option('sample_column', 'NAME')}."
            )
        most = [place for place in places if counts[place] == max(counts.values())]
        titled = [place for place in places if counts[place] and column_key(table.header[place]) in _ID_KEYS]
        if table.has_row_numbers and most[0] == 0:
            most = most[1:] or [place for place in places if counts[place]]
        # Where samples are called 1, 2, 3, another column may hold more of those numbers than the right one does.
        best = [place for place in titled if place in most] or [*most, *titled]
        if any(((matches[place] != matches[best[0]]) & (matches[place] >= 0)).any() for place in best):
            raise InputError(
                f"In {self.name}, the columns {listing(repr(table.header[place]) for place in best)} all hold the "
                f"samples' names, in different orders. Choose one with {option('sample_column', 'NAME')}."
            )
        return best[0], matches[best[0]]

    def _columns_of_runs(self, place: int, rows: Any, others: list[int]) -> list[int]:
        """Return the columns that differ between the lanes of a sample, and refuse rows that contradict each other."""
        table, names = self._table, self._table.columns[place]
        first = {names[row]: row for row in rows[rows >= 0]}
        pairs = [(first[name], row) for row, name in enumerate(names) if first.get(name, row) != row]
        clashes = {at: [(a, b) for a, b in pairs if table.columns[at][a] != table.columns[at][b]] for at in others}
        clashes = {at: found for at, found in clashes.items() if found}
        of_runs = [at for at in clashes if _describes_runs(table.header[at], table.columns[at])]
        for at, found in clashes.items():
            if at in of_runs:
                continue
            one, other = found[0]
            fact = (
                f"{self.name} describes the sample {names[one]!r} in two ways, on {table.place(one)} and "
                f"{table.place(other)}, in the column {table.header[at]!r}."
            )
            # What is the same in the lanes of most samples belongs to the sample.
            if not of_runs or 2 * len({one for one, _ in found}) < len({one for one, _ in pairs}):
                raise InputError(f"{fact} Correct one of them.")
            warn(f"{fact} That column is left out.")
        if of_runs:
            logger.info(
                f"{self.name} has a row for each lane or run. These columns differ between them, and are left out: "
                f"{listing(table.header[at] for at in of_runs)}."
            )
        return list(clashes)


def _describes_runs(name: str, cells: list[str]) -> bool:
    """Return whether a column is of lanes or files: by its name, or as no two rows share a value."""
    return bool(_OF_RUNS.fullmatch(column_key(name))) or len(set(cells)) == len(cells)


def typed_column(cells: Sequence[str], name: str, mark: str | None, sep: str) -> Any:
    """Return numbers where all cells are numbers or missing, and else the text. `001` is a name, and `None` a level."""
    present = [cell for cell in cells if cell not in MISSING or cell == "None"]
    if not present or not all(is_number(cell) and not _CODE.fullmatch(cell) for cell in present):
        return _as_text(cells)
    try:
        own = decimal_mark(present, sep)
    except AmbiguousNumber as error:
        if mark is None:
            warn(
                f"The column {name!r} is kept as text, as the mark in {error.args[0]!r} may start decimals or group "
                f"thousands. To read numbers, pass {option('decimal', ',')} or {option('decimal', '.')}."
            )
            return _as_text(cells)
        own = mark
    try:
        values = to_numbers(cells, own or ".")
    except ValueError:
        warn(f"The column {name!r} is kept as text, as its numbers have both decimal points and decimal commas.")
        return _as_text(cells)
    twins = _same_fractions(cells, values)
    if twins:
        warn(f"The column {name!r} is kept as text, as these labels would be one number: {listing(twins)}.")
        return _as_text(cells)
    whole = own is None and (np.abs(values) < 2**53).all() and (values == np.floor(values)).all()
    return values.astype(np.int64) if whole else values


def _as_text(cells: Sequence[str]) -> np.ndarray:
    return np.array([cell or None for cell in cells], dtype=object)


def _same_fractions(cells: Sequence[str], values: Any) -> list[str]:
    """Return labels such as 1.1 and 1.10, which differ only in their last zeros."""
    fractions = {cell for cell, value in zip(cells, values, strict=True) if np.isfinite(value) and value % 1}
    longer = sorted(cell for cell in fractions if cell.endswith("0") and cell.rstrip("0") in fractions)
    return [label for cell in longer for label in (cell.rstrip("0"), cell)]


def _read(file: TableFile, likely: set[str]) -> Table:
    def locate(rows: list[Row]) -> int:
        place = find_header(rows, _is_header)
        first = next(filter(None, rows[place].cells))
        if loose_name(first) in likely and column_key(first) not in (*SAMPLE_KEYS, *_ID_KEYS):
            if place == 0:
                raise FileFormatError(
                    f"{file.name}, line {rows[0].line}: this row is a sample, so the sheet has no header. "
                    "Add a line that names the columns."
                )
            return place - 1
        return place

    with open_grid(file, locate) as grid:
        table = Table.from_grid(grid)
    if not table.lines:
        raise grid.fault(grid.header_line, "there are no rows below this header. Is it the sample sheet?")
    if len(table.header) < 2:
        raise grid.fault(
            grid.header_line,
            f"a sample sheet needs a column of names and one of groups, but this has only: {listing(table.header)}. "
            "Separate the columns by commas, tabs or semicolons.",
        )
    return table


def _is_header(cells: list[str]) -> bool:
    keys = [column_key(cell) for cell in cells if cell]
    return len(keys) > 1 and keys[0] in _ID_KEYS and not any(map(is_number, cells))


def _rows(samples: Sequence[str], loose: dict[str, str], names: list[str]) -> Any:
    """Return each sample's row: by its exact name, or else by a loose one that only it and that row's name have."""
    exact = {name: row for row, name in reversed(list(enumerate(names))) if name}
    rows = {sample: exact[sample] for sample in samples if sample in exact}
    left = set(samples).difference(rows)
    if left:
        pairs = ((loose[key], name) for key, name in _by_loose_name(exact).items() if loose.get(key) in left)
        # R turns a plus into a point, but nothing turns CD4+ into CD4-.
        rows |= {a: exact[b] for a, b in pairs if a.count("+") == b.count("+") or "-" not in a + b}
    return np.array([rows.get(sample, -1) for sample in samples], dtype=np.intp)


def _by_loose_name(names: Collection[str]) -> dict[str, str]:
    """Return the names by their loose names, less those that share one."""
    keys = list(map(loose_name, names))
    counts = Counter(keys)
    return {own: name for own, name in zip(keys, names, strict=True) if counts[own] == 1}
