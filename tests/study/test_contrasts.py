"""Trends, interactions, formulas, donors, technical replicates and missing values."""

import inspect

import anndata as ad
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from click.testing import CliRunner
from made_studies import make_adata, three_pathways
from ranked_studies import GENES, gene_sets
from scipy import sparse, stats

import pathgraph as pg
from pathgraph._cli import main
from pathgraph._study import formula, samples
from pathgraph._study.design import KEYWORDS, Study
from pathgraph.errors import DataWarning, InputError

pytestmark = pytest.mark.slow

TOOLS = [pg.tl.rank_pathways, pg.tl.rank_regulators, pg.tl.graph_test, pg.tl.find_subgraphs, pg.tl.analyze]
INTERACTION = {"groupby": "drug", "interaction": "cell type"}
TREND = {"groupby": "dose (uM)", "trend": True}
FORMULA = {"design": "~ drug * `cell type`", "contrast": "drug[T.yes]:cell type[T.b]"}


def study(n=24, seed=0):
    """Both main effects are strong everywhere. Only g0 to g29 have an interaction, and g30 to g59 follow the dose."""
    rng = np.random.default_rng(seed)
    drug, kind, dose = np.arange(n) % 2, np.arange(n) // 2 % 2, rng.choice([0, 1, 2.5, 5], n)
    values = rng.normal(8, 1, (n, 600)) + np.outer(drug, rng.normal(0, 2, 600)) + np.outer(kind, rng.normal(0, 2, 600))
    values[:, :30] += 4 * (drug * kind)[:, None]
    values[:, 30:60] -= dose[:, None]
    obs = {"drug": np.array(["no", "yes"])[drug], "cell type": np.array(["a", "b"])[kind], "dose (uM)": dose}
    return make_adata(values, **obs)


def ranking(adata, **design):
    return pg.get.ranking(pg.tl.rank_pathways(adata, pathways=gene_sets(), regulons=None, copy=True, **design))


def run_test(adata, **design):
    return pg.tl.graph_test(adata, pathways=three_pathways(), copy=True, **design)


@pytest.mark.parametrize("tool", TOOLS)
def test_every_tool_takes_every_option_of_the_design(tool):
    defaults = {name: each.default for name, each in inspect.signature(tool).parameters.items()}
    assert {name: defaults[name] for name in KEYWORDS} == {name: getattr(Study, name, None) for name in KEYWORDS}


def test_the_planted_set_is_found_and_the_contrast_is_named():
    best = ranking(study(), **INTERACTION).iloc[0]
    assert best[["pathway", "group", "reference", "direction"]].tolist() == [
        "s0",
        "yes - no in b",
        "yes - no in a",
        "up",
    ]
    assert best["log2_fold_change"] == pytest.approx(4, abs=0.5)
    assert ranking(study(), **INTERACTION, interaction_reference="b")["direction"][0] == "down"
    best = ranking(study(), **TREND, covariates=["drug", "cell type"]).iloc[0]
    assert best[["pathway", "group"]].tolist() == ["s1", "slope per unit of dose (uM)"]
    assert best["log2_fold_change"] == pytest.approx(-1, abs=0.1)
    assert best["pval_adj"] < 0.01


def test_the_graph_tests_genes_are_those_of_least_squares():
    adata = study()
    data = adata.obs.set_axis(["drug", "kind", "dose"], axis=1).assign(y=adata.X[:, 3])
    for design, model, name in [
        (INTERACTION, "y ~ drug * kind", "drug[T.yes]:kind[T.b]"),
        (FORMULA, "y ~ drug * kind", "drug[T.yes]:kind[T.b]"),
        (TREND, "y ~ dose", "dose"),
        (
            {"design": "~ np.log1p(`dose (uM)`)", "contrast": "np.log1p(`dose (uM)`)"},
            "y ~ np.log1p(dose)",
            "np.log1p(dose)",
        ),
    ]:
        fit, gene = smf.ols(model, data).fit(), run_test(adata, **design).var.loc["g3"]
        assert [gene["graph_test_shift"], gene["graph_test_pval"]] == pytest.approx(
            [fit.params[name], fit.pvalues[name]]
        )


