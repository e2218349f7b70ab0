"""`pathgraph databases`: what ships with pathgraph."""

import textwrap
from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 100


@click.command()
@click.option("--organism", metavar="SPECIES", help="Show only this species' databases, with their sizes.")
def databases(organism: str | None) -> None:
    """List the databases that ship with pathgraph. Use a name wherever pathways are taken."""
    table = pg.databases.available(organism)
    for name, rows in table.groupby("name", sort=False):
        first = rows.iloc[0]
        # After a comma comes what differs between the species.
        version = first["version"] if organism else first["version"].partition(",")[0]
        click.echo(f"{name}: {first['kind']}, version {version}, licence {first['licence']}")
        shown = rows if organism else rows[rows["note"] == ""]
        for row in shown.itertuples():
            click.echo(f"  {row.organism:<12} {row.year}  {_size(row)}")
        if organism and first["note"]:
            _paragraph(first["note"])
        elif len(shown) < len(rows):
            _paragraph(f"From the human one, through orthologs: {', '.join(rows['organism'][rows['note'] != ''])}.")
        _paragraph(f"Cite: {_credits(shown)}")
        click.echo()
    if not organism:
        click.echo("Zebrafish, fly, worm and yeast can use any human database through orthologs, with --orthologs.")
        click.echo("For one species' sizes, add --organism.")


def _size(row: Any) -> str:
    unit = "regulators" if row.kind == "regulons" else "pathways"
    return f"{row.n_pathways:>5,} {unit}, {row.n_genes:>6,} genes"


def _credits(rows: "pd.DataFrame") -> str:
    """Return each part of the citations once, since those of the species overlap."""
    return "; ".join(dict.fromkeys(part for citation in rows["citation"] for part in citation.split("; ")))


def _paragraph(text: str) -> None:
    click.echo(textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False))
