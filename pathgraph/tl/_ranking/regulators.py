"""Ranking regulators by how their targets moved."""

from collections.abc import Iterable, Sequence
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import special

from pathgraph._genes.id_map import IdMap
from pathgraph._graph.columns import text_array
from pathgraph._messages import check_count, counted
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._study.changes import Changes
from pathgraph._study.design import Label, Normalize, Study
from pathgraph._study.formula import Weights
from pathgraph.errors import InputError
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.activity import change_pvalues, enrichment_pvalues
from pathgraph.stats._ranking.sets import row_of_each_entry, with_entries
from pathgraph.stats._threads import threads_for
from pathgraph.tl._call import Call
from pathgraph.tl._ranking import engine
from pathgraph.tl._ranking.factors import Activities, Factors

_UNSIGNED = "not tested: the signature has no sign"
# The columns after `n_targets`, each with its value for a regulator that was not tested.
_UNTESTED: dict[str, Any] = {
    **dict.fromkeys(("activity", "pval_changed", "pval_enriched", "pval", "pval_adj"), nan),
    "leading_targets": "",
    "own_shift": nan,
    "note": "",
    "explained_by": "",
    "lead": False,
}


class _Ranked(NamedTuple):
    """What one comparison leaves behind."""

    record: dict[str, Any]
    rows: pd.DataFrame
    scores: FloatArray
    """What the rows are ordered by."""
    targets: pd.DataFrame
    """The `variable`, `shift` and `statistic` of each measured target, by gene."""


def rank_regulators(
    adata: AnnData,
    groupby: str | None = None,
    *,
    regulons: Pathways = "trrust",
    min_targets: int = 5,
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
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
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    organism: str | None = None,
    orthologs: bool = False,
    layer: str | None = None,
    use_raw: bool = False,
    key_added: str = "regulators",
    copy: bool = False,
) -> AnnData | None:
    """Rank transcription factors, or other regulators, by how their targets differ between groups.

    A regulator is more active where the targets that it activates go up and those that it represses go down. Its own
    mRNA plays no part. Two null hypotheses are tested: that the samples' activity scores have the same mean in both
    groups, and that the targets moved no more than random measured genes. `pval` is small only if both fail.

    Parameters
    ----------
    adata
        Samples or cells by genes, with every measured gene; or what `pathgraph.read_signatures` gives. On what
        `pathgraph.read_gene_lists` gives, regulators are ranked by how many of their targets are listed, and have no
        `activity`, as a list has no direction.
    groupby
        The column of `obs` that holds the groups. Leave it out with `design`, and for signatures and lists.
    regulons
        A database that ships, such as `"trrust"`, `"progeny"` or `"pid"`, or a list of them; a file; decoupler's
        DataFrame of `source`, `target` and `weight`; or any pathways, whose edges of the type `"expression"` are used.
        They are stored with the results, and the attached pathways stay as they are.
    min_targets
        A regulator with fewer measured targets is not tested.
    group, reference, covariates, trend, interaction, interaction_reference, design, contrast, random_effect
        The question, as in `pathgraph.tl.graph_test`.
    sample_key, split_by, min_cells, normalize, layer, use_raw, copy
        As in `pathgraph.tl.graph_test`.
    gene_key, id_map, organism, orthologs
        As in `pathgraph.pp.attach`. By default, those with which pathways were attached, if any were.
    key_added
        The key in `uns`.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns[key_added]`, which `pathgraph.get.regulators` and
        `pathgraph.get.targets` read.
    """
    study = Study.of(locals())
    call = Call(
        adata,
        "rank_regulators",
        key_added,
        layer=layer,
        use_raw=use_raw,
        copy=copy,
        organism=organism,
        orthologs=orthologs,
    )
    call.data.check_kind(signatures=not study.has_samples)
    factors = Factors(call, regulons, check_count("min_targets", min_targets, 1), gene_key=gene_key, id_map=id_map)
    return run_regulators(call, study, factors)


def run_regulators(call: Call, study: Study, factors: Factors) -> AnnData | None:
    """Rank and store."""
    regulons = factors.regulons
    call.remarks.add(factors.remarks)
    with threads_for(len(call.data.obs.index)):
        ranked = [_rank(factors, each, call.remarks) for each in factors.changes(call, study, call.remarks)]

    results = engine.best_first([each.rows for each in ranked], [each.scores for each in ranked])
    _check_some_ranked(ranked, results, factors)
    call.remarks.notice(regulons.coverage(results["regulator"][results["pval_enriched"].notna()].nunique()))
    engine.remark_on(results, "regulator", results["regulator"], call.kind, call.remarks)
    targets = pd.concat([each.targets for each in ranked], keys=range(len(ranked)), names=["comparison", "gene"])
    tables = {
        "results": store.table(results, coded=len(ranked) > 1),
        "regulons": store.table(regulons.table(), coded=True),
        "targets": store.table(targets.reset_index(), coded=True),
    }
    params = {"min_targets": regulons.min_targets, "input": call.kind}
    record = call.record(factors.attachment, study, [each.record for each in ranked], params)
    return call.write(factors.attachment, record | tables)


