"""The finds of a search, what it counted, what chance gave, and the cores: the few genes that carry the finds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import text_array
from pathgraph._messages import LEVEL, check_choice, check_count
from pathgraph._messages.gene_lists import join_genes
from pathgraph._search.cores import find_cores, statistics_hold
from pathgraph._search.evidence import Evidence
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.support import pack_support
from pathgraph._study.design import Label
from pathgraph.errors import InputError
from pathgraph.get._reading import (
    changes_since,
    checked_filters,
    current_run,
    label_columns,
    matching,
    read_again,
    unpacked,
)
from pathgraph.stats._arrays import check_chance

_CORE_COLUMNS: dict[str, Any] = {
    "pathway": object,
    "core": np.int64,
    **dict.fromkeys(("genes", "gene_ids", "symbols"), object),
    **dict.fromkeys(("n_genes", "n_up", "n_down"), np.int64),
    "pval_fwer": float,
}
_GENE_COLUMNS: dict[str, Any] = {
    "pathway": object,
    "core": np.int64,
    **dict.fromkeys(("gene", "variable", "symbol"), object),
    **dict.fromkeys(("shift", "pval_fwer"), float),
}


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


def cores(
    adata: AnnData,
    key: str = "subgraphs",
    *,
    alpha: float = LEVEL,
    max_genes: int = 15,
    by: Literal["core", "gene"] = "core",
    group: Label | None = None,
    split: Label | None = None,
) -> pd.DataFrame:
    """Return the few small, connected sets of genes that carry the finds of `pathgraph.tl.find_subgraphs`, best first.

    One gene with a large shift makes every subgraph around it significant, so most genes of the finds are passengers.
    A core holds the genes that shift by themselves (p < 0.01), and those without which a find would lose much of its
    statistic. The cores of a comparison share no gene, and each has a significant find with no gene of a better core.

    Parameters
    ----------
    adata, key
        The AnnData, and the search's `key_added`. For a search that the first release stored, the matrix is read again,
        and must be as it was.
    alpha
        Only finds whose `pval_fwer` is below this count.
    max_genes
        The most genes in a core. Where more of them changed, it holds the strongest.
    by
        `"gene"` gives one row for each gene of a core: the comparison, `pathway`, `core`, `gene` (the pathways' name
        for it), `variable`, `symbol`, `shift` (its mean in `group` less that in `reference`) and `pval_fwer`.
    group, split
        Keep only this group, or this level of `split_by`.

    Returns
    -------
    DataFrame
        The comparison; `pathway` (of several that were merged, the one that holds most of the core); `core` (numbered
        from 0 in each comparison); `genes` (var names, strongest first, joined by `;`), with their `gene_ids` and
        `symbols`; `n_genes`; `n_up` and `n_down` (higher and lower in `group`); and `pval_fwer`. That p-value belongs
        to the best find of the core. It says that something changed there, and is no test of the core's own genes.
    """
    alpha, max_genes = check_chance("alpha", alpha), check_count("max_genes", max_genes, 1)
    check_choice("by", by, ("core", "gene"))
    run = store.read_run(adata, key, "find_subgraphs")
    if "pval_fwer" not in run["results"]:
        raise InputError(
            "Cores need family-wise p-values, and this search made no permutations. "
            "Run pg.tl.find_subgraphs again with n_perms=1000 (--n-perms 1000)."
        )
    if "support" in run:
        current_run(adata, key)
    else:
        changes = changes_since(adata, run)
        if changes:
            raise _outdated(key, f"{' and '.join(changes)} changed")
    summary, names = unpacked(run["summary"]), label_columns(run["summary"])
    rows = []
    for number, comparison in matching(summary, checked_filters(summary, split=split, group=group)).iterrows():
        labels = {name: comparison[name] for name in names}
        finds = matching(run["results"], labels)
        finds = finds[finds["pval_fwer"] < alpha]
        if len(finds):
            support = run["support"][str(number)] if "support" in run else _recomputed(adata, key, run, labels, finds)
            rows += [labels | row for row in _found_cores(run, labels, finds, support, max_genes)]
    rows.sort(key=lambda row: row["pval_fwer"])
    rows = list(map(_core_row, rows)) if by == "core" else [gene for row in rows for gene in _gene_rows(row)]
    columns = dict.fromkeys(names, object) | (_CORE_COLUMNS if by == "core" else _GENE_COLUMNS)
    return unpacked(pd.DataFrame(rows, columns=list(columns)).astype(columns))


def _core_row(core: dict[str, Any]) -> dict[str, Any]:
    lists = {"genes": core["variable"], "gene_ids": core["gene"], "symbols": core["symbol"]}
    counts = {"n_genes": len(core["shift"]), "n_up": np.sum(core["shift"] > 0), "n_down": np.sum(core["shift"] < 0)}
    return core | {name: join_genes(genes) for name, genes in lists.items()} | counts


def _gene_rows(core: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for place in range(len(core["gene"])):
        yield core | {name: core[name][place] for name in ("gene", "variable", "symbol", "shift")}


def _members(run: Mapping[str, Any], finds: pd.DataFrame, genes: pd.Index) -> np.ndarray:
    """Return the genes of each find as places in `genes`."""
    places = (pd.Categorical(finds[f"gene_{place + 1}"]) for place in range(run["params"]["size"]))
    return np.column_stack([genes.get_indexer(each.categories.astype(object))[each.codes] for each in places])


def _found_cores(
    run: Mapping[str, Any], labels: dict[str, str], finds: pd.DataFrame, support: Mapping[str, Any], max_genes: int
) -> Iterator[dict[str, Any]]:
    genes, edges = unpacked(support["genes"]), unpacked(support["edges"])
    ids, symbols = text_array(genes["gene"]), text_array(genes["symbol"])
    known = matching(run["genes"], labels)
    variables = dict(zip(text_array(known["gene"]), text_array(known["variable"]), strict=True))
    evidence = Evidence(np.asarray(support["z"]), genes["ridge"].to_numpy(), int(support["prior_df"]))
    apart = "pathway" in finds
    maps, pathways = pd.factorize(text_array(finds["pathway"]) if apart else np.zeros(len(finds)))
    graphs: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    owners = pd.Index(pathways).get_indexer(pd.Index(edges["pathway"])) if apart else np.zeros(len(edges), np.intp)
    for owner, source, target in zip(owners.tolist(), edges["source"].tolist(), edges["target"].tolist(), strict=True):
        graphs[owner][source].add(target)
        graphs[owner][target].add(source)
    members = _members(run, finds, pd.Index(ids, dtype=object))
    df = int(support["df"]) + evidence.prior_df
    for number, core in enumerate(find_cores(members, maps, graphs, evidence.rows(), df, max_genes)):
        yield {
            "pathway": pathways[maps[core.find]] if apart else _main_pathway(edges, core.genes),
            "core": number,
            "gene": ids[core.genes],
            "variable": [variables[gene] for gene in ids[core.genes]],
            "symbol": symbols[core.genes],
            "shift": evidence.z[0, core.genes],
            "pval_fwer": finds["pval_fwer"].iloc[core.find],
        }


def _main_pathway(edges: pd.DataFrame, genes: list[int]) -> str:
    """Return the pathway that holds most of the genes, and of such pathways the one with most edges among them."""
    inside = edges[["source", "target"]].isin(genes)

    def share(rows: pd.DataFrame) -> tuple[int, int]:
        return len({*rows["source"], *rows["target"]} & set(genes)), int(inside.loc[rows.index].all(axis=1).sum())

    return str(max(edges[inside.any(axis=1)].groupby("pathway"), key=lambda each: share(each[1]))[0])


def _recomputed(
    adata: AnnData, key: str, run: Mapping[str, Any], labels: dict[str, str], finds: pd.DataFrame
) -> dict[str, Any]:
    """Return the support of a search that stored none, from the matrix. The finds must still have their statistics."""
    params, attachment = store.plain(run["params"]), Attachment.read(adata)
    for comparison in read_again(adata, run, labels):
        members = _members(run, finds, pd.Index(comparison.variables.genes, dtype=object))
        if comparison.reduction is None or (members < 0).any():
            break
        z, genes = comparison.reduction.rotated, comparison.variables.genes
        found, places = np.unique(members, return_inverse=True)
        pathways = attachment.collection()
        graph = PathwayCollection(pathways[each] for each in params["pathway"]).merge()
        adjacency, statistics = graph.adjacency(genes[found], signed=params["signed"]), finds["statistic"].to_numpy()
        energy = None if params["energy"].startswith("function") else params["energy"]
        if not statistics_hold(places.reshape(members.shape), statistics, z[:, found], adjacency, energy, params["k"]):
            break
        evidence = Evidence.plain(z[:, found]).compact(comparison.reduction.design.scale)
        return pack_support(attachment.stored, params, genes[found], *evidence, len(z) - 1)
    raise _outdated(key, "the values in the matrix changed")


def _outdated(key: str, what: str) -> InputError:
    return InputError(
        f"The search in adata.uns[{key!r}] is from an earlier pathgraph, so its cores must be computed from the data, "
        f"and {what} since. Run pg.tl.find_subgraphs again."
    )
