"""One worksheet of an xlsx file as lines of CSV, so that it goes the same way as any other table."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._messages import listing, not_found, warn
from pathgraph.errors import FileFormatError, LimitError, PathgraphError

_LAST_ROW = 2**20


def workbook_lines(source: Source, worksheet: str | None, decimal: str) -> Iterator[str]:
    """Yield the rows of the named worksheet, or of the first that shows anything."""
    try:
        book = _open(source)
        rows = islice(_choose(book, worksheet, source.name).iter_rows(), _LAST_ROW)
        while block := _next_rows(rows):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows([_shown(cell, decimal) for cell in row] for row in block)
            yield from io.StringIO(text.getvalue(), newline=None)
    except (PathgraphError, Warning):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise FileFormatError(
            f"{source.name} is damaged, or is not an xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from None


def _open(source: Source) -> Any:
    packed = source.read()
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > min(limits.UNPACKED_BYTES, max(limits.RATIO_FREE_BYTES, len(packed) * limits.PACKING_RATIO)):
        raise LimitError(f"{source.name} unpacks to {size / 2**20:,.0f} MiB, past the limit. Save it as CSV.")
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(packed), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size, and the rows past it would be lost
    return book


def _choose(book: Any, worksheet: str | None, name: str) -> Any:
    if worksheet is not None:
        if worksheet not in book.sheetnames:
            raise not_found(f"worksheet in {name} called", worksheet, book.sheetnames)
        return book[worksheet]
    filled = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible" and _has_values(sheet)]
    if len(filled) > 1:
        warn(
            f"Read the worksheet {filled[0].title!r} of {name}, and not: {listing(s.title for s in filled[1:])}. "
            f"To read another, move it to the front, or name an expression table, sample sheet or ID map as "
            f"{name}/{filled[1].title}."
        )
    return (filled or book.worksheets)[0]


def _has_values(sheet: Any) -> bool:
    return any(cell.value is not None for row in _next_rows(sheet.iter_rows()) for cell in row)


def _next_rows(rows: Iterator[Any]) -> list[Any]:
    with warnings.catch_warnings(action="ignore"):
        return list(islice(rows, 200))


def _shown(cell: Any, decimal: str) -> str:
    """Return a cell as text: a number in full, but with the leading zeros that its format shows."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if type(value) is int and not cell.number_format.strip("0"):
        return str(value).zfill(len(cell.number_format))
    return str(value)
