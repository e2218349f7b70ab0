"""What the benchmarks share: the reference data, a timer, peak memory and the table of results."""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

SHARED = Path(os.environ.get("PATHGRAPH_REFERENCE", Path(__file__).parents[2] / "shared"))


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """Return each job's shortest time in seconds. The jobs take turns, so that they meet the same machine."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for position, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def in_new_process(job: Callable[..., object], *args: Any) -> tuple[float, float]:
    """Run a module-level function in a new interpreter; return its seconds and the process's peak memory in MB."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, job, *args).result()


def _timed(job: Callable[..., object], *args: Any) -> tuple[float, float]:
    [seconds] = best_times(lambda: job(*args), repeats=1)
    return seconds, peak_megabytes()


def peak_megabytes() -> float:
    """Return the most memory that this process has held."""
    # On Linux, ru_maxrss starts from the parent's peak, and VmHWM does not.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    """Start a Markdown table."""
    print()
    row(*names)
    print("|" + "---|" * len(names))
