"""Searching several graphs, each by itself, with one family-wise error over all."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pathgraph._search.evidence import Evidence
from pathgraph._search.problem import Question
from pathgraph._search.run import Result, Search, family_wise, modules
from pathgraph.stats._arrays import FloatArray, IntArray

# Small graphs are searched side by side, to share the cost of starting. Their scatter matrix is dense, so not all are.
_GENES_AT_ONCE = 1500


class Map(NamedTuple):
    """One graph to search."""

    genes: IntArray
    """Its genes, as columns of the evidence, in rising order."""
    adjacency: sparse.csr_array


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
        blocks = ([maps[number].adjacency for number in group] for group in self._groups)
        self._searches = [Search(sparse.csr_array(sparse.block_diag(each)), question) for each in blocks]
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
    _, first, same = np.unique(genes[order], axis=0, return_index=True, return_inverse=True)
    ranked = np.lexsort((-statistic[order[first]], pvalue[order[first]]))
    best, rows = order[first[ranked]][:max_finds], np.argsort(ranked)[same.ravel()]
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
        pvalue_fwer=family_wise(pvalue[best], null_pvalues),
        module=modules(genes[best], len(totals["holders"])),
        null_pvalues=null_pvalues,
        **totals,
    )
    return Found(result, owners[best], repeats[repeats[:, 0] < max_finds])
