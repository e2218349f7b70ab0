"""The pathway library: a collection's four tables in one HDF5 file. docs/library-format.md has the layout."""

import io
import os
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from pathgraph import __version__
from pathgraph._files import limits
from pathgraph._files.atomic import atomic_bytes
from pathgraph._files.sources import Source
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.tables import (
    NUMBER_COLUMNS,
    TABLE_COLUMNS,
    CodedText,
    from_tables,
    lacked_by,
    positions,
    sources_in_notes,
    to_tables,
)
from pathgraph.errors import FileFormatError, InputError, LimitError

FORMAT_NAME = "pathgraph-library"
FORMAT_VERSION = 3

_UTF8, _OFFSETS = "strings/utf8", "strings/offsets"
_CHUNK_VALUES = 2**18
# What h5py raises depends on where in the file the damage lies.
_HDF5_ERRORS = (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError)


def write_library(collection: PathwayCollection, path: str | os.PathLike[str]) -> None:
    """Write a library, whole or not at all."""
    arrays = _encode(collection)
    _check_size(str(path), {name: values.size for name, values in arrays.items()})
    # In memory first, because HDF5 can take the whole process down when a disk fills under it.
    image = io.BytesIO()
    # From 1.10 on, HDF5 has checksums on all its own structures; Fletcher-32 covers the values. Strings of
    # varying length would have neither, so there are none.
    with h5py.File(image, "w", libver=("v110", "v110")) as file:
        file.attrs["format"] = np.bytes_(FORMAT_NAME)
        file.attrs["format_version"] = np.int32(FORMAT_VERSION)
        file.attrs["written_by"] = np.bytes_(f"pathgraph {__version__}")
        for name, values in arrays.items():
            chunks = (min(values.size, _CHUNK_VALUES),)
            packing = {"chunks": chunks, "shuffle": True, "compression": "gzip", "fletcher32": True}
            file.create_dataset(name, data=values, track_times=False, **(packing if values.size else {}))
    with atomic_bytes(path) as stream:
        stream.write(image.getvalue())


def read_library(source: Source) -> list[Pathway]:
    """Return the pathways of a library."""
    image = io.BytesIO(source.read()) if _is_packed(source) else None
    try:
        with source.path.open("rb") if image is None else image as stream, h5py.File(stream, "r") as file:
            version = _check_format(file, source.name)
            datasets = {name: _dataset(file, name) for name in (_UTF8, _OFFSETS, *_column_paths(version))}
            _check_size(source.name, {name: dataset.size for name, dataset in datasets.items()})
            arrays = {name: _values(dataset) for name, dataset in datasets.items()}
        return list(from_tables(_decode(arrays, version)).values())
    except (FileFormatError, LimitError):
        raise
    except _HDF5_ERRORS as error:
        raise FileFormatError(
            f"{source.name} is cut short or damaged ({str(error).rstrip('.')}). Copy it again, or convert its "
            "sources again."
        ) from None


def read_own_library(path: Path) -> dict[str, dict[str, Any]]:
    """Return the tables of a library that ships with pathgraph. They are known to be valid and sorted."""
    with h5py.File(path, "r", locking=False) as file:
        version = _check_format(file, str(path))
        tables = _decode({name: file[name][()] for name in (_UTF8, _OFFSETS, *_column_paths(version))}, version)
    tables["edges"]["conflict"] = tables["edges"]["conflict"].astype(bool)
    return tables


def _is_packed(source: Source) -> bool:
    """A plain file is not read whole, as it may be a large h5ad that was named by mistake."""
    with source.path.open("rb") as stream:
        return stream.read(4) != b"\x89HDF"


def _column_paths(version: int) -> Iterable[str]:
    return (
        f"{table}/{name}"
        for table, names in TABLE_COLUMNS.items()
        for name in names
        if name not in lacked_by(version, table)
    )


def _encode(collection: PathwayCollection) -> dict[str, NDArray[Any]]:
    tables = to_tables(collection)
    arrays = {f"{table}/{name}": tables[table][name] for table, names in TABLE_COLUMNS.items() for name in names}
    texts = {name: values.tolist() for name, values in arrays.items() if values.dtype == object}
    words = sorted(set().union(*texts.values()))
    codes = positions((text for column in texts.values() for text in column), words).astype("<u4")
    arrays |= zip(texts, np.split(codes, np.cumsum([len(column) for column in texts.values()])[:-1]), strict=True)
    # HDF5 has no booleans, and what h5py puts in their place puzzles other readers.
    arrays["edges/conflict"] = arrays["edges/conflict"].astype(np.uint8)
    encoded = [word.encode(errors="surrogatepass") for word in words]
    arrays[_UTF8] = np.frombuffer(b"".join(encoded), np.uint8)
    arrays[_OFFSETS] = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    return arrays


