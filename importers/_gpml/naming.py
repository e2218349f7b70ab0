"""Which gene or compound a DataNode is."""

import re
from functools import lru_cache

from pathgraph._genes.species import HUMAN_AND_MOUSE
from pathgraph._genes.table import ENSEMBL_GENE, GeneTable, IdKind, is_locus, tidy_id
from pathgraph.importers._biopax.resources import Xref
from pathgraph.importers._biopax.ubiquitous import is_ubiquitous
from pathgraph.importers._gpml.drawing import Node

GENE_TYPES = frozenset({"geneproduct", "protein", "rna", "dna"})
_OPEN_TYPES = frozenset({"", "unknown", "undefined", "complex"})
"""A node of one of these types is a gene if its Xref names one."""

_SOURCES: tuple[tuple[str, IdKind], ...] = (
    (r"entrez.*|ncbi ?gene|locuslink|kegg.genes", "entrez"),
    (r"ensembl.*", "ensembl"),
    (r"uniprot.*|swiss-?prot", "uniprot"),
    (r"hgnc.*|hugo", "hgnc"),
    (r"mgi|mgd", "mgi"),
)
# These name a family, a reaction or a mere concept, whose ID no expression table holds.
_NOT_ONE_GENE = re.compile(
    r"enzyme.*|ec-code|eccode|ec number|brenda|interpro|[pr]fam|wikidata|wikipathways|reactome|complex.?portal"
    r"|homologene|chebi|pato|omim|other|"
)
# What KEGG and Gramene put around a locus, and the number of a transcript.
_AROUND_LOCUS = re.compile(r"^[a-z]{3}:|-TAIR(?:-G)?$|\.\d+$")
# What a legend, or an author who does not know the gene, writes in a box.
_PLACEHOLDER = re.compile(r"\W*|gene ?(?:product|symbol)?|protein|enzyme|[dr]na|unknown", re.IGNORECASE)
_MICRO_RNA = re.compile(r"(?:[a-z]{3}-)?(?:mir|(let))-?(\d+[a-z]?)(-\d)?(?:-[35]p|\*)?", re.IGNORECASE)


def name_gene(node: Node, tables: tuple[GeneTable, ...]) -> tuple[tuple[str, ...], str]:
    """Return the genes that a node stands for, and its Xref as `database:id`.

    The Xref decides where a table knows it, then a label that is a gene's symbol. Otherwise the node keeps its own ID,
    or its label.
    """
    typed = node.type in GENE_TYPES
    if not typed and node.type not in _OPEN_TYPES:
        return (), ""
    kind, database = _source(node.database)
    id = node.identifier
    if is_locus(locus := _AROUND_LOCUS.sub("", id)):
        kind, id = "locus", locus
    elif kind == "entrez":
        id = id.rpartition(":")[2]
    elif kind != "ensembl" and ENSEMBL_GENE.fullmatch(id):
        kind, database = "ensembl", "ensembl"
    xref = f"{database}:{id}".replace(";", ",") if id and database else ""
    if id and kind and (genes := _by_id(kind, id, node.label, tables)):
        return genes, xref
    if not typed and not (id and kind in ("entrez", "ensembl", "uniprot", "locus")):
        return (), ""
    if kind == "locus":  # It is of another plant, whose symbols are often the same.
        return (id,), xref
    genes = _by_label(node.label, tables, microrna=database.startswith("mirbase") or not id)
    if genes := genes or _by_loose_label(node.label, tables, is_one_gene=bool(id and kind)):
        return genes, xref
    own = tidy_id(kind, id) if id and kind else node.label or id
    return () if _PLACEHOLDER.fullmatch(own) else (own,), xref


def is_everywhere(node: Node) -> bool:
    """Return whether a compound is ATP, water or the like."""
    database = node.database.lower().removesuffix(" compound")
    return _is_everywhere(node.label, database, node.identifier)


@lru_cache(maxsize=2**14)
def _is_everywhere(label: str, database: str, id: str) -> bool:
    # Labels carry amounts and subscripts, as in "2 H₂O".
    name = re.sub(r"^\d+ ?[x×]? ?(?=[A-Z])", "", label.translate(str.maketrans("₂₃₄⁺ᵢ", "234+i")))
    return is_ubiquitous("SmallMolecule", [name], [Xref(database, id, True)])


@lru_cache(maxsize=256)
def _source(database: str) -> tuple[IdKind | None, str]:
    """Return the kind of ID that a source gives to genes, if it gives any, and the source's name for `xrefs`."""
    name = database.strip().lower()
    for pattern, kind in _SOURCES:
        if re.fullmatch(pattern, name):
            return kind, kind
    return None if _NOT_ONE_GENE.fullmatch(name) else "other", name


def _by_id(kind: IdKind, id: str, label: str, tables: tuple[GeneTable, ...]) -> tuple[str, ...]:
    kinds: tuple[IdKind, ...] = (kind, "other", "locus")
    if kind == "hgnc" and not id.rpartition(":")[2].isdigit():
        kinds = ("symbol", "alias")
    for table in tables:
        for kind in kinds:
            if genes := table.genes_of(kind, id):
                if len(genes) == 1:
                    return genes
                # Several genes can make one protein. The label may say which is meant.
                named = tuple(gene for gene in genes if table.symbols.get(gene, "").upper() == label.upper())
                if named or kind != "alias":
                    return named or genes
    return ()


def _by_label(label: str, tables: tuple[GeneTable, ...], *, microrna: bool) -> tuple[str, ...]:
    """Look among current symbols only: the aliases of genes include the names of families, such as PLC."""
    spellings = [label]
    if microrna and (found := _MICRO_RNA.fullmatch(label)):
        stem = f"MIR{found[1] or ''}{found[2]}"
        spellings += [stem + (found[3] or ""), stem + (found[3] or "")[1:]]
    # Without a digit, a change of case can turn a word or a viral protein into a gene: Tat is not TAT.
    if any(map(str.isdigit, label)):
        spellings += [change(name) for name in spellings for change in (str.upper, str.capitalize)]
    for table in tables:
        for name in spellings:
            if len(genes := table.index("symbol").get(name, ())) == 1:
                return genes
    return ()


def _by_loose_label(label: str, tables: tuple[GeneTable, ...], *, is_one_gene: bool) -> tuple[str, ...]:
    """Read a label as a locus, or in any letter case, for a species whose table lacks many of the maps' IDs.

    Its maps name proteins, such as Skp1 for the yeast's SKP1. An alias counts only where an ID shows that the box is
    one gene, and not a family.
    """
    for table in tables:
        if table.organism and table.organism not in HUMAN_AND_MOUSE:
            name = table.respelled(label) if is_one_gene or any(map(str.isdigit, label)) else label
            genes = table.genes_of("locus", name) or table.genes_of("symbol", name)
            if not genes and is_one_gene:
                genes = table.genes_of("alias", name)
            if len(genes) == 1:
                return genes
    return ()
