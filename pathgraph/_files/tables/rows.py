"""The one tokeniser of text: from lines to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby, islice
from typing import NamedTuple

COMMENT_MARKS = ("#", "!")  # the second is GEO's
LOOK_ROWS = 40
"""How many rows are enough to tell what a file of rows of any length holds."""

_TOTAL = re.compile(r"(?:grand |sub)?totals?(?:[ :(].*)?|sum:?", re.IGNORECASE)
_GAP = re.compile(r"[ \t]+")


class Row(NamedTuple):
    """The cells of a row without stray spaces, and the line on which it starts."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """The number of cells that are not empty."""
        return len(self.cells) - self.cells.count("")

    @property
    def extent(self) -> int:
        """The number of cells up to the last that is not empty."""
        if self.cells and self.cells[-1]:
            return len(self.cells)
        return next((place + 1 for place in reversed(range(len(self.cells))) if self.cells[place]), 0)

    @property
    def first(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells), "")

    @property
    def marked(self) -> bool:
        """Whether the row starts as a comment does. So do some headers, and names such as `#1`."""
        return self.first.startswith(COMMENT_MARKS)

    def is_comment(self, width: int) -> bool:
        """Return whether this is a comment among rows of `width` cells."""
        if self.cells[0].startswith(("#!{", "```")):  # Perseus's rows about its columns, and Markdown's fence
            return True
        return self.marked and (len(self.cells) != width or self.filled == 1 or self.cells[0].startswith("# "))


def is_total(cell: str) -> bool:
    """Return whether a cell is the label of a row of totals."""
    return bool(_TOTAL.fullmatch(cell))


def cut(line: str, sep: str, further: Iterable[str] | None = None) -> list[str]:
    """Return the cells of a line, without stray spaces.

    A quoted cell may run on into the `further` lines, and `csv.Error` is raised if it does not end properly. With no
    such lines, a stray quotation mark is just text.
    """
    if sep == " ":
        line = line.strip()
    if '"' in line:
        if further is not None:
            return _cut_record(line, sep, further)
        with suppress(csv.Error):
            return _cut_quoted([line.strip(" \n")], sep, strict=True)
    return list(map(str.strip, _GAP.split(line) if sep == " " else line.split(sep)))


def _cut_record(line: str, sep: str, further: Iterable[str]) -> list[str]:
    record = [line]
    cells = _cut_quoted(chain([line], noted(further, record)), sep, strict=False)
    if len(record) > 1:  # a stray quote would swallow rows, and seldom ends as a real one does
        _cut_quoted(record, sep, strict=True)
    return cells


def _cut_quoted(lines: Iterable[str], sep: str, *, strict: bool) -> list[str]:
    return list(map(str.strip, next(csv.reader(lines, delimiter=sep, skipinitialspace=True, strict=strict))))


def noted(lines: Iterable[str], taken: list[str]) -> Iterator[str]:
    """Yield the lines, and add each to `taken`."""
    for line in lines:
        taken.append(line)
        yield line


def ragged_rows(lines: Iterable[str], sep: str | None = None) -> Iterator[Row]:
    """Yield each line that is not empty or a comment, for files whose lines differ in length, as those of GMT do."""
    numbered = ((number, line) for number, line in enumerate(lines, 1) if is_telling(line))
    start = list(islice(numbered, LOOK_ROWS))
    sep = sep or ragged_separator([line for _, line in start])
    for number, line in chain(start, numbered):
        yield Row(number, cut(line, sep))


def is_telling(line: str) -> bool:
    """Return whether a line is more than empty cells, a comment, or the fence around a block of Markdown."""
    return line.lstrip(' \t,;"')[:1] not in "#`\n"


def ragged_separator(lines: Sequence[str], marks: str = ",;|") -> str:
    """Return the mark that most lines hold, outside quotes. Tabs go first, and spaces last, as text holds them too."""
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    holders = {mark: sum(mark in line for line in bare) for mark in "\t" + marks}
    mark = max(marks, key=lambda mark: (holders[mark], sum(line.count(mark) for line in bare)))
    if holders["\t"] and 2 * holders["\t"] >= holders[mark]:
        return "\t"
    return mark if 3 * holders[mark] > len(lines) else " "


def table_separator(lines: Sequence[str]) -> str:
    """Return the separator that cuts the longest run of lines into equal numbers of cells."""
    lines = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)] or lines
    widths = {sep: [_width(line, sep) for line in lines] for sep in "\t;,| "}
    runs = {
        sep: max((len(list(run)) for width, run in groupby(found) if width > 1), default=0)
        for sep, found in widths.items()
    }
    # Bars and spaces are common inside cells, so they count only where the usual three cut few lines.
    usual = [sep for sep in "\t;," if 2 * sum(width > 1 for width in widths[sep]) >= len(lines) > 0]
    return max(usual or runs, key=runs.__getitem__)


def _width(line: str, sep: str) -> int:
    if '"' not in line and sep != " ":
        return line.count(sep) + 1
    try:
        return len(cut(line, sep, further=()))
    except csv.Error:
        return 1
