"""From the names in a user's table, of whatever kind, to genes."""

from collections.abc import Collection
from typing import get_args

from pathgraph._genes.table import GeneTable, IdKind, human_genes, tidy_id

# A user's own names go first. Aliases go last, as some look like other kinds of ID.
_KINDS: list[IdKind] = sorted(get_args(IdKind), key=lambda kind: (kind != "other", kind == "alias"))


def name_genes(names: Collection[str], id_map: GeneTable | None = None) -> dict[str, str]:
    """Return the gene of each name that is a number, or that `id_map` or else the human table gives to one gene."""
    kinds: list[IdKind] = _KINDS if _looks_human(names) else ["ensembl", "uniprot"]
    genes = {}
    for name in names:
        found = (id_map and _carriers(id_map, name, _KINDS)) or _entrez(name) or _carriers(human_genes(), name, kinds)
        if len(found) == 1:
            genes[name] = found[0]
    return genes


def _looks_human(names: Collection[str]) -> bool:
    """Return whether the symbols among `names` are human as a whole. C3 and F2 are also mouse genes, and just names."""
    human = human_genes()
    words = [name for name in names if not _entrez(name) and not _carriers(human, name, ["ensembl", "uniprot"])]
    if not words:
        return False
    symbols, aliases = human.index("symbol"), human.index("alias")
    current = sum(word in symbols for word in words)
    unknown = [word for word in words if word not in symbols and word not in aliases]
    other_case = sum(word.upper() in symbols or word.upper() in aliases for word in unknown)
    return 2 * len(unknown) <= len(words) and 3 * current >= len(words) and 4 * other_case <= current


def _entrez(name: str) -> tuple[str, ...]:
    id = tidy_id("entrez", name)
    return (id,) if id.isdecimal() else ()


def _carriers(table: GeneTable, name: str, kinds: list[IdKind]) -> tuple[str, ...]:
    # A bare number is an Entrez ID, never an HGNC one.
    found = (table.genes_of(kind, name) for kind in kinds if kind != "hgnc" or ":" in name)
    return next(filter(None, found), ())
