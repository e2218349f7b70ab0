"""Where the lists are in a text or a file: running on, on lines, below headings, or in columns under a header."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice, takewhile
from typing import TypeAlias

import pandas as pd

from pathgraph._expression.gene_lists.columns import (
    OF_A_LIST,
    OF_LABELS,
    OF_NAMES,
    Column,
    Lists,
    describes_genes,
    is_measured,
    labelled,
    lists_in_columns,
    tidy_names,
    without_row_numbers,
)
from pathgraph._expression.gene_names import GENE_NAMES, gene_share, is_gene
from pathgraph._files.tables import Table, TableFile, column_key
from pathgraph._files.tables.layout import are_consecutive
from pathgraph._files.tables.numbers import is_number
from pathgraph._files.tables.rows import LOOK_ROWS, is_telling, is_total, ragged_rows, ragged_separator, table_separator
from pathgraph._genes.recognise import known_names, recognise
from pathgraph._graph.columns import gene_name
from pathgraph._messages import listing, logger, warn

_Cells: TypeAlias = tuple[str, ...]  # Unlike lists, many thousands of tuples do not slow the garbage collector.

# The semicolon in a plant's symbol, such as PIP1;2, divides nothing.
_BETWEEN_NAMES = re.compile(r"[,\t]|(?<![A-Za-z]\d);|;(?!\d\d?\b)|(?<![^ ,;\t])(?:and|&) ")
_AROUND_NAMES = re.compile(r"^(?:c\(|[\[{*•]|\d+[.)] |- )?\s*[\"'“‘]?|[\"'”’][)\]}]?$|[\]}.]$")


def lists_in_file(file: TableFile, as_background: bool) -> Lists:
    """Return the lists in a text file or a worksheet."""
    lines = list(file.lines())
    rows, sep = _rows(lines, "," if file.is_workbook else file.sep)
    if file.source.filename.suffix.lower() == ".gmt":
        return labelled([(row[0], tidy_names(row[2:])) for row in rows], file.name)
    return _lists_in_rows(rows, sep, file.name, as_background)


def lists_in_text(text: str, as_background: bool) -> Lists:
    """Return the lists in pasted text."""
    return _lists_in_rows(*_rows(text.lstrip("\ufeff").splitlines(), None), "the text", as_background)


def lists_in_frame(frame: pd.DataFrame, as_background: bool) -> Lists:
    """Return the lists in a DataFrame. A background may be one of samples by genes."""
    labels = list(map(gene_name, frame.columns))
    if as_background and gene_share(labels) > 0.5 and all(kind.kind in "iuf" for kind in frame.dtypes):
        return {"": tidy_names(labels)}
    table = Table.from_frame(frame, "the DataFrame")
    header = [re.sub(r"^Unnamed: \d+$", "", name) for name in table.header]
    return lists_in_columns(list(map(Column, header, table.columns)), table.name, as_background)


def holds_only_names(file: TableFile) -> bool:
    """Return whether a file has names of genes with no measurements beside them. Most show at once that they do not."""
    with closing(file.lines()) as lines:
        start = list(islice(filter(is_telling, lines), LOOK_ROWS))
    sep = "," if file.is_workbook else file.sep
    return _are_only_names(start, sep) and _are_only_names(list(file.lines()), sep)


def _are_only_names(lines: list[str], sep: str | None) -> bool:
    rows, _ = _rows(lines, sep)
    rows = rows[len(_titles(rows)) :]
    if not rows or (len(rows) == 1 and _is_only_header(rows[0])):
        return False
    columns = without_row_numbers(_columns(rows[0], rows[1:]) if _has_header(rows) else _columns((), rows))
    return not any(is_measured(column, columns) for column in columns)


def _rows(lines: Sequence[str], sep: str | None) -> tuple[list[_Cells], str]:
    """Return the rows without empty columns at their start and without totals, and their separator."""
    start = list(islice(filter(is_telling, lines), LOOK_ROWS))
    declared = re.fullmatch(r"sep=(.)\s*", start[0]) if start else None  # Excel's
    if declared:
        lines, sep = [line for line in lines if line != start[0]], declared[1]
    sep = sep or ragged_separator(start, ",;")
    if sep == "," and table_separator(start) == ";":  # The commas are decimal marks.
        sep = ";"
    if sep == " " and 2 * sum(" " in line.strip() for line in start) <= len(start):
        sep = "\t"  # The few spaces are inside a header or a title.
    rows = [tuple(row.cells[: row.extent]) for row in ragged_rows(_whole_records(lines), sep) if row.filled]
    if len(rows) > 1 and is_total(next(filter(None, rows[-1]))):
        rows.pop()
    indent = min((len(list(takewhile(lambda cell: not cell, row))) for row in rows), default=0)
    return [row[indent:] for row in rows], sep


def _whole_records(lines: Sequence[str]) -> Iterator[str]:
    """Yield the lines, with those joined between which a quoted cell, such as a description, is broken."""
    place = 0
    while place < len(lines):
        end = place
        if lines[place].count('"') % 2:
            further = range(place + 1, min(place + LOOK_ROWS, len(lines)))
            end = next((other for other in further if lines[other].count('"') % 2), place)
        yield " ".join(line.rstrip("\n") for line in lines[place : end + 1])
        place = end + 1


def _lists_in_rows(rows: list[_Cells], sep: str, where: str, as_background: bool) -> Lists:
    named = _lists_on_lines(rows, sep) or _lists_below_headings(rows, sep)
    if named:
        return labelled(named, where)
    titles = _titles(rows)
    if titles:
        logger.info(f"These lines of {where} are taken for its heading, and not for genes: {listing(titles)}.")
    rows = rows[len(titles) :]
    if rows and (_has_header(rows) if len(rows) > 1 else _is_only_header(rows[0])):
        return lists_in_columns(_columns(rows[0], rows[1:]), where, as_background)
    columns = without_row_numbers(_columns((), rows))
    if len(rows) > 1 and len(columns) == 1:
        rows = [(cell,) for cell in columns[0].cells]
    elif len(rows) > 1 and any(describes_genes(column, columns) for column in columns):
        return lists_in_columns(columns, where, as_background)
    elif len(rows) > 1 and not as_background and (sep == "\t" or len(columns) <= len(rows) / 2):
        warn(
            f"With no header, the {len(columns)} columns of {where} are taken as one list. For a list in each "
            "column, put a name above each that is not a gene's."
        )
    return {"": tidy_names(name for row in rows for name in _running_names(sep.join(row)))}


def _running_names(line: str) -> list[str]:
    """Return the names in a line as it was pasted from a paper or a script. A remark stays whole, to match nothing."""
    if line.isalnum():
        return [line]
    names = []
    for piece in _BETWEEN_NAMES.split(line):
        piece = _AROUND_NAMES.sub("", piece.strip())
        words = [_AROUND_NAMES.sub("", word) for word in piece.split()]
        names += words if len(words) > 1 and _may_be_genes(words) else [piece]
    return names


def _may_be_genes(words: Sequence[str]) -> bool:
    """Return whether most words are genes, or have the digits or capitals that the genes of any species tend to."""
    return 2 * sum(is_gene(word) or word.isupper() or bool(re.search(r"\d", word)) for word in words) > len(words)


def _lists_on_lines(rows: list[_Cells], sep: str) -> list[tuple[str, list[str]]]:
    """Return the lists of lines such as `up: TP53, MDM2`, or none if the lines are not all like that."""
    lists = []
    for row in rows:
        label, colon, rest = sep.join(row).partition(": ")
        if not colon:
            label, rest = row[0], sep.join(row[1:])
        names = tidy_names(_running_names(rest))
        if not label or gene_share(names) <= 0.5:
            return []
        is_numbered = OF_LABELS.fullmatch(column_key(label).rstrip("0123456789")) and not is_gene(label)
        if not colon and (len(names) < 2 or len(rows) < 2 or (_may_be_genes([label]) and not is_numbered)):
            return []
        lists.append((label, names))
    return lists


def _lists_below_headings(rows: list[_Cells], sep: str) -> list[tuple[str, list[str]]]:
    """Return the lists that each follow a line such as `Upregulated genes`, or none unless there are several."""
    lists: dict[str, list[str]] = {}
    for row in rows:
        line = sep.join(row).strip()
        key = column_key(line)
        names_a_list = OF_A_LIST.fullmatch(key) and not GENE_NAMES.fullmatch(key) and (len(row) == 1 or sep == " ")
        if line.endswith(":") or (names_a_list and not is_gene(line)):
            names = lists.setdefault(line.rstrip(": "), [])
        elif lists:
            names += _running_names(line)
        else:
            return []
    if len(lists) < 2 or any(gene_share(names) <= 0.5 for names in lists.values()):
        return []
    return [(label, tidy_names(names)) for label, names in lists.items()]


def _titles(rows: list[_Cells]) -> list[str]:
    """Return the lines at the top that stand alone and are not genes: titles, and the header of a single column."""
    titles: list[str] = []
    for place, row in enumerate(rows):
        cells, below = list(filter(None, row)), rows[place + 1 : place + LOOK_ROWS]
        if len(cells) > 1 and below and _names_genes(below[0]) and not _names_genes(row) and not gene_share(cells):
            titles.append(" ".join(cells))  # It groups the columns of the header below.
            continue
        if len(cells) > 1 or not _is_heading(cells[0], [cell for row in below for cell in row if cell]):
            break
        if len(row) > 1 or (below and all(len(each) == 2 and each[0].isdecimal() for each in below)):
            break  # It heads the column beside the row names.
        titles.append(cells[0])
    return titles


def _names_genes(row: _Cells) -> bool:
    """Return whether a row is the header of a table with one column of genes."""
    return any(GENE_NAMES.fullmatch(column_key(cell)) for cell in row) and len(set(row)) == len(row)


def _is_heading(cell: str, below: list[str]) -> bool:
    if _is_header_word(cell) or cell == "0":  # as pandas calls an unnamed column
        return True
    words = cell.replace(",", " ").split()
    if len(words) > 1:
        return not any(map(_is_known, words[:1])) and not _may_be_genes([w for w in words if not is_number(w)])
    # An unknown word with neither digits nor capitals inside, above names that are known.
    are_known = gene_share(below) > 0.5 or (bool(below) and all(map(str.isdecimal, below)))
    return are_known and len(cell) > 5 and cell[1:].islower() and not re.search(r"\d", cell) and not is_gene(cell)


def _is_header_word(cell: str) -> bool:
    return any(pattern.fullmatch(column_key(cell)) for pattern in (GENE_NAMES, OF_NAMES, OF_A_LIST))


def _is_only_header(row: _Cells) -> bool:
    return (not row[0] or any(map(_is_header_word, row))) and not any(map(_is_known, row))


def _is_known(name: str) -> bool:
    return is_gene(name) and not OF_A_LIST.fullmatch(column_key(name))


def _has_header(rows: list[_Cells]) -> bool:
    """Return whether the first row names the columns: its cells are neither genes nor like the cells below."""
    first, below = [cell for cell in rows[0] if cell], rows[1:LOOK_ROWS]
    if any(map(_is_header_word, first)):
        return True
    if max(map(len, rows)) == 1 or max(map(len, rows)) > len(rows[0]) + 1:
        return False
    stems = [_stem(cell) for row in below for cell in row[1:] or row if cell]
    own, numbers = set(map(_stem, first)), [re.sub(r"\D", "", cell) for cell in first]
    if len(own) == 1 < len(first) and 2 * stems.count(min(own)) < len(stems) and are_consecutive(numbers):
        return True  # numbered clusters, though C2 and C3 are also genes
    genes = {cell for cell in first if is_gene(cell) or _stem(cell) in stems}
    words = [cell for row in below for cell in row if cell and not is_number(cell)]
    species = recognise(tuple(words)) if gene_share(words) <= 0.5 else None
    if species:
        genes.update(known_names(species.organism, first))
    return 2 * sum(cell in genes for cell in first) < len(first)


def _stem(cell: str) -> str:
    return "" if is_number(cell) else re.sub(r"\d+", "", cell)


def _columns(header: _Cells, rows: list[_Cells]) -> list[Column]:
    if header and rows and 2 * sum(len(row) == len(header) + 1 for row in rows) > len(rows):
        header = ("", *header)  # R leaves out the name of its row names
    width = max(map(len, [header, *rows]))
    names = [*header, *[""] * (width - len(header))]
    columns = [Column(name, [row[at] if at < len(row) else "" for row in rows]) for at, name in enumerate(names)]
    return [column for column in columns if column.name or any(column.cells)]
