"""Writes that happen whole or not at all."""

import gzip
import io
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from pathgraph.errors import InputError, NotFoundError

_ZARR_MARKS = (".zgroup", "zarr.json")
_PREFIX, _EARLIER = ".pathgraph-", ".pathgraph-earlier"


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file to write; got {type(path).__name__}.")
    return Path(path)


def plain_suffix(path: str | os.PathLike[str]) -> str:
    """Return a file's ending in lower case, looking past `.gz`."""
    return Path(_as_path(path).name.lower().removesuffix(".gz")).suffix


def check_destination(path: str | os.PathLike[str]) -> Path:
    """Return the place that a write to `path` replaces, or refuse it. Cheap, so call it before long work."""
    target = _as_path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise NotFoundError(f"Cannot write {path}: the folder {Path(path).parent} does not exist. Create it first.")
    if target.is_dir():
        replaceable = not any(target.iterdir()) or any((target / mark).exists() for mark in _ZARR_MARKS)
        if target.suffix.lower() != ".zarr" or not replaceable:
            raise InputError(f"Cannot write {path}: it is a folder, and its files would be lost. Choose another name.")
    elif target.exists() and not target.is_file():
        raise InputError(f"Cannot write {path}: it is a device or a pipe, which would be replaced. Name a file.")
    return target


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path of the same name, and move the file or zarr store written there to `path` on success."""
    target = check_destination(path)
    with _blaming(path), _scratch_beside(target) as scratch:
        draft = scratch / Path(os.path.abspath(path)).name  # noqa: PTH100 - a link keeps its own name and ending
        yield draft
        if draft.is_file():
            # A full disk may show only when the data leave the cache.
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
        # A folder cannot be replaced in one step, so the earlier one moves aside and comes back on failure.
        if target.exists() and (draft.is_dir() or target.is_dir()):
            target.replace(scratch / _EARLIER)
        draft.replace(target)


@contextmanager
def atomic_bytes(path: str | os.PathLike[str]) -> Iterator[Any]:
    """Yield a stream that becomes the file `path` on success, compressed if its name ends in `.gz`."""
    with atomic_path(path) as draft, draft.open("wb") as stream:
        if draft.suffix.lower() != ".gz":
            yield stream
            return
        # With no time stamp, the same content gives the same bytes.
        with gzip.GzipFile(fileobj=stream, mode="wb", compresslevel=6, mtime=0) as packed:
            yield packed


@contextmanager
def atomic_text(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """Yield `atomic_bytes` as UTF-8 text, with line ends as they are written."""
    with atomic_bytes(path) as stream, io.TextIOWrapper(stream, "utf-8", "backslashreplace", newline="") as text:
        yield text


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    scratch = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=target.parent))
    try:
        yield scratch
    finally:
        if (scratch / _EARLIER).exists() and not target.exists():
            (scratch / _EARLIER).replace(target)
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Make a fault of the disk name the user's file, and not the scratch file or none."""
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename is None or _PREFIX in str(error.filename)):
            raise OSError(error.errno, os.strerror(error.errno), os.fspath(path)) from error
        raise
