"""`pathgraph score`: a score for each cell or sample."""

from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import pathgraph as pg
from pathgraph._cli import study
from pathgraph._cli.outputs import check_output, write_outputs
from pathgraph._cli.printing import cell_text
from pathgraph._cli.reading import read_named, reading_options
from pathgraph._files.atomic import plain_suffix

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData

_OF_PATHWAYS = ("pathways", "method", "min_genes", "names", "k", "energy", "signed")
_PRINTED_COLUMNS = 3
_OPTIONS = [
    study.DATA,
    study.PATHWAYS,
    click.option(
        "--regulons",
        multiple=True,
        metavar="NAME|FILE",
        help="Score regulators in place of pathways: trrust, progeny, pid, or a table. May repeat.",
    ),
    click.option(
        "-o", "--output", "outputs", multiple=True, metavar="OUT", help=".h5ad, .zarr, .tsv, .csv or .xlsx. May repeat."
    ),
    click.option(
        "--method",
        type=click.Choice(["auto", "mean", "smooth"]),
        default="auto",
        show_default=True,
        help="mean needs no edges, and smooth follows them. auto is mean where no pathway has one.",
    ),
    click.option("--min-genes", default=5, show_default=True, help="For mean: the fewest measured genes of a set."),
    click.option("--min-targets", default=5, show_default=True, help="The fewest measured targets of a regulator."),
    click.option(
        "--names", type=click.Choice(["id", "title"]), default="id", show_default=True, help="What names a pathway."
    ),
    click.option(
        "-k", "--k", type=study.Dimensions(), default="0.2", show_default=True, help="For smooth: its dimensions."
    ),
    *study.GRAPH_OPTIONS,
    click.option(
        "--normalize/--no-normalize", default=None, help="Scale counts and take logarithms; by default, whole numbers."
    ),
    click.option("--samples", metavar="TABLE", help="A sample sheet to keep with the scores, where DATA is a table."),
    *study.LAST_OPTIONS,
]


@click.command()
@study.with_options(_OPTIONS)
@reading_options
def score(*, data: tuple[str, ...], outputs: tuple[str, ...], top: int, **options: Any) -> None:
    """Score each cell or sample for each pathway, gene set or regulator.

    DATA is an h5ad file, a zarr store, or a table of genes by samples. Its values are logarithms or raw counts. An
    .h5ad or .zarr output has the scores in obsm, and a table has a row for each cell.

    \b
      pathgraph score cells.h5ad --pathways hallmark -o scored.h5ad
      pathgraph score atlas.h5ad --backed --regulons progeny -o scores.tsv.gz
    """
    _drop_unused(options)
    _check_outputs(data, outputs, options)
    adata = study.read_samples(data, {name: options.pop(name) for name in study.TABLE_KEYWORDS})
    options["normalize"] = "auto" if options["normalize"] is None else options["normalize"]
    table = adata.obsm[_run(adata, options)].rename_axis("observation")
    if top:
        _print_corner(table, top)
    write_outputs(adata, table, outputs)


def _print_corner(table: "pd.DataFrame", top: int) -> None:
    corner = table.iloc[:top, :_PRINTED_COLUMNS].rename(index=cell_text, columns=cell_text).rename_axis(None)
    click.echo("\n" + corner.to_string(float_format="{:.2f}".format))
    click.echo(f"... of {table.shape[0]:,} rows and {table.shape[1]:,} columns\n" if corner.size < table.size else "")


def _drop_unused(options: dict[str, Any]) -> None:
    """Remove the options of the tool that is not run, and refuse those of them that were given."""
    context, of_regulators = click.get_current_context(), bool(options["regulons"])
    for name in _OF_PATHWAYS if of_regulators else ("regulons", "min_targets"):
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            flag = "--" + name.replace("_", "-")
            raise click.UsageError(
                f"{flag} is for pathways, and --regulons scores regulators. Run one command for each."
                if of_regulators
                else f"{flag} needs --regulons. For gene sets, use --min-genes."
            )
        del options[name]


def _check_outputs(data: tuple[str, ...], outputs: tuple[str, ...], options: dict[str, Any]) -> None:
    sets = options.get("regulons") or options["pathways"]
    inputs = [*sets, options["samples"], options["reading"]["id_map"]]
    for path in outputs:
        if plain_suffix(path) == ".html":
            raise click.UsageError("A report shows no scores. Write an .h5ad, .zarr, .tsv, .csv or .xlsx file.")
        may_be_data = study.only_adds(data, path, options["samples"])
        check_output(path, inputs if may_be_data else [*data, *inputs])


def _run(adata: "AnnData", options: dict[str, Any]) -> str:
    """Run the tool that the options are for, and return the key of its scores."""
    reading = options.pop("reading")
    if "regulons" in options:
        regulons = read_named(options.pop("regulons"), reading)
        pg.tl.score_regulators(adata, regulons=regulons, id_map=reading["id_map"], **options)
        return "regulator_scores"
    matching = {name: options.pop(name) for name in ("gene_key", "organism", "orthologs")}
    study.attach(adata, options.pop("pathways"), matching, reading)
    pg.tl.score_pathways(adata, **options)
    return "pathway_scores"
