"""How much of a map to draw: all of it, or the most telling part of one that is too dense to read."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from pathgraph._drawing.boxes import BoxGraph
from pathgraph._drawing.placing.separation import Floats
from pathgraph._messages import counted

# What tangles a picture is not its links, but those beyond a tree's. This many are allowed for each allowed box.
_CYCLES_PER_BOX = 0.4
_TRIES_PER_BOX = 4
_HUBS_PER_BOX, _HUB_LINKS, _AHEAD_OF_HUBS = 0.16, 5, 6
MARKED = 1e10
"""Genes with a score above this are drawn before all others."""

_FEW_LINKS = 24  # Up to here, each gene keeps a box of its own.


@dataclass(frozen=True)
class Part:
    """The boxes to draw, and the edges that their links stand for."""

    graph: BoxGraph
    edges: NDArray[np.intp]
    by_score: bool = False  # whether genes were left out for their low scores


def readable_part(
    owners: NDArray[np.intp],
    edges: NDArray[np.intp],
    scores: Floats,
    max_boxes: int,
    *,
    signed: bool,
    drawn: Floats | None,
) -> Part:
    """Leave out no more than is needed: the edges with no sign, then the boxes with no link, then the low scores.

    `drawn` has the genes' boxes in the source's drawing, where that is to be followed.
    """

    def tidied(owners: NDArray[np.intp], edges: NDArray[np.intp]) -> BoxGraph:
        graph = BoxGraph.of(owners, edges)
        return graph.with_twins_joined(edges, drawn) if drawn is not None or len(graph.links) > _FEW_LINKS else graph

    graph = tidied(owners, edges)
    if _is_readable(graph, max_boxes):
        return Part(graph, edges)
    kept = edges[edges[:, 2] != 0] if signed and edges[:, 2].any() else edges
    graph = tidied(owners, kept)
    if not _is_readable(graph, max_boxes) and len(graph.links):
        graph = graph.only(graph.links[:, :2], kept)
    by_score = not _is_readable(graph, max_boxes)
    if by_score:
        # A part is drawn smaller than the limit, since its edges are longer than those of a whole map.
        best = _with_hubs(graph.best(scores), BoxGraph.of(graph.owners, edges), int(_HUBS_PER_BOX * max_boxes))
        graph = graph.only(_telling_boxes(graph, best, max(2, max_boxes * 2 // 3)), kept)
    # Among the genes that are left, there may be room for the edges with no sign again.
    fuller = tidied(np.where(graph.owners >= 0, owners, -1), edges)
    if _is_readable(fuller, max_boxes * 3 // 4):
        return Part(fuller, edges, by_score)
    return Part(tidied(graph.owners, kept), kept, by_score)


def omissions(part: Part, edges: NDArray[np.intp], n_labels: int, telling: str) -> list[str]:
    """Say what a picture of `part` leaves out of a pathway with these `edges`."""
    notes, graph, shown = [], part.graph, part.graph.owners >= 0
    if part.by_score:
        notes.append(
            f"Too dense to draw whole: showing {n_labels:,} of {len(shown):,} genes, "
            f"{telling}{' and the paths between them' if len(graph.links) else ''}."
        )
    among = edges[shown[edges[:, :2]].all(axis=1)]
    inner = graph.owners[among[:, 0]] == graph.owners[among[:, 1]]
    unsigned = ~inner & (among[:, 2] == 0) & (len(part.edges) < len(edges))
    reach = "signed edge" if (shown[edges[:, 0]] != shown[edges[:, 1]]).any() else "edge"
    omitted = {
        ("gene", f"with no {reach} to these"): 0 if part.by_score else (~shown).sum(),
        ("edge", "with no sign"): unsigned.sum(),
        ("edge", "within a box"): inner.sum(),
    }
    parts = [f"{counted(count, noun)} {why}" for (noun, why), count in omitted.items() if count]
    if parts:
        notes.append(f"Not drawn: {', '.join(parts)}.")
    drawn = among[~inner & ~unsigned]
    pairs = np.bincount(graph.owners[shown])[graph.links[:, :2]].prod(axis=1)
    if (pairs > 1).any():
        whole = len(BoxGraph.of(np.arange(len(shown)), drawn).links) == pairs.sum()
        notes.append(f"An edge at a box of several genes applies to {'all' if whole else 'one or more'} of them.")
    return notes


def _is_readable(graph: BoxGraph, max_boxes: int) -> bool:
    """Say whether the whole graph may be drawn."""
    return graph.size <= max_boxes and _is_sparse(len(graph.links), len(np.unique(graph.links[:, :2])), max_boxes)


def _with_hubs(scores: Floats, graph: BoxGraph, count: int) -> Floats:
    """Raise the best connected boxes to just behind the best few. A reader knows a map by them, changed or not."""
    joined = sparse.csr_array((np.ones(len(graph.links)), tuple(graph.links[:, :2].T)), shape=(graph.size, graph.size))
    joined = (joined + joined.T).sign()
    # Neighbours that are linked to each other count for less (Burt's effective size), so a complex is no crowd of hubs.
    neighbours = joined.sum(axis=1)
    degrees = neighbours - (joined @ joined).multiply(joined).sum(axis=1) / np.maximum(neighbours, 1)
    hubs = np.argsort(-degrees, kind="stable")[:count]
    hubs, others = hubs[degrees[hubs] >= _HUB_LINKS], np.sort(scores[(scores > 0) & (scores < MARKED)])
    if len(others):
        scores[hubs] = np.maximum(scores[hubs], others[-_AHEAD_OF_HUBS:][0])
    return scores


def _telling_boxes(graph: BoxGraph, scores: Floats, max_boxes: int) -> NDArray[np.intp]:
    """Take boxes from the highest score down, each with a short path to those taken, while the picture is readable."""
    source, target = graph.links[:, :2].T.astype(np.int32)  # SciPy 1.13's dijkstra takes no wider indices.
    # Of two equally short paths, the one through the higher scores costs less.
    tolls = 1 + 1 / (1 + scores)
    joined = sparse.csr_array((np.ones(len(source), bool), (source, target)), shape=(graph.size, graph.size))
    roads = sparse.csr_matrix((joined + joined.T).multiply(tolls))
    taken, previous = np.zeros(graph.size, dtype=bool), np.full(graph.size, -1)
    for box in np.argsort(-scores, kind="stable")[: _TRIES_PER_BOX * max_boxes]:
        if taken[box] or (scores[box] <= 0 and scores.any()):
            continue
        trial, step = taken.copy(), box
        while step >= 0 and not trial[step]:
            trial[step], step = True, previous[step]
        if step < 0 and roads[box].nnz:  # The first box of a component would say little by itself.
            trial[max(roads[box].indices, key=scores.__getitem__)] = True
        if trial.sum() <= max_boxes and _is_sparse((trial[source] & trial[target]).sum(), trial.sum(), max_boxes):
            taken = trial
            previous = dijkstra(roads, indices=np.flatnonzero(taken), min_only=True, return_predecessors=True)[1]
    return np.flatnonzero(taken)


def _is_sparse(n_links: int, n_boxes: int, max_boxes: int) -> bool:
    return n_links - n_boxes <= max(_CYCLES_PER_BOX * max_boxes, 3)
