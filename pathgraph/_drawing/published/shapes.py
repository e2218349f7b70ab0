"""The outlines of boxes and organelles, and the heads of lines, in the drawing's pixels."""

from cmath import rect
from functools import lru_cache
from math import pi
from typing import NamedTuple

from pathgraph._drawing.published.paths import CIRCLE, Path, arc, joined, polygon, polyline, smooth_loop

_ROUNDING, _CUT_CORNER = 10, 18


@lru_cache(1024)
def outline(shape: str, width: float, height: float) -> Path:
    """Return a shape around the origin. One that is not known is a rectangle."""
    across, down = width / 2, height / 2
    if shape == "rounded":
        radius, points = min(_ROUNDING, across, down), []
        for quarter, corner in enumerate((1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)):
            centre = complex(corner.real * (across - radius), corner.imag * (down - radius))
            points += _QUARTER.placed(centre, radius * 1j**quarter).points
        return Path("MCLCLCLCZ", points)
    if shape == "octagon":
        x, y = across - min(_CUT_CORNER, across / 2), down - min(_CUT_CORNER, down / 2)
        half = [complex(across, -y), complex(across, y), complex(x, down), complex(-x, down)]
        return polygon(*half, *(-point for point in half))
    return _UNIT_SHAPES.get(shape, _SQUARE).stretched(across, down)


def _filling_the_square(path: Path) -> Path:
    across, down = [point.real for point in path.points], [point.imag for point in path.points]
    centre = complex(min(across) + max(across), min(down) + max(down)) / 2
    return path.placed(-centre).stretched(2 / (max(across) - min(across)), 2 / (max(down) - min(down)))


def _regular(corners: int) -> Path:
    """Return a regular polygon that points to the right."""
    return _filling_the_square(polygon(*(rect(1, 2 * pi * corner / corners) for corner in range(corners))))


def _mitochondrion() -> Path:
    """Return the outer membrane, and the inner one, whose folds reach in from above and below in turn."""

    def side(folds: tuple[float, ...]) -> list[complex]:
        def rim(x: float) -> complex:
            return complex(x, -0.86 * (1 - (x / 0.92) ** 2) ** 0.5)

        points = []
        for x in folds:
            depth = 0.22 * rim(x).imag
            points += [rim(x - 0.085), complex(x - 0.04, depth), complex(x + 0.04, depth), rim(x + 0.085)]
        return points

    upper, lower = side((-0.56, -0.22, 0.12, 0.46)), side((-0.6, -0.27, 0.07, 0.41))
    inner = [-0.9, -0.81 - 0.38j, *upper, 0.76 - 0.46j, 0.9, 0.82 + 0.36j, *(-point for point in lower), -0.75 + 0.48j]
    return joined([CIRCLE, smooth_loop(inner)])


def _sac(radius: float, sweep: float, thickness: float, ripple: float = 0) -> Path:
    """Return a flat sac with swollen ends, bent around the origin and lying to its right."""
    angles = [sweep * (step / 4 - 1) for step in range(9)]
    middles = [radius + ripple * (-1) ** step for step in range(9)]
    halves = [thickness * (0.8 if step in (0, 8) else 0.5) for step in range(9)]
    outer = [rect(middle + half, angle) for middle, half, angle in zip(middles, halves, angles, strict=True)]
    inner = [rect(middle - half, angle) for middle, half, angle in zip(middles, halves, angles, strict=True)]
    tip = rect(middles[0], sweep + 1.2 * thickness / radius)
    return smooth_loop([*outer, tip, *inner[::-1], tip.conjugate()])


def _sarcoplasmic() -> Path:
    """Return an upright tube with a swollen sac at each end."""
    right = [0.6 - 0.96j, 1 - 0.72j, 0.72 - 0.4j, 0.6, 0.72 + 0.4j, 1 + 0.72j, 0.6 + 0.96j]
    return smooth_loop([*right, *(-point for point in right)])


_QUARTER = arc(0, pi / 2)
_SQUARE = polygon(-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)
_UNIT_SHAPES = {
    "oval": CIRCLE,
    "triangle": _regular(3),
    "pentagon": _regular(5),
    "hexagon": _regular(6),
    "arc": arc(0, pi),
    "line": polyline(-1, 1),
    "brace": Path("MCCCC", [-1 + 1j, -1, -0.8, -0.5, -0.2, 0, -1j, 0, 0.2, 0.5, 0.8, 1, 1 + 1j]),
    "degradation": joined([CIRCLE.stretched(0.8, 0.8), polyline(-1 + 1j, 1 - 1j)]),
    "mitochondrion": _mitochondrion(),
    "golgi": _filling_the_square(joined(_sac(*sac) for sac in ((3, 0.5, 0.3), (3.6, 0.62, 0.3), (4.2, 0.45, 0.3)))),
    "reticulum": _filling_the_square(
        joined(_sac(*sac, 0.34, 0.07) for sac in ((2.2, 1.25), (2.9, 1.15), (3.6, 0.95))).stretched(-1, 1)
    ),
    "sarcoplasmic": _sarcoplasmic(),
}


class Head(NamedTuple):
    """The end of a line that runs to the right and stops at the origin."""

    path: Path
    fill: str  # "ink", "paper" or ""
    length: float  # how far before the origin the line itself stops
    meaning: str = ""  # for the key


_TRIANGLE = polygon(0, -10 + 4.5j, -10 - 4.5j)
HEADS = {
    "arrow": Head(_TRIANGLE, "ink", 9, "leads to"),
    "stimulation": Head(_TRIANGLE, "paper", 10, "stimulates"),
    "necessary": Head(joined([_TRIANGLE, polyline(-13 + 5j, -13 - 5j)]), "paper", 10, "is needed for"),
    "inhibition": Head(polygon(-4 + 7j, -5 + 7j, -5 - 7j, -4 - 7j), "ink", 5, "inhibits"),
    "catalysis": Head(CIRCLE.placed(-4.5, 4), "paper", 8.5, "catalyses"),
    "binding": Head(polygon(0, -10 + 4.5j, -6, -10 - 4.5j), "ink", 6, "binds or modifies"),
    "transcription": Head(
        joined([polygon(-5j, -7 - 1.5j, -7 - 8.5j), polyline(-13, -13 - 5j), polyline(-13 - 5j, -7 - 5j)]),
        "paper",
        13,
        "is transcribed or translated",
    ),
    "cleavage": Head(polyline(-12, -12 - 7j, 7j), "", 12, "cleaves"),
    "bond": Head(_SQUARE.placed(-3.5, 3.5), "paper", 7),
    "left": Head(polyline(0, -7 - 6j), "", 0),
    "right": Head(polyline(0, -7 + 6j), "", 0),
    "gap": Head(Path("", []), "", 8),
    "receptor": Head(polyline(-6j, -8, 6j), "", 8),
    "round receptor": Head(arc(pi / 2, 3 * pi / 2).placed(0, 6), "", 6),
    "square receptor": Head(polyline(-6j, -6 - 6j, -6 + 6j, 6j), "", 6),
    "round ligand": Head(CIRCLE.placed(0, 4), "ink", 0),
    "square ligand": Head(_SQUARE.placed(0, 4), "ink", 0),
}
