"""A ranking on the terminal: the heads of its families, and what a small study can and cannot say."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click
import numpy as np

import pathgraph as pg
from pathgraph._cli.outputs import print_table
from pathgraph._messages import LEVEL

if TYPE_CHECKING:
    import pandas as pd

_GENES_SHOWN = 4


def print_heads(table: "pd.DataFrame", columns: Iterable[str], top: int) -> None:
    """Print the first rows that no better one explains, each with how many `similar` rows it stands for."""
    table = table.dropna(subset="pval_enriched")
    name, genes = ("pathway", "leading_genes") if "pathway" in table else ("regulator", "leading_targets")
    labels = [label for label in ("split", "group", "reference") if label in table]
    families = table.groupby([*labels, "explained_by"]).size()
    # A finding stays in sight even where the row that explains it is none.
    found = table["pval_adj"] < LEVEL
    found_keys = set(table.loc[found, [*labels, name]].itertuples(index=False, name=None))
    unmatched = [key not in found_keys for key in table[[*labels, "explained_by"]].itertuples(index=False, name=None)]
    heads = table[(table["explained_by"] == "") | (found & np.array(unmatched))]
    similar = [families.get(key, 0) for key in heads[[*labels, name]].itertuples(index=False, name=None)]
    shown = heads.assign(similar=similar)
    for column in (column for column in (genes, "drivers") if column in shown):
        shown[column] = shown[column].map(_first_genes)
    first = shown.head(top)
    leads = first["lead"].any()
    wanted = [*columns, "similar"] if first["similar"].any() else list(columns)
    if leads:
        shown["lead"] = shown["lead"].map({True: "lead", False: ""})
        wanted.insert(wanted.index("pval_adj") + 1, "lead")
    print_table(shown, [column for column in wanted if column in first and _says_something(first[column])], top)
    if leads:
        click.echo("A lead scores high, but the samples are too few to tell that from chance. More would settle it.\n")


def _first_genes(text: str) -> str:
    return ", ".join(pg.get.split_genes(text)[:_GENES_SHOWN])


def _says_something(column: "pd.Series") -> bool:
    return bool((column.notna() & (column != "")).any())
