import anndata as ad
import numpy as np
import pandas as pd
import pytest
from made_regulons import SIGNS, regulated_study, regulon_table
from made_studies import make_adata, three_pathways
from scipy import sparse, stats

import pathgraph as pg
from pathgraph.errors import InputError, StaleResultsWarning
from pathgraph.stats._ranking.activity import enrichment_pvalues
from pathgraph.stats._ranking.moderation import variance_prior


def ranked(adata, groupby="group", regulons=None, **options):
    pg.tl.rank_regulators(adata, groupby, regulons=regulon_table() if regulons is None else regulons, **options)
    return pg.get.regulators(adata).set_index("regulator")


def signature(values):
    return pg.read_signatures(make_adata(np.atleast_2d(values)))


def test_the_active_regulator_is_first_and_the_only_finding():
    adata = regulated_study()
    table = ranked(adata)
    assert table.index[0] == "R0"
    assert table["activity"].iloc[0] > 8
    assert list(table.index[table["pval_adj"] < 0.05]) == ["R0"]
    assert set(pg.get.split_genes(table.loc["R0", "leading_targets"])) < {f"g{i}" for i in range(15)}
    assert table.loc["R0", "own_shift"] == pytest.approx(adata.X[1::2, -1].mean() - adata.X[::2, -1].mean())
    assert table.index[-1] == "tiny"
    assert "2 measured targets" in table.loc["tiny", "note"]
    np.testing.assert_array_equal(table["pval"], np.maximum(table["pval_changed"], table["pval_enriched"]))
    turned = ranked(adata, reference="case").loc[table.index]
    np.testing.assert_allclose(turned["activity"], -table["activity"])
    np.testing.assert_allclose(turned["pval"], table["pval"], rtol=1e-6)


def test_pval_changed_is_the_moderated_t_test_on_the_samples_scores():
    adata = regulated_study(effect=0.5)
    table = ranked(adata).drop("tiny")
    pg.tl.score_regulators(adata, regulons=regulon_table())
    scores = adata.obsm["regulator_scores"][table.index].to_numpy(dtype=float)
    variances = (scores[1::2].var(axis=0, ddof=1) + scores[::2].var(axis=0, ddof=1)) / 2
    moderated = (4 * variance_prior(variances, 10).variances + 10 * variances) / 14
    t = (scores[1::2].mean(axis=0) - scores[::2].mean(axis=0)) / np.sqrt(moderated / 3)
    np.testing.assert_allclose(table["pval_changed"], 2 * stats.t.sf(np.abs(t), 14), rtol=1e-3)


def test_a_regulator_that_shares_the_active_targets_is_explained():
    net = regulon_table()
    twin = pd.concat([net[:10], net[100:105]]).assign(source="twin")
    table = ranked(regulated_study(effect=3), regulons=pd.concat([net, twin]))
    assert table["explained_by"][:2].to_dict() == {"R0": "", "twin": "R0"}


def test_three_samples_a_group_can_give_a_finding():
    table = ranked(regulated_study(n=6, effect=3))
    assert list(table.index[table["pval_adj"] < 0.05]) == ["R0"]


def test_activity_is_the_correlation_of_the_weights_with_the_statistic():
    values = np.random.default_rng(0).normal(size=300)
    table = ranked(signature(values), None)
    weights = np.append(SIGNS, np.zeros(285))
    assert table.loc["R0", "activity"] == pytest.approx(stats.pearsonr(weights, values)[0] * np.sqrt(299))
    assert table["pval_changed"].isna().all()
    np.testing.assert_array_equal(table["pval"], table["pval_enriched"])


def test_an_edge_to_its_own_gene_plays_no_part():
    looped = pd.concat([regulon_table(), pd.DataFrame({"source": ["R0"], "target": "R0", "weight": 1})])
    pd.testing.assert_frame_equal(ranked(regulated_study(), regulons=looped), ranked(regulated_study()))


