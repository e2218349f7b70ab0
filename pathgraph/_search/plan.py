"""How many subgraphs there are, and how to cut the search into even parts."""

import math
from typing import NamedTuple

from pathgraph._search.graph import Graph
from pathgraph._search.walk import count_sets, start_walk

_SAMPLED_SETS = 10_000
_BRANCHES_PER_PART = 300
_PARTS_PER_THREAD = 16
_MOST_PARTS = 20_000

# Work is counted in subgraphs without permutations. A part takes between milliseconds and a few seconds.
_LEAST_WORK, _MOST_WORK = 5e4, 1e8
_PERMUTATIONS_PER_UNIT = 250


class Part(NamedTuple):
    """Every `stride`-th branch that begins with a set of `depth + 1` genes, from branch `offset` on.

    Branches are dealt out like cards, so each part holds a like share of every hub.
    """

    depth: int
    stride: int
    offset: int


def estimate_counts(graph: Graph, size: int) -> list[float]:
    """Return the numbers of connected sets of 1 to `size` genes.

    Each number comes from growing an evenly spaced sample of the sets that are one gene smaller, so it is exact
    until there are more of those than the sample holds.
    """
    counts, strides = [len(graph.starts) - 1.0], [1]
    for smaller in range(1, size):
        walk = start_walk(graph, size)
        walk.stride[:smaller] = strides
        walk.skip[:smaller] = [stride // 2 for stride in strides]
        sampled = count_sets(walk, graph, smaller + 1)
        counts.append(float(sampled) * math.prod(strides))
        strides.append(max(1, sampled // _SAMPLED_SETS))
    return counts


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
