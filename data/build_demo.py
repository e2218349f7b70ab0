"""Build myoblasts.h5ad from Bioconductor's HSMMSingleCell. README.md beside this file says how to run it."""

import argparse
import warnings
from pathlib import Path
from typing import Any

import anndata
import h5py
import numpy as np
import pandas as pd

from pathgraph._genes.table import human_genes

HERE = Path(__file__).parent
LEAST_CELLS = 10
STEP = 1 / 32
"""Values are rounded to this. A power of two leaves most bits zero, so they pack well."""


def read_object(folder: Path, name: str) -> Any:
    """Return one of the package's R objects."""
    import rdata

    with warnings.catch_warnings(action="ignore"):  # the files do not state their encoding, and are ASCII
        return rdata.read_rda(folder / f"{name}.rda")[name]


def choose_genes(values: pd.DataFrame, earlier: pd.Series) -> pd.DataFrame:
    """Return every gene that enough cells show. The choice sees neither the groups nor any pathway.

    `earlier` has the symbol of each Ensembl ID in the file that is replaced. Those genes keep their names.
    """
    table = human_genes()
    genes = pd.DataFrame({"cells": (values > 0).sum(axis=1), "mean": values.mean(axis=1)})
    matches = [table.genes_of("ensembl", id) for id in genes.index]
    genes["entrez"] = [found[0] if len(found) == 1 else None for found in matches]
    genes["earlier"] = genes.index.isin(earlier.index)
    genes["symbol"] = earlier.reindex(genes.index).fillna(genes["entrez"].map(table.symbols))
    ranked = genes[genes["cells"] >= LEAST_CELLS].sort_values(["earlier", "cells", "mean"], ascending=False)
    ranked = ranked[ranked["earlier"] | ~ranked["entrez"].duplicated()].dropna(subset="symbol")
    return ranked.drop_duplicates("symbol").sort_values("symbol")


def build(folder: Path, output: Path) -> None:
    """Write the demo's AnnData."""
    values = np.log2(read_object(folder, "HSMM_expr_matrix").to_pandas() + 1)
    sheet = read_object(folder, "HSMM_sample_sheet").loc[values.columns]
    earlier = anndata.read_h5ad(output).var
    genes = choose_genes(values, pd.Series(earlier.index, earlier["ensembl"]))
    media = {"GM": "growth", "DM": "differentiation"}
    # Object arrays, because older versions of anndata cannot read pandas' string type.
    obs = pd.DataFrame(
        {
            "hours": pd.Categorical(sheet["Hours"].astype(str), pd.Index(["0", "24", "48", "72"], dtype=object)),
            "medium": pd.Categorical(sheet["Media"].astype(str).map(media), pd.Index(media.values(), dtype=object)),
        },
        index=pd.Index(map(str, values.columns), dtype=object),
    )
    var = pd.DataFrame({"ensembl": list(map(str, genes.index))}, pd.Index(list(genes["symbol"]), object), dtype=object)
    matrix = np.ascontiguousarray(np.round(values.loc[genes.index].T / STEP) * STEP, dtype=np.float32)
    with h5py.File(output, "w") as file:
        packing = {"compression": "gzip", "compression_opts": 9, "shuffle": True}
        anndata.io.write_elem(file, "/", anndata.AnnData(matrix, obs, var), dataset_kwargs=packing)
        file.pop("raw", None)  # stored as a null, which anndata 0.11 cannot read
    print(f"{matrix.shape[0]} cells, {matrix.shape[1]:,} genes, {output.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the package's data folder, which holds HSMM_expr_matrix.rda")
    build(parser.parse_args().folder, HERE / "myoblasts.h5ad")
