"""A route as it is painted: a line with rounded turns, and a head that tells the sign."""

from dataclasses import dataclass

_TIP_GAP, _ARROW_LENGTH, _ARROW_WIDTH, _BAR_GAP, _BAR_WIDTH, _BAR_DEPTH = 0.6, 5.0, 4.0, 2.4, 6.0, 1.3
_DEEPEST_CUT = 2.4  # how far a rounded turn may leave its route; less than the route's clearance


@dataclass(frozen=True)
class Stroke:
    """A line and its head. Points are complex numbers, x + iy."""

    line: list[complex]  # the start; then for each turn its beginning, control point and end; then the end
    head: list[complex]  # a filled polygon: an arrow for +1, a bar for -1, and none for 0


def stroke(route: list[complex], sign: int, outward: complex = -1) -> Stroke:
    """Return the stroke along a route, which ends on a border that faces `outward`."""
    tip, back = route[-1], _unit(route[-2] - route[-1])
    if sign > 0:
        end, side = tip + back * (_TIP_GAP + _ARROW_LENGTH), 1j * back * _ARROW_WIDTH / 2
        head = [tip + back * _TIP_GAP, end + side, end - side]
    elif sign < 0:
        # A slanting bar stands further back, so that neither of its ends touches the box.
        slant = back / outward
        gap = max(
            _BAR_GAP, min((_BAR_WIDTH / 2 * abs(slant.imag) + 1) / max(slant.real, 0.5), abs(route[-2] - tip) / 2)
        )
        end, side = tip + back * (gap + _BAR_DEPTH), 1j * back * _BAR_WIDTH / 2
        head = [end + side, end - side, tip + back * gap - side, tip + back * gap + side]
    else:
        end, head = tip, []
    points = [*route[:-1], end]
    line = [points[0]]
    for before, turn, after in zip(points, points[1:], points[2:], strict=False):
        behind, ahead = _unit(before - turn), _unit(after - turn)
        radius = min(abs(before - turn) / 2, abs(after - turn) / 2, 4 * _DEEPEST_CUT / (abs(behind + ahead) + 1e-9))
        line += [turn + behind * radius, turn, turn + ahead * radius]
    return Stroke([*line, end], head)


def _unit(step: complex) -> complex:
    return step / abs(step) if step else 1
