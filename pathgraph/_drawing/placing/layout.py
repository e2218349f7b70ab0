"""Where the boxes go: as in the source's drawing, or by their distances in the graph."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from pathgraph._drawing.placing.separation import GAP, Floats, separated
from pathgraph._drawing.placing.tangles import Points, untangled

PAGE_WIDTH = 490.0
"""The width aimed at: that of a journal's page."""

_PAGE_HEIGHT = 490.0
_WIDEST_STEP = np.array([75.0, 45.0])  # in the source's pixels; wider bands with no box are closed to this
_STRETCH = np.array([1.35, 1.0])  # Boxes are wider than high.
_ROUNDS = 40


def source_layout(places: Floats, sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Return centres that keep the source's arrangement, without its empty bands."""
    closed = np.empty_like(places)
    for axis in (0, 1):
        levels, rows = np.unique(places[:, axis], return_inverse=True)
        steps = np.diff(levels, prepend=levels[0])
        closed[:, axis] = np.cumsum(np.minimum(steps, _WIDEST_STEP[axis]))[rows]
    fit = np.array([PAGE_WIDTH - 50, _PAGE_HEIGHT + 20]) / np.maximum(closed.max(axis=0), 1)
    return separated(closed * np.clip([fit[0], min(max(fit[0], 0.7), fit[1])], 0.45, 1), sizes, links)


def computed_layout(sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Lay out each connected part by itself, and pack the parts, largest first."""
    graph = sparse.csr_matrix((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(len(sizes), len(sizes)))
    count, labels = connected_components(graph, directed=False)
    labels = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]
    parts = [np.flatnonzero(labels == label) for label in range(count)]
    centres = np.zeros_like(sizes)
    for part in parts:
        if len(part) > 1:
            inner = links[np.isin(links[:, 0], part)]
            inner[:, :2] = np.searchsorted(part, inner[:, :2])
            spread = separated(
                _by_stress(sizes[part], inner, len(part) / len(np.unique(links[:, :2]))), sizes[part], inner
            )
            centres[part] = separated(untangled(spread, sizes[part], inner), sizes[part], inner)
        centres[part] -= (centres[part] - sizes[part] / 2).min(axis=0)
    extents = np.array([(centres[part] + sizes[part] / 2).max(axis=0) for part in parts])
    return centres + _packed(extents, np.bincount(labels) == 1)[labels]


def _packed(extents: Floats, single: NDArray[np.bool_]) -> Floats:
    """Return a top left corner for each part: the highest that is free. Single boxes go in rows below the rest."""
    width = max(extents[:, 0].max(), min(PAGE_WIDTH, 1.6 * np.sqrt(extents.prod(axis=1).sum()) + 150))
    padded, corners = extents + np.where(single, GAP, 2 * GAP)[:, None], np.zeros_like(extents)
    for part in range(1, len(extents)):
        left, (right, bottom) = corners[:part, 0], (corners[:part] + padded[:part]).T
        x = np.array([0, *right[right + extents[part, 0] <= width]])[:, None]
        floor = bottom[~single[:part]].max(initial=0) * single[part]
        y = np.where((x < right) & (x + padded[part, 0] > left), bottom, floor).max(axis=1, initial=floor)
        best = np.lexsort((x[:, 0], y))[0]
        corners[part] = x[best, 0], y[best]
    return corners


def _by_stress(sizes: Floats, links: NDArray[np.intp], share: float) -> Floats:
    """Place a connected part with a `share` of the boxes, by stress majorization (Gansner, Koren and North 2004)."""
    ideal = _ideal_distances(sizes, links)
    weights = np.divide(1, ideal**2, out=np.zeros_like(ideal), where=ideal > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + weights.mean())
    # Classical scaling gives the start. The spiral parts boxes that it puts on one spot.
    squares = ideal**2 - (ideal**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)
    points = start @ [1j, 1] + 5 * np.exp(2.4j * np.arange(len(sizes)))
    for _ in range(_ROUNDS):
        apart = points[:, None] - points
        points = inverse @ (weights * ideal / (np.abs(apart) + 1e-9) * apart).sum(axis=1)
    points = _flowing_down(points, links)
    # A part with hubs or cycles gets more room, in each direction where the page has it.
    busiest, cycles = np.bincount(links[:, :2].ravel()).max(), len(links) + 1 - len(sizes)
    wanted = 0.85 + share * (0.2 + min(busiest / 40 + cycles / len(sizes), 0.75))
    extent = np.array([np.ptp(points.real), np.ptp(points.imag)]) * _STRETCH + 1
    growth = np.clip((np.array([PAGE_WIDTH, _PAGE_HEIGHT]) - sizes.max(axis=0) / 2 - 30) / extent, 0.85, wanted)
    stretch = _STRETCH * np.minimum(growth, 1.5 * growth.min())
    points = _uncrowded(points, ideal, weights, ((sizes[:, None] + sizes) / 2 + 2.4 * GAP) / stretch)
    return np.column_stack([points.real, points.imag]) * stretch


def _uncrowded(points: Points, ideal: Floats, weights: Floats, room: Floats) -> Points:
    """Let boxes that lack `room` push each other off, against a weak pull towards the ideal distances."""
    weights = weights / weights.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS // 2):
        apart = points[:, None] - points
        fill = np.maximum(np.abs(apart.real) / room[..., 0], np.abs(apart.imag) / room[..., 1])
        push, pull = np.clip(1 / (fill + 1e-9) - 1, 0, 1), weights * (ideal / (np.abs(apart) + 1e-9) - 1)
        points = points + ((0.35 * push + 0.25 * pull) * apart).sum(axis=1)
    return points


def _ideal_distances(sizes: Floats, links: NDArray[np.intp]) -> Floats:
    joined = np.zeros((len(sizes), len(sizes)), dtype=bool)
    joined[links[:, 0], links[:, 1]] = joined[links[:, 1], links[:, 0]] = True
    # A hub needs a wider ring for its neighbours.
    radii = (sizes / _STRETCH).mean(axis=1) / 2 + 2 + 3.5 * joined.sum(axis=1) ** 0.75
    return shortest_path(sparse.csr_matrix(joined * (radii[:, None] + radii)), directed=False)


def _flowing_down(points: Points, links: NDArray[np.intp]) -> Points:
    """Turn a part so that its long axis is upright if it is large and level if not, and its arrows go down or right."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    # Levels such that each edge goes down by one, as nearly as can be.
    steps = np.eye(len(points))[links[:, 1]] - np.eye(len(points))[links[:, 0]]
    flow = np.linalg.solve(steps.T @ steps + 1, np.abs(links[:, 2]) @ steps) @ points
    points = np.copysign(1, flow.real) * points.real + 1j * np.copysign(1, flow.imag) * points.imag
    return points.imag + 1j * points.real if np.ptp(points.real) * _STRETCH[0] > 0.8 * PAGE_WIDTH else points
