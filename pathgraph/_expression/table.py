"""An expression table: its header, which columns are numbers, which name the rows, and which way round it lies."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import filterfalse, pairwise
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._expression.gene_names import GENE_NAMES, gene_share, is_gene, spread
from pathgraph._expression.sample_sheet import SAMPLE_KEYS, SampleSheet, loose_name, typed_column, without_path
from pathgraph._files.tables import Grid, TableFile, column_key, open_grid, option
from pathgraph._files.tables.layout import (
    are_consecutive,
    are_distinct_integers,
    column_cells,
    find_header,
    names_row_numbers,
)
from pathgraph._files.tables.matrix import MatrixReader
from pathgraph._files.tables.numbers import MISSING, is_number, to_number
from pathgraph._files.tables.rows import Row, is_total
from pathgraph._genes.spellings import are_crowded, are_entrez_ids
from pathgraph._genes.table import tidy_id, warn_of_dates
from pathgraph._messages import counted, listing, logger, not_found, warn
from pathgraph.errors import FileFormatError

GenesIn: TypeAlias = Literal["auto", "rows", "columns"]

# Columns, by `column_key`, that are not measurements even where they hold numbers.
_ANNOTATION = re.compile(
    r"id|name|description|(?:gene|transcript|effective)?length|(?:gene)?biotype|genetype|chr|chrom|chromosome|strand"
)
_WITH_A_CHROMOSOME = frozenset({"start", "end", "stop", "width"})  # alone, these may be time points
_READ_TALLIES = (
    *("__no_feature", "__ambiguous", "__too_low_aQual", "__not_aligned", "__alignment_not_unique"),  # HTSeq's
    *("N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous"),  # STAR's
)
_ENOUGH_ROWS = 10
_MOST_LINES, _LOOK_ROWS, _LOOK_COLUMNS = 10, 20, 50


@dataclass(frozen=True)
class Expression:
    """Samples by genes, with what the table says about each, and the sample sheet that is still to be joined."""

    values: NDArray[np.float64]
    samples: pd.DataFrame
    genes: pd.DataFrame
    sheet: SampleSheet | None


def read_expression_table(
    file: TableFile, samples: TableFile | pd.DataFrame | None, genes_in: GenesIn, name_column: str | None
) -> Expression:
    """Read a table of numbers with named rows and columns."""
    header = _HeaderLines()
    with open_grid(file, header.locate) as grid:
        if not grid.sample:
            raise grid.fault(grid.header_line, "there are no rows below this header. Is it an expression table?")
        above = [cell for row in header.lines[:-1] for cell in row.cells[1:] if cell]
        likely = [*grid.header[1:], *above, *(row.cells[0] for row in grid.sample)]
        sheet = None if samples is None else SampleSheet(samples, [name for name in likely if not is_number(name)])
        listed = set() if sheet is None else sheet.all_names()
        further = header.settle(grid, listed)
        label, numeric = _roles(grid, name_column, listed)
        reader = MatrixReader(grid, numeric)
        values = reader.read()
    rows = _row_frame(grid, reader.texts, label)
    values, rows = _without_non_genes(values, rows, file.name)
    columns = _column_frame(grid, further, label, numeric)
    if genes_in == "auto":
        genes_in = _orientation(grid, label, rows.index.tolist(), columns.index.tolist(), listed)
    if len(rows.columns):
        kind = "genes" if genes_in == "rows" else "samples"
        logger.info(f"These columns of {file.name} are taken to describe the {kind}: {listing(rows.columns, 10)}.")
    genes, own = (rows, columns) if genes_in == "rows" else (columns, rows)
    return Expression(
        values.T if genes_in == "rows" else values,
        named_samples(own, file.name),
        named_genes(genes, file.name),
        sheet,
    )


def _roles(grid: Grid, name_column: str | None, listed: set[str]) -> tuple[int, list[int]]:
    """Return the column that names the rows, and those that hold measurements."""
    keys = list(map(column_key, grid.header))
    used = [place for place, name in enumerate(grid.header) if name or column_cells(grid.sample, place)]
    located = not {"chr", "chrom", "chromosome", "seqnames", "strand"}.isdisjoint(keys)
    described = {
        place
        for place, key in enumerate(keys)
        if GENE_NAMES.fullmatch(key) or _ANNOTATION.fullmatch(key) or (located and key in _WITH_A_CHROMOSOME)
    }
    text = [place for place in used if _is_text(grid.sample, place)]
    if name_column is None:
        label = _label_column(grid, used, text, listed)
    elif column_key(name_column) in keys:
        label = keys.index(column_key(name_column))
    else:
        raise not_found(f"column in {grid.file.name} called", name_column, grid.header)
    others = {label, *described, *text}
    numeric = [place for place in used if place not in others]
    numeric = [place for place in numeric if not _numbers_rows(grid, place, label, numeric[-1], listed)]
    _check_header(grid, label, numeric)
    return label, numeric


def _numbers_rows(grid: Grid, place: int, label: int, last: int, listed: set[str]) -> bool:
    """Return whether a column holds the row numbers that R and pandas add, which a filter or a sort may have mixed."""
    name = grid.header[place]
    if place < label and not name:
        return True
    if not place < label < last and not names_row_numbers(name):
        return False
    cells = column_cells(grid.sample, place)
    if loose_name(name) in listed or not are_distinct_integers(cells):
        return False
    if place < label < last:  # samples do not stand on both sides of the names
        return True
    numbers = [to_number(cell, ".") or 0 for cell in cells]
    return len(numbers) >= _ENOUGH_ROWS and numbers == sorted(numbers)


def _is_text(rows: list[Row], place: int) -> bool:
    """Return whether a column is text. A few words among numbers are faults, and are reported as such."""
    cells = column_cells(rows, place)
    if not cells:
        # A program has one word for a missing value, so NA and None together are labels.
        return {"None", "NA"} <= {row.cells[place] for row in rows if place < len(row.cells)}
    return not all(map(is_number, cells[:2])) and 10 * sum(map(is_number, cells)) < len(cells)


def _label_column(grid: Grid, used: list[int], text: list[int], listed: set[str]) -> int:
    """Return the first column, unless it holds row numbers, positions or measurements."""
    first, key = used[0], column_key(grid.header[used[0]])
    cells = column_cells(grid.sample, first)
    named = [place for place in used if GENE_NAMES.fullmatch(column_key(grid.header[place]))]
    if first in named or key in SAMPLE_KEYS:
        return first
    if first in text and not key.startswith("chr"):
        return first
    of_samples = [place for place in used if column_key(grid.header[place]) in SAMPLE_KEYS]
    others = [place for place in [*named, *of_samples, *text] if place != first]
    whole = all(tidy_id("entrez", cell).isdecimal() for cell in cells)
    measured = first not in text and (not whole or loose_name(grid.header[first]) in listed)
    if others and are_distinct_integers(cells) and _are_row_numbers(grid, first, others[0], bool(named)):
        return others[0]
    if key == "id":
        return first
    # Whole numbers under a name that we do not know are Entrez IDs only if the other names stand right beside them.
    if others and (measured or key.startswith("chr") or others[0] > first + 1 or (named and not key)):
        return others[0]
    if measured and all(map(is_number, cells)):
        raise grid.fault(
            grid.sample[0].line, "no column names the rows. Put the genes' or samples' names in the first column."
        )
    return first


def _are_row_numbers(grid: Grid, first: int, other: int, is_named: bool) -> bool:
    """Return whether the whole numbers in the first column number the rows, so that the `other` column names them."""
    cells = column_cells(grid.sample, first)
    if are_consecutive(cells):
        return True
    if names_row_numbers(grid.header[first]) and (is_named or column_key(grid.header[other]) in SAMPLE_KEYS):
        return True
    is_better = is_named or gene_share(column_cells(grid.sample, other)) > 0.5
    numbers = [f"{to_number(cell, '.') or 0:.0f}" for cell in cells]
    return is_better and len(cells) >= _ENOUGH_ROWS and are_crowded(numbers) and not are_entrez_ids(numbers)


def _check_header(grid: Grid, label: int, numeric: list[int]) -> None:
    names = [grid.header[place] for place in numeric]
    if not names:
        raise grid.fault(
            grid.header_line,
            f"found no column of numbers among: {listing(grid.header)}. Is this the expression table? If the "
            f"separator is not {grid.sep!r}, pass it, as in {option('sep', ';')}.",
        )
    if "" in names:
        raise grid.fault(
            grid.header_line,
            f"column {numeric[names.index('')] + 1} has numbers but no name. Name it, or move the header one cell to "
            "the right if a spreadsheet has shifted it.",
        )
    if all(map(is_number, names)):
        corner = grid.header[label]
        measured = len(set(names)) < len(names) or not all(tidy_id("entrez", name).isdecimal() for name in names)
        if (measured and not GENE_NAMES.fullmatch(column_key(corner)) and corner) or gene_share([corner]):
            raise grid.fault(
                grid.header_line, "this row is data, so the table has no header. Add one that names the columns."
            )


def _column_frame(grid: Grid, further: list[list[str]], label: int, numeric: list[int]) -> pd.DataFrame:
    """Return what the header's `further` lines say of the columns of numbers, unless it is the same for all."""
    frame = pd.DataFrame(index=pd.Index([grid.header[place] for place in numeric], dtype=object))
    for number, line in enumerate(further, 1):
        cells, name = [line[place] for place in numeric], line[label]
        if len(set(cells)) > 1:
            is_its_own = name and name not in frame and not GENE_NAMES.fullmatch(column_key(name))
            frame[name if is_its_own else f"header_{number}"] = typed_column(cells, name, grid.file.decimal, grid.sep)
    return frame


