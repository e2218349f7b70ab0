"""The chance that a weighted sum of chi-squares is positive, with relative accuracy however small it is.

With M(s) = Π (1 − s μⱼ)^(−mⱼ/2), that chance is (1 / 2πi) ∫ M(s) / s ds along any vertical line through (0, 1 / max μ).
On the line through the saddle point, the integrand peaks at the size of the answer, so no digits cancel. Imhof's
formula is the line through 0, where the answer is 1/2 less an integral and the far tail is lost.
"""

import numpy as np

from pathgraph.stats._arrays import FloatArray

_TOLERANCE = 1e-8
_GRID = np.linspace(-1, 1, 13)
_REACHES = np.arange(2.0, 64.0)
_MOST_NODES = 2**16


def chance_positive(weights: FloatArray, counts: FloatArray) -> FloatArray:
    """Return P(Σ weights[i, j] χ²(counts[j]) > 0) for each row i. Each row needs a positive weight."""
    scaled = weights / weights.max(axis=1, keepdims=True)
    saddle, log_peak = _saddle_point(scaled, counts)
    # At s = saddle + iy the integrand is its peak times Π (1 − iy aⱼ)^(−powerⱼ), the last factor being 1 / s.
    rates = np.hstack([scaled / (1 - saddle * scaled), -1 / saddle])
    powers = np.append(counts / 2, 1)
    width = 1 / np.sqrt(rates**2 @ powers)
    integral = _integrate(rates * width[:, None], powers)
    return np.minimum(np.exp(log_peak) * width * integral / np.pi, 1)


def _saddle_point(scaled: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return where log(M(s) / s) is least, as a column, and its value. Any point near it serves."""
    rows = np.arange(len(scaled))
    centre, radius = np.zeros((len(scaled), 1)), np.log(counts.sum() + 2)
    while True:
        logits = centre + radius * _GRID
        points = 1 / (1 + np.exp(-logits))
        values = np.log1p(-points[:, :, None] * scaled[:, None, :]) @ (counts / -2) - np.log(points)
        best = values.argmin(axis=1)
        centre, radius = logits[rows, best, None], radius * (_GRID[1] - _GRID[0])
        if radius**2 * len(counts) < 2:
            return points[rows, best, None], values[rows, best]


def _integrate(rates: FloatArray, powers: FloatArray) -> FloatArray:
    """Return ∫ Re Π (1 − iy aⱼ)^(−powerⱼ) dy over y > 0, by the trapezoid rule in u = asinh y with halving steps."""

    def terms(u: FloatArray) -> tuple[FloatArray, FloatArray]:
        products = np.sinh(u)[:, None] * rates[:, None, :]
        return np.exp(np.log1p(products**2) @ (powers / -2)) * np.cosh(u), products

    def total(u: FloatArray) -> FloatArray:
        modulus, products = terms(u)
        return (modulus * np.cos(np.arctan(products) @ powers)).sum(axis=1)

    reach = next((u for part in np.split(_REACHES, [8]) for u in part[terms(part)[0].max(axis=0) < 1e-12]), 64.0)
    nodes = 32
    estimate = (0.5 + total(np.arange(1, nodes) * (reach / nodes))) * (reach / nodes)
    while nodes < _MOST_NODES:
        coarser, step = estimate, reach / nodes
        estimate = (coarser + total((np.arange(nodes) + 0.5) * step) * step) / 2
        if (np.abs(estimate - coarser) < _TOLERANCE * estimate).all():
            return estimate
        nodes *= 2
    return np.where(np.abs(estimate - coarser) < 1e-6 * estimate, estimate, np.nan)
