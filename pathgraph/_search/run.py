"""A whole search, from graphs and rotated data to ranked finds, with one family-wise error over all the graphs."""

import os
from collections.abc import Iterator, Sequence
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
from pathgraph._search.graph import estimate_counts, hubs_first
from pathgraph._search.problem import Inputs, Question
from pathgraph._search.tally import Finds, Tally
from pathgraph.stats._arrays import FloatArray, IntArray

# Small graphs are searched side by side, to share the cost of starting. Their scatter matrix is dense, so not all are.
_GENES_AT_ONCE = 1500


class Map(NamedTuple):
    """One graph to search."""

    genes: IntArray
    """Its genes, as columns of the evidence, in rising order."""
    adjacency: sparse.csr_array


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


class Found(NamedTuple):
    """The result over all maps, whose genes are columns of the evidence, and where each find was made."""

    result: Result
    maps: IntArray
    """The map in which each find has its smallest p-value."""
    repeats: IntArray
    """In rows, a find and another map in which the same genes are a find too."""


class MapSearch:
    """A search of some maps, which knows about how many subgraphs there are before it runs."""

    def __init__(self, maps: Sequence[Map], question: Question) -> None:
        self._maps, self._question = maps, question
        self._groups = list(_groups(maps))
        self._searches = []
        for group in self._groups:
            side_by_side = sparse.block_diag([maps[number].adjacency for number in group])
            self._searches.append(Search(sparse.csr_array(side_by_side), question))
        self.estimate = sum(search.estimate for search in self._searches)

    def run(self, evidence: Evidence, contrasts: FloatArray, *, n_threads: int | None, client: Any) -> Found:
        """Search every map under the real labels and under the same `contrasts`."""
        results, owners = [], []
        for group, search in zip(self._groups, self._searches, strict=True):
            columns = np.concatenate([self._maps[number].genes for number in group])
            owner = np.repeat(group, [len(self._maps[number].genes) for number in group])
            result = search.run(evidence.take(columns), contrasts, n_threads, client, in_all=self.estimate)
            holders = np.bincount(columns, result.holders, evidence.z.shape[1]).astype(np.int64)
            owners.append(owner[result.genes[:, 0]])
            results.append(result._replace(genes=columns[result.genes], holders=holders))
        if len(self._maps) == 1:
            return Found(results[0], owners[0], np.empty((0, 2), np.intp))
        return _joined(results, np.concatenate(owners), self._question.max_finds)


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
        n_threads = n_threads or _cores()
        inputs = Inputs(self.question, self._graph, evidence.take(self._rows), contrasts)
        if not is_small(self.question, in_all, len(contrasts)):
            tally = self._by_kernel(inputs, n_threads, client)
            return self._result(tally, n_threads if client is None else 1)
        if client is not None:
            tally = client.submit(search_directly, inputs, pure=False).result()
        elif KERNEL.pays(self.estimate * len(contrasts)):
            # The finds still come from NumPy, so that their last digits do not depend on what was run before.
            tally = search_directly(replace(inputs, contrasts=contrasts[:0]))
            null = self._by_kernel(inputs, n_threads, None)
            tally.null_counts, tally.null_best = null.null_counts, null.null_best
        else:
            tally = search_directly(inputs)
        tally.null_best = rounded_up(tally.null_best)
        return self._result(tally, 1)

    def _by_kernel(self, inputs: Inputs, n_threads: int, client: Any) -> Tally:
        # These load numba, which a small search does without.
        from pathgraph._search.kernel.compiled import announcing_compilation
        from pathgraph._search.kernel.spread import cluster_threads, on_cluster, on_threads, split

        if client is not None:
            n_threads = cluster_threads(client)
        parts = split(self._counts, len(inputs.contrasts), n_threads)
        with announcing_compilation(), progress(desc="Searching", unit="part", total=len(parts)) as bar:
            if client is None:
                return on_threads(inputs, parts, n_threads, bar.update)
            return on_cluster(inputs, parts, client, bar.update)

    def _result(self, tally: Tally, n_threads: int) -> Result:
        finds = tally.contenders()
        genes, pvalues = self._genes_and_pvalues(finds, tally.df, n_threads)
        best = _ranking(pvalues, finds.ratio, genes)[: self.question.max_finds]
        genes, pvalues, null_pvalues = genes.take(best, axis=0), pvalues[best], tally.null_pvalues()
        holders = np.empty_like(tally.holders)
        holders[self._rows] = tally.holders
        return Result(
            genes=genes,
            k=finds.k[best],
            statistic=tally.df * finds.ratio[best],
            pvalue=pvalues,
            pvalue_fwer=_family_wise(pvalues, null_pvalues),
            module=_modules(genes, len(holders)),
            holders=holders,
            null_counts=tally.null_counts,
            null_pvalues=null_pvalues,
            tested=tally.tested,
            pruned=tally.pruned,
            singular=tally.singular,
            found=tally.found,
        )

    def _genes_and_pvalues(self, finds: Finds, df: int, n_threads: int) -> tuple[IntArray, FloatArray]:
        """A p-value takes longer than a subgraph's whole test, so this step is spread over the threads too."""
        genes, pvalues = np.empty(finds.genes.shape, np.intp), np.empty(len(finds.k))

        def work(start: int, end: int) -> None:
            share = Finds(finds.genes[start:end], finds.k[start:end], finds.ratio[start:end])
            genes[start:end] = np.sort(self._rows.take(share.genes), axis=1)
            pvalues[start:end] = share.pvalues(df)

        cuts = [len(pvalues) * number // n_threads for number in range(n_threads + 1)]
        with ThreadPoolExecutor(n_threads) as pool:
            list(pool.map(work, cuts[:-1], cuts[1:]))
        return genes, pvalues


def lambda_min(question: Question, df: int) -> float:
    """Return the eigenvalue of the smooth coefficients' covariance below which a Euclidean search can miss a find.

    A miss has T² past the critical value, and T² is at most its squared shift over its least eigenvalue. Ties only
    raise the critical value, so the least k gives a limit for all.
    """
    k = least_dimensions(question.k, question.size)
    unexplained = special.betaincinv((df - k + 1) / 2, k / 2, question.alpha)
    return float(question.threshold * unexplained / (df * (1 - unexplained))) if unexplained < 1 else np.inf


def _groups(maps: Sequence[Map]) -> Iterator[list[int]]:
    group: list[int] = []
    n_genes = 0
    for number, each in enumerate(maps):
        if group and n_genes + len(each.genes) > _GENES_AT_ONCE:
            yield group
            group, n_genes = [], 0
        group.append(number)
        n_genes += len(each.genes)
    yield group


def _joined(results: list[Result], owners: IntArray, max_finds: int) -> Found:
    """Rank the finds of all maps together, and keep each set of genes once."""
    genes, k, statistic, pvalue = (
        np.concatenate([getattr(each, name) for each in results]) for name in ("genes", "k", "statistic", "pvalue")
    )
    # Rounded, so that of maps which wire the genes alike the first is named, whatever the last digits.
    order = np.lexsort((owners, np.log(pvalue + 1e-320).round(8)))
    # Of the finds with the same genes, the first in that order stands for the set.
    _, first, set_numbers = np.unique(genes[order], axis=0, return_index=True, return_inverse=True)
    standing = order[first]
    ranked = np.lexsort((-statistic[standing], pvalue[standing]))
    best = standing[ranked][:max_finds]
    rows = np.argsort(ranked)[set_numbers.ravel()]  # of each find's set in the result
    again = np.setdiff1d(np.arange(len(order)), first)
    repeats = np.column_stack([rows[again], owners[order[again]]])
    totals: dict[str, Any] = {
        name: sum(getattr(each, name) for each in results)
        for name in ("holders", "null_counts", "tested", "pruned", "singular", "found")
    }
    totals["holders"] -= np.bincount(genes[order[again]].ravel(), minlength=len(totals["holders"]))
    totals["found"] -= len(again)
    null_pvalues = np.fmin.reduce([each.null_pvalues for each in results])
    result = Result(
        genes=genes[best],
        k=k[best],
        statistic=statistic[best],
        pvalue=pvalue[best],
        pvalue_fwer=_family_wise(pvalue[best], null_pvalues),
        module=_modules(genes[best], len(totals["holders"])),
        null_pvalues=null_pvalues,
        **totals,
    )
    return Found(result, owners[best], repeats[repeats[:, 0] < max_finds])


def _cores() -> int:
    """Return the cores that this process may use: a job scheduler often allows fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _ranking(pvalues: FloatArray, ratios: FloatArray, genes: IntArray) -> IntArray:
    """Order by p-value, then by statistic, then by genes, so that the order of discovery leaves no trace."""
    order = np.argsort(pvalues)
    same_as_next = np.flatnonzero(np.diff(pvalues[order]) == 0)
    places = np.union1d(same_as_next, same_as_next + 1)
    tied = order[places]
    last_gene_first = genes[tied].T[::-1]  # lexsort's last key counts most
    order[places] = tied[np.lexsort((*last_gene_first, -ratios[tied], pvalues[tied]))]
    return order


def _family_wise(pvalues: FloatArray, null_pvalues: FloatArray) -> FloatArray:
    """A permutation with no find has no p-value as small as a real find's, so the finds alone give the exact result."""
    if not len(null_pvalues):
        return np.full(len(pvalues), np.nan)
    hits = np.sort(null_pvalues).searchsorted(pvalues * (1 + 1e-9), side="right")
    return (1 + hits) / (1 + len(null_pvalues))


def _modules(genes: IntArray, n_genes: int) -> IntArray:
    """Join finds that share a gene, and number the groups by their best find."""
    joined = np.zeros(n_genes * n_genes, dtype=bool)  # a flat matrix, which is several times as quick to index
    row_starts = genes[:, 0] * n_genes
    for others in genes.T[1:]:
        joined[row_starts + others] = True
    _, components = connected_components(sparse.csr_matrix(joined.reshape(n_genes, n_genes)), directed=False)
    labels = components[genes[:, 0]]
    best_finds = np.full(n_genes, len(labels))
    np.minimum.at(best_finds, labels, np.arange(len(labels)))
    ranks = np.argsort(np.argsort(best_finds))
    return ranks[labels]
