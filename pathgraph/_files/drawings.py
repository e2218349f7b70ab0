"""The drawings of the shipped maps: one zip, with a member for each map, so that only those to be drawn are read."""

import io
import zipfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from pathgraph._files.atomic import atomic_bytes
from pathgraph._files.shipped import database_folder


def drawings_file() -> Path:
    """Return the file of the shipped drawings."""
    return database_folder() / "drawings.zip"


def member_name(id: str, database: str, version: str) -> str:
    """Return the name of a map's drawing. Another version of the map may have other genes, so it has another name."""
    return f"{database}/{version}/{id}.json"


def shipped_drawing(id: str, database: str, version: str) -> str:
    """Return a map's drawing as JSON, or '' if none ships for this version of it."""
    if not version:
        return ""
    try:
        return _archive().read(member_name(id, database, version)).decode()
    except KeyError:
        return ""


@cache
def _archive() -> zipfile.ZipFile:
    """Reading the list of members takes longer than reading a drawing, so it is done once. No file is left open."""
    return zipfile.ZipFile(io.BytesIO(drawings_file().read_bytes()))


def write_drawings(drawings: Mapping[str, str], path: Path) -> None:
    """Write drawings by their `member_name`. The same drawings always give the same bytes."""
    with atomic_bytes(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name in sorted(drawings):
            archive.writestr(zipfile.ZipInfo(name), drawings[name], zipfile.ZIP_DEFLATED, 9)
