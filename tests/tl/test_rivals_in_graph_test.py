"""The rivals as methods of `pg.tl.graph_test`."""

from typing import get_args

import literal_rivals as literal
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError
from pathgraph.stats._methods import METHODS, MethodName

RIVALS = {
    "pca": lambda x1, x2, adjacency: pg.stats.pca_t2(x1, x2, k=3),
    "bai_saranadasa": lambda x1, x2, adjacency: pg.stats.bai_saranadasa(x1, x2),
    "chen_qin": lambda x1, x2, adjacency: pg.stats.chen_qin(x1, x2),
    "srivastava_du": lambda x1, x2, adjacency: pg.stats.srivastava_du(x1, x2),
    "adaptive_neyman": pg.stats.neyman,
    "neyman": lambda x1, x2, adjacency: pg.stats.neyman(x1, x2, adjacency, k=3),
}
GRAPH = pg.simulate.random_graph(12, 24)


def run(adata, method, pathways=GRAPH, **options):
    pg.tl.graph_test(adata, "group", pathways=pathways, method=method, k=3, **options)
    return pg.get.results(adata)


def test_every_name_has_a_row():
    assert get_args(MethodName) == tuple(METHODS)


@pytest.mark.slow
@pytest.mark.parametrize("method", RIVALS)
def test_a_method_equals_its_array_function(method):
    data = pg.simulate.two_samples(GRAPH, 7, 9, shift=3)
    results, expected = run(data.to_anndata(), method), RIVALS[method](data.x1, data.x2, GRAPH.adjacency())
    assert list(results.columns) == list(run(data.to_anndata(), "auto").columns)
    [row] = results.itertuples()
    assert (row.method, row.k) == (method, expected.k)
    assert (row.statistic, row.pval) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("method", ["random_projection", "adaptive_neyman"])
def test_random_methods_follow_the_seed_and_not_the_gene_order(method):
    adata = pg.simulate.two_samples(GRAPH, 7, 9).to_anndata()
    first, again, other = (
        run(each, method, rng=rng)["pval"][0] for each, rng in ((adata, 1), (adata[:, ::-1].copy(), 1), (adata, 2))
    )
    assert first == pytest.approx(again)
    assert first != pytest.approx(other)


@pytest.mark.parametrize("equal_var", [True, False])
def test_the_universe_is_the_genes_of_all_pathways(equal_var):
    graph = pg.simulate.random_graph(60)
    adata, genes = pg.simulate.two_samples(graph, 5, 14, shift=0).to_anndata(), graph.genes
    adata.X[:5, :14] += np.linspace(0.2, 1.2, 14)
    chains = {"a": range(10), "b": range(8, 25), "c": range(25, 40)}
    pathways = [pg.Pathway(name, [(genes[i], genes[i + 1], 1) for i in rows[:-1]]) for name, rows in chains.items()]
    results = run(adata, "hypergeometric", pg.PathwayCollection(pathways), equal_var=equal_var).set_index("pathway")
    for name, rows in chains.items():
        expected = pg.stats.hypergeometric(adata.X[:5, :40], adata.X[5:, :40], rows, equal_var=equal_var)
        assert results.loc[name, ["statistic", "pval"]].tolist() == pytest.approx([expected.statistic, expected.pvalue])
    assert results["statistic"].max() > 0


def test_enrichment_needs_other_genes():
    with pytest.warns(DataWarning, match="Nothing could be tested"):
        [row] = run(pg.simulate.two_samples(GRAPH).to_anndata(), "hypergeometric").itertuples()
    assert np.isnan(row.pval)
    assert "no other genes" in row.note


@pytest.mark.slow
@pytest.mark.parametrize("method", ["pca", "random_projection", "bai_saranadasa", "srivastava_du"])
def test_a_batch_effect_is_adjusted_away(method):
    adata = pg.simulate.two_samples(GRAPH, 8, 8).to_anndata()
    adata.obs["batch"] = pd.Categorical(list("aaaaaabb" + "aabbbbbb"))
    before = run(adata, method, covariates="batch")["pval"][0]
    adata.X += np.outer(adata.obs["batch"] == "a", np.arange(12) / 4)
    assert run(adata, method, covariates="batch")["pval"][0] == pytest.approx(before)
    assert run(adata, method)["pval"][0] != pytest.approx(before)


@pytest.mark.parametrize("method", ["pca", "bai_saranadasa"])
def test_permutations_equal_testing_every_labelling(method):
    data = pg.simulate.two_samples(GRAPH, 4, 5, shift=4)
    statistics = np.array([RIVALS[method](*pair, None).statistic for pair in literal.every_labelling(data.x1, data.x2)])
    expected = stats.rankdata(-statistics)[0] / len(statistics)
    assert run(data.to_anndata(), method, n_perms=1000)["pval_perm"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("method", "option"),
    [
        ("chen_qin", {"covariates": "age"}),
        ("neyman", {"covariates": "age"}),
        ("adaptive_neyman", {"n_perms": 99}),
        ("hypergeometric", {"n_perms": 99}),
        ("pca", {"n_shuffles": 99}),
        ("srivastava_du", {"equal_var": False}),
    ],
)
def test_an_option_that_cannot_be_honoured_is_refused(method, option):
    adata = pg.simulate.two_samples(GRAPH).to_anndata()
    adata.obs["age"] = np.arange(40.0) % 7
    with pytest.raises(InputError, match=f"cannot honour {next(iter(option))}"):
        run(adata, method, **option)
