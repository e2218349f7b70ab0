"""The rankings of pathways and of regulators, and the genes behind them."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import not_found
from pathgraph._messages.gene_lists import split_genes
from pathgraph._stored import store
from pathgraph._study.design import Label
from pathgraph.errors import NotFoundError
from pathgraph.get._reading import checked_filters, current_run, label_columns, matching, unpacked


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
        nodes = matching(store.read_pathways(adata)["nodes"], filters)
        if nodes.empty:
            raise NotFoundError(
                f"The pathway {pathway!r} is no longer attached, so its genes are not known. Attach its database "
                "again, or run pg.tl.rank_pathways again."
            )
        genes = genes[genes["gene"].isin(set(nodes["gene"]))]
    return unpacked(genes.sort_values(["score", "log2_fold_change"], ascending=False, key=abs))


def regulators(
    adata: AnnData, key: str = "regulators", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return the results of `pathgraph.tl.rank_regulators`, best first by the size of `activity`.

    Parameters
    ----------
    adata, key
        The AnnData, and the run's `key_added`. A `StaleResultsWarning` says if the data have changed since.
    group, split
        Keep only this group or signature, or this level of `split_by`.

    Returns
    -------
    DataFrame
        `regulator`; `split` (with `split_by`), `group` and `reference`; `n_targets` that were measured; `activity`,
        which is above 0 where the regulator is more active in the group; `pval_changed` (did the samples' scores
        change?), `pval_enriched` (more than for random genes?), `pval` (the larger) and `pval_adj`;
        `leading_targets`, the ten that add most; `own_shift`, the change in its own mRNA; `note`; and
        `explained_by` and `lead`, as for pathways. A regulator with too few targets comes last, with the reason in
        `note`. A list of genes has no `activity`: its rows come by `pval`, with `n_overlap` and `fold_enrichment`.
    """
    table = current_run(adata, key, "rank_regulators")["results"]
    return unpacked(matching(table, checked_filters(table, split=split, group=group)))


def targets(
    adata: AnnData, regulator: str, key: str = "regulators", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return the measured targets of one regulator: in each comparison, first those that add most to its activity.

    Parameters
    ----------
    adata, key, group, split
        As in `pathgraph.get.regulators`.
    regulator
        Its name in the results.

    Returns
    -------
    DataFrame
        `regulator`; the comparison; the target's `gene`, `symbol` and `variable`; the edge's `sign` (0 where it is
        unknown, and taken as +1) and its `weight` in the activity; the target's `shift` (the log fold change; for a
        signature without one, its statistic) and `statistic` (the signed root of the moderated t times the shift,
        or the signature's own); and `agrees`, whether it moved the way that the edge and the sign of the
        activity predict.
    """
    run = current_run(adata, key, "rank_regulators")
    results, edges = run["results"], run["regulons"]
    if not isinstance(regulator, str) or not (results["regulator"] == regulator).any():
        raise not_found("regulator", regulator, results["regulator"].unique())
    labels = label_columns(results)
    filters = checked_filters(results, split=split, group=group) | {"regulator": regulator}
    rows = unpacked(matching(results, filters))[[*labels, "activity"]]
    rows = unpacked(run["comparisons"])[labels].reset_index(names="comparison").merge(rows)
    edges = unpacked(edges[edges["regulator"] == regulator])
    table = unpacked(run["targets"][run["targets"]["gene"].isin(edges["gene"])]).merge(edges).merge(rows)
    parts = (table["weight"] * table["statistic"] * np.sign(table["activity"].fillna(0))).to_numpy()
    table = table.assign(agrees=parts > 0).iloc[np.lexsort((-parts, table["comparison"]))]
    columns = ["regulator", *labels, "gene", "symbol", "variable", "sign", "weight", "shift", "statistic", "agrees"]
    return table[columns].reset_index(drop=True)


def leading_genes(
    adata: AnnData, key: str = "ranking", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return a row for each of the `leading_genes` of a ranking, or of the `leading_targets` of the regulators.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of `pathgraph.tl.rank_pathways` or of `pathgraph.tl.rank_regulators`.
    group, split
        Keep only this group, or this level of `split_by`.

    Returns
    -------
    DataFrame
        `pathway` or `regulator`, in the order of the results; the comparison; the gene's `symbol`; and its
        `direction`, `"up"` or `"down"`. That is empty for a list of genes, and for a signature with no signs.
    """
    store.check_anndata(adata)
    of_regulators = store.read_run(adata, key)["tool"] == "rank_regulators" if key in adata.uns else key == "regulators"
    run = current_run(adata, key, "rank_regulators" if of_regulators else "rank_pathways")
    name, column = ("regulator", "leading_targets") if of_regulators else ("pathway", "leading_genes")
    results = matching(run["results"], checked_filters(run["results"], split=split, group=group))
    made, labels = unpacked(run["comparisons"]), label_columns(results)
    if of_regulators:
        genes = run["targets"].merge(run["regulons"][["gene", "symbol"]].drop_duplicates())
        genes = genes.join(made[labels], on="comparison")
    else:
        genes = run["genes"]
    genes = unpacked(genes[[*labels, "symbol", "statistic"]])

    lists = [split_genes(text) for text in results[column].tolist()]
    table = unpacked(results[[name, *labels]])
    table = table.iloc[np.repeat(np.arange(len(table)), list(map(len, lists)))].reset_index(drop=True)
    table["symbol"] = np.array([symbol for each in lists for symbol in each], dtype=object)
    signs = np.zeros(len(table))
    for comparison in made.to_dict("records"):
        if comparison.get("directed", "n_listed" not in comparison):
            own = {label: comparison[label] for label in labels}
            rows = matching(table[labels], own).index
            signs[rows] = table["symbol"][rows].map(_signs(matching(genes, own)))
    return table.assign(direction=np.select([signs > 0, signs < 0], ["up", "down"], "").astype(object))


def _signs(genes: pd.DataFrame) -> pd.Series:
    """Return the sign of each symbol's change. One that two genes share has a sign only if they agree."""
    signs = genes[["symbol"]].assign(sign=np.sign(genes["statistic"])).drop_duplicates()
    return signs.drop_duplicates("symbol", keep=False).set_index("symbol")["sign"]
