"""Gene sets: GMT, with a line for each set, and GMX, with a column for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count, dropwhile, pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._files.tables.numbers import is_number
from pathgraph._genes.table import warn_of_dates
from pathgraph._graph import Pathway
from pathgraph._graph.columns import Columns, node_columns, take, text_array
from pathgraph._graph.tables import positions
from pathgraph._messages import listing, warn
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._collector import collector_paused
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._text.lines import first_rows, read_rows
from pathgraph.importers._text.names import NO_GENE, Names, are_capitals, hold_genes, is_remark, is_symbol, is_total_row

_NO_TITLE = re.compile(r"|n/?a|null|none|(?:> ?)?https?://\S+", re.IGNORECASE)
_REACTOME_ID = re.compile(r"R-[A-Z]{3}-\d+")
_ENRICHR_WEIGHT = re.compile(r",\d\.\d+$")


def recognises(source: Source, text: str) -> bool:
    """Return whether a file holds gene sets."""
    return bool(_layout(source))


def _layout(source: Source) -> str:
    """Return "gmt", "gmx" or "". The file's ending decides only where the content does not."""
    rows, ending = first_rows(source), source.filename.suffix.lower()[1:]
    lines = [row for row in rows if len(row) > 2]
    if len(rows) > 2 and not any(map(is_symbol, rows[0] + rows[1])) and len(rows[0]) >= max(map(len, rows)):
        below = [cell for row in rows[2:] for cell in row if cell]
        all_genes = hold_genes(row[0] for row in rows[2:]) and hold_genes(below) and not any(map(is_number, below))
        if all_genes or (all(map(_NO_TITLE.fullmatch, rows[1])) and not hold_genes(rows[0])):
            return "gmx"
    if lines and ending != "gmx" and not any(is_number(row[1]) for row in lines):
        members = [_ENRICHR_WEIGHT.sub("", cell) for row in lines for cell in row[2:]]
        distinct = 2 * len({row[0] for row in lines}) > len(lines) and not hold_genes(row[0] for row in lines)
        ragged = len(set(map(len, lines))) > 2 and not any("." in cell and is_number(cell) for cell in members)
        if (ragged and not hold_genes(row[1] for row in lines)) or (
            distinct and hold_genes(members) and hold_genes(lines[0][2:])
        ):
            return "gmt"
    return ending if ending in ("gmt", "gmx") else ""


@collector_paused()
def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return a pathway without edges for each set."""
    rows: list[Sequence[str]] = []
    size = 0
    for row in read_rows(source):
        if is_total_row(row.cells):
            continue
        rows.append(row.cells)
        if (size := size + len(row.cells)) > limits.SET_MEMBERS:
            raise LimitError(
                f"{source.name}, line {row.line}: the sets are past the limit of {limits.SET_MEMBERS:,} genes."
            )
    if _layout(source) == "gmx":
        titles = next((place for place, row in enumerate(rows) if sum(map(bool, row)) > 1), 0)
        rows = list(zip_longest(*rows[titles:], fillvalue=""))
    while rows and not any(row[0] for row in rows):  # a spreadsheet's empty first column
        rows = [row[1:] for row in rows if len(row) > 1]
    if empty := [row[0] for row in rows if row[0] and not any(row[1:])]:
        warn(f"{source.name} has names with no genes, which are left out: {listing(empty)}.")
    rows = [row for row in rows if any(row[1:])]
    # Files made by hand often lack the description, and their first gene must not be taken for one.
    start = 1 if 2 * sum(is_symbol(row[1]) and row[1] != row[0] for row in rows) > len(rows) else 2
    sets = [(row[0], row[1] if start == 2 else "", _without_size(row[start:])) for row in rows]
    return gene_sets(source.name, sets, options)


def _without_size(members: Sequence[str]) -> Sequence[str]:
    """Return a set's symbols without the count of them at either end, which would pass for an Entrez ID."""
    filled = list(filter(None, members)) if "" in members[-1:] else members
    size = str(len(filled) - 1)
    if filled and size in (filled[0], filled[-1]) and sum(map(str.isdecimal, filled)) == 1:
        return [name for name in filled if name != size]
    return filled


