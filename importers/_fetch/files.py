"""The sources that come as one file: NCI PID, Reactome, CollecTRI and NCBI's gene tables."""

import csv
import gzip
import hashlib
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._messages import check_count, not_found
from pathgraph.errors import FileFormatError, InputError, LimitError, NotFoundError
from pathgraph.importers._fetch.client import AbsentError, BadAnswerError, Client
from pathgraph.importers._fetch.organisms import is_human

PID_FILE = "NCI-Nature-Curated-final.bp3.owl.gz"
PID_SHA256 = "021f0aefd9049e09564c61b447931ca1d1fa3838a39113b03874dc98eb701ede"
COLLECTRI_FILE = "CollecTRI_regulons.csv"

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
        raise InputError(f"NCI PID has human pathways only; got organism={organism!r}. Try WikiPathways or Reactome.")
    file = directory / PID_FILE
    if refresh or not file.is_file() or _sha256(file) != PID_SHA256:
        client.download(PID_FILE, file, _check_pid)
    return file


def fetch_reactome(client: Client, directory: Path, species: str, release: int | None, refresh: bool) -> Path:
    """Return one species' member of Reactome's zip, which holds them all."""
    version = "current" if release is None else check_count("release", release, 1)
    file = directory / f"reactome-{version}-biopax.zip"
    if refresh or not zipfile.is_zipfile(file):
        client.download(f"{version}/biopax.zip", file, lambda draft: check_zip(draft, ".owl", "BioPAX"))
    members = _species_in(file)
    if species not in members:
        raise not_found("Reactome species", species, members)
    return file / members[species]


def fetch_collectri(client: Client, directory: Path, organism: str, refresh: bool) -> Path:
    """Return the table of regulons that CollecTRI's authors published with their paper."""
    if not is_human(organism):
        raise InputError(
            f"CollecTRI is published for human genes only; got organism={organism!r}. For mouse data, fetch the human "
            "table and use it through orthologs."
        )
    file = directory / COLLECTRI_FILE
    if refresh or not file.is_file():
        client.download(COLLECTRI_FILE, file, _check_regulons)
    return file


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


def check_zip(file: Path, suffix: str, content: str) -> None:
    """Refuse a zip that is damaged, or in which no file ends with `suffix`."""
    most = max(limits.RATIO_FREE_BYTES, file.stat().st_size * limits.PACKING_RATIO)
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > most:
                raise LimitError(f"The downloaded zip unpacks to far more than real {content} does, and was not kept.")
            damaged, names = archive.testzip(), archive.namelist()
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise BadAnswerError("the file is cut short or is not a zip") from None
    if damaged or not any(name.endswith(suffix) for name in names):
        raise BadAnswerError(f"the zip is damaged or holds no {content}")


def _check_regulons(file: Path) -> None:
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
        try:
            header, *rows = [row for row in csv.reader(stream) if row] or [[]]
        except csv.Error:
            raise BadAnswerError("the file is not a table") from None
    if not {"source", "target"} <= set(header) or not rows or len(rows[-1]) != len(header):
        raise BadAnswerError("the file is cut short or is not a table of regulons")


def _check_gene_table(file: Path) -> None:
    try:
        with gzip.open(file) as packed:
            if packed.read(7) != b"#tax_id":
                raise BadAnswerError("the file is not a gene table")
        with Source(file).open(look_ahead=False) as stream:
            while stream.read(2**20):  # the checksum comes last
                pass
    except (gzip.BadGzipFile, zlib.error, EOFError, FileFormatError):
        raise BadAnswerError("the file is cut short or is not gzip") from None
