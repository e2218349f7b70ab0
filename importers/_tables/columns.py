"""Which column of an edge table is which, by its name and by what it holds."""

from dataclasses import replace
from itertools import product

from pathgraph._files.tables import Table, column_key
from pathgraph._files.tables.numbers import MISSING, is_number
from pathgraph._graph import EDGE_TYPES
from pathgraph._messages import warn
from pathgraph.importers._text.names import hold_genes, is_symbol
from pathgraph.importers._text.signs import read_sign

# The names that each column may have, as `column_key` spells them, best first.
ENDS = {
    "source": (
        *("source", "from", "src", "sourcegene", "sourcegenesymbol"),
        *("regulator", "tf", "gene1", "node1", "genea", "protein1"),
    ),
    "target": (
        *("target", "to", "dest", "targetgene", "targetgenesymbol"),
        *("gene2", "node2", "geneb", "protein2"),
    ),
}
_OTHERS = {
    "sign": ("sign", "mor", "effect", "polarity"),
    "weight": ("weight",),
    "pathway": ("pathway", "pathwayid", "pathwayname"),
    "title": ("title", "pathwayname"),
    "type": ("type", "interaction", "relation"),
    **{name: (column_key(name),) for name in ("source_symbol", "target_symbol", "subtype")},
    **{name: (name,) for name in ("conflict", "distance", "via", "origin")},
    "direction": ("direction", "isdirected", "directed"),
}
_DIRECTIONS = dict.fromkeys(("directed", "true", "1"), True) | dict.fromkeys(("undirected", "false", "0"), False)
_TRRUST_MODES = {"activation", "repression", "unknown"}


def names_ends(cells: list[str]) -> bool:
    """Return whether a row names the two ends of an edge."""
    keys = set(map(column_key, cells))
    return all(keys.intersection(names) for names in ENDS.values())


def is_trrust_row(cells: list[str]) -> bool:
    """Return whether a row is TRRUST's: a factor, its target, a mode and the papers."""
    filled = list(filter(None, cells))
    return len(filled) == 4 and filled[2].lower() in _TRRUST_MODES and filled[3][0].isdigit()


def with_named_ends(table: Table) -> Table | None:
    """Return a table whose header names no ends, with those that its content shows; None if it shows none."""
    headless = table.lines is not None and (is_trrust_row(table.header) or any(map(is_symbol, table.header)))
    if headless and table.lines is not None:
        table = replace(
            table,
            header=[f"column {place + 1}" for place in range(len(table.header))],
            columns=[[first, *cells] for first, cells in zip(table.header, table.columns, strict=True)],
            lines=[min(table.lines, default=2) - 1, *table.lines],
        )
        if len(table.header) == 4 and is_trrust_row([cells[0] for cells in table.columns]):
            return replace(table, header=["tf", "target", "mor", "origin"])
    ends = [place for place, cells in enumerate(table.columns) if hold_genes(cells)]
    # Two columns that say the same thing, row for row, are a table of IDs or orthologs.
    if len(ends) != 2 or _same_genes(*(table.columns[place] for place in ends)):
        return None
    first, second = (table.header[place] for place in ends)
    warn(
        f"{table.name} has no columns called source and target, so edges are taken to run from the genes in "
        f"{first!r} to those in {second!r}. If that is wrong, name the columns."
    )
    names = dict(zip(ends, ENDS, strict=True))
    return replace(table, header=[names.get(place, name) for place, name in enumerate(table.header)])


def _same_genes(left: list[str], right: list[str]) -> bool:
    alike = sum(a.lower() == b.lower() or is_symbol(a) != is_symbol(b) for a, b in zip(left, right, strict=True))
    return 2 * alike > len(left)


def find_columns(table: Table) -> dict[str, int]:
    """Return the place of each column that has a use."""
    places = _ends(table) | {name: at for name, keys in _OTHERS.items() if (at := table.find(*keys)) is not None}
    if "direction" in places and not _says_if_directed(table, places["direction"]):
        del places["direction"]
    if "sign" in places:
        if "weight" not in places and column_key(table.header[places["sign"]]) == "mor":
            places["weight"] = places["sign"]
        return places
    weights = {read_sign(cell) for cell in set(table.columns[places["weight"]])} if "weight" in places else set()
    if -1 not in weights:  # weights that are never negative may be confidences, with the signs elsewhere
        free = [at for at in range(len(table.header)) if at not in places.values() and table.header[at] != "strand"]
        named = [places[name] for name in ("type", "subtype") if name in places]
        for at in [*named, *free]:
            signs = _signs_in(table.columns[at], named=at in named)
            if -1 in signs or (1 in signs and not weights):
                return places | {"sign": at}
    return places | ({"sign": places["weight"]} if weights else {})


def _says_if_directed(table: Table, place: int) -> bool:
    """Return whether a column tells directed edges from the others. A 1 under `direction` may as well be a sign."""
    words = set(map(str.lower, table.columns[place]))
    return words <= (
        {"directed", "undirected"} if column_key(table.header[place]) == "direction" else _DIRECTIONS.keys()
    )


def is_undirected(cell: str) -> bool:
    """Return whether a cell of the column `direction` says that its edge runs both ways."""
    return not _DIRECTIONS.get(cell.lower(), True)


def _ends(table: Table) -> dict[str, int]:
    """Choose among columns so named: NicheNet's tables have `from` and `to`, and their database in `source`."""
    named = [[(key, at) for key in keys if (at := table.find(key)) is not None] for keys in ENDS.values()]
    pairs = list(product(*named))

    def merit(pair: tuple[tuple[str, int], ...]) -> tuple[int, bool, bool, bool]:
        sources, targets = (set(table.columns[at]) for _, at in pair)
        alike = ENDS["source"].index(pair[0][0]) == ENDS["target"].index(pair[1][0])
        symbols = all(2 * sum(map(is_symbol, names)) > len(names) for names in (sources, targets))
        return hold_genes(sources) + hold_genes(targets), symbols, not sources.isdisjoint(targets), alike

    best = max(pairs, key=merit) if len(pairs) > 1 else pairs[0]
    return {"source": best[0][1], "target": best[1][1]}


def _signs_in(cells: list[str], *, named: bool) -> set[int | None]:
    """Return the signs that a column states. One with no telling name must hold little else."""
    words = {cell: read_sign(cell) for cell in set(cells) if cell.lower() not in EDGE_TYPES}
    if named:
        return set(words.values())
    numbers = {cell for cell in words if is_number(cell) and cell not in MISSING}
    if numbers and not (numbers <= {"1", "+1", "-1", "0", "1.0", "-1.0", "0.0"} and -1 in words.values()):
        return set()
    if not any(sign and cell != "-" for cell, sign in words.items()):  # a lone dash is a blank
        return set()
    return set(words.values()) if 5 * sum(words.get(cell, 0) is None for cell in cells) <= len(cells) else set()
