"""Counting and undoing tangles, with each edge taken as a straight line. Points are complex numbers, x + iy."""

import numpy as np
from numpy.typing import NDArray

from pathgraph._drawing.placing.separation import GAP, LINKED_GAP, Floats

Points = NDArray[np.complex128]

_BOX_IN_THE_WAY = 1.5  # as bad as this many crossings
_LENGTH = 110.0  # An edge longer by this much is as bad as one crossing.
_MARGIN = 4.0
_PASSES = 2
_MOVES = np.array([0, *(9 * 1.06**step * np.exp(2.4j * step) for step in range(55))])
TO_COMPLEX: Points = np.array([1, 1j])


def tangle(centres: Floats, sizes: Floats, links: NDArray[np.intp]) -> float:
    """Return how hard the edges are to follow: their crossings, and the boxes in their way."""
    crossings, hits = _conflicts(centres @ TO_COMPLEX, sizes, _pairs(links))
    return float(crossings.sum() / 2 + _BOX_IN_THE_WAY * hits.sum())


def untangled(centres: Floats, sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Move each box that is in a tangle to the best of some free places nearby."""
    points, pairs = centres @ TO_COMPLEX, _pairs(links)
    for turn in range(_PASSES):
        crossings, hits = _conflicts(points, sizes, pairs)
        tangled = np.union1d(pairs[crossings.any(axis=1) | hits.any(axis=1)], np.flatnonzero(hits.any(axis=0)))
        for box in tangled:
            points[box] = _best_place(box, points[box] + _MOVES * 1j**turn, points, sizes, pairs)
    return np.column_stack([points.real, points.imag])


def _best_place(box: int, places: Points, points: Points, sizes: Floats, pairs: NDArray[np.intp]) -> complex:
    own = (pairs == box).any(axis=1)
    neighbours, others = pairs[own].sum(axis=1) - box, pairs[~own]
    room = (sizes + sizes[box]) / 2 + GAP + 3
    room[neighbours] += LINKED_GAP - GAP
    room[box] = 0
    apart = places[:, None] - points
    free = ~((np.abs(apart.real) < room[:, 0]) & (np.abs(apart.imag) < room[:, 1])).any(axis=1)
    free[0] = True  # It may stay where it is.
    places = places[free]
    starts, ends = places[:, None, None], points[neighbours, None]
    first, second = points[others.T]
    crossings = cross(starts, ends, first, second) & (others != neighbours[:, None, None]).all(axis=2)
    hits = _meet(starts, ends, points, sizes)
    hits[:, :, box] = hits[:, np.arange(len(neighbours)), neighbours] = False
    in_the_way = hits.sum(axis=(1, 2)) + _meet(first, second, places[:, None], sizes[box]).sum(axis=1)
    costs = crossings.sum(axis=(1, 2)) + _BOX_IN_THE_WAY * in_the_way + np.abs(starts - ends).sum(axis=(1, 2)) / _LENGTH
    # A move must pay for itself, or the boxes would all huddle.
    return places[np.argmin(costs + np.abs(places - places[0]) / _LENGTH)]


def _pairs(links: NDArray[np.intp]) -> NDArray[np.intp]:
    return np.unique(np.sort(links[:, :2], axis=1), axis=0)


def _conflicts(points: Points, sizes: Floats, pairs: NDArray[np.intp]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return which edges each edge crosses, and which boxes it passes through."""
    starts, ends = points[pairs.T]
    apart = (pairs[:, None, :, None] != pairs[:, None, :]).all(axis=(2, 3))
    hits = _meet(starts[:, None], ends[:, None], points, sizes)
    hits[np.arange(len(pairs))[:, None], pairs] = False
    return cross(starts[:, None], ends[:, None], starts, ends) & apart, hits


def cross(start: Points, end: Points, first: Points, second: Points) -> NDArray[np.bool_]:
    """Say whether the segments from `start` to `end` cross those from `first` to `second`."""
    ours, theirs = (end - start).conj(), (second - first).conj()
    parts_them = (ours * (first - start)).imag * (ours * (second - start)).imag < 0
    return parts_them & ((theirs * (start - first)).imag * (theirs * (end - first)).imag < 0)


def _meet(start: Points, end: Points, centres: Points, sizes: Floats) -> NDArray[np.bool_]:
    """Say whether segments meet boxes: they do unless an axis, or the segment's normal, parts them."""
    half, offset = (end - start) / 2, centres - (start + end) / 2
    wide, high, across, down = sizes[..., 0] / 2 + _MARGIN, sizes[..., 1] / 2 + _MARGIN, abs(half.real), abs(half.imag)
    near = (abs(offset.real) < wide + across) & (abs(offset.imag) < high + down)
    return near & (abs((half.conj() * offset).imag) < across * high + down * wide)
