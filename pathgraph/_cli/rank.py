"""`pathgraph rank`: the pathways that stand out."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import print_table, write_outputs
from pathgraph._cli.study import data_options

if TYPE_CHECKING:
    from anndata import AnnData


@click.command()
@data_options(
    click.option("--min-genes", default=5, show_default=True, help="Leave out pathways with fewer measured genes."),
    signatures=True,
)
def rank(adata: "AnnData", *, outputs: tuple[str, ...], top: int, **options: Any) -> None:
    """Rank the pathways that changed more than other genes did.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. With no
    --groupby, it is a table of differential expression, such as DESeq2's.

    \b
      pathgraph rank study.h5ad --groupby stage -o ranking.tsv
      pathgraph rank counts.csv --samples sheet.csv --groupby treatment \\
          --covariates donor --pathways hallmark -o report.html
      pathgraph rank deseq2_results.csv -o ranking.tsv
    """
    pg.tl.rank_pathways(adata, **options)
    table = pg.get.ranking(adata)
    shown = table.dropna(subset="score")
    shown = shown.assign(leading_genes=[", ".join(pg.get.split_genes(text)[:4]) for text in shown["leading_genes"]])
    print_table(shown, ("pathway", "title", "n_genes", "score", "pval_adj", "direction", "leading_genes"), top)
    write_outputs(adata, table, outputs)
