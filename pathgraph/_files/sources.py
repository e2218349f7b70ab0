"""From what a user names (files, folders, globs, .gz, .zip) to streams of unpacked bytes."""

import glob
import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from pathgraph._files import limits
from pathgraph.errors import FileFormatError, InputError, LimitError, NotFoundError

PathLike: TypeAlias = str | os.PathLike[str]

_GZIP_MARK, _ZIP_MARKS = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_LOOK_AHEAD_BYTES = 2**21
_MANY_MEMBERS = 50
_UNPACKING_ERRORS = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile)


@dataclass(frozen=True)
class Source:
    """One file, or one member of a zip."""

    path: Path
    member: str | None = None
    named: bool = True
    """Whether the user named this very file, rather than a folder, glob or zip that holds it."""
    archive: zipfile.ZipFile | None = field(default=None, compare=False, repr=False)
    """The open zip that many members share, so that its index is read once. It closes with the last of them."""

    @property
    def name(self) -> str:
        """The name for messages."""
        return str(self.path) if self.member is None else f"{self.path}/{self.member}"

    @property
    def filename(self) -> PurePosixPath:
        """The last part of the name, without `.gz`."""
        name = PurePosixPath(self.member or self.path.name)
        return PurePosixPath(name.stem if name.suffix.lower() == ".gz" else name.name)

    @contextmanager
    def open(self, *, look_ahead: bool = True) -> Iterator[IO[bytes]]:
        """Yield the unpacked bytes as a stream that cannot seek, and refuse to go past the limits on size.

        Unpacking is far quicker than parsing. So once much has been read, `look_ahead` unpacks the whole file apart,
        and a refusal comes before the parser has spent its time and memory.
        """
        with ExitStack() as stack:
            try:
                stream: Any = stack.enter_context(self.path.open("rb"))
                packed, declared = self.path.stat().st_size, 0
                if self.member is not None:
                    archive = self.archive or stack.enter_context(zipfile.ZipFile(stream))
                    entry = archive.getinfo(self.member)
                    packed, declared = min(packed, entry.compress_size), entry.file_size
                    stream = stack.enter_context(archive.open(self.member))
                is_gzip = stream.peek(2)[:2] == _GZIP_MARK
            # zipfile raises RuntimeError for a password, and NotImplementedError for an unknown packing method.
            except (OSError, RuntimeError, ValueError, *_UNPACKING_ERRORS) as error:
                raise FileFormatError(f"{self.name} cannot be opened: {error}.") from None
            _check_size(self.name, declared, packed)
            # A gzip file does not state its size, so it is held to the ratio all along, against what was read of it.
            position = stream.tell if is_gzip else lambda: packed
            if is_gzip:
                stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            if is_gzip or self.member is not None:
                drain = self._drain if look_ahead else None
                stream = io.BufferedReader(_Unpacked(stream, self.name, lambda: min(packed, position()), drain), 2**16)
            yield stream

    def _drain(self) -> None:
        with self.open(look_ahead=False) as stream:
            while stream.read(2**20):
                pass

    def head(self, size: int = 2**13) -> bytes:
        """Return the first unpacked bytes."""
        with self.open() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        """Return all unpacked bytes."""
        with self.open() as stream:
            return b"".join(iter(lambda: stream.read(2**22), b""))


class _Unpacked(io.RawIOBase):
    """A decompressing stream that counts its bytes and words its own faults."""

    def __init__(
        self, stream: IO[bytes], name: str, packed: Callable[[], int], look_ahead: Callable[[], None] | None
    ) -> None:
        self._stream, self._name, self._count, self._look_ahead = stream, name, 0, look_ahead
        self._packed = packed

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            chunk = self._stream.read(len(buffer))
        except (OSError, *_UNPACKING_ERRORS) as error:
            raise FileFormatError(f"{self._name} is cut short or damaged ({error}). Download it again.") from None
        self._count += len(chunk)
        _check_size(self._name, self._count, self._packed())
        if self._look_ahead and self._count > _LOOK_AHEAD_BYTES:
            self._look_ahead()
            self._look_ahead = None
        buffer[: len(chunk)] = chunk
        return len(chunk)


def _check_size(name: str, unpacked: int, packed: int) -> None:
    most = min(limits.UNPACKED_BYTES, max(limits.RATIO_FREE_BYTES, packed * limits.PACKING_RATIO))
    if unpacked > most:
        raise LimitError(
            f"{name} unpacks to more than {most / 2**20:,.0f} MiB, the limit for what is packed so tightly or is so "
            "large. If it is genuine, unpack it yourself and read the result."
        )


def find_sources(paths: PathLike | Iterable[PathLike]) -> list[Source]:
    """Return the files that `paths` name. Folders are searched to any depth; hidden files in them are passed over."""
    if isinstance(paths, bytes) or not isinstance(paths, str | os.PathLike | Iterable):
        raise InputError(f"Expected a path or a list of paths; got {type(paths).__name__}.")
    sources: list[Source] = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not isinstance(given, str | os.PathLike) or not os.fspath(given):
            raise InputError(f"Expected a path; got {given!r}.")
        found = _expand(Path(given).expanduser())
        if not found:
            raise NotFoundError(f"{given} holds no files.")
        sources += found
    if not sources:
        raise InputError("Expected a path or a list of paths; got an empty list, as from a pattern that fits no file.")
    return list(dict.fromkeys(sources))


def _expand(path: Path, named: bool = True) -> list[Source]:
    if path.is_dir():
        files = sorted(file for file in path.rglob("*") if file.is_file() and _visible(file.relative_to(path).parts))
        return [source for file in files for source in _expand(file, named=False)]
    if path.is_file():
        members = _zip_members(path)
        if members is None:
            return [Source(path, named=named)]
        shared = zipfile.ZipFile(path) if len(members) > _MANY_MEMBERS else None
        return [Source(path, name, False, shared) for name in members]
    for archive in path.parents:
        if archive.is_file():
            members, wanted = _zip_members(archive) or [], path.relative_to(archive).as_posix()
            if wanted in members:
                return [Source(archive, wanted)]
    matches = sorted(glob.glob(str(path), recursive=True))  # noqa: PTH207 - Path.glob refuses absolute patterns
    if matches:
        return [source for match in matches if Path(match).exists() for source in _expand(Path(match), named=False)]
    raise NotFoundError(f"No file or folder matches {path}. Relative paths start in {Path.cwd()}.")


def _zip_members(path: Path) -> list[str] | None:
    """Return the visible files in a zip, or None where `path` is to be read as one file."""
    try:
        with path.open("rb") as stream:
            if not stream.read(4).startswith(_ZIP_MARKS):
                return None
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        # Whoever reads it reports the fault, under the caller's rule for bad files.
        return None
    if "[Content_Types].xml" in names:  # a workbook
        return None
    return sorted(name for name in names if not name.endswith("/") and _visible(PurePosixPath(name).parts))


def _visible(parts: Iterable[str]) -> bool:
    return not any(part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db", "desktop.ini") for part in parts)