def _rank(factors: Factors, changes: Changes, remarks: Remarks) -> _Ranked:
    """Return a row for every regulator, with a note where it was not tested."""
    regulons, note = factors.regulons, changes.note
    if not (note or changes.directed or changes.listed):
        remarks.touched("Signatures that do not say which way each gene moved were left out", [changes.labels["group"]])
        note, changes = _UNSIGNED, Changes(changes.labels, facts=changes.facts | {"note": ""}, directed=False)
    genes = pd.Index(changes.variables.genes, dtype=object)
    if changes.listed:
        found = Activities(*regulons.among(changes.variables.genes), changes.statistic, np.empty(0))
    else:
        found = factors.activities(changes)
    scores = np.full(len(found.usable), nan)
    columns: dict[str, Any] = {}
    if found.usable.any():
        names, symbols = regulons.names[found.usable], regulons.symbols_of(genes)
        if changes.listed:
            columns, scores[found.usable] = _for_list(changes, found, names, symbols)
        else:
            columns, scores[found.usable] = _for_changes(changes, found, names, symbols)
    table = engine.filled_in(_UNTESTED | engine.OVERLAP_COLUMNS if changes.listed else _UNTESTED, found.usable, columns)
    shifts = changes.statistic if changes.log2_fold_change is None and not changes.listed else changes.folds
    table["own_shift"] = np.append(shifts, nan)[genes.get_indexer(regulons.own_genes)]
    table["note"][np.isnan(table["pval"])] = "no p-value: its scores do not vary within the groups"
    lacking = [note or _why_not(count, regulons.min_targets) for count in found.n_targets[~found.usable]]
    table["note"][~found.usable] = text_array(lacking)
    rows = pd.DataFrame({"regulator": regulons.names, **changes.labels, "n_targets": found.n_targets, **table})
    targets = pd.DataFrame({"variable": changes.variables.names, "shift": shifts, "statistic": found.statistic}, genes)
    return _Ranked(changes.record(), rows, scores, targets[genes.isin(regulons.targets)])


def _for_changes(
    changes: Changes, found: Activities, names: np.ndarray, symbols: np.ndarray
) -> tuple[dict[str, Any], FloatArray]:
    weights, statistic, sizes = found.weights, found.statistic, np.abs(found.activity)
    changed = None if changes.noise is None else change_pvalues(changes.noise, weights)
    enriched = enrichment_pvalues(statistic, weights, changes.noise)
    toward = weights.data * np.sign(found.activity)[row_of_each_entry(weights)]
    supplied = engine.shares(with_entries(weights, toward * (statistic - statistic.mean())[weights.indices]))
    columns = engine.verdicts(changes, changed, enriched, 2 * special.ndtr(-sizes))
    columns |= {
        "activity": found.activity,
        "leading_targets": engine.leading(weights, toward * statistic[weights.indices], symbols),
        "explained_by": engine.explained_by(names, sizes, supplied, weights),
    }
    return columns, sizes


def _for_list(
    changes: Changes, found: Activities, names: np.ndarray, symbols: np.ndarray
) -> tuple[dict[str, Any], FloatArray]:
    members = with_entries(found.weights, np.ones(found.weights.nnz))
    columns, scores = engine.overlap_columns(changes, members, names)
    leading = engine.listed_genes(changes, members, symbols)
    return columns | {"leading_targets": leading}, scores


def _why_not(count: int, least: int) -> str:
    if count >= least:
        return "not tested: every measured gene is one of its targets"
    return f"not tested: {counted(count, 'measured target')}, and min_targets is {least}"


def _check_some_ranked(ranked: Sequence[_Ranked], results: pd.DataFrame, factors: Factors) -> None:
    if not all(np.isnan(each.scores).all() for each in ranked):
        return
    if (results["note"] == _UNSIGNED).any():
        raise InputError(
            "A regulator's activity needs to know which genes went up and which down, and these signatures have "
            "no sign. Give a table with a fold change or a t statistic."
        )
    raise factors.regulons.too_few(int(results["n_targets"].max()))
