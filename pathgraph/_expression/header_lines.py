"""The header of an expression table, which may take several lines: names, and above or below them units or groups."""

from collections.abc import Collection
from itertools import pairwise

from pathgraph._expression.gene_names import GENE_NAMES, is_gene
from pathgraph._expression.sample_sheet import loose_name
from pathgraph._files.tables import Grid, column_key
from pathgraph._files.tables.layout import column_cells, find_header
from pathgraph._files.tables.numbers import MISSING, is_number
from pathgraph._files.tables.rows import Row
from pathgraph._messages import listing, logger

_MOST_LINES, _LOOK_ROWS, _LOOK_COLUMNS = 10, 20, 50


class HeaderLines:
    """The lines of one table's header. Give `locate` to `open_grid`, then call `settle`."""

    def __init__(self) -> None:
        self.lines: list[Row] = []
        self._likeliest = 0

    def locate(self, rows: list[Row]) -> int:
        """Return the place of the header's last line, and note all of them."""
        first = last = found = find_header(rows)
        while last - found < _MOST_LINES and last + 2 < len(rows) and _is_header_line(rows, last + 1, last + 2):
            last += 1
        while first and rows[first - 1].line + 1 == rows[first].line and _is_header_line(rows, first - 1, last + 1):
            first -= 1
        self.lines, self._likeliest = rows[first : last + 1], found - first
        return last

    def settle(self, grid: Grid, listed: Collection[str]) -> list[list[str]]:
        """Give the grid the line that names its columns, and return the other lines, each at the header's width."""
        if len(self.lines) == 1:
            return []
        width = max(len(grid.header), *(row.extent for row in grid.sample))
        lines = [_at_width(row, width) for row in self.lines]
        numeric = _numeric_places(grid.sample, width)
        naming = [place for place, cells in enumerate(lines) if _are_names([cells[at] for at in numeric])]
        if naming:
            best = max(naming, key=lambda place: (_count_listed(lines[place], listed), place == self._likeliest))
            header, others = lines[best], [_merged(cells, numeric) for cells in lines if cells is not lines[best]]
            grid.header_line = self.lines[best].line
        else:  # as with a line of groups above one of replicates
            others = [_merged(cells, numeric) for cells in lines]
            header = ["_".join(filter(None, parts)) for parts in zip(*others, strict=True)]
        for place in set(range(width)).difference(numeric):
            words = [cells[place] for cells in reversed(lines) if cells[place]]
            header[place] = next((word for word in words if GENE_NAMES.fullmatch(column_key(word))), header[place])
        grid.header = header
        logger.info(
            f"The header of {grid.file.name} takes {len(lines)} lines, and its columns are called: "
            f"{listing((header[place] for place in numeric), 3)}."
        )
        return others


def _is_header_line(rows: list[Row], place: int, body: int) -> bool:
    """Return whether a row has words above the numbers of the rows from `body` on, or only names their first column."""
    row, below = rows[place], rows[body : body + _LOOK_ROWS]
    numeric = _numeric_places(below[len(below) // 2 :], _LOOK_COLUMNS)
    over = [row.cells[at] for at in numeric if at < len(row.cells) and row.cells[at] not in MISSING]
    if row.marked or not numeric or any(map(is_number, over)):
        return False
    if not over:  # pandas puts the name of its index on a line of its own
        return place + 1 == body and bool(GENE_NAMES.fullmatch(column_key(row.first)))
    return len(over) > 1 and len(row.cells) >= numeric[-1] and not is_gene(row.cells[0])


def _numeric_places(rows: list[Row], width: int) -> list[int]:
    """Return the columns of numbers, less the first, which holds names even if they are numbers."""
    columns = {place: column_cells(rows[:_LOOK_ROWS], place) for place in range(width)}
    used = [place for place, cells in columns.items() if cells]
    return [place for place in used[1:] if all(map(is_number, columns[place]))]


def _at_width(row: Row, width: int) -> list[str]:
    if len(row.cells) == row.extent == width - 1:  # R leaves out the name of its row names
        return ["", *row.cells]
    return (row.cells + [""] * width)[:width]


def _are_names(cells: list[str]) -> bool:
    return "" not in cells and len(set(cells)) == len(cells)


def _count_listed(cells: list[str], listed: Collection[str]) -> int:
    return sum(loose_name(cell) in listed for cell in cells if cell)


def _merged(cells: list[str], numeric: list[int]) -> list[str]:
    """Return a line with each label under all of its columns: a spreadsheet saves a merged cell only in the first."""
    filled = cells.copy()
    for before, place in pairwise(numeric):
        filled[place] = filled[place] or filled[before]
    return filled
