"""Cytoscape's simple interaction format, and Pathway Commons' extension of it with a header and a table of nodes."""

import re

from pathgraph._files.sources import Source
from pathgraph._files.tables import column_key
from pathgraph._files.tables.numbers import is_number
from pathgraph._graph import Pathway
from pathgraph._messages import listing, warn
from pathgraph.errors import FileFormatError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._text.lines import first_rows, read_rows
from pathgraph.importers._text.names import NO_GENE, are_capitals, hold_genes, is_remark, is_symbol, is_total_row
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import read_relation, read_sign

_HEADER = ["participanta", "interactiontype", "participantb"]
_RELATION = re.compile(
    r"p[pd]|[a-z]+(?:[-_ ][a-z]+)*[-_ ](?:of|with|by|precedes|affects|produce|complex|component)", re.I
)
# In Pathway Commons these relations have a chemical at one end or both.
_CHEMICAL = re.compile("consumption-controlled-by|controls-production-of|chemical|reacts-with|used-to-produce")


def recognises(source: Source, text: str) -> bool:
    """Return whether the second cell of most lines is a relation, and not the description of a set of genes."""
    rows = [row for row in first_rows(source) if len(row) > 2 and not is_total_row(row)]
    ending = source.filename.suffix.lower()
    if any(set(map(column_key, row)) >= set(_HEADER) for row in rows) or ending == ".sif":
        return True
    if not rows or ending in (".gmt", ".gmx") or _are_sets(rows):
        return False
    relations = sum(_is_relation(row[1]) and not is_number(row[1]) for row in rows)
    signs = sum(row[1] in ("1", "-1", "+1") and len(row) == 3 and not is_number(row[2]) for row in rows)
    return _is_relation(rows[0][1]) and 2 * (relations + signs) > len(rows)


def _are_sets(rows: list[list[str]]) -> bool:
    """Return whether lines of several members start with names that, unlike sources, are not genes as those are."""
    firsts, members = [row[0] for row in rows], {cell for row in rows for cell in row[2:]}
    if 2 * sum(len(row) > 3 for row in rows) <= len(rows) or len(set(firsts)) < len(firsts):
        return False
    if hold_genes(firsts) or not members.isdisjoint(firsts):
        return False
    return hold_genes(members) or all(" " in row[1] for row in rows)


def _is_relation(word: str) -> bool:
    return bool(
        _RELATION.fullmatch(word)
        or (word not in NO_GENE | {"na"} and read_sign(word) is not None and not is_symbol(word))
    )


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return one pathway, named after the file."""
    relations = Relations(source.name, options.id_map)
    draft = relations.drafts[source.filename.stem.strip() or "network"]
    extended = in_nodes = False
    alone: set[str] = set()
    remarks: list[str] = []
    lines: list[list[str]] = []
    order: list[int] = []
    chemicals: set[str] = set()
    for row in read_rows(source):
        cells, keys = row.cells, list(map(column_key, row.cells[:20]))
        if is_total_row(cells):
            continue
        if extended and not in_nodes:
            cells = [cells[at] if at < len(cells) else "" for at in order]
        elif not in_nodes:
            cells = _without_remark(list(filter(None, cells)), remarks)
        if set(keys) >= set(_HEADER):
            extended, in_nodes = True, False
            order = [keys.index(key) for key in (*_HEADER, "interactiondatasource") if key in keys]
        elif keys[:2] == ["participant", "participanttype"]:
            in_nodes = True
        elif in_nodes:
            chemicals.update(cells[:1] if "SmallMolecule" in "".join(cells[1:2]) else ())
        elif len(cells) == 1 or row.filled == 1:
            alone.add(row.first)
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
            draft.add(sources, targets, read_relation(word), "".join(rest[1:2]) if extended else "")
    in_capitals = are_capitals([cells[0] for cells in lines])
    prose = sorted(name for name in alone if extended or is_remark(name, among_capitals=in_capitals))
    if prose or remarks:
        warn(
            f"{source.name} has remarks that are no relation or gene, and are left out: {listing([*prose, *remarks])}."
        )
    for name in alone.difference(prose):
        draft.members.setdefault(Member(name))
    return relations.pathways()


def _is_note_after(target: str, cell: str) -> bool:
    return not is_remark(target) and is_remark(cell, among_capitals=target.isupper())


def _without_remark(cells: list[str], remarks: list[str]) -> list[str]:
    """Return a line without the note that ends it, which goes to `remarks`. In some networks all names have spaces."""
    for place, cell in enumerate(cells):
        if cell.startswith("#") or (place > 2 and _is_note_after(cells[2], cell)):
            remarks.append(" ".join(cells[place:]))
            return cells[:place]
    return cells
