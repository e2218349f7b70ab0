"""The tables that OmniPath, SIGNOR and Reactome's functional interactions come in."""

import re
from collections import defaultdict

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._files.tables import Table, TableFile, column_key
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.numbers import to_number
from pathgraph._graph import Pathway
from pathgraph._messages import counted, listing, warn
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._gene_sets import gene_sets
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._tables.columns import ENDS, find_columns
from pathgraph.importers._text.names import NO_GENE, complex_members, is_symbol
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import FLAG_KEYS, Meaning, flagged_effects, is_true, read_relation, type_of

_FI_HEADS = {"": 0, "<": 1, ">": 1, "|": -1}
_FI_MUTUAL = re.compile("complex|input|predicted|binding|association|interaction|compound|reaction")
_NO = ("false", "f", "no", "0", "0.0", "0,0", "", "na")


def _rows(table: Table, *keys: str) -> list[tuple[str, ...]]:
    """Return the cells of these columns, with '' for one that is absent, and pass over a repeated header."""
    blank = [""] * len(table.columns[0])
    columns = [blank if (place := table.find(key)) is None else table.columns[place] for key in keys]
    rows = [row for row in zip(*columns, strict=True) if column_key(row[0]) != keys[0]]
    whole = [row for row in rows if sum(map(bool, row)) > 1]
    if not whole:
        raise FileFormatError(f"{table.name} has a header, but no rows.")
    if len(whole) < len(rows):
        warn(f"{table.name} has {counted(len(rows) - len(whole), 'row')} with no relation, which cannot be used.")
    return whole


def _weight(cell: str) -> float | None:
    value = to_number(cell.replace(",", "."), ".")
    return value if value is not None and abs(value) < float("inf") else None


def has_flags(table: Table) -> bool:
    """Return whether a table states its signs in columns of yes and no, as OmniPath's does."""
    places = [place for key in FLAG_KEYS if (place := table.find(key)) is not None]
    words = {cell.lower() for place in places for cell in set(table.columns[place])}
    is_omnipath = table.find("isstimulation", "consensusstimulation") is not None
    are_flags = all(is_true(word) or word in _NO for word in words)
    return is_omnipath or (bool(places) and are_flags and table.find("sign", "mor", "effect") is None)