def _decode(arrays: dict[str, NDArray[Any]], version: int) -> dict[str, dict[str, Any]]:
    utf8, offsets = arrays[_UTF8].tobytes(), arrays[_OFFSETS].astype(np.int64)
    if (
        arrays[_UTF8].itemsize > 1
        or offsets[:1].tolist() != [0]
        or offsets[-1] != len(utf8)
        or (np.diff(offsets) < 0).any()
    ):
        raise InputError("the strings do not fit their offsets")
    words = np.array([utf8[a:b].decode("utf-8", "surrogatepass") for a, b in pairwise(offsets.tolist())], dtype=object)

    def column(table: str, name: str) -> Any:
        values = arrays.get(f"{table}/{name}")
        if values is None:
            return np.full(len(arrays[f"{table}/pathway"]), lacked_by(version, table)[name])
        return values if name in NUMBER_COLUMNS else CodedText(values.astype(np.intp), words)

    tables = {table: {name: column(table, name) for name in names} for table, names in TABLE_COLUMNS.items()}
    if version < 3:
        # A damaged file may refer to text that is not there, which `from_tables` reports.
        notes = words.take(arrays["pathways/note"], mode="clip") if len(words) else words
        tables["pathways"]["translated_from"] = sources_in_notes(notes)
    return tables


def _check_format(file: h5py.File, name: str) -> int:
    """Return the version of the format."""
    mark = file.attrs["format"] if "format" in file.attrs else None  # noqa: SIM401 - get() would hide damage
    if str(mark.decode(errors="replace") if isinstance(mark, bytes) else mark) != FORMAT_NAME:
        if "obs" in file and "var" in file:
            raise FileFormatError(
                f"{name} is an AnnData (h5ad) file, not a pathway library. If pathways are attached to it, get them "
                "with pg.get.pathways(anndata.read_h5ad(path))."
            )
        raise FileFormatError(
            f"{name} is an HDF5 file, but not a pathway library. Make one with `pathgraph convert` or "
            "PathwayCollection.write."
        )
    version = np.asarray(file.attrs["format_version"]).item()
    if type(version) is not int or version < 1:
        raise InputError(f"its format_version is {version!r}")
    if version > FORMAT_VERSION:
        raise FileFormatError(
            f"{name} is a pathway library of format {version}, and pathgraph {__version__} reads formats up to "
            f"{FORMAT_VERSION}. Upgrade pathgraph, or have the pathways exported as an edge table."
        )
    return version


def _dataset(file: h5py.File, path: str) -> h5py.Dataset:
    """Return a column, which must lie in this file: HDF5 can also point to any other file on the machine."""
    item = file
    for part in path.split("/"):
        if not isinstance(item, h5py.Group) or not isinstance(item.get(part, getlink=True), h5py.HardLink):
            raise InputError(f"it lacks {path}")
        item = item[part]
    if not isinstance(item, h5py.Dataset) or item.is_virtual or item.external:
        raise InputError(f"it lacks {path}")
    if item.ndim != 1 or item.dtype.kind not in ("iubf" if part in NUMBER_COLUMNS else "iu"):
        raise InputError(f"{path} has the shape {item.shape} and the type {item.dtype}")
    return item


def _values(dataset: h5py.Dataset) -> NDArray[Any]:
    # HDF5 would give zeros for values that were never written.
    if dataset.size and not (
        dataset.id.get_num_chunks() * dataset.chunks[0] >= dataset.size
        if dataset.chunks
        else dataset.id.get_storage_size()
    ):
        raise InputError(f"part of {dataset.name} is missing")
    return dataset[()]


def _check_size(name: str, sizes: dict[str, int]) -> None:
    # Once read, each value of a column takes up to 8 bytes, however it was stored.
    unpacked = sum(size if path == _UTF8 else 8 * size for path, size in sizes.items())
    if unpacked > limits.UNPACKED_BYTES:
        raise LimitError(
            f"The library {name} unpacks to {unpacked / 2**20:,.0f} MiB, and the limit is "
            f"{limits.UNPACKED_BYTES / 2**20:,.0f} MiB. Split the collection with .select()."
        )
