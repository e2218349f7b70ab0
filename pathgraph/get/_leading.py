"""The leading genes of pathways and the leading targets of regulators, each with the way that it went."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages.gene_lists import split_genes
from pathgraph._stored import store
from pathgraph._study.design import Label
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching, unpacked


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
