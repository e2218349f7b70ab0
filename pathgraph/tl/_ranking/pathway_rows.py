"""The step from what the genes did in one comparison to a row for each pathway."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, special

from pathgraph._genes.table import genes_for
from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph._messages import LEVEL, check_choice, check_count
from pathgraph._messages.gene_lists import join_genes
from pathgraph._study.changes import Changes
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray
from pathgraph.stats._ranking.activity import Footprints, footprints
from pathgraph.stats._ranking.joining import enrichment_pvalues
from pathgraph.stats._ranking.members import Alternative, Standing, directions, gene_scores, standing, strongest
from pathgraph.stats._ranking.rotation import rotation_pvalues
from pathgraph.stats._ranking.sets import largest_entries, row_of_each_entry, shared_out, with_entries
from pathgraph.tl._ranking import engine

LEAST_PATHWAYS = 3
_LEAST_BACKGROUND = 50
_MOST_DRIVERS = 3
_ACTIVE = float(special.ndtri(1 - LEVEL / 2))

# The columns after `n_genes`, each with its value for a pathway that was not ranked.
_UNRANKED: dict[str, Any] = {
    **dict.fromkeys(("score", "pval", "pval_adj", "pval_changed", "pval_enriched"), nan),
    "direction": "",
    "log2_fold_change": nan,
    "leading_genes": "",
    "explained_by": "",
    "note": "",
    "score_members": nan,
    "score_footprint": nan,
    "drivers": "",
    "lead": False,
}


class Members:
    """The attached pathways as sets of genes."""

    def __init__(self, stored: Mapping[str, Any], organism: str) -> None:
        self._organism = organism
        self.ids, self.titles = (text_array(stored["pathways"][name]) for name in ("pathway", "title"))
        if len(self.ids) < LEAST_PATHWAYS:
            raise InputError(
                f"A ranking compares each pathway with the genes of the others, so it needs at least {LEAST_PATHWAYS} "
                f"pathways; got {len(self.ids)}. Use a whole database, or pg.tl.graph_test to test single pathways."
            )
        pathways, genes, symbols = (pd.Categorical(stored["nodes"][name]) for name in ("pathway", "gene", "symbol"))
        self._rows = pd.Index(self.ids, dtype=object).get_indexer(pathways.categories.astype(object))[pathways.codes]
        self.genes, self._codes = pd.Index(text_array(genes.categories), dtype=object), genes.codes
        names = np.append(text_array(symbols.categories), "")[symbols.codes]
        named = np.flatnonzero((names != "") & (names != self.genes.to_numpy()[self._codes]))[::-1]
        self._symbols = np.full(len(self.genes), "", dtype=object)
        self._symbols[self._codes[named]] = names[named]

    def matrix(self, genes: np.ndarray) -> sparse.csr_array:
        """Return a 1 for each pathway and each of some genes that it holds."""
        places = np.full(len(self.genes) + 1, -1)
        places[self.genes.get_indexer(genes)] = np.arange(len(genes))
        columns = places[self._codes]
        held = columns >= 0
        return sparse.csr_array((np.ones(held.sum()), (self._rows[held], columns[held])), (len(self.ids), len(genes)))

    def symbols(self, variables: Variables) -> np.ndarray:
        """Return each variable's symbol, from the pathways or else the species' table; failing both, its own name."""
        symbols = self._symbols[self.genes.get_indexer(variables.genes)]
        unnamed = [at for at in np.flatnonzero(symbols == "") if variables.genes[at].isdigit()]
        table = genes_for(self._organism) if unnamed else None
        if table is not None:
            symbols[unnamed] = [table.symbols.get(gene, "") for gene in variables.genes[unnamed]]
        return np.where(symbols == "", variables.names, symbols)


@dataclass
class Options:
    """The ranking's own options. `pathgraph.tl.rank_pathways` documents them."""

    min_genes: int = 5
    max_genes: int | None = None
    alternative: Alternative = "both"

    def __post_init__(self) -> None:
        self.min_genes = check_count("min_genes", self.min_genes, 1)
        self.max_genes = None if self.max_genes is None else check_count("max_genes", self.max_genes, self.min_genes)
        check_choice("alternative", self.alternative, ("both", "up", "down"))

    def has_footprints(self, kind: str) -> bool:
        """Return whether footprints count, for a kind of input. They have no side, and a list has no activities."""
        return self.alternative == "both" and kind != "lists"


