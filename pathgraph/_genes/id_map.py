"""A user's own table of gene IDs: HGNC's, NCBI's, a BioMart export, or two columns."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias, get_args

import pandas as pd

from pathgraph._files.sources import PathLike
from pathgraph._files.tables import Table, TableFile, column_key, open_grid
from pathgraph._files.tables.layout import find_header
from pathgraph._files.tables.rows import Row
from pathgraph._genes.names import guess_organism, name_genes
from pathgraph._genes.spellings import numbers_among, several
from pathgraph._genes.table import GeneTable, IdKind, Pairs, tidy_id
from pathgraph._messages import listing
from pathgraph.errors import FileFormatError, InputError

IdMap: TypeAlias = PathLike | pd.DataFrame | Mapping[Any, Any] | pd.Series | GeneTable

# What HGNC, NCBI, BioMart, biomaRt, MGI and Bioconductor call their columns, as `column_key` spells it.
_NAMES: dict[IdKind, str] = {
    "entrez": r"(?:entrez|ncbigene)(?:gene)?(?:formerlyentrezgene)?(?:id)?(?:suppliedbyncbi)?",
    "symbol": r"(?:gene|hgnc|mgi|approved|marker)?symbol|(?:external)?genename",
    "alias": r"(?:alias|prev|previous)(?:es|symbols?)?|(?:gene|external)?synonyms?|symbolfromnomenclatureauthority",
    "ensembl": r"ensembl(?:gene)?(?:id)?(?:version|suppliedbyensembl)?|genestableid(?:version)?|ensgene",
    "uniprot": r"uniprot(?:kb)?(?:swissprot|sptrembl|trembl|gn|genename)?(?:ids?|accession)?(?:suppliedbyuniprot)?",
    "hgnc": r"hgnc(?:id)?",
    "mgi": r"mgi(?:id|accessionid)?",
    "other": r"locustag",
}
_HUMAN_COLUMNS = [
    *(f"human{name}" for name in ("entrez", "entrezid", "entrezgeneid", "genestableid", "genename", "symbol", "")),
    *(f"hsapienshomolog{name}" for name in ("ensemblgene", "associatedgenename")),
]
_XREFS: dict[str, IdKind] = {"Ensembl": "ensembl", "HGNC": "hgnc", "MGI": "mgi"}
_ORGANISM_XREF = re.compile(r"(?:^|\|)(?!Ensembl:|HGNC:|MGI:|AllianceGenome:|IMGT|miRBase:)[^:|]+:([A-Za-z][^|]*)")
_NOTHING = frozenset({"", "-", "---", "NA", "N/A", "#N/A"})

Columns: TypeAlias = list[tuple[IdKind, list[str]]]


def load_id_map(id_map: IdMap, names: Collection[str] = ()) -> GeneTable:
    """Return the genes that a user's table describes. docs/data.md lists the forms that it may take.

    `names` are those of the study, by which two columns that are the other way round are recognised.
    """
    if isinstance(id_map, GeneTable):
        return id_map
    table = _as_table(id_map)
    if table.has_row_numbers and len(table.header) > 2:
        table = replace(table, header=table.header[1:], columns=table.columns[1:])
    if names and len(table.header) == 2 and _is_plain(table) and _is_swapped(table, set(names)):
        table = Table(table.name, ["", ""], table.columns[::-1])
    genes, columns = _two_columns(table) if _is_plain(table) else _annotated(table, set(names))
    result = GeneTable(lambda kind: _pairs(kind, genes, columns))
    if not any(result.index(kind) for kind, _ in columns):
        raise FileFormatError(f"{table.name} has no row with both a name and its gene.")
    return result


def id_map_columns(id_map: GeneTable) -> dict[str, list[str]]:
    """Return all that an ID map says, as one long table."""
    columns: dict[str, list[str]] = {"kind": [], "gene": [], "id": []}
    for kind in get_args(IdKind):
        genes, ids = id_map.pairs(kind)
        columns["kind"] += [kind] * len(ids)
        columns["gene"] += genes
        columns["id"] += ids
    return columns


def id_map_from(table: pd.DataFrame) -> GeneTable:
    """Return the ID map of a table from `id_map_columns`."""

    def pairs(kind: IdKind) -> Pairs:
        rows = table[table["kind"] == kind]
        return rows["gene"].tolist(), rows["id"].tolist()

    return GeneTable(pairs)


def _is_swapped(table: Table, names: set[str]) -> bool:
    """Return whether the study's names stand second, beside genes. Genes there mean a map of the pathways' names."""
    left, right = table.columns
    if len(names.intersection(right)) <= 2 * len(names.intersection(left)):
        return False
    return bool(guess_organism(left)) and not guess_organism(right)


def _as_table(id_map: IdMap) -> Table:
    if isinstance(id_map, pd.DataFrame):
        return Table.from_frame(id_map, "id_map")
    if isinstance(id_map, Mapping | pd.Series):
        return Table.from_frame(pd.DataFrame(list(id_map.items()), columns=["", ""], dtype=object), "id_map")
    if not isinstance(id_map, str | os.PathLike):
        raise InputError(f"id_map must be a path, a DataFrame, a dict or a Series; got {type(id_map).__name__}.")
    with open_grid(TableFile.at(id_map), _locate) as grid:
        table = Table.from_grid(grid)
    if len(table.header) == 2 and not _is_header(table.header):
        # It may have no header. If it has one, that adds a pair which matches nothing.
        return Table(table.name, ["", ""], [[table.header[side], *table.columns[side]] for side in (0, 1)])
    return table


def _locate(rows: list[Row]) -> int:
    return find_header(rows, _is_header)


def _is_header(cells: list[str]) -> bool:
    names = list(filter(None, cells))
    return len(names) > 1 and any(_kind(name) or column_key(name) in ("geneid", *_HUMAN_COLUMNS) for name in names)


def _kind(name: str) -> IdKind | None:
    return next((kind for kind, pattern in _NAMES.items() if re.fullmatch(pattern, column_key(name))), None)


def _kinds(table: Table) -> list[IdKind | None]:
    """Return the kind of ID in each column."""
    kinds = [_kind(name) for name in table.header]
    for place, name in enumerate(table.header):
        if column_key(name) == "geneid" and "entrez" not in kinds:  # NCBI's are numbers, a GTF file's are Ensembl's
            cells = [cell for cell in table.columns[place] if cell not in _NOTHING]
            kinds[place] = "entrez" if all(tidy_id("entrez", cell).isdecimal() for cell in cells) else "ensembl"
    # Beside SYMBOL, Bioconductor's GENENAME is a description.
    symbols = sorted((p for p, kind in enumerate(kinds) if kind == "symbol"), key=lambda p: _is_name(table.header[p]))
    for place in symbols[1:]:
        kinds[place] = None if _is_name(table.header[place]) else "alias"
    return kinds


def _is_name(name: str) -> bool:
    return column_key(name).endswith("name")


def _is_plain(table: Table) -> bool:
    """Return whether the table is the user's names and then the pathways' genes, and says no more."""
    if len(table.header) != 2:
        return False
    left, right = _kinds(table)
    if left == "entrez" and right is None:  # either the user's names stand second, or these are orthologs
        names = {name for cell in table.columns[1] for name in _ids(cell)}
        return 2 * len(name_genes(names)) >= len(names)
    return not (left and right and left != right and {left, right} & {"entrez", "other"})


def _two_columns(table: Table) -> tuple[list[list[str]], Columns]:
    names, targets = table.columns
    # As Ensembl IDs too, so that they match whatever their version.
    ensembl = [name if name.startswith("ENS") else "" for name in names]
    return _resolved(targets), [("other", names), ("ensembl", ensembl)]


def _annotated(table: Table, names: set[str]) -> tuple[list[list[str]], Columns]:
    """Return the genes of each row, and the columns that hold their IDs."""
    kinds = _kinds(table)
    columns: Columns = [(kind, cells) for kind, cells in zip(kinds, table.columns, strict=True) if kind]
    if kinds and kinds[0] is None and column_key(table.header[0]) != "taxid":
        columns.append(("other", table.columns[0]))
    elif kinds == ["entrez", None]:
        columns.append(("other", table.columns[1]))
    elif names:  # The study's own names may stand in any column.
        own = [cells for kind, cells in zip(kinds, table.columns, strict=True) if not kind]
        best = max(own, key=lambda cells: len(names.intersection(cells)), default=[])
        named = max((len(names.intersection(cells)) for _, cells in columns), default=0)
        if len(names.intersection(best)) > 2 * named and not numbers_among(best):
            columns.append(("other", best))
    place = table.find("dbxrefs")
    if place is not None:
        columns += _split_xrefs(table.columns[place])
    # Where the genes are not named by these Entrez IDs, those are names like any other.
    renamed: Columns = [
        ("other", [tidy_id(kind, cell) for cell in cells]) for kind, cells in columns if kind == "entrez"
    ]
    place = table.find(*_HUMAN_COLUMNS)
    if place is not None:
        # The symbols are another species', so they must not become the genes' labels.
        columns = [("other" if kind == "symbol" else kind, cells) for kind, cells in columns]
        return _resolved(table.columns[place]), columns + renamed
    first = {kind: cells for kind, cells in zip(kinds[::-1], table.columns[::-1], strict=True) if kind}
    tags = first.get("other", [])
    if 2 * sum(tag not in _NOTHING for tag in tags) > len(tags):  # then KEGG often names the genes by them
        numbers = first.get("entrez", [""] * len(tags))
        bare: Columns = [("other", [tidy_id("locus", tag) for tag in tags])]
        return [_ids(tag) or _ids(id) for tag, id in zip(tags, numbers, strict=True)], columns + renamed + bare
    if "entrez" in first:
        return [[tidy_id("entrez", id) for id in _ids(cell)] for cell in first["entrez"]], columns
    cells = first.get("ensembl") or first.get("symbol") or first.get("uniprot")
    if cells:
        return _resolved(cells), columns
    raise FileFormatError(
        f"{table.name} does not say which column holds the pathways' genes. It has: {listing(table.header, 20)}. "
        "Call that column 'entrez_id', or give two columns: your names, then the pathways' genes."
    )


def _split_xrefs(cells: list[str]) -> Iterator[tuple[IdKind, list[str]]]:
    for database, kind in _XREFS.items():
        pattern = re.compile(rf"(?:^|\|){database}:([^|]+)")
        yield kind, ["|".join(pattern.findall(cell)) for cell in cells]
    # The IDs of an organism's own database: FlyBase, WormBase, ZFIN, SGD, TAIR and the like.
    yield "other", ["|".join(_ORGANISM_XREF.findall(cell)) for cell in cells]


def _resolved(cells: list[str]) -> list[list[str]]:
    """Return the genes in each cell: as Entrez IDs where they are human, and otherwise as they stand."""
    rows = [_ids(cell) for cell in cells]
    genes = name_genes({name for row in rows for name in row})
    return [[genes.get(name, name) for name in row] for row in rows]


def _ids(cell: str) -> list[str]:
    return [id for id in several(cell) if id not in _NOTHING] if cell else []


def _pairs(kind: IdKind, genes: list[list[str]], columns: Columns) -> Pairs:
    pairs: dict[tuple[str, str], None] = {}
    for cells in (cells for own, cells in columns if own == kind):
        for row, cell in zip(genes, cells, strict=True):
            # The user's own names may hold anything, so each also counts whole.
            ids = [cell, *_ids(cell)] if kind == "other" and cell not in _NOTHING else _ids(cell)
            pairs.update(((gene, tidy_id(kind, id)), None) for id in ids for gene in row)
    current = set(_pairs("symbol", genes, columns)[1]) if kind == "alias" else set()
    kept = [pair for pair in pairs if pair[1] not in current]
    return [gene for gene, _ in kept], [id for _, id in kept]
