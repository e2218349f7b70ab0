"""Outlines made of straight and curved pieces, which matplotlib and SVG can both paint."""

from cmath import rect
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import ceil, pi, tan
from typing import NamedTuple


class Path(NamedTuple):
    """Steps and their points, which are complex numbers, x + iy.

    M moves to a point and L draws a line to one. C draws a cubic curve and takes three points. Z closes the outline.
    """

    steps: str
    points: list[complex]

    def placed(self, origin: complex, turn: complex = 1) -> "Path":
        """Return the path turned and scaled by `turn`, and then moved to `origin`."""
        return Path(self.steps, [origin + turn * point for point in self.points])

    def stretched(self, across: float, down: float) -> "Path":
        """Return the path scaled by a factor along each axis."""
        return Path(self.steps, [complex(across * point.real, down * point.imag) for point in self.points])


def joined(paths: Iterable[Path]) -> Path:
    """Return several paths as one."""
    parts = list(paths)
    return Path("".join(part.steps for part in parts), [point for part in parts for point in part.points])


def polyline(*points: complex) -> Path:
    """Return the open line through some points."""
    return Path("M" + "L" * (len(points) - 1), list(points))


def polygon(*points: complex) -> Path:
    """Return the closed outline through some points."""
    return Path("M" + "L" * (len(points) - 1) + "Z", list(points))


def rectangle(left: float, top: float, width: float, height: float) -> Path:
    """Return a rectangle, by its top left corner."""
    corner = complex(left, top)
    return polygon(corner, corner + width, corner + complex(width, height), corner + 1j * height)


def arc(start: float, end: float) -> Path:
    """Return the part of the unit circle between two angles, clockwise on the page from the right."""
    count = ceil(abs(end - start) / (pi / 2))
    angles = [start + (end - start) * step / count for step in range(count + 1)]
    handle = 4j / 3 * tan((end - start) / count / 4)
    points = [rect(1, start)]
    for first, last in pairwise(rect(1, angle) for angle in angles):
        points += [first * (1 + handle), last * (1 - handle), last]
    return Path("M" + "C" * count, points)


CIRCLE = Path("MCCCCZ", arc(0, 2 * pi).points)


def smooth_loop(points: Sequence[complex]) -> Path:
    """Return a closed curve through some points (a Catmull-Rom spline)."""
    ring = [points[-1], *points, *points[:2]]
    controls = [points[0]]
    for before, first, last, after in zip(ring, ring[1:], ring[2:], ring[3:], strict=False):
        controls += [first + (last - before) / 6, last - (after - first) / 6, last]
    return Path("M" + "C" * len(points) + "Z", controls)
