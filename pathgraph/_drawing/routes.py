"""Lines from box to box that pass behind no other box. Points are complex numbers, x + iy."""

from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pathgraph._drawing.separation import Floats
from pathgraph._drawing.tangles import Points

_CLEARANCE = 2.5  # between a line and a box that it passes
_TURN_MARGIN = 5.0  # between a box and a turn around its corner
_LANES = (0.0, 2.4, 4.8, -1.6, 3.6, 1.2)  # how much further out each later line takes the same turn
_PORT_STEP, _HEAD_ROOM = 3.5, 6.9  # between the places where a line may end, and between two heads
_DIAGONALS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
_MOST_STEPS, _TRIED_PORTS = 5, 48
# Costs, in points of length.
_TURN, _SHARED_TURN, _SHARED_TAIL, _SHARED_HEAD, _GRAZING = 14.0, 12.0, 3.0, 60.0, 300.0


class Router:
    """Finds the lines one by one, each avoiding the ends and turns of the earlier ones.

    Lines of one sign from one box may run together as a trunk, since none can be mistaken for another.
    """

    def __init__(self, centres: Floats, sizes: Floats) -> None:
        self._centres, self._halves = centres @ [1, 1j], sizes / 2
        self._low = (centres - sizes / 2 - _CLEARANCE).astype(np.float32)
        self._high = (centres + sizes / 2 + _CLEARANCE).astype(np.float32)
        reach = self._halves + _TURN_MARGIN
        corners = self._centres[:, None] + reach[:, :1] * _DIAGONALS.real + 1j * reach[:, 1:] * _DIAGONALS.imag
        self._corners, self._outwards = corners.ravel(), np.tile(_DIAGONALS, len(centres))
        self._turns = np.zeros(len(self._corners), dtype=int)
        self._ports = [_ports(centre, *half) for centre, half in zip(self._centres, self._halves.tolist(), strict=True)]
        # What it costs a tail, and a head, to use each port.
        self._tolls = [np.zeros((2, len(points))) for points, _ in self._ports]
        self._trunks: dict[tuple[int, int], dict[int, complex]] = defaultdict(dict)  # each one's turn at a corner
        self._sights: dict[int, Floats] = {}

    def route(self, source: int, target: int, sign: int) -> list[complex]:
        """Return the points of a line, from the border of one box to the border of the other."""
        (starts, leaving), (ends, arriving) = self._ports[source], self._ports[target]
        steps = ends - starts[:, None]
        costs = np.abs(steps) + self._end_costs(source, 0, steps.T, leaving).T
        costs += self._end_costs(target, 1, -steps, arriving)
        best = np.argsort(costs, axis=None, kind="stable")[:_TRIED_PORTS]
        first, last = np.unravel_index(best[costs.flat[best] < costs.flat[best[0]] + _SHARED_HEAD / 2], costs.shape)
        blocked = self._blocked(starts[first], ends[last], source, target)
        turns = self._detour(source, target, self._trunks[source, sign]) if blocked.all() else []
        if turns:
            start, end = self._port(source, 0, turns[0]), self._port(target, 1, turns[-1])
        else:
            start, end = first[blocked.argmin()], last[blocked.argmin()]
        self._tolls[source][0, start] += _SHARED_TAIL * (self._tolls[source][0, start] < _SHARED_TAIL)
        self._tolls[source][1, np.abs(starts - starts[start]) < _HEAD_ROOM - 2] += _SHARED_HEAD / 4
        self._tolls[target][:, np.abs(ends - ends[end]) < _HEAD_ROOM] += _SHARED_HEAD
        return [complex(point) for point in (starts[start], *turns, ends[end])]

    def _end_costs(self, box: int, end: int, steps: Points, normals: Points) -> Floats:
        """Return the cost of leaving each port by a step. A line should meet a box squarely, and near its middle."""
        squareness = (steps * normals.conj()).real / (np.abs(steps) + 1e-9)
        slant = (14 if end else 5) * (1 - squareness) ** 2 + _GRAZING * (squareness < (0.45 if end else 0.2))
        aside = np.abs(((self._ports[box][0] - self._centres[box]) * normals.conj()).imag)
        return slant + 1e4 * (squareness < 0) + 0.25 * aside + self._tolls[box][end]

    def _port(self, box: int, end: int, turn: complex) -> int:
        points, normals = self._ports[box]
        costs = np.abs(turn - points) + self._end_costs(box, end, turn - points, normals)
        return int(np.argmin(costs + 1e3 * self._blocked(points, np.full(len(points), turn), box)))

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
        line = np.array([self._centres[source], *turns, self._centres[target]])
        # An outer lane may run into a neighbour, and then the inner one has to be shared.
        if self._turns[way].any() and self._blocked(line[:-1], line[1:], source, target, slack=1.5).any():
            turns = self._corners[way].tolist()
        self._turns[way] += [corner not in trunk for corner in way]
        trunk.update(zip(way, turns, strict=True))
        return turns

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

    def _blocked(self, starts: Points, ends: Points, *own: int, slack: float = 0) -> NDArray[np.bool_]:
        """Say of each segment whether it meets a box other than its `own`."""
        enter: Floats | float = 0.0
        leave: Floats | float = 1.0
        for axis, (start, end) in enumerate(((starts.real, ends.real), (starts.imag, ends.imag))):
            origin, rate = start.astype(np.float32)[:, None], (1 / (end - start + 1e-9)).astype(np.float32)[:, None]
            near, far = (self._low[:, axis] + slack - origin) * rate, (self._high[:, axis] - slack - origin) * rate
            enter, leave = np.maximum(enter, np.minimum(near, far)), np.minimum(leave, np.maximum(near, far))
        hits = np.less(enter, leave)
        hits[:, list(own)] = False
        return hits.any(axis=1)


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