def _row_frame(grid: Grid, texts: dict[int, list[str]], label: int) -> pd.DataFrame:
    """Return the columns that are not measurements, indexed by the rows' names."""
    others = [place for place, cells in texts.items() if place != label and (grid.header[place] or place > label)]
    others = [place for place in others if any(texts[place])]
    columns = {place: typed_column(texts[place], grid.header[place], grid.file.decimal, grid.sep) for place in others}
    frame = pd.DataFrame(columns, index=pd.Index(texts[label], dtype=object))
    frame.columns = pd.Index([grid.header[place] for place in others], dtype=object)
    return frame


def _without_non_genes(
    values: NDArray[np.float64], rows: pd.DataFrame, where: str
) -> tuple[NDArray[np.float64], pd.DataFrame]:
    """Leave out rows without a name, and totals and unassigned reads, which would count to a library's size."""
    nameless, tallies = rows.index == "", rows.index.isin(_READ_TALLIES)
    tallies[-1] |= is_total(rows.index[-1])
    count = int((~np.isnan(values[nameless])).any(axis=1).sum())
    if count:
        warn(f"Left out {counted(count, 'row')} of {where} with numbers but no name.")
    if tallies.any():
        logger.info(
            f"Left out these rows of {where}, which hold totals or unassigned reads: {listing(rows.index[tallies])}."
        )
    keep = ~nameless & ~tallies
    if not keep.any():
        raise FileFormatError(
            f"{where} has no named rows. Say which column names them: {option('name_column', 'NAME')}."
        )
    return (values, rows) if keep.all() else (values[keep], rows[keep])


