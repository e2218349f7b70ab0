"""Build human_genes.zip from Bioconductor's org.Hs.eg.db. README.md beside this file says how to run it."""

import argparse
import sqlite3
import zipfile
from collections import Counter
from contextlib import closing
from pathlib import Path

Pairs = set[tuple[str, str]]
"""(ID, Entrez ID)"""


def read_pairs(database: sqlite3.Connection, table: str, column: str) -> Pairs:
    """Return one kind of ID. Enhancers and other regions have Entrez IDs too, but are not genes."""
    rows = database.execute(
        f"SELECT {column}, gene_id FROM {table} JOIN genes USING (_id) JOIN genetype USING (_id) "
        "WHERE gene_type != 'biological-region'"
    )
    return set(rows)


def read_symbols(database: sqlite3.Connection) -> Pairs:
    """Return the current symbols, less the unmapped traits that share one with a real gene, such as HBD and TEC."""
    symbols = read_pairs(database, "gene_info", "symbol")
    traits = {gene for kind, gene in read_pairs(database, "gene_info", "gene_type") if kind == "unknown"}
    carriers = Counter(symbol for symbol, _ in symbols)
    return {(symbol, gene) for symbol, gene in symbols if gene not in traits or carriers[symbol] == 1}


def read_aliases(database: sqlite3.Connection, symbols: Pairs) -> Pairs:
    """Return old symbols and aliases, and HGNC's names for the mitochondrial genes, which most data uses."""
    aliases = read_pairs(database, "alias", "alias_symbol")
    mitochondrial = {gene for place, gene in read_pairs(database, "chromosomes", "chromosome") if place == "MT"}
    official = {f"MT-{name[2:]}": gene for name, gene in aliases if gene in mitochondrial and name.startswith("MT")}
    aliases = {(name, official.get(name, gene)) for name, gene in aliases} | set(official.items())
    current = {symbol for symbol, _ in symbols}
    return {(name, gene) for name, gene in aliases if name not in current}


def read_ensembl(database: sqlite3.Connection) -> Pairs:
    """Return NCBI's own matches, and Ensembl's looser ones only for the IDs that NCBI does not match."""
    strict = read_pairs(database, "ncbi2ensembl", "ensembl_id")
    matched = {id for id, _ in strict}
    return strict | {(id, gene) for id, gene in read_pairs(database, "ensembl", "ensembl_id") if id not in matched}


def build(sqlite: Path, output: Path) -> None:
    """Write one two-column table for each kind of ID, so that each loads without the others."""
    with closing(sqlite3.connect(f"{sqlite.resolve().as_uri()}?mode=ro", uri=True)) as database:
        symbols = read_symbols(database)
        tables = {
            "symbol": symbols,
            "alias": read_aliases(database, symbols),
            "ensembl": read_ensembl(database),
            "uniprot": read_pairs(database, "uniprot", "uniprot_id"),
        }
    genes = {gene for _, gene in symbols}
    with zipfile.ZipFile(output, "w") as archive:
        for kind, pairs in tables.items():
            rows = sorted((int(gene), id) for id, gene in pairs if gene in genes)
            text = f"entrez\t{kind}\n" + "".join(f"{gene}\t{id}\n" for gene, id in rows)
            # A bare ZipInfo has a fixed date, so a rebuild gives the same bytes.
            archive.writestr(zipfile.ZipInfo(f"{kind}.tsv"), text, zipfile.ZIP_DEFLATED, 9)
            print(f"{kind}: {len(rows):,} rows")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sqlite", type=Path, help="org.Hs.eg.sqlite")
    build(parser.parse_args().sqlite, Path(__file__).with_name("human_genes.zip"))
