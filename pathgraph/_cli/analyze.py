"""`pathgraph analyze`: from a study to an answer."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import print_table, write_outputs
from pathgraph._cli.regulators import REGULONS
from pathgraph._cli.study import data_options

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData


@click.command()
@data_options(
    REGULONS,
    click.option("--n-leading", default=5, show_default=True, help="How many leading pathways to search for cores."),
    click.option("--rng", "--seed", "rng", default=0, show_default=True, help="The seed of all random draws."),
    inputs=("regulons",),
)
def analyze(adata: "AnnData", *, outputs: tuple[str, ...], top: int, **options: Any) -> None:
    """Find the pathways that stand out, their regulators and their core genes.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. Without
    --groupby, it is one or more tables of differential expression. An .html output is the report, a .tsv or .csv
    output holds the ranking of pathways, and an .h5ad or .zarr output holds everything.

    \b
      pathgraph analyze counts.csv --samples sheet.csv --groupby treatment -o report.html
      pathgraph analyze cells.h5ad --groupby treatment --sample-key donor --split-by cell_type -o report.html
      pathgraph analyze deseq2_results.csv -o report.html
    """
    pg.tl.analyze(adata, **options)
    print_answer(adata, top)
    if not outputs:
        click.echo("Add -o report.html to get the report.")
    write_outputs(adata, main_table(adata), outputs)


def print_answer(adata: "AnnData", top: int) -> None:
    """Print the best pathways, regulators and cores, as far as those steps were done."""
    if "ranking" in adata.uns:
        click.echo("\nPathways")
        columns = ("pathway", "title", "direction", "pval_adj", "explained_by", "leading_genes")
        print_table(pg.get.ranking(adata).dropna(subset="pval"), columns, top)
    if "regulators" in adata.uns:
        click.echo("Regulators")
        columns = ("regulator", "n_targets", "activity", "pval_adj", "own_shift", "leading_targets")
        print_table(pg.get.regulators(adata).dropna(subset="pval"), columns, top)
    if "subgraphs" in adata.uns:
        cores = pg.get.cores(adata)
        click.echo("Cores (exploratory)" if len(cores) else "The search found no core.\n")
        print_table(cores, ("pathway", "n_up", "n_down", "pval_fwer", "symbols"), top)


def main_table(adata: "AnnData") -> "pd.DataFrame":
    """Return the ranking of pathways, or else the results of the first step that was done."""
    if "ranking" in adata.uns:
        return pg.get.ranking(adata)
    return pg.get.results(adata) if "graph_test" in adata.uns else pg.get.regulators(adata)
