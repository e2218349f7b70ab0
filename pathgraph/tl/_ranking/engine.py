"""What the two rankings share: from each set's tests to its row, and from the rows to what is stored and said."""

from collections.abc import Mapping, Sequence
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._messages import LEVEL, counted
from pathgraph._messages.gene_lists import join_genes
from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import Changes
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._multiple import benjamini_hochberg
from pathgraph.stats._ranking.families import heads
from pathgraph.stats._ranking.joining import join_pvalues
from pathgraph.stats._ranking.random_genes import deviates_of, overlaps
from pathgraph.stats._ranking.sets import largest_entries, row_of_each_entry, with_entries

FEW_DEGREES = 10
"""Below this many degrees of freedom, a study is small."""
OVERLAP_COLUMNS = {"n_overlap": 0, "fold_enrichment": nan}
_MOST_LEADING = 10
_MOST_LEADS_NAMED = 3


def verdicts(changes: Changes, changed: FloatArray | None, enriched: FloatArray, plain: FloatArray) -> dict[str, Any]:
    """Return the columns of p-values, and `lead`. `plain` is the p-value that takes the genes for independent."""
    pval, adjusted = join_pvalues(changed, enriched)
    small = changes.noise is not None and changes.noise.design.df < FEW_DEGREES
    return {
        "pval": pval,
        "pval_adj": adjusted,
        "pval_changed": nan if changed is None else changed,
        "pval_enriched": enriched,
        "lead": small & (adjusted >= LEVEL) & (benjamini_hochberg(plain) < LEVEL),
    }


def overlap_columns(changes: Changes, members: sparse.csr_array, ids: np.ndarray) -> tuple[dict[str, Any], FloatArray]:
    """Return the columns for a list of genes, whose overlap with each set is tested exactly, and each set's score."""
    listed = changes.statistic > 0
    counts, folds, log_tails = overlaps(listed, members)
    scores, pvalues = deviates_of(log_tails), np.exp(log_tails)
    parts = with_entries(members, listed[members.indices] - listed.mean())
    columns = verdicts(changes, None, pvalues, pvalues) | {"n_overlap": counts, "fold_enrichment": folds}
    return columns | {"explained_by": explained_by(ids, scores, shares(parts), members)}, scores


def shares(parts: sparse.csr_array) -> sparse.csr_array:
    """Return what each entry supplies to its row's sum, as a share of it. Rows with no positive sum get 0."""
    totals = parts.sum(axis=1)
    return with_entries(parts, parts.data / np.where(totals > 0, totals, np.inf)[row_of_each_entry(parts)])


def explained_by(ids: np.ndarray, scores: FloatArray, supplied: sparse.csr_array, weights: sparse.csr_array) -> Any:
    """Return the ID of the better set that heads each one's family, or ''."""
    return np.append(ids, "")[heads(scores, supplied, weights)]


def leading(weights: sparse.csr_array, sizes: FloatArray, symbols: np.ndarray) -> list[str]:
    """Return each set's genes with the largest positive `sizes`, which go with its entries, as text."""
    return [join_genes(symbols[genes].tolist()) for genes in largest_entries(weights, sizes, _MOST_LEADING)]


def listed_genes(changes: Changes, members: sparse.csr_array, symbols: np.ndarray) -> list[str]:
    """Return each set's first listed genes, in the order of the variables, as text."""
    positions = changes.variables.positions
    precedence = np.where(changes.statistic > 0, positions.max() + 1 - positions, 0)
    return leading(members, precedence[members.indices], symbols)


def filled_in(blank: Mapping[str, Any], able: np.ndarray, columns: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """Return a column for each of `blank`: its value there, but for the `able` sets, which have theirs in `columns`."""
    table = {}
    for name, value in blank.items():
        table[name] = np.full(len(able), value, dtype=object if isinstance(value, str) else type(value))
        if name in columns:
            table[name][able] = columns[name]
    return table


def best_first(tables: Sequence[pd.DataFrame], scores: Sequence[FloatArray]) -> pd.DataFrame:
    """Return the rows of all comparisons, by falling score. Those with none come last."""
    return pd.concat(tables, ignore_index=True).iloc[np.argsort(-np.concatenate(scores), kind="stable")]


def remark_on(results: pd.DataFrame, noun: str, titles: pd.Series, kind: str, remarks: Remarks) -> None:
    """Say what was found among the rows, and what it means. `noun` is their column of IDs, and `kind` the input's."""
    tested = results[results["pval"].notna()]
    found = tested[noun][tested["pval_adj"] < LEVEL].nunique()
    count = len(tested[[name for name in ("split", "group", "reference") if name in tested]].drop_duplicates())
    where = f" in at least one of {count:,} comparisons" if count > 1 else ""
    remarks.notice(
        f"Ranked {tested[noun].nunique():,} of {counted(results[noun].nunique(), noun)}. "
        f"{found:,} {'stands' if found == 1 else 'stand'} out at a false discovery rate of {LEVEL:.0%}{where}."
    )
    if kind == "signatures":
        remarks.notice(
            "A signature has no samples, so its p-values only compare genes with each other. That is the weaker claim: "
            "genes that move together can stand out by chance. Rank the samples themselves if you have them."
        )
    leads = titles[results["lead"] & (results["explained_by"] == "")].drop_duplicates()
    if len(leads) and not found:
        remarks.notice(
            f"That does not mean that nothing changed. The best leads are {'; '.join(leads[:_MOST_LEADS_NAMED])}. They "
            "score high, but the samples are too few to tell that from chance. More samples would settle it."
        )
