import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_studies import plain_hotelling, run, smooth_values, study
from scipy import stats

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError, NotFoundError


def test_rows_equal_the_plain_formula():
    adata = study()
    case, results = adata.obs["group"] == "case", run(adata, method="hotelling")
    assert results[["pathway", "component", "n_genes"]].to_numpy().tolist() == [["a", 0, 12], ["b", 0, 8], ["b", 1, 3]]
    assert set(zip(results["group"], results["reference"], strict=True)) == {("case", "ctrl")}
    np.testing.assert_allclose(results["pval_adj"], stats.false_discovery_control(results["pval"]))
    for _, row in results.iterrows():
        smooth, values = smooth_values(adata, row), adata[:, row["genes"].split(";")].X
        shift, smooth_shift = (x[case].mean(axis=0) - x[~case].mean(axis=0) for x in (values, smooth))
        variance = (smooth[case].var(axis=0, ddof=1) + smooth[~case].var(axis=0, ddof=1)).sum() / 2
        expected = {
            "k": smooth.shape[1],
            **dict(zip(("statistic", "pval"), plain_hotelling(smooth[case], smooth[~case]), strict=True)),
            "pval_hotelling": plain_hotelling(values[case], values[~case])[1],
            "effect_size": np.sqrt(smooth_shift @ smooth_shift / variance),
            "smooth_share": smooth_shift @ smooth_shift / (shift @ shift),
            "mean_shift": shift.mean(),
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected)
    assert results["direction"][0] == "up"


@pytest.mark.parametrize("equal_var", [True, False])
def test_genes_get_their_t_test(equal_var):
    adata = study(31)
    values = adata.X.copy()
    assert pg.tl.graph_test(adata, "group", equal_var=equal_var, key_added="mine") is None
    expected = stats.ttest_ind(values[1::2, :23], values[::2, :23], equal_var=equal_var)
    np.testing.assert_allclose(adata.var[["mine_t", "mine_pval"]][:23].T, [expected.statistic, expected.pvalue])
    assert adata.var["mine_pathway"][:23].tolist() == ["a"] * 12 + ["b"] * 11
    assert adata.var["mine_shift"][23:].isna().all()
    np.testing.assert_array_equal(adata.X, values)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from(["hotelling", "adaptive"]))
def test_order_of_genes_and_samples_does_not_matter(seed, method):
    adata, rng = study(seed=seed), np.random.default_rng(seed)
    shuffled = adata[rng.permutation(adata.n_obs), rng.permutation(adata.n_vars)]
    options = {"method": method, "n_perms": 50, "n_shuffles": 3}
    pd.testing.assert_frame_equal(run(shuffled, **options), run(adata, **options))


@pytest.mark.slow
def test_more_than_two_groups():
    adata = study(levels=("x", "y", "z"))
    adata.obs["is_z"] = adata.obs["group"] == "z"
    results = run(adata)
    assert set(results["reference"]) == {"rest"}
    columns = ["pval", "pval_adj", "mean_shift"]
    np.testing.assert_allclose(results.query("group == 'z'")[columns], run(adata, "is_z")[columns])
    pd.testing.assert_frame_equal(run(adata, group="z", reference="x"), run(adata[adata.obs["group"] != "y"]))
    assert set(run(adata, reference="y")["group"]) == set(run(adata, group=["x", "z"])["group"]) == {"x", "z"}


def test_a_second_run_takes_away_the_first_ones_columns():
    adata = study(levels=("x", "y/1", "z"))
    pg.tl.graph_test(adata, "group")
    assert "graph_test_t_y_1" in adata.var
    assert set(pg.get.results(adata, group="y/1")["group"]) == {"y/1"}
    pg.tl.graph_test(adata, "group", group="z")
    assert list(adata.var.columns[2:]) == [f"graph_test_{name}" for name in ("shift", "t", "pval", "pathway")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([2, 10], ("10", "2")),
        ([False, True], ("True", "False")),
        ([0.0, 1.0], ("1", "0")),
        (["NA", "None"], ("None", "NA")),
    ],
)
def test_kinds_of_label(labels, names):
    adata = study()
    adata.obs["other"] = labels * 15
    results = run(adata, "other", group=labels[1])
    assert (results["group"][0], results["reference"][0]) == names
    np.testing.assert_allclose(run(adata, "other")["mean_shift"], run(adata)["mean_shift"])


