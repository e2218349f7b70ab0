"""One thread's search: its working memory, and the loop over batches."""

from collections.abc import Callable

import numpy as np

from pathgraph._search.kernel import batch, score
from pathgraph._search.kernel.bounds import bound_space
from pathgraph._search.kernel.patterns import add_bases, empty_if_full, pattern_table
from pathgraph._search.kernel.plan import Part
from pathgraph._search.kernel.walk import start_walk
from pathgraph._search.problem import Problem
from pathgraph._search.tally import Finds, Tally

BATCH_SUBGRAPHS = 2**17
_BATCH_TESTS = 2**29  # a fraction of a second, after which the thread sees that it should stop


class Searcher:
    """Searches parts of one problem, and tallies them."""

    def __init__(self, problem: Problem) -> None:
        size, data = problem.inputs.question.size, problem.data
        capacity = min(BATCH_SUBGRAPHS, 1 + _BATCH_TESTS // (1 + data.n_perms))
        self._inputs, self._data = problem.inputs, data
        self._patterns = pattern_table(len(data.shifts), size)
        self._batch = batch.empty_batch(capacity, len(data.shifts), size, self._patterns)
        # The kernel is compiled for the kinds of its arguments, so what a call does not need is never compiled.
        self._size = None if size == 5 else size
        self._hotelling = bound_space(data, size) if data.widest >= size else None
        self._euclidean = bound_space(data, size) if data.euclidean else None
        self.tally = Tally(problem.inputs)
        self._scores, self._score_space = score.empty_scores(self._batch, data, size, self.tally)

    def search(self, part: Part, stopped: Callable[[], bool]) -> None:
        """Add a part to the tally. If `stopped` comes true first, the tally is of no use."""
        graph, question, counts = self._inputs.graph, self._inputs.question, self._batch.counts
        walk = start_walk(graph, question.size)
        walk.stride[part.depth] = part.stride
        (walk.skip if part.depth else walk.cursor)[part.depth] = part.offset
        owned_from = part.depth + 1 if part.offset else 0
        more = True
        while more and not stopped():
            empty_if_full(self._patterns)
            more = batch.fill(
                self._batch, walk, graph, self._data, self._patterns, self._hotelling, self._euclidean, owned_from
            )
            self.tally.pruned += int(counts[batch.PRUNED])
            if counts[batch.NEW_PATTERNS]:
                add_bases(self._patterns, self._batch.new_patterns[: counts[batch.NEW_PATTERNS]], question)
            self._test_batch()

    def _test_batch(self) -> None:
        scores = self._scores
        score.score(self._batch, self._patterns, self._data, self._score_space, scores, self._size)
        self.tally.tested += int(scores.counts[score.TESTED])
        self.tally.singular += int(scores.counts[score.SINGULAR])
        self.tally.found += int(scores.counts[score.FOUND])
        if listed := scores.counts[score.LISTED]:
            t = scores.t[:listed]
            finds = Finds(scores.genes[:listed], self._patterns.k[scores.pattern[:listed]], t / (1 - t))
            self.tally.hold(finds)
            if (doubtful := np.flatnonzero(np.isnan(t))).size:
                patterns = scores.pattern[doubtful]
                bases = [self._patterns.bases[pattern, : self._patterns.k[pattern]].T for pattern in patterns]
                self.tally.settle(scores.genes[doubtful], bases, self._inputs)
