"""Stored scores, in the form that scanpy's plots take."""

from copy import deepcopy

import pandas as pd
from anndata import AnnData

from pathgraph._files.lazy import is_table, loaded
from pathgraph._messages import not_found
from pathgraph._stored import store


def scores(adata: AnnData, key: str = "regulator_scores") -> AnnData:
    """Return the scores of `score_regulators` or `score_pathways` as an AnnData with one variable for each column.

    It has the observations' annotations, colours and embeddings, so `sc.pl.umap(scores, color="STAT1")` shows the
    activity of STAT1, and not its mRNA. `key` is the call's `key_added`: by default, `"pathway_scores"` for pathways.
    """
    store.check_anndata(adata)
    tables = [name for name, entry in adata.obsm.items() if is_table(entry)]
    if key not in tables:
        error = not_found("table of scores in adata.obsm named", key, tables)
        advice = "Pass one as key, or run" if tables else "Run"
        raise type(error)(f"{error} {advice} pg.tl.score_regulators or pg.tl.score_pathways first.")
    table = loaded(adata.obsm[key])
    return AnnData(
        table.to_numpy(copy=True),
        obs=loaded(adata.obs).copy(),
        var=pd.DataFrame(index=table.columns),
        obsm={name: loaded(entry).copy() for name, entry in adata.obsm.items() if name not in tables},
        uns={name: deepcopy(loaded(entry)) for name, entry in adata.uns.items() if name.endswith("_colors")},
    )
