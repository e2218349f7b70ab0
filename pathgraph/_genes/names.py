"""From the names in a user's table, of whatever kind, to genes."""

import re
from collections.abc import Collection, Iterable
from typing import get_args

from pathgraph._genes.table import SPECIES, GeneTable, IdKind, Organism, organism_named, shipped_genes, tidy_id

# A user's own names go first. Aliases go last, as some look like other kinds of ID.
_KINDS: list[IdKind] = sorted(get_args(IdKind), key=lambda kind: (kind != "other", kind == "alias"))
_SAMPLE = 2000
_ENSEMBL: dict[Organism, re.Pattern[str]] = {"human": re.compile(r"ENSG\d"), "mouse": re.compile(r"ENSMUSG\d")}
# Most of the rat's symbols are also the mouse's. These are the families that only one of them has.
_RAT = re.compile(r"RT1[-.]|RGD\d{6}|AABR\d{8}|ENSRNOG\d|Tp53$|Mt-(?:co|nd|atp|cyb)")
_MOUSE = re.compile(r"H2[-.][A-Z]|Gm\d+$|\w+Rik$|ENSMUSG\d|Trp53$|mt[-.][A-Z]")


def name_genes(names: Collection[str], id_map: GeneTable | None = None, organism: str | None = None) -> dict[str, str]:
    """Return the gene of each name that is a number, or that `id_map` or else a shipped table gives to one gene.

    The table is that of `organism`. By default it is the human one, whose symbols count only if the names are human
    as a whole.
    """
    known = organism_named(organism) if organism else "human"
    kinds: list[IdKind] = _KINDS if organism or _looks_human(names) else ["ensembl", "uniprot", "hgnc"]
    genes = {}
    for name in names:
        found = (id_map and _carriers(id_map, name, _KINDS)) or _entrez(name)
        found = found or (_carriers(shipped_genes(known), name, kinds) if known else ())
        if len(found) == 1:
            genes[name] = found[0]
    return genes


def guess_organism(names: Iterable[str]) -> Organism | None:
    """Return the organism that some genes are of, or None if they are another's, or are not genes.

    At least 30% of the names must be its IDs or current symbols, and twice as many as are the other organism's.
    """
    distinct = sorted(set(map(str.strip, names)) - {""})
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    counts: dict[Organism, int] = {}
    for organism in SPECIES:
        counts[organism] = sum(_is_of(organism, name) for name in sample)
        if counts[organism] > 0.7 * len(sample):
            break
    best = max(counts, key=counts.__getitem__)
    if not counts[best] or counts[best] < 0.3 * len(sample) or 3 * counts[best] < 2 * sum(counts.values()):
        return None
    return None if best == "mouse" and are_rat_symbols(distinct) else best


def are_rat_symbols(names: Collection[str]) -> bool:
    """Return whether names that would pass for the mouse's are the rat's."""
    return sum(1 for name in names if _RAT.match(name)) > max(2, sum(1 for name in names if _MOUSE.match(name)))


def _is_of(organism: Organism, name: str) -> bool:
    table = shipped_genes(organism)
    if name.startswith("ENS") and name[-1].isdigit() and len(name) > 10:
        return bool(_ENSEMBL[organism].match(name))
    if entrez := _entrez(name):
        return entrez[0] in table.symbols
    return name in table.index("symbol") or bool(_carriers(table, name, _accession_kinds(name)))


def _looks_human(names: Collection[str]) -> bool:
    """Return whether the symbols among `names` are human as a whole. C3 and F2 are also mouse genes, and just names."""
    human = shipped_genes("human")
    words = [name for name in names if not _entrez(name) and not _carriers(human, name, _accession_kinds(name))]
    if not words:
        return False
    symbols, aliases = human.index("symbol"), human.index("alias")
    current = sum(word in symbols for word in words)
    unknown = [word for word in words if word not in symbols and word not in aliases]
    other_case = sum(word.upper() in symbols or word.upper() in aliases for word in unknown)
    return 2 * len(unknown) <= len(words) and 3 * current >= len(words) and 4 * other_case <= current


def _accession_kinds(name: str) -> list[IdKind]:
    """Return the kind of ID, other than a symbol or a number, that a name has the form of."""
    if name.startswith("ENS"):
        return ["ensembl"]
    if ":" in name:
        return ["mgi" if name.upper().startswith("MGI:") else "hgnc"]
    return ["uniprot"] if len(name) >= 6 and name[1].isdigit() else []


def _entrez(name: str) -> tuple[str, ...]:
    id = tidy_id("entrez", name)
    return (id,) if id.isdecimal() else ()


def _carriers(table: GeneTable, name: str, kinds: list[IdKind]) -> tuple[str, ...]:
    # A bare number is an Entrez ID, never one of HGNC or MGI.
    found = (table.genes_of(kind, name) for kind in kinds if kind not in ("hgnc", "mgi") or ":" in name)
    return next(filter(None, found), ())
