import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_studies import make_adata, run, study, three_pathways
from scipy import stats

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError
from pathgraph.stats._samples.scales import missing_zeros, scale_of


def counts(seed=0, n_genes=300):
    rng = np.random.default_rng(seed)
    return rng.negative_binomial(8, 8 / (8 + rng.lognormal(5.5, 1, n_genes)), (16, n_genes)).astype(float) + 1


def attached(values):
    adata = make_adata(values, group=np.arange(len(values)) % 2)
    pg.pp.attach(adata, three_pathways())
    return adata


@settings(max_examples=20)
@given(st.integers(0, 10_000), st.sampled_from([1e-4, 0.02, 1.5]), st.sampled_from([2, np.e, 10]))
def test_the_scale_follows_the_distribution_whatever_one_value_is(seed, unit, base):
    raw = counts(seed)
    logs = np.log(raw) / np.log(base)
    for values, scale in (
        (raw, "counts"),
        (raw * unit * 1.01, "linear"),
        (logs, "log"),
        (stats.zscore(logs), "scaled"),
    ):
        assert not missing_zeros(values, scale).any()
        for stray in (values[0, 0], -2, 0.5, 5000):
            spoiled = values.copy()
            spoiled[0, 0] = stray
            assert scale_of(spoiled[::-1, ::-1]) == scale


def test_what_was_assumed_is_stored():
    for values, scale in ((counts(), "counts"), (np.log2(counts()), "log")):
        done = pg.tl.graph_test(attached(values), "group", copy=True)
        assert pg.get.comparisons(done)["scale"].tolist() == [scale]
        assert pg.get.params(pg.tl.score_pathways(done, copy=True), "pathway_scores")["scale"] == scale


def score_regulators(adata, **options):
    regulons = pd.DataFrame({"source": "r", "target": [f"g{i}" for i in range(20)], "weight": 1.0})
    pg.tl.score_regulators(adata, regulons=regulons, **options)


@pytest.mark.slow
@pytest.mark.parametrize("tool", [run, pg.tl.score_pathways, score_regulators])
def test_doubtful_values_get_a_message_that_can_be_overruled(tool):
    zeros, stray, negative = np.log2(counts()) + 15, np.log2(counts()), counts()
    zeros[::3, 4], stray[2, 3], negative[2, 3] = 0, -999, -2
    for values, message in (
        (counts() / 100.5, "do not look like logarithms"),
        (stats.zscore(np.log2(counts())), "scaled"),
        (zeros, r"stand for missing values.*g4"),
    ):
        with pytest.warns(DataWarning, match=message):
            tool(attached(values))
        tool(attached(values), normalize=False)
    with pytest.warns(DataWarning, match="rounded logarithms"):
        tool(attached(np.round(np.log2(counts()) + 6)))
    with pytest.warns(DataWarning, match="-999 for g3 in s0002"):
        tool(attached(stray))
    with pytest.raises(InputError, match="-2 for g3 in s0002"):
        tool(attached(negative))


def test_antibodies_are_no_part_of_a_library():
    plain = attached(counts())
    mixed = attached(np.column_stack([counts(), 1000 * counts(1, 3)]))
    mixed.var["feature_types"] = ["Gene Expression"] * 300 + ["Antibody Capture"] * 3
    np.testing.assert_allclose(run(mixed)["pval"], run(plain)["pval"])
    for adata in (plain, mixed):
        score_regulators(adata)
    np.testing.assert_allclose(mixed.obsm["regulator_scores"], plain.obsm["regulator_scores"], rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("entry", [">89", "n/a", "unknown", "45 y"])
@pytest.mark.parametrize("dtype", [object, "category"])
def test_a_measure_with_a_stray_word_is_not_silently_a_factor(entry, dtype):
    adata = study()
    adata.obs["age"] = pd.Series([entry, *map(str, 40 + np.arange(29) // 3)], adata.obs_names, dtype)
    with pytest.warns(DataWarning, match=f"'age' holds numbers, but for '{entry}'"):
        run(adata, covariates="age")


def test_a_measure_as_text_is_told_from_numbered_pairs():
    adata = study()
    adata.obs["pair"] = pd.Categorical(np.arange(30) // 2)
    run(adata, covariates="pair")
    adata.obs["dose"] = [str(dose) for dose in np.arange(30) // 6 / 2]
    with pytest.warns(DataWarning, match="'dose' holds numbers as labels"):
        run(adata, covariates="dose")
