"""What lies behind a result: its shift by gene, and by eigenvector."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._stored import store
from pathgraph._study.design import Label
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching, unpacked
from pathgraph.stats._smooth.spectrum import TIE_TOLERANCE, Spectrum


def genes(
    adata: AnnData,
    pathway: str | None = None,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
) -> pd.DataFrame:
    """Return the measured genes of a pathway: best component first, and within it the genes that drive the result.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        Keep only these; by default, all.

    Returns
    -------
    DataFrame
        `pathway`, `component` (-1 for a gene in none), the comparison, `gene`, `symbol`, `variable`; the gene's own
        `shift` (group less reference), `t` and `pval`; `smooth_shift` (the shift projected on the k eigenvectors); and
        `contribution`, which is shift times smooth shift, scaled to add up to 1 in a component.
    """
    run = current_run(adata, key, "graph_test")
    filters = checked_filters(run["results"], pathway=pathway, split=split, group=group, component=component)
    labels = label_columns(run["results"])
    keys = ["pathway", "component", *labels]
    nodes = unpacked(matching(store.read_pathways(adata)["nodes"], filters)[["pathway", "gene", "symbol"]])
    tested = unpacked(matching(run["spectra"], filters)[[*keys, "gene", "smooth_shift"]])
    # The tested genes go in too, for where other pathways have been attached since.
    members = pd.concat([nodes, tested[["pathway", "gene"]]]).drop_duplicates(["pathway", "gene"])
    measured = matching(run["genes"], filters)
    table = members.merge(unpacked(measured[measured["gene"].isin(members["gene"])]), on="gene")
    table = table[table["pathway"].isin(run["results"]["pathway"])]
    table = table.merge(tested, how="left" if component is None else "inner", on=["pathway", *labels, "gene"])
    table["component"] = table["component"].fillna(-1).astype(np.int64)
    table["symbol"] = table["symbol"].where(
        table["symbol"].notna() & (table["symbol"] != table["gene"]), table["variable"]
    )
    table["contribution"] = table["shift"] * table["smooth_shift"]
    table["contribution"] /= table.groupby(keys)["contribution"].transform("sum")
    ranks = unpacked(matching(run["results"], filters)[keys]).query("component >= 0").reset_index(names="rank")
    table = table.merge(ranks, how="left", on=keys)
    table = table.sort_values(["rank", "contribution", "pval"], ascending=[True, False, True], ignore_index=True)
    return table[[*keys, "gene", "symbol", "variable", "shift", "t", "pval", "smooth_shift", "contribution"]]


def spectrum(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    key: str = "graph_test",
) -> pd.DataFrame:
    """Return how the shift of a pathway's components lies along their eigenvectors, best component first.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway, component, group, split
        Keep only these; by default, all of the pathway.

    Returns
    -------
    DataFrame
        `pathway`, `component`, the comparison, `eigenvector` (from 1, smoothest first), its `energy`, the `share` of
        the squared shift along it, and whether it is `smooth`: among the k. Eigenvectors of equal energy are
        arbitrary, so they split their share evenly.
    """
    run = current_run(adata, key, "graph_test")
    filters = checked_filters(run["results"], pathway=pathway, split=split, group=group, component=component)
    keys = ["pathway", "component", *label_columns(run["results"])]
    table = unpacked(matching(run["results"], filters)[keys]).merge(
        unpacked(matching(run["spectra"], filters)), on=keys
    )
    table = table.assign(eigenvector=0, share=np.nan, smooth=False)
    for rows in table.groupby(keys, sort=False).groups.values():
        energies, squares = table.loc[rows, "energy"].to_numpy(), table.loc[rows, "coefficient"].to_numpy() ** 2
        tie = np.cumsum(np.diff(energies, prepend=energies[0]) > TIE_TOLERANCE)
        k = Spectrum(energies, np.empty(0)).dimensions(store.plain(run["params"]["k"]))
        table.loc[rows, "eigenvector"] = np.arange(1, len(rows) + 1)
        table.loc[rows, "share"] = (np.bincount(tie, squares) / np.bincount(tie))[tie] / (squares.sum() or np.nan)
        table.loc[rows, "smooth"] = np.arange(len(rows)) < k
    return table[[*keys, "eigenvector", "energy", "share", "smooth"]]
