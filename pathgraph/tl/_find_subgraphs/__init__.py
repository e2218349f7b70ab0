"""The search for the small connected parts of pathways that differ between groups."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._messages import LEVEL, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.support import pack_support
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.formula import Weights
from pathgraph.errors import InputError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import Seed
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K
from pathgraph.tl._call import Call
from pathgraph.tl._find_subgraphs.statistics import Resampling, Searched, SearchRunner, chosen_pathways


def find_subgraphs(
    adata: AnnData,
    groupby: str | None = None,
    *,
    pathway: str | Iterable[str] | None = None,
    pathways: Pathways | None = None,
    merge: bool = True,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    size: int = 5,
    k: K = 3,
    alpha: float = 1e-4,
    search: Literal["exact", "exhaustive", "euclidean"] = "exact",
    theta: float | None = None,
    n_perms: int = 1000,
    resampling: Resampling = "permutations",
    moderated: bool = False,
    energy: Energy = "mean_influence",
    signed: bool = True,
    covariates: str | Iterable[str] | None = None,
    trend: bool = False,
    interaction: str | None = None,
    interaction_reference: Label | None = None,
    design: str | None = None,
    contrast: Weights | None = None,
    random_effect: str | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    organism: str | None = None,
    orthologs: bool = False,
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
    adata, groupby, pathways, group, reference, trend, interaction, interaction_reference, design, contrast
        As in `pathgraph.tl.graph_test`.
    pathway
        The ID of the pathway to search, in which `*` stands for any text. Several are merged into one graph, as are
        all by default.
    merge
        With `False`, each pathway is searched by itself, with one family-wise error over all. Genes that are a find in
        several pathways are reported once.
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
    resampling
        Three samples against three, or four pairs, have too few arrangements for a `pval_fwer` below 0.05.
        `"rotations"` takes `n_perms` random rotations of the samples instead, which assumes normal data. `"auto"` does
        so only where permutations cannot reach 0.01.
    moderated
        Steady each covariance with the variances of all genes, as limma's moderated t does. It finds much more with
        few samples, for which `alpha=0.01` suits. `pval` is then approximate, and often too large:
        judge by `pval_fwer`.
    energy, signed, covariates, random_effect, sample_key, split_by, min_cells, normalize, layer, use_raw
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
    organism, orthologs, rng, key_added, copy
        As in `pathgraph.tl.graph_test`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.cores`, `subgraphs`, `search_summary`
        and `null_counts` read, and `var[f"{key_added}_n_finds"]`: how many finds hold each gene. With several
        comparisons, that name ends in the split and the group. With `pathways`, it also writes what
        `pathgraph.pp.attach` does.
    """
    study = Study.of(locals())
    call = Call(
        adata,
        "find_subgraphs",
        key_added,
        layer=layer,
        use_raw=use_raw,
        copy=copy,
        organism=organism,
        orthologs=orthologs,
    )
    options = {name: value for name, value in locals().items() if name in SearchRunner.__dataclass_fields__}
    runner = SearchRunner(call.remarks, **options)
    return run_search(call, call.attachment(pathways), study, runner, pathway)


def run_search(
    call: Call, attachment: Attachment, study: Study, runner: SearchRunner, pathway: str | Iterable[str] | None
) -> AnnData | None:
    """Search and store."""
    chosen = chosen_pathways(attachment, pathway)
    graphs = [chosen.merge()] if runner.merge and len(chosen) > 1 else list(chosen.values())
    searched = [runner.run(graphs, comparison) for comparison in call.comparisons(attachment, study)]

    tables = _stored_tables(searched, runner.size)
    _remark_on(tables["summary"], tables["results"], runner.alpha, call.remarks)
    params = {"pathway": list(chosen)} | runner.params()
    record = call.record(attachment, study, [each.record for each in searched], params)
    support = {"support": _stored_support(searched, attachment, params)}
    return call.write(attachment, record | tables | support, var=_var_columns(call, searched))


def _stored_tables(searched: list[Searched], size: int) -> dict[str, pd.DataFrame]:
    """Return the stored tables, with the finds best first."""
    rows = [each.comparison_labels | each.summary for each in searched]
    summary = store.table({name: [row[name] for row in rows] for name in rows[0]})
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
    first_column = next(iter(parts[0]))
    owners = np.repeat(np.arange(len(parts)), [len(part[first_column]) for part in parts])
    labels = {}
    for name in searched[0].comparison_labels:
        texts = np.array([each.comparison_labels[name] for each in searched], dtype=object)
        labels[name] = store.labels(texts)[owners]
    return labels | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _stored_support(searched: list[Searched], attachment: Attachment, params: dict[str, Any]) -> dict[str, Any]:
    """Return what the cores need of each comparison that has finds with family-wise p-values, by its number."""
    support = {}
    for number, each in enumerate(searched):
        if each.evidence is not None and len(each.finds.get("pval_fwer", ())):
            genes = each.variables.genes[each.in_finds]
            support[str(number)] = pack_support(attachment.stored, params, genes, *each.evidence, each.record["df"])
    return support


def _remark_on(summary: pd.DataFrame, results: pd.DataFrame, alpha: float, remarks: Remarks) -> None:
    """Tell the user what was found, and what was left out."""
    tested, pruned, singular, found, kept = (
        summary[name].sum() for name in ("tested", "pruned", "singular", "found", "kept")
    )
    if singular:
        remarks.warn(
            f"Skipped {counted(singular, 'subgraph')} with a singular covariance: genes repeat each other or do not "
            "vary within the groups, or ties raise k above the degrees of freedom."
        )
    if kept < found:
        remarks.warn(f"Of {found:,} finds, only the best {kept:,} were kept. Lower alpha, or raise max_finds.")
    family = ""
    if kept and "pval_fwer" in results:
        holding = (results["pval_fwer"] <= LEVEL).sum()
        family = f" Of the {kept:,} kept, {holding:,} hold at a family-wise level of {LEVEL:.0%}."
    remarks.notice(
        f"Tested {counted(tested, 'subgraph')} and pruned {pruned:,} {'branch' if pruned == 1 else 'branches'}; "
        f"found {found:,} with p < {alpha:g}, in {counted(summary['modules'].sum(), 'module')}.{family}"
    )
    limit = summary["lambda_min"].max()
    if not np.isnan(limit):
        remarks.notice(f"A missed subgraph has a smooth covariance with an eigenvalue below lambda_min = {limit:.3g}.")


def _var_columns(call: Call, searched: list[Searched]) -> dict[str, object]:
    """Return the columns for `var`."""
    suffixes = store.var_suffixes([each.record for each in searched])
    return {
        f"n_finds{suffix}": call.var_column(each.variables, each.genes["n_finds"], 0)
        for each, suffix in zip(searched, suffixes, strict=True)
        if each.finds
    }
