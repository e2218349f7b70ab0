"""The lists in a table's columns: one in each, or a column of genes with labels beside it."""

import re
from collections.abc import Iterable
from itertools import compress, groupby
from typing import NamedTuple, TypeAlias

from pathgraph._expression.gene_names import GENE_NAMES, gene_share, spread
from pathgraph._files.tables import column_key
from pathgraph._files.tables.layout import are_consecutive, names_row_numbers
from pathgraph._files.tables.numbers import MISSING, is_number, to_number
from pathgraph._graph.columns import gene_name
from pathgraph._messages import listing, logger, warn
from pathgraph.errors import FileFormatError

Lists: TypeAlias = dict[str, list[str]]
"""The names of each list. A list that has no label of its own is under ''."""

_NO_NAME = MISSING - {"na"}  # the fly has a gene of that name
OF_NAMES = re.compile(r"names?|ids?|identifiers?|proteins?(?:ids?)?|uniprot(?:id)?|accession|row(?:names)?|locus|orf")
OF_A_LIST = re.compile(r"x|v1|value|up|down|.*(?:genes|list|hits|degs|markers|regulated|background|universe)")
OF_LABELS = re.compile(
    r"(?:list|set|geneset|cluster|group|module|contrast|comparison|condition|celltype|direction|regulation|signature)"
    r"(?:id|name)?"
)
_OF_VERDICTS = re.compile(r"(?:is)?(?:sig(?:nif(?:icant|icance)?)?|deg?|hit)")
_OF_PVALUES = re.compile(r"(?:adj)?p(?:val(?:ue)?s?)?(?:adj)?|fdr|qval(?:ue)?")
_FLAGS = {"0": False, "false": False, "no": False, "1": True, "-1": True, "true": True, "yes": True}
_LOOSEST_CUTOFF = 0.25


class Column(NamedTuple):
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


def without_row_numbers(columns: list[Column]) -> list[Column]:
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


def is_measured(column: Column, columns: list[Column]) -> bool:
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


def describes_genes(column: Column, columns: list[Column]) -> bool:
    """Return whether a column says something about genes in place of naming them: numbers, labels or descriptions."""
    cells = column.filled
    if not cells or gene_share(cells) > 0.5:
        return False
    is_prose = 2 * sum(" " in cell for cell in spread(cells)) > len(spread(cells))
    return is_measured(column, columns) or is_prose or 2 * len(set(cells)) <= len(cells) or _is_flag(column)


def _is_flag(column: Column) -> bool:
    return bool(column.filled) and {cell.lower() for cell in column.filled} <= _FLAGS.keys()


def lists_in_columns(columns: list[Column], where: str, as_background: bool) -> Lists:
    columns = without_row_numbers(columns)
    keys = [column_key(column.name) for column in columns]
    named = [
        column
        for column, key in zip(columns, keys, strict=True)
        if GENE_NAMES.fullmatch(key) or (OF_NAMES.fullmatch(key) and not describes_genes(column, columns))
    ]
    if len(columns) == 1 and not is_measured(columns[0], columns):
        is_plain = named or keys[0] in ("x", "v1", "value", "0")
        return {"" if is_plain else columns[0].name: tidy_names(columns[0].cells)}
    naming = [column for column in columns if not describes_genes(column, columns)]
    if not named and len(naming) > 1 and not any(is_measured(column, columns) for column in columns):
        unused = [repr(column.name) for column in columns if column not in naming]
        if unused:
            logger.info(f"These columns of {where} hold no genes, and are left out: {listing(unused)}.")
        lists = [(column.name or f"list {place}", tidy_names(column.cells)) for place, column in enumerate(naming, 1)]
        return labelled(lists, where)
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


def _tables_side_by_side(columns: list[Column], naming: list[Column]) -> list[Column]:
    """Return the first column of genes of each table, where a header that comes back shows that there are several."""
    titles = [_unnumbered(column.name) for column in columns if column.name]
    firsts = [next(run) for names_genes, run in groupby(columns, naming.__contains__) if names_genes]
    if len(set(titles)) == len(titles):
        firsts = [column for column in firsts if OF_A_LIST.fullmatch(column_key(column.name))]
    distinct = {tuple(column.cells): column for column in firsts}
    return list(distinct.values())


def _unnumbered(title: str) -> str:
    """Return a column's name without the number that pandas and R give to a repeated one. Seurat's pct.2 is its own."""
    return title if title.startswith("pct") else re.sub(r"\.\d$", "", title)


def _lists_in_table(genes: Column, others: list[Column], where: str, as_background: bool) -> Lists:
    """Return the lists of a table with a row for each gene."""
    if as_background:
        return {"": tidy_names(genes.cells)}
    labels = [column for column in others if OF_LABELS.fullmatch(column_key(column.name)) and column.filled]
    if others and not labels and all(map(_is_flag, others)):
        chosen = [(column.name, [_FLAGS.get(cell.lower()) for cell in column.cells]) for column in others]
        lists = [(name, [g for g, flag in zip(genes.cells, flags, strict=True) if flag]) for name, flags in chosen]
        return labelled([(name, tidy_names(names)) for name, names in lists], where)
    for verdict in others:
        if _OF_VERDICTS.fullmatch(column_key(verdict.name)) and _is_flag(verdict):
            kept = [_FLAGS.get(cell.lower(), False) for cell in verdict.cells]
            logger.info(f"The column {verdict.name!r} of {where} chooses {sum(kept):,} of its {len(kept):,} rows.")
            rest = [column for column in (genes, *others) if column is not verdict]
            genes, *others = (Column(column.name, list(compress(column.cells, kept))) for column in rest)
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


def _is_label(column: Column) -> bool:
    cells = column.filled
    return 0 < 2 * len(set(cells)) <= len(cells) and not any(map(is_number, set(cells)))


def _warn_if_whole(columns: list[Column], where: str) -> None:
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


def labelled(lists: list[tuple[str, list[str]]], where: str) -> Lists:
    labels = [label for label, _ in lists]
    twice = sorted({label for label in labels if labels.count(label) > 1})
    if twice:
        raise FileFormatError(f"Several lists in {where} are called {listing(twice)}. Give each its own name.")
    return dict(lists)
