"""`pathgraph test`: the graph test of every pathway."""

from typing import TYPE_CHECKING, Any, Literal

import click

import pathgraph as pg
from pathgraph._cli.outputs import write_outputs
from pathgraph._cli.printing import print_results
from pathgraph._cli.study import Dimensions, study_options

if TYPE_CHECKING:
    from anndata import AnnData


@click.command()
@study_options(
    click.option(
        "-k",
        "--k",
        type=Dimensions(),
        default="0.2",
        show_default=True,
        help="The smooth dimensions to test: a fraction of the genes, a whole number, or eigengap.",
    ),
    click.option(
        "--method",
        default="auto",
        show_default=True,
        metavar="NAME",
        help="auto, hotelling (the paper's), ridge, adaptive, or one of the rivals in the manual.",
    ),
    click.option("--equal-var/--unequal-var", default=True, help="Assume one covariance (the default), or not."),
    click.option("--n-perms", default=0, help="Permutations of the labels, for pval_perm and pval_fwer."),
    click.option("--n-shuffles", default=0, help="Relabellings of each graph, for pval_topology."),
    click.option(
        "--by",
        type=click.Choice(["component", "pathway"]),
        default="component",
        show_default=True,
        help="What a row of a .tsv or .csv output is.",
    ),
)
def test(
    adata: "AnnData", *, outputs: tuple[str, ...], top: int, by: Literal["component", "pathway"], **options: Any
) -> None:
    """Test which pathways differ between groups of samples.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. Its values
    are logarithms or raw counts.

    \b
      pathgraph test study.h5ad --pathways kegg/ --groupby stage -o results.tsv
      pathgraph test counts.csv --samples sheet.csv --pathways kegg/ \\
          --groupby treatment --covariates donor -o report.html
    """
    pg.tl.graph_test(adata, **options)
    print_results(adata, top)
    write_outputs(adata, pg.get.results(adata, by=by), outputs)
