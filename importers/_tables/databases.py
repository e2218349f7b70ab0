"""The tables that OmniPath, SIGNOR and Reactome's functional interactions come in."""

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
from pathgraph.importers._text.names import NO_GENE, is_symbol
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import Meaning, read_relation

_FI_HEADS = {"": 0, "<": 1, ">": 1, "|": -1}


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


def _is_true(cell: str) -> bool:
    return cell.lower() in ("true", "t", "yes") or _weight(cell) == 1


def _omnipath(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    def members(id: str, label: str, kind: str) -> list[Member]:
        if id.startswith("COMPLEX:"):  # its IDs and its symbols are sorted apart, and so do not pair up
            symbols = label.removeprefix("COMPLEX:").split("_")
            return list(map(Member, symbols if all(symbols) else id.removeprefix("COMPLEX:").split("_")))
        return [] if id in NO_GENE or kind in ("small_molecule", "drug") else [Member(label or id, id)]

    relations = Relations(table.name)
    ends = [key for end in ("source", "target") for key in (end, f"{end}genesymbol", f"entitytype{end}")]
    for row in _rows(table, *ends, "isstimulation", "isinhibition", "isdirected", "type", "sources"):
        up, down, directed, kind, origin = row[6:]
        effects = [word for word, flag in (("stimulation", up), ("inhibition", down)) if _is_true(flag)]
        for effect in effects or [""]:
            meaning = read_relation(effect, kind.replace("post_transcriptional", "RNA level"))
            meaning = meaning._replace(directed=not directed or _is_true(directed))
            relations.add(members(*row[:3]), members(*row[3:6]), meaning, origin)
    return [relations.pathway(id, options, database="OmniPath")]


def _reactome_fi(table: Table, id: str, options: ReadOptions) -> list[Pathway]:
    """An arrowhead activates the gene on its side, and a bar inhibits it. A bare line joins both ways, unsigned."""
    relations = Relations(table.name)
    for first, second, words, arrow, score in _rows(table, "gene1", "gene2", "annotation", "direction", "score"):
        left, line, right = arrow.partition("-")
        if not line or not {left, right} <= _FI_HEADS.keys():
            raise FileFormatError(
                f"{table.name}: the direction {arrow!r} of {first} and {second} is not one such as ->."
            )
        words = words.replace("; ", ";")
        for source, target, head in ((first, second, right), (second, first, left)):
            if head or arrow == "-":
                meaning = Meaning(words, _FI_HEADS[head], read_relation(words).type, weight=_weight(score))
                relations.add([Member(source)] * bool(source), [Member(target)] * bool(target), meaning)
    return [relations.pathway(id, options, database="Reactome FI")]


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

    maps: dict[tuple[str, str], Relations] = defaultdict(lambda: Relations(table.name))
    for row in rows:
        meaning = read_relation(*row[6:8])._replace(weight=_weight(row[9]))
        maps[row[10] or id, row[11]].add(members(*row[:3]), members(*row[3:6]), meaning, row[8])
    if unknown:
        warn(
            f"{table.name} does not list the members of {listing(sorted(unknown))}, so their relations are left out. "
            "Read SIGNOR's tables of complexes and protein families together with it, as a list or a folder."
        )
    return [found.pathway(id, options, database="SIGNOR", title=title) for (id, title), found in maps.items()]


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
    ("source", "target", "isstimulation", "isinhibition"): _omnipath,
    ("entitya", "typea", "ida", "entityb", "typeb", "idb", "effect"): _signor,
    ("signorid", "listofentities"): _signor_groups,
    ("gene1", "gene2", "annotation", "direction"): _reactome_fi,
}
