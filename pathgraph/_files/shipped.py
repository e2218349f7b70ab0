"""Where the databases that ship with pathgraph lie, and which names stand for them."""

import csv
from functools import cache
from importlib.resources import files
from pathlib import Path

DEFAULT_DATABASE = "wikipathways"


def database_folder() -> Path:
    """Return the folder that holds a library file for each database and organism, and `index.tsv`."""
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
    """Return the library file of a database, for "human" or "mouse"."""
    return database_folder() / f"{name}-{organism}.h5"


def names_a_database(given: object) -> bool:
    """Return whether something stands for a shipped database. A file or folder of the same name comes first."""
    return isinstance(given, str) and given.lower() in database_names() and not Path(given).exists()
