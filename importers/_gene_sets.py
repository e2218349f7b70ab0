"""Gene sets: GMT, with a line for each set, and GMX, with a column for each."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._files.tables.numbers import is_number
from pathgraph._genes.table import warn_of_dates
from pathgraph._graph import Pathway
from pathgraph._messages import listing, warn
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._text.lines import first_rows, read_rows
from pathgraph.importers._text.names import NO_GENE, Names, hold_genes, is_symbol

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


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return a pathway without edges for each set."""
    rows: list[Sequence[str]] = []
    size = 0
    for row in read_rows(source):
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
    return gene_sets(source.name, [(row[0], row[1] * (start - 1), row[start:]) for row in rows], options)


def gene_sets(where: str, sets: list[tuple[str, str, Sequence[str]]], options: ReadOptions) -> list[Pathway]:
    """Return the pathways of sets, each given as its name, its description and its members."""
    tidy = {name: _ENRICHR_WEIGHT.sub("", name) for name in set().union(*(members for *_, members in sets)) - NO_GENE}
    if not tidy:
        raise FileFormatError(f"{where} has no genes. A gene set is a name, a description and genes, between tabs.")
    if nameless := [members for name, _, members in sets if not name]:
        raise FileFormatError(f"{where} has a gene set with no name: {listing(filter(None, nameless[0]))}.")
    warn_of_dates(sorted(tidy), where)
    names = Names(set(tidy.values()), options.id_map)
    pathways = []
    for id, title, members in sets:
        given = [tidy[name] for name in members if name in tidy]
        genes = {names.genes.get(name, name): name for name in sorted(given)}
        id, title = (title, id) if _REACTOME_ID.fullmatch(title) else (id, "" if _NO_TITLE.fullmatch(title) else title)
        nodes = {"gene": list(genes), "symbol": [names.symbol(gene) or name for gene, name in genes.items()]}
        skipped = {"genes listed again": len(given) - len(genes)}
        pathways.append(Pathway(id, [], nodes=nodes, title=title, organism=names.organism, skipped=skipped))
    return pathways
