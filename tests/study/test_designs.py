from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, plain_hotelling, run, smooth_values, study
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError


def with_covariates(n=30, seed=0, shift=1.0):
    adata, rng = study(n, seed, shift), np.random.default_rng(seed + 1000)
    case = adata.obs["group"].cat.codes.to_numpy()
    batch = rng.integers(2, size=n) + case
    adata.obs["batch"], adata.obs["age"] = [f"b{code}" for code in batch], rng.normal(50, 5, n) + 5 * case
    adata.obs["pair"] = [f"p{i // 2}" for i in range(n)]
    adata.X += rng.normal(size=(3, adata.n_vars))[batch] + 0.2 * adata.obs[["age"]].to_numpy()
    return adata


def test_hotelling_with_covariates_equals_manova():
    adata = with_covariates()
    design = pd.get_dummies(adata.obs[["group", "batch", "age"]], drop_first=True).assign(one=1).astype(float)
    for _, row in run(adata, covariates=["batch", "age"], method="hotelling").query("k > 1").iterrows():
        contrast = (design.columns == "group_case")[None] * 1.0
        table = (
            MANOVA(smooth_values(adata, row), design.to_numpy()).mv_test([("group", contrast)]).results["group"]["stat"]
        )
        assert row["pval"] == pytest.approx(table.loc["Wilks' lambda", "Pr > F"], rel=1e-8)


def test_pairs_give_the_paired_t_test():
    adata = with_covariates()
    adata.obs["sex"] = ["f", "f", "m", "m", "m", "m"] * 5  # follows from the pair, so adds nothing
    pg.tl.graph_test(adata, "group", covariates=["pair", "sex"])
    np.testing.assert_allclose(
        adata.var["graph_test_pval"][:23], stats.ttest_rel(adata.X[1::2], adata.X[::2]).pvalue[:23]
    )
    with pytest.raises(InputError, match="paired design needs no equal variances"):
        run(adata, covariates="pair", equal_var=False)


def test_confounding_names_the_covariates():
    adata = with_covariates()
    adata.obs["site"] = adata.obs["group"].astype(str) + adata.obs["batch"]
    adata.obs["dose"] = adata.obs["age"] + adata.obs["group"].cat.codes
    with pytest.raises(InputError, match="The covariate 'site' is confounded"):
        run(adata, covariates=["age", "site", "batch"])
    with pytest.raises(InputError, match="covariates 'age' and 'dose' are confounded"):
        run(adata, covariates=["batch", "age", "dose"])
    with pytest.raises(InputError, match="no degree of freedom"):
        run(adata[:4], covariates=["pair", "age"])


def test_donors_within_groups_lead_to_sample_key():
    adata = study(32)
    adata.obs["donor"] = (np.arange(32) % 8).astype(str)
    with pytest.raises(InputError, match="pass sample_key='donor' in its place, with min_cells=1"):
        run(adata, covariates="donor")
    with pytest.raises(InputError, match="Lower min_cells"):
        run(adata, sample_key="donor")


