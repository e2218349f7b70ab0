"""Random single cells, as many as a benchmark needs."""

from pathlib import Path

import anndata as ad
import h5py
import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.measure import SHARED

N_GENES, _READS, _DONORS, _PART = 20_000, 2200, 40, 5000


def made_cells(n_cells: int, *, counts: bool = False) -> ad.AnnData:
    """Return random counts or their logarithms, for human genes of very unequal expression."""
    rng = np.random.default_rng(0)
    genes = ad.read_h5ad(SHARED / "data/benchmarks/perturbation/tf_chea3.h5ad").var_names[:N_GENES]
    rates, parts = rng.lognormal(0, 1.5, N_GENES), []
    for start in range(0, n_cells, _PART):
        size = min(_PART, n_cells - start)
        reads = rng.choice(N_GENES, size * _READS, p=rates / rates.sum()).astype(np.int32)
        starts = np.arange(size + 1, dtype=np.int32) * _READS
        part = sparse.csr_matrix((np.ones(reads.size, np.float32), reads, starts), (size, N_GENES))
        part.sum_duplicates()
        parts.append(part if counts else part.log1p())
    return ad.AnnData(sparse.vstack(parts), obs=_donors(n_cells), var=pd.DataFrame(index=genes))


def write_atlas(path: Path, n_cells: int) -> None:
    """Write an h5ad of counts that are 5,000 cells over and over. It points at one copy of them, and so stays small."""
    part, repeats = made_cells(_PART, counts=True), n_cells // _PART
    ad.AnnData(obs=_donors(n_cells), var=part.var).write_h5ad(path)
    with h5py.File(path, "a") as file:
        group = file.create_group("X")
        group.attrs.update({"encoding-type": "csr_matrix", "encoding-version": "0.1.0", "shape": (n_cells, N_GENES)})
        group["indptr"] = np.append(0, np.cumsum(np.tile(np.diff(part.X.indptr), repeats), dtype=np.int64))
        for name in ("data", "indices"):
            values = getattr(part.X, name)
            with h5py.File(path.with_suffix(f".{name}"), "w") as source:
                source[name] = values
                layout = h5py.VirtualLayout((len(values) * repeats,), values.dtype)
                for start in range(0, layout.shape[0], len(values)):
                    layout[start : start + len(values)] = h5py.VirtualSource(source[name])
            group.create_virtual_dataset(name, layout)


def _donors(n_cells: int) -> pd.DataFrame:
    donors = np.random.default_rng(0).integers(_DONORS, size=n_cells)
    names = [f"cell{number}" for number in range(n_cells)]
    return pd.DataFrame({"donor": donors, "group": donors % 2}, index=names).astype("category")
