"""Where the databases that ship with pathgraph lie, and which names stand for them."""

import csv
from functools import cache
from importlib.resources import files
from pathlib import Path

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
