"""Pathways from a table with one row for each edge."""

from functools import cache
from typing import Any

import numpy as np

from pathgraph._files.tables import Table, column_key
from pathgraph._files.tables.numbers import MISSING, to_number
from pathgraph._genes.species import SPECIES
from pathgraph._genes.table import tidy_id
from pathgraph._graph import EDGE_TYPES, Pathway
from pathgraph._graph.columns import text_array
from pathgraph._messages import counted, listing, warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._tables.columns import ENDS, find_columns, is_undirected
from pathgraph.importers._text.names import NO_GENE, PROGENY, Names, complex_members, is_symbol, warn_of_twins
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import Meaning, is_true, read_sign, type_of

_UNCLEAR = "signs that were not understood, and count as unknown"
_LOST = "missing interaction"  # KEGG's word for a relation that the disease has lost


class EdgeTable:
    """A table's columns as the relations of pathways, with an account of what could not be used."""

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
        signs, weights = self._weighted(self._signs(usable), usable)
        meanings = self._meanings(signs, weights)
        sources, targets = self._ends(usable)
        self._warn()
        self._warn_of_contradictions(usable & (signs > 0))
        relations = Relations(self.table.name, self.id_map)
        ids = self.cells.get("pathway", text_array([default_id] * self.size))
        ids = np.where(ids == "", min(ids[usable]), ids)  # a row without a pathway must be counted somewhere
        origins = self._column("origin")
        for row in np.flatnonzero(usable).tolist():
            relations.drafts[ids[row]].add(sources[row], targets[row], meanings[row], origins[row])
        for reason, touched in self.faults.items():
            for id in ids[touched]:
                relations.drafts[id].skipped[reason] += 1
        for id, title in sorted(set(zip(ids[usable], self._column("title")[usable], strict=True))):
            relations.drafts[id].title = relations.drafts[id].title or title
        notes = [*self.notes, *([f"columns not used: {listing(self.unused, 20)}"] if self.unused else [])]
        for draft in relations.drafts.values():
            draft.notes += notes
        is_stated = self.is_regulons or self.names.organism != SPECIES["human"].latin
        return relations.pathways(self.names, organism=self.names.organism if is_stated else "")

    def _column(self, name: str) -> Any:
        return self.cells.get(name, np.broadcast_to(np.array("", dtype=object), self.size))

    def _usable_rows(self) -> Any:
        ends = zip(self.cells["source"], self.cells["target"], strict=True)
        whole = np.array([NO_GENE.isdisjoint(pair) for pair in ends], dtype=bool)
        # Tables that were joined end to end repeat their header.
        words = {name for name in set(self.cells["source"]) if column_key(name) in ENDS["source"]}
        again = np.array([name in words for name in self.cells["source"]], dtype=bool)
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
            return np.ones(self.size, dtype=np.int64)
        unclear = usable & np.array([known.get(cell) is None for cell in cells])
        if unclear.any() and not any(known.values()):
            raise FileFormatError(
                f"{self.table.name}, {self.table.place(unclear.argmax())}: the sign {cells[unclear][0]!r} is not "
                "understood. Write + or -, a number, or a word such as activation or inhibition."
            )
        self.faults[_UNCLEAR] = unclear
        signs = np.array([known.get(cell) or 0 for cell in cells])
        if any(_LOST in cell for cell in known):  # KEGGgraph gives each subtype of a relation a row of its own
            pairs = list(zip(self._column("pathway"), self.cells["source"], self.cells["target"], strict=True))
            lost = {pair for pair, cell in zip(pairs, cells, strict=True) if _LOST in cell}
            signs[[pair in lost for pair in pairs]] = 0
        return signs

    def _weighted(self, signs: Any, usable: Any) -> tuple[Any, list[float | None]]:
        """Return the signs and the weights. A weight that is not finite gives neither."""
        cells = self._column("weight")
        distinct = set(cells)
        mark = "," if any("," in cell for cell in distinct) and not any("." in cell for cell in distinct) else "."
        numbers = {cell: to_number(cell, mark) for cell in distinct}
        weights = np.array([numbers[cell] for cell in cells], dtype=np.float64)
        wrong = ~np.isfinite(weights)
        if wrong.all():
            return signs, [None] * self.size
        if self.places["weight"] == self.places.get("sign"):
            self.faults["weights that are not finite numbers, so that the sign is unknown"] = wrong & usable
            self.faults[_UNCLEAR] &= ~wrong
            signs = np.where(wrong, 0, signs)
        else:
            self.faults["weights that are not finite numbers"] = wrong & usable & ~np.isin(cells, list(MISSING))
        return signs, np.where(wrong, np.nan, weights).tolist()

    def _meanings(self, signs: Any, weights: list[float | None]) -> list[Meaning]:
        """Return what each row says. `pathgraph convert` writes the further columns; others may mean more by them."""
        steps = {cell: tidy_id("entrez", cell) or "1" for cell in set(self._column("distance"))}
        if not all(step.isdecimal() and len(step) < 9 and int(step) for step in steps.values()):
            self.unused.append("distance")
            steps = dict.fromkeys(steps, "1")
        from_subtype = self.places.get("sign", -1) == self.places.get("subtype")

        @cache
        def meaning(sign: int, word: str, subtype: str, direction: str, conflict: str, step: str, via: str) -> Meaning:
            is_ours = word.lower() in EDGE_TYPES  # other words for the type go to `subtype`
            kind = word.lower() if is_ours else type_of(subtype, sign) if from_subtype else "unknown"
            words = ";".join(filter(None, (subtype, "" if is_ours else word)))
            in_conflict = is_true(conflict) and sign == 0
            return Meaning(words, sign, kind, not is_undirected(direction), None, in_conflict, int(steps[step]), via)

        columns = map(self._column, ("type", "subtype", "direction", "conflict", "distance", "via"))
        plain = map(meaning, signs.tolist(), *columns)
        return [
            each if weight is None else each._replace(weight=weight)
            for each, weight in zip(plain, weights, strict=True)
        ]

    def _ends(self, usable: Any) -> tuple[list[list[Member]], list[list[Member]]]:
        """Look up the names, and return the members of each row's source, and of its target."""
        given = [set(self.cells[end][usable]) for end in ENDS]
        # In regulons a complex is one regulator, and stays.
        split = not {"weight", "source_symbol"} & self.cells.keys()
        parts = {name: complex_members(name) if split else [name] for name in given[0] | given[1]}
        sources, targets = ({part for name in names for part in parts[name]} for names in given)
        self.footprints |= set(map(column_key, sources)) <= PROGENY and not all(map(is_symbol, sources))
        self.is_regulons = self.footprints or "weight" in self.cells
        # In other tables mouse symbols have always been the names of their genes, and programs rely on that.
        mouse_ids = self.footprints or self.table.header == ["tf", "target", "mor", "origin"]
        self.names = Names(sorted(targets if self.footprints else sources | targets), self.id_map, mouse_ids=mouse_ids)
        not_genes = sources if self.footprints else self.names.not_genes(sources, targets)
        # A table that pathgraph wrote names its genes rightly already.
        is_named = {"source_symbol", "target_symbol", "conflict"} <= self.cells.keys() and not self.id_map

        @cache
        def source(name: str, symbol: str) -> list[Member]:
            if self.is_regulons and not symbol and self.names.is_alias(name):
                symbol = name  # results show a regulator as its source spells it
            return [Member(part, "", symbol, is_named or part in not_genes) for part in parts.get(name, ())]

        @cache
        def target(name: str, symbol: str) -> list[Member]:
            return [Member(part, "", symbol, is_named) for part in parts.get(name, ())]

        if not is_named:
            warn_of_twins(not_genes, {}, self.table.name)
            warn_of_twins(set(self._column("pathway")), {}, self.table.name)
        return (
            list(map(source, self.cells["source"], self._column("source_symbol"))),
            list(map(target, self.cells["target"], self._column("target_symbol"))),
        )

    def _warn(self) -> None:
        found = [
            f"{reason}: {rows.sum():,}, first on {self.table.place(rows.argmax())}"
            for reason, rows in self.faults.items()
            if rows.any()
        ]
        if found:
            warn(f"{self.table.name} has {'; '.join(found)}.")

    def _warn_of_contradictions(self, positive: Any) -> None:
        for place in self.others:
            cells = self.table.columns[place]
            words = {cell for cell in set(cells) if cell[:1].isalpha() and read_sign(cell) == -1}
            if (rows := positive & np.array([cell in words for cell in cells])).any():
                warn(
                    f"{self.table.name} has {counted(int(rows.sum()), 'edge')} taken as +1 where the column "
                    f"{self.table.header[place]!r} says {cells[rows.argmax()]!r} or the like, first on "
                    f"{self.table.place(rows.argmax())}. If that column holds the signs, name it 'sign'."
                )
