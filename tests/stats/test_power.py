import numpy as np
import pytest
from scipy import special, stats
from statsmodels.stats.power import TTestIndPower

import pathgraph as pg
from pathgraph.errors import InputError
from pathgraph.stats import extra_shift, power, sample_size


@pytest.mark.slow
@pytest.mark.parametrize(("k", "n1", "n2", "covariance"), [(3, 20, 20, "block"), (8, 6, 14, "diagonal")])
def test_power_is_what_simulation_gives(k, n1, n2, covariance):
    graph, rng, runs = pg.simulate.random_graph(), np.random.default_rng(0), 1500
    draws = (pg.simulate.two_samples(graph, n1, n2, k=k, covariance=covariance, rng=rng) for _ in range(runs))
    found = np.mean([pg.stats.graph_t2(data.x1, data.x2, graph.adjacency(), k=k).pvalue < 0.1 for data in draws])
    expected = power(1, k, n1, n2, alpha=0.1)
    assert found == pytest.approx(expected, abs=3.5 * np.sqrt(expected * (1 - expected) / runs))


def test_one_dimension_is_the_t_test():
    assert power(0.7**2, 1, 12, 18, alpha=0.01) == pytest.approx(TTestIndPower().power(0.7, 12, 0.01, ratio=1.5))
    assert sample_size(0.5**2, 1) == (64, 64)


@pytest.mark.parametrize("alpha", [0.05, 1e-4, 1e-9])
@pytest.mark.parametrize(("shift", "k", "n"), [(0.01, 2, 5), (1, 5, 100), (3, 38, 20), (30, 3, 4)])
def test_power_is_a_poisson_mixture_of_betas(shift, k, n, alpha):
    df, terms = 2 * n - k - 1, np.arange(500)
    tails = special.betainc(df / 2, k / 2 + terms, stats.beta.ppf(alpha, df / 2, k / 2))
    assert power(shift, k, n, alpha=alpha) == pytest.approx(stats.poisson.pmf(terms, shift * n / 4) @ tails, rel=1e-5)


def test_the_ends():
    assert power(0, 3, 10, alpha=0.01) == pytest.approx(0.01)
    assert power(1e4, 3, 1000) == 1
    assert extra_shift(0, 3, 10, added=4) == extra_shift(1, 3, 10, added=0) == 0
    assert sample_size(1e6, 1) == (2, 2)


@pytest.mark.parametrize("ratio", [1, 0.25, 1.1, 3])
@pytest.mark.parametrize(("shift", "k"), [(1e-4, 2), (1, 3), (4, 30)])
def test_sample_size_is_the_smallest_that_suffices(shift, k, ratio):
    n1, n2 = sample_size(shift, k, power=0.9, alpha=1e-3, ratio=ratio)
    assert n2 - 1 < round(ratio * n1, 6) <= n2
    fewer = n1 - 1, int(np.ceil(round(ratio * (n1 - 1), 6)))
    assert power(shift, k, *fewer, alpha=1e-3) < 0.9 <= power(shift, k, n1, n2, alpha=1e-3)


@pytest.mark.parametrize("shift", [1e-3, 0.2, 1])
def test_extra_shift_restores_the_power(shift):
    extras = {added: extra_shift(shift, 5, 100, added=added, alpha=0.01) for added in (1, 30, 193)}
    assert 0 < extras[1] < extras[30] < extras[193]
    for added, extra in extras.items():
        kept = power(shift + extra, 5 + added, 100, alpha=0.01)
        assert 1 - kept == pytest.approx(1 - power(shift, 5, 100, alpha=0.01), rel=1e-8)


def test_extra_shift_works_where_the_power_rounds_to_one():
    assert power(5, 5, 100) == 1
    assert extra_shift(5, 5, 100, added=10) > extra_shift(1, 5, 100, added=10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: power(-1, 3, 10), "shift"),
        (lambda: power(np.nan, 3, 10), "shift"),
        (lambda: power(1, 0.2, 10), "k must be a whole number"),
        (lambda: power(1, 19, 10), "at least 21 samples"),
        (lambda: power(1, 3, 1), "n1"),
        (lambda: power(1, 3, 10, alpha=5), "alpha"),
        (lambda: sample_size(0, 3), "fall short"),
        (lambda: sample_size(1, 3, power=80), "power"),
        (lambda: sample_size(1, 3, ratio=0), "ratio"),
        (lambda: extra_shift(1, 3, 10, added=16), "at least 21 samples"),
        (lambda: extra_shift(100, 3, 1000, added=1), "too close to 1"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
