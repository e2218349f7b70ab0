import mpmath
import numpy as np
import pytest
from scipy import linalg, special, stats

import pathgraph as pg
from pathgraph.stats._smooth.chi_square_sum import chance_positive


def samples(n, k, shift, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(2 * n, k)) * rng.uniform(0.3, 3, k)
    return values[:n] + shift, values[n:]


def ridge(x1, x2):
    return pg.stats.graph_t2(x1, x2, np.zeros((x1.shape[1],) * 2), k=1.0, method="ridge")


def rotated(x1, x2):
    n = len(x1)
    contrast = np.repeat([1, -1], n) / np.sqrt(2 * n)
    return np.vstack([contrast, linalg.null_space([contrast, np.ones(2 * n)]).T]) @ np.vstack([x1, x2])


def precise_pvalue(z):
    """The definition, with Imhof's integral, at 40 digits."""
    with mpmath.workdps(40):
        matrix = mpmath.matrix(z.tolist())
        scatter, vectors = mpmath.eigsy(matrix * matrix.T)
        weights = [g / (g + sum(scatter) / len(z)) for g in scatter]
        t = sum(w * vectors[0, j] ** 2 for j, w in enumerate(weights))

        def integrand(u):
            angle = sum(mpmath.atan((w - t) * u) for w in weights) / 2
            return mpmath.sin(angle) / (u * mpmath.fprod(1 + ((w - t) * u) ** 2 for w in weights) ** 0.25)

        cuts = [0, *(10**power for power in range(0, 20, 2)), mpmath.inf]
        return float(t), float(0.5 + mpmath.quad(integrand, cuts) / mpmath.pi)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "k", "shift", "below"),
    [(2, 3, 0, 1), (2, 6, 1e6, 1e-11), (3, 2, 3000, 1e-12), (4, 20, 1, 0.5), (4, 20, 200, 1e-12), (7, 5, 40, 1e-12)],
)
def test_equals_high_precision_arithmetic(n, k, shift, below):
    x1, x2 = samples(n, k, shift)
    result, (statistic, pvalue) = ridge(x1, x2), precise_pvalue(rotated(x1, x2))
    assert pvalue < below
    np.testing.assert_allclose([result.statistic, result.pvalue], [statistic, pvalue], rtol=1e-7)


@pytest.mark.parametrize(("n", "k"), [(3, 2), (4, 15)])
def test_equals_simulated_rotations(n, k):
    x1, x2 = samples(n, k, 1.5)
    z = rotated(x1, x2)
    hat = z @ np.linalg.solve(z.T @ z + np.sum(z**2) / len(z) * np.eye(k), z.T)
    turns = stats.uniform_direction(len(z)).rvs(200_000, random_state=0)
    share = np.mean(np.einsum("ij,jk,ik->i", turns, hat, turns) >= hat[0, 0])
    assert ridge(x1, x2).pvalue == pytest.approx(share, abs=4 * np.sqrt(share / 200_000))


@pytest.mark.parametrize("rest", [1, 2, 7, 54, 2000, 100_000])
@pytest.mark.parametrize("k", [1, 2, 10, 300])
def test_equal_weights_give_the_beta_tail(k, rest):
    for pvalue in (1 - 1e-6, 0.9, 0.3, 1e-3, 1e-12, 1e-40):
        unexplained = special.betaincinv(rest / 2, k / 2, pvalue)
        if 0 < unexplained < 1:
            found = chance_positive(np.array([[unexplained] * k + [unexplained - 1]]), np.array([1.0] * k + [rest]))
            np.testing.assert_allclose(found, special.betainc(rest / 2, k / 2, unexplained), rtol=1e-7)


def test_adaptive_is_the_cauchy_combination():
    x1, x2 = samples(5, 10, 1)
    options = {"adjacency": np.eye(10, k=1), "energy": "laplacian"}
    each = np.array([pg.stats.graph_t2(x1, x2, k=k, method="ridge", **options).pvalue for k in (2, 5, 10)])
    expected = stats.cauchy.sf(np.tan((0.5 - each) * np.pi).mean())
    assert pg.stats.graph_t2(x1, x2, k=2, method="adaptive", **options).pvalue == pytest.approx(expected)


@pytest.mark.parametrize(("k", "method"), [(4, "hotelling"), (5, "ridge")])
def test_auto_switches_at_half_the_degrees_of_freedom(k, method):
    arguments = *samples(5, 10, 1), np.eye(10, k=1)
    assert pg.stats.graph_t2(*arguments, k=k, method="auto") == pg.stats.graph_t2(*arguments, k=k, method=method)
