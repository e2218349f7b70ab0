"""Which rows of a ranking are shown, and which stand behind those as their families."""

from collections import defaultdict

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._drawing.tested import get_quietly, labels_of
from pathgraph._messages import LEVEL


def with_families(table: pd.DataFrame, noun: str) -> pd.DataFrame:
    """Return the pathways or regulators of a ranking, numbered from 0, with what is needed to fold them.

    `table` comes best first, with the column `comparison`. A row is `found` if it is significant. Its `head` is the row
    that heads its family, and `under` is the row that is shown for it: its head, as a rule. But a head need not be
    significant where its members are, and then the best of those is `shown` too, and stands for the others. `similar`
    counts the rows that a shown one stands for.
    """
    table = table.reset_index(drop=True)
    if "lead" not in table:  # Earlier releases marked no leads, and gave regulators no families.
        table = table.assign(lead=False, explained_by=table.get("explained_by", ""))
    own, comparisons = np.arange(len(table)), table["comparison"].tolist()
    rows = dict(zip(zip(comparisons, table[noun].tolist(), strict=True), own.tolist(), strict=True))
    better = zip(comparisons, table["explained_by"].tolist(), strict=True)
    head = np.array([rows.get(key, row) for row, key in enumerate(better)], dtype=np.intp)
    for _ in range(len(table).bit_length()):  # There, a row that explains another could itself be explained.
        head = head[head]
    found, under = (table["pval_adj"] < LEVEL).to_numpy(), head.copy()
    hidden = np.flatnonzero(found & ~found[head])
    _, best, family = np.unique(head[hidden], return_index=True, return_inverse=True)
    under[hidden] = hidden[best][family]
    similar = np.bincount(under[under != own], minlength=len(table))
    return table.assign(found=found, head=head, under=under, shown=under == own, similar=similar)


def findings_first(table: pd.DataFrame) -> pd.DataFrame:
    """Return the significant rows before the others: a row can score less than many, and yet be the surer one."""
    return table.sort_values("found", ascending=False, kind="stable")


def in_turns(table: pd.DataFrame, noun: str, top: int) -> pd.DataFrame:
    """Let the comparisons take turns to name their best row, until there are `top` and each has had a turn.

    The rows come grouped by the comparison that named them. Those of a ranking that are findings or leads in most
    comparisons come first, as they would otherwise stand below what is left over for the others.
    """
    turns = table.assign(turn=table.groupby("comparison").cumcount())
    named = turns.sort_values("turn", kind="stable").drop_duplicates(noun)
    named = named.head(max(top, (named["turn"] == 0).sum()))
    named = named.sort_values("comparison", kind="stable")
    if "found" not in table:
        return named
    votes = table[noun][table["found"] | table["lead"]].value_counts()
    is_shared = named[noun].isin(votes.index[votes > table["comparison"].nunique() / 2])
    return pd.concat([named[is_shared], named[~is_shared]])


def leading_of(adata: AnnData, key: str, rows: pd.DataFrame, noun: str) -> list[list[tuple[str, str]]]:
    """Return the leading genes of some rows of the run under `key`, each with its direction or ''."""
    genes, columns = get_quietly(get.leading_genes, adata, key), [noun, *labels_of(rows)]
    genes = genes[genes[noun].isin(rows[noun])]
    leading = defaultdict(list)
    owners = zip(*(genes[name].tolist() for name in columns), strict=True)
    for owner, symbol, direction in zip(owners, genes["symbol"].tolist(), genes["direction"].tolist(), strict=True):
        leading[owner].append((symbol, direction))
    return [leading[owner] for owner in zip(*(rows[name].tolist() for name in columns), strict=True)]
