"""From a file in any encoding, or a workbook, to lines of text."""

import codecs
import io
import os
import re
import unicodedata
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from pathgraph._files import limits
from pathgraph._files.sources import PathLike, Source, find_sources
from pathgraph._files.xml import xml_encoding
from pathgraph._messages import listing, warn
from pathgraph.errors import FileFormatError, InputError, LimitError

_CHUNK_CHARACTERS = 2**15
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4,}")
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as .xlsx or CSV",
    b"\x89HDF": "an HDF5 file, not a table",
    b"<!doctype html": "an HTML page, not a table. The download probably failed: repeat it",
    b"<html": "an HTML page, not a table. The download probably failed: repeat it",
    b"<?xml": "XML, not a table. Save it as .xlsx or CSV",
}


def option(name: str, value: str) -> str:
    """Spell an option both ways, as a message does not know whether it is read in Python or on the command line."""
    return f'{name}="{value}" (--{name.replace("_", "-")} {value if value.isalnum() else repr(value)})'


def column_key(name: str) -> str:
    """Return a column's name without letter case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True)
class TableFile:
    """A file that holds a table, and whatever the user said about how to read it."""

    source: Source
    worksheet: str | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def at(cls, path: PathLike, **options: str | None) -> Self:
        """Return the one file that `path` names."""
        first, *others = cls.all_at(path, **options)
        if others:
            raise InputError(f"Expected one table, but {path} holds: {listing(s.name for s in (first, *others))}.")
        return first

    @classmethod
    def all_at(cls, path: PathLike, **options: str | None) -> list[Self]:
        """Return the files of a folder, glob or zip, or the one that `path` is. `book.xlsx/Counts` is a worksheet."""
        worksheet = None
        if isinstance(path, str | os.PathLike):
            place = Path(path).expanduser()
            if place.parent.suffix.lower() in (".xlsx", ".xlsm") and place.parent.is_file():
                path, worksheet = place.parent, place.name
        return [cls(source, worksheet, **options) for source in find_sources([path])]

    @property
    def name(self) -> str:
        """The name for messages."""
        return self.source.name + (f"/{self.worksheet}" if self.worksheet else "")

    @cached_property
    def is_workbook(self) -> bool:
        """Whether this is an xlsx file, whose lines come with commas between the cells."""
        return self.source.head(4) == b"PK\x03\x04"

    def lines(self) -> Generator[str, None, None]:
        """Yield each line, ending in a line feed whatever it ended in."""
        if self.is_workbook:
            from pathgraph._files.tables.workbook import workbook_lines

            yield from map(_plain, workbook_lines(self.source, self.worksheet, self.decimal or "."))
            return
        done, doubted = 0, False
        with closing(self._decoded()) as chunks:
            for chunk in chunks:
                lines = io.StringIO(chunk, newline="\n").readlines()
                if chunk.isascii() and "\0" not in chunk and "\x1a" not in chunk and len(chunk) < limits.TABLE_LINE:
                    yield from lines
                else:
                    for number, line in enumerate(lines, done + 1):
                        self._check(line, number)
                        if not line.isascii() and _NOT_UTF8.search(line):
                            line = _NOT_UTF8.sub(_as_windows_1252, line)
                            doubted = doubted or self._doubts_code_page(line, number)
                        yield _plain(line)
                done += len(lines)

    def _check(self, line: str, number: int) -> None:
        if len(line) >= limits.TABLE_LINE:
            raise LimitError(f"{self.name}, line {number} is past the limit of {limits.TABLE_LINE:,} characters.")
        if "\0" in line:
            raise FileFormatError(f"{self.name}, line {number}: this is binary data, not a table.")

    def _doubts_code_page(self, line: str, number: int) -> bool:
        """Warn if a line that was read as Windows-1252 does not look like Western text, and return whether so."""
        odd = _NOT_WESTERN.search(line)
        if odd:
            warn(
                f"{self.name}, line {number} is not UTF-8, and as Windows-1252 it holds {odd[0][:20]!r}. "
                f"If that is wrong, save it as UTF-8, or pass one such as {option('encoding', 'cp1251')}."
            )
        return bool(odd)

    def _decoded(self) -> Generator[str, None, None]:
        """Yield the text in chunks of whole lines, since one look at a chunk spares a look at each of its lines."""
        encoding, errors = self._codec()
        with self.source.open() as stream, io.TextIOWrapper(stream, encoding, errors) as text:
            try:
                while chunk := text.read(_CHUNK_CHARACTERS):
                    yield chunk + text.readline(limits.TABLE_LINE)
            except UnicodeError as error:
                raise FileFormatError(
                    f"{self.name} is cut short or is not {encoding} text ({error}). Save it again as UTF-8."
                ) from None

    def _codec(self) -> tuple[str, str]:
        """Return the encoding, and how to treat bytes that do not fit it. A byte-order mark outranks the option."""
        head = self.source.head()
        for start, what in _NOT_TABLES.items():
            if head.removeprefix(codecs.BOM_UTF8).lstrip().lower().startswith(start.lower()):
                raise FileFormatError(f"{self.name}, line 1: this is {what}.")
        if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            return "utf-32", "strict"
        found = xml_encoding(head)
        if found != "utf-8-sig":
            return found, "strict"
        if self.encoding is None or head.startswith(codecs.BOM_UTF8):
            return found, "surrogateescape"
        return self.encoding, "strict"


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _plain(line: str) -> str:
    # A Mac may store an accent apart from its letter, and DOS ends a file with Ctrl-Z.
    line = line if line.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", line))
    return line.removesuffix("\x1a")
