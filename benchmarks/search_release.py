"""The search beside an earlier version of it: `python -m benchmarks.search_release FOLDER_OF_THAT_VERSION`."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.measure import SHARED, header, row

# It runs under either version, so it uses only the public interface.
_SCRIPT = """
import json, sys, time, zlib, anndata, pathgraph as pg
adata = anndata.read_h5ad(sys.argv[1] + "/data/expression/stransky2006_entrez.h5ad")
folder = sys.argv[1] + "/data/kgml/hsa"
maps = [pg.read_pathways(f"{folder}/{name}.xml") for name in ("hsa04010", "hsa04110")]
pg.pp.attach(adata, maps[0] | maps[1])
def timed(pathway="hsa04010", **options):
    start = time.perf_counter()
    pg.tl.find_subgraphs(adata, "stage", pathway=pathway, **options)
    return time.perf_counter() - start
seconds = {"first small": timed("hsa04110")}
seconds["first large"] = timed() + seconds["first small"]
for n_perms in 0, 1000:
    for n_jobs in 1, 2:
        seconds[f"{n_perms} {n_jobs}"] = min(timed(n_perms=n_perms, n_jobs=n_jobs) for _ in range(4))
finds = sorted(pg.get.subgraphs(adata)["gene_ids"]) + list(pg.get.null_counts(adata)["found"])
print(json.dumps(seconds | {"finds": zlib.crc32(repr(finds).encode())}))
"""


def measured(version: Path) -> Any:
    """Run the searches in a new process with nothing compiled."""
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"PYTHONPATH": str(version.resolve()), "NUMBA_CACHE_DIR": folder}
        command = [sys.executable, "-W", "ignore", "-c", _SCRIPT, str(SHARED.resolve())]
        return json.loads(subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True).stdout)


def main() -> None:
    then, now = measured(Path(sys.argv[1])), measured(Path(__file__).parents[1])
    header("search", "earlier", "now", "times as fast", "target")
    for key, name, target in (
        ("first small", "The first search, of hsa04110", ">= 2"),
        ("first large", "The first two searches, of hsa04110 and MAPK", ">= 2"),
        ("1000 1", "MAPK, 1,000 permutations, one thread", ">= 1.5"),
        ("1000 2", "MAPK, 1,000 permutations, two threads", ">= 1.5"),
    ):
        row(name, f"{then[key]:.2f} s", f"{now[key]:.2f} s", f"{then[key] / now[key]:.2f}", target)
    for n_perms in 0, 1000:
        gains = (f"{each[f'{n_perms} 1'] / each[f'{n_perms} 2']:.2f}" for each in (then, now))
        row(f"MAPK, {n_perms:,} permutations: two threads against one", *gains, "", ">= 1.7")
    print(f"\nThe finds and null counts of MAPK are {'the same' if then['finds'] == now['finds'] else 'DIFFERENT'}.")


if __name__ == "__main__":
    main()