def test_one_question_in_three_spellings_has_one_answer_on_counts():
    adata = study()
    adata.X = np.random.default_rng(0).poisson(2 ** (adata.X / 2)).astype(float)
    expected = ranking(adata, groupby="drug")
    for design in (
        {"design": "~ drug", "contrast": "drug[T.yes]"},
        {"design": "~ 0 + drug", "contrast": {"drug[yes]": 1, "drug[no]": -1}},
    ):
        columns = ["score", "pval", "log2_fold_change"]
        pd.testing.assert_frame_equal(ranking(adata, **design)[columns], expected[columns], rtol=1e-6)


@pytest.mark.parametrize("design", [INTERACTION, FORMULA, TREND])
def test_cells_are_summed_for_each_sample_and_split(design):
    bulk = study()
    bulk.X = np.random.default_rng(0).poisson(2 ** (bulk.X / 2)).astype(float)
    parts = np.random.default_rng(0).multinomial(bulk.X.astype(int), [0.1] * 10).transpose(0, 2, 1).reshape(240, -1)
    obs = bulk.obs.assign(sample=bulk.obs_names, part="all").loc[bulk.obs_names.repeat(10)].reset_index(drop=True)
    cells = make_adata(sparse.csr_matrix(parts.astype(float)), **{name: each.to_numpy() for name, each in obs.items()})
    found = ranking(cells, **design, sample_key="sample", split_by="part")
    pd.testing.assert_frame_equal(found.drop(columns="split"), ranking(bulk, **design), rtol=1e-6)


def test_labels_are_permuted_where_that_is_exact_and_else_rotated(capsys):
    adata = study()
    assert "resampling" not in pg.get.comparisons(run_test(adata, **TREND, n_perms=99))
    assert "rotated at random" not in capsys.readouterr().err
    done = run_test(adata, **INTERACTION, n_perms=99)
    assert pg.get.results(done)["pval_perm"].min() == 0.01
    assert "rotated at random" in capsys.readouterr().err
    pg.tl.find_subgraphs(done, **INTERACTION, pathway="a", size=3, k=2, n_perms=99)
    assert pg.get.comparisons(done, "subgraphs")["resampling"].item() == "rotations"
    assert len(pg.get.cores(done))


def test_a_stored_formula_is_never_evaluated(tmp_path, monkeypatch):
    done = run_test(study(), **FORMULA)
    expected = pg.get.samples(done, "a")
    done.uns["graph_test"]["params"]["design"] = "~ I(1 / 0)"
    done.write_h5ad(tmp_path / "done.h5ad")
    monkeypatch.setattr(formula.Model, "of", None)
    again = ad.read_h5ad(tmp_path / "done.h5ad")[::-1].copy()
    pd.testing.assert_frame_equal(pg.get.samples(again, "a"), expected)
    again.obs["drug"] = again.obs["drug"].array[::-1]
    with pytest.warns(pg.errors.StaleResultsWarning):
        pg.get.results(again)


