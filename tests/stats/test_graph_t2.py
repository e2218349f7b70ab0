import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_studies import plain_basis, plain_hotelling, random_pathway
from scipy import sparse, stats

import pathgraph as pg
from pathgraph.errors import InputError

ENERGIES = ["mean_influence", "total_influence", "laplacian", "normalized_laplacian"]
SEEDS = st.integers(0, 10**6)


def draw(seed, n_genes=9, sizes=(14, 11)):
    rng = np.random.default_rng(seed)
    adjacency = random_pathway("p", list(range(n_genes)), rng, extra=seed % 4).adjacency().toarray()
    mixing = np.eye(n_genes) + rng.normal(size=(n_genes, n_genes)) / n_genes
    return *(rng.normal(size=(size, n_genes)) @ mixing for size in sizes), adjacency


@pytest.mark.parametrize(
    ("adjacency", "influence"),
    [
        ([[0, 1, 0, 0], [1, 0, 1, -1], [0, 1, 0, 0], [0, -1, 0, 0]], [0, 1, 1, 16 / 3]),
        ([[0, 1, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0], [0, 1, 0, 0]], [0, 0, 0, 4 / 3]),
    ],
)
def test_the_papers_examples(adjacency, influence):
    np.testing.assert_allclose(np.linalg.eigvalsh(pg.stats.energy_matrix(adjacency)), influence, atol=1e-12)
    laplacian = pg.stats.energy_matrix(sparse.csr_array(adjacency), energy="laplacian")
    np.testing.assert_allclose(np.linalg.eigvalsh(laplacian), [0, 1, 1, 4], atol=1e-12)


def test_energies_by_their_definitions():
    shift, _, adjacency = draw(3)
    shift = shift[0]
    total = sum((shift[i] - adjacency[:, i] @ shift) ** 2 for i in range(9) if adjacency[:, i].any())
    assert shift @ pg.stats.energy_matrix(adjacency + np.eye(9), energy="total_influence") @ shift == pytest.approx(
        total
    )
    expected = nx.normalized_laplacian_matrix(
        nx.from_numpy_array(((adjacency != 0) | (adjacency.T != 0)) * 1)
    ).toarray()
    np.testing.assert_allclose(pg.stats.energy_matrix(abs(adjacency), energy="normalized_laplacian"), expected)


@given(SEEDS, st.integers(1, 9))
def test_equals_the_plain_formula(seed, k):
    x1, x2, adjacency = draw(seed)
    basis, result = plain_basis(adjacency, k), pg.stats.graph_t2(x1, x2, adjacency, k=k)
    assert result.k == basis.shape[1]
    np.testing.assert_allclose([result.statistic, result.pvalue], plain_hotelling(x1 @ basis, x2 @ basis), rtol=1e-8)


@given(SEEDS, st.sampled_from(ENERGIES))
def test_all_genes_is_plain_hotelling(seed, energy):
    x1, x2, adjacency = draw(seed)
    assert pg.stats.graph_t2(x1, x2, adjacency, k=1.0, energy=energy).pvalue == pytest.approx(
        plain_hotelling(x1, x2)[1]
    )


@given(
    SEEDS, st.sampled_from(ENERGIES), st.sampled_from([0.2, 3, "eigengap"]), st.sampled_from(["hotelling", "adaptive"])
)
def test_order_of_genes_does_not_matter(seed, energy, k, method):
    x1, x2, adjacency = draw(seed)
    order, options = np.random.default_rng(seed).permutation(9), {"k": k, "energy": energy, "method": method}
    first = pg.stats.graph_t2(x1, x2, adjacency, **options)
    second = pg.stats.graph_t2(x2[::-1, order], x1[:, order], adjacency[np.ix_(order, order)], **options)
    assert (second.k, second.pvalue) == (first.k, pytest.approx(first.pvalue, rel=1e-7))


