"""The search for the small connected parts of pathways that differ between groups."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph import Pathway
from pathgraph._graph.tables import TABLE_COLUMNS, from_tables
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment, Pathways
from pathgraph._study.comparisons import comparisons
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.fingerprint import run_record
from pathgraph.errors import InputError
from pathgraph.stats._arrays import Seed
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K
from pathgraph.tl._find_subgraphs.statistics import Searched, SearchRunner


def find_subgraphs(
    adata: AnnData,
    groupby: str,
    *,
    pathway: str | Iterable[str] | None = None,
    pathways: Pathways | None = None,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    size: int = 5,
    k: K = 3,
    alpha: float = 1e-4,
    search: Literal["exact", "exhaustive", "euclidean"] = "exact",
    theta: float | None = None,
    n_perms: int = 1000,
    energy: Energy = "mean_influence",
    signed: bool = True,
    covariates: str | Iterable[str] | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    layer: str | None = None,
    use_raw: bool = False,
    max_subgraphs: float = 1e9,
    max_finds: int = 100_000,
    n_jobs: int | None = None,
    client: Any = None,
    rng: Seed = 0,
    key_added: str = "subgraphs",
    copy: bool = False,
) -> AnnData | None:
    """Find every connected subgraph of `size` genes whose smooth shift differs between groups.

    Each subgraph, with all the edges among its genes, gets Hotelling's test on the `k` smoothest eigenvectors of its
    own energy matrix (Jacob, Neuvial and Dudoit 2012, section 4). The whole search is repeated on permuted labels,
    which gives each find a family-wise p-value.

    Parameters
    ----------
    adata, groupby, pathways, group, reference
        As in `pathgraph.tl.graph_test`.
    pathway
        The ID of the pathway to search, in which `*` stands for any text. Several are merged into one graph, as are
        all by default.
    size
        The number of genes in a subgraph, from 2 to 12.
    k
        A whole number up to `size`, a fraction of it, or `"eigengap"`. Eigenvectors tied with the last are kept too.
    alpha
        A subgraph is a find if its own p-value is below this.
    search
        `"exhaustive"` tests every subgraph. `"exact"` finds the same, but skips branches that provably hold no find.
        `"euclidean"` tests only subgraphs whose squared smooth shift exceeds `theta`.
    theta
        For `"euclidean"`, in squared units of the tested values.
    n_perms
        Permutations of the labels; all arrangements, where there are no more. With 0 there is no `pval_fwer`.
    energy, signed, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw
        As in `pathgraph.tl.graph_test`. An energy function is called from several threads, and must not depend on the
        order of the genes.
    max_subgraphs
        A comparison with more subgraphs than this, by a quick estimate, is refused.
    max_finds
        The most finds to keep of each comparison. The best are kept, and all are counted.
    n_jobs
        The number of threads; by default, one for each core. The result does not depend on it.
    client
        A `dask.distributed.Client` whose workers do the search in place of threads. They need pathgraph too.
    rng, key_added, copy
        As in `pathgraph.tl.graph_test`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.subgraphs`, `search_summary` and
        `null_counts` read, and `var[f"{key_added}_n_finds"]`: how many finds hold each gene. With several comparisons,
        that name ends in the split and the group. With `pathways`, it also writes what `pathgraph.pp.attach` does.
    """
    store.check_key(adata, key_added, "find_subgraphs", copy=copy)
    study = Study(groupby, group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw)
    remarks = Remarks()
    runner = SearchRunner(
        size, k, alpha, search, theta, n_perms, energy, signed, max_subgraphs, max_finds, n_jobs, client, rng, remarks
    )
    attachment = Attachment.of(adata, pathways, remarks)
    ids, graph = _chosen_graph(attachment, pathway)
    searched = [runner.run(graph, comparison) for comparison in comparisons(adata, attachment, study, remarks)]

    tables = _tables(searched, runner.size)
    _remark_on(tables["summary"], tables["results"], runner.alpha, remarks)
    params = {"pathway": ids} | runner.params()
    record = run_record(adata, attachment, study, [each.record for each in searched], params, remarks)
    changes = store.pack_run(key_added, "find_subgraphs", record | tables, _var_columns(adata, searched, use_raw))
    return store.commit(adata, attachment.changes(), changes, copy=copy)


def _chosen_graph(attachment: Attachment, pathway: str | Iterable[str] | None) -> tuple[list[str], Pathway]:
    """Return the IDs of the pathways to search, and their one graph."""
    stored = attachment.stored
    if pathway is None:
        chosen = attachment.collection()
    else:
        ids = list(pathway) if isinstance(pathway, Iterable) and not isinstance(pathway, str) else [pathway]
        if wrong := [each for each in ids if not isinstance(each, str)]:
            raise InputError(f"pathway takes IDs as text; got {wrong[0]!r}. Pass Pathway objects as pathways.")
        if not ids:
            raise InputError("pathway is empty. Name at least one pathway, or pass None to search all.")
        if set(ids) <= set(stored["pathways"]["pathway"]):  # Rebuilding them all could take longer than the search.
            chosen = from_tables({name: stored[name][stored[name]["pathway"].isin(ids)] for name in TABLE_COLUMNS})
        else:
            chosen = attachment.collection().select(ids)
    return list(chosen), chosen.merge() if len(chosen) > 1 else next(iter(chosen.values()))


def _tables(searched: list[Searched], size: int) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the finds best first."""
    summary = store.table(pd.DataFrame([each.comparison_labels | each.summary for each in searched]))
    if (summary["note"] != "").all():
        notes = [f"{each.comparison_labels['split']}: {each.summary['note']}" for each in searched]
        raise InputError("\n  ".join(["No level of split_by can be searched.", *notes[:10]]))
    done = [each for each in searched if each.finds]
    results = _joined(done, "finds")
    # A column of codes for each place: joining the names of very many finds would take longer than finding them.
    known = np.unique(np.concatenate([each.variables.genes for each in done]))
    codes = np.concatenate([known.searchsorted(each.variables.genes).astype(np.int32)[each.members] for each in done])
    coding = pd.CategoricalDtype(pd.Index(known, dtype=object))
    results |= {f"gene_{place + 1}": pd.Categorical.from_codes(codes[:, place], dtype=coding) for place in range(size)}
    if len(done) > 1:
        order = np.argsort(results["pval"], kind="stable")
        results = {name: values[order] for name, values in results.items()}
    tables = {"results": results, "genes": _joined(done, "genes"), "null": _joined(done, "null")}
    return {name: store.table(columns, coded=True) for name, columns in tables.items()} | {"summary": summary}


def _joined(searched: list[Searched], table: str) -> dict[str, Any]:
    """Return the rows that all comparisons have for one table, after the labels that tell them apart."""
    parts = [getattr(each, table) for each in searched]
    owners = np.repeat(np.arange(len(parts)), [len(next(iter(part.values()))) for part in parts])
    labels = {
        name: store.labels(np.array([each.comparison_labels[name] for each in searched], dtype=object))[owners]
        for name in searched[0].comparison_labels
    }
    return labels | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _remark_on(summary: pd.DataFrame, results: pd.DataFrame, alpha: float, remarks: Remarks) -> None:
    tested, pruned, singular, found, kept = summary[["tested", "pruned", "singular", "found", "kept"]].sum()
    if singular:
        remarks.warn(
            f"Skipped {counted(singular, 'subgraph')} with a singular covariance: genes repeat each other or do not "
            "vary within the groups, or ties raise k above the degrees of freedom."
        )
    if kept < found:
        remarks.warn(f"Of {found:,} finds, only the best {kept:,} were kept. Lower alpha, or raise max_finds.")
    family = ""
    if kept and "pval_fwer" in results:
        family = f" Of the {kept:,} kept, {(results['pval_fwer'] <= 0.05).sum():,} hold at a family-wise level of 5%."
    remarks.notice(
        f"Tested {counted(tested, 'subgraph')} and pruned {pruned:,} {'branch' if pruned == 1 else 'branches'}; "
        f"found {found:,} with p < {alpha:g}, in {counted(summary['modules'].sum(), 'module')}.{family}"
    )
    if not np.isnan(limit := summary["lambda_min"].max()):
        remarks.notice(f"A missed subgraph has a smooth covariance with an eigenvalue below lambda_min = {limit:.3g}.")


def _var_columns(adata: AnnData, searched: list[Searched], use_raw: bool) -> dict[str, object]:
    suffixes = store.var_suffixes([each.record for each in searched])
    return {
        f"n_finds{suffix}": np.append(each.genes["n_finds"], 0)[each.variables.rows_of(adata, use_raw=use_raw)]
        for each, suffix in zip(searched, suffixes, strict=True)
        if each.finds
    }
