"""The sources that come as one file: NCI PID, Reactome and NCBI's gene tables."""

import gzip
import hashlib
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from pathgraph._messages import check_count, not_found
from pathgraph.errors import InputError, NotFoundError
from pathgraph.importers._fetch.client import AbsentError, BadAnswerError, Client
from pathgraph.importers._fetch.organisms import is_human

PID_FILE = "NCI-Nature-Curated-final.bp3.owl.gz"
PID_SHA256 = "021f0aefd9049e09564c61b447931ca1d1fa3838a39113b03874dc98eb701ede"

_NCBI_GROUPS = (
    "Mammalia",
    "Non-mammalian_vertebrates",
    "Invertebrates",
    "Plants",
    "Fungi",
    "Protozoa",
    "Archaea_Bacteria",
)


def fetch_pid(client: Client, directory: Path, organism: str, refresh: bool) -> Path:
    """Return the last export of PID."""
    if not is_human(organism):
        raise InputError(f"NCI PID has human pathways only; got organism={organism!r}. Try KEGG or Reactome.")
    file = directory / PID_FILE
    if refresh or not file.is_file() or _sha256(file) != PID_SHA256:
        client.download(PID_FILE, file, _check_pid)
    return file


def fetch_reactome(client: Client, directory: Path, species: str, release: int | None, refresh: bool) -> Path:
    """Return one species' member of Reactome's zip, which holds them all."""
    version = "current" if release is None else check_count("release", release, 1)
    file = directory / f"reactome-{version}-biopax.zip"
    if refresh or not zipfile.is_zipfile(file):
        client.download(f"{version}/biopax.zip", file, _check_zip)
    members = _species_in(file)
    if species not in members:
        raise not_found("Reactome species", species, members)
    return file / members[species]


def fetch_gene_table(client: Client, directory: Path, species: str, refresh: bool) -> Path:
    """Return NCBI's table of one species' genes."""
    file = directory / f"{species}.gene_info.gz"
    if file.is_file() and not refresh:
        return file
    # NCBI files each species under its group, which the name does not tell.
    for group in _NCBI_GROUPS:
        try:
            client.download(f"{group}/{file.name}", file, _check_gene_table)
        except AbsentError:
            continue
        return file
    raise NotFoundError(
        f"NCBI Gene has no table {file.name}. Check the Latin name: only well-studied species have their own table."
    )


def _sha256(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _check_pid(file: Path) -> None:
    if (found := _sha256(file)) != PID_SHA256:
        raise BadAnswerError(f"the file's SHA-256 checksum is {found}, and should be {PID_SHA256}")


def _species_in(file: Path) -> dict[str, str]:
    with zipfile.ZipFile(file) as archive:
        return {
            PurePosixPath(name).stem.replace(" ", "_"): name for name in archive.namelist() if name.endswith(".owl")
        }


def _check_zip(file: Path) -> None:
    try:
        with zipfile.ZipFile(file) as archive:
            damaged = archive.testzip()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise BadAnswerError("the file is cut short or is not a zip") from None
    if damaged or not _species_in(file):
        raise BadAnswerError("the zip is damaged or holds no BioPAX")


def _check_gene_table(file: Path) -> None:
    try:
        with gzip.open(file) as stream:
            if stream.read(7) != b"#tax_id":
                raise BadAnswerError("the file is not a gene table")
            while stream.read(2**20):  # the checksum comes last
                pass
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise BadAnswerError("the file is cut short or is not gzip") from None
