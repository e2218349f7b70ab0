"""The pathway databases that ship with pathgraph. They need no network."""

import pandas as pd

from pathgraph._files.shipped import database_file, database_index, database_names
from pathgraph._genes.table import organism_named
from pathgraph._graph import PathwayCollection
from pathgraph._messages import not_found
from pathgraph.errors import NotFoundError
from pathgraph.importers import read_pathways

__all__ = ["available", "load"]


def available() -> pd.DataFrame:
    """Return one row for each shipped database and organism.

    Returns
    -------
    DataFrame
        `name`, `organism`, `kind`, `n_pathways`, `n_genes`, `version`, `licence`, `citation` and `note`. The kind is
        `"graphs"` (genes with their wiring), `"sets"` (genes alone) or `"regulons"` (regulators with their targets;
        `n_pathways` then counts the regulators). The note says where mouse genes came from human ones.
    """
    return pd.DataFrame(database_index()).astype({"n_pathways": int, "n_genes": int})


def load(name: str, organism: str = "human") -> PathwayCollection:
    """Return a shipped database. The tools take its name too, and then choose the organism from the data.

    Parameters
    ----------
    name
        `"wikipathways"`, `"pid"`, `"hallmark"`, `"reactome"`, `"progeny"` or `"trrust"`.
    organism
        `"human"` or `"mouse"`.
    """
    if str(name).lower() not in database_names():
        raise not_found("shipped database named", name, database_names())
    if (known := organism_named(str(organism))) is None:
        raise NotFoundError(
            f"The shipped databases are of human and mouse; got {organism!r}. For another species, download its "
            f'pathways with pg.fetch("wikipathways", organism={organism!r}).'
        )
    return read_pathways(database_file(name.lower(), known))
