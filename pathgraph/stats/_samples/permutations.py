"""Permuted labels as contrasts on the rotated data, and the p-values that follow from them."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from pathgraph._files import limits
from pathgraph._messages import LEVEL, progress
from pathgraph.errors import LimitError
from pathgraph.stats._arrays import FloatArray, IntArray, Seed
from pathgraph.stats._samples.design import Design

ROTATED = (
    "The labels of this design cannot be permuted exactly, so the samples were rotated at random instead. That assumes "
    "normal data."
)
LEAST_PERMUTATIONS = round(1 / LEVEL)
"""With fewer, no p-value can fall below the level."""
_TIE = 1e-6
"""Logarithms of p-values that differ by less are equal but for rounding, as for swapped groups of equal size."""


class Permutations(NamedTuple):
    """Arrangements of the labels. A p-value is (1 + those at least as extreme) / (1 + their number)."""

    contrasts: FloatArray
    """One unit row u for each arrangement, such that u @ Z is row 0 of Z under those labels."""
    exact: bool
    """Whether these are all arrangements but the observed one, rather than a random sample."""
    rotated: bool = False
    """Whether they are random rotations of the samples, which assume normal data, and no arrangements at all."""


def permute(design: Design, n_perms: int, rng: Seed) -> Permutations:
    """Return `n_perms` random arrangements of the labels, or all of them where there are no more.

    Labels move only among samples that agree in every categorical covariate, which is exact. With numeric covariates,
    what moves is the part of the labels that they do not explain (the Smith method of Winkler et al. 2014). Other
    contrasts than two groups are permuted only where that is exact, and otherwise the samples are rotated.
    """
    if design.donors is not None or (design.numbers and not design.two_groups):
        return rotate(design, n_perms, rng)
    n = len(design.tested)
    codes = np.column_stack([np.zeros(n, dtype=int), *design.factors.values()])
    stratum = np.unique(codes, axis=0, return_inverse=True)[1].ravel()
    strata = [np.flatnonzero(stratum == code) for code in range(stratum.max() + 1)]
    # Without numeric covariates, samples of one group and stratum are interchangeable.
    kinds = np.arange(n) if design.numbers else np.unique(design.tested, return_inverse=True)[1]
    others = math.prod(_count_arrangements(kinds[rows]) for rows in strata) - 1
    if not others and not design.two_groups:
        return rotate(design, n_perms, rng)
    exact, count = others <= n_perms, min(others, n_perms)
    if count * n > limits.DENSE_VALUES:
        raise LimitError(f"{count:,} permutations of {n:,} samples are too many to hold. Lower n_perms.")
    orders = np.empty((count + exact, n), dtype=np.intp)
    if exact:
        for order, parts in zip(orders, product(*(_arrangements(rows, kinds) for rows in strata)), strict=True):
            order[np.concatenate(strata)] = np.concatenate(parts)
        orders = orders[(kinds[orders] != kinds).any(axis=1)]
    else:
        generator = np.random.default_rng(rng)
        for rows in strata:
            orders[:, rows] = generator.permuted(np.broadcast_to(rows, (count, len(rows))), axis=1)
    return Permutations(_unit_contrasts(design, design.contrast[orders]), exact)


def rotate(design: Design, count: int, rng: Seed) -> Permutations:
    """Return random rotations. Each puts a random direction in row 0, on which alone a test depends (Langsrud 2005)."""
    if count * design.df > limits.DENSE_VALUES:
        raise LimitError(f"{count:,} rotations of {len(design.tested):,} samples are too many to hold. Lower n_perms.")
    directions = np.random.default_rng(rng).standard_normal((count, design.df + 1))
    return Permutations(directions / np.linalg.norm(directions, axis=1, keepdims=True), exact=False, rotated=True)


def _count_arrangements(kinds: IntArray) -> int:
    return math.factorial(len(kinds)) // math.prod(map(math.factorial, np.unique(kinds, return_counts=True)[1]))


def _arrangements(rows: IntArray, kinds: IntArray) -> Iterator[IntArray]:
    """Yield one order of `rows` for each distinct sequence of their kinds."""
    first = kinds[rows] == kinds[rows[0]]
    if first.all():
        yield rows
        return
    rests = list(_arrangements(rows[~first], kinds))
    for places in combinations(range(len(rows)), int(first.sum())):
        chosen = np.zeros(len(rows), dtype=bool)
        chosen[list(places)] = True
        for rest in rests:
            order = np.empty_like(rows)
            order[chosen], order[~chosen] = rows[first], rest
            yield order


def _unit_contrasts(design: Design, labels: FloatArray) -> FloatArray:
    if not len(labels):
        return np.empty((0, design.df + 1))
    contrasts = design.rotate(labels.T).T
    lengths = np.linalg.norm(contrasts, axis=1)
    # Labels that coincide with a covariate give no contrast. They count as the observed one, which is the safe side.
    void = lengths < 1e-7 * design.scale
    contrasts[void], lengths[void] = np.eye(1, design.df + 1), 1
    return contrasts / lengths[:, None]


def permuted_log_pvalues(
    whitened: FloatArray, contrasts: FloatArray, tail: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """Return log tail(|u @ whitened|²) for each contrast u.

    The tail is computed at some of the ranks, densest among the largest, and interpolated between them. That map is
    monotone and the same for all arrangements, so a permutation test built on it stays exact.
    """
    projected = whitened.T @ contrasts.T
    statistics = np.einsum("ij,ij->j", projected, projected)
    knots = np.sort(statistics)[_knot_ranks(len(statistics))]
    logs = np.log(np.clip(np.nan_to_num(tail(knots), nan=1), 1e-300, 1))
    return np.interp(statistics, knots, np.minimum.accumulate(logs))


@lru_cache
def _knot_ranks(count: int) -> IntArray:
    from_top = np.concatenate([np.geomspace(1, count, 12), np.linspace(1, count, 5)]).round().astype(np.intp)
    return np.unique(count - from_top)


def permutation_pvalues(
    tests: Sequence[Callable[[FloatArray], FloatArray]], pvalues: Sequence[float], permutations: Permutations
) -> tuple[FloatArray, FloatArray]:
    """Return each test's permutation p-value, and its step-down family-wise one (Westfall and Young).

    `tests` give logarithms of p-values for contrasts. They are taken from the largest observed p-value to the
    smallest, so that only a running minimum is held.
    """
    contrasts = np.vstack([np.eye(1, permutations.contrasts.shape[1]), permutations.contrasts])
    order = np.argsort(pvalues, kind="stable")
    least = np.full(len(contrasts), np.inf)
    single, family = np.empty(len(order)), np.empty(len(order))
    for index in progress(order[::-1], desc="Permuting", unit="component"):
        logs = tests[index](contrasts)
        np.minimum(least, logs, out=least)
        single[index], family[index] = (np.count_nonzero(each <= logs[0] + _TIE) / len(logs) for each in (logs, least))
    family[order] = np.maximum.accumulate(family[order])
    return single, family
