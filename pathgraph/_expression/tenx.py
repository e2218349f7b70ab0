"""Cell Ranger's counts, as an HDF5 file or as a folder of a matrix, features and barcodes."""

import inspect
import re
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from pathgraph._files.sources import Source
from pathgraph._files.tables import TableFile
from pathgraph._files.tables.rows import cut
from pathgraph._messages import listing
from pathgraph.errors import FileFormatError, InputError

_MATRIX = re.compile(r"(.*?)(?:matrix|counts)?\.mtx(?:\.gz)?", re.IGNORECASE)
_FEATURES, _BARCODES = ("features", "genes"), ("barcodes",)


def hdf5_matrices(file: Any) -> list[str]:
    """Return the groups that hold counts: `matrix`, or before Cell Ranger 3 one for each genome."""
    return [name for name in file if hasattr(file[name], "keys") and {"barcodes", "indptr"} <= set(file[name])]


def read_hdf5(file: Any) -> AnnData:
    """Return the cells by features of an open HDF5 file."""
    names = hdf5_matrices(file)
    if len(names) > 1:
        raise InputError(
            f"{file.filename} holds the counts of several genomes: {listing(names)}. Read one with scanpy's "
            "read_10x_h5, and save it as h5ad."
        )
    group = file[names[0]]
    n_features, n_cells = group["shape"][()]
    counts = sparse.csr_matrix((group["data"][()], group["indices"][()], group["indptr"][()]), (n_cells, n_features))
    counts.check_format()
    if "features" in group:
        parts = {"name": "name", "gene_ids": "id", "feature_types": "feature_type", "genome": "genome"}
        source = group["features"]
    else:
        parts, source = {"name": "gene_names", "gene_ids": "genes"}, group
    features = {name: source[part].asstr("utf-8")[()] for name, part in parts.items() if part in source}
    return _cells(counts, group["barcodes"].asstr("utf-8")[()], features)


def matrix_files(path: Path) -> list[Path]:
    """Return the Matrix Market file that `path` is, or those that it holds."""
    if not path.is_dir():
        return [path] if path.is_file() and _MATRIX.fullmatch(path.name) else []
    # Cell Ranger's `outs` holds the called cells beside all droplets, and version 2 adds a folder for the genome.
    for pattern in ("*", "filtered*/*", "filtered*/*/*"):
        found = [file for file in sorted(path.glob(pattern)) if _MATRIX.fullmatch(file.name)]
        if found:
            found = [file for file in found if not file.name.startswith(".")]
            return [file for file in found if file.with_suffix("") not in found]
    return []


def read_folder(matrices: list[Path]) -> AnnData:
    """Return the cells by features of a matrix, whose features and barcodes lie beside it under the same prefix."""
    if len(matrices) > 1:
        raise InputError(
            f"{matrices[0].parent} holds several matrices: {listing(file.name for file in matrices)}. Name one of "
            "them, or join them with anndata.concat and save them as h5ad."
        )
    path = matrices[0]
    features, barcodes = _rows_beside(path, _FEATURES), _rows_beside(path, _BARCODES)
    with Source(path).open() as stream:
        try:
            counts = sparse.csr_matrix(_matrix_market(stream).T)
        except (ValueError, OverflowError, RuntimeError) as error:
            raise FileFormatError(f"{path} is cut short, or is not a Matrix Market file ({error}).") from None
    if counts.shape != (len(barcodes), len(features)):
        raise FileFormatError(
            f"{path} has {counts.shape[1]:,} features by {counts.shape[0]:,} cells, but the files beside it list "
            f"{len(features):,} features and {len(barcodes):,} barcodes. They must be of one run, and have no header."
        )
    width = min(map(len, features), default=1)
    places = {"name": 0} if width == 1 else {"name": 1, "gene_ids": 0, "feature_types": 2}
    columns = {name: [row[place] for row in features] for name, place in places.items() if place < width}
    return _cells(counts, [row[0] for row in barcodes], columns)


def _matrix_market(stream: IO[bytes]) -> Any:
    from scipy.io import mmread  # slow to import, and no other format needs it

    # SciPy has this option from version 1.15, and from 1.18 warns unless it is turned off.
    has_option = "spmatrix" in inspect.signature(mmread).parameters
    return mmread(stream, spmatrix=False) if has_option else mmread(stream)


def _rows_beside(matrix: Path, kinds: tuple[str, ...]) -> list[list[str]]:
    prefix = _MATRIX.sub(r"\1", matrix.name)
    names = [f"{prefix}{kind}.{end}{packed}" for kind in kinds for end in ("tsv", "txt") for packed in ("", ".gz")]
    path = next((matrix.parent / name for name in names if (matrix.parent / name).is_file()), None)
    if path is None:
        raise FileFormatError(f"{matrix} needs {names[0]} or {names[1]} beside it, to name its {kinds[0]}.")
    lines = (line for line in TableFile(Source(path)).lines() if line.strip())
    return [cut(line, "\t") for line in lines]


def _cells(counts: Any, barcodes: Any, features: dict[str, Any]) -> AnnData:
    names = pd.Index(features.pop("name"), dtype=object)
    var = pd.DataFrame({name: np.asarray(cells, dtype=object) for name, cells in features.items()}, index=names)
    return AnnData(counts, pd.DataFrame(index=pd.Index(barcodes, dtype=object)), var)
