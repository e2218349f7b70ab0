"""The objects of a BioPAX file as they were written, and the look-ups that every later stage needs."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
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
        """Return the objects of some classes."""
        return [id for id, name in self.classes.items() if name in names]

    def values(self, id: str, name: str) -> Sequence[str]:
        """Return the values of one property."""
        found = self.properties.get(id)
        return found.get(name, ()) if found else ()

    def follow(self, ids: Iterable[str], name: str) -> list[str]:
        """Return the values of one property on all of several objects."""
        return [value for id in ids for value in self.values(id, name)]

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
        return [
            Xref(folded(db), value, self.classes.get(xref) == "UnificationXref")
            for xref in self.values(id, "xref")
            if self.classes.get(xref) != "PublicationXref"
            for db in self.values(xref, "db")
            for value in self.values(xref, "id")
        ]


def folded(text: str) -> str:
    """Return only the letters and digits, in lower case: databases and directions are spelled in many ways."""
    return _NOT_ALPHANUMERIC.sub("", text).lower()


def label(text: str) -> str:
    """Return text that can stand in a list joined by `;` or in a chain joined by ` > `."""
    text = " ".join(text.replace(";", ",").replace(">", "›").split())
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def short_id(id: str) -> str:
    """Return the end of an object's address, by which it can be found in the file."""
    if id.startswith(BLANK):
        return "(no ID)"
    found = _LAST_PART.search(id[-200:]) if "/" in id or "#" in id else None
    return label(found[0] if found else id) or "(no ID)"
