"""The regulators of one comparison or signature, and the tables in which all of them are stored."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._graph.columns import text_array
from pathgraph._messages import counted
from pathgraph._messages.gene_lists import join_genes
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._study.comparisons import Comparison
from pathgraph._study.signatures import Signature
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.enrichment import SIGNATURE_CORRELATION
from pathgraph.stats._ranking.joining import join_pvalues
from pathgraph.stats._ranking.moderation import moderated_t
from pathgraph.stats._regulators.activity import activities, enrichment_pvalues
from pathgraph.stats._regulators.scores import change_pvalues
from pathgraph.tl._regulators.regulons import Regulons

_LEADING = 10
_UNSIGNED = "not tested: the signature has no sign"
_NUMBERS = ("activity", "pval_changed", "pval_enriched", "pval", "pval_adj")


class Ranked(NamedTuple):
    """What one comparison leaves behind."""

    record: dict[str, Any]
    rows: pd.DataFrame
    targets: pd.DataFrame
    """The `variable`, `shift` and `statistic` of each measured target, by gene."""


def rank(regulons: Regulons, each: Comparison | Signature, remarks: Remarks) -> Ranked:
    """Return a row for every regulator, with a note where it has no activity."""
    statistic, shift, note = _gene_statistics(each, remarks)
    genes = each.variables.genes[: len(statistic)]
    n_targets, usable, weights = regulons.among(genes)
    numbers = {name: np.full(len(usable), np.nan) for name in _NUMBERS}
    leading = np.full(len(usable), "", dtype=object)
    if usable.any():
        reduction = each.reduction if isinstance(each, Comparison) else None
        activity = activities(statistic, weights)
        changed = None if reduction is None else change_pvalues(reduction, weights)
        enriched = enrichment_pvalues(statistic, weights, SIGNATURE_CORRELATION if reduction is None else 0)
        found = activity, np.nan if changed is None else changed, enriched, *join_pvalues(changed, enriched)
        for name, values in zip(_NUMBERS, found, strict=True):
            numbers[name][usable] = values
        leading[usable] = _leading_targets(regulons, genes, statistic, weights, activity)
    notes = np.where(np.isnan(numbers["pval"]), "no p-value: its scores do not vary within the groups", "")
    lacking = [note or _why_not(count, regulons.min_targets) for count in n_targets]
    own = pd.Index(genes, dtype=object).get_indexer(regulons.own_genes)
    rows = {"regulator": regulons.names, **each.labels, "n_targets": n_targets, **numbers, "leading_targets": leading}
    rows |= {"own_shift": np.append(shift, np.nan)[own], "note": np.where(usable, notes, text_array(lacking))}
    targets = {"variable": each.variables.names[: len(genes)], "shift": shift, "statistic": statistic}
    table = pd.DataFrame(targets, index=pd.Index(genes, dtype=object))
    return Ranked(each.record(), pd.DataFrame(rows), table[table.index.isin(regulons.targets)])


def _gene_statistics(each: Comparison | Signature, remarks: Remarks) -> tuple[FloatArray, FloatArray, str]:
    """Return each gene's signed statistic and its shift, or else the reason why there are none."""
    if isinstance(each, Comparison) and each.reduction is not None:
        each.check_variances(remarks)
        return moderated_t(each.reduction).z, each.reduction.shift, ""
    if isinstance(each, Comparison) or each.note:
        return np.empty(0), np.empty(0), each.note
    if not each.directed:
        remarks.touched("Signatures that do not say which way each gene moved were left out", [each.labels["group"]])
        return np.empty(0), np.empty(0), _UNSIGNED
    return each.statistic, each.statistic if each.log2_fold_change is None else each.log2_fold_change, ""


def _why_not(count: int, least: int) -> str:
    if count >= least:
        return "not tested: every measured gene is one of its targets"
    return f"not tested: {counted(count, 'measured target')}, and min_targets is {least}"


def _leading_targets(
    regulons: Regulons, genes: np.ndarray, statistic: FloatArray, weights: sparse.csr_array, activity: FloatArray
) -> list[str]:
    """Return, for each regulator, the targets that moved as its activity says and add most to it."""
    rows = np.repeat(np.arange(len(activity)), np.diff(weights.indptr))
    parts = weights.data * statistic[weights.indices] * np.sign(activity)[rows]
    order = np.lexsort((weights.indices, -parts, rows))
    order = order[(parts[order] > 0) & (np.arange(len(rows)) - weights.indptr[rows] < _LEADING)]
    symbols = [regulons.symbols[gene] for gene in genes[weights.indices[order]]]
    ends = np.searchsorted(rows[order], np.arange(len(activity) + 1))
    return [join_genes(symbols[start:stop]) for start, stop in pairwise(ends)]


def stored_tables(regulons: Regulons, ranked: Sequence[Ranked]) -> dict[str, Any]:
    """Return the run's `results`, best first, its `regulons`, and the `targets` of each comparison."""
    results = pd.concat([each.rows for each in ranked], ignore_index=True)
    if results["activity"].isna().all():
        if (results["note"] == _UNSIGNED).any():
            raise InputError(
                "A regulator's activity needs to know which genes went up and which down, and these signatures have "
                "no sign. Give a table with a fold change or a t statistic."
            )
        raise regulons.too_few(int(results["n_targets"].max()))
    results = results.iloc[np.argsort(-results["activity"].abs().to_numpy(), kind="stable")]
    targets = pd.concat([each.targets for each in ranked], keys=range(len(ranked)), names=["comparison", "gene"])
    return {
        "results": store.table(results, coded=len(ranked) > 1),
        "regulons": store.table(regulons.table(), coded=True),
        "targets": store.table(targets.reset_index(), coded=True),
    }
