"""Each rival against its published formula."""

from functools import partial

import anndata
import literal_rivals as literal
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pathgraph as pg
from pathgraph.errors import InputError

SHAPES = [(3, 3, 12), (7, 4, 2), (6, 9, 5), (5, 6, 40)]
GRAPH_FREE = ["hotelling_t2", "pca_t2", "random_projection_t2", "bai_saranadasa", "chen_qin", "srivastava_du"]


def samples(n1, n2, p, seed=0):
    rng = np.random.default_rng(seed)
    mixing = np.eye(p) + 0.3 * rng.normal(size=(p, p))
    return rng.normal(0.5, 1.5, size=(n1, p)) @ mixing + 8, rng.normal(size=(n2, p)) @ mixing + 8


def adjacency_and_basis(p):
    adjacency = pg.simulate.random_graph(p, 2 * p).adjacency()
    energies, basis = np.linalg.eigh(pg.stats.energy_matrix(adjacency))
    assert np.diff(energies).min() > 1e-6
    return adjacency, basis


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", ["bai_saranadasa", "srivastava_du", "chen_qin"])
def test_trace_tests_equal_their_formulas(name, shape):
    x1, x2 = samples(*shape)
    centre = np.vstack([x1, x2]).mean(axis=0)
    result, z = getattr(pg.stats, name)(x1, x2), getattr(literal, name)(x1 - centre, x2 - centre)
    assert (result.statistic, result.pvalue) == pytest.approx((z, stats.norm.sf(z)), rel=1e-9, abs=0)
    assert (result.method, result.k) == (name, shape[2])


@pytest.mark.slow
def test_bai_saranadasa_equals_degraph(shared):
    adata = anndata.read_h5ad(shared / "data/expression/loi2008.h5ad")
    reference = pd.read_csv(shared / "reference/loi2008_degraph_results.tsv", sep="\t")
    assert len(reference) == 11
    for row in reference.itertuples():
        x1, x2 = (
            adata[rows, row.genes.split()].X for rows in adata.obs.groupby("response", observed=True).groups.values()
        )
        result = pg.stats.bai_saranadasa(x1, x2)
        assert result.statistic == pytest.approx(row.bai_saranadasa_z, rel=1e-6)
        # DEGraph takes 1 less the distribution function, which is good to 1e-16 only.
        assert result.pvalue == pytest.approx(row.bai_saranadasa_pval, rel=1e-6, abs=2e-16)
        assert result.pvalue == pytest.approx(stats.norm.sf(row.bai_saranadasa_z), rel=1e-6, abs=0)


def test_hotelling_equals_its_formula():
    result = pg.stats.hotelling_t2(*samples(6, 9, 5))
    assert (result.statistic, result.pvalue) == pytest.approx(literal.hotelling(*samples(6, 9, 5)))


@pytest.mark.parametrize("shape", SHAPES)
def test_pca_uses_the_components_of_both_samples_together(shape):
    x1, x2 = samples(*shape)
    axes = np.linalg.eigh(np.cov(np.vstack([x1, x2]).T))[1][:, -2:]
    result = pg.stats.pca_t2(x1, x2, k=2)
    assert (result.statistic, result.pvalue) == pytest.approx(literal.hotelling(x1 @ axes, x2 @ axes))


@pytest.mark.parametrize(("k", "used"), [(None, 4), (2, 2), (0.2, 8)])
def test_random_projection_equals_its_formula(k, used):
    x1, x2 = samples(5, 6, 40)
    projection = np.random.default_rng(7).standard_normal((40, used))
    result = pg.stats.random_projection_t2(x1, x2, k=k, rng=7)
    assert (result.statistic, result.pvalue) == pytest.approx(literal.hotelling(x1 @ projection, x2 @ projection))
    assert result.k == used


def test_random_projection_of_few_genes_is_hotellings_test():
    x1, x2 = samples(9, 9, 5)
    assert pg.stats.random_projection_t2(x1, x2).pvalue == pytest.approx(literal.hotelling(x1, x2)[1])


@pytest.mark.parametrize("sizes", [(3, 3), (4, 6)])
@pytest.mark.parametrize("k", [None, 1, 3])
def test_neyman_equals_its_formula_over_all_labellings(sizes, k):
    (x1, x2), (adjacency, basis) = samples(*sizes, 8), adjacency_and_basis(8)
    sums = np.array([literal.neyman_sums(*pair) for pair in literal.every_labelling(x1 @ basis, x2 @ basis)])
    null = sums.max(axis=1) if k is None else sums[:, k - 1]
    exact = np.mean(null >= null[0] - 1e-9)
    result = pg.stats.neyman(x1, x2, adjacency, k=k, n_perms=40_000)
    assert result.statistic == pytest.approx(null[0])
    assert result.k == (k or sums[0].argmax() + 1)
    assert result.pvalue == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 40_000) + 1e-4)


