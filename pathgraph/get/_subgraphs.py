"""The finds of a search, what it counted, and what it found under permuted labels."""

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph.columns import text_array
from pathgraph._messages.gene_lists import join_genes
from pathgraph._study.design import Label
from pathgraph.get._current import current_run
from pathgraph.get._rows import checked_filters, label_columns, matching, unpacked


def subgraphs(
    adata: AnnData, key: str = "subgraphs", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return the finds of `pathgraph.tl.find_subgraphs`, best first.

    Parameters
    ----------
    adata, key
        The AnnData, and the search's `key_added`. A `StaleResultsWarning` says if the data have changed since.
    group, split
        Keep only this group, or this level of `split_by`.

    Returns
    -------
    DataFrame
        The comparison (`split` with `split_by`, `group`, `reference`); `genes` (var names, joined by `;`) and
        `gene_ids` (the pathways' names for them, in the same order); `k` (ties included); `statistic` (T²); `pval`;
        `pval_fwer` (with permutations); and `module`. Finds that share a gene are in one module, and a comparison's
        modules are numbered from 0 by their best find. With `merge=False`, `pathway` is where the genes have their
        smallest p-value, and `pathways` lists all in which they are a find.
    """
    run = current_run(adata, key, "find_subgraphs")
    finds = matching(run["results"], checked_filters(run["summary"], split=split, group=group))
    places, labels = [f"gene_{place + 1}" for place in range(run["params"]["size"])], label_columns(finds)
    ids, table = unpacked(finds[places]).to_numpy(dtype=object), unpacked(finds.drop(columns=places))
    names = np.empty_like(ids)
    for comparison, rows in table.groupby(labels).indices.items():
        # Which of a gene's variables stands for it may differ between comparisons.
        genes = unpacked(matching(run["genes"], dict(zip(labels, comparison, strict=True))))
        positions = pd.Index(genes["gene"], dtype=object).get_indexer(pd.Index(ids[rows].ravel(), dtype=object))
        names[rows] = text_array(genes["variable"])[positions].reshape(len(rows), -1)
    table.insert(len(labels), "genes", text_array(map(join_genes, names.tolist())))
    table.insert(len(labels) + 1, "gene_ids", text_array(map(join_genes, ids.tolist())))
    return table


def search_summary(adata: AnnData, key: str = "subgraphs") -> pd.DataFrame:
    """Return what the search stored under `key` counted, with one row for each comparison.

    Returns
    -------
    DataFrame
        | column | content |
        |---|---|
        | `split`, `group`, `reference` | The comparison |
        | `n_genes`, `n_edges` | The searched graph: the components with enough measured genes |
        | `tested` | The subgraphs that were tested |
        | `pruned` | The branches that a bound ruled out, each of one subgraph or more |
        | `singular` | The tested subgraphs that were skipped for a singular covariance |
        | `found`, `kept` | The finds, and how many of them `subgraphs` returns |
        | `modules` | The modules among the kept finds |
        | `n_perms`, `null_mean` | The permutations used, and their mean number of finds |
        | `lambda_min` | Of a Euclidean search: each subgraph that it missed has a smaller eigenvalue |
        | `note` | Why a level of `split_by` was not searched |
    """
    return unpacked(current_run(adata, key, "find_subgraphs")["summary"])


def null_counts(
    adata: AnnData, key: str = "subgraphs", *, group: Label | None = None, split: Label | None = None
) -> pd.DataFrame:
    """Return the false positives of a search: what it found under each permutation of the labels.

    Parameters
    ----------
    adata, key, group, split
        As in `subgraphs`.

    Returns
    -------
    DataFrame
        The comparison, `permutation` (from 0), the number `found`, and `pval_min`: the smallest p-value among them,
        missing where there is none.
    """
    run = current_run(adata, key, "find_subgraphs")
    return unpacked(matching(run["null"], checked_filters(run["summary"], split=split, group=group)))
