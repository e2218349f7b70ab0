"""The step from one comparison and the pathways to rows of the ranking."""

from itertools import pairwise
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, special

from pathgraph._genes.variables import Variables
from pathgraph._messages.gene_lists import join_genes
from pathgraph._study.comparisons import Comparison
from pathgraph._study.signatures import Signature
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._ranking import enrichment
from pathgraph.stats._ranking.joining import join_pvalues
from pathgraph.stats._ranking.rotation import rotation_pvalues
from pathgraph.stats._ranking.sets import row_of_each_entry
from pathgraph.stats._samples.reduction import Reduction
from pathgraph.tl._rank_pathways.genes import GeneChanges
from pathgraph.tl._rank_pathways.members import LEAST_PATHWAYS, Members

_LEAST_BACKGROUND = 50
_MOST_LEADING = 10
_ONE_WAY = 2 / 3

# The columns after `n_genes`, each with its value for a pathway that was not ranked.
_UNRANKED: dict[str, Any] = {
    **dict.fromkeys(("score", "pval", "pval_adj", "pval_changed", "pval_enriched"), nan),
    "direction": "",
    "log2_fold_change": nan,
    "leading_genes": "",
    "explained_by": "",
    "note": "",
}


class Ranked(NamedTuple):
    """What is kept of one comparison."""

    record: dict[str, Any]
    results: pd.DataFrame
    genes: dict[str, np.ndarray]
    variables: Variables
    best_pathways: np.ndarray


def rank(members: Members, source: Comparison | Signature, min_genes: int) -> Ranked:
    """Rank the pathways in one comparison or signature."""
    variables, changes = source.variables, GeneChanges.of(source)
    matrix, symbols = members.matrix(variables), members.symbols(variables)
    sizes, count = np.diff(matrix.indptr), len(variables.genes)
    columns = {
        name: np.full(len(sizes), fill, dtype=object if fill == "" else float) for name, fill in _UNRANKED.items()
    }
    columns["note"][count - sizes < min_genes] = "not ranked: it leaves too few other genes to compare with"
    columns["note"][sizes < min_genes] = f"not ranked: fewer than {min_genes} of its genes are measured (min_genes)"
    able = columns["note"] == ""
    best = np.full(count, "", dtype=object)
    if note := source.note or _why_no_background(count, able, min_genes):
        columns["note"][:] = note
    else:
        rows = np.flatnonzero(able)
        reduction = source.reduction if isinstance(source, Comparison) else None
        for name, values in _ranked(matrix[rows], members.ids[rows], changes, symbols, reduction).items():
            columns[name][rows] = values
        rows = rows[np.argsort(-columns["score"][rows], kind="stable")]
        held, first = np.unique(matrix[rows].indices, return_index=True)
        best[held] = members.ids[rows[row_of_each_entry(matrix[rows])[first]]]
    names = {"pathway": members.ids, "title": members.titles}
    results = pd.DataFrame(names | source.labels | {"n_genes": sizes.astype(np.int64)} | columns)
    genes = {name: np.array([label], dtype=object).repeat(count) for name, label in source.labels.items()}
    genes |= {"gene": variables.genes, "symbol": symbols, "variable": variables.names}
    genes |= {name: getattr(changes, name) for name in ("log2_fold_change", "statistic", "pval", "score")}
    return Ranked(source.record() | {"note": note}, results, genes, variables, best)


def _why_no_background(n_genes: int, able: BoolArray, min_genes: int) -> str:
    if n_genes < _LEAST_BACKGROUND:
        return (
            f"not ranked: only {n_genes} of the pathways' genes are measured, and a background to compare with needs "
            f"at least {_LEAST_BACKGROUND}"
        )
    if able.sum() < LEAST_PATHWAYS:
        return (
            f"not ranked: a ranking needs {LEAST_PATHWAYS} pathways with {min_genes} measured genes or more "
            f"(min_genes) and as many other genes for a background, and has {able.sum()}"
        )
    return ""


def _ranked(
    members: sparse.csr_array, ids: np.ndarray, changes: GeneChanges, symbols: np.ndarray, reduction: Reduction | None
) -> dict[str, Any]:
    weights = enrichment.gene_weights(members)
    correlation = enrichment.SIGNATURE_CORRELATION if reduction is None else 0
    scores = enrichment.set_scores(changes.score, weights, correlation)
    enriched = special.ndtr(-scores)
    changed = None if reduction is None else rotation_pvalues(reduction, weights)
    pval, adjusted = join_pvalues(changed, enriched)
    order = np.argsort(-scores, kind="stable")
    explaining = enrichment.explaining_sets(changes.score, weights[order], scores[order], correlation)
    known = ~np.isnan(changes.log2_fold_change)
    with np.errstate(invalid="ignore"):
        folds = members @ np.where(known, changes.log2_fold_change, 0) / (members @ known)
    return {
        "score": scores,
        "pval": pval,
        "pval_adj": adjusted,
        "pval_changed": nan if changed is None else changed,
        "pval_enriched": enriched,
        "direction": _directions(members, changes, folds),
        "log2_fold_change": folds,
        "leading_genes": _leading_genes(members, changes, symbols),
        "explained_by": np.append(ids[order], "")[explaining][np.argsort(order)],
        "note": "" if changes.signs is not None else "the signature has no direction",
    }


def _directions(members: sparse.csr_array, changes: GeneChanges, folds: FloatArray) -> np.ndarray | str:
    """Name a direction only where most of the change goes one way, and the mean fold change does not contradict it."""
    if changes.signs is None:
        return ""
    upward = enrichment.upward_shares(changes.score, changes.signs, members)
    up, down = (upward >= _ONE_WAY) & ~(folds <= 0), (upward <= 1 - _ONE_WAY) & ~(folds >= 0)
    return np.select([up, down], ["up", "down"], "mixed").astype(object)


def _leading_genes(members: sparse.csr_array, changes: GeneChanges, symbols: np.ndarray) -> list[str]:
    """Return each pathway's genes among the most changed of all, the strongest first; of tied ones, by fold change."""
    scores, folds = changes.score, np.abs(changes.log2_fold_change)
    strong = enrichment.strongest(scores)
    genes = members.indices[np.lexsort((-folds[members.indices], -scores[members.indices], row_of_each_entry(members)))]
    tops = (genes[start : min(end, start + _MOST_LEADING)] for start, end in pairwise(members.indptr))
    return [join_genes(symbols[top[strong[top]]]) for top in tops]
