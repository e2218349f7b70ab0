"""Which gene an ID names: the shipped tables of each species, and the form that a user's own table takes."""

import re
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from importlib.resources import files
from typing import Literal, TypeAlias

from pathgraph._genes.species import Organism, organism_named
from pathgraph._messages import listing, warn

IdKind: TypeAlias = Literal["entrez", "symbol", "alias", "ensembl", "uniprot", "hgnc", "mgi", "locus", "other"]
"""`locus` is for the IDs of a species' own database, such as FBgn0013983, and `other` for a user's own names."""
Pairs: TypeAlias = tuple[Sequence[str], Sequence[str]]
"""Genes, and beside each an ID that it carries."""

# An ID is what a prefix and the pattern's group make.
_TIDYING: dict[IdKind, tuple[str, re.Pattern[str]]] = {
    "entrez": ("", re.compile(r"(?i:hsa:|mmu:|entrez(?:id)?:|ncbigene:)?(\d+)(?:\.0*)?")),
    "ensembl": ("", re.compile(r"(ENS[A-Z]*\d+)\.\d+(?:_\d+)?(?:_PAR_Y)?")),
    "uniprot": ("", re.compile(r"([A-Z]\d[A-Z\d]{4,8})(?:-\d+|-PRO_\d+|\.\d+)")),
    "hgnc": ("HGNC:", re.compile(r"(?:HGNC:|hgnc:)*(\d+)(?:\.0*)?")),
    "mgi": ("MGI:", re.compile(r"(?:MGI:|mgi:)*(\d+)(?:\.0*)?")),
    # What NCBI's locus tags put before the usual IDs of fly, worm and maize genes, and what GAF files put before any.
    "locus": ("", re.compile(r"(?:Dmel_|CELE_|ZEAMMB73_|(?:FB|WB|SGD|ZFIN|TAIR|AGI_LocusCode):)(.+)")),
}
# A plant's locus, such as At3g16857 or LOC_Os03g44620, or a yeast's. Each is written in any letter case.
_LOCUS = re.compile(
    r"[a-z_]{2,8}(?:\d{1,5}[a-z]{1,2}|[cm]g)\d{5,}|y[a-p][lr]\d{3}[cw](?:-[a-z])?", re.IGNORECASE | re.ASCII
)
ENSEMBL_GENE = re.compile(r"ENS[A-Z]*G\d{11}(?:\.\d+)?")

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\.?"
_DATE = re.compile(
    # MARCH1, SEPT2 and DEC1 have no separator, so they are not caught.
    rf"\d\d?(?:[-/ ]|\. ?){_MONTH}(?:[-/ ]\d{{2,4}})?|{_MONTH}[-/ ]\d\d(?:\d\d)?"
    r"|(?:\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d\d(?:\d\d)?)(?:[ T]0?0:00(?::00)?)?",
    re.IGNORECASE,
)


class GeneTable:
    """The IDs of a set of genes. A gene is named as pathways name it: by its Entrez ID, where it has one.

    Parameters
    ----------
    pairs
        Gives the IDs of one kind. It is called only when that kind is first needed.
    organism
        The species of a shipped table.
    """

    def __init__(self, pairs: Callable[[IdKind], Pairs], organism: Organism = "") -> None:
        self.pairs, self.organism = pairs, organism
        self._indexes: dict[IdKind, dict[str, tuple[str, ...]]] = {}

    @cached_property
    def symbols(self) -> Mapping[str, str]:
        """Each gene's current symbol."""
        return dict(zip(*self.pairs("symbol"), strict=True))

    def index(self, kind: IdKind) -> Mapping[str, tuple[str, ...]]:
        """Return all genes that carry each ID of one kind. An alias is never some gene's current symbol."""
        if kind not in self._indexes:
            self._indexes[kind] = _grouped(*self.pairs(kind))
        return self._indexes[kind]

    def genes_of(self, kind: IdKind, id: str) -> tuple[str, ...]:
        """Return all genes that carry an ID, whatever its version or isoform. Letter case counts."""
        index = self.index(kind)
        return index.get(id) or index.get(tidy_id(kind, id), ())

    def respelled(self, name: str) -> str:
        """Return a name in the letter case in which the table has it, or else in capitals, as most IDs are."""
        # In the fly, letter case tells genes apart: Dl is an old symbol of Delta, and dl is dorsal.
        if name in self.index("symbol") or (self.organism == "fly" and len(self.genes_of("alias", name)) == 1):
            return name
        return self._spellings.get(name.upper(), name.upper())

    @cached_property
    def _spellings(self) -> Mapping[str, str]:
        """A symbol goes before an alias. Where letter case tells two genes apart, neither is given."""
        spellings: dict[str, str] = {}
        for kind in ("alias", "locus", "symbol"):
            index, own = self.index(kind), dict[str, str]()
            for name, genes in index.items():
                if index.get(own.setdefault(name.upper(), name)) != genes:
                    own[name.upper()] = ""
            spellings |= own
        return spellings


