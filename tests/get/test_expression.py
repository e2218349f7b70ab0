import anndata
import numpy as np
import pandas as pd
import pytest
from made_regulons import regulated_study, regulon_table
from made_studies import make_adata
from ranked_studies import GENES, gene_sets, planted

import pathgraph as pg
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning

SOME = ["g3", "g40", "g200"]


def normal(n, **obs):
    return make_adata(np.random.default_rng(0).normal(8, 1, (n, 600)), **obs)


def ranked(adata, *groupby, **options):
    pg.tl.rank_pathways(adata, *groupby, pathways=gene_sets(), **options)
    return adata


def folds(adata, **which):
    return pg.get.ranking_genes(adata, **which).set_index("gene")["log2_fold_change"][SOME]


def means(table):
    return table.groupby("condition", sort=False).mean()


def test_plain_values_come_as_they_are_with_the_reference_first():
    table = pg.get.expression(adata := ranked(planted(), "group"), SOME)
    about = table.index.to_frame(index=False)
    assert about["condition"].tolist() == ["ctrl"] * 6 + ["case"] * 6
    assert about["condition"].tolist() == adata.obs["group"][about["sample"]].tolist()
    np.testing.assert_allclose(table, adata[about["sample"], SOME].X)


@pytest.mark.parametrize("gaps", [False, True])
def test_an_uneven_batch_is_taken_out_and_leaves_the_fold_change(gaps):
    adata = normal(14, group=["a"] * 7 + ["b"] * 7, batch=list("uuuuuvvuuvvvvv"))
    adata.X[adata.obs["batch"] == "v"] += 5 * np.random.default_rng(1).normal(size=600)
    if gaps:
        adata.X[[0, 8], 3] = np.nan
    table = pg.get.expression(ranked(adata, "group", covariates="batch"), SOME)
    np.testing.assert_allclose(means(table).diff().iloc[1], folds(adata))
    assert table.isna().sum().tolist() == [2 * gaps, 0, 0]
    assert table.groupby("condition").std().max(axis=None) < 2
    np.testing.assert_allclose(pg.get.expression(adata, SOME, adjusted=False), adata[:, SOME].X)