class Active(NamedTuple):
    """The regulators that have an activity in one comparison."""

    names: np.ndarray
    genes: np.ndarray
    """Each one's own gene, or '' for a complex or a pathway."""
    activity: FloatArray
    regulons: sparse.csr_array


class Ranked(NamedTuple):
    """What is kept of one comparison."""

    record: dict[str, Any]
    results: pd.DataFrame
    genes: dict[str, np.ndarray]
    variables: Variables
    best_pathways: np.ndarray


def rank(members: Members, changes: Changes, active: Active | None, options: Options) -> Ranked:
    """Rank the pathways in one comparison, signature or list."""
    if options.alternative != "both" and not changes.directed:
        raise InputError(
            f'alternative="{options.alternative}" needs to know which way each gene moved, and '
            f"{changes.labels['group']!r} does not say. Leave it out."
        )
    variables, scores = changes.variables, _gene_scores(changes)
    matrix, symbols = members.matrix(variables.genes), members.symbols(variables)
    sizes, count = np.diff(matrix.indptr), len(variables.genes)
    notes = _why_not(sizes, count, options)
    note = changes.note or _why_no_background(count, notes == "", options)
    if note:
        notes[:] = note
    able, columns = notes == "", {}
    best = np.full(count, "", dtype=object)
    if able.any():
        matrix, ids = matrix[able], members.ids[able]
        if changes.listed:
            columns = _for_list(matrix, ids, changes, symbols)
        else:
            holds = None if active is None else members.matrix(active.genes)[able]
            columns = _for_changes(matrix, ids, changes, scores, symbols, options.alternative, active, holds)
        order = np.argsort(-columns["score"], kind="stable")
        held, first = np.unique(matrix[order].indices, return_index=True)
        best[held] = ids[order[row_of_each_entry(matrix[order])[first]]]
        if not (changes.directed or changes.listed):
            notes[able] = "the signature has no direction"
    blank = _UNRANKED | engine.OVERLAP_COLUMNS if changes.listed else _UNRANKED
    about = {"pathway": members.ids, "title": members.titles, **changes.labels, "n_genes": sizes.astype(np.int64)}
    results = pd.DataFrame(about | engine.filled_in(blank, able, columns) | {"note": notes})
    genes = {name: np.array([label], dtype=object).repeat(count) for name, label in changes.labels.items()}
    genes |= {"gene": variables.genes, "symbol": symbols, "variable": variables.names}
    pvalues = np.full(count, nan) if changes.noise is None else changes.noise.pvalues
    genes |= {"log2_fold_change": changes.folds, "statistic": changes.statistic, "pval": pvalues, "score": scores}
    return Ranked(changes.record() | {"note": note}, results, genes, variables, best)


def _gene_scores(changes: Changes) -> FloatArray:
    """Return how much each gene changed, by its rank among all."""
    if changes.note or changes.listed:
        return changes.statistic
    if changes.noise is not None:
        # Rounded, so that genes with the same values tie whatever the order of summing.
        return gene_scores(np.abs(changes.noise.z).round(9))
    return gene_scores(np.abs(changes.statistic) if changes.directed else changes.statistic)


def _why_not(sizes: np.ndarray, n_genes: int, options: Options) -> np.ndarray:
    notes, least, most = np.full(len(sizes), "", dtype=object), options.min_genes, options.max_genes
    notes[n_genes - sizes < least] = "not ranked: it leaves too few other genes to compare with"
    notes[sizes < least] = f"not ranked: fewer than {least} of its genes are measured (min_genes)"
    if most is not None:
        notes[sizes > most] = f"not ranked: more than {most} of its genes are measured (max_genes)"
    return notes


def _why_no_background(n_genes: int, able: BoolArray, options: Options) -> str:
    if n_genes < _LEAST_BACKGROUND:
        return (
            f"not ranked: only {n_genes} of the pathways' genes are measured, and a background to compare with needs "
            f"at least {_LEAST_BACKGROUND}"
        )
    if able.sum() < LEAST_PATHWAYS:
        most = "" if options.max_genes is None else f", at most {options.max_genes} (max_genes),"
        return (
            f"not ranked: a ranking needs {LEAST_PATHWAYS} pathways with {options.min_genes} measured genes or more "
            f"(min_genes){most} and as many other genes for a background, and has {able.sum()}"
        )
    return ""


