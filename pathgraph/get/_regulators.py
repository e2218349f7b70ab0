"""The results of `rank_regulators`."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import not_found
from pathgraph._study.design import Label
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching, unpacked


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