@pytest.mark.parametrize(
    ("k", "n_genes", "kept"),
    [(0.28, 25, 7), (0.2, 15, 3), (0.2, 16, 4), (5 / 6, 6, 5), (1, 6, 1), (1.0, 6, 6), (9, 6, 6)],
)
def test_forms_of_k(k, n_genes, kept):
    x1, x2, _ = draw(0, n_genes)
    assert pg.stats.graph_t2(x1, x2, np.eye(n_genes, k=1), k=k, energy="laplacian").k == kept


def test_eigengap_finds_two_cliques():
    x1, x2, _ = draw(0, 10)
    assert pg.stats.graph_t2(x1, x2, nx.to_numpy_array(nx.barbell_graph(5, 0)), k="eigengap", energy="laplacian").k == 2


def test_own_energy():
    x1, x2, adjacency = draw(1)
    result = pg.stats.graph_t2(x1, x2, adjacency, k=1, energy=lambda matrix: np.diag(np.arange(len(matrix))))
    assert result.pvalue == pytest.approx(stats.ttest_ind(x1[:, 0], x2[:, 0]).pvalue)
    with pytest.raises(InputError, match="symmetric"):
        pg.stats.graph_t2(x1, x2, adjacency, energy=lambda matrix: matrix)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "sizes"), [("hotelling", (14, 11)), ("ridge", (3, 2)), ("auto", (4, 4))])
def test_null_pvalues_are_uniform(method, sizes):
    pvalues = [pg.stats.graph_t2(*draw(seed, sizes=sizes), k=3, method=method).pvalue for seed in range(600)]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


def test_data_far_from_zero_keep_their_digits():
    x1, x2, adjacency = draw(2)
    expected = pg.stats.graph_t2(x1, x2, adjacency).pvalue
    assert pg.stats.graph_t2(x1 + 1e7, x2 + 1e7, adjacency).pvalue == pytest.approx(expected, rel=1e-6)
    assert pg.stats.graph_t2(x1 * 1e-20, x2 * 1e-20, adjacency).pvalue == pytest.approx(expected)


def test_unequal_variances_in_one_dimension_is_welch():
    x1, x2, _ = draw(0)
    result = pg.stats.graph_t2(3 * x1[:, :1], x2[:, :1], [[0]], equal_var=False)
    assert result.pvalue == pytest.approx(stats.ttest_ind(3 * x1[:, 0], x2[:, 0], equal_var=False).pvalue)


def test_unequal_covariances_by_the_published_formula():
    x1, x2, adjacency = draw(0, 4)
    parts = [np.cov(x.T) / len(x) for x in (3 * x1, x2)]
    inverse, shift = np.linalg.inv(sum(parts)), 3 * x1.mean(axis=0) - x2.mean(axis=0)
    ratios = [part @ inverse for part in parts]
    nu = 20 / sum((np.trace(a @ a) + np.trace(a) ** 2) / df for a, df in zip(ratios, (13, 10), strict=True))
    expected = stats.f.sf(shift @ inverse @ shift * (nu - 3) / (nu * 4), 4, nu - 3)
    assert pg.stats.graph_t2(3 * x1, x2, adjacency, k=4, equal_var=False).pvalue == pytest.approx(expected)


def test_undefined_tests_raise():
    x1, x2, adjacency = draw(0)
    with pytest.raises(InputError, match="k = 9 is more than the 4 degrees"):
        pg.stats.graph_t2(x1[:3], x2[:3], adjacency, k=9)
    twin = [*range(8), 0]
    with pytest.raises(InputError, match="singular"):
        pg.stats.graph_t2(x1[:, twin], x2[:, twin], adjacency, k=9)
    with pytest.raises(InputError, match="missing or infinite"):
        pg.stats.graph_t2(x1 * np.nan, x2, adjacency)
    with pytest.raises(InputError, match="constant: 0"):
        pg.stats.graph_t2(x1 * np.arange(9), x2 * np.arange(9), adjacency)
    with pytest.raises(InputError, match="Genes are columns"):
        pg.stats.graph_t2(x1, x2, adjacency[1:, 1:])


@pytest.mark.parametrize("k", [0, -1, 1.5, "all", True, np.nan, np.inf, None])
def test_bad_k(k):
    with pytest.raises(InputError, match="k must be"):
        pg.stats.graph_t2(*draw(0), k=k)
