"""`pathgraph regulators`: the regulators behind a change."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import print_table, write_outputs
from pathgraph._cli.reading import read_named
from pathgraph._cli.study import data_options

if TYPE_CHECKING:
    from anndata import AnnData

REGULONS = click.option(
    "--regulons",
    multiple=True,
    default=("trrust",),
    show_default=True,
    metavar="NAME|FILE",
    help="trrust, progeny, pid, or a table of source, target and weight. Repeat it to join several.",
)


@click.command()
@data_options(
    REGULONS,
    click.option("--min-targets", default=5, show_default=True, help="The fewest measured targets of a regulator."),
    pathways=False,
    inputs=("regulons",),
)
def regulators(
    adata: "AnnData",
    *,
    outputs: tuple[str, ...],
    top: int,
    regulons: tuple[str, ...],
    reading: dict[str, Any],
    **options: Any,
) -> None:
    """Rank transcription factors, or other regulators, by how their targets changed.

    DATA is an h5ad file, a zarr store, or a table of genes by samples with --samples for its sample sheet. Without
    --groupby, it is one or more tables of differential expression.

    \b
      pathgraph regulators study.h5ad --groupby stage -o regulators.tsv
      pathgraph regulators deseq2_results.csv --regulons progeny
    """
    pg.tl.rank_regulators(adata, regulons=read_named(regulons, reading), id_map=reading["id_map"], **options)
    table = pg.get.regulators(adata)
    columns = ("regulator", "n_targets", "activity", "pval", "pval_adj", "leading_targets")
    print_table(table.dropna(subset="activity"), columns, top)
    write_outputs(adata, table, outputs)
