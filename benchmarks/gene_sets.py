"""Reading a GMT of 30,000 sets beside an earlier version: `python -m benchmarks.gene_sets FOLDER_OF_THAT_VERSION`."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import pathgraph as pg
from benchmarks.measure import header, row

N_SETS = 30_000

# It runs under either version, so it uses only the public interface.
_SCRIPT = """
import json, sys, time, zlib, pathgraph as pg
read = pg.read_pathways
start = time.process_time()
sets = read(sys.argv[1])
seconds = time.process_time() - start
content = [(id, each.title, each.genes, each.skipped) for id, each in sets.items()]
print(json.dumps({"seconds": seconds, "sets": zlib.crc32(repr(content).encode())}))
"""


def write_sets(path: Path) -> int:
    """Write sets of human symbols, of 5 to 2,000 genes, and return how many members they have in all."""
    symbols = np.array(
        sorted({name for each in pg.databases.load("reactome").values() for name in each.nodes["symbol"]})
    )
    rng = np.random.default_rng(0)
    sizes = rng.lognormal(np.log(60), 1.2, N_SETS).clip(5, 2000).astype(int)
    with path.open("w") as stream:
        for number, size in enumerate(sizes):
            genes = "\t".join(rng.choice(symbols, size, replace=False))
            stream.write(f"SET_{number}\thttps://example.org/SET_{number}\t{genes}\n")
    return int(sizes.sum())


def measured(version: Path, path: Path) -> Any:
    settings = os.environ | {"PYTHONPATH": str(version.resolve())}
    command = [sys.executable, "-W", "ignore", "-c", _SCRIPT, str(path)]
    return json.loads(subprocess.run(command, cwd=path.parent, env=settings, check=True, capture_output=True).stdout)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        size = write_sets(path := Path(folder, "sets.gmt"))
        then, now = measured(Path(sys.argv[1]), path), measured(Path(__file__).parents[1], path)
    header("GMT", "earlier (CPU s)", "now (CPU s)", "ratio", "target")
    times = f"{then['seconds']:.1f}", f"{now['seconds']:.1f}", f"{now['seconds'] / then['seconds']:.2f}"
    row(f"{N_SETS:,} sets, {size:,} members", *times, "<= 0.2")
    print(f"\nThe sets are {'the same' if then['sets'] == now['sets'] else 'DIFFERENT'}.")


if __name__ == "__main__":
    main()
