"""Opening an h5ad file or a zarr store, whole or with its matrices left on disk."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import anndata
import h5py
from anndata import AnnData

from pathgraph.errors import FileFormatError

_SMALL_SLOTS = ("obs", "var", "uns", "obsm", "varm", "obsp", "varp")


def is_store(path: Path) -> bool:
    """Return whether `path` is, or by its name ought to be, an h5ad file or a zarr store."""
    if path.is_dir():
        return path.suffix.lower() == ".zarr" or any((path / name).is_file() for name in ("zarr.json", ".zgroup"))
    if not path.is_file():
        return False
    try:
        return path.suffix.lower() == ".h5ad" or h5py.is_hdf5(path)
    except OSError:  # the reader of tables words this fault
        return False


@contextmanager
def repeated_genes_allowed() -> Iterator[None]:
    """Silence anndata's advice to rename repeated variables: under new names they would match no gene."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Variable names are not unique")
        yield


def read_store(path: Path, *, backed: bool) -> AnnData:
    """Return the AnnData in a store. With `backed`, `X`, the layers and `raw.X` are read only as they are used."""
    try:
        with repeated_genes_allowed():
            return _read(path, backed)
    except (MemoryError, Warning, FileFormatError):
        raise
    except Exception as error:  # h5py, zarr, their codecs and anndata each raise their own
        kind = "zarr store" if path.is_dir() else "h5ad file"
        raise FileFormatError(
            f"{path} cannot be read as an AnnData {kind} ({type(error).__name__}: {error}). It may be cut short, "
            "open in another program, or written by a newer anndata. Copy or write it again."
        ) from error


def _read(path: Path, backed: bool) -> AnnData:
    if path.is_dir():
        import zarr

        group = zarr.open_group(path, mode="r")
        _check_slots(group)
        return _on_disk(group) if backed else anndata.read_zarr(path)
    with h5py.File(path, "r") as file:
        _check_slots(file)
        current = "encoding-type" in file.attrs
    if backed and current:
        return _on_disk(h5py.File(path, "r"))  # it closes with the last matrix that refers to it
    return anndata.read_h5ad(path, backed="r" if backed else None)


def _check_slots(group: Any) -> None:
    if "obs" not in group and "format_version" in group.attrs and "written_by" in group.attrs:
        raise FileFormatError("This is a pathway library, not expression data: pass it as pathways= (--pathways).")
    if missing := [slot for slot in ("obs", "var") if slot not in group]:
        raise KeyError(f"it has no {missing[0]}")


def _on_disk(group: Any) -> AnnData:
    """Build the AnnData by hand: anndata's backed mode loads the layers, and does not cover zarr."""
    slots = {slot: anndata.io.read_elem(group[slot]) for slot in _SMALL_SLOTS if slot in group}
    if "X" in group:
        slots["X"] = _matrix(group["X"])
    if "layers" in group:
        slots["layers"] = {name: _matrix(group["layers"][name]) for name in group["layers"]}
    if "raw" in group and not hasattr(group["raw"], "shape") and "X" in group["raw"]:
        raw = group["raw"]
        slots["raw"] = {slot: anndata.io.read_elem(raw[slot]) for slot in ("var", "varm") if slot in raw}
        slots["raw"]["X"] = _matrix(raw["X"])
    return AnnData(**slots)


def _matrix(element: Any) -> Any:
    if element.attrs.get("encoding-type") == "null":
        return None
    return element if hasattr(element, "shape") else anndata.io.sparse_dataset(element)
