"""The formats that pathways are written in. The command line needs them before it loads anything heavy."""

import os
from typing import Literal, TypeAlias, get_args

from pathgraph._files.atomic import plain_suffix
from pathgraph._messages import check_choice
from pathgraph.errors import InputError

ExportFormat: TypeAlias = Literal["library", "tsv", "csv", "sif", "graphml", "gmt", "decoupler"]
GeneNames: TypeAlias = Literal["symbol", "id"]

_ENDINGS: dict[str, ExportFormat] = {
    ".h5": "library",
    ".hdf5": "library",
    ".tsv": "tsv",
    ".csv": "csv",
    ".sif": "sif",
    ".graphml": "graphml",
    ".gmt": "gmt",
}


def choose_format(path: str | os.PathLike[str], format: ExportFormat | None) -> ExportFormat:
    """Return the format that was asked for, or else the one that the file's ending names."""
    if format is not None:
        check_choice("format", format, get_args(ExportFormat))
        return format
    if plain_suffix(path) not in _ENDINGS:
        raise InputError(
            f"Cannot tell a format from the name {path}. End it in {', '.join(_ENDINGS)} (.h5 keeps everything), or "
            f"give the format: {', '.join(get_args(ExportFormat))}."
        )
    return _ENDINGS[plain_suffix(path)]
