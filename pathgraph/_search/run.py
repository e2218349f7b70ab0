"""A whole search, from an adjacency and rotated data to ranked finds."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse.csgraph import connected_components

from pathgraph._messages import progress
from pathgraph._search.bases import least_dimensions
from pathgraph._search.direct import KERNEL, is_small, rounded_up, search_directly
from pathgraph._search.evidence import Evidence
from pathgraph._search.graph import hubs_first
from pathgraph._search.kernel.plan import split
from pathgraph._search.listing import estimate_counts
from pathgraph._search.problem import Inputs, Question
from pathgraph._search.tally import Finds, Tally
from pathgraph.stats._arrays import FloatArray, IntArray


class Result(NamedTuple):
    """The kept finds, best first, and what the search counted. Genes are rows of the adjacency."""

    genes: IntArray  # one find a row, sorted
    k: IntArray
    statistic: FloatArray
    pvalue: FloatArray
    pvalue_fwer: FloatArray  # NaN without permutations
    module: IntArray
    holders: IntArray  # for each gene, the finds that hold it, kept or not
    null_counts: IntArray  # for each permutation, its finds
    null_pvalues: FloatArray  # and its smallest p-value; NaN where none is below alpha
    tested: int
    pruned: int
    singular: int
    found: int


class Search:
    """A search of one graph for subgraphs of `size` genes, which knows about how many there are before it runs."""

    def __init__(self, adjacency: sparse.csr_array, question: Question) -> None:
        self.question = question
        self._graph, self._rows = hubs_first(adjacency)
        self._counts = estimate_counts(self._graph, question.size)
        self.estimate = self._counts[-1]

    def run(
        self, evidence: Evidence, contrasts: FloatArray, n_threads: int | None, client: Any, *, in_all: float
    ) -> Result:
        """Search under the real labels and under each row of `contrasts`. The whole call has `in_all` subgraphs."""
        inputs = Inputs(self.question, self._graph, evidence.take(self._rows), contrasts)
        if not is_small(self.question, in_all, len(contrasts)):
            return self._result(*self._by_kernel(inputs, n_threads, client))
        if client is not None:
            tally = client.submit(search_directly, inputs, pure=False).result()
        elif KERNEL.pays(self.estimate * len(contrasts)):
            # The finds still come from NumPy, so that their last digits do not depend on what was run before.
            tally, null = (
                search_directly(replace(inputs, contrasts=contrasts[:0])),
                self._by_kernel(inputs, n_threads, None)[0],
            )
            tally.null_counts, tally.null_best = null.null_counts, null.null_best
        else:
            tally = search_directly(inputs)
        tally.null_best = rounded_up(tally.null_best)
        return self._result(tally, 1)

    def _by_kernel(self, inputs: Inputs, n_threads: int | None, client: Any) -> tuple[Tally, int]:
        """Return the tally, and the threads that this machine may use for it."""
        # These load numba, which a small search does without.
        from pathgraph._search.kernel.compiled import announcing_compilation
        from pathgraph._search.kernel.spread import cluster_threads, on_cluster, on_threads

        n_threads = cluster_threads(client) if client is not None else n_threads or _cores()
        parts = split(self._counts, len(inputs.contrasts), n_threads)
        with announcing_compilation(), progress(desc="Searching", unit="part", total=len(parts)) as bar:
            if client is None:
                tally = on_threads(inputs, parts, n_threads, bar.update)
            else:
                tally = on_cluster(inputs, parts, client, bar.update)
        return tally, n_threads if client is None else 1

    def _result(self, tally: Tally, n_threads: int) -> Result:
        finds = tally.contenders()
        genes, pvalues = np.sort(self._rows[finds.genes], axis=1), _pvalues(finds, tally.df, n_threads)
        best = _ranking(pvalues, finds.ratio, genes)[: self.question.max_finds]
        genes, pvalues, null_pvalues = genes.take(best, axis=0), pvalues[best], tally.null_pvalues()
        holders = np.empty_like(tally.holders)
        holders[self._rows] = tally.holders
        return Result(
            genes=genes,
            k=finds.k[best],
            statistic=tally.df * finds.ratio[best],
            pvalue=pvalues,
            pvalue_fwer=family_wise(pvalues, null_pvalues),
            module=modules(genes, len(holders)),
            holders=holders,
            null_counts=tally.null_counts,
            null_pvalues=null_pvalues,
            tested=tally.tested,
            pruned=tally.pruned,
            singular=tally.singular,
            found=tally.found,
        )


def lambda_min(question: Question, df: int) -> float:
    """Return the eigenvalue of the smooth coefficients' covariance below which a Euclidean search can miss a find.

    A miss has T² past the critical value, and T² is at most its squared shift over its least eigenvalue. Ties only
    raise the critical value, so the least k gives a limit for all.
    """
    k = least_dimensions(question.k, question.size)
    unexplained = special.betaincinv((df - k + 1) / 2, k / 2, question.alpha)
    return float(question.threshold * unexplained / (df * (1 - unexplained))) if unexplained < 1 else np.inf


def _cores() -> int:
    """Return the cores that this process may use: a job scheduler often allows fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _pvalues(finds: Finds, df: int, n_threads: int) -> FloatArray:
    """A p-value takes several times as long as a subgraph's statistic, so these are spread over the threads too."""
    shares = np.array_split(np.arange(len(finds.k)), n_threads)
    with ThreadPoolExecutor(n_threads) as pool:
        return np.concatenate(list(pool.map(lambda rows: finds.take(rows).pvalues(df), shares)))


def _ranking(pvalues: FloatArray, ratios: FloatArray, genes: IntArray) -> IntArray:
    """Order by p-value, then by statistic, then by genes, so that the order of discovery leaves no trace."""
    order = np.argsort(pvalues)
    same = np.flatnonzero(np.diff(pvalues[order]) == 0)
    places = np.flatnonzero(np.bincount(np.concatenate([same, same + 1])))
    tied = order[places]
    order[places] = tied[np.lexsort((*genes[tied].T[::-1], -ratios[tied], pvalues[tied]))]
    return order


def family_wise(pvalues: FloatArray, null_pvalues: FloatArray) -> FloatArray:
    """A permutation with no find has no p-value as small as a real find's, so the finds alone give the exact result."""
    if not len(null_pvalues):
        return np.full(len(pvalues), np.nan)
    hits = np.sort(null_pvalues).searchsorted(pvalues * (1 + 1e-9), side="right")
    return (1 + hits) / (1 + len(null_pvalues))


def modules(genes: IntArray, n_genes: int) -> IntArray:
    """Join finds that share a gene, and number the groups by their best find."""
    joined = np.zeros((n_genes, n_genes), dtype=bool)
    joined[genes[:, :1], genes[:, 1:]] = True
    labels = connected_components(sparse.csr_matrix(joined), directed=False)[1][genes[:, 0]]
    first = np.full(n_genes, len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.argsort(np.argsort(first))[labels]
