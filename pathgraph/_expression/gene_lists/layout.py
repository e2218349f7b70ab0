"""Where the lists are in a text or a table: running on, in columns, in rows, or in a table with a row for each gene."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import compress, groupby, islice, takewhile
from typing import NamedTuple, TypeAlias

import pandas as pd

from pathgraph._expression.gene_names import GENE_NAMES, gene_share, is_gene, spread
from pathgraph._files.tables import Table, TableFile, column_key
from pathgraph._files.tables.layout import are_consecutive, names_row_numbers
from pathgraph._files.tables.numbers import MISSING, is_number, to_number
from pathgraph._files.tables.rows import LOOK_ROWS, is_telling, is_total, ragged_rows, ragged_separator, table_separator
from pathgraph._genes.recognise import known_names, recognise
from pathgraph._graph.columns import gene_name
from pathgraph._messages import listing, logger, warn
from pathgraph.errors import FileFormatError

Lists: TypeAlias = dict[str, list[str]]
"""The names of each list. A list that has no label of its own is under ''."""

_Cells: TypeAlias = tuple[str, ...]  # Unlike lists, many thousands of tuples do not slow the garbage collector.

_NO_NAME = MISSING - {"na"}  # the fly has a gene of that name
_OF_NAMES = re.compile(r"names?|ids?|identifiers?|proteins?(?:ids?)?|uniprot(?:id)?|accession|row(?:names)?|locus|orf")
_OF_A_LIST = re.compile(r"x|v1|value|up|down|.*(?:genes|list|hits|degs|markers|regulated|background|universe)")
_OF_LABELS = re.compile(
    r"(?:list|set|geneset|cluster|group|module|contrast|comparison|condition|celltype|direction|regulation|signature)"
    r"(?:id|name)?"
)
_OF_VERDICTS = re.compile(r"(?:is)?(?:sig(?:nif(?:icant|icance)?)?|deg?|hit)")
_OF_PVALUES = re.compile(r"(?:adj)?p(?:val(?:ue)?s?)?(?:adj)?|fdr|qval(?:ue)?")
_FLAGS = {"0": False, "false": False, "no": False, "1": True, "-1": True, "true": True, "yes": True}
# The semicolon in a plant's symbol, such as PIP1;2, divides nothing.
_BETWEEN_NAMES = re.compile(r"[,\t]|(?<![A-Za-z]\d);|;(?!\d\d?\b)|(?<![^ ,;\t])(?:and|&) ")
_AROUND_NAMES = re.compile(r"^(?:c\(|[\[{*•]|\d+[.)] |- )?\s*[\"'“‘]?|[\"'”’][)\]}]?$|[\]}.]$")
_LOOSEST_CUTOFF = 0.25


class _Column(NamedTuple):
    name: str
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell not in _NO_NAME]


def tidy_names(names: Iterable[object]) -> list[str]:
    """Return the names as text, each once, without blanks. An Entrez ID may have become 7157.0."""
    texts = (gene_name(name.decode() if isinstance(name, bytes) else name) for name in names)
    whole = (text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text for text in texts)
    return [name for name in dict.fromkeys(whole) if name not in _NO_NAME]


def lists_in_file(file: TableFile, as_background: bool) -> Lists:
    """Return the lists in a text file or a worksheet."""
    lines = list(file.lines())
    rows, sep = _rows(lines, "," if file.is_workbook else file.sep)
    if file.source.filename.suffix.lower() == ".gmt":
        return _labelled([(row[0], tidy_names(row[2:])) for row in rows], file.name)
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
    return _lists_in_columns(list(map(_Column, header, table.columns)), table.name, as_background)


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
    columns = _without_row_numbers(_columns(rows[0], rows[1:]) if _has_header(rows) else _columns((), rows))
    return not any(_is_measured(column, columns) for column in columns)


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
        return _labelled(named, where)
    titles = _titles(rows)
    if titles:
        logger.info(f"These lines of {where} are taken for its heading, and not for genes: {listing(titles)}.")
    rows = rows[len(titles) :]
    if rows and (_has_header(rows) if len(rows) > 1 else _is_only_header(rows[0])):
        return _lists_in_columns(_columns(rows[0], rows[1:]), where, as_background)
    columns = _without_row_numbers(_columns((), rows))
    if len(rows) > 1 and len(columns) == 1:
        rows = [(cell,) for cell in columns[0].cells]
    elif len(rows) > 1 and any(_describes_genes(column, columns) for column in columns):
        return _lists_in_columns(columns, where, as_background)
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
        is_numbered = _OF_LABELS.fullmatch(column_key(label).rstrip("0123456789")) and not is_gene(label)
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
        names_a_list = _OF_A_LIST.fullmatch(key) and not GENE_NAMES.fullmatch(key) and (len(row) == 1 or sep == " ")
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
    return any(pattern.fullmatch(column_key(cell)) for pattern in (GENE_NAMES, _OF_NAMES, _OF_A_LIST))


def _is_only_header(row: _Cells) -> bool:
    return (not row[0] or any(map(_is_header_word, row))) and not any(map(_is_known, row))


def _is_known(name: str) -> bool:
    return is_gene(name) and not _OF_A_LIST.fullmatch(column_key(name))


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


def _columns(header: _Cells, rows: list[_Cells]) -> list[_Column]:
    if header and rows and 2 * sum(len(row) == len(header) + 1 for row in rows) > len(rows):
        header = ("", *header)  # R leaves out the name of its row names
    width = max(map(len, [header, *rows]))
    names = [*header, *[""] * (width - len(header))]
    columns = [_Column(name, [row[at] if at < len(row) else "" for row in rows]) for at, name in enumerate(names)]
    return [column for column in columns if column.name or any(column.cells)]


def _without_row_numbers(columns: list[_Column]) -> list[_Column]:
    if len(columns) < 2:
        return columns
    cells = [cell.rstrip(".)") for cell in columns[0].cells]
    unnamed = names_row_numbers(columns[0].name)
    if not unnamed or not cells or not all(map(str.isdecimal, cells)):
        return columns
    # After a filter they have gaps, and are then known only by a better column beside them.
    beside = len(set(cells)) == len(cells) and any(gene_share(column.filled) > 0.5 for column in columns[1:])
    is_named = any(GENE_NAMES.fullmatch(column_key(column.name)) for column in columns[1:])
    return columns[1:] if are_consecutive(cells) or beside or is_named else columns


def _is_measured(column: _Column, columns: list[_Column]) -> bool:
    """Return whether a column holds numbers that are not Entrez IDs."""
    cells = spread(column.filled)
    if not cells or 2 * sum(map(is_number, cells)) <= len(cells) or GENE_NAMES.fullmatch(column_key(column.name)):
        return False
    numbers = [cell.removesuffix(".0") for cell in cells if is_number(cell)]
    if not all(number.isdecimal() and number.strip("0") for number in numbers):
        return True
    if len(columns) == 1:
        return False
    # Lists of Entrez IDs seldom repeat one, or are just as long as a list of symbols.
    beside_names = len(columns[0].filled) == len(column.filled) and not any(map(is_number, columns[0].filled[:5]))
    return beside_names or 10 * len(set(numbers)) < 9 * len(numbers)


def _describes_genes(column: _Column, columns: list[_Column]) -> bool:
    """Return whether a column says something about genes in place of naming them: numbers, labels or descriptions."""
    cells = column.filled
    if not cells or gene_share(cells) > 0.5:
        return False
    is_prose = 2 * sum(" " in cell for cell in spread(cells)) > len(spread(cells))
    return _is_measured(column, columns) or is_prose or 2 * len(set(cells)) <= len(cells) or _is_flag(column)


def _is_flag(column: _Column) -> bool:
    return bool(column.filled) and {cell.lower() for cell in column.filled} <= _FLAGS.keys()


def _lists_in_columns(columns: list[_Column], where: str, as_background: bool) -> Lists:
    columns = _without_row_numbers(columns)
    keys = [column_key(column.name) for column in columns]
    named = [
        column
        for column, key in zip(columns, keys, strict=True)
        if GENE_NAMES.fullmatch(key) or (_OF_NAMES.fullmatch(key) and not _describes_genes(column, columns))
    ]
    if len(columns) == 1 and not _is_measured(columns[0], columns):
        is_plain = named or keys[0] in ("x", "v1", "value", "0")
        return {"" if is_plain else columns[0].name: tidy_names(columns[0].cells)}
    naming = [column for column in columns if not _describes_genes(column, columns)]
    if not named and len(naming) > 1 and not any(_is_measured(column, columns) for column in columns):
        unused = [repr(column.name) for column in columns if column not in naming]
        if unused:
            logger.info(f"These columns of {where} hold no genes, and are left out: {listing(unused)}.")
        lists = [(column.name or f"list {place}", tidy_names(column.cells)) for place, column in enumerate(naming, 1)]
        return _labelled(lists, where)
    beside = [] if as_background else _tables_side_by_side(columns, [*named, *naming])
    if len(beside) > 1:
        titles = [column.name for column in beside]
        if len(set(map(_unnumbered, titles))) < len(titles):
            titles = [f"list {place}" for place in range(1, len(beside) + 1)]
        logger.info(f"There are {len(beside)} tables side by side in {where}, and each is taken for a list.")
        return {title: tidy_names(column.cells) for title, column in zip(titles, beside, strict=True)}
    if not named and not naming:
        raise FileFormatError(
            f"No column of {where} names genes; it has: {listing((column.name for column in columns), 10)}. Save the "
            "table with its row names, or call the column of genes 'gene'."
        )
    # Row names are not the genes where a column says that it is: Seurat numbers the repeats among them.
    genes = max(named or naming[:1], key=lambda column: len(column.filled))
    return _lists_in_table(genes, [column for column in columns if column is not genes], where, as_background)


def _tables_side_by_side(columns: list[_Column], naming: list[_Column]) -> list[_Column]:
    """Return the first column of genes of each table, where a header that comes back shows that there are several."""
    titles = [_unnumbered(column.name) for column in columns if column.name]
    firsts = [next(run) for names_genes, run in groupby(columns, naming.__contains__) if names_genes]
    if len(set(titles)) == len(titles):
        firsts = [column for column in firsts if _OF_A_LIST.fullmatch(column_key(column.name))]
    distinct = {tuple(column.cells): column for column in firsts}
    return list(distinct.values())


def _unnumbered(title: str) -> str:
    """Return a column's name without the number that pandas and R give to a repeated one. Seurat's pct.2 is its own."""
    return title if title.startswith("pct") else re.sub(r"\.\d$", "", title)


def _lists_in_table(genes: _Column, others: list[_Column], where: str, as_background: bool) -> Lists:
    """Return the lists of a table with a row for each gene."""
    if as_background:
        return {"": tidy_names(genes.cells)}
    labels = [column for column in others if _OF_LABELS.fullmatch(column_key(column.name)) and column.filled]
    if others and not labels and all(map(_is_flag, others)):
        chosen = [(column.name, [_FLAGS.get(cell.lower()) for cell in column.cells]) for column in others]
        lists = [(name, [g for g, flag in zip(genes.cells, flags, strict=True) if flag]) for name, flags in chosen]
        return _labelled([(name, tidy_names(names)) for name, names in lists], where)
    for verdict in others:
        if _OF_VERDICTS.fullmatch(column_key(verdict.name)) and _is_flag(verdict):
            kept = [_FLAGS.get(cell.lower(), False) for cell in verdict.cells]
            logger.info(f"The column {verdict.name!r} of {where} chooses {sum(kept):,} of its {len(kept):,} rows.")
            rest = [column for column in (genes, *others) if column is not verdict]
            genes, *others = (_Column(column.name, list(compress(column.cells, kept))) for column in rest)
            return _lists_in_table(genes, others, where, as_background)
    _warn_if_whole(others, where)
    if not labels and len(others) == 1 and _is_label(others[0]):
        labels = others
    source = f"its column {genes.name!r}" if genes.name else "its first column of names"
    split = f", with a list for each {listing(repr(column.name) for column in labels)}" if labels else ""
    logger.info(f"The genes of {where} are taken from {source}{split}.")
    groups: Lists = {} if genes.cells else {"": []}
    for gene, *parts in zip(genes.cells, *(column.cells for column in labels), strict=True):
        groups.setdefault(", ".join(parts), []).append(gene)
    return {label: tidy_names(names) for label, names in groups.items()}


def _is_label(column: _Column) -> bool:
    cells = column.filled
    return 0 < 2 * len(set(cells)) <= len(cells) and not any(map(is_number, set(cells)))


def _warn_if_whole(columns: list[_Column], where: str) -> None:
    """Warn of a table of differential expression that was not cut to its significant rows."""
    for column in columns:
        if _OF_PVALUES.fullmatch(column_key(column.name)):
            pvalues = [to_number(cell.replace(",", "."), ".") or 0 for cell in column.filled]
            count = sum(value > _LOOSEST_CUTOFF for value in pvalues)
            if 5 * count > len(pvalues):
                warn(
                    f"All genes of {where} are taken as the list, though {count:,} of {len(pvalues):,} have a "
                    f"{column.name} above {_LOOSEST_CUTOFF}. Cut the table to its significant rows, or better, rank "
                    "it whole with pg.read_signatures."
                )
                return


def _labelled(lists: list[tuple[str, list[str]]], where: str) -> Lists:
    labels = [label for label, _ in lists]
    twice = sorted({label for label in labels if labels.count(label) > 1})
    if twice:
        raise FileFormatError(f"Several lists in {where} are called {listing(twice)}. Give each its own name.")
    return dict(lists)
