"""Single cells: how good the scores of sets are, and the time and memory of scores, sums and rankings.

Run the named parts, or all of them: interferon, depth, speed, atlas, rankings, sums.
"""

import logging
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd
from scipy import sparse, stats

import pathgraph as pg
from benchmarks.made_cells import made_cells, write_atlas
from benchmarks.measure import SHARED, best_times, header, in_new_process, peak_megabytes, row

Sets = dict[str, list[str]]

logging.getLogger("pathgraph").disabled = True
warnings.simplefilter("ignore")


def _kang() -> ad.AnnData:
    return ad.read_h5ad(SHARED / "data/expression/kang2018.h5ad")


def _logarithms(counts: ad.AnnData) -> ad.AnnData:
    import scanpy

    return scanpy.pp.log1p(scanpy.pp.normalize_total(counts, copy=True), copy=True)


def _hallmarks(cells: ad.AnnData) -> Sets:
    sets = pg.databases.load("hallmark").items()
    measured = {name: list(cells.var_names.intersection(each.nodes["symbol"])) for name, each in sets}
    return {name: genes for name, genes in measured.items() if len(genes) >= 5}


def _ours(cells: ad.AnnData, sets: Sets | str) -> pd.DataFrame:
    pg.tl.score_pathways(cells, pathways=sets)
    return cells.obsm["pathway_scores"]


def _score_genes(cells: ad.AnnData, sets: Sets) -> pd.DataFrame:
    import scanpy

    scores = {}
    for name, genes in sets.items():
        scanpy.tl.score_genes(cells, genes)
        scores[name] = cells.obs.pop("score")
    return pd.DataFrame(scores)


def _decoupler(method: str) -> Callable[[ad.AnnData, Sets], pd.DataFrame]:
    import decoupler

    def score(cells: ad.AnnData, sets: Sets) -> pd.DataFrame:
        net = pd.DataFrame([(name, gene) for name in sets for gene in sets[name]], columns=["source", "target"])
        # By default it would copy the cells to drop empty genes, and make 250,000 of them dense at a time.
        getattr(decoupler.mt, method)(cells, net, empty=False, bsize=5000)
        return cells.obsm[f"score_{method}"]

    return score


def _methods() -> dict[str, Callable[[ad.AnnData, Sets], pd.DataFrame]]:
    theirs = {f"decoupler `{name}`": _decoupler(name) for name in ("ulm", "aucell")}
    return {"pathgraph": _ours, "scanpy `score_genes`": _score_genes} | theirs


def interferon() -> None:
    """Print how well the interferon alpha hallmark tells stimulated cells from controls."""
    counts = _kang()
    cells, treated = _logarithms(counts), (counts.obs["group_id"] == "stim").to_numpy()
    found = {name: score(cells, _hallmarks(cells)) for name, score in _methods().items()}
    found['pathgraph, from counts and `"hallmark"`'] = _ours(counts, "hallmark")
    header("method", "AUC")
    for name, scores in found.items():
        values = scores["HALLMARK_INTERFERON_ALPHA_RESPONSE"].to_numpy()
        wins = stats.mannwhitneyu(values[treated], values[~treated]).statistic
        row(name, f"{wins / treated.sum() / (~treated).sum():.4f}")


def depth() -> None:
    """Print how the scores of 200 random sets follow the cells' own depth, and one that was dealt out at random."""
    counts, rng = _kang(), np.random.default_rng(0)
    sizes = np.repeat([10, 25, 50, 100], 50)
    sets = {f"set{i}": list(rng.choice(counts.var_names, size, replace=False)) for i, size in enumerate(sizes)}
    kept, thinned = np.exp(rng.uniform(np.log(0.1), 0, counts.n_obs)), counts.copy()
    thinned.X = sparse.csr_matrix(rng.binomial(counts.X.toarray().astype(int), kept[:, None]).astype(np.float32))
    studies = {"the cells' own": (counts, np.ravel(counts.X.sum(axis=1))), "thinned to 10-100%": (thinned, kept)}
    header("depth", "method", "median size of the correlation", "mean", "largest")
    for study, (cells, depths) in studies.items():
        for name, score in _methods().items():
            found = score(_logarithms(cells), sets).corrwith(pd.Series(np.log(depths), cells.obs_names)).abs()
            row(study, name, *(f"{size:.3f}" for size in (found.median(), found.mean(), found.max())))


def speed() -> None:
    """Print the time for the 50 hallmarks on 100,000 sparse cells. Each job has first run on a few of them."""
    cells = made_cells(100_000)
    sets, ulm = _hallmarks(cells), _decoupler("ulm")
    members = sparse.csr_matrix(np.column_stack([cells.var_names.isin(genes) for genes in sets.values()]), dtype="f4")
    jobs = {
        "pathgraph": (lambda data: _ours(data, "hallmark"), 3),
        "one sparse product": (lambda data: (data.X @ members).toarray(), 3),
        "decoupler `ulm`": (lambda data: ulm(data, sets), 1),
        "a loop of `score_genes`": (lambda data: _score_genes(data, sets), 1),
    }
    header(f"{cells.X.nnz // cells.n_obs:,} genes a cell", "processor seconds", "seconds", "pathgraph's over its")
    ours = None
    for name, (job, repeats) in jobs.items():
        job(cells[:3000].copy())
        times = []
        for _ in range(repeats):
            start = time.process_time(), time.perf_counter()
            job(cells)
            times.append((time.process_time() - start[0], time.perf_counter() - start[1]))
        processor, wall = min(times)
        ours = ours or processor
        row(name, f"{processor:.2f}", f"{wall:.2f}", f"{ours / processor:.3f}")


