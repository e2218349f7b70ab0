"""`pathgraph convert`: pathways from any format that we read to any that we write."""

from collections import Counter
from typing import Any, get_args

import click

import pathgraph as pg
from pathgraph._cli.outputs import check_not_input
from pathgraph._cli.reading import read_named, reading_options
from pathgraph._export.formats import FORMATS, GeneNames, choose_format
from pathgraph._files.atomic import check_destination
from pathgraph._messages import counted, listing


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("-o", "--output", required=True, metavar="OUT", help="The file to write; add .gz to compress it.")
@click.option("--format", type=click.Choice(list(FORMATS)), help="By default, the one that OUT's ending names.")
@click.option(
    "--gene-names",
    type=click.Choice(get_args(GeneNames)),
    default="symbol",
    show_default=True,
    help="What SIF, GMT and decoupler's table call a gene. The other formats hold both.",
)
@click.option("--pathway", "ids", multiple=True, metavar="ID", help="Keep only this one; * is any text. May repeat.")
@click.option("--organism", default="human", show_default=True, help="The organism of a shipped database.")
@reading_options
def convert(
    paths: tuple[str, ...],
    output: str,
    format: str | None,
    gene_names: GeneNames,
    ids: tuple[str, ...],
    organism: str,
    reading: dict[str, Any],
) -> None:
    """Convert pathways to a library, edge table, SIF, GraphML or GMT.

    PATH is the name of a shipped database, or pathways in any format that pathgraph reads:
    a file, folder, glob, .gz or .zip. OUT ends in .h5 (a library,
    which keeps everything and opens quickly), .tsv, .csv, .sif, .graphml or .gmt. For decoupler's table of source,
    target and weight, add --format decoupler.
    """
    format = choose_format(output, format)
    check_destination(output)
    check_not_input(output, (*paths, reading["id_map"]))
    parts = (
        pg.databases.load(each, organism) if isinstance(each, str) else each for each in read_named(paths, reading)
    )
    pathways = pg.PathwayCollection(pathway for part in parts for pathway in part.values())
    if ids:
        total, pathways = len(pathways), pathways.select(ids)
        click.echo(f"Chose {len(pathways):,} of {counted(total, 'pathway')}.")
    click.echo(_account(pathways))
    pathways.write(output, format=format, gene_names=gene_names)
    click.echo(f"Wrote {output}")


def _account(pathways: "pg.PathwayCollection") -> str:
    """Say what the readers found, and what they could not use."""
    summary = pathways.summary()
    edges, up, down, unsigned = summary[["n_edges", "n_positive", "n_negative", "n_unsigned"]].sum().astype(int)
    lines = [
        f"Read {counted(len(pathways), 'pathway')}: {counted(len(pathways.genes), 'gene')}, {counted(edges, 'edge')} "
        f"({up:,} positive, {down:,} negative, {unsigned:,} unsigned)."
    ]
    empty = summary[summary["n_edges"] == 0]
    if len(empty):
        lines.append(f"No edges in {counted(len(empty), 'pathway')}:")
        reasons = sorted(empty.groupby("note").groups.items(), key=lambda reason: -len(reason[1]))
        lines += [f"  - {listing(group, 3)}" + (f": {note}" if note else "") for note, group in reasons[:5]]
        if len(reasons) > 5:
            lines.append(f"  - {sum(len(group) for _, group in reasons[5:]):,} for other reasons")
    skipped = sum((Counter(pathway.skipped) for pathway in pathways.values()), Counter[str]())
    if skipped:
        lines.append("Not used from the sources:")
        lines += [f"  - {reason}: {count:,}" for reason, count in skipped.most_common()]
    return "\n".join(lines)
