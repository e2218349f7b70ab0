"""Cutting a search into parts, and spreading those over threads or over the workers of a dask cluster."""

import math
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from pathgraph._search.kernel import batch, score
from pathgraph._search.kernel.bounds import bound_space
from pathgraph._search.kernel.screen import FUSED, UnitShifts, empty_screen, unit_shifts
from pathgraph._search.kernel.walk import start_walk
from pathgraph._search.problem import Data, Inputs, prepare
from pathgraph._search.tally import Finds, Tally

_BRANCHES_PER_PART = 150
_PARTS_PER_THREAD = 32
_MOST_PARTS = 20_000

# Work is counted in subgraphs without permutations. A part takes between milliseconds and a few seconds.
_LEAST_WORK, _MOST_WORK = 5e4, 1e8
_PERMUTATIONS_PER_UNIT = 250

BATCH_SUBGRAPHS = 2**17
_BATCH_TESTS = 2**29  # a fraction of a second, after which the thread sees that it should stop

# Waiting in short spells lets Ctrl-C through on Windows too.
_POLL_SECONDS = 0.1


class Part(NamedTuple):
    """Every `stride`-th branch that begins with a set of `depth + 1` genes, from branch `offset` on.

    Branches are dealt out like cards, so each part holds a like share of every hub.
    """

    depth: int
    stride: int
    offset: int


def split(counts: list[float], n_perms: int, n_threads: int) -> list[Part]:
    """Cut a search into parts that are short, and many enough that all threads finish together."""
    work = counts[-1] * (1 + n_perms / _PERMUTATIONS_PER_UNIT)
    wanted = max(min(_PARTS_PER_THREAD * n_threads, work / _LEAST_WORK), work / _MOST_WORK)
    n_parts = min(math.ceil(wanted / n_threads) * n_threads, _MOST_PARTS)
    # Every part walks all sets above its branches, so those begin no deeper than they must.
    deepest = len(counts) - 2
    depth = next((depth for depth in range(deepest) if counts[depth] >= _BRANCHES_PER_PART * n_parts), deepest)
    n_parts = max(1, min(n_parts, int(counts[depth])))
    return [Part(depth, n_parts, offset) for offset in range(n_parts)]


class Problem(NamedTuple):
    """The inputs, and what all parts of the search compute from them alike."""

    inputs: Inputs
    data: Data
    shifts: UnitShifts


def problem_of(inputs: Inputs) -> Problem:
    """Compute what the parts share."""
    data = prepare(inputs)
    return Problem(inputs, data, unit_shifts(data))


class Searcher:
    """Searches parts of one problem, and tallies them."""

    def __init__(self, problem: Problem) -> None:
        size, data = problem.inputs.question.size, problem.data
        capacity = min(BATCH_SUBGRAPHS, 1 + _BATCH_TESTS // (1 + data.n_perms))
        self._inputs, self._data = problem.inputs, data
        self._patterns = batch.pattern_table(len(data.shifts), size)
        self._batch = batch.empty_batch(capacity, len(data.shifts), size, self._patterns)
        # The kernel is compiled for the kinds of its arguments, so what a call does not need is never compiled.
        self._hotelling = bound_space(data, size) if data.widest >= size else None
        self._euclidean = bound_space(data, size) if data.euclidean else None
        self.tally = Tally(problem.inputs)
        self._scores, self._space = score.empty_scores(self._batch, size, self.tally)
        self._screen = empty_screen(problem.shifts, size)
        self._coarse = data.n_perms > 0 and size - 1 <= FUSED
        self._finely_screened = 0

    def search(self, part: Part, stopped: Callable[[], bool]) -> None:
        """Add a part to the tally. If `stopped` comes true first, the tally is of no use."""
        graph, question, counts = self._inputs.graph, self._inputs.question, self._batch.counts
        walk = start_walk(graph, question.size)
        walk.stride[part.depth] = part.stride
        if part.depth == 0:
            walk.cursor[0] = part.offset
        else:
            walk.skip[part.depth] = part.offset
        owned_from = part.depth + 1 if part.offset else 0
        more = True
        while more and not stopped():
            batch.empty_if_full(self._patterns)
            more = batch.fill(
                self._batch, walk, graph, self._data, self._patterns, self._hotelling, self._euclidean, owned_from
            )
            self.tally.pruned += int(counts[batch.PRUNED])
            if counts[batch.NEW_PATTERNS]:
                batch.add_bases(self._patterns, self._batch.new_patterns[: counts[batch.NEW_PATTERNS]], question)
            self._test_batch()

    def _test_batch(self) -> None:
        scores = self._scores
        score.score(self._batch, self._patterns, self._data, self._space, self._screen, scores, self._coarse)
        self.tally.tested += int(scores.counts[score.TESTED])
        self.tally.singular += int(scores.counts[score.SINGULAR])
        self.tally.found += int(scores.counts[score.FOUND])
        self._hold_listed(scores.counts[score.LISTED])
        # With very few samples or a large alpha, the coarse screen lets too much through to repay its time.
        self._finely_screened += int(scores.counts[score.FINELY_SCREENED])
        if self._finely_screened > self.tally.tested / 5:
            self._coarse = False

    def _hold_listed(self, n_listed: int) -> None:
        """Hand the listed finds to the tally, and have it settle the doubtful subgraphs, whose t is NaN."""
        if not n_listed:
            return
        genes, patterns, t = self._scores.genes[:n_listed], self._scores.pattern[:n_listed], self._scores.t[:n_listed]
        k = self._patterns.k[patterns]
        self.tally.hold(Finds(genes, k, t / (1 - t)))
        doubtful = np.flatnonzero(np.isnan(t))
        if len(doubtful):
            bases = [self._patterns.bases[patterns[row], : k[row]].T for row in doubtful]
            self.tally.settle(genes[doubtful], bases, self._inputs)


def on_threads(inputs: Inputs, parts: list[Part], n_threads: int, advance: Callable[[int], object]) -> Tally:
    """Search on threads that each take the next part. `advance` hears how many more parts are done."""
    problem, stop = problem_of(inputs), threading.Event()
    total, total_lock = Tally(inputs), threading.Lock()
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
            # The threads keep one list of the best finds, so none holds finds that the others have outdone.
            with total_lock:
                total.take_finds(searcher.tally)
            finished.append(part)
        return searcher.tally

    pool, reported = ThreadPoolExecutor(n_threads, "pathgraph-search"), 0
    try:
        running = {pool.submit(work) for _ in range(min(n_threads, len(parts)))}
        while running:
            done, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                with total_lock:
                    total.add(future.result())
            n_finished = len(finished)
            advance(n_finished - reported)
            reported = n_finished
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
        problem = client.submit(problem_of, inputs, pure=False)
    waiting, total = iter(parts), Tally(inputs)
    running: set[Any] = set()
    arrivals = as_completed(loop=client.loop)

    def submit_more() -> None:
        # A few at a time, so that finished tallies cannot pile up; counted anew, as a cluster may grow.
        for part in islice(waiting, max(0, 3 * cluster_threads(client) - len(running))):
            future = client.submit(_search_part, problem, *part, pure=False)
            running.add(future)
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
