"""The time to load databases and attach them to real studies: `python -m benchmarks.databases`.

Each job runs in new processes, as a user's first call also loads the gene tables, and the least CPU time is given.
It uses only the released interface, so that it can be run against an earlier version too.
"""

import logging
import subprocess
import sys
import tempfile
import time
import warnings

import anndata as ad
import numpy as np

import pathgraph as pg
from benchmarks.measure import SHARED, header, row

DATA = SHARED / "data"
REPEATS = 5
JOBS = [("airway", "wikipathways", "trrust"), ("airway", "go", "trrust"), ("bladder", "kegg", "kegg")]
"""A study, and what is attached to it first and next."""


def measure(folder: str, study: str, *databases: str) -> None:
    """Print the CPU time of attaching each database in turn."""
    attach, adata = pg.pp.attach, ad.read_h5ad(f"{folder}/{study}.h5ad")
    kegg = pg.read_pathways(f"{folder}/kegg.h5") if "kegg" in databases else None
    for name in databases:
        fresh, start = adata.copy(), time.process_time()
        attach(fresh, kegg if name == "kegg" else name)
        print(time.process_time() - start)


def in_new_process(folder: str, job: tuple[str, ...]) -> list[float]:
    """Return the times of a job."""
    command = [sys.executable, "-m", "benchmarks.databases", folder, *job]
    return list(map(float, subprocess.run(command, check=True, capture_output=True).stdout.split()))


if __name__ == "__main__":
    logging.getLogger("pathgraph").disabled = True
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        measure(*sys.argv[1:])
        sys.exit()
    jobs = [job for job in JOBS if job[1] in ("kegg", *pg.databases.available()["name"])]
    with tempfile.TemporaryDirectory() as folder:
        pg.read_pathways(DATA / "kgml/hsa").write(f"{folder}/kegg.h5")
        pg.read_expression(DATA / "expression/airway_rawcounts.csv").write_h5ad(f"{folder}/airway.h5ad")
        ad.read_h5ad(DATA / "expression/stransky2006_entrez.h5ad").write_h5ad(f"{folder}/bladder.h5ad")
        times = np.min([[in_new_process(folder, job) for job in jobs] for _ in range(REPEATS)], axis=0)
    header("study", "first", "seconds", "next", "seconds")
    for (study, first, then), seconds in zip(jobs, times, strict=True):
        row(study, first, f"{seconds[0]:.2f}", then, f"{seconds[1]:.2f}")