def read_flagged(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """Read OmniPath's table, or another with such columns of signs."""

    def members(id: str, label: str, kind: str) -> list[Member]:
        if id in NO_GENE or kind in ("small_molecule", "drug"):
            return []
        if id.startswith("COMPLEX:"):  # its IDs and its symbols are sorted apart, and so do not pair up
            symbols = label.removeprefix("COMPLEX:").split("_")
            return list(map(Member, symbols if all(symbols) else id.removeprefix("COMPLEX:").split("_")))
        return [Member(label, id)] if label not in ("", id) else list(map(Member, complex_members(id)))

    relations, places = Relations(table.name, options.id_map), find_columns(table)
    named = {name: column_key(table.header[at]) for name, at in places.items()}
    # Where there are both, `source` has the IDs, and `source_genesymbol` the labels.
    ids = {end: end if table.find(end) is not None and "genesymbol" in named[end] else named[end] for end in ENDS}
    ends = [key for end in ENDS for key in (ids[end], f"{end}genesymbol", f"entitytype{end}")]
    about = ("isdirected", "type", "sources", named.get("pathway", "pathway"), named.get("title", "title"))
    only_inhibition = all(table.find(key) is None for key in FLAG_KEYS if re.search("stimulation|activation", key))
    for row in _rows(table, *ends, *about, *FLAG_KEYS):
        directed, kind, origin, pathway, title = row[6:11]
        draft = relations.drafts[pathway or id]
        draft.title = draft.title or title
        effects = flagged_effects(dict(zip(FLAG_KEYS, row[11:], strict=True)))
        for effect in effects or ["stimulation" if only_inhibition else ""]:
            meaning = read_relation(effect, kind.replace("post_transcriptional", "RNA level"))
            meaning = meaning._replace(directed=not directed or is_true(directed))
            draft.add(members(*row[:3]), members(*row[3:6]), meaning, origin)
    is_omnipath = table.find("isstimulation", "consensusstimulation") is not None
    return relations.pathways(database="OmniPath" if is_omnipath else "")


def _reactome_fi(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """An arrowhead activates the gene on its side, and a bar inhibits it. A bare line joins both ways, unsigned."""
    relations = Relations(table.name, options.id_map)
    for first, second, words, arrow, score in _rows(table, "gene1", "gene2", "annotation", "direction", "score"):
        left, line, right = arrow.partition("-")
        if not line or not {left, right} <= _FI_HEADS.keys():
            raise FileFormatError(
                f"{table.name}: the direction {arrow!r} of {first} and {second} is not one such as ->."
            )
        ones, others = ([Member(gene)] if gene else [] for gene in (first, second))
        forward, backward = _words_each_way(words)
        for sources, targets, head, own in ((ones, others, right, forward), (others, ones, left, backward)):
            if head or arrow == "-":
                meaning = Meaning(own, _FI_HEADS[head], type_of(own, _FI_HEADS[head]), weight=_weight(score))
                relations.drafts[id].add(sources, targets, meaning)
    return relations.pathways(database="Reactome FI")


def _words_each_way(annotation: str) -> tuple[str, str]:
    """Return what is said of the first gene's action on the second, and of the second's on the first."""
    words = [word.strip() for word in annotation.split(";")]
    forward = [word for word in words if not word.endswith(" by")]
    backward = [word for word in words if word.endswith(" by") or _FI_MUTUAL.search(word)]
    return ";".join(forward or words), ";".join(backward or words)


def _signor(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """Complexes and families stand for their members, which SIGNOR lists in tables of their own."""
    groups: dict[str, set[str]] = defaultdict(set)
    for other in options.sources:
        for group, _, parts in _groups(_group_table(other)):
            groups[group].update(parts)
    ends = [f"{key}{side}" for side in "ab" for key in ("entity", "type", "id")]
    rows = _rows(table, *ends, "effect", "mechanism", "signorid", "score", "pathwayid", "pathwayname")
    for row in rows:
        if row[6] == "form complex" and row[1] in ("protein", "complex", "proteinfamily"):
            groups[row[5]].add(row[2])
    unknown: set[str] = set()

    def members(label: str, kind: str, id: str) -> list[Member]:
        if column_key(kind) in ("protein", "mirna", "ncrna", "lncrna"):
            return [Member(label, id)] if label or id else []
        if column_key(kind) not in ("complex", "proteinfamily", "fusionprotein"):
            return []
        found = [Member("", part) for part in _flat(id, groups, table.name)] or named_members(label)
        unknown.update([] if found else [label])
        return found

    relations = Relations(table.name, options.id_map)
    for row in rows:
        meaning = read_relation(*row[6:8])._replace(weight=_weight(row[9]))
        draft = relations.drafts[row[10] or id]
        draft.title = draft.title or row[11]
        draft.add(members(*row[:3]), members(*row[3:6]), meaning, row[8])
    if unknown:
        warn(
            f"{table.name} does not list the members of {listing(sorted(unknown))}, so their relations are left out. "
            "Read SIGNOR's tables of complexes and protein families together with it, as a list or a folder."
        )
    return relations.pathways(database="SIGNOR")


def named_members(label: str) -> list[Member]:
    """Return the members of a complex that is named after them all, as SMAD2/SMAD4 is."""
    parts = label.split("/")
    return list(map(Member, parts)) if len(parts) > 1 and all(map(is_symbol, parts)) else []


def _flat(group: str, groups: dict[str, set[str]], where: str) -> list[str]:
    seen, level = {group}, {group}
    for _ in range(limits.NESTING_DEPTH):
        if not (level := set().union(*(groups.get(name, ()) for name in level)) - seen):
            return sorted(name for name in seen - {group} if not name.startswith(("SIGNOR-", "CHEBI:", "CID:")))
        seen |= level
    raise LimitError(f"{where}: the complex {group} is nested past the limit of {limits.NESTING_DEPTH} levels.")


def _group_table(source: Source) -> Table | None:
    if "listofentities" not in column_key(source.head().decode("latin-1")):
        return None
    return Table.read(TableFile(source), lambda rows: find_header(rows, lambda row: "signorid" in map(column_key, row)))


def _groups(table: Table | None) -> list[tuple[str, str, list[str]]]:
    rows = _rows(table, "signorid", "complexname", "protfamilyname", "listofentities") if table else ()
    return [(id, name or family, parts.replace(",", " ").split()) for id, name, family, parts in rows]


def _signor_groups(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """Beside SIGNOR's relations this table only gives the members of their complexes. Alone, it is gene sets."""
    if any("entitya" in column_key(other.head().decode("latin-1")) for other in options.sources):
        return []
    groups = {group: set(parts) for group, _, parts in _groups(table)}
    sets = [(group, name, _flat(group, groups, table.name)) for group, name, _ in _groups(table)]
    return gene_sets(table.name, list(sets), options)


# The columns by which each table is known.
READERS = {
    ("entitya", "typea", "ida", "entityb", "typeb", "idb", "effect"): _signor,
    ("signorid", "listofentities"): _signor_groups,
    ("gene1", "gene2", "annotation", "direction"): _reactome_fi,
}