def test_a_column_in_other_letter_case():
    adata = study()
    pd.testing.assert_frame_equal(run(adata, "GROUP"), run(adata))


def test_unused_categories_are_no_groups():
    adata = study()
    expected = run(adata)
    adata.obs["group"] = adata.obs["group"].cat.set_categories(["unused", "ctrl", "case"])
    pd.testing.assert_frame_equal(run(adata), expected)


def test_signs_self_loops_and_reasons():
    adata = study()
    pathways = [
        pg.Pathway("p", [("g0", "g1", -1), ("g1", "g2", 0), ("g3", "g3", 1)]),
        pg.Pathway("q", [("g0", "g1", 0)]),
    ]
    pg.tl.graph_test(adata, "group", pathways=[*pathways, pg.Pathway("r", [("g0", "x")]), pg.Pathway("s", [])])
    results = pg.get.results(adata)
    assert results["genes"].tolist() == ["g0;g1", "", "", ""]
    assert results["pval"].isna().tolist() == [False, True, True, True]
    for note, words in zip(results["note"][1:], ("no edge has a sign", "no two measured", "no edges"), strict=True):
        assert words in note
    positive = pg.Pathway("p", [("g0", "g1"), ("g1", "g2")])
    assert run(adata, signed=False)["pval"][0] == run(adata, pathways=positive)["pval"][0]


def test_by_pathway():
    adata = study(shift=0.4)
    pg.tl.graph_test(adata, "group")
    parts, whole = pg.get.results(adata), pg.get.results(adata, by="pathway").set_index("pathway")
    assert whole["n_components"].to_dict() == {"a": 1, "b": 2, "c": 0}
    assert whole["pval"]["b"] == min(1, 2 * parts.query("pathway == 'b'")["pval"].min())
    np.testing.assert_allclose(whole["pval_adj"][:2], stats.false_discovery_control(whole["pval"][:2]))


def test_genes_spectrum_and_samples_tell_one_story():
    adata = study()
    pg.tl.graph_test(adata, "group")
    row = pg.get.results(adata).query("pathway == 'b' and component == 0").iloc[0]
    genes, spectrum = pg.get.genes(adata, "b", component=0), pg.get.spectrum(adata, "b", component=0)
    assert sorted(genes["variable"]) == row["genes"].split(";")
    assert genes["contribution"].is_monotonic_decreasing
    assert genes["contribution"].sum() == pytest.approx(1)
    assert (genes["smooth_shift"] ** 2).sum() / (genes["shift"] ** 2).sum() == pytest.approx(row["smooth_share"])
    assert (spectrum["smooth"].sum(), spectrum.query("smooth")["share"].sum()) == (
        row["k"],
        pytest.approx(row["smooth_share"]),
    )
    sides = (
        side.drop(columns="group").to_numpy()
        for _, side in pg.get.samples(adata, "b", component=0).groupby("group", observed=True)
    )
    assert plain_hotelling(*sides)[1] == pytest.approx(row["pval"])
    assert len(pg.get.genes(adata)) == 23
    with pytest.raises(NotFoundError, match="no component 7"):
        pg.get.genes(adata, "b", component=7)


def test_own_energy_is_recorded():
    def identity(adjacency):
        return np.eye(len(adjacency))

    adata = study()
    pg.tl.graph_test(adata, "group", energy=identity, method="hotelling")
    results = pg.get.results(adata)
    np.testing.assert_allclose(results["pval"], results["pval_hotelling"])
    assert pg.get.params(adata)["energy"] == "function identity"
    with pytest.raises(InputError, match="pass it as energy"):
        pg.get.samples(adata, "a")
    assert pg.get.samples(adata, "a", energy=identity).shape == (30, 13)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_unusable_genes_count_as_unmeasured(value):
    adata = study()
    expected = run(adata[:, 2:])
    adata.X[3, :2] = value
    with pytest.warns(DataWarning, match=r"left out \(2\): g0, g1") as caught:
        pd.testing.assert_frame_equal(run(adata), expected)
    assert [warning.filename.endswith("made_studies.py") for warning in caught] == [True]


