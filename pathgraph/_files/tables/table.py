"""A whole table as columns of text, from a file or a DataFrame."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import pandas as pd

from pathgraph._files.tables.grid import Grid, open_grid
from pathgraph._files.tables.layout import are_distinct_integers, find_header, names_row_numbers
from pathgraph._files.tables.rows import Row
from pathgraph._files.tables.text import TableFile, column_key
from pathgraph._graph.columns import gene_name
from pathgraph.errors import FileFormatError


@dataclass(frozen=True)
class Table:
    """Columns of text without stray spaces. Nothing is taken for a number or a missing value."""

    name: str
    header: list[str]
    columns: list[list[str]]
    lines: list[int] | None = None
    """The line of each row, if it came from a file."""
    sep: str = ","

    @classmethod
    def read(cls, file: TableFile, locate: Callable[[list[Row]], int] = find_header) -> Self:
        """Read a file. `locate` picks the header among the first rows that are not empty."""
        with open_grid(file, locate) as grid:
            return cls.from_grid(grid)

    @classmethod
    def from_grid(cls, grid: Grid) -> Self:
        """Read the rest of an open table. Short rows are filled, since editors trim the tabs at a line's end."""
        width, lines = len(grid.header), []
        cells: list[str] = []  # one list of them all, as a list for each row would keep the garbage collector busy
        for row in grid.rows():
            if any(row.cells[width:]):
                raise grid.fault(
                    row.line,
                    f"this row has {row.extent} cells, but the header on line {grid.header_line} has {width}. "
                    f"Put quotes around a cell that holds {grid.sep!r}, or name every column.",
                )
            cells += row.cells[:width] + [""] * (width - len(row.cells))
            lines.append(row.line)
        columns = [(name, cells[place::width]) for place, name in enumerate(grid.header)]
        kept = [(name, column) for name, column in columns if name or any(column)]
        return cls(grid.file.name, [name for name, _ in kept], [column for _, column in kept], lines, grid.sep)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str) -> Self:
        """Take a DataFrame. Its index counts as columns if it has names or holds text."""
        if any(frame.index.names) or frame.index.inferred_type == "string":
            frame = frame.reset_index(allow_duplicates=True, names=[name or "" for name in frame.index.names])
        columns = [_texts(frame.iloc[:, place]) for place in range(frame.shape[1])]
        return cls(name, [str(label).strip() for label in frame.columns], columns)

    def find(self, *keys: str) -> int | None:
        """Return the place of the column with the earliest of these keys, and refuse two that differ."""
        own = [column_key(name) for name in self.header]
        for key in keys:
            places = [place for place, found in enumerate(own) if found == key]
            if any(self.columns[place] != self.columns[places[0]] for place in places[1:]):
                raise FileFormatError(f"{self.name} has two columns called {self.header[places[0]]!r}. Remove one.")
            if places:
                return places[0]
        return None

    @property
    def has_row_numbers(self) -> bool:
        """Whether the first column holds the row numbers that R and pandas write by default."""
        if self.header[:1] == [""]:
            return all(map(str.isdecimal, self.columns[0]))
        return len(self.header) > 2 and names_row_numbers(self.header[0]) and are_distinct_integers(self.columns[0])

    def place(self, row: int) -> str:
        """Say where a row is, for a message."""
        return f"row {row} (counted from 0)" if self.lines is None else f"line {self.lines[row]}"


def _texts(column: pd.Series) -> list[str]:
    if column.dtype.kind in "iuf":
        codes, numbers = pd.factorize(column)
        texts = [*map(gene_name, numbers.astype(object)), ""]
        return [texts[code] for code in codes.tolist()]
    cells = column.astype(object).where(column.notna(), None).tolist()
    if set(map(type, cells)) == {str}:
        return list(map(str.strip, cells))
    return ["|".join(map(gene_name, cell)) if pd.api.types.is_list_like(cell) else gene_name(cell) for cell in cells]