def test_the_samples_come_in_their_four_groups_or_with_their_number():
    groups = pg.get.samples(run_test(study(), **INTERACTION), "a")["group"]
    assert list(groups.cat.categories) == ["no in a", "yes in a", "no in b", "yes in b"]
    np.testing.assert_array_equal(pg.get.samples(run_test(study(), **TREND), "a")["value"], study().obs["dose (uM)"])


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"groupby": "drug", "trend": True}, "holds text, such as 'no'.*numbers that vary are: 'dose"),
        ({"groupby": "one", "trend": True}, "'one' is constant"),
        ({**TREND, "reference": 0}, "excludes reference"),
        ({**TREND, "interaction": "drug"}, "trend and interaction exclude each other"),
        ({**FORMULA, "groupby": "drug"}, "exclude groupby"),
        ({"groupby": "drug", "contrast": "x"}, "needs design"),
        ({"contrast": "x"}, "needs one"),
        ({"groupby": "drug", "interaction_reference": "a"}, "interaction_reference"),
        ({"groupby": "drug", "interaction": "drug"}, "must be different columns"),
        ({"groupby": "drug", "interaction": "celltype"}, "Did you mean 'cell type'"),
        ({**INTERACTION, "interaction_reference": "c"}, "named 'c'. Available: a, b"),
        ({"groupby": "drug", "interaction": "half"}, r"'yes in x' has none \(no in x: 6"),
        ({"design": "~ drug"}, r"needs a contrast.*'drug\[T.yes\]'"),
        ({"design": "~ drug", "contrast": "drug"}, r"Available: Intercept, drug\[T.yes\]"),
        ({"design": "~ drugs", "contrast": "x"}, "Did you mean 'drug'"),
        ({"design": "~ cell type", "contrast": "x"}, "backticks"),
        ({"design": "y ~ drug", "contrast": "x"}, "nothing before its ~"),
        ({"design": "~ drug", "contrast": "Intercept"}, "differs from 0"),
        ({"design": "~ drug", "contrast": {"drug[T.yes]": 0}}, "no weight but 0"),
        ({"design": "~ drug + one", "contrast": "one"}, r"cannot estimate the contrast 'one'.*'drug\[T.yes\]'"),
        ({"design": "~ drug * half", "contrast": "drug[T.yes]:half[T.y]"}, "cannot estimate"),
        ({"design": "~ np.log(`dose (uM)`)", "contrast": "x"}, "not finite"),
        ({"groupby": "drug", "covariates": "half", "random_effect": "half"}, "exclude each other"),
        ({"groupby": "drug", "random_effect": "one"}, "share one level"),
        ({**TREND, "equal_var": False}, "two groups of independent samples"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(design, words):
    adata = study()
    adata.obs = adata.obs.assign(one=1.0, half=np.where(np.arange(24) % 4 == 0, "x", "y"))
    with pytest.raises(InputError, match=words):
        pg.tl.graph_test(adata, pathways=three_pathways(), **design)
    assert not adata.uns


def test_the_command_line_takes_each_design(tmp_path):
    pg.pp.attach(study(), gene_sets(), copy=True).write_h5ad(tmp_path / "in.h5ad")
    for flags, design in [
        (["--groupby", "drug", "--interaction", "cell type"], INTERACTION),
        (["--groupby", "dose (uM)", "--trend"], TREND),
        (["--design", FORMULA["design"], "--contrast", FORMULA["contrast"]], FORMULA),
        (["--design", "~ 0 + drug", "--contrast", "drug[yes]", "--contrast", "drug[no]=-1"], {"groupby": "drug"}),
    ]:
        done = CliRunner().invoke(main, ["analyze", str(tmp_path / "in.h5ad"), *flags, "-o", str(tmp_path / "out.csv")])
        assert done.exit_code == 0, done.output
        np.testing.assert_allclose(
            pd.read_csv(tmp_path / "out.csv")["pval"], ranking(study(), **design)["pval"], rtol=1e-5
        )


def test_repeats_within_a_group_are_averaged():
    adata = study()
    adata.obs["donor"] = [f"{drug}{number // 6}" for number, drug in enumerate(adata.obs["drug"])]
    means = adata.to_df().groupby(adata.obs["donor"]).mean()
    expected = ranking(make_adata(means.to_numpy(), drug=means.index.str[:-1].to_numpy()), groupby="drug")
    pd.testing.assert_frame_equal(ranking(adata, groupby="drug", random_effect="donor"), expected, rtol=1e-6)
    with pytest.raises(InputError, match="random_effect='donor'"):
        ranking(adata, groupby="drug", covariates="donor")


@pytest.mark.parametrize("shared", [False, True])
def test_incomplete_pairs_keep_their_level_where_donors_differ_by_pathway(shared):
    donors, rng = np.r_[np.arange(10) // 2, 5:11], np.random.default_rng(0)
    genes = [f"g{i}" for i in range(8000)]
    chains = [
        pg.Pathway(f"p{at}", [(genes[at + i], genes[at + i + 1], 1) for i in range(9)]) for at in range(0, 8000, 10)
    ]
    effects = rng.normal(size=(11, 800)).repeat(10, axis=1) if shared else rng.normal(size=(11, 8000))
    values = rng.normal(8, 1, (16, 8000)) + effects[donors] * rng.choice([0, 1, 3], 800).repeat(10)
    adata = make_adata(values, group=np.arange(16) % 2, donor=donors)
    pg.tl.graph_test(adata, "group", random_effect="donor", pathways=chains)
    pg.tl.rank_pathways(adata, "group", random_effect="donor", regulons=None)
    pg.tl.rank_regulators(adata, "group", random_effect="donor", regulons={each.id: each.genes for each in chains})
    for pvalues in (
        pg.get.results(adata)["pval"],
        *(get(adata)["pval_changed"] for get in (pg.get.ranking, pg.get.regulators)),
    ):
        assert 0.015 < np.mean(pvalues < 0.05) < 0.075


def runs():
    """Six libraries, and three runs of each."""
    rng = np.random.default_rng(0)
    libraries = rng.poisson(2 ** (rng.normal(10, 1, 600) + rng.normal(0, 0.15, (6, 600))))
    parts = rng.multinomial(libraries, [0.2, 0.3, 0.5]).transpose(0, 2, 1).reshape(18, -1)
    groups = np.repeat(["a", "b"], 3)
    return make_adata(libraries, group=groups), make_adata(parts, group=groups.repeat(3), library=np.arange(18) // 3)


def test_runs_of_one_library_are_noticed_and_can_be_added_up():
    libraries, parts = runs()
    with pytest.warns(DataWarning, match="technical replicates.*sample_key.*s0000 and s000[12]"):
        ranking(parts, groupby="group")
    pd.testing.assert_frame_equal(
        ranking(parts, groupby="group", sample_key="library"), ranking(libraries, groupby="group")
    )


def test_genes_with_gaps_are_ranked_and_the_graph_test_goes_on_without_them():
    adata = study()
    whole = ranking(adata, **INTERACTION).set_index("pathway")["score"]
    adata.X[np.random.default_rng(0).random(adata.shape) < 0.2] = np.nan
    adata.X[2:, 599] = np.nan
    chain = pg.Pathway("chain", [(GENES[i], GENES[i + 1], 1) for i in range(20)])
    with pytest.warns(
        DataWarning, match=r"too many missing or infinite values were left out \(1\): g599|Genes with missing"
    ):
        pg.tl.analyze(adata, **INTERACTION, pathways=[gene_sets(), chain])
    assert pg.get.comparisons(adata, "ranking")[["n_genes", "n_not_finite"]].iloc[0].tolist() == [599, 1]
    assert pg.get.ranking(adata).set_index("pathway")["score"].corr(whole) > 0.9
    assert not pg.get.steps(adata).set_index("step")["done"]["find_subgraphs"]


def test_gaps_in_low_values_leave_the_p_values_uniform():
    rng, genes = np.random.default_rng(0), [f"g{i}" for i in range(10_000)]
    values = rng.normal(20, 2, 10_000) + rng.normal(size=(12, 10_000)) + rng.normal(size=(12, 500)).repeat(20, axis=1)
    values[values + rng.normal(size=values.shape) < 17.8] = np.nan
    adata = make_adata(values, group=np.arange(12) % 2)
    with pytest.warns(DataWarning, match="too many missing"):
        pg.tl.rank_pathways(adata, "group", pathways={f"s{at}": genes[at : at + 20] for at in range(0, 10_000, 20)})
    assert stats.kstest(pg.get.ranking(adata)["pval_changed"], "uniform").pvalue > 0.01


@pytest.mark.filterwarnings("ignore:.*single cells")
@pytest.mark.parametrize("form", ["csr", "csc", "dense", "backed"])
def test_a_matrix_that_is_read_in_blocks_gives_the_same_ranking(form, monkeypatch, tmp_path):
    rng = np.random.default_rng(0)
    counts = rng.poisson(0.4 + 0.3 * np.outer(np.arange(400) % 2, np.arange(600) < 30)).astype(np.float32)
    adata = make_adata(counts, group=np.arange(400) % 2)[rng.permutation(400)].copy()
    expected = ranking(adata, groupby="group")
    assert expected["pathway"][0] == "s0"
    if form != "dense":
        adata.X = sparse.csc_matrix(adata.X) if form == "csc" else sparse.csr_matrix(adata.X)
    if form == "backed":
        adata.write_h5ad(tmp_path / "cells.h5ad")
        adata = ad.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    monkeypatch.setattr(samples, "BLOCK_VALUES", 30_000)
    monkeypatch.setattr("pathgraph._study.matrix._GATHERED_VALUES", 20_000)
    pg.tl.rank_pathways(adata, "group", pathways=gene_sets())
    pd.testing.assert_frame_equal(pg.get.ranking(adata), expected, rtol=1e-6)


def visits(times, shift=0.7, seed=0):
    """Eight donors, half of them mutant, each at some times. The mutants are higher in g0 to g29."""
    rng, donor = np.random.default_rng(seed), np.arange(len(times)) // 3
    values = rng.normal(8, 0.3, (len(times), 600)) + rng.normal(0, 0.2, (8, 600))[donor]
    values[donor >= 4, :30] += shift
    return make_adata(values, donor=donor, kind=np.where(donor < 4, "a", "b"), time=times)


def test_a_contrast_between_donors_survives_visits_on_uneven_days():
    times = np.tile([0, 7, 14], 8) + np.tile([0, 1, 1], 8) * np.random.default_rng(0).normal(size=24)
    best = ranking(visits(times), design="~ kind * time", contrast="kind[T.b]", random_effect="donor").iloc[0]
    assert (best["pathway"], best["pval_adj"] < 0.001) == ("s0", True)
    assert best["log2_fold_change"] == pytest.approx(0.7, abs=0.1)


def test_gaps_do_not_turn_a_covariate_into_a_difference_between_donors():
    adata = visits(np.tile(["early", "late", "middle"], 8), shift=0)
    late = (adata.obs["time"] == "late").to_numpy()
    adata.X[late, :30] -= 2
    adata.X[late & (adata.obs["kind"] == "b").to_numpy(), :30] = np.nan
    table = ranking(adata, groupby="kind", covariates="time", random_effect="donor").set_index("pathway")
    assert table.loc["s0", "log2_fold_change"] == pytest.approx(0, abs=0.1)


def test_repeats_of_a_donor_in_one_group_count_once():
    adata = study(12)
    adata.obs["donor"] = np.r_[np.arange(8) // 2, 4:8]
    thrice = make_adata(
        adata.X.repeat(3, axis=0), **{name: adata.obs[name].to_numpy().repeat(3) for name in ("drug", "donor")}
    )
    design = {"groupby": "drug", "random_effect": "donor"}
    pd.testing.assert_frame_equal(ranking(thrice, **design), ranking(adata, **design), rtol=1e-6)


def test_the_search_finds_no_core_where_only_some_genes_have_a_donor_effect():
    donors, genes, runs = np.r_[0:8, 4:12], [f"g{i}" for i in range(60)], 0
    chain = pg.Pathway("chain", [(genes[i], genes[i + 1], 1) for i in range(59)])
    for rng in map(np.random.default_rng, range(40)):
        values = rng.normal(8, 0.3, (16, 60)) + rng.normal(0, 0.8, (12, 60))[donors] * (np.arange(60) >= 15)
        adata = make_adata(values, group=np.arange(16) // 8, donor=donors)
        options = {"size": 3, "k": 2, "alpha": 0.01, "n_perms": 199, "normalize": False}
        pg.tl.find_subgraphs(adata, "group", random_effect="donor", pathways=chain, **options)
        runs += len(pg.get.cores(adata)) > 0
    assert runs <= 5


@pytest.mark.parametrize("column", ["dose", "scale", "the.dose"])
@pytest.mark.parametrize("term", ["center({})", "{}"])
def test_a_formula_finds_its_columns_inside_functions_and_under_any_name(column, term):
    adata = study()
    adata.obs[column] = adata.obs["dose (uM)"]
    term = term.format(column if "." not in column or term == "{}" else f"`{column}`")
    found = ranking(adata, design=f"~ {term}", contrast=term)
    np.testing.assert_allclose(found["score"], ranking(adata, **TREND)["score"])


def test_a_formula_neither_overflows_nor_pools_levels():
    adata = study()
    adata.obs["small"] = (adata.obs["dose (uM)"] * 50).astype("int16")
    adata.obs["large"] = adata.obs["small"].astype(float)
    small, large = (
        ranking(adata, design=f"~ I({name} ** 2)", contrast=f"I({name} ** 2)") for name in ("small", "large")
    )
    np.testing.assert_allclose(small["score"], large["score"])
    with pytest.raises(InputError, match="leaves out others that samples have"):
        ranking(adata, design="~ C(small, levels=[0, 50])", contrast="x")
    with pytest.warns(DataWarning, match="'small' is numeric, and was fitted as a slope"):
        ranking(adata, design="~ small + drug", contrast="drug[T.yes]")


def test_a_saved_interaction_keeps_its_references(tmp_path):
    adata = study()
    adata.obs["time"] = np.where(adata.obs["cell type"] == "a", "2h", "10h")
    expected = pg.get.samples(done := run_test(adata, groupby="drug", interaction="time"), "a")
    done.write_h5ad(tmp_path / "done.h5ad")
    pd.testing.assert_frame_equal(pg.get.samples(ad.read_h5ad(tmp_path / "done.h5ad"), "a"), expected)


def test_the_effect_size_of_a_trend_has_no_unit():
    adata = study()
    expected = pg.get.results(run_test(adata, **TREND))["effect_size"]
    adata.obs["dose (uM)"] *= 1e-9
    np.testing.assert_allclose(pg.get.results(run_test(adata, **TREND))["effect_size"], expected)
