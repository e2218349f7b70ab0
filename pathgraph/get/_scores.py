"""Stored scores, in the form that scanpy's plots take."""

from copy import deepcopy

import pandas as pd
from anndata import AnnData

from pathgraph._messages import not_found
from pathgraph._stored import store


def scores(adata: AnnData, key: str = "regulator_scores") -> AnnData:
    """Return the scores of `score_regulators` or `score_pathways` as an AnnData with one variable for each column.

    It has the observations' annotations, colours and embeddings, so `sc.pl.umap(scores, color="STAT1")` shows the
    activity of STAT1, and not its mRNA.
    """
    store.check_anndata(adata)
    tables = [name for name, entry in adata.obsm.items() if isinstance(entry, pd.DataFrame)]
    if key not in tables:
        error = not_found("table of scores in adata.obsm named", key, tables)
        raise type(error)(f"{error} Run pg.tl.score_regulators or pg.tl.score_pathways first.")
    table = adata.obsm[key]
    return AnnData(
        table.to_numpy(copy=True),
        obs=adata.obs.copy(),
        var=pd.DataFrame(index=table.columns),
        obsm={name: entry.copy() for name, entry in adata.obsm.items() if name not in tables},
        uns={name: deepcopy(entry) for name, entry in adata.uns.items() if name.endswith("_colors")},
    )
