"""Moving boxes apart, so that no two overlap whatever their first places."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

GAP = 9.0
"""The least space between two boxes, which lets an edge pass."""

LINKED_GAP = 17.0  # room for a head and a piece of its line


def separated(centres: Floats, sizes: Floats, links: NDArray[np.intp]) -> Floats:
    """Return centres near the given ones at which all boxes are at least `GAP` apart."""
    gaps = np.full((len(centres), len(centres)), GAP)
    gaps[links[:, 0], links[:, 1]] = gaps[links[:, 1], links[:, 0]] = LINKED_GAP
    wide, high = ((sizes[:, None, axis] + sizes[:, axis]) / 2 + gaps for axis in (0, 1))
    x, y = centres.T
    across, down = np.abs(x[:, None] - x), np.abs(y[:, None] - y)
    x = _spread(x, np.where((down < high) & (across / wide > down / high), wide, -np.inf))
    # This pass is the guarantee: it parts every pair that the first left above one another.
    y = _spread(y, np.where(np.abs(x[:, None] - x) < wide - 1e-6, high, -np.inf))
    return np.column_stack([x, y])


def _spread(places: Floats, needs: Floats) -> Floats:
    """Keep the order of `places`, and put each pair as far apart as it `needs`."""
    order = np.argsort(places, kind="stable")
    needs, forward, backward = needs[np.ix_(order, order)], places[order], places[order]
    for first in range(1, len(order)):
        last = len(order) - 1 - first
        forward[first] = max(forward[first], (forward[:first] + needs[first, :first]).max())
        backward[last] = min(backward[last], (backward[last + 1 :] - needs[last, last + 1 :]).min())
    # Both meet every need, and so does their mean, which pushes to neither side.
    return ((forward + backward) / 2)[np.argsort(order)]
