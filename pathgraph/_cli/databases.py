"""`pathgraph databases`: what ships with pathgraph."""

import click

import pathgraph as pg


@click.command()
def databases() -> None:
    """List the databases that ship with pathgraph. Use a name wherever pathways are taken."""
    for name, rows in pg.databases.available().groupby("name", sort=False):
        first = rows.iloc[0]
        click.echo(f"{name}: {first['kind']}, version {first['version']}, licence {first['licence']}")
        for row in rows.itertuples():
            unit = "regulators" if row.kind == "regulons" else "pathways"
            click.echo(f"  {row.organism}: {row.n_pathways:,} {unit}, {row.n_genes:,} genes. {row.note}".rstrip())
        click.echo(f"  Cite: {'; '.join(rows['citation'].unique())}\n")
