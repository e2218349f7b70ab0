"""Scores for single cells: their dependence on depth, their speed and their memory."""

import tempfile
import time
from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd
from scipy import sparse

import pathgraph as pg
from benchmarks.made_cells import made_cells, write_atlas
from benchmarks.measure import SHARED, header, in_new_process, row
from benchmarks.regulators.networks import collection, table


def speed() -> None:
    """Print the processor time for 20,000 cells and CollecTRI."""
    import decoupler

    cells, net = made_cells(20_000), table(collection("CollecTRI"))
    jobs = {
        "pathgraph": lambda data: pg.tl.score_regulators(data, regulons=net),
        "decoupler ulm": lambda data: decoupler.mt.ulm(data, net),
    }
    header(f"20,000 cells, {cells.X.nnz // cells.n_obs:,} genes detected in each", "processor seconds", "seconds")
    for name, job in jobs.items():
        job(cells[:200].copy())
        start = time.process_time(), time.perf_counter()
        job(cells)
        row(name, f"{time.process_time() - start[0]:.2f}", f"{time.perf_counter() - start[1]:.2f}")


def _score_file(path: Path) -> None:
    cells = ad.read_h5ad(path, backed="r")
    pg.tl.score_regulators(cells, regulons=collection("TRRUST"))
    path.with_suffix(".size").write_text(str(cells.obsm["regulator_scores"].memory_usage(index=False).sum()))


def memory() -> None:
    """Print the peak memory for a million cells on disk."""
    with tempfile.TemporaryDirectory() as folder:
        write_atlas(path := Path(folder) / "cells.h5ad", 1_000_000)
        seconds, peak = in_new_process(_score_file, path)
        result = int(path.with_suffix(".size").read_text()) / 1e6
    header("a million cells, backed", "seconds", "peak MB", "the result, MB", "beyond it, MB")
    row("TRRUST", f"{seconds:.0f}", f"{peak:.0f}", f"{result:.0f}", f"{peak - result:.0f}")


def depth() -> None:
    """Print how the scores of real cells follow a depth that was dealt out at random, by dropping reads."""
    import decoupler

    cells, rng = ad.read_h5ad(SHARED / "data/expression/kang2018.h5ad"), np.random.default_rng(0)
    kept = np.exp(rng.uniform(np.log(0.1), 0, cells.n_obs))
    counts = rng.binomial(sparse.csr_array(cells.X).toarray().astype(int), kept[:, None])
    cells = ad.AnnData(np.log1p(counts / counts.sum(axis=1, keepdims=True) * 1e4), var=cells.var[[]])
    header("regulons", "method", "median size of the correlation with depth", "largest")
    for name in ("TRRUST", "CollecTRI", "PROGENy"):
        net = table(collection(name))
        pg.tl.score_regulators(cells, regulons=net)
        decoupler.mt.ulm(cells, net)
        for method, key in (("pathgraph", "regulator_scores"), ("decoupler ulm", "score_ulm")):
            sizes = cells.obsm[key].corrwith(pd.Series(np.log(kept), index=cells.obs_names)).abs()
            row(name, method, f"{sizes.median():.2f}", f"{sizes.max():.2f}")
