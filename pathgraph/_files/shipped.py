"""Where the databases that ship with pathgraph lie, and which names stand for them.

The drawings of their maps are in one zip, with a member for each map, so that only those to be drawn are read.
"""

import csv
import io
import zipfile
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path

from pathgraph._files.atomic import atomic_bytes

DEFAULT_DATABASE = "wikipathways"

ONTOLOGIES = {"go": "biological_process", "go_function": "molecular_function", "go_component": "cellular_component"}
"""The databases that are parts of the Gene Ontology. They share one file of terms, and one file for each species."""


def database_folder() -> Path:
    """Return the folder that holds the databases' files, and `index.tsv`."""
    return Path(str(files("pathgraph.data") / "databases"))


@cache
def database_index() -> list[dict[str, str]]:
    """Return a row for each database and organism."""
    with (database_folder() / "index.tsv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def database_names() -> list[str]:
    """Return the name of each database."""
    return list(dict.fromkeys(row["name"] for row in database_index()))


def database_file(name: str, organism: str) -> Path:
    """Return the file of a database for one species. It exists only if the species has data of its own."""
    return database_folder() / (f"go-{organism}.npz" if name in ONTOLOGIES else f"{name}-{organism}.h5").lower()


def terms_file() -> Path:
    """Return the file of the Gene Ontology's terms."""
    return database_folder() / "go-terms.npz"


def names_a_database(given: object) -> bool:
    """Return whether something stands for a shipped database. A file or folder of the same name comes first."""
    return isinstance(given, str) and given.lower() in database_names() and not Path(given).exists()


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
