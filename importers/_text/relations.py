"""The one route from rows to graphs: relations between named entities, each of which may stand for several genes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pathgraph._files import limits
from pathgraph._files.tables.numbers import is_number
from pathgraph._genes.table import GeneTable, warn_of_dates
from pathgraph._graph import Pathway
from pathgraph._messages import counted, listing
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._text.names import Names, warn_of_twins
from pathgraph.importers._text.signs import Meaning

NO_GENES = "relations with an end that has no known gene, such as a chemical"
_COLUMNS = {"subtype": "words"} | {name: name for name in ("sign", "type", "weight", "conflict", "distance", "via")}
"""Each column of the edges that a `Meaning` fills, with its field."""


class Member(NamedTuple):
    """A gene as a source gives it: a label, an ID, or both."""

    label: str
    id: str = ""
    symbol: str = ""
    """What it is to be shown as, if the source says so."""
    as_given: bool = False
    """Whether the label is its name as it stands, and is not looked up."""


class Draft:
    """One pathway's relations, gathered one by one."""

    def __init__(self, where: str) -> None:
        self._where, self._size = where, 0
        self.title = ""
        self.members: dict[Member, tuple[float, float] | None] = {}
        """Every gene, with or without edges, and its place in a drawing."""
        self.skipped: Counter[str] = Counter()
        self.notes: list[str] = []
        self._rows: list[tuple[Member, Member, Meaning, str]] = []

    def add(self, sources: Sequence[Member], targets: Sequence[Member], meaning: Meaning, origin: str = "") -> None:
        """Join every source to every target."""
        size = len(sources) * len(targets)
        self._size += size if meaning.directed else 2 * size
        for count, limit in ((size, limits.EDGES_PER_RELATION), (self._size, limits.EDGES_PER_PATHWAY)):
            if count > limit:
                raise LimitError(f"{self._where} expands to {count:,} edges, past the limit of {limit:,}. Split it.")
        if not size:
            self.skipped[NO_GENES] += 1
        for member in (*sources, *targets):
            self.members.setdefault(member)
        self._rows += [(source, target, meaning, origin) for source in sources for target in targets]

    def pathway(self, id: str, genes: Mapping[Member, str], symbols: Mapping[str, str], **texts: str) -> Pathway:
        """Return the graph, given each member's gene and each gene's symbol."""
        places: dict[str, tuple[float, float] | tuple[None, None]] = {}
        for member in sorted(self.members):
            places.setdefault(genes[member], self.members[member] or (None, None))
        nodes = {
            "gene": list(places),
            "symbol": [symbols[gene] for gene in places],
            "x": [x for x, _ in places.values()],
            "y": [y for _, y in places.values()],
        }
        back = [(target, source, how, origin) for source, target, how, origin in self._rows if not how.directed]
        rows = self._rows + back
        edges: dict[str, list[object]] = {
            "source": [genes[row[0]] for row in rows],
            "target": [genes[row[1]] for row in rows],
            "origin": [row[3] for row in rows],
        }
        edges |= {column: [getattr(row[2], field) for row in rows] for column, field in _COLUMNS.items()}
        texts = {"title": self.title, "note": "; ".join(self.notes)} | texts
        pathway = Pathway(id, edges, nodes=nodes, skipped=None, **texts)
        pairs = [(genes[source], genes[target]) for source, target, _, _ in self._rows]
        stated = {pair for pair, row in zip(pairs, self._rows, strict=True) if row[2].conflict}
        skipped = self.skipped | Counter(
            {
                "repeated edges, pooled with the first": len(pairs) - len(set(pairs)),
                "edges given opposite signs, which count as unknown": int(pathway._edges["conflict"].sum())
                - len(stated),
            }
        )
        return pathway._replace(_skipped=dict(sorted(skipped.items())))


class Relations:
    """The pathways of one file while they are gathered. Their genes are named together, so that they agree."""

    def __init__(self, name: str, id_map: GeneTable | None) -> None:
        self.name, self._id_map = name, id_map
        self.drafts: dict[str, Draft] = defaultdict(lambda: Draft(name))
        """Each pathway, by its ID. One begins when it is first asked for."""

    def names(self, organism: str = "") -> Names:
        """Look up the labels of all members, as genes of `organism`, or else of the one that they fit."""
        return Names({member.label or member.id for member in self._members()}, self._id_map, organism)

    def pathways(self, names: Names | None = None, **texts: str) -> list[Pathway]:
        """Return the graphs. A gene is found by its ID, else by its label, and otherwise keeps its label."""
        members = self._members()
        if not members and not any(draft.skipped for draft in self.drafts.values()):
            raise FileFormatError(f"{self.name} has no genes and no relations.")
        names = names or self.names()
        ids = {member.id for member in members} - {""}
        by_id = Names(ids, self._id_map, names.organism).genes if ids else {}
        found = {m: by_id.get(m.id) or names.genes.get(m.label) for m in members if not m.as_given}
        genes = {member: found.get(member) or member.label or member.id for member in members}
        warn_of_twins({member.label for member in found if not member.id}, names.genes, self.name)
        warn_of_dates(sorted({member.label for member in members if not member.id}), self.name)
        symbols = {genes[m]: m.label for m in sorted(members, reverse=True) if m.label and not is_number(m.label)}
        symbols = {gene: names.symbol(gene) or symbols.get(gene, gene) for gene in genes.values()}
        symbols.update(sorted((genes[member], member.symbol) for member in members if member.symbol))
        for draft in self.drafts.values() if any(found.values()) else ():
            if kept := sorted({genes[m] for m in draft.members if not found.get(m) and not genes[m].isdecimal()}):
                draft.notes.append(
                    f"no single gene is known for {counted(len(kept), 'name')}, kept as given: {listing(kept)}"
                )
        texts = {"organism": names.organism} | texts
        return [draft.pathway(id, genes, symbols, **texts) for id, draft in self.drafts.items()]

    def _members(self) -> set[Member]:
        return {member for draft in self.drafts.values() for member in draft.members}
