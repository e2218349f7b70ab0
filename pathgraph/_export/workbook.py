"""Excel workbooks in which text stays text."""

import os
import re
from collections.abc import Iterable, Iterator
from math import isfinite
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from pathgraph._export.graphml import fit_for_xml
from pathgraph._files.atomic import atomic_bytes
from pathgraph._messages import counted, warn

# Excel's own limits.
_ROWS, _CELL_LETTERS, _NAME_LETTERS = 1_048_575, 32_767, 31
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
# What Excel takes for a formula, an error or a date, if only once the cell is edited.
_MISREAD = re.compile(r"[=+\-@#]|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}-?\d+\Z", re.IGNORECASE)
_NARROWEST, _WIDEST, _PROSE = 10, 45, 130
_CUT = " [cut]"


def write_workbook(tables: Iterable[tuple[str, pd.DataFrame]], path: str | os.PathLike[str], *, prose: str) -> None:
    """Write a sheet for each named table, whole or not at all. The last column of the one named `prose` wraps.

    A table with more rows than a sheet holds goes on in further sheets.
    """
    book, n_cut = Workbook(write_only=True), 0
    try:
        for name, table in tables:
            for first in range(0, max(len(table), 1), _ROWS):
                sheet = book.create_sheet(_sheet_name(name, book.sheetnames))
                n_cut += _fill(sheet, table.iloc[first : first + _ROWS], wrap=name == prose)
        with atomic_bytes(path) as stream:
            book.save(stream)
    finally:
        # A sheet that is left open complains when it is collected.
        for sheet in book.worksheets:
            if not sheet.closed:
                sheet.close()
    if n_cut:
        warn(
            f"Excel holds {_CELL_LETTERS:,} characters in a cell, so {counted(n_cut, 'cell')} of {path} had to be "
            "cut. The tables of pg.get hold the whole text."
        )


def _sheet_name(wanted: str, taken: list[str]) -> str:
    stem = _NOT_IN_NAMES.sub("_", fit_for_xml(wanted))
    name, number = stem[:_NAME_LETTERS], 1
    while name.casefold() in map(str.casefold, taken):
        number += 1
        name = f"{stem[: _NAME_LETTERS - 4]} {number}"
    return name


def _fill(sheet: Any, table: pd.DataFrame, *, wrap: bool) -> int:
    """Write a table under a bold, fixed header with filters. Return the number of cells that were cut."""
    names = [fit_for_xml(str(name)) for name in table.columns]
    columns = [list(_values(table.iloc[:, place])) for place in range(len(names))]
    for place, (name, values) in enumerate(zip(names, columns, strict=True), 1):
        longest = max((len(value) for value in values[:200] if isinstance(value, str)), default=_NARROWEST)
        width = min(max(len(name) + 2, longest, _NARROWEST) + 2, _WIDEST)
        sheet.column_dimensions[get_column_letter(place)].width = _PROSE if wrap and place == len(names) else width
    sheet.freeze_panes = "A2"
    if names and not wrap:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{len(table) + 1}"
    header = [_text_cell(sheet, name) for name in names]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in zip(*columns, strict=True):
        cells = [_text_cell(sheet, each) if isinstance(each, str) and _MISREAD.match(each) else each for each in row]
        if wrap:
            cells = [_text_cell(sheet, each) for each in row]
            for cell in cells:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
        sheet.append(cells)
    return sum(isinstance(value, str) and len(value) == _CELL_LETTERS for values in columns for value in values)


def _values(column: pd.Series) -> Iterator[str | float | None]:
    """Yield what each cell holds. A missing value is an empty cell, and Excel has no number for infinity."""
    for value, missing in zip(column.tolist(), column.isna().tolist(), strict=True):
        if missing:
            yield None
        elif isinstance(value, int | float) and isfinite(value):
            yield value
        else:
            text = fit_for_xml(str(value))
            yield (text or None) if len(text) < _CELL_LETTERS else text[: _CELL_LETTERS - len(_CUT)] + _CUT


def _text_cell(sheet: Any, text: Any) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    cell.quotePrefix = True
    return cell
