"""An ontology in the OBO format."""

import re
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pathgraph._files.tables import TableFile
from pathgraph._graph.columns import text_array
from pathgraph._messages import counted, listing, warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._ontology.terms import Terms

_STANZA = re.compile(r"\[(\w+)\]")
_TAGS = frozenset({"id", "name", "namespace", "is_a", "relationship", "alt_id", "is_obsolete"})
_PART_OF = ("part_of", "BFO:0000050")
_ESCAPE = re.compile(r"\\(.)")


class Ontology(NamedTuple):
    """The terms that are not obsolete, and what else the file says."""

    terms: Terms
    namespaces: NDArray[np.object_]
    places: dict[str, int]
    """Each term's position, by its ID and by the IDs that were merged into it."""
    obsolete: set[str]
    version: str


def read_obo(file: TableFile) -> Ontology:
    """Return the terms of an OBO file, with their links by `is_a` and `part_of`."""
    (_, header), *stanzas = _stanzas(file)
    by_id: dict[str, dict[str, list[str]]] = {}
    for kind, tags in stanzas:
        if kind == "Term" and "id" in tags:
            term = by_id.setdefault(_word(tags["id"][0]), {})
            for tag, values in tags.items():  # The format lets several stanzas describe one term.
                term.setdefault(tag, []).extend(values)
    gone = {id for id, tags in by_id.items() if _word(tags.get("is_obsolete", [""])[0]).lower() == "true"}
    ids = sorted(by_id.keys() - gone)
    if not ids:
        raise FileFormatError(
            f"{file.name} has no [Term] in use, so it is not an ontology in the OBO format, such as go-basic.obo. "
            "Give the ontology first, and the annotations second."
        )
    places = {_word(old): place for place, id in enumerate(ids) for old in by_id[id].get("alt_id", ())}
    places |= {id: place for place, id in enumerate(ids)}
    names = text_array(_ESCAPE.sub(r"\1", by_id[id].get("name", [""])[0]) for id in ids)
    default = header.get("default-namespace", [""])
    namespaces = text_array(_word(by_id[id].get("namespace", default)[0]) for id in ids)
    obsolete = gone.union(_word(old) for id in gone for old in by_id[id].get("alt_id", ()))

    pairs = [(places[id], parent) for id in ids for parent in _parents(by_id[id]) if parent not in gone]
    if missing := sorted({parent for _, parent in pairs if parent not in places}):
        warn(
            f"{file.name} names {counted(len(missing), 'parent')} that it does not describe, so it may be cut short: "
            f"{listing(missing)}."
        )
    links = np.array([(child, places[parent]) for child, parent in pairs if parent in places], dtype=np.intp)
    terms = Terms(text_array(ids), names, links.reshape(-1, 2).T)
    _refuse_cycles(terms, file.name)
    return Ontology(terms, namespaces, places, obsolete, header.get("data-version", [""])[0].removeprefix("releases/"))


def _stanzas(file: TableFile) -> Iterator[tuple[str, dict[str, list[str]]]]:
    """Yield the header, and then each stanza's kind, with the values of its tags."""
    kind, tags = "", dict[str, list[str]]()
    with closing(file.lines()) as lines:
        for line in map(str.strip, lines):
            if line.startswith("[") and (found := _STANZA.match(line)):
                yield kind, tags
                kind, tags = found[1], {}
                continue
            tag, _, value = line.partition(":")
            if tag in _TAGS or not kind:
                tags.setdefault(tag, []).append(value.partition(" ! ")[0].strip())
    yield kind, tags


def _word(value: str) -> str:
    """Return a value without the qualifiers and the comment that may follow it."""
    return re.split(r"[\s!{]", value, maxsplit=1)[0]


def _parents(tags: dict[str, list[str]]) -> Iterator[str]:
    yield from map(_word, tags.get("is_a", ()))
    for relation, *rest in map(str.split, filter(None, tags.get("relationship", ()))):
        if relation in _PART_OF and rest:
            yield _word(rest[0])


def _refuse_cycles(terms: Terms, where: str) -> None:
    child, parent = terms.links.astype(np.int32)
    graph = sparse.csr_array((np.ones(len(child)), (child, parent)), shape=(len(terms.ids), len(terms.ids)))
    _, labels = connected_components(graph, connection="strong")
    looped = np.unique(child[labels[child] == labels[parent]])
    if len(looped):
        raise FileFormatError(
            f"{where} has a cycle of is_a and part_of, which makes {counted(len(looped), 'term')} their own "
            f"ancestors: {listing(terms.ids[looped])}. Use an ontology without cycles, such as go-basic.obo."
        )
