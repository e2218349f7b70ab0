"""Array types, and the checks on the arrays and numbers that users pass."""

import math
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pathgraph.errors import InputError

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.intp]
BoolArray: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | None


def finite_matrix(name: str, values: Any) -> FloatArray:
    """Return a dense matrix of finite floats, or say why `values` are not one."""
    try:
        matrix = np.asarray(values.toarray() if sparse.issparse(values) else values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a matrix of numbers: {error}.") from None
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(f"{name} must be a matrix with at least one row and column; its shape is {matrix.shape}.")
    if not np.isfinite(matrix).all():
        raise InputError(f"{name} holds missing or infinite values. Remove or impute them first.")
    return matrix


def whole_seed(rng: Seed) -> int:
    """Return one number from which a run's randomness follows, so that it can be recorded and repeated."""
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool) and 0 <= rng < 2**63:
        return int(rng)
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a whole number from 0, a numpy Generator or None; got {rng!r}.") from None


def check_size(option: str, value: object) -> float:
    """Return a finite number from 0."""
    number = _real(value)
    if 0 <= number < math.inf:
        return number
    raise InputError(f"{option} must be a finite number from 0; got {value!r}.")


def check_share(option: str, value: object) -> float:
    """Return a number from 0 to 1, with both ends."""
    number = _real(value)
    if 0 <= number <= 1:
        return number
    raise InputError(f"{option} must be a number from 0 to 1; got {value!r}.")


def check_chance(option: str, value: object) -> float:
    """Return a number between 0 and 1, with neither end."""
    number = _real(value)
    if 0 < number < 1:
        return number
    raise InputError(f"{option} must be a number above 0 and below 1; got {value!r}.")


def _real(value: object) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
