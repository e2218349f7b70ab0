"""Reading a table of 60,000 genes by 1,000 samples, beside pandas; and how reading grows with the genes."""

import logging
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row

N_GENES, N_SAMPLES, DISTINCT_ROWS = 60_000, 1_000, 500


def write_table(path: Path, values: np.ndarray) -> None:
    """Repeat some rows under new names: formatting 60 million numbers would take longer than the benchmark."""
    lines = pd.DataFrame(values).to_csv(header=False, index=False).splitlines()
    with path.open("w") as stream:
        stream.write("gene," + ",".join(f"s{number}" for number in range(N_SAMPLES)) + "\n")
        stream.writelines(f"ENSG{number:011},{lines[number % len(lines)]}\n" for number in range(N_GENES))


def with_pathgraph(path: Path) -> None:
    pg.read_expression(path)


def with_pandas(path: Path) -> None:
    import anndata

    anndata.AnnData(pd.read_csv(path, index_col=0).T)


def peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def small_tables() -> None:
    """Time the airway counts beside pandas, and tables of 6,000 genes beside those of 60,000."""
    logging.getLogger("pathgraph").setLevel("ERROR")
    counts, sheet = (SHARED / f"data/expression/airway_{name}.csv" for name in ("rawcounts", "metadata"))
    ours, theirs = best_times(lambda: pg.read_expression(counts, samples=sheet), lambda: with_pandas(counts))
    header("table", "pathgraph (s)", "pandas (s)", "ratio")
    row("airway, with its sheet", f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}")
    z = np.random.default_rng(0).normal(size=N_GENES)
    genes = pd.read_csv(counts, index_col=0)[:N_GENES]
    results = pd.DataFrame({"baseMean": genes.mean(axis=1), "log2FoldChange": z / 3, "stat": z})
    header("ten times the genes", "time", "memory", "target")
    with tempfile.TemporaryDirectory() as folder:
        for read, frame in (
            (pg.read_expression, genes),
            (pg.read_signatures, results),
            (pg.read_gene_lists, genes[[]]),
        ):
            jobs = []
            for size in (N_GENES // 10, N_GENES):
                frame[:size].to_csv(path := Path(folder, f"{size}.csv"))
                jobs.append(partial(read, path))
            (short, long), (little, much) = best_times(*jobs), map(peak_bytes, jobs)
            row(read.__name__, f"{long / short:.1f} times", f"{much / little:.1f} times", "<= 12")


def main() -> None:
    small_tables()
    rng, shape = np.random.default_rng(0), (DISTINCT_ROWS, N_SAMPLES)
    logs = rng.normal(8, 2, shape)
    tables = {
        "counts": rng.negative_binomial(1, 0.01, shape),
        "four decimals": logs.round(4),
        "four decimals, 1% missing": np.where(rng.random(shape) < 0.01, np.nan, logs.round(4)),
        "full precision": logs,
    }
    header("60,000 x 1,000 CSV", "pathgraph (s)", "pandas (s)", "ratio", "target", "peak MB", "pandas' peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for name, values in tables.items():
            write_table(path := Path(folder, "table.csv"), values)
            (ours, memory), (theirs, their_memory) = (
                in_new_process(job, path) for job in (with_pathgraph, with_pandas)
            )
            row(
                name,
                f"{ours:.1f}",
                f"{theirs:.1f}",
                f"{ours / theirs:.2f}",
                "about 1",
                round(memory),
                round(their_memory),
            )


if __name__ == "__main__":
    main()
