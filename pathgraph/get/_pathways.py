"""The attached pathways, and how well the data cover them."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._files.lazy import loaded
from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import text_array
from pathgraph._graph.tables import from_tables
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph.errors import InputError


def pathways(adata: AnnData) -> PathwayCollection:
    """Return the attached pathways, equal to those that were given."""
    return from_tables(store.read_pathways(adata))


def coverage(adata: AnnData, *, use_raw: bool = False) -> pd.DataFrame:
    """Return how many genes of each attached pathway have a variable, in `var` or with `use_raw` in `.raw`.

    Returns
    -------
    DataFrame
        Indexed by pathway: `title`, `n_genes`, `n_measured` and their ratio, `coverage`. Its `attrs` describe the
        match when it was made: `id_type`, `gene_key`, `n_pathway_genes`, `n_matched`, `n_by_alias`, `n_ambiguous`,
        `n_repeated` and `repeated_rule`. With `use_raw`, they lack `n_by_alias` and `n_ambiguous`.
    """
    attachment = Attachment.read(adata)
    nodes, about = attachment.stored["nodes"], attachment.stored["pathways"]
    index = pd.Index(text_array(about["pathway"]), name="pathway")
    owners = index.get_indexer(text_array(nodes["pathway"]))
    if use_raw and adata.raw is None:
        raise InputError("use_raw=True was given, but the AnnData has no .raw.")
    genes = attachment.variables(loaded(adata.raw.var if use_raw else adata.var).index, use_raw=use_raw).genes
    measured = nodes["gene"].isin(genes).to_numpy()
    table = pd.DataFrame({"title": text_array(about["title"])}, index=index)
    table["n_genes"] = np.bincount(owners, minlength=len(index))
    table["n_measured"] = np.bincount(owners[measured], minlength=len(index))
    table["coverage"] = table["n_measured"] / table["n_genes"]
    table.attrs = store.plain(attachment.stored["matching"])
    if use_raw:
        repeats = np.unique(genes, return_counts=True)[1]
        table.attrs |= {"n_matched": len(repeats), "n_repeated": int((repeats > 1).sum())}
        del table.attrs["n_by_alias"], table.attrs["n_ambiguous"]
    return table