@pytest.mark.parametrize("k", [None, 2])
def test_neyman_ignores_gene_order_where_energies_tie(k):
    (x1, x2), star = samples(5, 7, 7), np.zeros((7, 7))
    star[0, 1:] = 1
    order = np.random.default_rng(0).permutation(7)
    first = pg.stats.neyman(x1, x2, star, k=k)
    second = pg.stats.neyman(x1[:, order], x2[:, order], star[order][:, order], k=k)
    assert (first.statistic, first.pvalue, first.k) == pytest.approx((second.statistic, second.pvalue, second.k))
    assert first.k in (1, 6, 7)


def test_neyman_leaves_out_the_difference_of_two_copies():
    x1, x2 = samples(6, 8, 1)
    result = pg.stats.neyman(np.hstack([x1, x1]), np.hstack([x2, x2]), [[0, 1], [0, 0]], k=2)
    t = stats.ttest_ind(x1, x2, equal_var=False).statistic[0]
    assert (result.k, result.statistic) == (1, pytest.approx((t**2 - 1) / np.sqrt(2)))


def test_neyman_never_gives_zero():
    x1, x2 = samples(20, 20, 8)
    assert pg.stats.neyman(x1 + 100, x2, adjacency_and_basis(8)[0], n_perms=99).pvalue == 0.01


@pytest.mark.parametrize("equal_var", [True, False])
@pytest.mark.parametrize("genes", [range(12), range(25, 50), [0], range(100, 110)])
def test_hypergeometric_equals_fishers_test(genes, equal_var):
    rng = np.random.default_rng(0)
    x1, x2 = rng.normal(size=(6, 200)) + 2.5 * (np.arange(200) < 40), rng.normal(size=(12, 200))
    changed = stats.false_discovery_control(stats.ttest_ind(x1, x2, equal_var=equal_var).pvalue) <= 0.1
    inside = np.isin(np.arange(200), genes)
    table = [[np.sum(a & b) for b in (changed, ~changed)] for a in (inside, ~inside)]
    result = pg.stats.hypergeometric(x1, x2, genes, fdr=0.1, equal_var=equal_var)
    assert result.pvalue == pytest.approx(stats.fisher_exact(table, alternative="greater").pvalue, rel=1e-9, abs=0)
    assert result.statistic == table[0][0]
    assert result == pg.stats.hypergeometric(x1, x2, inside, fdr=0.1, equal_var=equal_var)


@pytest.mark.parametrize("genes", [[], [0, 0], [-1], [5], [True, False], ["a"], [0.5], [[0, 1]], 2, range(5)])
def test_hypergeometric_refuses_a_bad_set(genes):
    with pytest.raises(InputError, match="genes"):
        pg.stats.hypergeometric(*samples(6, 9, 5), genes)


@pytest.mark.parametrize("name", [*GRAPH_FREE, "neyman"])
def test_origin_unit_and_order_of_the_groups_change_nothing(name):
    test, (x1, x2) = getattr(pg.stats, name), samples(6, 9, 10)
    if name == "neyman":
        test = partial(test, adjacency=adjacency_and_basis(10)[0], n_perms=9)
    for unit in (1e-9, 1e9):
        assert test((x2 + 1e5) * unit, (x1 + 1e5) * unit).statistic == pytest.approx(test(x1, x2).statistic, rel=1e-6)


@pytest.mark.parametrize("name", [*GRAPH_FREE, "neyman"])
def test_groups_with_no_spread_get_no_pvalue(name):
    graph = [adjacency_and_basis(6)[0]] if name == "neyman" else []
    with pytest.raises(InputError, match="undefined"):
        getattr(pg.stats, name)(np.tile(np.arange(6) / 7 + 1, (5, 1)), np.full((6, 6), 0.3), *graph)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pg.stats.chen_qin(*samples(2, 9, 4)), "3 samples"),
        (lambda: pg.stats.srivastava_du(*samples(2, 2, 4)), "3 degrees"),
        (lambda: pg.stats.hotelling_t2(*samples(3, 3, 5)), "4 degrees"),
        (lambda: pg.stats.pca_t2(*samples(3, 3, 20), k=9), "k = 9 .* 4 degrees"),
        (lambda: pg.stats.pca_t2(*samples(3, 3, 20), k="eigengap"), "needs a graph"),
        (lambda: pg.stats.neyman(*samples(3, 3, 4), np.eye(5)), "5 genes"),
        (lambda: pg.stats.neyman(*samples(3, 3, 4), np.eye(4), n_perms=0), "n_perms"),
        (lambda: pg.stats.neyman(*samples(3, 3, 4), np.eye(4), n_perms=10**9), "cannot hold"),
        (lambda: pg.stats.bai_saranadasa([[1, np.nan]] * 3, [[1, 2]] * 3), "missing"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pca_t2", "random_projection_t2", "neyman"])
def test_exact_rivals_are_uniform_under_the_null(name):
    rng, options = np.random.default_rng(0), {"k": 3}
    if name == "neyman":
        options = {"adjacency": adjacency_and_basis(15)[0], "n_perms": 199, "rng": rng}
    mixing = np.eye(15) + 0.3 * rng.normal(size=(15, 15))
    draws = rng.normal(size=(1000, 12, 15)) @ mixing
    pvalues = [getattr(pg.stats, name)(x[:5], x[5:], **options).pvalue for x in draws]
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3
