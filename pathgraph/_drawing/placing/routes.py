"""Lines from box to box that pass behind no other box. Points are complex numbers, x + iy."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathgraph._drawing.placing.separation import Floats
from pathgraph._drawing.placing.tangles import TO_COMPLEX, Points, cross

_CLEARANCE = 2.5  # between a line and a box that it passes
_TURN_MARGIN = 5.0  # between a box and a turn around its corner
_LANES = (0.0, 2.4, 4.8, -1.6, 3.6, 1.2)  # how much further out each later line takes the same turn
_PORT_STEP = 3.5  # between the places where a line may end
_HEAD_RADIUS, _HEAD_ROOM = 3.2, 6.5  # from the middle of a head to another line, and to another head
_DIAGONALS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
_MOST_STEPS, _TRIED_PORTS = 5, 64
# Costs, in points of length.
_TURN, _SHARED_TURN, _CROSSING, _CLASH, _GRAZING, _BARRED = 14.0, 12.0, 10.0, 30.0, 300.0, 1e4


class Router:
    """Finds the lines one by one, each avoiding the ends and turns of the earlier ones.

    Lines of one sign from one box may run together as a trunk, since none can be mistaken for another.
    """

    def __init__(self, centres: Floats, sizes: Floats) -> None:
        self._centres, self._halves = centres @ TO_COMPLEX, sizes / 2
        self._low = (centres - sizes / 2 - _CLEARANCE).astype(np.float32)
        self._high = (centres + sizes / 2 + _CLEARANCE).astype(np.float32)
        reach = self._halves + _TURN_MARGIN
        corners = self._centres[:, None] + reach[:, :1] * _DIAGONALS.real + 1j * reach[:, 1:] * _DIAGONALS.imag
        self._corners, self._outwards = corners.ravel(), np.tile(_DIAGONALS, len(centres))
        self._turns = np.zeros(len(self._corners), dtype=int)
        self._ports = [_ports(centre, *half) for centre, half in zip(self._centres, self._halves.tolist(), strict=True)]
        self._drawn = np.empty((2, 0), dtype=complex)  # the two ends of each straight piece so far
        self._heads = np.empty(0, dtype=complex)
        self._trunks: dict[tuple[int, int], dict[int, complex]] = defaultdict(dict)  # each one's turn at a corner
        self._sights: dict[int, Floats] = {}

    def route(self, source: int, target: int, sign: int) -> list[complex]:
        """Return the points of a line, from the border of one box to the border of the other."""
        starts, ends = self._ports[source][0], self._ports[target][0]
        steps = ends - starts[:, None]
        costs = (
            np.abs(steps) + self._end_costs(source, steps.T, head=False).T + self._end_costs(target, -steps, head=True)
        )
        best = np.argsort(costs, axis=None, kind="stable")[:_TRIED_PORTS]
        best = best[costs.flat[best] < costs.flat[best[0]] + _CLASH]
        first, last = starts[best // len(ends)], ends[best % len(ends)]
        blocked = self._blocked(first, last, source, target)
        if blocked.all() and (turns := self._detour(source, target, self._trunks[source, sign])):
            line = np.array(
                [self._port(source, turns[0], head=False), *turns, self._port(target, turns[-1], head=True)]
            )
        else:
            choice = np.argmin(costs.flat[best] + _BARRED * blocked + self._clashes(first, last, head=True))
            line = np.array([first[choice], last[choice]])
        self._drawn = np.concatenate([self._drawn, [line[:-1], line[1:]]], axis=1)
        if sign:
            self._heads = np.append(self._heads, _head(line[-2], line[-1]))
        return line.tolist()

    def _end_costs(self, box: int, steps: Points, *, head: bool) -> Floats:
        """Return the cost of leaving each port by a step. A line should meet a box squarely, and near its middle."""
        points, normals = self._ports[box]
        squareness = (steps * normals.conj()).real / (np.abs(steps) + 1e-9)
        slant = (14 if head else 6) * (1 - squareness) ** 2 + _GRAZING * (squareness < (0.45 if head else 0.25))
        aside = np.abs(((points - self._centres[box]) * normals.conj()).imag)
        taken = (np.abs(points[:, None] - self._heads) < _HEAD_ROOM).any(axis=1)
        return slant + _BARRED * (squareness < 0) + 0.25 * aside + _CROSSING * taken

    def _clashes(self, starts: Points, ends: Points, *, head: bool) -> Floats:
        """Return what new pieces would cost in crossings, in running over heads, and in hiding their own."""
        starts, ends = starts[:, None], ends[:, None]
        costs = _CROSSING * cross(starts + 0.01 * (ends - starts), ends, *self._drawn).sum(axis=1)
        costs += _CLASH * (_distance(self._heads, starts, ends) < _HEAD_RADIUS).sum(axis=1)
        if head:
            own = _head(starts, ends)
            costs += _CLASH * (_distance(own, *self._drawn) < _HEAD_RADIUS).sum(axis=1)
            costs += _CLASH * (np.abs(own - self._heads) < _HEAD_ROOM).sum(axis=1)
        return costs

    def _port(self, box: int, turn: complex, *, head: bool) -> complex:
        """Return the best place on a box for a line to or from a turn."""
        points = self._ports[box][0]
        turns, lengths = np.full(len(points), turn), np.abs(turn - points)
        costs = lengths + self._end_costs(box, turn - points, head=head) + _BARRED * self._blocked(points, turns, box)
        if costs.min() >= _BARRED:  # The turn was chosen because the box's centre can see it.
            ray, (half_width, half_height) = turn - self._centres[box], self._halves[box]
            return self._centres[box] + ray / max(abs(ray.real) / half_width, abs(ray.imag) / half_height)
        costs += self._clashes(*((turns, points) if head else (points, turns)), head=head)
        return points[np.argmin(costs + head * 2 * _CLASH * (lengths < _HEAD_ROOM + 2))]

    def _detour(self, source: int, target: int, trunk: dict[int, complex]) -> list[complex]:
        """Return the turns of the cheapest way round the boxes, by Bellman and Ford's relaxation."""
        tolls = _TURN + _SHARED_TURN * self._turns
        tolls[list(trunk)] = _TURN / 5
        costs, onward = self._sight(source) + tolls, self._sight(target)
        previous, changed = np.full(len(costs), -1), np.flatnonzero(np.isfinite(costs))
        while changed.size:
            offers = costs[changed, None] + self._stretches[changed]
            best = offers.min(axis=0) + tolls
            better = np.flatnonzero(best < np.minimum(costs, (costs + onward).min()))
            previous[better], costs[better] = changed[offers[:, better].argmin(axis=0)], best[better]
            changed = better
        if not np.isfinite(costs + onward).any():
            return []
        way = [int(np.argmin(costs + onward))]
        while previous[way[0]] >= 0:
            way.insert(0, previous[way[0]])
        lanes = self._corners[way] + self._outwards[way] * np.take(_LANES, self._turns[way], mode="wrap")
        turns = [trunk.get(corner, lane) for corner, lane in zip(way, lanes, strict=True)]
        # An outer lane may run into a neighbour, and then the inner one has to be shared.
        if self._turns[way].any() and not self._is_clear(source, np.array(turns), target):
            turns = self._corners[way].tolist()
        self._turns[way] += [corner not in trunk for corner in way]
        trunk.update(zip(way, turns, strict=True))
        return turns

    def _is_clear(self, source: int, turns: Points, target: int) -> bool:
        return not (
            self._blocked(self._centres[[source]], turns[:1], source).any()
            or self._blocked(turns[:-1], turns[1:]).any()
            or self._blocked(turns[-1:], self._centres[[target]], target).any()
        )

    def _sight(self, box: int) -> Floats:
        """Return the distance from a box to each corner that it can see, but its own."""
        if box not in self._sights:
            blocked = self._blocked(np.full(len(self._corners), self._centres[box]), self._corners, box)
            blocked[4 * box : 4 * box + 4] = True
            self._sights[box] = np.where(blocked, np.inf, np.abs(self._corners - self._centres[box]))
        return self._sights[box]

    @cached_property
    def _stretches(self) -> Floats:
        """The distances between corners that see each other along a tangent, as all on a shortest way do."""
        steps = self._corners - self._corners[:, None]
        tangent = steps.real * steps.imag * (self._outwards.real * self._outwards.imag) <= 1e-6
        first, second = np.nonzero(np.triu(tangent & tangent.T, 1))
        lengths = np.full(steps.shape, np.inf)
        for start in range(0, len(first), 1024):
            rows, columns = first[start : start + 1024], second[start : start + 1024]
            blocked = self._blocked(self._corners[rows], self._corners[columns])
            lengths[rows, columns] = lengths[columns, rows] = np.where(blocked, np.inf, np.abs(steps[rows, columns]))
        return lengths

    def _blocked(self, starts: Points, ends: Points, *own: int) -> NDArray[np.bool_]:
        """Say of each segment whether it meets a box other than its `own`."""
        enter: Floats | float = 0.0
        leave: Floats | float = 1.0
        for axis, (start, end) in enumerate(((starts.real, ends.real), (starts.imag, ends.imag))):
            origin, rate = start.astype(np.float32)[:, None], (1 / (end - start + 1e-9)).astype(np.float32)[:, None]
            near, far = (self._low[:, axis] - origin) * rate, (self._high[:, axis] - origin) * rate
            enter, leave = np.maximum(enter, np.minimum(near, far)), np.minimum(leave, np.maximum(near, far))
        hits = np.less(enter, leave)
        hits[:, list(own)] = False
        return np.asarray(hits.any(axis=1))


def _head(start: Any, end: Any) -> Any:
    """Return the middle of the head of a line."""
    return end + 3.5 * (start - end) / (np.abs(start - end) + 1e-9)


def _distance(points: Points, starts: Points, ends: Points) -> Floats:
    """Return the distances from points to segments."""
    steps, offsets = ends - starts + 1e-9, points - starts
    return np.abs(offsets - steps * (offsets / steps).real.clip(0, 1))


def _ports(centre: complex, half_width: float, half_height: float) -> tuple[Points, Points]:
    """Return the places on a box's border where a line may end, and the outward direction at each."""
    points, normals = [], []
    for normal, depth, reach in ((1, half_width, half_height), (1j, half_height, half_width)):
        count = min(int((reach - 1.5) / _PORT_STEP), _MOST_STEPS)
        along = [step * max(_PORT_STEP, (reach - 5) / _MOST_STEPS) for step in range(-count, count + 1)]
        for side in (normal, -normal):
            points += [centre + side * (depth + 1j * offset) for offset in along]
            normals += [side] * len(along)
    return np.array(points), np.array(normals, dtype=complex)
