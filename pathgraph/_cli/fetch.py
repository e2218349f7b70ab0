"""`pathgraph fetch`: download a pathway database or a gene table."""

from typing import Any

import click

import pathgraph as pg


@click.command()
@click.argument(
    "database",
    type=click.Choice(["kegg", "pid", "reactome", "wikipathways", "collectri", "ncbi-gene"], case_sensitive=False),
)
@click.option(
    "-o", "--output", "directory", metavar="DIR", help="Where to keep the files; by default, your cache folder."
)
@click.option(
    "--organism",
    default="human",
    show_default=True,
    help="KEGG's code (mmu), a Latin name for the others ('Mus musculus'), or a model organism (mouse).",
)
@click.option("--release", type=click.IntRange(min=1), help="Reactome: a numbered release in place of the current one.")
@click.option("--refresh", is_flag=True, help="Download again, even what is already there.")
@click.option("--base-url", metavar="URL", help="The address of a mirror.")
@click.option("--timeout", type=float, default=60, show_default=True, help="Seconds to wait for a silent server.")
def fetch(**options: Any) -> None:
    """Download KEGG, NCI PID, Reactome, WikiPathways, CollecTRI or one of NCBI's gene tables.

    It prints the path to give to --pathways, or to --id-map for ncbi-gene. After an interruption, the same command
    goes on with the files that are missing. KEGG is for academic use only.
    """
    click.echo(pg.fetch(**options))
