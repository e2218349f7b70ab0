"""Spreading the parts of a search over threads, or over the workers of a dask cluster."""

import threading
import warnings
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from pathgraph._search.kernel.plan import Part
from pathgraph._search.kernel.searcher import Searcher
from pathgraph._search.problem import Inputs, Problem, prepare
from pathgraph._search.tally import Tally

# Waiting in short spells lets Ctrl-C through on Windows too.
_POLL_SECONDS = 0.1


def on_threads(inputs: Inputs, parts: list[Part], n_threads: int, advance: Callable[[int], object]) -> Tally:
    """Search on threads that each take the next part. `advance` hears how many more parts are done."""
    problem, stop = prepare(inputs), threading.Event()
    waiting: SimpleQueue[Part] = SimpleQueue()
    finished: list[Part] = []
    for part in parts:
        waiting.put(part)

    def work() -> Tally:
        searcher = Searcher(problem)
        while not stop.is_set():
            try:
                part = waiting.get_nowait()
            except Empty:
                break
            searcher.search(part, stop.is_set)
            finished.append(part)
        searcher.tally.contenders()
        return searcher.tally

    pool, total, reported = ThreadPoolExecutor(n_threads, "pathgraph-search"), Tally(inputs), 0
    try:
        running = {pool.submit(work) for _ in range(min(n_threads, len(parts)))}
        while running:
            done, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                total.add(future.result())
            advance(news := len(finished) - reported)
            reported += news
    finally:
        # The threads end with their batch. One that is compiling takes longer, and Ctrl-C should not wait for it.
        stop.set()
        pool.shutdown(wait=False)
    return total


def on_cluster(inputs: Inputs, parts: list[Part], client: Any, advance: Callable[[int], object]) -> Tally:
    """Search each part as a task. The scheduler runs a lost worker's tasks again, and each is tallied once."""
    from distributed import as_completed

    with warnings.catch_warnings():
        # Dask would have large inputs scattered instead, but scattered data dies with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        problem = client.submit(prepare, inputs, pure=False)
    waiting, total = iter(parts), Tally(inputs)
    running: set[Any] = set()
    arrivals = as_completed(loop=client.loop)

    def submit_more() -> None:
        # A few at a time, so that finished tallies cannot pile up; counted anew, as a cluster may grow.
        for part in islice(waiting, max(0, 3 * cluster_threads(client) - len(running))):
            running.add(future := client.submit(_search_part, problem, *part, pure=False))
            arrivals.add(future)

    try:
        submit_more()
        while running:
            for future in arrivals.next_batch():
                total.add(future.result())
                running.remove(future)
                advance(1)
            submit_more()
    finally:
        client.cancel([problem, *running])
    return total


def cluster_threads(client: Any) -> int:
    """Return the threads that a cluster has now; 1 if it has yet to start a worker."""
    return max(1, sum(client.nthreads().values()))


def _search_part(problem: Problem, depth: int, stride: int, offset: int) -> Tally:
    searcher = Searcher(problem)
    searcher.search(Part(depth, stride, offset), stopped=lambda: False)
    searcher.tally.contenders()
    return searcher.tally
