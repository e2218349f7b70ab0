"""The registry of formats that pathways are written in. The command line needs them before it loads anything heavy."""

import os
from typing import Literal, NamedTuple, TypeAlias

from pathgraph._files.atomic import plain_suffix
from pathgraph._messages import check_choice
from pathgraph.errors import InputError

GeneNames: TypeAlias = Literal["symbol", "id"]


class Format(NamedTuple):
    """An export format: the endings of its files, and its writer as `module.function` within this folder.

    A writer takes the collection, the path and `gene_names`. It returns an `Outcome`, or nothing if all was kept.
    """

    writer: str
    endings: tuple[str, ...] = ()


FORMATS = {
    "library": Format("exporters.write_whole", (".h5", ".hdf5")),
    "tsv": Format("exporters.write_tsv", (".tsv",)),
    "csv": Format("exporters.write_csv", (".csv",)),
    "sif": Format("exporters.write_sif", (".sif",)),
    "graphml": Format("exporters.write_graphml", (".graphml",)),
    "gmt": Format("exporters.write_gmt", (".gmt",)),
    "decoupler": Format("exporters.write_decoupler"),
}
_ENDINGS = {ending: name for name, format in FORMATS.items() for ending in format.endings}


def choose_format(path: str | os.PathLike[str], format: str | None) -> str:
    """Return the format that was asked for, or else the one that the file's ending names."""
    if format is not None:
        check_choice("format", format, FORMATS)
        return format
    if plain_suffix(path) not in _ENDINGS:
        raise InputError(
            f"Cannot tell a format from the name {path}. End it in {', '.join(_ENDINGS)} (.h5 keeps everything), or "
            f"give the format: {', '.join(FORMATS)}."
        )
    return _ENDINGS[plain_suffix(path)]
