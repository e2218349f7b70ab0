"""The cells of files whose lines differ in length, as those of GMT and SIF do."""

import csv
import re
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import chain, islice

from pathgraph._files.sources import Source
from pathgraph._files.tables import TableFile
from pathgraph._files.tables.layout import Row
from pathgraph.importers._text.names import clean_name

_LOOK_LINES = 40


def read_rows(source: Source) -> Generator[Row, None, None]:
    """Yield each line that is not empty or a comment. A spreadsheet may have turned the tabs into other marks."""
    with closing(TableFile(source).lines()) as file:
        lines = ((number, line) for number, line in enumerate(file, 1) if line.lstrip(' \t,;"')[:1] not in "#`\n")
        start = list(islice(lines, _LOOK_LINES))
        separator = _separator([line for _, line in start])
        for number, line in chain(start, lines):
            cells = line.split() if separator == " " else line.split(separator)
            if '"' in line:
                with suppress(csv.Error):  # a stray quotation mark is just text
                    cells = next(
                        csv.reader([line.strip(" \n")], delimiter=separator, skipinitialspace=True, strict=True)
                    )
            yield Row(number, list(map(clean_name, cells)))


def _separator(lines: list[str]) -> str:
    """Return the mark that most lines hold, outside quotes. Tabs go first, and spaces last, as text holds them too."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    holders = {mark: (sum(mark in line for line in bare), sum(line.count(mark) for line in bare)) for mark in ",;|"}
    mark, tabs = max(holders, key=holders.__getitem__), sum("\t" in line for line in bare)
    if tabs and 2 * tabs >= holders[mark][0]:
        return "\t"
    return mark if 3 * holders[mark][0] > len(lines) else " "


def first_rows(source: Source) -> list[list[str]]:
    """Return enough rows to tell a file's format by, less those with one cell, and without empty cells at the end."""
    with closing(read_rows(source)) as rows:
        return [row.cells[: row.extent] for row in islice(rows, _LOOK_LINES) if row.filled > 1]
