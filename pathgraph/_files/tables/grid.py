"""An open table: its header, a look at its first rows, and a stream of all of them."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice

from pathgraph._files.tables.layout import find_header, header_names
from pathgraph._files.tables.rows import Row, cut, noted, table_separator
from pathgraph._files.tables.text import TableFile
from pathgraph._messages import logger
from pathgraph.errors import FileFormatError

_LOOK_LINES, _LOOK_CHARACTERS, _LEAST_LINES = 200, 2**18, 12


class Grid:
    """A table whose layout is known, and whose body is still to be read, once.

    Attributes
    ----------
    header
        The names of the columns. An unnamed one has "".
    sample
        The first rows of the body, not yet cut or filled to the header's width.
    lines
        The lines below the header.
    next_line
        The number of the first line not yet parsed. Whoever parses lines without `rows` adds them to it.
    """

    def __init__(self, file: TableFile, lines: Iterator[str], locate: Callable[[list[Row]], int]) -> None:
        self.file, self.next_line = file, 1
        start = _first_lines(lines)
        self.sep = "," if file.is_workbook else file.sep or table_separator(start)
        # A quoted cell may run on past the first lines.
        parsed = list(self._parse(start.copy(), noted(lines, start)))
        rows = [row for row in parsed if row.filled]
        if not rows:
            raise FileFormatError(f"{file.name}, line 1: the file is empty. Download or export it again.")
        place = locate(rows)
        self.header_line = rows[place].line
        wide = [row.line for row in rows[:place] if row.filled >= rows[place].filled > 1 and not row.marked]
        if wide:
            logger.info(f"The header of {file.name} is taken to be line {self.header_line}, not line {wide[0]}.")
        self.header = header_names(rows[place], rows[place + 1 :])
        self.sample = [row for row in rows[place + 1 :] if not row.is_comment(len(self.header))]
        self.next_line = next((row.line for row in parsed if row.line > self.header_line), len(start) + 1)
        self.lines = chain(start[self.next_line - 1 :], lines)

    def rows(self, block: list[str] | None = None) -> Iterator[Row]:
        """Yield the rows of the body, or of a block just taken from `lines`, less empty ones and comments."""
        rows = self._parse(self.lines if block is None else block, self.lines)
        return (row for row in rows if any(row.cells) and not row.is_comment(len(self.header)))

    def _parse(self, lines: Iterable[str], more: Iterable[str]) -> Iterator[Row]:
        """Yield the rows in `lines`. Only an open quote draws on `more`."""
        lines = iter(lines)
        rest = chain(lines, more)
        for line in lines:
            record = [line]
            further = noted(rest, record) if '"' in line and not line.startswith("#") else ()
            try:
                cells = cut(line, self.sep, further)
            except csv.Error as error:
                cause = f"a quotation mark is not closed, or a cell is too long ({error})."
                raise self.fault(self.next_line, cause) from None
            yield Row(self.next_line, cells)
            self.next_line += len(record)

    def fault(self, line: int, cause: str) -> FileFormatError:
        """Return the error for a fault on one line."""
        return FileFormatError(f"{self.file.name}, line {line}: {cause}")


@contextmanager
def open_grid(file: TableFile, locate: Callable[[list[Row]], int] = find_header) -> Iterator[Grid]:
    """Yield a file's table. `locate` picks the header among the first rows that are not empty."""
    with closing(file.lines()) as lines:
        yield Grid(file, lines, locate)


def _first_lines(lines: Iterator[str]) -> list[str]:
    """Take enough lines to show the layout. Comments and empty lines show little, so they count for less."""
    start, telling, size = [], 0, 0
    for line in islice(lines, 50 * _LOOK_LINES):
        start.append(line)
        if line.lstrip(',;\t" ')[:1] not in "#!\n":
            telling, size = telling + 1, size + len(line)
        if telling >= _LOOK_LINES or (size > _LOOK_CHARACTERS and telling >= _LEAST_LINES):
            break
    return start
