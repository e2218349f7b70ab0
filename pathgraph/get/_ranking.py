"""The table of a ranking of pathways, and the genes behind it."""

import pandas as pd
from anndata import AnnData

from pathgraph._stored import store
from pathgraph._study.design import Label
from pathgraph.errors import NotFoundError
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, matching, unpacked


def ranking(
    adata: AnnData, key: str = "ranking", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return the results of `pathgraph.tl.rank_pathways`, with the highest `score` first.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`. A `StaleResultsWarning` says if the data have changed since.
    group, split
        Keep only this group, or this level of `split_by`.

    Returns
    -------
    DataFrame
        One row for each pathway and comparison: `pathway`, `title`, `split` (with `split_by`), `group`, `reference`;
        `n_genes` measured; `score`, the sum of `score_members` and `score_footprint`, which say in standard
        deviations how far its own genes and the targets of its factors stand out; `pval`, the larger of
        `pval_changed` and `pval_enriched`; `pval_adj`, its false discovery rate within the comparison; `direction`
        (`"up"`, `"down"` or `"mixed"`); the mean `log2_fold_change`; up to ten `leading_genes`, as symbols joined by
        `;`; `drivers`, the factors that carry the footprint, such as `ESR1 (up)`; `explained_by`, the better pathway
        that heads its family; `lead`, true where it scores high in a study too small to say more; and `note`, which
        says why a pathway has no score. A list of genes adds `n_overlap` and `fold_enrichment`.
    """
    table = current_run(adata, key, "rank_pathways")["results"]
    return unpacked(matching(table, checked_filters(table, split=split, group=group)))


def ranking_genes(
    adata: AnnData,
    pathway: str | None = None,
    *,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "ranking",
) -> pd.DataFrame:
    """Return the genes behind a ranking, the most changed first.

    Parameters
    ----------
    adata, key
        The AnnData, and the ranking's `key_added`.
    pathway
        Keep only this pathway's measured genes. By default, the whole background is returned.
    group, split
        Keep only this group, or this level of `split_by`.

    Returns
    -------
    DataFrame
        One row for each gene and comparison: the comparison, `gene`, `symbol`, `variable`; `log2_fold_change`;
        `statistic` (the moderated t, or the signature's own); its `pval` (missing for a signature); and `score`, which
        says how much the gene changed by its rank among all. The average gene scores 0.8, and the top 5% above 2.
        For a list of genes, `statistic` and `score` are 1 for a listed gene and 0 for the background.
    """
    run = current_run(adata, key, "rank_pathways")
    filters = checked_filters(run["results"], pathway=pathway, split=split, group=group)
    genes = matching(run["genes"], filters)
    if pathway is not None:
        if (nodes := matching(store.read_pathways(adata)["nodes"], filters)).empty:
            raise NotFoundError(
                f"The pathway {pathway!r} is no longer attached, so its genes are not known. Attach its database "
                "again, or run pg.tl.rank_pathways again."
            )
        genes = genes[genes["gene"].isin(set(nodes["gene"]))]
    return unpacked(genes.sort_values(["score", "log2_fold_change"], ascending=False, key=abs))
