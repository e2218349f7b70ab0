"""How many gene boxes of each species' WikiPathways maps get a gene of its table: `python -m benchmarks.species`.

A box names a gene if it has a gene's ID of any database, or a label that the table knows. The others hold words such
as "Catalyst", enzyme numbers, or the human symbols that a conversion left where it found no ortholog. Some maps of
Arabidopsis also show genes of rice, which count as missed.
"""

from collections import Counter

from benchmarks.measure import SHARED, header, row
from pathgraph._files.sources import find_sources
from pathgraph._files.xml import parse_map
from pathgraph._genes.species import SPECIES
from pathgraph._genes.table import shipped_genes
from pathgraph.importers._gpml.drawing import Drawing
from pathgraph.importers._gpml.naming import GENE_TYPES, _source, name_gene


def count_boxes(organism: str) -> Counter[str]:
    """Count a species' gene boxes: all, those that name a gene, and those whose gene its table knows."""
    table, counts = shipped_genes(organism), Counter[str]()
    name = SPECIES[organism].latin.replace(" ", "_")
    for archive in (SHARED / "data/open/wikipathways").glob(f"*{name}.zip"):
        for source in find_sources(archive):
            for node in Drawing(parse_map(source, "GPML"), source.name).nodes.values():
                if node.type in GENE_TYPES:
                    known = any(gene in table.symbols for gene in name_gene(node, (table,))[0])
                    has_id = bool(node.identifier and _source(node.database)[0])
                    counts.update(
                        all=1,
                        named=int(known or has_id),
                        known=int(known),
                        rice=int(node.identifier.startswith("LOC_Os")),
                    )
    return counts


if __name__ == "__main__":
    header(
        "species",
        "gene boxes",
        "that name a gene",
        "known",
        "share of those that name a gene",
        "share of all",
        "rice genes",
    )
    for organism in SPECIES:
        if counts := count_boxes(organism):
            shares = (f"{counts['known'] / counts[whole]:.1%}" for whole in ("named", "all"))
            row(organism, *(f"{counts[part]:,}" for part in ("all", "named", "known")), *shares, str(counts["rice"]))
