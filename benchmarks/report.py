"""The time and size of some reports, beside another version of pathgraph.

Run `python -m benchmarks.report [FOLDER]`, where the folder holds the other version's `pathgraph` package. Each
figure is the median of five rounds, in CPU time.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

CHECKOUT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("PATHGRAPH_REFERENCE", CHECKOUT.parent / "shared")).resolve() / "data"

_ROUNDS = 5
_STUDIES = {
    "all of KEGG on the bladder data": """
adata = anndata.read_h5ad(sys.argv[1] + "/expression/stransky2006.h5ad")
pg.tl.graph_test(adata, "stage", pathways=pg.read_pathways(sys.argv[1] + "/kgml/hsa"))
""",
    "the analysis of airway": """
stem = sys.argv[1] + "/expression/airway_"
adata = pg.read_expression(stem + "rawcounts.csv", samples=stem + "metadata.csv")
pg.tl.analyze(adata, "dex", covariates="celltype")
""",
    "airway on the Gene Ontology": """
stem = sys.argv[1] + "/expression/airway_"
adata = pg.read_expression(stem + "rawcounts.csv", samples=stem + "metadata.csv")
pg.tl.analyze(adata, "dex", covariates="celltype", pathways="go")
""",
}
_JOB = """
import os, sys, time, anndata, pathgraph as pg
{study}
start = time.process_time()
pg.write_report(adata, "report.html")
print(time.process_time() - start, os.path.getsize("report.html"))
"""


def measured(package: Path, study: str) -> tuple[float, int]:
    """Return the CPU seconds and the bytes of a study's report, written by a new process."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(package.resolve())}
        command = [sys.executable, "-c", _JOB.format(study=study), str(DATA)]
        done = subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, text=True)
    seconds, size = done.stdout.split()[-2:]
    return float(seconds), int(size)


if __name__ == "__main__":
    for name, study in _STUDIES.items():
        # Earlier versions have no Gene Ontology.
        versions = [CHECKOUT] if '"go"' in study else [CHECKOUT, *map(Path, sys.argv[1:])]
        rounds = [[measured(version, study) for version in versions] for _ in range(_ROUNDS)]
        for version, results in zip(versions, zip(*rounds, strict=True), strict=True):
            print(f"{name}, {version}: {median(seconds for seconds, _ in results):.2f} s, {results[0][1] / 1e6:.2f} MB")
