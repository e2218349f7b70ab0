"""Run as `python -m benchmarks.ranking PART`; `--help` lists the parts."""

import argparse
import logging
import time
import warnings
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import header, row
from benchmarks.ranking.peers import PEERS, inputs, prerank, ulm
from benchmarks.ranking.studies import KINDS, Study, kegg, studies, target_rank


def run(method: str, study: Study, kind: str, number: int, cache: Path | None) -> pd.DataFrame:
    """Return one method's table for one draw. A peer's is kept in `cache`, since it takes long."""
    file = cache / f"{method}-{study.name}-{kind}-{number}.csv" if cache and method in PEERS else None
    if file and file.exists():
        return pd.read_csv(file, index_col=0)
    table = study.rank(adata := study.draw(kind, number))
    table = PEERS[method](*inputs(adata)) if method in PEERS else table
    if file:
        table.to_csv(file)
    return table


def shuffles(options: argparse.Namespace) -> None:
    """Print how each method ranks the target, and how often it reports anything."""
    every = list(islice(studies(kegg()), options.studies))
    header("method", "data", "runs", "target's mean rank", "runs with a finding", "most maps found", "p < 0.001")
    for method in options.methods:
        for kind in options.kinds:
            draws = range(1 if kind == "real" else options.draws)
            tables = [(study, run(method, study, kind, n, options.cache)) for study in every for n in draws]
            rank = np.mean([target_rank(table["score"], study.target) for study, table in tables])
            found = np.array([(table["pval_adj"] < 0.05).mean() for _, table in tables])
            null = {"labels": "pval_changed", "genes": "pval_enriched"}.get(kind) if method not in PEERS else None
            far = f"{np.mean([(table[null] < 0.001).mean() for _, table in tables]):.3%} of {null}" if null else ""
            share = f"{np.sum(found > 0)} ({np.mean(found > 0):.1%})"
            row(method, kind, len(tables), f"{rank:.1%}", share, f"{found.max():.1%}", far)


def cpu_seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """Return a job's least processor time."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def speed(options: argparse.Namespace) -> None:
    """Print the time of a whole call, of the peers, and with ten times the pathways or the samples."""
    maps = kegg()
    study = next(studies(maps))
    adata, rng = study.whole, np.random.default_rng(0)
    jobs = {"pathgraph": adata, "ten times the pathways": adata.copy()}
    copies = (pg.Pathway(f"{name}-{n}", [], nodes=maps[name].nodes.index) for name in maps for n in range(10))
    pg.pp.attach(jobs["ten times the pathways"], pg.PathwayCollection(copies))
    rows = np.tile(np.arange(adata.n_obs), 10)
    values = adata.X[rows] + rng.normal(0, 0.2, (len(rows), adata.n_vars)).astype(adata.X.dtype)
    obs = adata.obs.iloc[rows].set_axis([f"sample{n}" for n in range(len(rows))])
    jobs["ten times the samples"] = ad.AnnData(values, obs=obs, var=adata.var.copy(), uns=dict(adata.uns))
    times = {name: cpu_seconds(lambda data=data: pg.tl.rank_pathways(data, "group")) for name, data in jobs.items()}
    t, sets = inputs(adata)
    if "decoupler" in options.methods:
        times["decoupler, given t"] = cpu_seconds(lambda: ulm(t, sets))
    if "GSEApy" in options.methods:
        times["GSEApy, given t"] = cpu_seconds(lambda: prerank(t, sets), 1)
    header(f"{study.name}: {adata.n_obs} samples, {len(sets)} maps", "processor seconds", "times pathgraph's")
    for name, seconds in times.items():
        row(name, f"{seconds:.3f}", f"{seconds / times['pathgraph']:.1f}")


def main() -> None:
    """Run the part that the command line names."""
    from benchmarks.ranking.variants import variants

    parts = {"shuffles": shuffles, "speed": speed, "variants": variants}
    parser = argparse.ArgumentParser(description="The ranking of pathways on 17 disease studies.")
    parser.add_argument("part", choices=parts)
    parser.add_argument("--methods", nargs="+", choices=["pathgraph", *PEERS], default=["pathgraph", *PEERS])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="real data, or what is shuffled")
    parser.add_argument("--draws", type=int, default=20, help="shuffles of each study")
    parser.add_argument("--studies", type=int, help="shuffle only the first so many studies")
    parser.add_argument("--cache", type=Path, help="an existing folder that keeps the peers' results")
    options = parser.parse_args()
    logging.getLogger("pathgraph").disabled = True
    warnings.simplefilter("ignore")
    parts[options.part](options)


if __name__ == "__main__":
    main()
