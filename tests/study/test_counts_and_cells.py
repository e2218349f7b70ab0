import warnings

import decoupler as dc
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
from made_studies import make_adata, run, three_pathways
from scipy import sparse, stats

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError


def bulk(seed=0, n=12, n_genes=400):
    rng = np.random.default_rng(seed)
    means = np.outer(rng.uniform(0.5, 2, n), rng.lognormal(6, 0.7, n_genes))
    adata = make_adata(rng.negative_binomial(50, 50 / (50 + means)), group=np.arange(n) % 2)
    return pg.pp.attach(adata, three_pathways(), copy=True)


def cells(seed=0, donors=8, each=40, paired=False):
    """Sparse counts with donor effects and no effect of the group."""
    rng = np.random.default_rng(seed)
    donor = np.repeat(np.arange(donors), each)
    counts = rng.poisson(0.7 * rng.lognormal(0, 0.4, (donors, 60))[donor])
    group = np.arange(len(donor)) % 2 if paired else donor % 2
    adata = make_adata(
        sparse.csr_matrix(counts.astype(np.float32)),
        group=pd.Categorical(np.array(["a", "b"])[group]),
        donor=pd.Categorical([f"d{i}" for i in donor]),
    )
    return pg.pp.attach(adata, three_pathways(), copy=True)


def test_counts_are_normalised_and_the_run_says_so(capsys):
    adata = bulk()
    adata.X[:, 0] = np.arange(12) == 3
    counts = adata.X.copy()
    pg.tl.graph_test(adata, "group")
    assert "raw counts" in capsys.readouterr().err
    assert pg.get.params(adata)["normalization"] == "log_cpm"
    assert pg.get.comparisons(adata)["n_low_counts"].tolist() == [1]
    assert np.isnan(adata.var["graph_test_t"]["g0"])
    np.testing.assert_array_equal(adata.X, counts)


def test_size_factors_withstand_depth_and_a_few_dominant_genes():
    adata = bulk()
    adata.X[1::2] *= 3
    adata.X[1::2, -10:] *= 100
    adata.X[1::2, 0] *= 4
    pg.tl.graph_test(adata, "group")
    shifts = adata.var["graph_test_shift"]
    assert abs(shifts[1:23].mean()) < 0.1
    assert shifts["g0"] == pytest.approx(2, abs=0.4)


def test_many_genes_that_rise_leave_no_shift_in_the_others():
    adata = bulk(n=60, n_genes=2000)
    adata.X[1::2, -600:] *= 3
    pg.tl.graph_test(adata, "group")
    assert abs(adata.var["graph_test_shift"].mean()) < 0.03


def poisson_counts(depths, seed=0, **obs):
    rng = np.random.default_rng(seed)
    values = rng.poisson(np.outer(depths, rng.lognormal(3, 0.5, 400)))
    return pg.pp.attach(make_adata(values, group=np.arange(len(depths)) % 2, **obs), three_pathways(), copy=True)


@pytest.mark.slow
def test_a_deeper_group_does_not_look_shifted():
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # of variances that differ by chance
        pvalues = np.concatenate([run(poisson_counts([0.7, 20] * 60, seed), k=1)["pval"] for seed in range(40)])
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


@pytest.mark.filterwarnings("ignore:.*technical replicates")  # which Poisson counts are
def test_thinning_is_recorded_and_depends_on_no_order_or_other_pathway():
    adata = poisson_counts([1, 20] * 6)
    expected = run(adata)
    pd.testing.assert_frame_equal(run(adata[::-1, ::-1]), expected)
    assert run(adata, pathways=three_pathways().select("a"))["pval"][0] == pytest.approx(expected["pval"][0])
    assert pg.get.params(pg.tl.graph_test(adata, "group", copy=True))["normalization"] == "thinned_log_cpm"


def test_a_depth_that_a_covariate_explains_is_left_alone():
    deep = np.where(np.arange(40) % 2, np.arange(40) < 36, np.arange(40) < 4)
    adata = poisson_counts(np.where(deep, 20, 1), batch=deep)
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # of the shallow group's variance
        pg.tl.graph_test(adata, "group", covariates="batch")
    assert pg.get.params(adata)["normalization"] == "log_cpm"


def test_normalising_does_not_depend_on_the_pathways():
    adata = bulk()
    assert run(adata, pathways=three_pathways().select("a"))["pval"][0] == pytest.approx(run(adata)["pval"][0])


