"""How to cut the search into even parts."""

import math
from typing import NamedTuple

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
