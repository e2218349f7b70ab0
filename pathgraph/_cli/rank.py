"""`pathgraph rank`: the pathways that stand out."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import write_outputs
from pathgraph._cli.printing import print_heads
from pathgraph._cli.regulators import REGULONS
from pathgraph._cli.study import data_options

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData

ALTERNATIVE = click.option(
    "--alternative",
    type=click.Choice(["both", "up", "down"]),
    default="both",
    show_default=True,
    help="Count only the genes that move this way, as for the markers of a cluster.",
)


@click.command()
@data_options(
    click.option("--min-genes", default=5, show_default=True, help="Leave out pathways with fewer measured genes."),
    click.option("--max-genes", type=int, help="Leave out pathways with more measured genes."),
    ALTERNATIVE,
    REGULONS,
    click.option("--footprints/--no-footprints", default=True, help="Score the targets of a pathway's factors too."),
    inputs=("regulons",),
)
def rank(
    adata: "AnnData", *, outputs: tuple[str, ...], top: int, regulons: tuple[str, ...], footprints: bool, **options: Any
) -> None:
    """Rank the pathways that changed more than other genes did.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. With no
    --groupby, it is a table of differential expression, such as DESeq2's, or a list of genes.

    \b
      pathgraph rank study.h5ad --groupby stage -o ranking.tsv
      pathgraph rank counts.csv --samples sheet.csv --groupby treatment \\
          --covariates donor --pathways hallmark -o report.html
      pathgraph rank deseq2_results.csv -o ranking.tsv
      pathgraph rank hits.txt --background tested.txt --pathways go
    """
    pg.tl.rank_pathways(adata, regulons=regulons if footprints else None, **options)
    table = pg.get.ranking(adata)
    print_ranking(table, top)
    write_outputs(adata, table, outputs)


def print_ranking(table: "pd.DataFrame", top: int) -> None:
    """Print the best pathways, and of each family only its head."""
    strength = ("n_overlap", "fold_enrichment") if "n_overlap" in table else ("score",)
    columns = ("pathway", "title", "n_genes", *strength, "pval_adj", "direction", "leading_genes", "drivers")
    print_heads(table, columns, top)
