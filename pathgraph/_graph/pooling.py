"""One edge for each ordered pair of genes, from several reports of it."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pathgraph._graph.columns import EDGE_TYPES, Columns, take


def pool_edges(edges: Columns, pairs: NDArray[np.int64]) -> tuple[Columns, NDArray[np.int64]]:
    """Return one row for each distinct value of `pairs`, sorted by it, and those values.

    The result depends neither on the order of the rows nor on whether some were pooled before.
    """
    order = np.argsort(pairs, kind="stable")
    edges, pairs = take(edges, order), pairs[order]
    starts = np.flatnonzero(np.diff(pairs, prepend=-1))
    if len(starts) == len(pairs):
        return edges, pairs

    pooled = take(edges, starts)
    up = np.logical_or.reduceat((edges["sign"] > 0) | edges["conflict"], starts)
    down = np.logical_or.reduceat((edges["sign"] < 0) | edges["conflict"], starts)
    pooled["sign"] = up.astype(np.int8) - down.astype(np.int8)
    pooled["conflict"] = up & down
    pooled["distance"] = np.minimum.reduceat(edges["distance"], starts)
    pooled["weight"] = _strongest(edges, starts, pooled)
    bounds, later = [*starts.tolist(), len(pairs)], np.flatnonzero(pairs[1:] == pairs[:-1]) + 1
    owners = later - np.arange(1, len(later) + 1)
    for name in ("type", "subtype", "via", "origin"):
        texts, joined = edges[name], {}
        for row in set(owners[texts[later] != texts[later - 1]].tolist()):
            # The pairs of one family of genes have the same reports, which are joined once.
            reports = tuple(texts[bounds[row] : bounds[row + 1]])
            if reports not in joined:
                joined[reports] = min(reports, key=EDGE_TYPES.index) if name == "type" else join_words(reports)
            pooled[name][row] = joined[reports]
    return pooled, pairs[starts]


def _strongest(edges: Columns, starts: NDArray[np.intp], pooled: Columns) -> NDArray[np.float64]:
    """Return each pair's largest weight among the reports that set its sign. A contradiction has no weight."""
    sizes = np.abs(edges["weight"])
    signed = np.fmax.reduceat(np.where(edges["sign"] != 0, sizes, np.nan), starts) * pooled["sign"]
    weights = np.where(pooled["sign"] != 0, signed, np.fmax.reduceat(edges["weight"], starts))
    return np.where(pooled["conflict"], np.nan, weights)


def join_words(lists: Iterable[str]) -> str:
    """Return the sorted union of `;`-separated lists."""
    return ";".join(sorted({word for text in lists for word in text.split(";") if word}))
