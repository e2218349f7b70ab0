"""The wait for a whole analysis, beside that for reading the counts, and GSEApy's for one ranking."""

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


def read_counts() -> None:
    """Start Python, import anndata and read the counts."""
    code = "import sys, anndata, pandas; pandas.read_csv(sys.argv[1], index_col=0)"
    subprocess.run([sys.executable, "-c", code, COUNTS], check=True)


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
    ours, least = best_times(first_analysis, read_counts, repeats=7)
    [theirs] = best_times(
        lambda: gseapy.prerank(
            ranks.sort_values(ascending=False), sets, min_size=5, permutation_num=1000, threads=1, outdir=None
        ),
        repeats=1,
    )
    header("job", "seconds", "times the first")
    for name, seconds in (
        ("Importing anndata and reading the counts", least),
        ("`pathgraph analyze` on airway, from its start to the report", ours),
        ("GSEApy's `prerank` on WikiPathways, one thread", theirs),
    ):
        row(name, f"{seconds:.2f}", f"{seconds / least:.2f}")
