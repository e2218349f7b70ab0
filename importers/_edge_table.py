"""Pathways from a table with one row for each edge."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._files.sources import Source
from pathgraph._files.table_writer import unguard
from pathgraph._files.tables import Table, TableFile, column_key, open_grid
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.numbers import is_number
from pathgraph._genes.names import name_genes
from pathgraph._genes.table import human_genes, tidy_id, warn_of_dates
from pathgraph._graph import EDGE_TYPES, Pathway
from pathgraph._graph.columns import Columns, take, text_array
from pathgraph._messages import counted, listing, warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._signs import read_sign

# The names that each column may have, as `column_key` spells them, best first.
_NAMES = {
    "source": ("source", "from", "src", "sourcegene", "regulator", "tf", "gene1", "node1"),
    "target": ("target", "to", "dest", "targetgene", "gene2", "node2"),
    "sign": ("sign", "mor", "effect", "weight"),
    "pathway": ("pathway", "pathwayid", "pathwayname"),
    "title": ("title", "pathwayname"),
    "type": ("type", "interaction", "relation"),
    **{name: (column_key(name),) for name in ("source_symbol", "target_symbol", "subtype")},
    **{name: (name,) for name in ("conflict", "distance", "via", "origin")},
}
_ENDS = ("source", "target")
_NO_GENE = frozenset({"", "NA", "N/A", "#N/A", "NaN", "-"})
_EXPECTED = "An edge table has the columns source, target, and sign or weight."


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the pathways in a file. Without a column `pathway` there is one, named after the file."""
    with open_grid(TableFile(source), lambda rows: find_header(rows, _is_header)) as grid:
        if not _is_header(grid.header):
            raise grid.fault(
                grid.header_line,
                f"this is not a pathway file: expected KGML, BioPAX, a pathgraph library or an edge table. {_EXPECTED} "
                f"This line has: {listing(filter(None, grid.header), 8)}.",
            )
        table = Table.from_grid(grid)
    table = replace(table, columns=[list(map(unguard, cells)) for cells in table.columns])
    return _EdgeTable(table, options).pathways(source.filename.stem.strip() or "network")


def from_frame(frame: pd.DataFrame, options: ReadOptions) -> list[Pathway]:
    """Return the pathways in a DataFrame. Without a column `pathway` there is one, named `network`."""
    table = Table.from_frame(frame, "The DataFrame")
    if not _is_header(table.header):
        raise FileFormatError(f"{_EXPECTED} The DataFrame has: {listing(table.header, 20) or 'none'}.")
    return _EdgeTable(table, options).pathways("network")


def _is_header(cells: list[str]) -> bool:
    keys = set(map(column_key, cells))
    return all(keys.intersection(_NAMES[end]) for end in _ENDS)


def _inhibiting(cells: list[str]) -> set[str]:
    """Return the cells that say in words that an edge is negative."""
    return {cell for cell in set(cells) if cell[:1].isalpha() and read_sign(cell) == -1}


def _weighs_only(table: Table, places: dict[str, int]) -> bool:
    """Return whether the weights are confidences, with the signs left to the words in `type`."""
    if not {"sign", "type"} <= places.keys() or column_key(table.header[places["sign"]]) != "weight":
        return False
    weights, words = (table.columns[places[name]] for name in ("sign", "type"))
    return bool(_inhibiting(words)) and -1 not in map(read_sign, set(weights))


