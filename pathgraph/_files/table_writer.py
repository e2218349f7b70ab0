"""CSV and TSV files in which no text can become a spreadsheet formula."""

import os
import re
from typing import Any

import pandas as pd

from pathgraph._files.atomic import atomic_text, plain_suffix
from pathgraph.errors import InputError

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}

# A spreadsheet set to another separator ignores our quotes, and starts a cell at each semicolon, tab or line end.
_CELL_START = r"(?:\A|(?<=[;\t\r\n]))"
_SPACE = r"[^\S\t\r\n]"
_NUMBER = r"[+-](?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?(?:[;\t\r\n]|\Z)"
# Text that has apostrophes before a formula gets one more, or `unguard` could not tell it from guarded text.
_FORMULA = rf"""(?='*+(?:{_SPACE}|")*+(?!{_NUMBER})[=+\-@＝＋－＠])"""
_BREAK = rf"(?='*+{_SPACE}*+[\t\r\n])"
_UNGUARDED = re.compile(rf"{_CELL_START}{_FORMULA}|\A{_BREAK}")
_GUARDED = re.compile(rf"{_CELL_START}'{_FORMULA}|\A'{_BREAK}")


def guard(text: str) -> str:
    """Put an apostrophe before whatever a spreadsheet would take for a formula."""
    return _UNGUARDED.sub("'", text)


def unguard(text: str) -> str:
    """Return the text that `write_table` was given for a cell. Other apostrophes stay."""
    return _GUARDED.sub("", text) if "'" in text else text


def write_table(frame: pd.DataFrame, path: str | os.PathLike[str], *, separator: str | None = None) -> None:
    """Write a table as UTF-8, whole or not at all. An index is written only where it has a name.

    The separator follows from the ending unless it is given, and `.gz` compresses. Missing values are empty cells.
    """
    separator = separator or _SEPARATORS.get(plain_suffix(path))
    if separator is None:
        raise InputError(f"Cannot write a table to {path}: its name must end in .tsv or .csv, with or without .gz.")
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = pd.DataFrame({place: _guarded(frame.iloc[:, place]) for place in range(frame.shape[1])})
    with atomic_text(path) as stream:
        header = [guard(str(name)) for name in frame.columns]
        cells.to_csv(_LineFeeds(stream), sep=separator, header=header, index=False, lineterminator="\r\n")


class _LineFeeds:
    """End rows in a bare line feed. Some Pythons quote a cell's carriage return only if rows end in one."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, row: str) -> None:
        self._stream.write(row.removesuffix("\r\n") + "\n")


def _guarded(column: pd.Series) -> Any:
    if column.dtype.kind in "biufmM":
        return column.array
    texts = ["" if missing else str(value) for value, missing in zip(column.tolist(), column.isna(), strict=True)]
    guarded = {text: guard(text) for text in set(texts)}
    changed = {text: safe for text, safe in guarded.items() if safe != text}
    return pd.Series([changed.get(text, text) for text in texts] if changed else texts, dtype=object)
