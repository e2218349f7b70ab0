"""From the names in a user's table, of whatever kind, to genes."""

from collections.abc import Collection, Iterable
from typing import get_args

from pathgraph._genes.recognise import LEAST_SHARE, NEAR_TIE, known_names, marks_among
from pathgraph._genes.species import HUMAN_AND_MOUSE, Organism, organism_named
from pathgraph._genes.table import GeneTable, IdKind, kinds_of, shipped_genes, tidy_id

# A user's own names go first. Aliases go last, as some look like other kinds of ID.
_KINDS: list[IdKind] = sorted(get_args(IdKind), key=lambda kind: (kind != "other", kind == "alias"))
_SAMPLE = 2000


def name_genes(names: Collection[str], id_map: GeneTable | None = None, organism: str | None = None) -> dict[str, str]:
    """Return the gene of each name that is a number, or that `id_map` or else a shipped table gives to one gene.

    The table is that of `organism`. By default it is the human one, whose symbols count only if the names are human
    as a whole.
    """
    known = organism_named(organism) if organism else "human"
    kinds: list[IdKind] = _KINDS if organism or _looks_human(names) else ["ensembl", "uniprot", "hgnc"]
    genes = {}
    for name in names:
        found = (id_map and carriers(id_map, name)) or _entrez(name)
        found = found or (carriers(shipped_genes(known), name, kinds) if known else ())
        if len(found) == 1:
            genes[name] = found[0]
    return genes


def guess_organism(names: Iterable[str], also: Organism | None = None) -> Organism | None:
    """Return "human" or "mouse" for the genes of some pathways, or None if they are another's, or are not genes.

    At least 30% of the names must be its IDs or current symbols, and twice as many as are the other organism's.
    `also` is the species of a study, which is returned instead if it fits about as well.
    """
    distinct = sorted(set(map(str.strip, names)) - {""})
    sample = distinct[:: len(distinct) // _SAMPLE + 1]
    least = max(LEAST_SHARE * len(sample), 1)
    counts: dict[Organism, int] = {}
    for organism in HUMAN_AND_MOUSE:
        counts[organism] = len(known_names(organism, sample))
        if counts[organism] > (1 - LEAST_SHARE) * len(sample):
            break
    best = max(counts, key=counts.__getitem__)
    if also and also not in HUMAN_AND_MOUSE and len(known_names(also, sample)) >= max(NEAR_TIE * counts[best], least):
        return also
    if counts[best] < least or 3 * counts[best] < 2 * sum(counts.values()):
        return None
    return None if best == "mouse" and _are_rat_symbols(distinct) else best


def carriers(table: GeneTable, name: str, kinds: Iterable[IdKind] = _KINDS) -> tuple[str, ...]:
    """Return the genes that have a name, by the first kind of ID that knows it."""
    # A bare number is an Entrez ID, never one of HGNC or MGI.
    found = (table.genes_of(kind, name) for kind in kinds if kind not in ("hgnc", "mgi") or ":" in name)
    return next(filter(None, found), ())


def _are_rat_symbols(names: Collection[str]) -> bool:
    """Return whether names that would pass for the mouse's are the rat's."""
    marks = marks_among(names)
    return marks["rat"] > max(2, marks["mouse"])


def _looks_human(names: Collection[str]) -> bool:
    """Return whether the symbols among `names` are human as a whole. C3 and F2 are also mouse genes, and just names."""
    human = shipped_genes("human")
    words = [name for name in names if not _entrez(name) and not carriers(human, name, _accession_kinds(name))]
    if not words:
        return False
    symbols, aliases = human.index("symbol"), human.index("alias")
    current = sum(word in symbols for word in words)
    unknown = [word for word in words if word not in symbols and word not in aliases]
    other_case = sum(word.upper() in symbols or word.upper() in aliases for word in unknown)
    return 2 * len(unknown) <= len(words) and 3 * current >= len(words) and 4 * other_case <= current


def _accession_kinds(name: str) -> list[IdKind]:
    return [kind for kind in kinds_of(name) if kind != "symbol"]


def _entrez(name: str) -> tuple[str, ...]:
    id = tidy_id("entrez", name)
    return (id,) if id.isdecimal() else ()
