"""Opening an AnnData, a MuData or Cell Ranger's counts, whole or with its matrices left on disk."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import anndata
import h5py
import numpy as np
from anndata import AnnData

from pathgraph._expression import tenx
from pathgraph._messages import listing, logger, not_found
from pathgraph.errors import FileFormatError, InputError

_SMALL_SLOTS = ("obs", "var", "uns", "obsm", "varm", "obsp", "varp")
_RNA = re.compile(r"(?:sc|sn|m)?rna(?:[-_ ]?seq)?|gex|gene[ _]?expression", re.IGNORECASE)
_OTHER_FORMATS = {
    "row_attrs": "a loom file. Read it with scanpy's read_loom, and save it as h5ad",
    "assays": "an h5Seurat file. Convert it to h5ad in R",
    "umi": "Cell Ranger's table of molecules, not its counts. Use filtered_feature_bc_matrix.h5",
}


def is_store(path: Path) -> bool:
    """Return whether `path` is, or by its name ought to be, one of these formats and not a table."""
    if tenx.matrix_files(path) or _names_modality(path):
        return True
    if path.is_dir():
        return path.suffix.lower() == ".zarr" or any((path / name).is_file() for name in ("zarr.json", ".zgroup"))
    if not path.is_file():
        return False
    try:
        return path.suffix.lower() in (".h5ad", ".h5mu", ".h5") or h5py.is_hdf5(path)
    except OSError:  # the reader of tables words this fault
        return False


def _names_modality(path: Path) -> bool:
    return path.parent.suffix.lower() == ".h5mu" and path.parent.is_file()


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
    except (MemoryError, Warning, InputError):
        raise
    except Exception as error:  # h5py, zarr, their codecs and anndata each raise their own
        kind = {".h5": "Cell Ranger's HDF5 file", ".h5mu": "a MuData file"}.get(path.suffix, "an AnnData h5ad file")
        kind = "an AnnData zarr store" if path.is_dir() else kind
        raise FileFormatError(
            f"{path} cannot be read as {kind} ({type(error).__name__}: {error}). It may be cut short, "
            "open in another program, or written by a newer anndata. Copy or write it again."
        ) from error


def _read(path: Path, backed: bool) -> AnnData:
    matrices = tenx.matrix_files(path)
    if matrices:
        return tenx.read_folder(matrices)
    if path.is_dir():
        import zarr

        group = zarr.open_group(path, mode="r")
        if "mod" in group:
            return _modality(group, None, path, backed)
        _check_slots(group, path)
        return _by_slots(group) if backed else anndata.read_zarr(path)
    path, modality = (path.parent, path.name) if _names_modality(path) else (path, None)
    with h5py.File(path, "r") as file:
        if "mod" in file:
            return _modality(h5py.File(path, "r") if backed else file, modality, path, backed)
        if tenx.hdf5_matrices(file):
            return tenx.read_hdf5(file)
        _check_slots(file, path)
        current = "encoding-type" in file.attrs
    if backed and current:
        return _by_slots(h5py.File(path, "r"))  # it closes with the last matrix that refers to it
    return anndata.read_h5ad(path, backed="r" if backed else None)


def _check_slots(group: Any, path: Path) -> None:
    if "obs" not in group and "format_version" in group.attrs and "written_by" in group.attrs:
        raise FileFormatError("This is a pathway library, not expression data: pass it as pathways= (--pathways).")
    for mark, what in _OTHER_FORMATS.items():
        if "obs" not in group and mark in group:
            raise FileFormatError(f"{path} is {what}.")
    missing = [slot for slot in ("obs", "var") if slot not in group]
    if missing:
        raise KeyError(f"it has no {missing[0]}")


def _modality(group: Any, name: str | None, path: Path, backed: bool) -> AnnData:
    """Return one modality of a MuData, by default its RNA, with the columns that describe the cells of all."""
    names = list(group["mod"])
    if name is None:
        found = names if len(names) == 1 else [each for each in names if _RNA.fullmatch(each)]
        if len(found) != 1:
            raise InputError(
                f"Cannot tell which modality of {path} is the genes' expression: {listing(names)}. Name it, as in "
                f"{path}/{names[0]}."
            )
        name = found[0]
    elif name not in names:
        raise not_found(f"modality in {path} called", name, names)
    if len(names) > 1:
        logger.info(f"Read the modality {name!r} of {path}, and not: {listing(n for n in names if n != name)}.")
    part = group["mod"][name]
    adata = _by_slots(part, in_memory=not backed)
    shared = anndata.io.read_elem(group["obs"])
    if "obsmap" in group and name in group["obsmap"]:  # each cell's row in the modality, from 1, as names may repeat
        places = np.ravel(group["obsmap"][name][...])
        rows = np.flatnonzero(places)[np.argsort(places[places > 0])]
    else:
        rows = shared.index.get_indexer(adata.obs_names)
    if len(rows) == adata.n_obs and (shared.index[rows] == adata.obs_names).all():
        for column in shared.columns.difference(adata.obs.columns, sort=False):
            adata.obs[column] = shared[column].array[rows]
    return adata


def _by_slots(group: Any, *, in_memory: bool = False) -> AnnData:
    """Build the AnnData by hand: anndata's backed mode loads the layers, and does not cover zarr."""
    read = anndata.io.read_elem if in_memory else _matrix
    slots = {slot: anndata.io.read_elem(group[slot]) for slot in _SMALL_SLOTS if slot in group}
    if "X" in group:
        slots["X"] = read(group["X"])
    if "layers" in group:
        slots["layers"] = {name: read(group["layers"][name]) for name in group["layers"]}
    if "raw" in group and not hasattr(group["raw"], "shape") and "X" in group["raw"]:
        raw = group["raw"]
        slots["raw"] = {slot: anndata.io.read_elem(raw[slot]) for slot in ("var", "varm") if slot in raw}
        slots["raw"]["X"] = read(raw["X"])
    return AnnData(**slots)


def _matrix(element: Any) -> Any:
    if element.attrs.get("encoding-type") == "null":
        return None
    return element if hasattr(element, "shape") else anndata.io.sparse_dataset(element)
