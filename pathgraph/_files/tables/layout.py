"""What the first lines of a file show: the header, and which columns hold numbers."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from statistics import median_high

from pathgraph._files.tables.numbers import MISSING, is_number, to_number
from pathgraph._files.tables.rows import Row

_ENOUGH_ROWS = _ENOUGH_COLUMNS = 50
# What R, readr, data.table, pandas and spreadsheets call an unnamed column as they read it again, and what people do.
_OF_ROW_NUMBERS = re.compile(
    r"|x(?:\.?\d)?|\.\.\.\d|v1|unnamed\W*0(?:\.\d)?|column ?1|index|level_0|rn|row\W?(?:id|names?|number)?|no\.?|nr\.?",
    re.IGNORECASE,
)


def find_header(rows: Sequence[Row], is_header: Callable[[list[str]], bool] | None = None) -> int:
    """Return the place of the header among rows that are not empty: by its words, or else by the table's shape."""
    order = sorted(range(len(rows)), key=lambda place: rows[place].marked)
    if is_header:
        for place in order:
            if is_header(rows[place].cells):
                return place
    places = [place for place in order if not rows[place].marked] or order
    plain = [rows[place] for place in places]
    typical = median_high(row.extent for row in plain[len(plain) // 2 :])
    first = next((i for i in range(len(plain) - 1) if not _is_title(plain[i : i + _ENOUGH_ROWS], typical)), 0)
    place = places[first]
    above = rows[place - 1]
    if place and above.marked and above.extent == typical > 1:
        over = _over_numbers(plain[first], plain[first + 1 :])
        if over and all(map(is_number, over)):  # this row is data, so the header is the one written as a comment
            return place - 1
    return place


def header_names(header: Row, body: Sequence[Row]) -> list[str]:
    """Return the names of the columns, with an empty one in front where R left out that of its row names."""
    names = [re.sub(r"^#+\s*", "", header.cells[0]), *header.cells[1:]]
    body = [row for row in body if not row.marked]
    one_short = body and header.extent + 1 == max(row.extent for row in body)
    if one_short and 2 * sum(len(row.cells) == len(names) + 1 for row in body) > len(body):
        return ["", *names]
    return names


def column_cells(rows: Sequence[Row], place: int) -> list[str]:
    """Return the cells of one column that are not missing."""
    return [row.cells[place] for row in rows if place < len(row.cells) and row.cells[place] not in MISSING]


def names_row_numbers(name: str) -> bool:
    """Return whether a column is called as one of row numbers is. It may yet hold other row names."""
    return bool(_OF_ROW_NUMBERS.fullmatch(name))


def are_distinct_integers(cells: Sequence[str]) -> bool:
    """Return whether cells could number rows, also after a program has written 1 as 1.0."""
    numbers = [to_number(unicodedata.normalize("NFKC", cell), ".") for cell in cells]
    are_whole = all(number is not None and 0 <= number < 1e9 and number.is_integer() for number in numbers)
    return are_whole and len(set(numbers)) == len(cells) > 0


def are_consecutive(cells: Sequence[str]) -> bool:
    """Return whether cells count up from 0 or 1."""
    numbers = [to_number(cell, ".") for cell in cells]
    return any(numbers == list(range(start, start + len(cells))) for start in (0, 1))


def _is_title(rows: Sequence[Row], typical: int) -> bool:
    """Return whether the first of these rows stands above the header of a table with `typical` columns."""
    row, following, *below = rows
    if row.extent < typical - 1:
        return True
    if row.filled == 1 < following.filled and row.extent < typical <= len(row.cells):  # padded by a spreadsheet
        return True
    # Data, unlike a header, tends to hold numbers or values that recur.
    cells = enumerate(following.cells[:_ENOUGH_COLUMNS])
    if any(is_number(cell) or cell in column_cells(below, place) for place, cell in cells):
        return False
    over = _over_numbers(following, below)
    if over and MISSING.isdisjoint(over):
        return True
    # One cell short is a title, or a header as R writes it.
    return row.extent < typical and (row.filled == 1 or _has_groups(below))


def _over_numbers(row: Row, below: Sequence[Row]) -> list[str]:
    """Return a row's cells above the columns of numbers. The first column holds names, even if they are numbers."""
    first = next(place for place, cell in enumerate(row.cells) if cell)
    over = []
    for place in range(first + 1, min(len(row.cells), _ENOUGH_COLUMNS)):
        cells = column_cells(below[:_ENOUGH_ROWS], place)
        if cells and all(map(is_number, cells)):
            over.append(row.cells[place])
    return over


def _has_groups(rows: Sequence[Row]) -> bool:
    """Return whether the values of some column repeat."""
    columns = (column_cells(rows, place) for place in range(_ENOUGH_COLUMNS))
    return any(0 < 2 * len(set(cells)) <= len(cells) for cells in columns)
