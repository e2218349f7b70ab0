"""The time and size of a report on all of KEGG, beside another version of pathgraph.

Run `python -m benchmarks.report [FOLDER]`, where the folder holds the other version's `pathgraph` package.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("PATHGRAPH_REFERENCE", CHECKOUT.parent / "shared")).resolve() / "data"

_JOB = """
import os, sys, time, anndata, pathgraph as pg
adata = anndata.read_h5ad(sys.argv[1] + "/expression/stransky2006.h5ad")
pg.tl.graph_test(adata, "stage", pathways=pg.read_pathways(sys.argv[1] + "/kgml/hsa"))
start = time.process_time()
pg.write_report(adata, "report.html")
print(time.process_time() - start, os.path.getsize("report.html"))
"""


def measured(package: Path) -> tuple[float, int]:
    """Return the CPU seconds and the bytes of a report on the bladder data, written by a new process."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(package.resolve())}
        command = [sys.executable, "-c", _JOB, str(DATA)]
        done = subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, text=True)
    seconds, size = done.stdout.split()[-2:]
    return float(seconds), int(size)


if __name__ == "__main__":
    for version in (CHECKOUT, *map(Path, sys.argv[1:])):
        seconds, size = measured(version)
        print(f"{version}: {seconds:.1f} s, {size / 1e6:.2f} MB")
