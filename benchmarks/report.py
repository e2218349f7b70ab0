"""The time and size of some reports, beside another version of pathgraph, and the wait for a whole analysis.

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


def cpu_seconds(*command: str | Path) -> float:
    """Return the CPU seconds of a whole command, run in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        before = os.times()
        subprocess.run(
            command, cwd=folder, env=os.environ | {"PYTHONPATH": str(CHECKOUT)}, check=True, capture_output=True
        )
        after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


if __name__ == "__main__":
    versions = [CHECKOUT, *map(Path, sys.argv[1:])]
    for name, study in _STUDIES.items():
        rounds = [[measured(version, study) for version in versions] for _ in range(_ROUNDS)]
        for version, results in zip(versions, zip(*rounds, strict=True), strict=True):
            print(f"{name}, {version}: {median(seconds for seconds, _ in results):.2f} s, {results[0][1] / 1e6:.2f} MB")
    counts, sheet = (DATA / "expression" / f"airway_{name}.csv" for name in ("rawcounts", "metadata"))
    options = ["--samples", sheet, "--groupby", "dex", "--covariates", "celltype", "-o", "report.html"]
    whole = [Path(sys.executable).with_name("pathgraph"), "analyze", counts, *options]
    reading = [sys.executable, "-c", "import sys, anndata, pandas; pandas.read_csv(sys.argv[1], index_col=0)", counts]
    ratios = sorted(cpu_seconds(*whole) / cpu_seconds(*reading) for _ in range(_ROUNDS))
    spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
    print(f"pathgraph analyze on airway, over reading its counts: {median(ratios):.2f} ({spread})")
