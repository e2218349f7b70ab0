"""From links between the boxes of a drawn map to edges between their genes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._files import limits
from pathgraph._graph.columns import EDGE_DEFAULTS, Columns
from pathgraph.errors import LimitError


class Link(NamedTuple):
    """An edge between two boxes, with the columns that the edges between their genes will have."""

    source: str
    target: str
    sign: int
    type: str
    subtype: str
    conflict: bool = False
    distance: int = 1
    via: str = ""
    origin: str = ""


def expand_links(
    name: str, links: Sequence[Link], rows_of: Mapping[str, list[int]], genes: NDArray[np.object_]
) -> tuple[Columns, NDArray[np.int64]]:
    """Return an edge from every gene at one end of each link to every gene at the other: its columns, and its rows.

    `rows_of` gives the rows in `genes` that each end stands for.
    """
    sizes = [len(rows_of[link.source]) * len(rows_of[link.target]) for link in links]
    if max(sizes, default=0) > limits.EDGES_PER_RELATION or sum(sizes) > limits.EDGES_PER_PATHWAY:
        widest = links[sizes.index(max(sizes))]
        raise LimitError(
            f"{name} gives {sum(sizes):,} edges, {max(sizes):,} of them from {widest.origin}. The limits are "
            f"{limits.EDGES_PER_PATHWAY:,} a map and {limits.EDGES_PER_RELATION:,} a relation."
        )
    sources: list[int] = []
    targets: list[int] = []
    for link in links:
        first, second = rows_of[link.source], rows_of[link.target]
        sources += sorted(first * len(second))
        targets += second * len(first)
    ends, repeats = np.array([sources, targets], dtype=np.int64), np.array(sizes, dtype=np.int64)
    by_link = dict(zip(Link._fields, zip(*links, strict=True), strict=False))
    columns = {"source": genes[ends[0]], "target": genes[ends[1]]}
    for column, default in EDGE_DEFAULTS.items():
        if column not in columns:
            values = by_link.get(column) or [default] * len(links)
            columns[column] = np.array(values, dtype=getattr(default, "dtype", object)).repeat(repeats)
    return columns, ends
