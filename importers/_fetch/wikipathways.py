"""The current monthly release of WikiPathways: one zip of GPML files for each species."""

import re
import tempfile
from pathlib import Path

from pathgraph._messages import listing
from pathgraph.errors import NotFoundError
from pathgraph.importers._fetch.client import BadAnswerError, Client
from pathgraph.importers._fetch.files import check_zip

_FOLDER = "current/gpml/"
_ARCHIVE = re.compile(r"wikipathways-\d{8}-gpml-(\w+)\.zip", re.ASCII)
_OTHER_NAMES = {"Canis_lupus_familiaris": "Canis_familiaris"}


def fetch_maps(client: Client, directory: Path, species: str, refresh: bool) -> Path:
    """Return the zip of one species' maps. Its name holds the date of the release, and earlier releases stay."""
    species = _OTHER_NAMES.get(species, species)
    kept = _newest(" ".join(file.name for file in directory.glob("wikipathways-*.zip")))
    if species in kept and not refresh:
        return directory / kept[species]
    # The files' names change every month, so the folder's own page is asked for them.
    with tempfile.TemporaryDirectory() as scratch:
        client.download(_FOLDER, page := Path(scratch) / "index.html", _check_index, web_page=True)
        offered = _newest(page.read_text("utf-8", errors="replace"))
    if species not in offered:
        names = listing(sorted(name.replace("_", " ") for name in offered), 60)
        raise NotFoundError(f"WikiPathways has no maps of {species.replace('_', ' ')}. Its species are: {names}.")
    file = directory / offered[species]
    client.download(_FOLDER + file.name, file, lambda draft: check_zip(draft, ".gpml", "GPML"))
    return file


def _newest(text: str) -> dict[str, str]:
    """Return the latest archive of each species that a text names."""
    return {found[1]: found[0] for found in sorted(_ARCHIVE.finditer(text), key=re.Match.group)}


def _check_index(file: Path) -> None:
    if not _newest(file.read_text("utf-8", errors="replace")):
        raise BadAnswerError("the page lists no archive of GPML files")
