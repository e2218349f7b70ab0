"""`pathgraph regulators`: the regulators behind a change."""

from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._cli.outputs import write_outputs
from pathgraph._cli.printing import print_heads
from pathgraph._cli.reading import read_named
from pathgraph._cli.study import data_options

if TYPE_CHECKING:
    import pandas as pd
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
    --groupby, it is one or more tables of differential expression, or lists of genes.

    \b
      pathgraph regulators study.h5ad --groupby stage -o regulators.tsv
      pathgraph regulators deseq2_results.csv --regulons progeny
    """
    pg.tl.rank_regulators(adata, regulons=read_named(regulons, reading), id_map=reading["id_map"], **options)
    table = pg.get.regulators(adata)
    print_regulators(table, top)
    write_outputs(adata, table, outputs)


def print_regulators(table: "pd.DataFrame", top: int) -> None:
    """Print the best regulators, and of each family only its head."""
    strength = ("n_overlap", "fold_enrichment") if "n_overlap" in table else ("activity", "own_shift")
    print_heads(table, ("regulator", "n_targets", *strength, "pval", "pval_adj", "leading_targets"), top)
