"""The Gene Ontology as gene sets, from a user's own files."""

from collections import Counter, defaultdict
from typing import Literal

import numpy as np

from pathgraph._files.sources import PathLike
from pathgraph._files.tables import TableFile
from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._genes.table import GeneTable, genes_for
from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import Columns, text_array
from pathgraph._graph.pooling import join_words
from pathgraph._graph.tables import from_tables, positions
from pathgraph._messages import counted, listing, not_found, warn
from pathgraph.errors import InputError
from pathgraph.importers._collector import collector_paused
from pathgraph.importers._ontology.annotations import Annotations, Product, gene_of, read_annotations
from pathgraph.importers._ontology.obo import Ontology, read_obo
from pathgraph.importers._ontology.terms import NAMESPACES, members, size_bounds, term_sets, within


@collector_paused()
def read_ontology(
    obo: PathLike,
    annotations: PathLike,
    *,
    namespace: Literal["biological_process", "molecular_function", "cellular_component"] | str | None = None,
    organism: str | None = None,
    min_genes: int | None = None,
    max_genes: int | None = None,
    id_map: IdMap | None = None,
) -> PathwayCollection:
    """Read your own copy of the Gene Ontology, as a gene set for each term.

    A gene belongs to its terms and to all their ancestors, by `is_a` and `part_of`. Annotations that say `NOT`, and
    those to obsolete terms, never count. A term that was merged into another counts as that one.

    Parameters
    ----------
    obo
        The ontology, such as `go-basic.obo`. Either file may be compressed.
    annotations
        A GAF file, or NCBI's `gene2go`.
    namespace
        The part of the ontology to keep; by default, all three.
    organism
        The species to read, by name or by taxon, where the annotations hold several.
    min_genes, max_genes
        Bounds on the number of a term's genes. By default, every term with a gene is kept. The shipped sets have 5 to
        500.
    id_map
        A table of gene IDs that goes before the shipped one: a file, a DataFrame or a dict.

    Returns
    -------
    PathwayCollection
        A gene is named by its Entrez ID where that is known, and otherwise by its symbol in the file.
    """
    bounds = size_bounds(min_genes, max_genes, (0, None))
    table = None if id_map is None else load_id_map(id_map)
    files = TableFile.at(obo), TableFile.at(annotations)
    ontology = read_obo(files[0])
    if namespace is not None and namespace not in set(ontology.namespaces):
        raise not_found(f"namespace in {files[0].name} named", namespace, sorted(set(ontology.namespaces)))
    annotated = read_annotations(files[1], organism)
    pairs = _known_terms(annotated, ontology, files[1].name, files[0].name)
    genes, nodes = _genes({product for product, _ in pairs}, annotated.organism, table)
    places = [
        [ontology.places[term] for _, term in pairs],
        positions((genes[each] for each, _ in pairs), nodes["gene"]),
    ]
    held = members(ontology.terms, np.array(places), len(nodes["gene"]))
    chosen = within(held, bounds)
    if namespace is not None:
        chosen &= ontology.namespaces == namespace
    if not chosen.any():
        raise InputError(
            f"No term is left for the {counted(len(nodes['gene']), 'gene')} of {files[1].name}: see namespace, "
            "min_genes and max_genes."
        )
    databases = text_array(NAMESPACES.get(each, each) for each in ontology.namespaces)
    about = {"database": databases, "organism": annotated.organism, "version": ontology.version}
    return from_tables(term_sets(ontology.terms, held, chosen, nodes, about))


def _known_terms(annotated: Annotations, ontology: Ontology, where: str, obo: str) -> list[tuple[Product, str]]:
    """Return the annotations to terms that are in use, and warn of the others."""
    pairs = [(product, term) for product, term in annotated.pairs if term in ontology.places]
    lost = Counter(term for _, term in annotated.pairs if term not in ontology.places)
    if not lost:
        return pairs
    details = []
    for fault, terms in ("lacks", lost.keys() - ontology.obsolete), ("calls obsolete", lost.keys() & ontology.obsolete):
        if terms:
            count, examples = sum(lost[term] for term in terms), listing(sorted(terms), 3)
            details.append(f"{count:,} to {counted(len(terms), 'term')} that {obo} {fault} ({examples})")
    message = (
        f"Of {counted(len(annotated.pairs), 'annotation')} in {where}, these cannot be used: {', and '.join(details)}. "
        "Use an ontology of the same date as the annotations."
    )
    if not pairs:
        raise InputError(message)
    warn(message)
    return pairs


def _genes(products: set[Product], organism: str, id_map: GeneTable | None) -> tuple[dict[Product, str], Columns]:
    """Return each product's gene, and the columns `gene`, `symbol` and `xrefs` of those genes."""
    genes: dict[Product, str] = {}
    symbols: dict[str, str] = {}
    xrefs: dict[str, set[str]] = defaultdict(set)
    for product in sorted(products):
        known = gene_of(product, organism, id_map)
        # A symbol that is a number would be taken for an Entrez ID.
        own = (
            product.symbol if product.symbol and not product.symbol.isdecimal() else f"{product.database}:{product.id}"
        )
        gene = genes[product] = known or own
        symbols.setdefault(gene, product.symbol or gene)
        if product.database != "entrez":
            xrefs[gene].add(f"{product.database.lower()}:{product.id}")
    names = sorted(symbols)
    for table in filter(None, (genes_for(organism), id_map)):
        symbols |= {gene: table.symbols[gene] for gene in names if gene in table.symbols}
    columns = {"gene": names, "symbol": map(symbols.get, names), "xrefs": (join_words(xrefs[gene]) for gene in names)}
    return genes, {name: text_array(values) for name, values in columns.items()}
