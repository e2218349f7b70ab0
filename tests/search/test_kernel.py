"""The kernel against the plain version."""

import mpmath
import networkx as nx
import numpy as np
import pytest
from numba._dispatcher import compute_fingerprint
from plain_search import (
    assert_identical,
    assert_matches_plain,
    connected_sets,
    plain_tests,
    random_adjacency,
    random_problem,
    run_search,
)
from scipy import sparse

from pathgraph._search.bases import smooth_bases
from pathgraph._search.evidence import Evidence
from pathgraph._search.graph import estimate_counts, hubs_first
from pathgraph._search.kernel import batch, spread
from pathgraph._search.problem import Inputs, Question
from pathgraph._search.run import lambda_min
from pathgraph.stats._smooth.energy import energy_matrix
from pathgraph.stats._smooth.spectrum import Spectrum

pytestmark = pytest.mark.slow

ENERGIES = ["mean_influence", "total_influence", "laplacian", "normalized_laplacian"]


def upstream_energy(adjacency):
    return energy_matrix(adjacency.T) + np.diag((adjacency < 0).sum(axis=1))


@pytest.mark.parametrize("n_perms", [0, 70])
@pytest.mark.parametrize(
    ("size", "k", "energy", "n_samples"),
    [
        (2, 1, "mean_influence", 20),
        (2, 2, "laplacian", 20),
        (3, 2, "total_influence", 8),
        (4, 0.5, "normalized_laplacian", 12),
        (5, 3, "mean_influence", 30),
        (5, 3, "mean_influence", 6),
        (5, 2, "mean_influence", 5),
        (5, 5, "laplacian", 14),
        (5, 2, upstream_energy, 14),
        (6, "eigengap", "laplacian", 20),
        (7, 1, "total_influence", 16),
        (8, 3, "mean_influence", 24),
        (12, 7, "laplacian", 30),
    ],
)
def test_exact_equals_exhaustive_equals_plain(size, k, energy, n_samples, n_perms):
    problem = random_problem([size, n_samples], n_extra=3, n_samples=n_samples, n_perms=n_perms, shift=3)
    options = {"size": size, "k": k, "energy": energy}
    tests = plain_tests(*problem, **options)
    # Halfway between two p-values, with a fifth of the subgraphs below.
    pvalues = np.unique([float(f"{test.pvalues[0]:.6g}") for test in tests.values() if test])
    alpha = pvalues[len(pvalues) // 5 :][:2].mean()
    exhaustive, exact = (run_search(*problem, **options, alpha=alpha, search=name) for name in ("exhaustive", "exact"))
    assert_matches_plain(exhaustive, tests, alpha)
    assert exhaustive.found > 0
    assert (exhaustive.tested, exhaustive.pruned) == (len(tests), 0)
    assert exhaustive.singular == sum(test is None for test in tests.values())
    assert_identical(exact, exhaustive, but=("tested", "pruned", "singular"))


@pytest.mark.parametrize(("size", "n_perms"), [(3, 0), (5, 0), (7, 0), (7, 5), (8, 10)])
def test_pruning_loses_no_find_of_real_or_permuted_labels(size, n_perms):
    pruned = found = null = 0
    for seed in range(25):
        problem = random_problem(seed, n_genes=16, n_extra=14, n_samples=60, n_perms=n_perms, shift=1)
        options = {"size": size, "alpha": 2e-4, "n_threads": 1}
        exact = run_search(*problem, **options)
        assert_identical(exact, run_search(*problem, **options, search="exhaustive"), but=("tested", "pruned"))
        pruned, found, null = pruned + exact.pruned, found + exact.found, null + exact.null_counts.sum()
    assert pruned > 0
    assert found > 0
    assert null > 0 or not n_perms


@pytest.mark.parametrize("n_perms", [0, 6])
@pytest.mark.parametrize("size", [3, 5, 7])
def test_euclidean_misses_only_below_lambda_min(size, n_perms):
    missed = pruned = 0
    for seed in range(4):
        problem = random_problem(seed, n_perms=n_perms, shift=2)
        tests = plain_tests(*problem, size=size, k=2)
        threshold = 1.001 * np.quantile([test.lengths[0] for test in tests.values()], 0.8)
        result = run_search(*problem, size=size, k=2, alpha=0.1, search="euclidean", threshold=threshold)
        assert_matches_plain(result, tests, 0.1, threshold)
        limit = lambda_min(Question(size, 2, "mean_influence", 0.1, "euclidean", 1, threshold), len(problem[1]) - 1)
        misses = {genes for genes, test in tests.items() if test.pvalues[0] < 0.1} - set(map(tuple, result.genes))
        assert all(tests[genes].least_eigenvalue < limit for genes in misses)
        if not n_perms:
            assert result.tested == sum(test.lengths[0] > threshold for test in tests.values())
        missed, pruned = missed + len(misses), pruned + result.pruned
    assert missed > 0
    assert pruned > 0


def test_ties_past_the_degrees_of_freedom_are_counted_as_singular():
    star = np.zeros((7, 7))
    star[0, 1:] = 1
    _, z, contrasts = random_problem(0, n_genes=7, n_samples=5, n_perms=20)
    result = run_search(star, z, contrasts, alpha=1, search="exhaustive")
    assert (result.tested, result.singular, result.found, result.null_counts.sum()) == (15, 15, 0, 0)


@pytest.mark.parametrize("search", ["exhaustive", "exact"])
def test_singular_subgraphs_are_never_finds(search):
    adjacency, z, contrasts = random_problem(3, n_extra=12)
    first, second = np.argwhere(adjacency)[0]
    z[:, second] = -2 * z[:, first]
    z[1:, np.argwhere(adjacency)[-1, 0]] = 0  # constant within each group, so T² would be infinite
    tests = plain_tests(adjacency, z, contrasts, size=3, k=3)
    result = run_search(adjacency, z, contrasts, size=3, k=3, alpha=0.3, search=search)
    assert_matches_plain(result, tests, 0.3)
    assert result.singular == sum(test is None for test in tests.values()) > 5


def test_tiny_pvalues_keep_their_digits():
    adjacency, z, contrasts = random_problem(1, n_genes=6, n_samples=12, n_perms=30)
    z[0] *= 1e5
    result = run_search(adjacency, z, contrasts, size=3, k=3, alpha=1e-30)
    assert result.found == len(connected_sets(adjacency, 3))
    with mpmath.workdps(60):
        for genes, pvalue in zip(result.genes, result.pvalue, strict=True):
            shift, residuals = mpmath.matrix(z[0, genes].tolist()), mpmath.matrix(z[1:, genes].tolist())
            ratio = (shift.T * mpmath.lu_solve(residuals.T * residuals, shift))[0]
            assert pvalue / float(mpmath.betainc(4, 1.5, 0, 1 / (1 + ratio), regularized=True)) == pytest.approx(1)


def test_swapped_groups_tie_with_the_real_ones_however_strong_the_shift():
    for factor in 3, 1e3, 1e6:
        adjacency, z, contrasts = random_problem(2, n_samples=8, n_perms=100)
        z[0] *= factor
        assert run_search(adjacency, z, contrasts, size=3, k=1).pvalue_fwer.min() == 2 / 70


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_the_unit_of_the_data_does_not_matter(scale):
    adjacency, z, contrasts = random_problem(4, n_perms=100)
    assert_matches_plain(run_search(adjacency, z * scale, contrasts), plain_tests(adjacency, z, contrasts), 0.02)


def test_the_screen_loses_nothing_among_nearly_equal_genes():
    adjacency, z, contrasts = random_problem(5, n_perms=200)
    z = z[:, :1] + 1e-3 * z
    result, tests = run_search(adjacency, z, contrasts, size=4, k=4), plain_tests(adjacency, z, contrasts, 4, 4)
    np.testing.assert_array_equal(result.null_counts, sum(test.pvalues[1:] < 0.02 for test in tests.values()))


def test_full_batches_and_pattern_tables_change_nothing(monkeypatch):
    problem = random_problem(6, n_extra=12, n_perms=10)
    expected = run_search(*problem, size=6)
    monkeypatch.setattr(batch, "PATTERN_CAPACITY", 20)
    monkeypatch.setattr(spread, "BATCH_SUBGRAPHS", 30)
    assert_identical(run_search(*problem, size=6), expected)


@pytest.mark.parametrize("max_finds", [1, 37, 1500])
@pytest.mark.parametrize(("n_samples", "factor"), [(20, 1), (2000, 100)], ids=["mixed k", "p-values underflow"])
def test_the_best_finds_are_kept_and_all_are_counted(max_finds, n_samples, factor):
    adjacency, z, contrasts = random_problem(7, n_genes=40, n_extra=40, n_samples=n_samples)
    z[0] *= factor
    whole, cut = (run_search(adjacency, z, contrasts, alpha=0.9, max_finds=most) for most in (10**6, max_finds))
    assert cut.found == whole.found == len(whole.genes) > 4000
    np.testing.assert_array_equal(cut.genes, whole.genes[:max_finds])
    np.testing.assert_array_equal(cut.holders, np.bincount(whole.genes.ravel(), minlength=40))


def test_modules_join_overlapping_finds_in_order_of_their_best():
    result = run_search(*random_problem(8, n_genes=80, n_extra=0, shift=3), size=2, k=2, alpha=1e-3)
    parts = list(nx.connected_components(nx.Graph(list(map(tuple, result.genes)))))
    assert len(parts) > 2
    assert [set(result.genes[result.module == number].ravel()) for number in range(len(parts))] == parts


@pytest.mark.parametrize("energy", ENERGIES)
@pytest.mark.parametrize("k", [1, 2, 0.4, 1.0, "eigengap"])
def test_stacked_bases_are_those_of_the_pathway_test(energy, k):
    rng = np.random.default_rng(0)
    for size in 2, 3, 5, 8:
        stack = np.array([random_adjacency(rng, size, rng.integers(size)) for _ in range(25)])
        for adjacency, vectors, kept in zip(stack, *smooth_bases(stack, energy, k), strict=True):
            spectrum = Spectrum.of(energy_matrix(adjacency, energy=energy))
            expected = spectrum.vectors[:, : spectrum.dimensions(k)]
            np.testing.assert_allclose(vectors[:, :kept] @ vectors[:, :kept].T, expected @ expected.T, atol=1e-9)


def test_the_estimate_is_exact_for_few_subgraphs_and_close_for_many():
    adjacency, z, contrasts = random_problem(9, n_genes=150, n_extra=140)
    counts = estimate_counts(hubs_first(sparse.csr_array(adjacency))[0], 6)
    assert counts[:4] == [len(connected_sets(adjacency, size)) for size in range(1, 5)]
    assert counts[4] > 30_000
    assert counts[5] == pytest.approx(run_search(adjacency, z, contrasts, size=6, search="exhaustive").tested, rel=0.1)


def test_numba_tells_the_usual_size_from_others_past_the_bytes_that_it_may_lose():
    adjacency, z, contrasts = random_problem(0)
    graph, _ = hubs_first(sparse.csr_array(adjacency))
    descriptions = []
    for size in 5, 6:
        inputs = Inputs(Question(size, 3, "laplacian", 0.01, "exhaustive", 1), graph, Evidence.plain(z), contrasts)
        searcher = spread.Searcher(spread.problem_of(inputs))
        descriptions.append([compute_fingerprint(each)[40:] for each in (searcher._space, searcher._screen)])
    assert all(usual != other for usual, other in zip(*descriptions, strict=True))
