"""The cells of files whose lines differ in length, as those of GMT and SIF do."""

from collections.abc import Generator
from contextlib import closing
from itertools import islice

from pathgraph._files.sources import Source
from pathgraph._files.tables import TableFile
from pathgraph._files.tables.rows import LOOK_ROWS, Row, ragged_rows
from pathgraph.importers._text.names import clean_name


def read_rows(source: Source) -> Generator[Row, None, None]:
    """Yield each line that is not empty or a comment, with its names cleaned."""
    with closing(TableFile(source).lines()) as lines:
        for row in ragged_rows(lines):
            text = "".join(row.cells)
            is_clean = text.isascii() and "'" not in text
            yield row if is_clean else Row(row.line, list(map(clean_name, row.cells)))


def first_rows(source: Source) -> list[list[str]]:
    """Return enough rows to tell a file's format by, less those with one cell, and without empty cells at the end."""
    with closing(read_rows(source)) as rows:
        return [row.cells[: row.extent] for row in islice(rows, LOOK_ROWS) if row.filled > 1]
