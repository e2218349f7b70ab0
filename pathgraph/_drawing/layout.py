"""Where the boxes go: as in the source's drawing, or by their distances in the graph."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from pathgraph._drawing.separation import GAP, Floats, separated

PAGE_WIDTH = 490.0
"""The width aimed at: that of a journal's page."""

_WIDEST_STEP = np.array([75.0, 45.0])  # in the source's pixels; wider bands with no box are closed to this
_STRETCH = np.array([1.35, 1.0])  # Boxes are wider than high.
_ROUNDS = 60


def source_layout(places: Floats, sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Return centres that keep the source's arrangement, without its empty bands."""
    closed = np.empty_like(places)
    for axis in (0, 1):
        levels, rows = np.unique(places[:, axis], return_inverse=True)
        steps = np.diff(levels, prepend=levels[0])
        closed[:, axis] = np.cumsum(np.minimum(steps, _WIDEST_STEP[axis]))[rows]
    scale = np.clip((PAGE_WIDTH - 50) / max(closed[:, 0].max(), 1), 0.58, 1.0)
    return separated(closed * [scale, max(scale, 0.7)], sizes, links)


def computed_layout(sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Lay out each connected part by itself, and set the parts in rows, largest first."""
    graph = sparse.csr_matrix((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(len(sizes), len(sizes)))
    count, labels = connected_components(graph, directed=False)
    parts = sorted((np.flatnonzero(labels == label) for label in range(count)), key=len, reverse=True)
    centres = np.zeros_like(sizes)
    for part in parts:
        if len(part) > 1:
            inner = links[np.isin(links[:, 0], part)]
            inner[:, :2] = np.searchsorted(part, inner[:, :2])
            centres[part] = separated(_by_stress(sizes[part], inner), sizes[part], inner)
        centres[part] -= (centres[part] - sizes[part] / 2).min(axis=0)
    extents = [(centres[part] + sizes[part] / 2).max(axis=0) for part in parts]
    width = max(
        *(extent[0] for extent in extents), min(PAGE_WIDTH, 1.6 * np.sqrt(np.prod(extents, axis=1).sum()) + 150)
    )
    x = y = bottom = 0.0
    for part, (wide, high) in zip(parts, extents, strict=True):
        if x + wide > width:
            x, y = 0.0, bottom
        centres[part] += x, y
        gap = GAP if len(part) == 1 else 2 * GAP
        x, bottom = x + wide + gap, max(bottom, y + high + gap)
    return centres


def _by_stress(sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Place one connected part by stress majorization (Gansner, Koren and North 2004), with its flow downwards."""
    ideal = _ideal_distances(sizes, links)
    weights = np.divide(1, ideal**2, out=np.zeros_like(ideal), where=ideal > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + weights.mean())
    # Classical scaling gives the start. The spiral parts boxes that it puts on one spot.
    squares = ideal**2 - (ideal**2).mean(axis=0)
    values, vectors = np.linalg.eigh(squares.mean(axis=1, keepdims=True) - squares)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2)
    points = start @ [1j, 1] + 5 * np.exp(2.4j * np.arange(len(sizes)))
    room = (sizes[:, None] + sizes) / 2 / _STRETCH + 1.5 * GAP
    for turn in range(2 * _ROUNDS):
        if turn == _ROUNDS:
            points = _flowing_down(points, links)
        apart = points[:, None] - points
        lengths = np.abs(apart) + 1e-9
        points = inverse @ (weights * ideal / lengths * apart).sum(axis=1) if turn < _ROUNDS else points
        if turn >= _ROUNDS:
            # Then boxes that are too close push each other off, against a weak pull back.
            fill = np.maximum(np.abs(apart.real) / room[..., 0], np.abs(apart.imag) / room[..., 1])
            push = np.where(ideal > 0, np.clip(1 / (fill + 1e-9) - 1, 0, 1), 0)
            pull = (weights * (ideal / lengths - 1) * apart).sum(axis=1) / weights.sum(axis=1)
            points = points + 0.35 * (push * apart).sum(axis=1) + 0.25 * pull
    return np.column_stack([points.real, points.imag]) * _STRETCH


def _ideal_distances(sizes: Floats, links: NDArray[np.intp]) -> Floats:
    joined = np.zeros((len(sizes), len(sizes)), dtype=bool)
    joined[links[:, 0], links[:, 1]] = joined[links[:, 1], links[:, 0]] = True
    # A hub needs a wider ring for its neighbours.
    radii = (sizes / _STRETCH).mean(axis=1) / 2 + 5.5 * np.sqrt(joined.sum(axis=1))
    return shortest_path(sparse.csr_matrix(joined * (radii[:, None] + radii)), directed=False)


def _flowing_down(points: NDArray[np.complex128], links: NDArray[np.intp]) -> NDArray[np.complex128]:
    """Turn a part so that its long axis is upright if it is large and level if not, and its arrows go down or right."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    flow = (points[links[:, 1]] - points[links[:, 0]]).sum()
    points = np.copysign(1, flow.real) * points.real + 1j * np.copysign(1, flow.imag) * points.imag
    return points.imag + 1j * points.real if np.ptp(points.real) * _STRETCH[0] > PAGE_WIDTH else points
