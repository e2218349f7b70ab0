"""How often random genes would do as well as a set's own, with no resampling: in a sum of scores, or in an overlap.

A normal curve, or one fitted to three moments, is far too thin in the tail for a small set of skewed scores. The
saddlepoint formula of Lugannani and Rice (1980) uses the scores' whole distribution, and keeps its relative accuracy.
The overlap with a list of genes has an exact tail.
"""

import numpy as np
from scipy import sparse, special

from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._ranking.sets import row_of_each_entry

_GRID = np.sinh(np.linspace(-6, 6, 481)) / 4
"""The tilts at which the cumulants of standardised scores are tabulated."""
_CENTRE = 0.05


def random_gene_deviates(scores: FloatArray, weights: sparse.csr_array) -> FloatArray:
    """Return, for each row of `weights`, the standard normal value with the same upper tail as `weights @ scores`.

    The null hypothesis deals the scores to the genes at random. Weights may have either sign.
    """
    count, n_sets = len(scores), weights.shape[0]
    if not np.ptp(scores):
        return np.zeros(n_sets)
    scores = (scores - scores.mean()) / scores.std()
    values, repeats = np.unique(scores, return_counts=True)
    rows, squares = row_of_each_entry(weights), weights.power(2).sum(axis=1)
    # The formula draws genes with replacement. Drawn without, a set that is much of the background varies less.
    narrowing = np.maximum(squares - weights.sum(axis=1) ** 2 / count, 1e-9 * squares) / squares * count / (count - 1)
    sums = weights @ scores - _half_step(values, repeats) * abs(weights).max(axis=1).toarray().ravel()
    targets = sums / np.sqrt(squares * narrowing)

    # Genes of one weight in one set are one term.
    distinct, kinds = np.unique(weights.data, return_inverse=True)
    terms, times = np.unique(rows * len(distinct) + kinds, return_counts=True)
    rows, kinds = np.divmod(terms, len(distinct))
    unit = distinct[kinds] / np.sqrt(squares[rows])
    table = _Cumulants(values, repeats / count)

    def total(each: FloatArray) -> FloatArray:
        return np.bincount(rows, times * each, n_sets).astype(float)

    reach = np.arcsinh(_GRID[-1] / np.maximum.reduceat(np.abs(unit), np.searchsorted(rows, np.arange(n_sets))))
    low, high = -reach, reach
    for _ in range(36):
        middle = (low + high) / 2
        short = total(unit * table.slope(np.sinh(middle)[rows] * unit)) < targets
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    tilts = np.sinh(high)
    at = tilts[rows] * unit
    root = np.sign(tilts) * np.sqrt(2 * np.maximum(tilts * targets - total(table.level(at)), 0))
    standardised = tilts * np.sqrt(total(unit**2 * table.curvature(at)))
    central = np.abs(root) < _CENTRE
    ratio = np.where(central, 1, standardised) / np.where(central, 1, root)
    skewness = total(unit**3) * np.mean(scores**3)
    deviates = root + np.where(central, skewness / 6, np.log(np.maximum(ratio, 1e-300)) / np.where(central, 1, root))
    # At the very end of a sum's range the correction fails, and Chernoff's bound is the sharper of the two.
    bound = -special.ndtri_exp(-(np.maximum(np.abs(root), _CENTRE) ** 2) / 2)
    return np.where(central, deviates, np.sign(root) * np.maximum(np.sign(root) * deviates, bound))


def _half_step(values: FloatArray, repeats: np.ndarray) -> float:
    """Return half the step by which a sum of tied scores moves: a tail must hold all of the value that was seen."""
    commonest = int(repeats.argmax())
    around = values[max(commonest - 1, 0) : commonest + 2]
    return float(np.diff(around).max() / 2) if repeats[commonest] > 1 else 0.0


class _Cumulants:
    """The cumulant generating function of one random gene's score, and its first two derivatives."""

    def __init__(self, values: FloatArray, shares: FloatArray) -> None:
        values, shares = _thinned(values, shares)
        exponents = _GRID[:, None] * values
        peaks = exponents.max(axis=1)
        tilted = np.exp(exponents - peaks[:, None]) * shares
        totals = tilted.sum(axis=1)
        self._levels, self._slopes = np.log(totals) + peaks, tilted @ values / totals
        self._curvatures = np.einsum("ij,ij->i", tilted, (values - self._slopes[:, None]) ** 2) / totals

    def level(self, tilts: FloatArray) -> FloatArray:
        left = np.clip(np.searchsorted(_GRID, tilts) - 1, 0, len(_GRID) - 2)
        return self._levels[left] + (tilts - _GRID[left]) * (self._slopes[left] + self.slope(tilts)) / 2

    def slope(self, tilts: FloatArray) -> FloatArray:
        return np.interp(tilts, _GRID, self._slopes)

    def curvature(self, tilts: FloatArray) -> FloatArray:
        return np.interp(tilts, _GRID, self._curvatures)


def _thinned(values: FloatArray, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Pool sorted values that lie within a hundredth of a standard deviation."""
    _, pools = np.unique(np.round(values * 100), return_inverse=True)
    pooled = np.bincount(pools, shares).astype(float)
    return np.bincount(pools, shares * values) / pooled, pooled


def overlaps(listed: BoolArray, members: sparse.csr_array) -> tuple[IntArray, FloatArray, FloatArray]:
    """Return each set's number of listed genes, that over its expected number, and the log of its exact upper tail."""
    total, drawn = len(listed), int(listed.sum())
    sizes, counts = np.diff(members.indptr), np.rint(members @ listed.astype(float)).astype(np.intp)
    log_tails = np.zeros(len(sizes))
    for size in np.unique(sizes[counts > 0]):
        # The hypergeometric chances, each from the one before: differences of large log factorials would lose digits.
        least = max(0, size + drawn - total)
        k = np.arange(least, min(size, drawn))
        steps = (size - k) / (k + 1) * (drawn - k) / (total - size - drawn + k + 1)
        log_chances = np.append(0, np.cumsum(np.log(steps)))
        tails = np.logaddexp.accumulate(log_chances[::-1])[::-1]
        log_tails[sizes == size] = tails[counts[sizes == size] - least] - tails[0]
    return counts, counts * total / (sizes * drawn), log_tails


def deviates_of(log_tails: FloatArray) -> FloatArray:
    """Return the standard normal values with these upper tails. A tail of 1 gets a finite one, below all others."""
    return -special.ndtri_exp(np.minimum(log_tails, -np.finfo(float).eps))
