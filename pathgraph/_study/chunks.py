"""Working on the chunks of a Dask array where Dask computes them: on the user's cluster, or else on threads.

All chunks go into one computation, so that a step which they share, such as a median of all cells, is taken once.
"""

import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from pathgraph._messages import logger, progress

Job = tuple[Any, list[Any]]
"""A label, and some chunks as Dask's delayed objects."""


def cluster() -> Any:
    """Return the client through which Dask computes now, or None if it has no cluster."""
    from dask.base import get_scheduler

    owner = getattr(get_scheduler(), "__self__", None)
    return owner if hasattr(owner, "submit") else None


def run(jobs: Sequence[Job], work: Callable[[Any, list[Any]], Any], keep: Callable[[Any, Any], None]) -> None:
    """Call `keep(label, work(label, chunks))` for each job, in any order. `keep` runs here, one call at a time."""
    client = cluster()
    with progress(total=len(jobs), desc="Reading the matrix", unit="block") as bar:

        def arrived(label: Any, result: Any) -> None:
            keep(label, result)
            bar.update()

        if client is None:
            _on_threads(jobs, work, arrived)
        elif _has_pathgraph(client):
            _on_cluster(jobs, work, arrived, client)
        else:
            logger.info("The Dask cluster lacks this version of pathgraph, so each block is fetched and used here.")
            for label, chunks in jobs:
                arrived(label, work(label, client.compute(chunks, sync=True)))


def _on_threads(jobs: Sequence[Job], work: Callable[..., Any], keep: Callable[..., None]) -> None:
    import dask
    from dask.base import get_scheduler

    lock = threading.Lock()

    def step(number: int, chunks: list[Any]) -> None:
        label = jobs[number][0]
        result = work(label, chunks)
        with lock:
            keep(label, result)

    task = dask.delayed(step)
    # In another process, `keep` would fill a copy of the result.
    chosen = "synchronous" if get_scheduler() is dask.get else "threads"
    dask.compute([task(number, chunks) for number, (_, chunks) in enumerate(jobs)], scheduler=chosen)


def _on_cluster(jobs: Sequence[Job], work: Callable[..., Any], keep: Callable[..., None], client: Any) -> None:
    import dask
    from distributed import as_completed

    # As a task of its own, the work and all that it holds is sent to each worker once.
    sent = dask.delayed([work], traverse=False)[0]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        futures = client.compute([sent(label, chunks) for label, chunks in jobs])
    labels = {future: label for future, (label, _) in zip(futures, jobs, strict=True)}
    try:
        for future in as_completed(futures, loop=client.loop):
            keep(labels[future], future.result())
            future.release()
    finally:
        client.cancel(futures)


def _has_pathgraph(client: Any) -> bool:
    try:
        return bool(client.submit(_version, pure=False).result() == _version())
    except (ImportError, AttributeError, RuntimeError):  # The last is from a scheduler that cannot read the task.
        return False


def _version() -> str:
    from pathgraph import __version__

    return __version__
