"""A ranking on the terminal: the heads of its families, and what a small study can and cannot say."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

import pathgraph as pg
from pathgraph._cli.outputs import print_table

if TYPE_CHECKING:
    import pandas as pd

_GENES_SHOWN = 4


def print_heads(table: "pd.DataFrame", columns: Iterable[str], top: int) -> None:
    """Print the findings and then the other heads of families, each with how many `similar` rows it stands for."""
    from pathgraph._drawing.families import findings_first, with_families

    table = table.dropna(subset="pval_enriched")
    name, genes = ("pathway", "leading_genes") if "pathway" in table else ("regulator", "leading_targets")
    labels = [label for label in ("split", "group", "reference") if label in table]
    table = with_families(table.assign(comparison=table.groupby(labels).ngroup()), name)
    shown = findings_first(table[table["shown"]])
    for column in (column for column in (genes, "drivers") if column in shown):
        shown[column] = shown[column].head(top).map(_first_genes)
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