def _orientation(grid: Grid, label: int, rows: list[str], columns: list[str], listed: set[str]) -> GenesIn:
    """Return where the genes are: by the sample sheet, else by known genes, the corner cell, or the table's shape."""
    corner = column_key(grid.header[label])
    for evidence in (
        lambda: _listed_share(columns, listed) - _listed_share(rows, listed),
        lambda: gene_share(rows) - gene_share(columns),
        lambda: bool(GENE_NAMES.fullmatch(corner)) - (corner in SAMPLE_KEYS),
        lambda: (len(rows) >= 5 * len(columns)) - (len(columns) >= 5 * len(rows)),
    ):
        for_rows = evidence()
        if abs(for_rows) >= 0.4:
            return "rows" if for_rows > 0 else "columns"
    raise FileFormatError(
        f"Cannot tell whether the genes of {grid.file.name} are its rows ({listing(rows, 3)}) or its columns "
        f"({listing(columns, 3)}). Pass {option('genes_in', 'rows')} or {option('genes_in', 'columns')}."
    )


def _listed_share(names: Sequence[str], listed: Collection[str]) -> float:
    return float(np.mean([loose_name(name) in listed for name in spread(names)]))


def named_samples(samples: pd.DataFrame, where: str) -> pd.DataFrame:
    """Return the samples under distinct names, without the paths of their alignment files."""
    names = list(samples.index)
    twice = [name for name, count in Counter(names).items() if count > 1]
    if twice:
        raise FileFormatError(
            f"{where} has several samples called {listing(twice)}. Give each its own name. If these are genes, say "
            f"where: {option('genes_in', 'rows')} or {option('genes_in', 'columns')}."
        )
    short = list(map(without_path, names))
    return samples.set_axis(pd.Index(short, dtype=object)) if len(set(short)) == len(names) else samples


def named_genes(genes: pd.DataFrame, where: str) -> pd.DataFrame:
    """Return the genes under their names as text, and warn of those that have become dates."""
    odd = list(filterfalse(str.isalnum, genes.index.tolist()))
    warn_of_dates(odd, where)
    whole = {name: name[:-2] for name in odd if name.endswith(".0") and is_number(name)}
    return genes.set_axis(pd.Index([whole.get(name, name) for name in genes.index], dtype=object)) if whole else genes


class _HeaderLines:
    """The lines of one table's header: names, and above or below them units or groups.

    Give `locate` to `open_grid`, then call `settle`.
    """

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
