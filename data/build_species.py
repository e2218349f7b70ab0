"""Build the gene tables and orthologs of all species but human and mouse. README.md says how to run it."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pathgraph._genes.species import HUMAN_AND_MOUSE, SPECIES, Organism
from pathgraph._genes.table import ENSEMBL_GENE, human_genes, tidy_id
from pathgraph.data.build_gene_table import Pairs, Rows, layered, listed, ortholog_tables, read_rows, write

_OWN_DATABASES = ("FLYBASE", "WormBase", "SGD", "ZFIN", "TAIR")
_WORM_SEQUENCE = re.compile(r"[A-Z][A-Z\d_]+\.t?\d+")


def gene_tables(organism: Organism, gene_info: Rows, orthologs: Rows) -> dict[str, Pairs]:
    """Return the IDs in a species' table of genes, if it has one, and then those that only its orthologs have."""
    # Unmapped traits and markers, which have no sequence, share symbols with real genes.
    mapped = [row for row in gene_info if row["type_of_gene"] != "unknown"]
    genes = {gene for _, gene in listed(gene_info, "GeneID", "GeneID") | listed(orthologs, "entrez", "entrez")}
    given = (
        listed(mapped, "GeneID", "Symbol"),
        listed(gene_info, "GeneID", "Symbol"),
        listed(orthologs, "entrez", "symbol"),
    )
    layers = [{pair for pair in layer if not ENSEMBL_GENE.match(pair[0]) and pair[0] != "NEWENTRY"} for layer in given]
    symbols = one_each(layered(*layers[:2]), layers[2], {(f"LOC{gene}", gene) for gene in genes})

    xrefs = [(*xref.split(":", 1), gene) for xref, gene in listed(gene_info, "GeneID", "dbXrefs")]
    others = listed(orthologs, "entrez", "ensembl")
    synonyms = layered(listed(mapped, "GeneID", "Synonyms"), listed(gene_info, "GeneID", "Synonyms"))
    loci = {(id, gene) for database, id, gene in xrefs if database in _OWN_DATABASES}
    loci |= listed(gene_info, "GeneID", "LocusTag")
    loci = layered(
        {(tidy_id("locus", id), gene) for id, gene in loci},
        {pair for pair in others if not ENSEMBL_GENE.match(pair[0])},
        {pair for pair in layered(symbols, synonyms) if organism == "worm" and _WORM_SEQUENCE.fullmatch(pair[0])},
    )
    ensembl = {(id, gene) for database, id, gene in xrefs if database == "Ensembl"}
    # TAIR writes in capitals many symbols that NCBI does not.
    capitals = {(symbol.upper(), gene) for symbol, gene in symbols if organism == "Arabidopsis"}
    aliases = layered(symbols, loci, *layers, synonyms, capitals) - symbols - loci
    return {
        "symbol": symbols,
        "alias": {pair for pair in aliases if not ENSEMBL_GENE.match(pair[0])},
        "ensembl": layered(ensembl, {pair for pair in others if ENSEMBL_GENE.match(pair[0])}),
        "locus": loci,
    }


def one_each(*layers: Pairs) -> Pairs:
    """Give each gene one symbol, from the first layer that has one which no earlier layer gave away."""
    symbols: dict[str, str] = {}
    for layer in layers:
        taken = set(symbols.values())
        for symbol, gene in sorted(layer):
            if symbol not in taken:
                symbols.setdefault(gene, symbol)
    return {(symbol, gene) for gene, symbol in symbols.items()}


def with_human_symbols(tables: dict[str, Pairs], orthologs: Pairs) -> dict[str, Pairs]:
    """Add as an alias the symbol of each human gene with one ortholog. That is how these species' genes get named."""
    partners = defaultdict(list)
    for gene, human in orthologs:
        partners[human].append(gene)
    borrowed = {(human_genes().symbols[human], genes[0]) for human, genes in partners.items() if len(genes) == 1}
    return tables | {"alias": layered(tables["symbol"], tables["alias"], borrowed) - tables["symbol"]}


def build(sources: Path, organisms: Iterable[Organism]) -> dict[str, dict[str, Pairs]]:
    """Return the tables of each archive."""
    by_taxon = defaultdict(list)
    for row in read_rows(sources / "open/species/human_orthologs.tsv.gz"):
        by_taxon[row["taxon"]].append(row)
    archives = {}
    for organism in organisms:
        species = SPECIES[organism]
        path = sources / f"open/species/{species.latin.replace(' ', '_')}.gene_info.gz"
        rows = [row for taxon in (species.taxon, *species.other_names) for row in by_taxon[taxon]]
        tables = gene_tables(organism, read_rows(path) if path.exists() else [], rows)
        if rows:
            votes = [(row["entrez"], row["human_entrez"], int(row["support_n"])) for row in rows]
            genes = {gene for _, gene in tables["symbol"]}
            orthologs = ortholog_tables(organism, votes, set(human_genes().symbols), genes)
            archives[f"orthologs/{organism}.zip"] = orthologs
            if not path.exists():
                tables = with_human_symbols(tables, orthologs[organism])
        archives[f"genes/{organism.lower()}.zip"] = {kind: pairs for kind, pairs in tables.items() if pairs}
    return archives


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder that holds open/")
    others = [organism for organism in SPECIES if organism not in HUMAN_AND_MOUSE]
    for name, tables in build(parser.parse_args().sources, others).items():
        write(tables, name)
