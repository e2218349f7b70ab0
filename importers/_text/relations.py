"""A pathway from relations between named entities, each of which may stand for several genes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pathgraph._files import limits
from pathgraph._genes.table import warn_of_dates
from pathgraph._graph import Pathway
from pathgraph._graph.columns import Columns
from pathgraph._messages import counted, listing
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._text.names import Names, warn_of_twins
from pathgraph.importers._text.signs import Meaning

NO_GENES = "relations with an end that has no known gene, such as a chemical"


class Member(NamedTuple):
    """A gene as a source gives it: a symbol, an ID, or both."""

    label: str
    id: str = ""


class Relations:
    """The relations of one file, gathered one by one."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.members: dict[Member, tuple[float, float] | None] = {}
        """Every gene, with or without edges, and its place in a drawing."""
        self.skipped: Counter[str] = Counter()
        self._rows: list[tuple[Sequence[Member], Sequence[Member], Meaning, str]] = []
        self._size = 0

    def add(self, sources: Sequence[Member], targets: Sequence[Member], meaning: Meaning, origin: str = "") -> None:
        """Join every source to every target."""
        self.members.update((member, None) for member in (*sources, *targets) if member not in self.members)
        size = len(sources) * len(targets)
        self._size += size * (2 - meaning.directed)
        check_expansion(self.name, size, self._size)
        if not size:
            self.skipped[NO_GENES] += 1
        self._rows.append((sources, targets, meaning, origin))
        if not meaning.directed:
            self._rows.append((targets, sources, meaning, origin))

    def pathway(self, id: str, options: ReadOptions, organism: str = "", **texts: str) -> Pathway:
        """Return the graph. A gene is found by its ID, else by its label, and otherwise keeps its label."""
        if not self.members and not self.skipped:
            raise FileFormatError(f"{self.name} has no genes and no relations.")
        names = Names({member.label or member.id for member in self.members}, options.id_map, organism)
        by_id = Names({member.id for member in self.members} - {""}, options.id_map, names.organism).genes
        genes = {m: by_id.get(m.id) or names.genes.get(m.label) or m.label or m.id for m in self.members}
        labels = {member.label for member in self.members if not member.id}
        warn_of_twins(labels, names.genes, self.name)
        warn_of_dates(sorted(labels), self.name)
        nodes: dict[str, tuple[str | float | None, ...]] = {}
        for member, place in sorted(self.members.items()):
            nodes.setdefault(genes[member], (names.symbol(genes[member]) or member.label, *(place or (None, None))))
        edges = [
            (genes[source], genes[target], meaning.sign, meaning.type, meaning.words, origin, meaning.weight)
            for sources, targets, meaning, origin in self._rows
            for source in sources
            for target in targets
        ]
        columns = ("source", "target", "sign", "type", "subtype", "origin", "weight")
        kept = sorted(gene for gene in nodes if not gene.isdecimal()) if names.genes else []
        return Pathway(
            id,
            {name: [edge[place] for edge in edges] for place, name in enumerate(columns)},
            nodes={"gene": list(nodes)}
            | {name: [node[place] for node in nodes.values()] for place, name in enumerate(("symbol", "x", "y"))},
            organism=names.organism,
            note=f"no single gene is known for {counted(len(kept), 'name')}, kept as given: {listing(kept)}"
            * bool(kept),
            skipped=self.skipped,
            **texts,
        )


def check_expansion(name: str, largest: int, total: int) -> None:
    """Refuse complexes whose members would give too many edges, for one relation or in all."""
    for count, limit in ((largest, limits.EDGES_PER_RELATION), (total, limits.EDGES_PER_PATHWAY)):
        if count > limit:
            raise LimitError(f"{name} expands to {count:,} edges, past the limit of {limit:,}. Split it.")


def counting_pooled(pathway: Pathway, rows: Columns) -> Pathway:
    """Return a pathway that counts, among what was skipped, how the `rows` that it was made of were pooled."""
    counts = {
        "repeated edges, pooled with the first": len(rows["sign"])
        - len({*zip(rows["source"], rows["target"], strict=True)}),
        "edges given opposite signs, which count as unknown": int(
            pathway._edges["conflict"].sum() - rows["conflict"].sum()
        ),
    }
    return pathway._replace(
        _skipped=dict(sorted((pathway.skipped | {why: n for why, n in counts.items() if n > 0}).items()))
    )
