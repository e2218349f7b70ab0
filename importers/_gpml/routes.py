"""The corners of an elbowed or curved line, of which a file gives only the ends and at most one point on each leg.

Points and directions are complex numbers, x + iy.
"""

_CLEARANCE = 20
"""How far a line runs out from a box before it may turn back."""


def side_of(offset: complex) -> complex:
    """Return the direction, along one axis, that is nearest to an offset."""
    if abs(offset.real) > abs(offset.imag):
        return 1 if offset.real > 0 else -1
    return 1j if offset.imag > 0 else -1j


def elbow(points: list[complex], leaving: complex, arriving: complex) -> list[complex]:
    """Return the ends and corners of a line. `leaving` and `arriving` point away from what its ends rest on."""
    start, *waypoints, end = points
    corners, level = [start], bool(leaving.real)
    for point in [*(waypoints or _waypoints(start, end, leaving, arriving)), end]:
        last = corners[-1]
        corners.append(complex(point.real, last.imag) if level else complex(last.real, point.imag))
        level = not level
    return [*corners, end]


def _waypoints(start: complex, end: complex, leaving: complex, arriving: complex) -> list[complex]:
    """Return a point on each inner leg of the plainest route."""
    middle = (start + end) / 2
    first, last = start + _CLEARANCE * leaving, end + _CLEARANCE * arriving
    leaves_towards = ((end - start) / leaving).real > 0
    arrives_from = ((start - end) / arriving).real > 0
    if leaving == arriving:
        return [last if leaves_towards else first]
    if leaving == -arriving:
        return [first] if leaves_towards else [first, middle, last]
    return [] if leaves_towards and arrives_from else [first, last]
