"""Writes that happen whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pathgraph.errors import InputError, NotFoundError

_ZARR_MARKS = (".zgroup", "zarr.json")


def check_destination(path: str | os.PathLike[str]) -> Path:
    """Return the place that a write to `path` replaces, or refuse it. Cheap, so call it before long work."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise NotFoundError(f"Cannot write {path}: the folder {Path(path).parent} does not exist. Create it first.")
    if target.is_dir():
        replaceable = not any(target.iterdir()) or any((target / mark).exists() for mark in _ZARR_MARKS)
        if target.suffix.lower() != ".zarr" or not replaceable:
            raise InputError(f"Cannot write {path}: it is a folder, and its files would be lost. Choose another name.")
    return target


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path of the same name, and move the file or zarr store written there to `path` on success."""
    target = check_destination(path)
    scratch = Path(tempfile.mkdtemp(prefix=".pathgraph-", dir=target.parent))
    draft, earlier = scratch / target.name, scratch / f"{target.name}.earlier"
    try:
        yield draft
        if draft.is_file():
            # A full disk may show only when the data leave the cache.
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
        # A folder cannot be replaced in one step, so the earlier one moves aside and comes back on failure.
        if target.exists() and (draft.is_dir() or target.is_dir()):
            target.replace(earlier)
        draft.replace(target)
    finally:
        if earlier.exists() and not target.exists():
            earlier.replace(target)
        shutil.rmtree(scratch, ignore_errors=True)
