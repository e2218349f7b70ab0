"""Pathways from a table with one row for each edge."""

from collections import defaultdict
from typing import Any

import numpy as np

from pathgraph._files.tables import Table, column_key
from pathgraph._files.tables.numbers import MISSING, is_number, to_number
from pathgraph._genes.table import SPECIES, tidy_id, warn_of_dates
from pathgraph._graph import EDGE_TYPES, Pathway
from pathgraph._graph.columns import Columns, take, text_array
from pathgraph._messages import counted, listing, warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._tables.columns import ENDS, find_columns
from pathgraph.importers._text.names import NO_GENE, PROGENY, Names, is_symbol, warn_of_twins
from pathgraph.importers._text.relations import counting_pooled
from pathgraph.importers._text.signs import read_sign

_UNCLEAR = "signs that were not understood, and count as unknown"


def _inhibiting(cells: list[str]) -> set[str]:
    """Return the cells that say in words that an edge is negative."""
    return {cell for cell in set(cells) if cell[:1].isalpha() and read_sign(cell) == -1}


class EdgeTable:
    """A table's columns as the edges of pathways, with an account of what could not be used."""

    def __init__(self, table: Table, options: ReadOptions, *, footprints: bool = False) -> None:
        """With `footprints`, the sources are pathways and not genes, as PROGENy's are."""
        self.table, self.id_map, self.footprints = table, options.id_map, footprints
        self.places = places = find_columns(table)
        self.cells = {name: text_array(table.columns[place]) for name, place in places.items()}
        self.size = len(self.cells["source"])
        self.faults: dict[str, Any] = {}
        """For each reason, which rows it touches."""
        self.unused = [name for place, name in enumerate(table.header) if name and place not in places.values()]
        self.notes: list[str] = []
        self.others = [place for place in range(len(table.header)) if place not in places.values()]
        self.others += [places["type"]] if "type" in places and places["type"] != places.get("sign") else []
        """The columns that give no signs, but may contradict them."""

    def pathways(self, default_id: str) -> list[Pathway]:
        """Return the pathways. Without a column `pathway` there is one."""
        usable = self._usable_rows()
        edges = self._mechanisms() | self._weighted(self._signs(usable), usable)
        edges |= self._details(edges["sign"])
        sources, targets = (set(self.cells[end][usable]) for end in ENDS)
        names = sorted(sources | targets)
        apart = self._name_genes(sources, targets)
        genes = self.names.genes if self.id_map or not self._is_ours else {}
        edges["source"] = text_array(name if name in apart else genes.get(name, name) for name in self.cells["source"])
        edges["target"] = text_array(genes.get(name, name) for name in self.cells["target"])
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
        names = {name for end in ENDS for name in self.cells[end][rows]}
        own = sorted({gene for end in ENDS for gene in edges[end][rows]})
        one_way, both_ways = take(edges, rows), take(edges, rows[self._column("direction")[rows] == "undirected"])
        both_ways |= {"source": both_ways["target"], "target": both_ways["source"]}
        notes = [*self.notes, *([f"columns not used: {listing(self.unused, 20)}"] if self.unused else [])]
        if genes and (kept := sorted(name for name in names.intersection(own) if not name.isdecimal())):
            notes.append(f"no single gene is known for {counted(len(kept), 'name')}, kept as given: {listing(kept)}")
        pathway = Pathway(
            id,
            {name: np.concatenate([one_way[name], both_ways[name]]) for name in edges},
            nodes={"gene": own, "symbol": [symbols[gene] for gene in own]},
            title=min(filter(None, self._column("title")[rows]), default=""),
            organism=self.names.organism if self.is_regulons or self.names.organism != SPECIES["human"] else "",
            note="; ".join(notes),
            skipped=skipped,
        )
        return counting_pooled(pathway, one_way)

    def _column(self, name: str) -> Any:
        return self.cells.get(name, np.broadcast_to(np.array("", dtype=object), self.size))

    def _usable_rows(self) -> Any:
        ends = zip(self.cells["source"], self.cells["target"], strict=True)
        whole = np.array([NO_GENE.isdisjoint(pair) for pair in ends], dtype=bool)
        # Tables that were joined end to end repeat their header.
        again = np.array([column_key(name) in ENDS["source"] for name in self.cells["source"]], dtype=bool)
        again[again] = [column_key(name) in ENDS["target"] for name in self.cells["target"][again]]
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
        cells = self._column("sign")
        known = {cell: read_sign(cell) for cell in set(cells[usable])}
        if "sign" not in self.cells:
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
        self.faults[_UNCLEAR] = unclear
        return np.array([known.get(cell) or 0 for cell in cells])

    def _weighted(self, signs: Any, usable: Any) -> Columns:
        """Return the signs and the weights. A weight that is not finite gives neither."""
        cells = self._column("weight")
        distinct = set(cells)
        mark = "," if any("," in cell for cell in distinct) and not any("." in cell for cell in distinct) else "."
        numbers = {cell: to_number(cell, mark) for cell in distinct}
        weights = np.array([numbers[cell] for cell in cells], dtype=np.float64)
        wrong = ~np.isfinite(weights)
        if wrong.all():
            return {"sign": signs}
        if self.places["weight"] == self.places.get("sign"):
            self.faults["weights that are not finite numbers, so that the sign is unknown"] = wrong & usable
            self.faults[_UNCLEAR] &= ~wrong
            signs = np.where(wrong, 0, signs)
        else:
            self.faults["weights that are not finite numbers"] = wrong & usable & ~np.isin(cells, list(MISSING))
        return {"sign": signs, "weight": np.where(wrong, np.nan, weights)}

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

    @property
    def _is_ours(self) -> bool:
        """Whether pathgraph wrote this table, which then names its genes rightly already."""
        return {"source_symbol", "target_symbol", "conflict"} <= self.cells.keys()

    def _name_genes(self, sources: set[str], targets: set[str]) -> set[str]:
        """Look up the names, and return the sources that are not genes."""
        self.footprints |= set(map(column_key, sources)) <= PROGENY and not all(map(is_symbol, sources))
        self.is_regulons = self.footprints or "weight" in self.cells
        # In other tables mouse symbols have always been the names of their genes, and programs rely on that.
        mouse_ids = self.footprints or self.table.header == ["tf", "target", "mor", "origin"]
        self.names = Names(sorted(targets if self.footprints else sources | targets), self.id_map, mouse_ids=mouse_ids)
        return sources if self.footprints else self.names.not_genes(sources, targets)

    def _symbols(self, edges: Columns) -> dict[str, str]:
        """Return each gene's symbol: as the table states it, else as it is known, else the name it came under."""
        given: dict[str, str] = {}
        stated: dict[str, str] = {}
        if self.is_regulons:  # results show a regulator as its source spells it
            spellings = sorted(set(zip(edges["source"], self.cells["source"], strict=True)))
            stated.update(pair for pair in spellings if self.names.is_alias(pair[1]))
        for end in ENDS:
            given.update(sorted(set(zip(edges[end], self.cells[end], strict=True))))
            stated.update(sorted(p for p in set(zip(edges[end], self._column(f"{end}_symbol"), strict=True)) if p[1]))
        return {
            gene: stated.get(gene) or self.names.symbol(gene) or (gene if is_number(name) else name)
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
        if not self._is_ours:
            warn_of_twins(set(self.cells["source"]) if self.footprints else names, self.names.genes, self.table.name)
            warn_of_twins(set(self._column("pathway")), {}, self.table.name)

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
