"""Build the tables of human genes, mouse genes and their orthologs. README.md beside this file says how to run it."""

import argparse
import csv
import gzip
import re
import sqlite3
import zipfile
from collections import Counter
from contextlib import closing
from pathlib import Path

Pairs = set[tuple[str, str]]
"""(ID, Entrez ID)"""
Rows = list[dict[str, str]]

LEAST_SUPPORT = 3
"""How many of HCOP's twelve databases must call two genes orthologs."""
MOST_ORTHOLOGS = 4
"""A family that grew in one species would otherwise swamp each pathway that has one of its genes."""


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


def read_rows(path: Path) -> Rows:
    """Return the rows of a compressed table with tabs."""
    with gzip.open(path, "rt", encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def listed(rows: Rows, gene: str, *columns: str) -> Pairs:
    """Return the IDs in columns whose cells may hold several, each with the gene of its row."""
    cells = ((row[column], row[gene]) for row in rows if row[gene].isdigit() for column in columns)
    return {(id, gene) for cell, gene in cells for id in cell.split("|") if id not in ("", "-", "NA")}


def layered(*layers: Pairs) -> Pairs:
    """Give each ID the genes of the first layer that knows it, so that no later layer makes it ambiguous."""
    pairs: Pairs = set()
    for layer in layers:
        known = {id for id, _ in pairs}
        pairs |= {(id, gene) for id, gene in layer if id not in known}
    return pairs


def with_symbols(official: Pairs, others: Pairs, *aliases: Pairs) -> dict[str, Pairs]:
    """Return symbols and aliases. The naming committee's symbol goes first, and the one it displaces is an alias."""
    named = {gene for _, gene in official}
    symbols = layered(official, {(symbol, gene) for symbol, gene in others if gene not in named})
    return {"symbol": symbols, "alias": layered(symbols, others, *aliases) - symbols}


def human_tables(sqlite: Path, hgnc: Rows) -> dict[str, Pairs]:
    """Return org.Hs.eg.db's IDs, with HGNC's symbols and the IDs that only HGNC has."""
    with closing(sqlite3.connect(f"{sqlite.resolve().as_uri()}?mode=ro", uri=True)) as database:
        symbols = read_symbols(database)
        aliases, ensembl = read_aliases(database, symbols), read_ensembl(database)
        uniprot = read_pairs(database, "uniprot", "uniprot_id")
    genes = {gene for _, gene in symbols}
    aliases, ensembl, uniprot = ({pair for pair in pairs if pair[1] in genes} for pairs in (aliases, ensembl, uniprot))
    newer = (listed(hgnc, "entrez_id", column) for column in ("prev_symbol", "alias_symbol"))
    tables = with_symbols(listed(hgnc, "entrez_id", "symbol"), symbols, aliases, *newer) | {
        "ensembl": layered(ensembl, listed(hgnc, "entrez_id", "ensembl_gene_id")),
        "uniprot": layered(uniprot, listed(hgnc, "entrez_id", "uniprot_ids")),
        "hgnc": listed(hgnc, "entrez_id", "hgnc_id"),
    }
    # A record that lost its symbol to another was merged into that one, which takes its IDs too.
    holders = dict(tables["symbol"])
    current = set(holders.values())
    heirs = {gene: holders[symbol] for symbol, gene in symbols if gene not in current}
    return {kind: {(id, heirs.get(gene, gene)) for id, gene in pairs} for kind, pairs in tables.items()}


def mouse_tables(gene_info: Rows, orthologs: Rows) -> dict[str, Pairs]:
    """Return NCBI's IDs of the laboratory mouse's genes, and those that only the table of orthologs has."""
    rows = [row for row in gene_info if row["#tax_id"] == "10090" and row["type_of_gene"] != "biological-region"]
    rows = [row for row in rows if row["Symbol"] != "NEWENTRY"]
    # Unmapped traits and markers, which have no sequence, share symbols with real genes.
    mapped = [row for row in rows if row["type_of_gene"] != "unknown" or "Ensembl:" in row["dbXrefs"]]
    symbols = layered(listed(mapped, "GeneID", "Symbol"), listed(rows, "GeneID", "Symbol"))
    official = listed(mapped, "GeneID", "Symbol_from_nomenclature_authority")
    synonyms = layered(listed(mapped, "GeneID", "Synonyms"), listed(rows, "GeneID", "Synonyms"))
    xrefs = listed(rows, "GeneID", "dbXrefs")
    ensembl = {(id.removeprefix("Ensembl:"), gene) for id, gene in xrefs if id.startswith("Ensembl:")}
    return with_symbols(official, symbols, listed(orthologs, "mouse_entrez", "mouse_symbol"), synonyms) | {
        "ensembl": layered(ensembl, listed(orthologs, "mouse_entrez", "mouse_ensembl")),
        "mgi": {(id.removeprefix("MGI:"), gene) for id, gene in xrefs if re.fullmatch(r"MGI:MGI:\d+", id)},
    }


def ortholog_tables(
    species: str, votes: list[tuple[str, str, int]], human: set[str], genes: set[str]
) -> dict[str, Pairs]:
    """Return the orthologs in each organism of the other's genes, by the rule that README.md states.

    `votes` are a gene of the species, a human gene, and how many databases call them orthologs.
    """
    support: Counter[tuple[str, str]] = Counter()
    for gene, partner, count in votes:
        if gene in genes and partner in human and count >= LEAST_SUPPORT:
            support[gene, partner] = max(support[gene, partner], count)
    best = {gene: count for pair, count in reversed(support.most_common()) for gene in pair}
    kept = [pair for pair, count in support.items() if count in (best[pair[0]], best[pair[1]])]
    tables: dict[str, Pairs] = {}
    for organism, side in (species, 0), ("human", 1):
        partners: dict[str, list[str]] = {}
        for pair in sorted(kept, key=lambda pair: (-support[pair], int(pair[side]))):
            if 2 * support[pair] > best[pair[1 - side]]:
                partners.setdefault(pair[1 - side], []).append(pair[side])
        tables[organism] = {(each, gene) for gene, found in partners.items() for each in found[:MOST_ORTHOLOGS]}
    return tables


def write(tables: dict[str, Pairs], name: str) -> None:
    """Write one two-column table for each kind of ID, so that each loads without the others."""
    with zipfile.ZipFile(Path(__file__).parent / name, "w") as archive:
        for kind, pairs in tables.items():
            rows = sorted((int(gene), id) for id, gene in pairs)
            text = f"entrez\t{kind}\n" + "".join(f"{gene}\t{id}\n" for gene, id in rows)
            # A bare ZipInfo has a fixed date, so a rebuild gives the same bytes.
            archive.writestr(zipfile.ZipInfo(f"{kind}.tsv"), text, zipfile.ZIP_DEFLATED, 9)
            print(f"{name}, {kind}: {len(rows):,} rows")


def build(sqlite: Path, hgnc: Path, gene_info: Path, hcop: Path) -> None:
    """Write the three files."""
    orthologs = read_rows(hcop)
    human, mouse = human_tables(sqlite, read_rows(hgnc)), mouse_tables(read_rows(gene_info), orthologs)
    human_genes, mouse_genes = ({gene for _, gene in tables["symbol"]} for tables in (human, mouse))
    write(human, "genes/human.zip")
    write(mouse, "genes/mouse.zip")
    votes = [(row["mouse_entrez"], row["human_entrez"], int(row["support_n"])) for row in orthologs]
    write(ortholog_tables("mouse", votes, human_genes, mouse_genes), "orthologs/mouse.zip")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sqlite", type=Path, help="org.Hs.eg.sqlite")
    parser.add_argument("hgnc", type=Path, help="hgnc_complete_set.tsv.gz")
    parser.add_argument("gene_info", type=Path, help="Mus_musculus.gene_info.gz")
    parser.add_argument("hcop", type=Path, help="human_mouse_orthologs.tsv.gz")
    build(**vars(parser.parse_args()))