def test_values_that_are_not_logarithms_get_a_warning():
    adata = bulk()
    with pytest.warns(DataWarning, match="raw counts, and were tested as if"):
        run(adata, normalize=False)
    expected = run(adata)["pval"]
    adata.X = adata.X + 1e-6
    with pytest.warns(DataWarning, match="do not look like logarithms"):
        run(adata)
    np.testing.assert_allclose(run(adata, normalize=True)["pval"], expected, rtol=1e-4)
    adata.X[0, 0] = -1
    with pytest.raises(InputError, match="negative"):
        run(adata, normalize=True)


def test_an_empty_library_is_named():
    adata = bulk()
    expected = run(adata[np.arange(12) != 2])
    adata.X[2] = 0
    with pytest.warns(DataWarning, match=r"nothing but zeros.*\(1\): s0002"):
        pd.testing.assert_frame_equal(run(adata), expected)


@pytest.mark.slow
def test_cells_are_not_replicates():
    with pytest.warns(DataWarning, match="Cells are not replicates"):
        pvalues = np.concatenate([run(cells(seed))["pval"] for seed in range(10)])
    assert stats.binomtest(int(np.sum(pvalues < 0.05)), len(pvalues), 0.05, alternative="greater").pvalue < 1e-6


@pytest.mark.slow
def test_donor_effects_give_uniform_pvalues_with_sample_key():
    pvalues = np.concatenate([run(cells(seed), sample_key="donor")["pval"] for seed in range(100)])
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("paired", [False, True])
def test_sample_key_equals_the_pseudobulk_of_scanpy_and_decoupler(paired):
    adata = cells(paired=paired)
    expected, options = (
        run(adata, sample_key="donor"),
        {"covariates": "donor" if paired else None, "pathways": three_pathways()},
    )
    with warnings.catch_warnings(action="ignore"):
        by_scanpy = sc.get.aggregate(adata, ["donor", "group"], "sum")
        by_decoupler = dc.pp.pseudobulk(adata, sample_col="donor", groups_col="group")
    pd.testing.assert_frame_equal(run(by_scanpy, **options), expected)
    pd.testing.assert_frame_equal(run(by_scanpy, layer="sum", sample_key="donor", pathways=three_pathways()), expected)
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # of the profiles of no cells
        pd.testing.assert_frame_equal(run(by_decoupler, **options), expected)


def test_the_floor_on_cells_and_half_pairs():
    adata = cells(paired=True)
    few = (adata.obs["donor"] == "d0") & (adata.obs["group"] == "b") & (np.arange(adata.n_obs) > 6)
    with pytest.warns(DataWarning, match=r"(?s)fewer than 10 cells.*d0 \(b\).*add nothing to a paired test.*d0 \(a\)"):
        done = pg.tl.graph_test(adata[~few], "group", sample_key="donor", copy=True)
    assert pg.get.comparisons(done)[["n_group", "n_reference", "df", "paired"]].to_numpy().tolist() == [[7, 8, 6, True]]


def test_covariates_must_describe_samples():
    adata = cells()
    adata.obs["depth"], adata.obs["batch"] = np.arange(adata.n_obs), adata.obs["donor"].cat.codes < 4
    with pytest.raises(InputError, match="'depth' varies among the cells"):
        run(adata, sample_key="donor", covariates="depth")
    assert (
        pg.get.comparisons(pg.tl.graph_test(adata, "group", sample_key="donor", covariates="batch", copy=True))["df"][0]
        == 5
    )


def test_logarithms_are_averaged_not_summed():
    adata = cells()[15:].copy()
    adata.X.data = np.log1p(adata.X.data)
    with pytest.warns(DataWarning, match="averaged"):
        results = run(adata, sample_key="donor")
    means = adata.to_df().astype(float).groupby(adata.obs["donor"], observed=True).mean().to_numpy()
    np.testing.assert_allclose(
        results["pval"], run(make_adata(means, group=np.arange(8) % 2), pathways=three_pathways())["pval"]
    )


def test_the_rest_is_one_profile_for_each_donor():
    adata = cells(each=60)
    adata.obs["type"] = np.array(["x", "y", "z"])[np.arange(adata.n_obs) % 3]
    adata.obs["is_x"] = adata.obs["type"] == "x"
    np.testing.assert_allclose(
        run(adata, "type", group="x", sample_key="donor")["pval"], run(adata, "is_x", sample_key="donor")["pval"]
    )