def tidy_id(kind: IdKind, id: str) -> str:
    """Return an ID as the tables hold it."""
    id = id.strip()
    if kind in _TIDYING:
        prefix, pattern = _TIDYING[kind]
        found = pattern.fullmatch(id)
        if found:
            id = prefix + found[1]
    return id.upper() if kind in ("locus", "other") and is_locus(id) else id


def is_locus(name: str) -> bool:
    """Return whether a name has the form of a plant's or a yeast's locus."""
    return bool(_LOCUS.fullmatch(name))


def kinds_of(name: str) -> tuple[IdKind, ...]:
    """Return the kinds of a shipped table in which a name that is no number can be, short of the aliases."""
    if name.startswith("ENS"):
        return ("ensembl",) if ENSEMBL_GENE.match(name) else ("symbol",)
    if name.startswith(("HGNC:", "MGI:")):
        return ("hgnc", "mgi")
    # A UniProt ID has a digit in its second place.
    return ("symbol", "uniprot", "locus") if len(name) >= 6 and name[1].isdigit() else ("symbol", "locus")


def genes_for(organism: str) -> GeneTable | None:
    """Return the shipped table of a species, by any of its names, or None if there is none."""
    known = organism_named(organism)
    return shipped_genes(known) if known else None


@cache
def shipped_genes(organism: Organism) -> GeneTable:
    """Return a shipped table. Only the human one has UniProt IDs."""
    return GeneTable(partial(_shipped_pairs, organism), organism)


def human_genes() -> GeneTable:
    """Return the shipped human table."""
    return shipped_genes("human")


@cache
def shipped_columns(file: str, table: str) -> Pairs:
    """Return the two columns of a table in one of the shipped archives, or empty ones if it has no such table."""
    with (files("pathgraph.data") / file).open("rb") as stream, zipfile.ZipFile(stream) as archive:
        if f"{table}.tsv" not in archive.namelist():
            return (), ()
        fields = archive.read(f"{table}.tsv").decode().replace("\n", "\t").split("\t")
    return fields[2:-1:2], fields[3::2]


def date_like(names: Iterable[object]) -> list[str]:
    """Return the distinct names that look like what a spreadsheet makes of MARCH1 or SEPT2, such as `1-Mar`."""
    return list(dict.fromkeys(filter(_DATE.fullmatch, map(str, names))))


def warn_of_dates(names: Iterable[object], where: str) -> None:
    """Warn of the gene names that are `date_like`. They are not mended: `1-Mar` was either MARCH1 or MARC1."""
    dates = date_like(names)
    if dates:
        warn(
            f"{where} has gene names that a spreadsheet made into dates, and that match no gene: {listing(dates, 30)}. "
            "Restore them from the original file."
        )


def _shipped_pairs(organism: Organism, kind: IdKind) -> Pairs:
    if kind == "entrez":
        genes = list(shipped_genes(organism).symbols)
        return genes, genes
    return shipped_columns(f"genes/{organism.lower()}.zip", kind)


def _grouped(genes: Sequence[str], ids: Sequence[str]) -> dict[str, tuple[str, ...]]:
    index: dict[str, tuple[str, ...]] = dict(zip(ids, zip(genes), strict=True))
    if len(index) < len(ids):
        shared: dict[str, set[str]] = {}
        for gene, id in zip(genes, ids, strict=True):
            if index[id][0] != gene:
                shared.setdefault(id, {*index[id]}).add(gene)
        index.update((id, tuple(sorted(carriers))) for id, carriers in shared.items())
    return index
