"""The checks on real numbers that users pass as options."""

import math
from numbers import Real

from pathgraph.errors import InputError


def check_size(option: str, value: object) -> float:
    """Return a finite number from 0."""
    if 0 <= (number := _real(value)) < math.inf:
        return number
    raise InputError(f"{option} must be a finite number from 0; got {value!r}.")


def check_share(option: str, value: object) -> float:
    """Return a number from 0 to 1, with both ends."""
    if 0 <= (number := _real(value)) <= 1:
        return number
    raise InputError(f"{option} must be a number from 0 to 1; got {value!r}.")


def check_chance(option: str, value: object) -> float:
    """Return a number between 0 and 1, with neither end."""
    if 0 < (number := _real(value)) < 1:
        return number
    raise InputError(f"{option} must be a number above 0 and below 1; got {value!r}.")


def _real(value: object) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