class _EdgeTable:
    """A table's columns as the edges of pathways, with an account of what could not be used."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.id_map = table, options.id_map
        places = {name: place for name, keys in _NAMES.items() if (place := table.find(*keys)) is not None}
        if _weighs_only(table, places):
            del places["sign"]
        self.cells = {name: text_array(table.columns[place]) for name, place in places.items()}
        self.size = len(self.cells["source"])
        self.faults: dict[str, Any] = {}
        """For each reason, which rows it touches."""
        self.unused = [name for place, name in enumerate(table.header) if name and place not in places.values()]
        self.notes: list[str] = []
        self.others = [place for place in range(len(table.header)) if place not in places.values()]
        self.others += [places["type"]] if {"sign", "type"} <= places.keys() else []
        """The columns that give no signs, but may contradict them."""

    def pathways(self, default_id: str) -> list[Pathway]:
        usable = self._usable_rows()
        edges = self._mechanisms() | {"sign": self._signs(usable)}
        edges |= self._details(edges["sign"])
        names = sorted({name for end in _ENDS for name in self.cells[end][usable]})
        genes = self._genes(names)
        edges |= {end: text_array(genes.get(name, name) for name in self.cells[end]) for end in _ENDS}
        symbols = self._symbols(edges)
        self._warn(names)
        self._warn_of_contradictions(usable & (edges["sign"] > 0))
        ids = self.cells.get("pathway", text_array([default_id] * self.size))
        members = defaultdict(list)
        fallback = min(ids[usable])  # a row without a pathway must be counted somewhere
        for row, id in enumerate(ids):
            members[id or fallback].append(row)
        return [self._pathway(id, np.array(rows), usable, edges, genes, symbols) for id, rows in members.items()]

    def _pathway(
        self, id: str, rows: Any, usable: Any, edges: Columns, genes: dict[str, str], symbols: dict[str, str]
    ) -> Pathway:
        skipped = {reason: int(touched[rows].sum()) for reason, touched in self.faults.items()}
        rows = rows[usable[rows]]
        names = {name for end in _ENDS for name in self.cells[end][rows]}
        own = sorted({genes.get(name, name) for name in names})
        notes = [*self.notes, *([f"columns not used: {listing(self.unused, 20)}"] if self.unused else [])]
        if genes and (kept := sorted(names.difference(genes))):
            notes.append(f"no single gene is known for {counted(len(kept), 'name')}, kept as given: {listing(kept)}")
        return Pathway(
            id,
            take(edges, rows),
            nodes={"gene": own, "symbol": [symbols[gene] for gene in own]},
            title=min(filter(None, self._column("title")[rows]), default=""),
            note="; ".join(notes),
            skipped=skipped,
        )

    def _column(self, name: str) -> Any:
        return self.cells.get(name, np.broadcast_to(np.array("", dtype=object), self.size))

    def _usable_rows(self) -> Any:
        ends = zip(self.cells["source"], self.cells["target"], strict=True)
        whole = np.array([_NO_GENE.isdisjoint(pair) for pair in ends], dtype=bool)
        # Tables that were joined end to end repeat their header.
        again = np.array([column_key(name) in _NAMES["source"] for name in self.cells["source"]], dtype=bool)
        again[again] = [column_key(name) in _NAMES["target"] for name in self.cells["target"][again]]
        placed = self._column("pathway") != ""
        if not placed.any():
            self.cells.pop("pathway", None)
            placed = ~placed
        self.faults = {"rows without a source or a target": ~whole, "rows without a pathway": whole & ~placed}
        for cells in self.cells.values():
            cells[again] = ""
        if not (usable := whole & placed & ~again).any():
            raise FileFormatError(f"{self.table.name} has a header, but no row with both a source and a target.")
        return usable

    def _signs(self, usable: Any) -> Any:
        cells = self.cells.get("sign", self._column("type"))
        known = {cell: read_sign(cell) for cell in set(cells[usable])}
        if "sign" not in self.cells and not any(sign for cell, sign in known.items() if cell.lower() not in EDGE_TYPES):
            self.notes.append("no signs were given, so every edge is +1")
            unused = f" These columns were not used: {listing(self.unused)}." if self.unused else ""
            warn(f"{self.table.name} has no column 'sign' or 'weight', so every edge is taken as +1.{unused}")
            return np.ones(self.size)
        unclear = usable & np.array([known.get(cell) is None for cell in cells])
        if unclear.any() and not any(known.values()):
            raise FileFormatError(
                f"{self.table.name}, {self.table.place(unclear.argmax())}: the sign {cells[unclear][0]!r} is not "
                "understood. Write + or -, a number, or a word such as activation or inhibition."
            )
        self.faults["signs that were not understood, and count as unknown"] = unclear
        return np.array([known.get(cell) or 0 for cell in cells])

    def _mechanisms(self) -> Columns:
        """Return `type` where it is one of ours. The table's own words go to `subtype`."""
        words = self._column("type")
        ours = {word: word.lower() for word in set(words) if word.lower() in EDGE_TYPES}
        subtypes = (
            ";".join(filter(None, (subtype, "" if word in ours else word)))
            for subtype, word in zip(self._column("subtype"), words, strict=True)
        )
        return {"type": text_array(ours.get(word, "unknown") for word in words), "subtype": text_array(subtypes)}

    def _details(self, signs: Any) -> Columns:
        """Return the further columns that `pathgraph convert` writes. Another table may mean other things by them."""
        details: Columns = {name: self.cells[name] for name in ("via", "origin") if name in self.cells}
        flags = [cell.lower() in ("true", "1") for cell in self._column("conflict")]
        details["conflict"] = np.array(flags) & (signs == 0)
        steps = {cell: tidy_id("entrez", cell) or "1" for cell in set(self._column("distance"))}
        if all(step.isdecimal() and len(step) < 9 and int(step) for step in steps.values()):
            details["distance"] = np.array([int(steps[cell]) for cell in self._column("distance")])
        else:
            self.unused.append("distance")
        return details

    def _genes(self, names: list[str]) -> dict[str, str]:
        """Return the gene of each name that has one. A table that we wrote names its genes rightly already."""
        ours = self.id_map is None and {"source_symbol", "target_symbol", "conflict"} <= self.cells.keys()
        return {} if ours else name_genes(names, self.id_map)

    def _symbols(self, edges: Columns) -> dict[str, str]:
        """Return each gene's symbol: as the table states it, else as it is known, else the name it came under."""
        given: dict[str, str] = {}
        stated: dict[str, str] = {}
        for end in _ENDS:
            given.update(sorted(set(zip(edges[end], self.cells[end], strict=True))))
            stated.update(sorted(p for p in set(zip(edges[end], self._column(f"{end}_symbol"), strict=True)) if p[1]))
        own, human = self.id_map.symbols if self.id_map else {}, human_genes().symbols
        return {
            gene: stated.get(gene) or own.get(gene) or human.get(gene) or (gene if is_number(name) else name)
            for gene, name in given.items()
        }

    def _warn(self, names: list[str]) -> None:
        counts = {reason: int(rows.sum()) for reason, rows in self.faults.items() if rows.any()}
        if counts:
            found = [
                f"{why}: {n:,}, first on {self.table.place(self.faults[why].argmax())}" for why, n in counts.items()
            ]
            warn(f"{self.table.name} has {'; '.join(found)}.")
        warn_of_dates(names, self.table.name)

    def _warn_of_contradictions(self, positive: Any) -> None:
        for place in self.others:
            cells = self.table.columns[place]
            words = _inhibiting(cells)
            if (rows := positive & np.array([cell in words for cell in cells])).any():
                warn(
                    f"{self.table.name} has {counted(int(rows.sum()), 'edge')} taken as +1 where the column "
                    f"{self.table.header[place]!r} says {cells[rows.argmax()]!r} or the like, first on "
                    f"{self.table.place(rows.argmax())}. If that column holds the signs, name it 'sign'."
                )
