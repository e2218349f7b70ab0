"""`pathgraph demo`: the whole job, on the data that ships."""

import warnings
from pathlib import Path

import click

import pathgraph as pg
from pathgraph._cli.analyze import print_answer
from pathgraph._cli.outputs import write_outputs
from pathgraph._messages.remarks import already_checked

_ABOUT = """\
Human muscle precursor cells (Trapnell et al. 2014), after 72 hours of differentiation against before it.
The cells come from one culture, so the p-values are about these cells, not about cultures or people.
"""
# This is said above, and is in the report. Warnings come as lines of one text, so one with any other line still shows.
_EXPECTED = r"(?:[^\n]*look like single cells[^\n]*\n?)+\Z"


@click.command()
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default="pathgraph-demo",
    show_default=True,
    metavar="DIR",
    help="The folder to write to.",
)
def demo(output: Path) -> None:
    """Run a small real study offline, and write its tables, picture and report."""
    output.mkdir(parents=True, exist_ok=True)
    click.echo(_ABOUT)
    adata = pg.datasets.myoblasts()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _EXPECTED)
        pg.tl.analyze(adata, "hours", group="72", reference="0")
    with already_checked():
        print_answer(adata, top=5)
        ranking, tested = pg.get.ranking(adata), pg.get.results(adata)
        pg.pl.pathway(adata, ranking["pathway"].iloc[0], show=False, save=output / "pathway.png")
    click.echo(f"Wrote {output / 'pathway.png'}")
    write_outputs(adata, ranking, [output / "ranking.tsv"])
    write_outputs(
        adata, tested, [output / name for name in ("results.tsv", "report.html", "myoblasts.h5ad")], fresh=True
    )
    click.echo(f"\nOpen {output / 'report.html'} in a browser. For your own data, see `pathgraph analyze --help`.")