@pytest.mark.slow
def test_correlated_targets_are_no_finding_in_random_halves():
    rng, tables = np.random.default_rng(1), []
    for seed in range(25):
        adata = regulated_study(n=8, effect=0, seed=seed)
        adata.X[:, :180] += np.kron(rng.normal(size=(8, 12)), SIGNS) * rng.lognormal(size=12).repeat(15)
        adata.obs["pair"] = pd.Categorical(np.arange(8) // 2)
        tables.append(ranked(adata, covariates="pair", normalize=False).drop("tiny"))
    assert stats.kstest(pd.concat(tables)["pval_changed"], "uniform").pvalue > 0.01
    assert np.mean(pd.concat(tables)["activity"].abs() > 1.96) > 0.2
    assert np.mean(pd.concat(tables)["pval_enriched"] < 0.05) < 0.1
    assert sum((table["pval_adj"] <= 0.05).any() for table in tables) <= 3


@pytest.mark.parametrize("kind", ["normal", "heavy", "skewed", "lists"])
def test_pval_enriched_keeps_its_level_for_small_regulons(kind):
    rng, size, count = np.random.default_rng(0), 5, 20_000
    statistic = {
        "normal": rng.normal(size=2000),
        "heavy": rng.standard_t(1.5, 2000),
        "skewed": rng.lognormal(size=2000),
        "lists": rng.choice([-1.0, 0, 1], 2000, p=[0.02, 0.95, 0.03]),
    }[kind]
    columns = np.arange(size) * 400 + rng.integers(400, size=(count, size))
    weights = sparse.csr_array((np.tile([1, 1, 0.5, 1, -0.7], count), columns.ravel(), np.arange(count + 1) * size))
    weights.resize(count, 2000)
    pvalues = enrichment_pvalues(statistic, weights, None)
    assert 0.005 < np.mean(pvalues < 0.05) < 0.06
    assert np.mean(pvalues < 0.002) < 0.0035


@pytest.mark.slow
def test_regulons_and_attached_pathways_leave_each_other_alone(tmp_path):
    adata = regulated_study()
    table = ranked(adata)
    assert "pathgraph" not in adata.uns
    assert adata.var.columns.empty
    pg.tl.graph_test(adata, "group", pathways=three_pathways())
    adata.write_h5ad(tmp_path / "a.h5ad")
    adata = ad.read_h5ad(tmp_path / "a.h5ad")
    pd.testing.assert_frame_equal(pg.get.regulators(adata).set_index("regulator"), table)
    assert len(pg.get.targets(adata, "R0")) == 15
    ranked(adata)
    assert set(pg.get.results(adata)["pathway"]) == set(pg.get.pathways(adata)) == {"a", "b", "c"}
    with pytest.warns(StaleResultsWarning, match="samples"):
        pg.get.regulators(adata[:10].copy())


def test_targets_have_their_signs_and_shifts_in_each_comparison():
    adata = regulated_study(n=18, effect=3, levels=("a", "b", "c"))
    ranked(adata, reference="a")
    assert len(pg.get.targets(adata, "R0")) == 30
    table = pg.get.targets(adata, "R0", group="c").set_index("variable").loc[adata.var_names[:15]]
    np.testing.assert_allclose(table["shift"], adata.X[2::3, :15].mean(axis=0) - adata.X[::3, :15].mean(axis=0))
    np.testing.assert_array_equal(table["sign"], SIGNS)
    assert table["agrees"].all()
    with pytest.raises(pg.errors.NotFoundError, match="Did you mean 'R0'"):
        pg.get.targets(adata, "r0")


def test_repeated_disputed_and_shared_edges_follow_the_stated_rules():
    edges = [("A", f"g{i}", 1) for i in range(4)] + [("A", "g4", 0), ("A", "g5", -1), ("B", "g5", 1)]
    first = pg.Pathway("first", edges)
    second = pg.Pathway("second", [("A", "g0", 1), ("A", "g1", -1), ("A", "g4", -1), ("A", "g6", 0)])
    adata = regulated_study()
    ranked(adata, regulons=[first, second])
    table = pg.get.targets(adata, "A").sort_values("gene")
    assert list(table["sign"]) == [1, 0, 1, 1, -1, -1, 0]
    np.testing.assert_allclose(table["weight"], [1, 1, 1, 1, -1, -(2**-0.25), 1])


def test_weights_from_the_source_are_used_as_they_are():
    net, adata = regulon_table().astype({"weight": float}), regulated_study()
    net.loc[:14, "weight"] *= np.arange(15)
    assert ranked(adata, regulons=net).loc["R0", "n_targets"] == 14
    found = pg.get.targets(adata, "R0").set_index("gene")["weight"]
    np.testing.assert_allclose(found[net["target"][1:15]], net["weight"][1:15])


def test_only_edges_to_transcribed_targets_are_used_where_there_are_any():
    net = regulon_table().rename(columns={"weight": "sign"})
    net["type"] = np.where(net["source"] == "R1", "modification", "expression")
    assert "R1" not in ranked(regulated_study(), regulons=pg.Pathway("map", net)).index
    plain = pg.Pathway("table", [("plain", f"g{i}", 1) for i in range(5)], database="another")
    assert {"plain", "R1"} & set(ranked(regulated_study(), regulons=[pg.Pathway("map", net), plain]).index) == {"plain"}


def test_one_regulon_alone_is_compared_with_all_other_genes():
    alone = ranked(regulated_study(), regulons=regulon_table()[:15])
    assert alone.loc["R0", "activity"] == pytest.approx(ranked(regulated_study()).loc["R0", "activity"])


def test_names_that_are_not_genes_are_kept():
    genes = ["IL6", "MMP1", "MMP9", "CXCL8", "CCND1", "JUN", "VEGFA", "FOS", "ACTB", "GAPDH", "TP53", "MYC"]
    adata = make_adata(regulated_study().X[:, :12], genes, group=["a", "b"] * 6)
    net = pd.DataFrame([(name, gene, 1) for name in ("AP1", "VEGF", "JUN") for gene in genes[:5]])
    table = ranked(adata, regulons=net.set_axis(["source", "target", "weight"], axis=1))
    assert table["own_shift"].isna().to_dict() == {"AP1": True, "VEGF": True, "JUN": False}


def test_a_pathway_named_like_a_gene_has_no_mrna_of_its_own():
    [progeny] = pg.databases.load("progeny").values()
    genes = progeny.nodes["symbol"][progeny.edges["target"].unique()[:300]]
    adata = make_adata(regulated_study().X, [*genes, "EGFR"], group=["a", "b"] * 6)
    assert ranked(adata, regulons=progeny)["own_shift"].isna().all()


def test_faulty_rows_of_a_table_are_counted(capsys):
    net = regulon_table().astype({"weight": float})
    net.loc[:14, "weight"] *= np.arange(1, 16)
    net.loc[0, "weight"] = np.inf
    net = pd.concat([net, net[1:3].assign(weight=[2.0, 3.0])])
    with pytest.warns(pg.errors.DataWarning, match="not finite"):
        assert ranked(regulated_study(), regulons=net).loc["R0", "n_targets"] == 13
    assert "184 edges: 2 repeated, used once; 2 with a weight of 0, or none that can be used" in capsys.readouterr().err


def test_an_id_map_given_to_attach_holds_for_regulons():
    expected, adata = ranked(regulated_study()), regulated_study()
    id_map = {f"probe_{name}": name for name in adata.var_names}
    adata.var_names = list(id_map)
    pg.pp.attach(adata, three_pathways(), id_map=id_map)
    pd.testing.assert_frame_equal(ranked(adata), expected)


def test_too_few_targets_are_an_error_that_changes_nothing():
    adata = regulated_study()
    with pytest.raises(InputError, match="None of the 13 regulators has 20 usable targets in the data: the most is 15"):
        ranked(adata, min_targets=20)
    with pytest.raises(InputError, match="groupby"):
        ranked(adata, None)
    assert not adata.uns


@pytest.mark.slow
def test_interferon_is_found_in_stimulated_cells(shared):
    adata = ad.read_h5ad(shared / "data/expression/kang2018.h5ad")
    design = {"groupby": "group_id", "sample_key": "sample_id"}
    with pytest.warns(pg.errors.DataWarning, match="degree"):
        progeny = ranked(adata, regulons=shared / "data/open/progeny/progeny_human_top500.tsv.gz", **design)
    assert progeny.index[0] == "JAK-STAT"
    assert progeny["activity"].iloc[0] > 0
    with pytest.warns(pg.errors.DataWarning, match="degree"):
        trrust = ranked(adata, regulons=shared / "data/open/regulons/trrust_rawdata.human.tsv.gz", **design)
    assert trrust.index[:3].str.match("STAT|IRF").any()
