"""Pathways from a table: a plain list of edges, regulons, or the export of a database."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from pathgraph._files.sources import Source
from pathgraph._files.tables import Table, TableFile, column_key, open_grid
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.rows import Row
from pathgraph._graph import Pathway
from pathgraph._messages import listing
from pathgraph.errors import FileFormatError
from pathgraph.importers._gene_sets import gene_sets
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._tables import databases
from pathgraph.importers._tables.columns import is_trrust_row, names_ends, with_named_ends
from pathgraph.importers._tables.edges import EdgeTable
from pathgraph.importers._text.lines import first_rows
from pathgraph.importers._text.names import clean_name, is_symbol, is_total_row

_EXPECTED = "An edge table has the columns source, target, and sign or weight."
_SETS, _GENES = ("pathway", "geneset", "gsname", "term"), ("gene", "genesymbol", "symbol")


def recognises(source: Source, text: str) -> bool:
    """Return whether one of a file's first lines is a known header. SRC and TF are genes too, and may be in a set."""
    return any(_reader(row) and sum(map(is_symbol, row)) < 2 for row in first_rows(source))


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the pathways in a file. Without a column `pathway` there is one, named after the file."""
    with open_grid(TableFile(source), _locate) as grid:
        refusal = grid.fault(
            grid.header_line,
            "this is not a pathway file: expected KGML, GPML, BioPAX, CX, SIF, GMT, a pathgraph library or an edge "
            f"table. {_EXPECTED} This line has: {listing(filter(None, grid.header), 8)}.",
        )
        # A large table of something else is not read to its end.
        hopeful = is_trrust_row(grid.header) or any(sum(map(is_symbol, row.cells[:50])) > 1 for row in grid.sample)
        if not _reader(grid.header) and not hopeful:
            raise refusal
        table = Table.from_grid(grid)
    return _pathways(table, source.filename.stem.strip() or "network", options, refusal)


def from_frame(frame: pd.DataFrame, options: ReadOptions) -> list[Pathway]:
    """Return the pathways in a DataFrame. Without a column `pathway` there is one, named `network`."""
    table = Table.from_frame(frame, "The DataFrame")
    refusal = FileFormatError(f"{_EXPECTED} The DataFrame has: {listing(table.header, 20) or 'none'}.")
    return _pathways(table, "network", options, refusal)


def _locate(rows: list[Row]) -> int:
    return find_header(rows, lambda cells: bool(_reader(cells)) or (is_trrust_row(cells) and is_symbol(cells[0])))


def _pathways(table: Table, id: str, options: ReadOptions, refusal: FileFormatError) -> list[Pathway]:
    cleaned = [{cell: clean_name(cell) for cell in set(cells)} for cells in table.columns]
    table = replace(
        table, columns=[[clean[cell] for cell in cells] for clean, cells in zip(cleaned, table.columns, strict=True)]
    )
    if table.lines and is_total_row([cells[-1] for cells in table.columns]):
        table = replace(table, columns=[cells[:-1] for cells in table.columns], lines=table.lines[:-1])
    if reader := _reader(table.header):
        return reader(table, id, options)
    if named := with_named_ends(table):
        return _edges(named, id, options)
    raise refusal


def _reader(header: list[str]) -> Callable[[Table, str, ReadOptions], list[Pathway]] | None:
    keys = set(map(column_key, header))
    if known := [reader for needed, reader in databases.READERS.items() if keys.issuperset(needed)]:
        return known[0]
    if names_ends(header):
        return _edges
    return _members if keys.intersection(_SETS) and keys.intersection(_GENES) else None


def _edges(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    if databases.has_flags(table):
        return databases.read_flagged(table, id, options)
    return EdgeTable(table, options).pathways(id)


def _members(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """Read a row for each gene of each pathway: with weights, as PROGENy has them, and otherwise as gene sets."""
    ends = {table.find(*_SETS) or 0: "source", table.find(*_GENES) or 0: "target"}
    if table.find("weight") is not None:
        header = [ends.get(place, name) for place, name in enumerate(table.header)]
        return EdgeTable(replace(table, header=header), options, footprints=True).pathways(id)
    members = defaultdict(list)
    for name, gene in zip(*(table.columns[place] for place in ends), strict=True):
        members[name].append(gene)
    return gene_sets(table.name, [(name, "", genes) for name, genes in members.items()], options)
