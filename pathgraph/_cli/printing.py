"""Results on the terminal: the first rows of a table, and of a ranking the heads of its families."""

from collections.abc import Iterable
from math import isnan
from typing import TYPE_CHECKING

import click

import pathgraph as pg

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData

_GENES_SHOWN = 4
_TEXT_WIDTH = 56


def print_table(table: "pd.DataFrame", columns: Iterable[str], top: int) -> None:
    """Print the first rows of those of `columns` that the table has, and the comparison where there are several."""
    varying = [name for name in _label_columns(table) if table[name].nunique() > 1]
    if not top or table.empty:
        return
    if not varying:
        sides = [cell_text(table[name].iloc[0]) for name in ("group", "reference")]
        click.echo("\n" + " against ".join(filter(None, sides)))
    cells = []
    for name in (name for name in (*varying, *columns) if name in table):
        texts = [name, *map(cell_text, table[name].head(top))]
        justify = str.rjust if table[name].dtype.kind in "iuf" else str.ljust
        width = max(map(len, texts))
        cells.append([justify(text, width) for text in texts])
    click.echo("\n" + "\n".join("  ".join(row).rstrip() for row in zip(*cells, strict=True)))
    click.echo(f"... and {len(table) - top:,} more\n" if len(table) > top else "")


def print_results(adata: "AnnData", top: int) -> None:
    """Print the best components of a test, and of those with the very same genes only the first."""
    results = pg.get.results(adata, distinct=True).dropna(subset="pval")
    columns = ("pathway", "title", "component", "n_genes", "k", "pval", "pval_adj", "pval_fwer", "direction")
    print_table(results, (*columns, "symbols"), top)


def cell_text(value: object) -> str:
    """Return a value as one short line, which is empty for a missing number."""
    if isinstance(value, float):
        return "" if isnan(value) else f"{value:.2g}"
    # A title must not be able to move the cursor or break the table.
    text = "".join(character if character.isprintable() else " " for character in str(value))
    return text if len(text) <= _TEXT_WIDTH else text[: _TEXT_WIDTH - 3] + "..."


def print_heads(table: "pd.DataFrame", columns: Iterable[str], top: int) -> None:
    """Print the findings and then the other heads of families, each with how many `similar` rows it stands for."""
    from pathgraph._drawing.families import findings_first, with_families

    table = table.dropna(subset="pval_enriched")
    name, genes = ("pathway", "leading_genes") if "pathway" in table else ("regulator", "leading_targets")
    table = with_families(table.assign(comparison=table.groupby(_label_columns(table)).ngroup()), name)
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


def _label_columns(table: "pd.DataFrame") -> list[str]:
    return [name for name in ("split", "group", "reference") if name in table]


def _first_genes(text: str) -> str:
    return ", ".join(pg.get.split_genes(text)[:_GENES_SHOWN])


def _says_something(column: "pd.Series") -> bool:
    return bool((column.notna() & (column != "")).any())
