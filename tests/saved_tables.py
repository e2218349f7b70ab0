"""One table in each of the forms that people save it in, and damaged at random."""

import csv
import gzip
import io
import random
import warnings

import openpyxl

from pathgraph.errors import PathgraphError, PathgraphWarning


def as_text(rows, sep=",", decimal=".", end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=sep, lineterminator=end, quoting=quoting).writerows(cells)
    return text.getvalue()


def as_workbook(**worksheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in worksheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def _spread(rows):
    """Add empty rows and columns on all sides and in between."""
    wide = [["", row[0], "", *row[1:], ""] for row in rows]
    empty = [""] * len(wide[0])
    return [empty, wide[0], empty, *wide[1:], empty]


def _titled(rows):
    return [["Table S1", *[""] * (len(rows[0]) - 1)], [""] * len(rows[0]), *rows]


def _r_style(rows):
    return [rows[0], *([str(number), *row] for number, row in enumerate(rows[1:], 1))]


FORMS = {
    "comma": lambda rows: as_text(rows).encode(),
    "tab": lambda rows: as_text(rows, "\t").encode(),
    "semicolon": lambda rows: as_text(rows, ";").encode(),
    "decimal commas": lambda rows: as_text(rows, ";", ",").encode(),
    "quoted decimal commas": lambda rows: as_text(rows, ",", ",").encode(),
    "R's spaces": lambda rows: as_text(rows, " ", quoting=csv.QUOTE_ALL).encode(),
    "UTF-8 mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: as_text(rows, "\t", end="\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: as_text(rows).encode("utf-16-be"),
    "Windows-1252": lambda rows: as_text(rows, ";", ",", "\r\n").encode("cp1252"),
    "carriage returns": lambda rows: as_text(rows, end="\r").encode(),
    "no last line end": lambda rows: as_text(rows).rstrip().encode(),
    "gzip": lambda rows: gzip.compress(as_text(rows).encode(), mtime=0),
    "xlsx": lambda rows: as_workbook(Data=rows),
    "xlsx with a title": lambda rows: as_workbook(Empty=[], Data=_titled(_spread(rows))),
    "title": lambda rows: f"Table S1\n{as_text(rows)}".encode(),
    "padded title": lambda rows: as_text(_titled(rows)).encode(),
    "titles with commas": lambda rows: f"Ours, final\nMay, 2020\n{as_text(rows, ';', ',')}".encode(),
    "comments": lambda rows: ('# made by "x, y, z\n' * 300 + as_text(rows) + "# the end\n").encode(),
    "Excel's sep line": lambda rows: f"sep=;\n{as_text(rows, ';')}".encode(),
    "empty rows and columns": lambda rows: as_text(_spread(rows)).encode(),
    "stray spaces": lambda rows: as_text([[f" {cell}\xa0 " for cell in row] for row in rows]).encode(),
    "spaces before quotes": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).replace('","', '", "').encode(),
    "last separator": lambda rows: as_text([rows[0], *([*row, ""] for row in rows[1:])]).encode(),
}
ROW_NUMBERS = {
    "R's short header": lambda rows: as_text(_r_style(rows), "\t").encode(),
    "pandas' index": lambda rows: as_text([["", *rows[0]], *_r_style(rows)[1:]]).encode(),
}

_PIECES = [b",", b";", b"\t", b'"', b"\n", b"\r", b"#", b"\0", b"\xff", b" ", b"-", b".", b"NA", b"1e999", b"1,234"]
_PIECES += [b"9" * 5000, "²".encode(), "٣".encode(), b"|", b"/", b"\n\n", b",,,"]


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        stop = start + rng.choice([0, 0, 1, 3, 12, 40, len(content)])
        content[start:stop] = rng.choice([b"", rng.choice(_PIECES), rng.randbytes(1), content[start:stop] * 2])
    return bytes(content)


def check_mutations(rows, read, path, count=300):
    """Damage a table in seeded ways. `read` must give a result or one of our errors, and sometimes each."""
    rng, refused = random.Random(0), 0
    originals = [form(rows) for form in (FORMS | ROW_NUMBERS).values()]
    for _ in range(count):
        path.write_bytes(mutated(rng.choice(originals), rng))
        with warnings.catch_warnings(action="ignore", category=PathgraphWarning):
            try:
                read(path)
            except PathgraphError:
                refused += 1
    assert 0 < refused < count
