"""`pathgraph demo`: the whole job, on the data that ships."""

import warnings
from pathlib import Path

import click

import pathgraph as pg
from pathgraph._cli.outputs import print_results, write_outputs

_ABOUT = """\
Human muscle precursor cells (Trapnell et al. 2014), after 72 hours of differentiation against before it.
The eight maps are model-written, and for demonstration only. The cells come from one culture, so the
p-values are about these cells, not about cultures or people.
"""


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
    """Run a small real study offline, and write its table, picture and report."""
    output.mkdir(parents=True, exist_ok=True)
    click.echo(_ABOUT)
    adata = pg.datasets.myoblasts()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"[^\n]*look like single cells[^\n]*\Z")  # said above, and in the report
        pg.tl.graph_test(adata, "hours", group="72", reference="0", pathways=pg.datasets.demo_pathways())
        print_results(adata, top=10)
        results = pg.get.results(adata)
        best = results["pathway"].iloc[0]
        pg.tl.find_subgraphs(adata, "hours", group="72", reference="0", pathway=best, size=4, k=2)
    pg.pl.pathway(adata, best, show=False, save=output / "pathway.png")
    click.echo(f"Wrote {output / 'pathway.png'}")
    write_outputs(adata, results, [output / name for name in ("results.tsv", "report.html", "myoblasts.h5ad")])
    click.echo(f"\nOpen {output / 'report.html'} in a browser. For your own data, see `pathgraph test --help`.")