def gene_sets(where: str, sets: Sequence[tuple[str, str, Sequence[str]]], options: ReadOptions) -> list[Pathway]:
    """Return the pathways of sets, each given as its name, its description and its members."""
    # Each distinct cell gets a number, so that it is looked up once, and all sets are put together as whole arrays.
    cells: dict[str, int] = defaultdict(count().__next__)
    numbers = np.fromiter(map(cells.__getitem__, chain.from_iterable(members for *_, members in sets)), np.int64)
    tidy = {cell: _ENRICHR_WEIGHT.sub("", cell).strip(" ,;") for cell in sorted(cells)}
    tidy = {cell: name for cell, name in tidy.items() if name not in NO_GENE}
    in_capitals = are_capitals(tidy)
    remarks = {cell for cell, name in tidy.items() if is_remark(name, among_capitals=in_capitals)}
    if remarks and all(_only_at_the_end(remarks, members) for *_, members in sets):
        warn(f"{where} has remarks after its genes, which are left out: {listing(sorted(remarks))}.")
        tidy = {cell: name for cell, name in tidy.items() if cell not in remarks}
    if not tidy:
        raise FileFormatError(f"{where} has no genes. A gene set is a name, a description and genes, between tabs.")
    if nameless := [members for name, _, members in sets if not name.strip()]:
        raise FileFormatError(f"{where} has a gene set with no name: {listing(filter(None, nameless[0]))}.")
    warn_of_dates(tidy, where)
    names = Names(set(tidy.values()), options.id_map)
    genes = [names.genes.get(name, name) for name in tidy.values()]
    symbols = [names.symbol(gene) or name for gene, name in zip(genes, tidy.values(), strict=True)]
    places = {cell: place for place, cell in enumerate(tidy)}
    codes = np.array([places.get(cell, -1) for cell in cells])[numbers]
    owners = np.repeat(np.arange(len(sets)), [len(members) for *_, members in sets])
    owners, codes = owners[codes >= 0], codes[codes >= 0]
    blank = Pathway("set", [], organism=names.organism)
    pathways = []
    for (id, title, _), (nodes, n_given) in zip(sets, _nodes(owners, codes, genes, symbols, len(sets)), strict=True):
        id, title = (title, id) if _REACTOME_ID.fullmatch(title) else (id, "" if _NO_TITLE.fullmatch(title) else title)
        again = n_given - len(nodes["gene"])
        skipped = {"genes listed again": again} if again else {}
        pathways.append(blank._replace(id=id, title=title, _nodes=nodes, _skipped=skipped))
    return pathways


def _only_at_the_end(remarks: set[str], members: Sequence[str]) -> bool:
    """Return whether words with spaces follow a set's genes. Among them, they are names too, such as `18S rRNA`."""
    before = list(dropwhile(lambda cell: not cell or cell in remarks, reversed(members)))
    return remarks.isdisjoint(before) and (bool(before) or remarks.isdisjoint(members))


def _nodes(
    owners: NDArray[np.int64], codes: NDArray[np.int64], genes: list[str], symbols: list[str], n_sets: int
) -> Iterator[tuple[Columns, int]]:
    """Yield each set's columns of nodes, sorted and without repeats, and how many members it was given.

    `owners` has each member's set, and `codes` its place in `genes` and `symbols`.
    """
    ranks = positions(genes, sorted(set(genes)))
    keys = owners * len(genes) + ranks[codes]
    order = np.argsort(keys, kind="stable")
    kept = order[np.diff(keys[order], prepend=-1) > 0]
    # The other columns hold only their defaults, and take no memory.
    nodes = {name: np.broadcast_to(column, len(kept)) for name, column in node_columns(["gene"]).items()}
    nodes |= {"gene": text_array(genes)[codes[kept]], "symbol": text_array(symbols)[codes[kept]]}
    bounds = np.searchsorted(owners[kept], np.arange(n_sets + 1)).tolist()
    for span, n_given in zip(pairwise(bounds), np.bincount(owners, minlength=n_sets).tolist(), strict=True):
        yield take(nodes, slice(*span)), n_given
