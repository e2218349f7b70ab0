"""The power of Hotelling's test in k dimensions, from the noncentral F distribution, and what follows from it."""

import math
from bisect import bisect_left

import numpy as np
from scipy import special

from pathgraph._messages import check_count
from pathgraph.errors import InputError
from pathgraph.stats._arrays import check_chance, check_size

_MOST_SAMPLES = 10**9


def power(shift: float, k: int, n1: int, n2: int | None = None, *, alpha: float = 0.05) -> float:
    """Return the chance that Hotelling's test in k dimensions, such as `graph_t2`, has a p-value below `alpha`.

    For normal data, the scaled statistic follows the noncentral F(k, n₁ + n₂ − k − 1; n₁ n₂ / (n₁ + n₂) · Δ²).

    Parameters
    ----------
    shift
        The squared Mahalanobis length Δ² of the difference in means, within the k tested dimensions. For one
        dimension it is Cohen's d, squared.
    k
        The number of dimensions, ties included: a result's `k`.
    n1, n2
        The sizes of the groups; by default they are equal.
    alpha
        The level of the test.

    Examples
    --------
    >>> import pathgraph as pg
    >>> round(pg.stats.power(1, 3, 20), 2), round(pg.stats.power(1, 20, 20), 2)
    (0.71, 0.21)
    """
    k = check_count("k", k, 1)
    return 1 - _miss(check_size("shift", shift), k, *_sizes(k, n1, n2), check_chance("alpha", alpha))


def sample_size(shift: float, k: int, *, power: float = 0.8, alpha: float = 0.05, ratio: float = 1) -> tuple[int, int]:
    """Return the smallest sizes (n₁, n₂) of two groups that give Hotelling's test in k dimensions a wanted power.

    Parameters
    ----------
    shift, k, alpha
        As in `power`.
    power
        The wanted power.
    ratio
        n₂ is this times n₁, rounded up.

    Examples
    --------
    >>> import pathgraph as pg
    >>> pg.stats.sample_size(1, 3, power=0.9)
    (31, 31)
    """
    shift, k, ratio = check_size("shift", shift), check_count("k", k, 1), check_size("ratio", ratio)
    power, alpha = check_chance("power", power), check_chance("alpha", alpha)
    if not 1e-6 <= ratio <= 1e6:
        raise InputError(f"ratio is n2 / n1, and must be between 1e-6 and 1e6; got {ratio!r}.")

    def sizes(n1: int) -> tuple[int, int]:
        # In floats, 1.1 * 50 is a little over 55 and would round up to 56.
        return n1, math.ceil(round(ratio * n1, 6))

    def enough(n1: int) -> bool:
        n1, n2 = sizes(n1)
        return min(n1, n2) >= 2 and n1 + n2 - 2 >= k and 1 - _miss(shift, k, n1, n2, alpha) >= power

    most = 2
    while not enough(most):
        most *= 2
        if most > 2 * _MOST_SAMPLES:
            raise InputError(f"With shift={shift!r}, even {_MOST_SAMPLES:,} samples fall short of power={power!r}.")
    return sizes(bisect_left(range(most), True, lo=most // 2, key=enough))


def extra_shift(shift: float, k: int, n1: int, n2: int | None = None, *, added: int, alpha: float = 0.05) -> float:
    """Return how much Δ² must grow to keep the power when `added` more dimensions are tested.

    This is η(α, k, l) of Jacob, Neuvial and Dudoit (2012), section 3. Dimensions that hold less of the shift are
    better left out.

    Parameters
    ----------
    shift, k, n1, n2, alpha
        The test before the dimensions are added, as in `power`.
    added
        The number of dimensions added.

    Examples
    --------
    >>> import pathgraph as pg
    >>> round(pg.stats.extra_shift(1, 3, 20, added=17), 2)
    2.32
    """
    from scipy.optimize import brentq

    shift, k, added = check_size("shift", shift), check_count("k", k, 1), check_count("added", added)
    (n1, n2), alpha = _sizes(k + added, n1, n2), check_chance("alpha", alpha)
    # The chance of a miss keeps its digits where the power rounds to 1.
    miss = _miss(shift, k, n1, n2, alpha)
    if miss < 1e-100:
        raise InputError(f"With shift={shift!r} the power is too close to 1 to be matched. Try a smaller shift.")

    def surplus(extra: float) -> float:
        return miss - _miss(shift + extra, k + added, n1, n2, alpha)

    if surplus(0) >= 0:
        return 0.0
    most = shift
    while surplus(most) < 0:
        most *= 2
    return float(brentq(surplus, 0, most, xtol=1e-12 * shift))


def _sizes(k: int, n1: int, n2: int | None) -> tuple[int, int]:
    n1, n2 = check_count("n1", n1, 2), check_count("n2", n1 if n2 is None else n2, 2)
    if k > n1 + n2 - 2:
        raise InputError(f"Hotelling's test in {k:,} dimensions needs at least {k + 2:,} samples; got {n1} + {n2}.")
    return n1, n2


def _miss(shift: float, k: int, n1: int, n2: int, alpha: float) -> float:
    """Return 1 less the power."""
    from scipy.stats import ncf

    if not shift:
        return 1 - alpha
    df = n1 + n2 - k - 1
    unexplained = special.betaincinv(df / 2, k / 2, alpha)
    with np.errstate(divide="ignore", invalid="ignore"):  # SciPy 1.13 sets these flags on the way to a right answer.
        miss = float(ncf.cdf(df / k * (1 - unexplained) / unexplained, k, df, shift * n1 * n2 / (n1 + n2)))
    if math.isnan(miss):
        raise InputError(f"The power cannot be computed for shift={shift!r} and alpha={alpha!r}: they are too extreme.")
    return miss
