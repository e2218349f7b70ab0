"""The wait for a whole analysis, beside GSEApy's for one ranking, and for loading a shipped database."""

import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import gseapy

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, row

COUNTS, SHEET = (SHARED / "data/expression" / f"airway_{name}.csv" for name in ("rawcounts", "metadata"))


def first_analysis() -> None:
    """Run the command in a new process and an empty folder, with nothing compiled yet."""
    options = ["--samples", SHEET, "--groupby", "dex", "--covariates", "celltype", "-o", "report.html"]
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("pathgraph"), "analyze", COUNTS, *options]
        subprocess.run(
            command, cwd=folder, env=os.environ | {"NUMBA_CACHE_DIR": folder}, check=True, capture_output=True
        )


if __name__ == "__main__":
    logging.getLogger("pathgraph").disabled = True
    adata = pg.read_expression(COUNTS, samples=SHEET)
    pg.tl.graph_test(adata, "dex", covariates="celltype")
    # Only the genes of the database, which is the lighter job for GSEApy.
    ranks = adata.var.dropna(subset="graph_test_t").set_index("pathgraph_gene")["graph_test_t"].rename(index=str)
    sets = {id: list(pathway.genes) for id, pathway in pg.get.pathways(adata).items()}
    [gpml] = (SHARED / "data/open/wikipathways").glob("*Homo_sapiens.zip")
    jobs = {
        "`pathgraph analyze` on airway, from its start to the report": first_analysis,
        "GSEApy's `prerank` on WikiPathways, one thread": lambda: gseapy.prerank(
            ranks.sort_values(ascending=False), sets, min_size=5, permutation_num=1000, threads=1, outdir=None
        ),
        '`pg.databases.load("wikipathways")`': lambda: pg.databases.load("wikipathways"),
        "Reading its GPML": lambda: pg.read_pathways(gpml, through_compounds=True),
    }
    header("job", "seconds")
    for name, seconds in zip(jobs, best_times(*jobs.values(), repeats=1), strict=True):
        row(name, f"{seconds:.2f}")
