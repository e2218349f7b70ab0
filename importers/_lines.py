"""The cells of files whose lines differ in length, as those of GMT and SIF do."""

import csv
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import chain, islice

from pathgraph._files.sources import Source
from pathgraph._files.tables import TableFile
from pathgraph._files.tables.layout import Row
from pathgraph.importers._names import clean_name

_LOOK_LINES = 40


def read_rows(source: Source) -> Generator[Row, None, None]:
    """Yield each line that is not empty or a comment. A spreadsheet may have turned the tabs into other marks."""
    with closing(TableFile(source).lines()) as file:
        lines = ((number, line) for number, line in enumerate(file, 1) if line.lstrip(' \t,;"')[:1] not in "#\n")
        start = list(islice(lines, _LOOK_LINES))
        text = "".join(line for _, line in start)
        mark = max(",;|", key=text.count)
        separator = "\t" if "\t" in text else mark if 2 * text.count(mark) > len(start) else " "
        for number, line in chain(start, lines):
            cells = line.split() if separator == " " else line.split(separator)
            if '"' in line:
                with suppress(csv.Error):  # a stray quotation mark is just text
                    cells = next(
                        csv.reader([line.strip(" \n")], delimiter=separator, skipinitialspace=True, strict=True)
                    )
            yield Row(number, list(map(clean_name, cells)))


def first_rows(source: Source) -> list[list[str]]:
    """Return enough rows to tell a file's format by, less those with one cell, and without empty cells at the end."""
    with closing(read_rows(source)) as rows:
        return [row.cells[: row.extent] for row in islice(rows, _LOOK_LINES) if row.filled > 1]