@pytest.mark.slow
@pytest.mark.parametrize("codes", [np.arange(60) // 20, np.repeat([101, 205, 307], 20), np.arange(1, 61) // 2 * 3])
def test_numbered_batches_and_pairs_are_noticed_and_ages_are_not(codes):
    adata = study(60)
    adata.obs["batch"], adata.obs["age"] = codes, np.random.default_rng(0).integers(30, 70, 60)
    run(adata, covariates="age")
    with pytest.warns(DataWarning, match="fitted as a slope"):
        run(adata, covariates="batch")


def test_split_by_equals_testing_each_level():
    adata = study(32)
    adata.obs["type"] = ["T"] * 16 + ["B"] * 14 + ["rare"] * 2
    with pytest.warns(DataWarning, match="Not tested, rare"):
        pg.tl.graph_test(adata, "group", split_by="type")
    assert pg.get.results(adata, split="rare")["note"].str.contains("has 1 sample").all()
    alone = pg.tl.graph_test(adata[:16], "group", copy=True)
    pd.testing.assert_frame_equal(pg.get.results(adata, split="T").drop(columns="split"), pg.get.results(alone))
    with pytest.raises(InputError, match="No level of 'type' can be tested"):
        run(adata[30:], split_by="type")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hotelling", "ridge", "adaptive"])
def test_few_arrangements_are_enumerated(method):
    adata = study(8, shift=1.5)
    observed, each = run(adata, method=method, n_perms=1000, k=1), []
    for chosen in combinations(range(8), 4):
        adata.obs["other"] = np.isin(range(8), chosen)
        each.append(run(adata, "other", method=method, k=1)["pval"])
    each, pvalues = np.array(each), observed["pval"].to_numpy() * (1 + 1e-9)
    order = np.argsort(pvalues)
    steps = [np.mean(each[:, order[rank:]].min(axis=1) <= pvalues[order[rank]]) for rank in range(3)]
    # Between ranks, the p-values of permutations are interpolated, which can swap two near neighbours.
    np.testing.assert_allclose(
        observed["pval_perm"], (each <= pvalues).mean(axis=0), atol=2.1 / 70 * (method == "adaptive")
    )
    np.testing.assert_allclose(observed["pval_fwer"][order], np.maximum.accumulate(steps), atol=2.1 / 70)
    assert observed["pval_perm"].min() >= 2 / 70


@pytest.mark.slow
def test_pairs_are_permuted_by_swapping():
    adata = with_covariates(12)
    pg.tl.graph_test(adata, "group", covariates="pair", n_perms=100, method="ridge")
    assert pg.get.comparisons(adata)[["n_perms", "exact_perms"]].to_numpy().tolist() == [[63, True]]
    observed, each = run(adata, covariates="pair", n_perms=100, method="ridge"), []
    for swaps in product([0, 1], repeat=6):
        adata.obs["other"] = np.repeat(swaps, 2) ^ (np.arange(12) % 2)
        each.append(run(adata, "other", covariates="pair", method="ridge")["pval"])
    np.testing.assert_allclose(
        observed["pval_perm"], (np.array(each) <= observed["pval"].to_numpy() * (1 + 1e-9)).mean(axis=0)
    )


def test_random_permutations_are_seeded_and_never_give_zero():
    adata = study(shift=3)
    first = run(adata, n_perms=2000)
    assert first["pval_perm"][0] == first["pval_fwer"][0] == 1 / 2001
    np.testing.assert_allclose(first["pval_perm"][1:], first["pval"][1:], atol=0.05)
    assert first.equals(run(adata, n_perms=2000))
    assert not first.equals(run(adata, n_perms=2000, rng=np.random.default_rng(1)))


def test_with_no_other_arrangement_the_pvalue_is_one():
    adata = study(8)
    adata.obs["row"], adata.obs["column"] = list("aaaabbbb"), list("wxyzxwzy")
    with pytest.warns(DataWarning, match="only 1 arrangement"):
        assert (run(adata, covariates=["row", "column"], n_perms=10)["pval_perm"] == 1).all()


@pytest.mark.slow
def test_family_wise_error_with_unbalanced_covariates():
    least = [
        run(with_covariates(20, seed, 0), covariates=["batch", "age"], n_perms=39)["pval_fwer"].min()
        for seed in range(200)
    ]
    assert stats.binomtest(int(np.sum(np.array(least) <= 0.2)), 200, 0.2).pvalue > 1e-3


def test_topology_tells_a_smooth_shift_from_a_rough_one():
    genes, rng = [f"g{i:02}" for i in range(20)], np.random.default_rng(0)
    chain, case = pg.Pathway("chain", pairwise(genes)), np.arange(40) % 2
    found = []
    for shift in (np.linspace(-1, 1, 20), np.tile([-1, 1], 10)):
        adata = make_adata(rng.normal(size=(40, 20)) + np.outer(case, shift), genes, group=case)
        found.append(run(adata, pathways=chain, energy="laplacian", n_shuffles=99)["pval_topology"][0])
    assert found[0] <= 0.02 < 0.5 < found[1]
    assert run(adata, pathways=chain, k=1.0, n_shuffles=9)["pval_topology"][0] == 1


def test_a_small_and_variable_group_gets_a_warning():
    adata = study(40)
    adata.obs["small"] = np.arange(40) < 10
    run(adata, "small")
    adata.X[:10] *= 2
    with pytest.warns(DataWarning, match="smaller group varies more"):
        run(adata, "small")
    assert set(run(adata, "small", equal_var=False)["method"]) == {"krishnamoorthy_yu"}


def test_groups_of_one_size_get_a_warning_only_for_very_unequal_variances():
    adata = study(40)
    adata.X[::2] *= 1.3
    run(adata)
    adata.X[::2] *= 2.5
    with pytest.warns(DataWarning, match="varies far more"):
        run(adata)


def test_without_equal_variances_no_column_pools_them_and_a_rough_pvalue_says_so():
    whole = run(study(40), equal_var=False, k=1.0)
    np.testing.assert_allclose(run(study(40), equal_var=False)["pval_hotelling"], whole["pval"])
    assert whole["note"].str.contains("may be too small").tolist() == [True, False, False]


@pytest.mark.slow
def test_unequal_variances_keep_their_level_where_the_pooled_test_does_not():
    rng, rejected = np.random.default_rng(0), np.zeros(2)
    for _ in range(500):
        x1, x2 = 3 * rng.normal(size=(12, 2)), rng.normal(size=(36, 2))
        rejected += (
            np.array([plain_hotelling(x1, x2)[1], pg.stats.graph_t2(x1, x2, np.zeros((2, 2)), equal_var=False).pvalue])
            < 0.05
        )
    assert rejected[0] > 100
    assert stats.binomtest(int(rejected[1]), 500, 0.05).pvalue > 1e-3
