"""The table of a test's results."""

from typing import Literal

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph.columns import text_array
from pathgraph._messages import check_choice
from pathgraph._messages.gene_lists import join_genes, split_genes
from pathgraph._stored import store
from pathgraph._study.design import Label
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching, unpacked
from pathgraph.stats._multiple import benjamini_hochberg


def results(
    adata: AnnData,
    key: str = "graph_test",
    *,
    by: Literal["component", "pathway"] = "component",
    group: Label | None = None,
    split: Label | None = None,
    distinct: bool = False,
) -> pd.DataFrame:
    """Return the results of `pathgraph.tl.graph_test`, best first.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`. A `StaleResultsWarning` says if the data have changed since.
    by
        `"pathway"` gives one row for each pathway and comparison. Its `pval` is that of the best component times the
        number of components tested (Bonferroni), which is valid however they are correlated.
    group, split
        Keep only this group, or this level of `split_by`.
    distinct
        Many maps share a piece of wiring. With `True`, a row is left out where a better one has the very same genes.

    Returns
    -------
    DataFrame
        By component, the columns that the manual's page on results lists. By pathway: `pathway`, `title`, the
        comparison, `component` (the best), `n_components` (tested), `n_genes` (in those), `pval`, `pval_adj`,
        `pval_fwer` (with `n_perms`), the best component's `effect_size` and `direction`, `genes` and `note`.
        `pval_adj` is adjusted over the rows of one comparison, so over components or over pathways. Both tables end
        in `symbols`, in the order of `genes`, and `same_genes_as`: the better pathway whose component (by pathway,
        whose best one) has the very same genes.
    """
    check_choice("by", by, ("component", "pathway"))
    run = current_run(adata, key, "graph_test")
    table = unpacked(matching(run["results"], checked_filters(run["results"], split=split, group=group)))
    table["tested_genes"] = table["genes"].where(table["pval"].notna(), "")
    table = table if by == "component" else _by_pathway(table)
    symbols = _symbols(adata, run["genes"])
    table["symbols"] = text_array(
        join_genes([symbols.get(name, name) for name in split_genes(names)]) for names in table["genes"].tolist()
    )
    twins = table.groupby([*label_columns(table), "tested_genes"], sort=False)
    repeats = (twins.cumcount() > 0) & (table["tested_genes"] != "")
    table["same_genes_as"] = text_array(twins["pathway"].transform("first").where(repeats, ""))
    del table["tested_genes"]
    return table[~repeats].reset_index(drop=True) if distinct else table


def _symbols(adata: AnnData, genes: pd.DataFrame) -> dict[str, str]:
    """Return the symbol of each tested variable, where the attached pathways know one."""
    if store.KEY not in adata.uns:
        return {}
    nodes = store.read_pathways(adata)["nodes"][["gene", "symbol"]].drop_duplicates()
    pairs = zip(text_array(nodes["gene"]), text_array(nodes["symbol"]), strict=True)
    known = {gene: symbol for gene, symbol in pairs if symbol not in ("", gene)}
    genes = genes[["variable", "gene"]].drop_duplicates()
    pairs = zip(text_array(genes["variable"]), text_array(genes["gene"]), strict=True)
    return {variable: known[gene] for variable, gene in pairs if gene in known}


def _by_pathway(table: pd.DataFrame) -> pd.DataFrame:
    labels = label_columns(table)
    keys = ["pathway", *labels]
    best = table.drop_duplicates(keys).set_index(keys)
    tested = table.dropna(subset="pval").groupby(keys, sort=False)
    best["n_components"] = tested.size().reindex(best.index, fill_value=0)
    best["n_genes"] = tested["n_genes"].sum().reindex(best.index, fill_value=0)
    best["genes"] = tested["genes"].agg(";".join).astype(object).reindex(best.index, fill_value="")
    best["pval"] = np.minimum(best["pval"] * best["n_components"], 1)
    best["pval_adj"] = best.groupby(labels)["pval"].transform(lambda pvalues: benjamini_hochberg(pvalues.to_numpy()))
    undefined = table.groupby(keys).size().reindex(best.index) - best["n_components"]
    partial = (undefined > 0) & (best["n_components"] > 0)
    best.loc[partial, "note"] = [
        f"leaves out {count} of its components, with no p-value" for count in undefined[partial]
    ]
    columns = ["pathway", "title", *labels, "component", "n_components", "n_genes", "pval", "pval_adj"]
    columns += ["pval_fwer"] * ("pval_fwer" in table) + ["effect_size", "direction", "genes", "note", "tested_genes"]
    return best.reset_index()[columns].sort_values("pval", kind="stable", ignore_index=True)
