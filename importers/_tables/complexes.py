"""Complexes in a plain edge table, written as OmniPath writes them: the members' symbols joined by `_`."""

import re
from dataclasses import replace
from itertools import product

from pathgraph._files.tables import Table
from pathgraph._genes.table import human_genes
from pathgraph.importers._tables.columns import find_columns
from pathgraph.importers._text.names import is_symbol
from pathgraph.importers._text.relations import check_expansion


def with_members(table: Table) -> Table:
    """Return a table with a row for each member of each complex. In regulons a complex is one regulator, and stays."""
    places = find_columns(table)
    sources, targets = (table.columns[places[end]] for end in ("source", "target"))
    members = {name: _members(name) for name in {*sources, *targets}}
    if {"weight", "source_symbol"} & places.keys() or all(len(parts) == 1 for parts in members.values()):
        return table
    sizes = [len(members[source]) * len(members[target]) for source, target in zip(sources, targets, strict=True)]
    check_expansion(table.name, max(sizes), sum(sizes))
    rows = [(row, *ends) for row in range(len(sizes)) for ends in product(members[sources[row]], members[targets[row]])]
    columns = [[cells[row] for row, _, _ in rows] for cells in table.columns]
    columns[places["source"]], columns[places["target"]] = [row[1] for row in rows], [row[2] for row in rows]
    return replace(table, columns=columns, lines=table.lines and [table.lines[row] for row, _, _ in rows])


def _members(name: str) -> list[str]:
    parts = re.sub(r"^COMPLEX:|CHEBI_\d+_|_CHEBI_\d+", "", name).split("_")
    if parts == [name] or not all(parts):
        return [name]
    current = sum(map(is_symbol, parts))
    old = sum(part.isupper() and part in human_genes().index("alias") for part in parts)
    return parts if name.startswith("COMPLEX:") or (current and 2 * (current + old) > len(parts)) else [name]
