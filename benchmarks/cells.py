"""A million cells by 20,000 genes in a backed h5ad, tested by donor. It writes a 4 GB file to a temporary folder."""

import logging
import tempfile
from pathlib import Path

import anndata as ad
import h5py
import numpy as np
import pandas as pd
from scipy import sparse

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row

CELLS, GENES, VALUES, DONORS, CHUNK = 1_000_000, 20_000, 500, 40, 10_000
logging.getLogger("pathgraph").disabled = True


def write(path: Path, kegg: pg.PathwayCollection) -> None:
    rng = np.random.default_rng(0)
    genes = rng.permutation([*kegg.genes, *(f"other{i}" for i in range(GENES - len(kegg.genes)))])
    donors = rng.integers(DONORS, size=CELLS)
    obs = pd.DataFrame({"donor": donors, "group": donors % 2}, index=[f"cell{i}" for i in range(CELLS)])
    ad.AnnData(obs=obs.astype("category"), var=pd.DataFrame(index=genes)).write_h5ad(path)
    with h5py.File(path, "a") as file:
        for start in range(0, CELLS, CHUNK):
            columns = np.arange(0, GENES, GENES // VALUES) + rng.integers(GENES // VALUES, size=(CHUNK, VALUES))
            parts = rng.integers(1, 5, columns.size).astype(np.float32), columns.ravel(), np.arange(CHUNK + 1) * VALUES
            block = sparse.csr_matrix(parts, shape=(CHUNK, GENES))
            if start:
                ad.io.sparse_dataset(file["X"]).append(block)
            else:
                ad.io.write_elem(file, "X", block)


def read_once(adata: ad.AnnData) -> None:
    for start in range(0, CELLS, CHUNK):
        adata.X[start : start + CHUNK]


def open_and_test(path: Path) -> None:
    pg.tl.graph_test(ad.read_h5ad(path, backed="r"), "group", sample_key="donor", pathways=SHARED / "data/kgml/hsa")


def main() -> None:
    kegg = pg.read_pathways(SHARED / "data/kgml/hsa")
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder) / "cells.h5ad", kegg)
        adata = ad.read_h5ad(path, backed="r")
        ours, theirs = best_times(
            lambda: pg.tl.graph_test(adata, "group", sample_key="donor", pathways=kegg),
            lambda: read_once(adata),
            repeats=3,
        )
        adata.file.close()
        header("job", "seconds", "yardstick", "its seconds", "ratio", "target", "peak MB")
        times = f"{ours:.2f}", "reading `X` in chunks", f"{theirs:.2f}", f"{ours / theirs:.2f}"
        row(
            "A million cells, backed, all of KEGG",
            *times,
            "2, and 2,000 MB",
            f"{in_new_process(open_and_test, path)[1]:.0f}",
        )


if __name__ == "__main__":
    main()
