"""Line ends that the file attaches to nothing, joined to a box where the drawing leaves no doubt."""

import numpy as np
from numpy.typing import NDArray

from pathgraph.importers._gpml.drawing import Drawing, Line

REACH = 10.0
"""How far from a box an end may stop, in the drawing's points. A usual box is 20 high."""

MARGIN = 5.0
"""How much further away every other box or label must be."""

_PAIRS_AT_ONCE = 2**20


def join_loose_ends(drawing: Drawing) -> set[Line]:
    """Attach each loose end that stops at one box and points at it. Return the lines that were changed."""
    ends = []
    for line in drawing.lines:
        if not (line.start and line.end) and not line.graphical and (path := drawing.path(line)):
            if not line.start:
                ends.append((line, "start", (*path[0], *path[1])))
            if not line.end:
                ends.append((line, "end", (*path[-1], *path[-2])))
    if not ends or not drawing.nodes:
        return set()
    labels = [id for id in drawing.captions if drawing.is_label(id)]
    ids = [*drawing.nodes, *labels]
    places = np.array([*(node.place for node in drawing.nodes.values()), *map(drawing.caption_place, labels)])
    points, step = np.array([end[2] for end in ends]), max(1, _PAIRS_AT_ONCE // len(ids))
    boxes = np.concatenate([_box_at(points[at : at + step], places) for at in range(0, len(ends), step)])
    found: dict[Line, dict[str, str]] = {}
    for (line, side, _), box in zip(ends, boxes.tolist(), strict=True):
        if 0 <= box < len(drawing.nodes):
            found.setdefault(line, {})[side] = ids[box]
    joined = set()
    for line, sides in found.items():
        start, end = sides.get("start", line.start), sides.get("end", line.end)
        if start != end:  # a short stroke beside one box is a mark, such as for "goes up"
            line.start, line.end = start, end
            joined.add(line)
    return joined


def _box_at(points: NDArray[np.float64], places: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the box at each end, or -1. A row of `points` is the end, then the point before it on its line."""
    with np.errstate(all="ignore"):
        tips, centres, halves = points[:, :2], places[:, :2], np.abs(places[:, 2:]) / 2
        gaps = [np.maximum(np.abs(tips[:, [axis]] - centres[:, axis]) - halves[:, axis], 0) for axis in (0, 1)]
        distances = np.hypot(*gaps)
        distances[np.isnan(distances)] = np.inf
        nearest, least = distances.argmin(axis=1), distances.min(axis=1)
        alone = (distances < least[:, None] + MARGIN).sum(axis=1) == 1
        # The line, drawn on past its end, must enter the box: one that merely passes by does not.
        heading = tips - points[:, 2:]
        sides = (centres[nearest] - tips + np.multiply.outer([-1, 1], halves[nearest] + 1)) / heading
        enters, leaves = sides.min(axis=0).max(axis=1), sides.max(axis=0).min(axis=1)
        return np.where((least <= REACH) & alone & (enters <= leaves) & (leaves >= 0), nearest, -1)
