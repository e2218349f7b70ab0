"""Numbers as people write them: with either decimal mark, with grouped digits, or missing."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

MISSING = frozenset(
    {"", "NA", "na", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "-", ".", "?"}
    | {"#N/A", "#DIV/0!", "#NUM!", "#VALUE!"}
)
"""What stands for a missing value among numbers. Among names, only the empty cell does."""

_AS_NAN = dict.fromkeys(MISSING, "nan")
_SPACING = " '’\xa0\u202f\u2009"
_NUMBER = {
    mark: re.compile(
        rf"[+\-−]?(?:(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_SPACING}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+\-−]?\d+)?|[iI]nf(?:inity)?)",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_TO_PYTHON = {mark: str.maketrans(mark + "−", ".-", group + _SPACING) for mark, group in (".,", ",.")}


class AmbiguousNumber(Exception):
    """A cell, the argument, has a different value under each decimal mark, and no other cell settles it."""


def is_number(cell: str) -> bool:
    """Return whether a cell is a number under either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def to_number(cell: str, mark: str) -> float | None:
    """Return a cell's value, NaN if it is missing, or None if it is no number."""
    if cell in MISSING:
        return np.nan
    return float(cell.translate(_TO_PYTHON[mark])) if _NUMBER[mark].fullmatch(cell) else None


def to_numbers(cells: Sequence[str], mark: str) -> NDArray[np.float64]:
    """Return the values of cells, or raise ValueError with the place of the first that is no number."""
    joined = "\0".join(map(_AS_NAN.get, cells, cells))
    if "_" not in joined and (mark == "." or "." not in joined):  # float() takes 1_000
        with suppress(ValueError):
            return np.array(joined.replace(mark, ".").split("\0"), dtype=np.float64)
    values = [to_number(cell, mark) for cell in cells]
    if None in values:
        raise ValueError(values.index(None))
    return np.array(values, dtype=np.float64)


def decimal_mark(cells: Iterable[str], sep: str) -> str | None:
    """Return the mark that the cells show, or None if they have none."""
    unclear: dict[str, str] = {}
    small_whole = False
    for cell in cells:
        if "." not in cell and "," not in cell:
            small_whole = small_whole or (len(cell) <= 3 and cell.isdigit())
            continue
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            return marks[0]
        if marks:
            unclear.setdefault("," if "," in cell else ".", cell)
    # 1.234 is a thousand and more only where commas are not the separator, and then stands among smaller counts.
    if "," in unclear or (unclear and small_whole and sep in (";", "\t")):
        raise AmbiguousNumber(unclear.get(",") or unclear["."])
    return "." if unclear else None
