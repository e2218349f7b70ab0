"""The Neyman tests of Fan and Lin (1998) on a graph's coefficients, calibrated by permuting the labels."""

from weakref import WeakKeyDictionary

import numpy as np

from pathgraph._files import limits
from pathgraph.errors import LimitError
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._rivals.traces import ROUNDING
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import NO_VARIANCE, column_norms
from pathgraph.stats._smooth.case import Case, Outcome
from pathgraph.stats._smooth.spectrum import TIE_TOLERANCE

_BATCH_VALUES = 2**15
"""Permutations times coefficients in one batch, which then stays in the processor's cache."""

_LABELS: WeakKeyDictionary[Design, tuple[tuple[int, int], FloatArray]] = WeakKeyDictionary()


def adaptive_neyman(case: Case, n_perms: int | None = None) -> Outcome:
    """Test by the largest, over m, of Σ (Zⱼ² − 1) / √(2m) over the m smoothest coefficients. Zⱼ is Welch's t."""
    return _permutation_test(case, n_perms, adaptive=True)


def fixed_neyman(case: Case, n_perms: int | None = None) -> Outcome:
    """Test by the same sum at m = k."""
    return _permutation_test(case, n_perms, adaptive=False)


def _permutation_test(case: Case, n_perms: int | None, *, adaptive: bool) -> Outcome:
    name, k = ("adaptive_neyman", len(case.genes)) if adaptive else ("neyman", case.k)
    coefficients, ties = _coefficients(case, k)
    if not ties.size:
        return Outcome(name, k, note="undefined: the smooth coefficients do not vary")
    labels = _labels(case.reduction.design, n_perms, case.seed[0])
    first = 0 if adaptive else len(ties) - 1
    observed, flat = _partial_sums(labels[:1], coefficients, ties)
    if flat:
        return Outcome(name, k, note="undefined: a coefficient does not vary within the groups")
    best = first + int(observed[first:, 0].argmax())
    statistic, step = float(observed[best, 0]), max(_BATCH_VALUES // k, 256)
    # Labels drawn again, or swapped between groups of equal size, must count although they round differently.
    bar, extreme = statistic - 1e-7 * (1 + abs(statistic)), 1
    for start in range(1, len(labels), step):
        sums, _ = _partial_sums(labels[start : start + step], coefficients, ties)
        extreme += int(np.count_nonzero(sums[first:].max(axis=0) >= bar))
    return Outcome(name, int(ties[: best + 1].sum()), statistic, extreme / len(labels))


def _coefficients(case: Case, k: int) -> tuple[FloatArray, np.ndarray]:
    """Return the first k centred coefficients as rows, and the sizes of their runs of tied energy.

    A run that does not vary at all, as between two copies of one probe, is left out.
    """
    values, basis = case.reduction.values[:, case.genes], case.spectrum.vectors[:, :k]
    coefficients = (values - values.mean(axis=0)) @ basis
    run = np.cumsum(np.diff(case.spectrum.values[:k], prepend=-np.inf) > TIE_TOLERANCE) - 1
    sizes = case.reduction.norms[case.genes] @ np.abs(basis)
    varies = np.bincount(run, column_norms(coefficients)) > NO_VARIANCE * np.bincount(run, sizes)
    return coefficients.T[varies[run]], np.bincount(run)[varies]


def _partial_sums(labels: FloatArray, coefficients: FloatArray, ties: np.ndarray) -> tuple[FloatArray, bool]:
    """Return the statistic at the end of each run (rows) for each labelling (columns), and whether a variance is 0.

    Tied eigenvectors are arbitrary, so their coefficients share their mean variance: gene order then has no effect.
    """
    n1, ends = labels[0].sum(), np.cumsum(ties)
    n2, starts = labels.shape[1] - n1, ends - ties
    squares = np.add.reduceat(coefficients**2, starts)
    totals, weights = squares.sum(axis=1, keepdims=True), (1 / (n1 * (n1 - 1)), 1 / (n2 * (n2 - 1)))
    # The coefficients are centred, so the second group's sum is minus the first's.
    sums = np.square(coefficients @ labels.T)
    if len(ties) < len(sums):
        sums = np.add.reduceat(sums, starts)
    variances = (squares * (weights[0] - weights[1])) @ labels.T + totals * weights[1]
    variances -= sums * (weights[0] / n1 + weights[1] / n2)
    floor = ROUNDING * totals * max(weights)
    flat = bool((variances <= floor).any())
    sums *= ties[:, None] * (1 / n1 + 1 / n2) ** 2
    sums /= np.maximum(variances, floor, out=variances)
    return (np.cumsum(sums, axis=0) - ends[:, None]) / np.sqrt(2 * ends[:, None]), flat


def _labels(design: Design, n_perms: int | None, seed: int) -> FloatArray:
    """Return the group's indicator, and below it random permutations of it. A comparison's graphs all share them."""
    n = len(design.in_group)
    if n_perms is None:
        n_perms = 9_999 if n <= 2_000 else 999
    if n_perms * n > limits.DENSE_VALUES:
        raise LimitError(f"The Neyman tests cannot hold {n_perms:,} permutations of {n:,} samples.")
    if design not in _LABELS or _LABELS[design][0] != (n_perms, seed):
        labels = np.tile(design.in_group.astype(np.float64), (1 + n_perms, 1))
        np.random.default_rng(seed).permuted(labels[1:], axis=1, out=labels[1:])
        _LABELS[design] = (n_perms, seed), labels
    return _LABELS[design][1]
