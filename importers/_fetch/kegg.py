"""All of an organism's KEGG maps, one request each."""

import re
import shutil
from pathlib import Path

from lxml import etree

from pathgraph._files.sources import Source
from pathgraph._files.xml import PARSER_OPTIONS, xml_chunks
from pathgraph._messages import counted, listing, logger, progress
from pathgraph.errors import DownloadError, FileFormatError, NotFoundError
from pathgraph.importers._fetch.client import AbsentError, BadAnswerError, Client

# An ID becomes a file name, so nothing else may pass for one.
_MAP_ID = r"[a-z]{2,5}[0-9]{5}"
_LISTED = re.compile(rf"(?:path:)?({_MAP_ID})(?:\t.*)?\r?")


def fetch_maps(client: Client, directory: Path, code: str, refresh: bool) -> Path:
    """Return the folder of an organism's maps."""
    folder = directory / f"kegg-{code}"
    if _maps_in(folder) and not refresh:
        return folder
    # Readers pass over hidden folders, so half of KEGG cannot be taken for all of it.
    unfinished = directory / f".kegg-{code}-unfinished"
    try:
        ids = _list_maps(client, code, unfinished)
        absent = [id for id in progress(ids, desc="KEGG", unit="map") if not _get_map(client, id, unfinished)]
    except DownloadError as error:
        if not (done := _maps_in(unfinished)):
            raise
        raise DownloadError(
            f"{error}\nKept {counted(len(done), 'map')} in {unfinished}: the same call goes on from there."
        ) from None
    finally:
        if unfinished.is_dir() and not any(unfinished.iterdir()):
            unfinished.rmdir()
    if len(absent) == len(ids):
        raise DownloadError(f"KEGG lists {counted(len(ids), 'map')} for {code!r}, but has KGML for none of them.")
    if absent:
        logger.info(f"KEGG has no KGML for {counted(len(absent), 'map')} of {len(ids):,}: {listing(absent)}.")
    _publish(unfinished, folder, set(ids))
    return folder


def _maps_in(folder: Path) -> list[Path]:
    return [file for file in folder.glob("*.xml") if re.fullmatch(_MAP_ID, file.stem)]


def _list_maps(client: Client, code: str, folder: Path) -> list[str]:
    file = folder / ".list"
    try:
        client.download(f"list/pathway/{code}", file, _check_list)
    except AbsentError:
        ids = []
    else:
        ids = [found[1] for found in map(_LISTED.fullmatch, _lines(file)) if found]
        file.unlink()
    if not ids:
        raise NotFoundError(f"KEGG lists no maps for the organism {code!r}. Use its code, such as hsa, mmu or eco.")
    return sorted(set(ids))


def _lines(file: Path) -> list[str]:
    return [line for line in file.read_text("utf-8", errors="replace").split("\n") if line.strip()]


def _check_list(file: Path) -> None:
    if not all(map(_LISTED.fullmatch, _lines(file))):
        raise BadAnswerError("the answer is not a list of maps")


def _get_map(client: Client, id: str, folder: Path) -> bool:
    """Return whether the map has KGML."""
    file = folder / f"{id}.xml"
    try:
        if not file.exists():
            client.download(f"get/{id}/kgml", file, _check_map)
    except AbsentError:
        return False
    return True


def _check_map(file: Path) -> None:
    try:
        root = etree.fromstring(b"".join(xml_chunks(Source(file))), etree.XMLParser(**PARSER_OPTIONS))
    except (etree.XMLSyntaxError, FileFormatError):
        raise BadAnswerError("the map is cut short or is not XML") from None
    if root.tag != "pathway":
        raise BadAnswerError("the answer is not a KGML map")


def _publish(unfinished: Path, folder: Path, listed: set[str]) -> None:
    """Move the maps to their folder. Those that KEGG has withdrawn go, and the user's other files stay."""
    for file in _maps_in(unfinished):
        if file.stem not in listed:
            file.unlink()
    if not folder.exists():
        unfinished.replace(folder)
        return
    withdrawn = [file for file in _maps_in(folder) if not (unfinished / file.name).exists()]
    for file in _maps_in(unfinished):
        file.replace(folder / file.name)
    for file in withdrawn:
        file.unlink()
    shutil.rmtree(unfinished)