def test_cells_come_as_the_profiles_of_each_split():
    rows = np.arange(480)
    counts = np.random.default_rng(0).poisson(3, (480, 600))
    adata = make_adata(counts, group=rows % 2, donor=[f"d{row // 2 % 4}" for row in rows], kind=rows // 240)
    table = pg.get.expression(ranked(adata, "group", sample_key="donor", split_by="kind"), SOME)
    assert len(table) == 16
    for split in "01":
        np.testing.assert_allclose(means(table.loc[split]).diff().iloc[1], folds(adata, split=split))
    sums = counts[(rows < 240) & (rows % 8 == 0)].sum(axis=0)
    first = pg.get.expression(adata, "g3", split=0, adjusted=False).iloc[0, 0]
    assert first == pytest.approx(np.log2(1e6 * sums[3] / sums.sum()), abs=0.1)


def test_many_samples_are_averaged_within_their_groups():
    adata = ranked(normal(200, group=["a"] * 150 + ["b"] * 50), "group")
    table = pg.get.expression(adata, SOME, max_samples=20)
    about = table.index.to_frame(index=False)
    assert about.groupby("condition")["n"].agg(["size", "sum"]).to_numpy().tolist() == [[15, 150], [5, 50]]
    np.testing.assert_allclose(table.iloc[-1], adata[-10:, SOME].X.mean(axis=0))


def test_a_trend_comes_in_the_order_of_its_number():
    adata = ranked(normal(40, age=np.random.default_rng(0).permutation(40) + 0.5), "age", trend=True)
    table = pg.get.expression(adata, SOME)
    ages = table.index.get_level_values("value")
    assert ages.tolist() == sorted(adata.obs["age"])
    np.testing.assert_allclose(np.polyfit(ages, table, 1)[0], folds(adata))
    binned = pg.get.expression(adata, SOME, max_samples=4).index
    assert binned.get_level_values("value").tolist() == [5, 15, 25, 35]
    assert binned.get_level_values("condition")[0] == "0.5 to 9.5"


@pytest.mark.slow
def test_an_interaction_keeps_its_main_effects_even_where_donors_could_explain_them():
    donors = [f"d{row // 2}" for row in range(16)]
    adata = normal(16, drug=["a", "b"] * 8, gene=["ko"] * 8 + ["wt"] * 8, donor=donors, sex=list("ffmm") * 4)
    adata.X[8:] += 10
    for covariates in ("sex", "donor", None):
        table = pg.get.expression(ranked(adata, "drug", interaction="gene", covariates=covariates), SOME)
        first, second, third, fourth = means(table).to_numpy()
        np.testing.assert_allclose((fourth - third) - (second - first), folds(adata))
        assert (third - first > 7).all()


@pytest.mark.slow
def test_a_stored_formula_is_never_evaluated(tmp_path, monkeypatch):
    adata = normal(16, dose=np.arange(16) // 2 / 2, sex=["f", "m"] * 8)
    ranked(adata, design="~ sex * dose", contrast="sex[T.m]:dose").write_h5ad(tmp_path / "done.h5ad")
    monkeypatch.delattr("pathgraph._study.formula.Model.of")
    table = pg.get.expression(anndata.read_h5ad(tmp_path / "done.h5ad", backed="r"), SOME)
    np.testing.assert_allclose(np.polyfit(table.index.get_level_values("value"), table, 1)[0], folds(adata))


def test_repeats_of_a_donor_come_as_their_mean():
    adata = normal(16, group=["a"] * 8 + ["b"] * 8, donor=[f"d{row // 2}" for row in range(16)])
    table = pg.get.expression(ranked(adata, "group", random_effect="donor"), SOME)
    np.testing.assert_allclose(table, adata[:, SOME].X.reshape(8, 2, 3).mean(axis=1))


def test_other_values_than_were_tested_are_refused():
    adata = ranked(planted(), "group")
    with pytest.raises(NotFoundError, match="no gene in the ranking named 'g3x'"):
        pg.get.expression(adata, "g3x")
    with pytest.warns(StaleResultsWarning), pytest.raises(InputError, match="no longer give its fold changes"):
        pg.get.expression(adata[:10].copy(), SOME)
    adata.X = None
    with pytest.raises(InputError, match=r"cannot be read from these data\. adata\.X is empty"):
        pg.get.expression(adata, SOME)
    with pytest.raises(InputError, match="have no samples"):
        pg.get.expression(ranked(pg.read_signatures(normal(2), directed=True)), SOME)


def test_each_leading_gene_has_the_direction_of_its_own_comparison():
    adata = ranked(planted(18, levels=("a", "b", "c")), "group")
    table, results = pg.get.leading_genes(adata), pg.get.ranking(adata)
    assert table["symbol"].tolist() == [gene for text in results["leading_genes"] for gene in pg.get.split_genes(text)]
    values = pd.DataFrame(adata.X, columns=GENES)
    for group, rows in table.groupby("group"):
        inside = (adata.obs["group"] == group).to_numpy()
        shifts = (values[inside].mean() - values[~inside].mean())[rows["symbol"]]
        assert rows["direction"].tolist() == np.where(shifts > 0, "up", "down").tolist()


def test_leading_targets_have_directions_and_listed_genes_have_none():
    pg.tl.rank_regulators(adata := regulated_study(effect=4), "group", regulons=regulon_table())
    table = pg.get.leading_genes(adata, "regulators").query("regulator == 'R0'")
    assert table["direction"].tolist() == ["down" if int(gene[1:]) % 3 == 2 else "up" for gene in table["symbol"]]
    assert len(table) == 10
    listed = pg.get.leading_genes(ranked(pg.read_gene_lists(GENES[:20], background=GENES)))
    assert set(listed["direction"]) == {""}
