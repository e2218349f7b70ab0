"""The search beside an earlier version of it: `python -m benchmarks.search_release FOLDER_OF_THAT_VERSION`.

Each version runs in a process of its own, which begins with nothing compiled, and the two take turns.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.measure import SHARED, header, row

REPEATS = 10

# It runs under either version, so it uses only the public interface. It makes one search for each line that it reads.
_SCRIPT = """
import json, sys, time, zlib, anndata, pathgraph as pg
adata = anndata.read_h5ad(sys.argv[1] + "/data/expression/stransky2006_entrez.h5ad")
folder = sys.argv[1] + "/data/kgml/hsa"
maps = [pg.read_pathways(f"{folder}/{name}.xml") for name in ("hsa04010", "hsa04110")]
pg.pp.attach(adata, maps[0] | maps[1])
print("ready", flush=True)
for line in sys.stdin:
    options = json.loads(line)
    digest = options.pop("digest", False)
    start, cpu_start, main_start = time.perf_counter(), time.process_time(), time.thread_time()
    pg.tl.find_subgraphs(adata, "stage", **options)
    answer = {"seconds": time.perf_counter() - start, "cpu": time.process_time() - cpu_start}
    answer["main thread"] = time.thread_time() - main_start
    if digest:
        finds = pg.get.subgraphs(adata)[["gene_ids", "k", "statistic", "pval", "pval_fwer"]]
        null = pg.get.null_counts(adata)[["found", "pval_min"]]
        answer["digest"] = zlib.crc32((finds.to_csv() + null.to_csv()).encode())
    print(json.dumps(answer), flush=True)
"""

Search = Callable[..., dict[str, Any]]


@contextmanager
def version_in(checkout: Path) -> Iterator[Search]:
    """Start a version, and yield a function that has it search with some options."""
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"PYTHONPATH": str(checkout.resolve()), "NUMBA_CACHE_DIR": folder}
        command = [sys.executable, "-W", "ignore", "-c", _SCRIPT, str(SHARED.resolve())]
        log = Path(folder) / "messages.txt"
        with (
            log.open("w") as messages,
            subprocess.Popen(
                command, cwd=folder, env=settings, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=messages
            ) as process,
        ):

            def search(**options: Any) -> dict[str, Any]:
                process.stdin.write(json.dumps(options).encode() + b"\n")
                process.stdin.flush()
                answer = process.stdout.readline()
                if not answer:
                    raise RuntimeError(f"The search failed under {checkout}:\n{log.read_text()}")
                return json.loads(answer)

            process.stdout.readline()  # It has loaded the data, and no longer competes for the cores.
            yield search


def compare(name: str, then: float, now: float, target: str = "") -> None:
    row(name, f"{then:.3f} s", f"{now:.3f} s", f"{then / now:.2f}", target)


def main() -> None:
    jobs = {
        "small": {"pathway": "hsa04110", "size": 4, "merge": False, "moderated": True, "resampling": "auto"},
        "one": {"pathway": "hsa04010", "n_jobs": 1},
        "two": {"pathway": "hsa04010", "n_jobs": 2},
        "one, unpermuted": {"pathway": "hsa04010", "n_jobs": 1, "n_perms": 0},
        "two, unpermuted": {"pathway": "hsa04010", "n_jobs": 2, "n_perms": 0},
    }
    header("search", "earlier", "now", "times as fast", "target")
    with version_in(Path(sys.argv[1])) as earlier, version_in(Path(__file__).parents[1]) as current:
        versions = earlier, current
        for pathway, name in ("hsa04110", "The first search, of hsa04110"), ("hsa04010", "Then MAPK, which compiles"):
            compare(name, *(search(pathway=pathway)["seconds"] for search in versions), ">= 1")
        digests = {search(**jobs[job], digest=True)["digest"] for search in versions for job in ("one", "two")}
        runs: dict[str, tuple[list[Any], list[Any]]] = {job: ([], []) for job in jobs}
        for _ in range(REPEATS):
            for job, options in jobs.items():
                for search, answers in zip(versions, runs[job], strict=True):
                    answers.append(search(**options))

    def best(job: str, clock: str = "seconds") -> list[float]:
        return [min(answer[clock] for answer in answers) for answers in runs[job]]

    compare("A small search, like those of analyze", *best("small"), ">= 1")
    compare("MAPK, 1,000 permutations, one thread", *best("one"), ">= 1.25")
    compare("The same, in CPU time", *best("one", "cpu"))
    compare("The same, CPU time of the main thread alone", *best("one", "main thread"))
    compare("MAPK, 1,000 permutations, two threads", *best("two"), ">= 1.25")
    compare("The same, in CPU time", *best("two", "cpu"))
    compare("MAPK, no permutations, one thread", *best("one, unpermuted"))
    for name, ending, target in ("1,000", "", ">= 1.8"), ("no", ", unpermuted", ""):
        gains = [f"{one / two:.2f}" for one, two in zip(best("one" + ending), best("two" + ending), strict=True)]
        row(f"MAPK, {name} permutations: two threads against one", *gains, "", target)
    verdict = "the same to the last digit" if len(digests) == 1 else "DIFFERENT"
    print(f"\nMAPK's finds, p-values and null counts are {verdict}, in both versions and on one thread or two.")


if __name__ == "__main__":
    main()
