"""The objects of a BioPAX file as they were written, and the look-ups that every later stage needs."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

BLANK = "_:"
"""How the ID starts of an object that has none in the file."""

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_LAST_PART = re.compile(r"[^/#]+(?=[/#]*$)")
_LONGEST_LABEL = 120


class Xref(NamedTuple):
    """An ID in another database."""

    db: str
    """In lower case, with only letters and digits."""
    id: str
    same: bool
    """Whether it names the object itself (a unification xref) rather than something related."""


@dataclass
class Resources:
    """The class and the properties of each object, by ID. The order of a property's values means nothing."""

    classes: dict[str, str] = field(default_factory=dict)
    properties: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def of_class(self, names: Collection[str]) -> list[str]:
        """Return the objects of some classes, once the file is read."""
        return [id for name in sorted(names) for id in self._by_class.get(name, ())]

    @cached_property
    def _by_class(self) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for id, name in self.classes.items():
            groups[name].append(id)
        return groups

    def values(self, id: str, name: str) -> Sequence[str]:
        """Return the values of one property."""
        found = self.properties.get(id)
        return found.get(name, ()) if found else ()

    def follow(self, ids: Iterable[str], name: str) -> list[str]:
        """Return the values of one property on all of several objects."""
        values: list[str] = []
        for id in ids:
            if (found := self.properties.get(id)) and name in found:
                values += found[name]
        return values

    def missing(self, ids: Iterable[str]) -> list[str]:
        """Return the references that lead to no object of the file."""
        return [id for id in ids if id not in self.classes]

    def names(self, id: str) -> list[str]:
        """Return an object's names, the one meant for display first, and otherwise the shortest."""
        found = self.properties.get(id) or {}
        names: list[str] = []
        for kind in ("displayName", "standardName", "name", "synonym"):
            if kind in found:
                names += found[kind] if len(found[kind]) == 1 else sorted(sorted(found[kind]), key=len)
        return names

    def terms(self, id: str, name: str) -> list[str]:
        """Return, sorted, the words of the vocabularies that a property points to."""
        vocabularies = self.values(id, name)
        return sorted(set(self.follow(vocabularies, "term"))) if vocabularies else []

    def xrefs(self, id: str) -> list[Xref]:
        """Return an object's IDs in other databases, without its literature."""
        xrefs = []
        for xref in self.values(id, "xref"):
            if (kind := self.classes.get(xref)) != "PublicationXref" and (found := self.properties.get(xref)):
                for db in set(found.get("db", ())):
                    xrefs += [Xref(folded(db), value, kind == "UnificationXref") for value in found.get("id", ())]
        return xrefs


@lru_cache(maxsize=1024)
def folded(text: str) -> str:
    """Return only the letters and digits, in lower case: databases and directions are spelled in many ways."""
    return _NOT_ALPHANUMERIC.sub("", text).lower()


def label(text: str) -> str:
    """Return text that can stand in a list joined by `;` or in a chain joined by ` > `."""
    text = " ".join(text.replace(";", ",").replace(">", "›").split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def short_id(id: str) -> str:
    """Return the end of an object's address, by which it can be found in the file."""
    if id.isidentifier() and len(id) <= _LONGEST_LABEL:
        return id
    if id.startswith(BLANK):
        return "(no ID)"
    found = _LAST_PART.search(id[-200:]) if "/" in id or "#" in id else None
    return label(found[0] if found else id) or "(no ID)"
