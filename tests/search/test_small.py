"""The search in NumPy, the moderated statistic and the rotations, against the kernel and plain versions."""

import numpy as np
import pytest
from plain_search import assert_identical, assert_matches_plain, connected_sets, plain_tests, random_problem, run_search
from scipy import sparse, stats

from pathgraph._search import direct, graph
from pathgraph._search.evidence import Evidence


@pytest.mark.parametrize("size", [2, 3, 5, 6])
def test_every_connected_set_is_listed_once(size):
    adjacency = random_problem(size, n_extra=9)[0]
    walked, rows = graph.hubs_first(sparse.csr_array(adjacency))
    listed = np.sort(rows[graph.connected_sets(walked, size)], axis=1)
    assert sorted(map(tuple, listed)) == connected_sets(adjacency, size)


@pytest.mark.parametrize(("size", "k", "n_samples"), [(2, 1, 20), (4, 3, 5), (5, 3, 30), (6, "eigengap", 14)])
def test_numpy_finds_what_the_plain_version_finds(size, k, n_samples):
    problem = random_problem([size, n_samples], n_samples=n_samples, n_perms=70, shift=3)
    tests, result = plain_tests(*problem, size=size, k=k), run_search(*problem, size=size, k=k, alpha=0.2, direct=True)
    assert result.found > 0
    assert_matches_plain(result, tests, 0.2)
    assert (result.tested, result.singular) == (len(tests), sum(test is None for test in tests.values()))


def test_a_small_search_is_the_same_once_the_kernel_takes_its_permutations(monkeypatch):
    problem, results = random_problem(1, n_extra=12, n_perms=200), []
    for pays in False, True:
        monkeypatch.setattr(direct.KERNEL, "pays", lambda _, pays=pays: pays)
        results.append(run_search(*problem, direct=True))
    assert results[0].null_counts.sum() > 0
    assert_identical(*results)


@pytest.mark.parametrize("in_numpy", [False, True])
@pytest.mark.parametrize("factor", [1, 1e5])
def test_the_moderated_statistic_is_hotellings_with_a_ridge(in_numpy, factor):
    adjacency, z, contrasts = random_problem(2, n_samples=4, n_perms=5, shift=4)
    z[0] *= factor
    ridge = np.random.default_rng(0).uniform(1, 3, z.shape[1])
    result = run_search(adjacency, Evidence(z, ridge, 4), contrasts, size=3, k=3, alpha=0.5, direct=in_numpy)
    assert result.found > 5
    for genes, statistic, pvalue in zip(result.genes, result.statistic, result.pvalue, strict=True):
        covariance = (z[1:, genes].T @ z[1:, genes] + np.diag(ridge[genes])) / 6
        assert statistic == pytest.approx(z[0, genes] @ np.linalg.solve(covariance, z[0, genes]))
        assert pvalue == pytest.approx(stats.f.sf(statistic * 4 / 18, 3, 4), rel=1e-6, abs=0)