def _score_file(path: Path, form: str) -> None:
    """Score a file, and save beside it the scores, the seconds of the call and the peak memory of any workers."""
    with ExitStack() as stack:
        if form == "Dask, 2 workers":
            from distributed import Client, LocalCluster

            cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
            client = stack.enter_context(Client(stack.enter_context(cluster)))
        if form.startswith("Dask"):
            cells = ad.experimental.read_lazy(path)
        else:
            cells = ad.read_h5ad(path, backed="r" if form == "backed" else None)
        [seconds] = best_times(lambda: _ours(cells, "hallmark"), repeats=1)
        workers = sum(client.run(peak_megabytes).values()) if form == "Dask, 2 workers" else 0
    np.savez(path.with_suffix(".npz"), scores=cells.obsm["pathway_scores"], seconds=seconds, workers=workers)


def atlas() -> None:
    """Print the time and memory for the hallmarks on the counts of a million cells, and of a tenth of them."""

    def measured(path: Path, form: str) -> tuple[float, float, np.ndarray]:
        peak = in_new_process(_score_file, path, form)[1]
        with np.load(path.with_suffix(".npz")) as saved:
            return saved["seconds"], peak + saved["workers"] - saved["scores"].nbytes / 1e6, saved["scores"]

    with tempfile.TemporaryDirectory() as folder:
        write_atlas(tenth := Path(folder) / "tenth.h5ad", 100_000)
        write_atlas(whole := Path(folder) / "whole.h5ad", 1_000_000)
        expected = measured(tenth, "in memory")[2]
        names = "seconds", "for a tenth", "ratio", "peak MB beside the result", "the tenth's largest error"
        header("a million cells", *names)
        for form in ("backed", "Dask, threads", "Dask, 2 workers"):
            short, _, scores = measured(tenth, form)
            long, peak, _ = measured(whole, form)
            error = np.abs(scores - expected).max()
            row(form, f"{long:.1f}", f"{short:.1f}", f"{long / short:.1f}", f"{peak:.0f}", f"{error:.1g}")


def _rank_file(path: Path, tool: str | None) -> None:
    cells = ad.read_h5ad(path)
    if tool is not None:
        getattr(pg.tl, tool)(cells, "group")


def rankings() -> None:
    """Print the time and memory for ranking 20,000 sparse cells by 20,000 genes, each cell as a sample."""
    header("20,000 cells", "values", "seconds", "peak MB", "only to read the file, MB")
    with tempfile.TemporaryDirectory() as folder:
        for values in ("counts", "logarithms"):
            made_cells(20_000, counts=values == "counts").write_h5ad(path := Path(folder) / "cells.h5ad")
            reading = in_new_process(_rank_file, path, None)[1]
            for tool in ("rank_regulators", "rank_pathways"):
                seconds, peak = in_new_process(_rank_file, path, tool)
                row(f"`{tool}`", values, f"{seconds:.1f}", f"{peak:.0f}", f"{reading:.0f}")


def _by_donor(path: Path, form: str, pathways: pg.PathwayCollection | Path) -> None:
    cells = ad.read_h5ad(path, backed="r") if form == "backed" else ad.experimental.read_lazy(path)
    pg.tl.graph_test(cells, "group", sample_key="donor", pathways=pathways)


def _read_once(path: Path) -> None:
    cells = ad.read_h5ad(path, backed="r")
    for start in range(0, cells.n_obs, 10_000):
        cells.X[start : start + 10_000]


def sums() -> None:
    """Print the time and memory for testing all of KEGG on a million cells, by donor."""
    kegg, forms = pg.read_pathways(SHARED / "data/kgml/hsa"), ("backed", "Dask, threads")
    header("a million cells", "seconds", "to read `X` in chunks", "ratio", "peak MB", "target")
    with tempfile.TemporaryDirectory() as folder:
        write_atlas(path := Path(folder) / "cells.h5ad", 1_000_000)
        jobs = [partial(_by_donor, path, form, kegg) for form in forms]
        reading, *times = best_times(partial(_read_once, path), *jobs, repeats=2)
        for form, seconds, target in zip(forms, times, ("2, and 2,000 MB", ""), strict=True):
            peak = in_new_process(_by_donor, path, form, SHARED / "data/kgml/hsa")[1]
            row(form, f"{seconds:.1f}", f"{reading:.1f}", f"{seconds / reading:.1f}", f"{peak:.0f}", target)


PARTS = {part.__name__: part for part in (interferon, depth, speed, atlas, rankings, sums)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
