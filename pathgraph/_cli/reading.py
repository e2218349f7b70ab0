"""What the commands share in reading: the options for pathway files, and DATA that holds no samples."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import pathgraph as pg
from pathgraph._files.shipped import names_a_database
from pathgraph._files.signature_slots import LIST_SIZE
from pathgraph.errors import NoStatisticError

if TYPE_CHECKING:
    from anndata import AnnData


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of `read_pathways`, and pass them to the command as the dict `reading`."""

    @click.option(
        "--conversion",
        type=click.Choice(["expression", "interaction"]),
        default="expression",
        show_default=True,
        help="BioPAX: point regulators to the genes they transcribe, or keep the steps as drawn.",
    )
    @click.option("--through-compounds", is_flag=True, help="Also join genes through compounds and reactions.")
    @click.option("--id-map", metavar="TABLE", help="A table of gene IDs, for other species or your own names.")
    @click.option("--skip-bad-files", is_flag=True, help="Warn of a pathway file that cannot be read, and go on.")
    @wraps(command)
    def gathered(*, skip_bad_files: bool, **options: Any) -> None:
        reading = {name: options.pop(name) for name in ("conversion", "through_compounds", "id_map")}
        command(reading=reading | {"errors": "warn" if skip_bad_files else "raise"}, **options)

    return gathered


def read_named(given: tuple[str, ...], reading: dict[str, Any]) -> list[Any]:
    """Read the files among some pathways. Names of shipped databases are kept, as their organism is not yet known."""
    names = [each for each in given if names_a_database(each)]
    files = [each for each in given if each not in names]
    if not files and (reading["through_compounds"] or reading["conversion"] != "expression"):
        raise click.UsageError("--through-compounds and --conversion act on pathway files, not on a shipped database.")
    return [*names, pg.read_pathways(files, **reading)] if files else list(names)


def read_contrasts(data: tuple[str, ...], background: str | None = None, **options: Any) -> "AnnData":
    """Read DATA that comes with no `--groupby`: tables of differential expression, or else lists of genes.

    It is lists if it has a `background`, or no statistic. The `options` are those of `read_signatures`.
    """
    if background is None:
        try:
            return pg.read_signatures(data, **options)
        except NoStatisticError:
            if options.get("statistic"):
                raise
    elif any(options.get(name) is not None for name in ("statistic", "directed")):
        raise click.UsageError("With --background, DATA is a list of genes, which has no --statistic or direction.")
    files, behind = [Path(each) for each in data], None if background is None else Path(background)
    if behind is None and len(files) == 1 and files[0].suffix.lower() in (".h5ad", ".zarr"):
        stored = pg.read_expression(files[0])
        if LIST_SIZE in stored.obs:  # Saved lists come with their background, pathways and results.
            return stored
    return pg.read_gene_lists(files, background=behind)