def _for_list(members: sparse.csr_array, ids: np.ndarray, changes: Changes, symbols: np.ndarray) -> dict[str, Any]:
    columns, scores = engine.overlap_columns(changes, members, ids)
    leading = engine.listed_genes(changes, members, symbols)
    return columns | {"score": scores, "score_members": scores, "leading_genes": leading}


def _for_changes(
    members: sparse.csr_array,
    ids: np.ndarray,
    changes: Changes,
    scores: FloatArray,
    symbols: np.ndarray,
    alternative: Alternative,
    active: Active | None,
    holds: sparse.csr_array | None,
) -> dict[str, Any]:
    noise, weights = changes.noise, shared_out(members)
    signs = np.sign(changes.statistic) if changes.directed else None
    own = standing(scores, signs, weights, noise, alternative)
    footprint, drivers, supplied = np.full(len(ids), nan), [""] * len(ids), engine.shares(own.parts)
    if active is not None and holds is not None:
        found = footprints(active.activity, active.regulons, holds)
        footprint, drivers = found.deviates, _drivers(found, active)
        supplied = _supplied(own, found, pd.Index(changes.variables.genes, dtype=object).get_indexer(active.genes))
    score = own.deviates + np.nan_to_num(footprint)
    changed = None if noise is None else rotation_pvalues(noise.design, noise.fits, weights)
    enriched, plain = (enrichment_pvalues(each, own.n_sides, footprint) for each in (own.discounted, own.deviates))
    known = ~np.isnan(changes.folds)
    with np.errstate(invalid="ignore"):
        folds = members @ np.where(known, changes.folds, 0) / (members @ known)
    ways = "" if signs is None else _directions(directions(scores, signs, members, folds), score, alternative)
    return engine.verdicts(changes, changed, enriched, plain) | {
        "score": score,
        "score_members": own.deviates,
        "score_footprint": footprint,
        "drivers": drivers,
        "direction": ways,
        "log2_fold_change": folds,
        "leading_genes": engine.leading(members, _precedence(changes, scores, alternative)[members.indices], symbols),
        "explained_by": engine.explained_by(ids, score, supplied, weights),
    }


def _directions(ways: FloatArray, score: FloatArray, alternative: Alternative) -> np.ndarray:
    """Return them in words. A set that leads on the side that was asked for, yet moves more the other way, is mixed."""
    asked = {"both": 0, "up": 1, "down": -1}[alternative]
    ways = np.where((ways * asked < 0) & (score > 0), 0, ways)
    return np.select([ways > 0, ways < 0], ["up", "down"], "mixed").astype(object)


def _precedence(changes: Changes, scores: FloatArray, alternative: Alternative) -> FloatArray:
    """Return each gene's place from the bottom, by score and then by fold change, or 0 if it may not lead a set."""
    places = np.empty(len(scores))
    order = np.lexsort((-np.arange(len(scores)), np.nan_to_num(np.abs(changes.folds)), scores))
    places[order] = np.arange(len(scores)) + 1
    able = strongest(scores)
    if alternative != "both":
        able &= changes.statistic > 0 if alternative == "up" else changes.statistic < 0
    return np.where(able, places, 0)


def _drivers(found: Footprints, active: Active) -> list[str]:
    """Return the active factors that add most to each footprint that is above the average."""
    parts = found.parts
    counts = (np.abs(active.activity) > _ACTIVE)[parts.indices] & (found.deviates > 0)[row_of_each_entry(parts)]
    named = active.names + np.where(active.activity > 0, " (up)", " (down)").astype(object)
    return [join_genes(named[each]) for each in largest_entries(parts, parts.data * counts, _MOST_DRIVERS)]


def _supplied(own: Standing, found: Footprints, columns: np.ndarray) -> sparse.csr_array:
    """Return the share of each pathway's score that each gene supplies: by its mRNA, and as a factor by its targets.

    `columns` are the factors' own among the genes, or -1.
    """
    sizes = np.maximum([own.deviates, np.nan_to_num(found.deviates)], 0)
    sizes /= np.maximum(sizes.sum(axis=0), np.finfo(float).tiny)
    measured = np.flatnonzero(columns >= 0)
    to_genes = sparse.csr_array(
        (np.ones(len(measured)), (measured, columns[measured])), (len(columns), own.parts.shape[1])
    )
    rows = row_of_each_entry(own.parts)
    as_factors = (engine.shares(found.parts) @ to_genes)[rows, own.parts.indices]
    return with_entries(own.parts, sizes[0, rows] * engine.shares(own.parts).data + sizes[1, rows] * as_factors)
