"""Which genes are annotated to which terms: a GAF file, or NCBI's gene2go."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import cache
from typing import NamedTuple

from pathgraph._files.tables import TableFile
from pathgraph._files.tables.rows import ragged_rows
from pathgraph._genes.names import carriers
from pathgraph._genes.species import SPECIES, organism_named
from pathgraph._genes.table import GeneTable, IdKind, genes_for
from pathgraph._messages import counted, listing, logger
from pathgraph.errors import FileFormatError, InputError

_TERM = re.compile(r"[A-Za-z_]+:\d+")
_NEGATED = re.compile(r"(?<![a-z])NOT(?![a-z])", re.IGNORECASE)  # NOT|enables, NOT enables or does_NOT_enable
_IDS: tuple[IdKind, ...] = ("other", "locus", "uniprot", "ensembl", "mgi", "hgnc")
_GAF_COLUMNS, _GENE2GO_COLUMNS = 13, 5  # up to the last that is read


class Product(NamedTuple):
    """A gene, or a product of one, as a file names it."""

    database: str
    id: str
    symbol: str = ""
    synonyms: str = ""


class Annotations(NamedTuple):
    """The annotations of one species."""

    pairs: set[tuple[Product, str]]
    """Each product with each of its terms."""
    organism: str
    """The scientific name of a species that ships, and otherwise its taxon."""


class _Row(NamedTuple):
    taxon: str
    product: Product
    term: str
    qualifier: str
    is_complex: bool = False


def read_annotations(file: TableFile, organism: str | None) -> Annotations:
    """Return the annotations that are not negated, of `organism` or else of the file's only species."""
    wanted = None if organism is None else _species(str(organism).removeprefix("taxon:"))
    pairs: set[tuple[Product, str]] = set()
    rows: Counter[str] = Counter()
    left_out: Counter[str] = Counter()
    for row in _rows(file):
        species = _species(row.taxon)
        rows[species] += 1
        if species != (wanted or next(iter(rows))):
            continue
        if _NEGATED.search(row.qualifier):
            left_out["that say NOT"] += 1
        elif row.is_complex:
            left_out["of complexes, not genes"] += 1
        else:
            pairs.add((row.product, row.term))
    if not rows:
        raise FileFormatError(f"{file.name} has no annotations. Expected a GAF file, or NCBI's gene2go.")
    counts = listing(f"{species} ({counted(count, 'row')})" for species, count in rows.most_common())
    if wanted is None and len(rows) > 1:
        raise InputError(f"{file.name} holds {len(rows):,} species: {counts}. Name one, or its taxon, with organism.")
    if wanted is not None and wanted not in rows:
        raise InputError(f"{file.name} has no row of {wanted}. It holds: {counts}. Name one, or its taxon.")
    species = wanted or next(iter(rows))
    if not pairs:
        raise InputError(f"All {counted(rows[species], 'annotation')} in {file.name} say NOT, or are of complexes.")
    if left_out:
        reasons = " and ".join(f"{count:,} {reason}" for reason, count in left_out.items())
        logger.info(f"Of {counted(rows[species], 'annotation')} in {file.name}, left out {reasons}.")
    return Annotations(pairs, species)


@cache
def _species(name: str) -> str:
    known = organism_named(name)
    return SPECIES[known].latin if known else f"taxon {name}" if name.isdecimal() else name


def _rows(file: TableFile) -> Iterator[_Row]:
    with closing(file.lines()) as lines:
        # Comments become empty lines, so that the lines keep their numbers.
        uncommented = ("\n" if line.lstrip('"').startswith("!") else line for line in lines)
        for count, (line, cells) in enumerate(ragged_rows(uncommented)):
            if len(cells) >= _GAF_COLUMNS and _TERM.fullmatch(cells[4]):
                # A second taxon is that of a host or a parasite.
                taxon = cells[12].partition("|")[0].rpartition(":")[2]
                product = Product(cells[0], cells[1], cells[2], f"{cells[9]}|{cells[10]}")
                yield _Row(taxon, product, cells[4], cells[3], "complex" in cells[11])
            elif len(cells) >= _GENE2GO_COLUMNS and cells[1].isdecimal() and _TERM.fullmatch(cells[2]):
                yield _Row(cells[0], Product("entrez", cells[1]), cells[2], cells[4])
            elif count or any(map(_TERM.fullmatch, cells)):  # The first row may be a header.
                raise FileFormatError(
                    f"{file.name}, line {line} is not a row of a GAF file, which has the term in column 5 of 15 or "
                    f"more, nor of NCBI's gene2go, which has a taxon, a gene and a term: {listing(cells)}."
                )


def gene_of(product: Product, organism: str, id_map: GeneTable | None) -> str:
    """Return a product's gene by its ID, else by its symbol, else by a locus among its synonyms; or ''."""
    if product.database == "entrez":
        return product.id
    # The rat's database numbers its genes, and those numbers are not Entrez IDs.
    id = f"{product.database}:{product.id}" if product.id.isdecimal() else product.id
    for table in filter(None, (id_map, genes_for(organism))):
        loci = {gene for name in product.synonyms.split("|") for gene in table.genes_of("locus", name)}
        by_symbol = carriers(table, product.symbol, ("symbol", "locus"))
        for genes in (carriers(table, id, _IDS), by_symbol, loci, table.genes_of("alias", product.symbol)):
            if len(genes) == 1:
                return min(genes)
    return ""
