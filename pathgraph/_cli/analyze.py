"""`pathgraph analyze`: from a study to an answer."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import write_outputs
from pathgraph._cli.printing import print_table
from pathgraph._cli.rank import ALTERNATIVE, print_ranking
from pathgraph._cli.regulators import REGULONS, print_regulators
from pathgraph._cli.study import RNG, data_options
from pathgraph._messages.remarks import already_checked

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData


@click.command()
@data_options(
    REGULONS,
    ALTERNATIVE,
    click.option("--n-leading", default=5, show_default=True, help="How many leading pathways to search for cores."),
    RNG,
    inputs=("regulons",),
)
def analyze(adata: "AnnData", *, outputs: tuple[str, ...], top: int, **options: Any) -> None:
    """Find the pathways that stand out, their regulators and their core genes.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. Without
    --groupby, it is one or more tables of differential expression, or lists of genes. An .html output is the report,
    an .xlsx output holds every table, a .tsv or .csv output the ranking of pathways, and an .h5ad or .zarr output
    everything.

    \b
      pathgraph analyze counts.csv --samples sheet.csv --groupby treatment -o report.html
      pathgraph analyze cells.h5ad --groupby treatment --sample-key donor --split-by cell_type -o report.html
      pathgraph analyze deseq2_results.csv -o report.html
      pathgraph analyze hits.txt --background tested.txt --pathways go -o report.html
    """
    pg.tl.analyze(adata, **options)
    with already_checked():
        print_answer(adata, top)
        table = _main_table(adata)
    if not outputs:
        click.echo("Add -o report.html to get the report.")
    write_outputs(adata, table, outputs, fresh=True)


def print_answer(adata: "AnnData", top: int) -> None:
    """Print the best pathways, regulators and cores, as far as those steps were done."""
    done = _done(adata)
    if "rank_pathways" in done:
        click.echo("\nPathways")
        print_ranking(pg.get.ranking(adata), top)
    if "rank_regulators" in done:
        click.echo("Regulators")
        print_regulators(pg.get.regulators(adata), top)
    if "find_subgraphs" in done:
        cores = pg.get.cores(adata)
        click.echo("Cores (exploratory)" if len(cores) else "The search found no core.\n")
        print_table(cores, ("pathway", "n_up", "n_down", "pval_fwer", "symbols"), top)


def _main_table(adata: "AnnData") -> "pd.DataFrame":
    """Return the ranking of pathways, or else the results of the first step that was done."""
    done = _done(adata)
    if "rank_pathways" in done:
        return pg.get.ranking(adata)
    return pg.get.results(adata) if "graph_test" in done else pg.get.regulators(adata)


def _done(adata: "AnnData") -> set[str]:
    steps = pg.get.steps(adata)
    return set(steps["step"][steps["done"]])
