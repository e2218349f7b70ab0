"""Cytoscape's simple interaction format, and Pathway Commons' extension of it with a header and a table of nodes."""

import re

from pathgraph._files.sources import Source
from pathgraph._files.tables import column_key
from pathgraph._files.tables.numbers import is_number
from pathgraph._graph import Pathway
from pathgraph._messages import warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._text.lines import first_rows, read_rows
from pathgraph.importers._text.names import NO_GENE, is_symbol
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import read_relation, read_sign

_HEADER = ["participanta", "interactiontype", "participantb"]
_RELATION = re.compile(
    r"p[pd]|[a-z]+(?:[-_ ][a-z]+)*[-_ ](?:of|with|by|precedes|affects|produce|complex|component)", re.I
)
# In Pathway Commons these relations have a chemical at one end or both.
_CHEMICAL = re.compile("consumption-controlled-by|controls-production-of|chemical|reacts-with|used-to-produce")


def recognises(source: Source, text: str) -> bool:
    """Return whether the second cell of most lines is a relation."""
    rows = [row for row in first_rows(source) if len(row) > 2]
    if any(set(map(column_key, row)) >= set(_HEADER) for row in rows) or source.filename.suffix.lower() == ".sif":
        return True
    relations = sum(_is_relation(row[1]) and not is_number(row[1]) for row in rows)
    signs = sum(row[1] in ("1", "-1", "+1") and len(row) == 3 and not is_number(row[2]) for row in rows)
    return bool(rows) and _is_relation(rows[0][1]) and 2 * (relations + signs) > len(rows)


def _is_relation(word: str) -> bool:
    return bool(
        _RELATION.fullmatch(word)
        or (word not in NO_GENE | {"na"} and read_sign(word) is not None and not is_symbol(word))
    )


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return one pathway, named after the file."""
    relations, extended, in_nodes, alone = Relations(source.name), False, False, set()
    lines: list[list[str]] = []
    order: list[int] = []
    chemicals: set[str] = set()
    for row in read_rows(source):
        cells, keys = row.cells, list(map(column_key, row.cells[:20]))
        if not in_nodes:
            cells = ["".join(cells[at : at + 1]) for at in order] if extended else list(filter(None, cells))
        if set(keys) >= set(_HEADER):
            extended, in_nodes = True, False
            order = [keys.index(key) for key in (*_HEADER, "interactiondatasource") if key in keys]
        elif keys[:2] == ["participant", "participanttype"]:
            in_nodes = True
        elif in_nodes:
            chemicals.update(cells[:1] if "SmallMolecule" in "".join(cells[1:2]) else ())
        elif row.filled == 1:
            alone.add(next(filter(None, cells)))
        elif len(cells) < 3 or not all(cells[:3]) or ("." in cells[-1] and is_number(cells[-1])):
            raise FileFormatError(
                f"{source.name}, line {row.line}: a line of SIF needs a gene, a relation and then only genes. "
                "For other columns, add a header such as source, sign, target."
            )
        else:
            lines.append(cells)
    if not lines:
        raise FileFormatError(f"{source.name} has no line with a gene, a relation and a gene.")
    for first, word, *rest in lines:
        for second in rest[:1] if extended else rest:
            ends = (
                [] if name in chemicals or name.startswith("CHEBI:") else [Member(name)] for name in (first, second)
            )
            sources, targets = ([], []) if _CHEMICAL.search(word) else ends
            relations.add(sources, targets, read_relation(word), "".join(rest[1:2]) if extended else "")
    if prose := sorted(name for name in alone if " " in name or extended):
        warn(f"{source.name} has lines that are no relation or gene, and are left out, such as {prose[0]!r}.")
    relations.members.update((Member(name), None) for name in alone.difference(prose))
    return [relations.pathway(source.filename.stem.strip() or "network", options)]
