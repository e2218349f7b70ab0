"""Which gene an ID names: the shipped human and mouse tables, and the form that a user's own table takes."""

import re
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from importlib.resources import files
from typing import Literal, TypeAlias

from pathgraph._messages import listing, warn

IdKind: TypeAlias = Literal["entrez", "symbol", "alias", "ensembl", "uniprot", "hgnc", "mgi", "other"]
Organism: TypeAlias = Literal["human", "mouse"]
Pairs: TypeAlias = tuple[Sequence[str], Sequence[str]]
"""Genes, and beside each an ID that it carries."""

_TIDYING: dict[IdKind, tuple[re.Pattern[str], str]] = {
    "entrez": (re.compile(r"(?i:hsa:|mmu:|entrez(?:id)?:|ncbigene:)?(\d+)(?:\.0*)?"), r"\1"),
    "ensembl": (re.compile(r"(ENS[A-Z]*\d+)\.\d+(?:_\d+)?(?:_PAR_Y)?"), r"\1"),
    "uniprot": (re.compile(r"([A-Z]\d[A-Z\d]{4,8})(?:-\d+|-PRO_\d+|\.\d+)"), r"\1"),
    "hgnc": (re.compile(r"(?:HGNC:|hgnc:)*(\d+)(?:\.0*)?"), r"HGNC:\1"),
    "mgi": (re.compile(r"(?:MGI:|mgi:)*(\d+)(?:\.0*)?"), r"MGI:\1"),
}

SPECIES: dict[Organism, str] = {"human": "Homo sapiens", "mouse": "Mus musculus"}
"""The organisms whose genes ship, with their scientific names."""
_SPELLINGS: dict[str, Organism] = {
    **dict.fromkeys(("human", "homo sapiens", "hsa", "9606"), "human"),
    **dict.fromkeys(("mouse", "mus musculus", "mmu", "10090"), "mouse"),
}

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
    """

    def __init__(self, pairs: Callable[[IdKind], Pairs]) -> None:
        self.pairs = pairs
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
        return self.index(kind).get(tidy_id(kind, id), ())


def tidy_id(kind: IdKind, id: str) -> str:
    """Return an ID as the tables hold it."""
    id = id.strip()
    if kind in _TIDYING and (found := _TIDYING[kind][0].fullmatch(id)):
        return found.expand(_TIDYING[kind][1])
    return id


def organism_named(name: str) -> Organism | None:
    """Return "human" or "mouse" for a common name, a scientific name, a KEGG code or a taxon, and otherwise None."""
    return _SPELLINGS.get(name.strip().lower().replace("_", " "))


def genes_for(organism: str) -> GeneTable | None:
    """Return the shipped table of an organism, however `organism_named` spells it, or None if there is none."""
    known = organism_named(organism)
    return shipped_genes(known) if known else None


@cache
def shipped_genes(organism: Organism) -> GeneTable:
    """Return a shipped table. The mouse's has no UniProt IDs."""
    return GeneTable(partial(_shipped_pairs, organism))


def human_genes() -> GeneTable:
    """Return the shipped human table."""
    return shipped_genes("human")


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
    if dates := date_like(names):
        warn(
            f"{where} has gene names that a spreadsheet made into dates, and that match no gene: {listing(dates, 30)}. "
            "Restore them from the original file."
        )


def _shipped_pairs(organism: Organism, kind: IdKind) -> Pairs:
    if kind == "entrez":
        genes = list(shipped_genes(organism).symbols)
        return genes, genes
    return shipped_columns(f"{organism}_genes.zip", kind)


def _grouped(genes: Sequence[str], ids: Sequence[str]) -> dict[str, tuple[str, ...]]:
    index: dict[str, tuple[str, ...]] = dict(zip(ids, zip(genes), strict=True))
    if len(index) < len(ids):
        shared: dict[str, set[str]] = {}
        for gene, id in zip(genes, ids, strict=True):
            if index[id][0] != gene:
                shared.setdefault(id, {*index[id]}).add(gene)
        index.update((id, tuple(sorted(carriers))) for id, carriers in shared.items())
    return index
