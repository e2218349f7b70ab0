"""The pathway databases that ship with pathgraph. They need no network."""

import pandas as pd

from pathgraph._files.shipped import ONTOLOGIES, database_index, database_names
from pathgraph._genes.species import check_organism
from pathgraph._graph import PathwayCollection
from pathgraph._graph.tables import from_tables
from pathgraph._messages import check_choice, not_found
from pathgraph.errors import InputError
from pathgraph.importers._ontology.terms import size_bounds
from pathgraph.importers._shipped import TERM_GENES, read_shipped

__all__ = ["available", "load"]


def available(organism: str | None = None) -> pd.DataFrame:
    """Return one row for each shipped database and each species that has it.

    Parameters
    ----------
    organism
        Give only the rows of this species.

    Returns
    -------
    DataFrame
        `name`, `organism`, `kind`, `n_pathways`, `n_genes`, `version`, `licence`, `citation`, `note` and `year`. The
        kind is `"graphs"` (genes with their wiring), `"sets"` (genes alone) or `"regulons"` (regulators with their
        targets; `n_pathways` then counts the regulators). The note says where genes came from human ones. For the Gene
        Ontology, the year is that of the species' annotations.
    """
    table = pd.DataFrame(database_index()).astype({"n_pathways": int, "n_genes": int, "year": int})
    return table if organism is None else table[table["organism"] == check_organism(organism)].reset_index(drop=True)


def load(
    name: str,
    organism: str = "human",
    *,
    min_genes: int | None = None,
    max_genes: int | None = None,
    orthologs: bool = False,
) -> PathwayCollection:
    """Return a shipped database. The tools take its name too, and then choose the species from the data.

    Parameters
    ----------
    name
        `"wikipathways"`, `"pid"`, `"hallmark"`, `"reactome"`, `"progeny"` or `"trrust"`; or a part of the Gene
        Ontology: `"go"` (biological processes), `"go_function"` or `"go_component"`.
    organism
        `"human"`, `"mouse"`, `"rat"`, `"zebrafish"`, `"fly"`, `"worm"`, `"yeast"`, `"Arabidopsis"`, `"pig"`, `"cow"`,
        `"dog"`, `"chicken"` or `"macaque"`, or its scientific name.
    min_genes, max_genes
        Bounds on the number of a pathway's genes. For the Gene Ontology they are 5 and 500 unless you move them, and
        the other databases have none.
    orthologs
        For zebrafish, fly, worm and yeast: give the human database through orthologs, and not the species' own.
    """
    if str(name).lower() not in database_names():
        raise not_found("shipped database named", name, database_names())
    check_choice("orthologs", orthologs, (False, True))
    name, organism = name.lower(), check_organism(organism)
    least, most = size_bounds(min_genes, max_genes, TERM_GENES if name in ONTOLOGIES else (0, None))
    pathways = from_tables(read_shipped(name, organism, orthologs=orthologs, term_genes=(least, most)))
    pathways = pathways.select(min_genes=least, max_genes=most)
    if not pathways:
        raise InputError(f"No pathway of {name!r} has a number of genes between min_genes and max_genes.")
    return pathways