def test_constant_genes_are_counted_and_need_no_warning():
    adata = study()
    expected = run(adata[:, 2:])
    adata.X[:, :2] = 0.1
    pd.testing.assert_frame_equal(run(adata), expected)
    assert pg.get.comparisons(pg.tl.graph_test(adata, "group", copy=True))["n_constant"].item() == 2


def test_missing_labels_are_left_out_and_recorded():
    adata = study()
    expected = run(adata[1:])
    adata.obs.loc["s0000", "group"] = np.nan
    with pytest.warns(DataWarning, match=r"no value of 'group' were left out \(1\): s0000"):
        pg.tl.graph_test(adata, "group")
    np.testing.assert_allclose(pg.get.results(adata)["pval"][:3], np.sort(expected["pval"]))
    assert len(pg.get.warnings(adata)) == 1
    assert pg.get.comparisons(adata)[["n_group", "n_reference"]].to_numpy().tolist() == [[15, 14]]


def test_singular_covariances():
    adata = study()
    adata.X[:, 22] = adata.X[:, 21]
    with pytest.warns(DataWarning, match=r"singular.*\(1\): b component 1"):
        hotelling = run(adata, k=1.0, method="hotelling").iloc[2]
    assert hotelling[["pval", "pval_adj", "pval_hotelling"]].isna().all()
    with pytest.warns(DataWarning, match="singular"):
        assert run(adata, k=1.0)["method"].tolist() == ["hotelling", "hotelling", "ridge"]


def test_genes_that_only_repeat_the_labels_get_no_pvalue():
    adata = study()
    adata.X[:, 20:23] = adata.obs["group"].cat.codes.to_numpy()[:, None] * [0.5, 1.5, 2.7]
    for method in ("auto", "ridge", "adaptive"):
        with pytest.warns(DataWarning, match="singular"):
            assert run(adata, method=method)["pval"].isna().tolist() == [False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groupby": "grop"}, "Did you mean 'group'.*Available: group, lone, same"),
        ({"groupby": "lone"}, "'True' of 'lone' has 1 sample"),
        ({"groupby": "same"}, "two groups or more"),
        ({"group": "x"}, "Available: ctrl, case"),
        ({"group": "case", "reference": "case"}, "both the group and the reference"),
        ({"layer": "counts"}, "no layer 'counts'"),
        ({"use_raw": True}, "raw is not set"),
        ({"method": "t"}, "method must be one of"),
        ({"energy": "heat"}, "energy must be one of"),
        ({"n_perms": -1}, "n_perms must be"),
        ({"normalize": "yes"}, "normalize must be"),
        ({"rng": "x"}, "rng must be"),
        ({"key_added": "a/b"}, "without slashes"),
        ({"key_added": "pathgraph"}, "not 'pathgraph'"),
        ({"covariates": "group"}, "'group' is confounded"),
        ({"method": "ridge", "equal_var": False}, "cannot honour equal_var"),
        ({"n_perms": 9, "equal_var": False}, "cannot be permuted"),
        ({"pathways": pg.Pathway("p", [("x", "y")])}, "None of the 2 pathway genes"),
        ({"pathways": 3}, "pathways must be"),
    ],
)
def test_a_failed_call_changes_nothing(options, message):
    adata = study()
    adata.obs["lone"], adata.obs["same"] = np.arange(30) == 0, "x"
    stored, var = adata.uns["pathgraph"], adata.var.copy()
    with pytest.raises(InputError, match=message):
        pg.tl.graph_test(adata, **{"groupby": "group", "pathways": pg.Pathway("new", [("g0", "g1")])} | options)
    assert list(adata.uns) == ["pathgraph"]
    assert adata.uns["pathgraph"] is stored
    pd.testing.assert_frame_equal(adata.var, var)


def test_what_to_run_first():
    adata = study()
    with pytest.raises(NotFoundError, match=r"Run pg\.tl\.graph_test first"):
        pg.get.results(adata)
    del adata.var["pathgraph_gene"]
    with pytest.raises(NotFoundError, match="match the genes again"):
        run(adata)
    del adata.uns["pathgraph"]
    with pytest.raises(NotFoundError, match="No pathways are attached"):
        pg.get.pathways(adata)
