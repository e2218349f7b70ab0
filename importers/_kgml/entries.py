"""The entries and relations of one KGML map."""

from collections import Counter
from functools import lru_cache

from lxml import etree

from pathgraph._files import limits
from pathgraph._graph import EDGE_TYPES
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._links import Link

_GENE_ENTRIES = ("gene", "ortholog", "enzyme")
_REFERENCE_MAPS = ("ko", "ec", "rn", "map", "ot", "")
_UP, _DOWN = frozenset({"activation", "expression"}), frozenset({"inhibition", "repression"})
_OLD_SPELLINGS = {"indirect": "indirect effect", "missing": "missing interaction", "ubiquination": "ubiquitination"}
_TYPES = {
    **dict.fromkeys(("expression", "repression"), "expression"),
    **dict.fromkeys(("activation", "inhibition", "state change"), "regulation"),
    **dict.fromkeys(("binding/association", "dissociation"), "binding"),
    **dict.fromkeys(("compound", "hidden compound"), "metabolic"),
    **dict.fromkeys(
        ("phosphorylation", "dephosphorylation", "glycosylation", "ubiquitination", "methylation"), "modification"
    ),
    "indirect effect": "indirect",
}


class KeggMap:
    """A parsed map, and a count of what could not be used in it."""

    def __init__(self, root: etree._Element, name: str) -> None:
        self.root, self.name = root, name
        self.skipped: Counter[str] = Counter()
        self.entries: dict[str, etree._Element] = {}
        self.listed: dict[str, list[str]] = {}
        """The genes that each gene entry lists."""
        self.compounds: dict[str, str] = {}
        self._groups: dict[str, list[str]] = {}
        self._members: dict[str, list[str]] = {}
        self._genes: dict[str, list[str]] = {}
        organism = root.get("org") or root.get("name", "").removeprefix("path:").rstrip("0123456789")
        self.human = organism == "hsa"
        # An organism's map draws the orthologs that the organism lacks as well.
        kinds = _GENE_ENTRIES if organism in _REFERENCE_MAPS else _GENE_ENTRIES[:1]
        for entry in root.iterchildren("entry"):
            id, kind = entry.get("id", ""), entry.get("type")
            if self.entries.setdefault(id, entry) is not entry or not id:
                raise FileFormatError(f"{name}, line {entry.sourceline}: the entry's id {id!r} is empty or not unique.")
            if kind in kinds and (genes := without_prefixes(entry.get("name", ""))):
                self.listed[id] = genes
            elif kind == "compound" and (names := without_prefixes(entry.get("name", ""))):
                self.compounds[id] = names[0]
            elif kind == "group":
                self._groups[id] = [component.get("id", "") for component in entry.iterchildren("component")]
        parts = (part for group in self._groups.values() for part in group)
        self.skipped["group components that do not exist"] = sum(part not in self.entries for part in parts)

    def members(self, entry: str) -> list[str]:
        """Return the entries that an entry stands for: itself, or a group's components, nested too."""
        if entry not in self._groups:
            return [entry]
        if entry not in self._members:
            seen, level = {entry}, {entry}
            for _ in range(limits.NESTING_DEPTH + 1):
                if not (level := {part for group in level for part in self._groups.get(group, ())} - seen):
                    break
                seen |= level
            else:
                raise LimitError(f"{self.name}: group {entry} is nested more than {limits.NESTING_DEPTH} deep.")
            self._members[entry] = sorted(seen.difference(self._groups))
        return self._members[entry]

    def genes(self, entry: str) -> list[str]:
        """Return the genes that an entry stands for."""
        if entry not in self._groups:
            return self.listed.get(entry, [])
        if entry not in self._genes:
            self._genes[entry] = sorted({gene for part in self.members(entry) for gene in self.listed.get(part, ())})
        return self._genes[entry]

    def relations(self) -> tuple[list[Link], list[Link]]:
        """Return the relations between genes, and those with a compound at an end."""
        direct, with_compounds = [], []
        for relation in self.root.iterchildren("relation"):
            ends = relation.get("entry1", ""), relation.get("entry2", "")
            words, compounds = [], []
            for subtype in relation:
                words.append(subtype.get("name", ""))
                if words[-1] == "compound" and (compound := self.compounds.get(subtype.get("value", ""))):
                    compounds.append(compound)
            link = Link(ends[0], ends[1], *_meaning(tuple(words), relation.get("type")), 1, ";".join(sorted(compounds)))
            if self.genes(ends[0]) and self.genes(ends[1]):
                direct.append(link)
            elif not (ends[0] in self.entries and ends[1] in self.entries):
                self.skipped["relations to an entry that does not exist"] += 1
            elif all(self.genes(end) or end in self.compounds for end in ends):
                with_compounds.append(link)
            else:
                self.skipped["relations to another map or an entry with no gene"] += 1
        return direct, with_compounds


def without_prefixes(names: str) -> list[str]:
    """Return the IDs in a `name` attribute: 'hsa:1 hsa:2' gives ['1', '2']."""
    return [id for name in names.split() if (id := name[name.find(":") + 1 :]) and id != "undefined"]


@lru_cache(maxsize=1024)
def _meaning(words: tuple[str, ...], relation_type: str | None) -> tuple[int, str, str, bool]:
    """Return the sign, type, subtype and conflict of a relation."""
    subtypes = {_OLD_SPELLINGS.get(word, word) for word in (word.strip().lower() for word in words)} - {""}
    # A disease map draws the interactions that mutations have abolished, with the sign that they used to have.
    acting = set() if "missing interaction" in subtypes else subtypes
    up, down = bool(acting & _UP), bool(acting & _DOWN)
    types = {_TYPES.get(word, "unknown") for word in subtypes}
    types.add({"GErel": "expression", "ECrel": "metabolic"}.get(relation_type or "", "unknown"))
    return up - down, min(types, key=EDGE_TYPES.index), ";".join(sorted(subtypes)), up and down
