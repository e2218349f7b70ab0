"""The files that a command writes, and the checks that none of them destroys an input."""

import os
import warnings
from collections.abc import Iterable
from contextlib import nullcontext
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING

import click

import pathgraph as pg
from pathgraph._files.atomic import atomic_path, check_destination, plain_suffix
from pathgraph._messages.remarks import already_checked

if TYPE_CHECKING:
    import pandas as pd
    from anndata import AnnData


def check_output(path: str, inputs: Iterable[str | None]) -> None:
    """Refuse an output that could not be written, or would destroy an input, before the work is done."""
    is_table = plain_suffix(path) in (".tsv", ".csv")  # Only these may be compressed.
    if not is_table and not path.lower().rstrip("/").endswith((".h5ad", ".zarr", ".html", ".xlsx")):
        raise pg.errors.InputError(
            f"Cannot write {path}: its name must end in .h5ad, .zarr, .tsv, .csv, .xlsx or .html."
        )
    check_destination(path)
    check_not_input(path, inputs, folders=plain_suffix(path) in (".tsv", ".csv", ".xlsx"))


def check_not_input(path: str | os.PathLike[str], inputs: Iterable[str | None], *, folders: bool = True) -> None:
    """Refuse to replace an input, under whatever name or link. With `folders`, all files in an input are inputs."""
    target = Path(path).expanduser()
    if not target.exists():
        return
    places = [target, *(target.resolve().parents if folders else ())]
    for given in (Path(each).expanduser() for each in inputs if each):
        matches = map(Path, glob(str(given), recursive=True))  # noqa: PTH207 - Path.glob refuses absolute patterns
        # A worksheet or a member of a zip is named as though the file that holds it were a folder.
        files = [file for file in (given, *matches, *filter(Path.is_file, given.parents)) if file.exists()]
        inside = target.is_dir() and any(target.resolve() in file.resolve().parents for file in files)
        if inside or any(file.samefile(place) for file in files for place in places):
            raise pg.errors.InputError(
                f"Cannot write {path}: it is an input or in a folder of inputs, and would be lost. Choose another name."
            )


def write_outputs(
    adata: "AnnData", table: "pd.DataFrame", paths: Iterable[str | os.PathLike[str]], *, fresh: bool = False
) -> None:
    """Write the table, the report, the workbook or the whole AnnData, as each path's ending says.

    With `fresh`, all runs of the report have just been made, so no time is spent on looking for stale ones.
    """
    from pathgraph._files.table_writer import write_table

    # A store may be the input too, whose matrix the other outputs may still have to read.
    for path in sorted(paths, key=lambda path: plain_suffix(path) in (".h5ad", ".zarr")):
        if plain_suffix(path) in (".tsv", ".csv"):
            write_table(table, path)
        elif plain_suffix(path) == ".html":
            with already_checked() if fresh else nullcontext():
                pg.write_report(adata, path)
        elif plain_suffix(path) == ".xlsx":
            pg.write_results(adata, path)
        else:
            _write_store(adata, path)
        click.echo(f"Wrote {path}")


def _write_store(adata: "AnnData", path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as draft, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*zarr")  # anndata's and zarr's news of their coming defaults
        try:
            if plain_suffix(path) == ".zarr":
                adata.write_zarr(draft)
            else:
                adata.write_h5ad(draft)
        except (RuntimeError, TypeError, ValueError) as error:  # h5py reports a full disk as a RuntimeError too
            raise OSError(f"Cannot write {path}: {error}") from error
