import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_studies import make_adata
from ranked_studies import GENES, gene_sets, planted, ranked
from scipy import sparse, stats

import pathgraph as pg
from pathgraph._cli import main
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning

PLANTED = {"s0", "s1", "s2"}


def found(table):
    return set(table.index[(table["pval_adj"] < 0.05) & (table["explained_by"] == "")])


def test_planted_sets_come_first_with_their_direction_and_genes():
    table = ranked(adata := planted())
    assert set(table.index[:3]) == found(table) == PLANTED
    assert table.loc[["s0", "s1", "s2"], "direction"].tolist() == ["up", "down", "mixed"]
    assert table.loc["echo", "explained_by"] == "s0"
    assert table["score"].dropna().is_monotonic_decreasing
    np.testing.assert_array_equal(table["pval"], np.maximum(table["pval_changed"], table["pval_enriched"]))
    shift = adata.X[1::2].mean(axis=0) - adata.X[::2].mean(axis=0)
    assert table.loc["s1", "log2_fold_change"] == pytest.approx(shift[30:60].mean())
    np.testing.assert_allclose(adata.var["ranking_shift"], shift)
    strongest = adata.var["ranking_t"][:30].abs().nlargest(10).index.tolist()
    assert table.loc["s0", "leading_genes"].split(";") == strongest
    assert pg.get.ranking_genes(adata, "s0")["symbol"].tolist()[:10] == strongest
    assert adata.var["ranking_pathway"]["g0"] == "s0"
    assert table.index[-1] == "tiny"
    assert "fewer than 5" in table.loc["tiny", "note"]


def test_a_change_in_every_gene_makes_no_set_stand_out():
    adata, rng = planted(), np.random.default_rng(1)
    adata.X = rng.normal(8, 1, adata.shape) + np.outer(np.arange(12) % 2, rng.normal(0, 3, 600))
    table = ranked(adata).dropna(subset="score")
    assert table["pval_changed"].max() < 1e-4
    assert not found(table)


@pytest.mark.slow
def test_genes_that_move_together_are_no_finding():
    adata, rng, high, enriched, both = planted(), np.random.default_rng(1), 0, 0, 0
    for _ in range(40):
        adata.X = rng.normal(8, 1, adata.shape) + rng.normal(size=(12, 20)).repeat(30, axis=1)
        table = ranked(adata)
        high += table["score"].max() > 3
        enriched += table["pval_enriched"].min() < 0.05 / 21
        both += bool(found(table))
    assert high > 25
    assert enriched <= 5
    assert both <= 5


@pytest.mark.slow
def test_order_storage_and_saving_change_nothing(tmp_path):
    adata, rng = planted(), np.random.default_rng(0)
    other = adata[rng.permutation(12)][:, rng.permutation(600)].copy()
    other.X = sparse.csr_matrix(other.X)
    other.write_h5ad(tmp_path / "in.h5ad")
    expected, backed = ranked(adata), ad.read_h5ad(tmp_path / "in.h5ad", backed="r")
    pd.testing.assert_frame_equal(ranked(backed), expected)
    backed.file.close()
    adata.write_h5ad(tmp_path / "out.h5ad")
    again = ad.read_h5ad(tmp_path / "out.h5ad")
    pd.testing.assert_frame_equal(pg.get.ranking(again), pg.get.ranking(adata))
    pd.testing.assert_frame_equal(pg.get.ranking_genes(again, "s1"), pg.get.ranking_genes(adata, "s1"))
    with pytest.warns(StaleResultsWarning):
        pg.get.ranking(again[2:].copy())


def test_a_covariate_takes_away_a_batch():
    adata = planted(24)
    adata.obs["batch"] = np.where((np.arange(24) % 2 == 1) ^ (np.arange(24) < 4), "a", "b")
    adata.X[adata.obs["batch"] == "a", 90:120] += 8
    assert ranked(adata).loc["s3", "score"] > 3
    assert found(adjusted := ranked(adata, covariates="batch")) == PLANTED
    assert adjusted.loc["s3", "score"] < 1


def test_cells_are_summed_by_donor_and_split():
    rng, obs = np.random.default_rng(0), pd.MultiIndex.from_product([list("abcd"), ["x", "y"], ["B", "T"], range(12)])
    donor, group, kind = (obs.get_level_values(level).to_numpy(dtype=object) for level in range(3))
    means = np.full((len(obs), 600), 5.0)
    means[(group == "y") & (kind == "B"), :30] *= 2
    means[(group == "y") & (kind == "T"), 30:60] /= 2
    adata = make_adata(rng.poisson(means).astype(float), donor=donor, group=group, kind=kind)
    pg.tl.rank_pathways(adata, "group", pathways=gene_sets(), sample_key="donor", split_by="kind")
    best = [pg.get.ranking(adata, split=name).iloc[0] for name in "BT"]
    assert [(row["pathway"], row["direction"]) for row in best] == [("s0", "up"), ("s1", "down")]
    assert best[0]["log2_fold_change"] == pytest.approx(1, abs=0.1)
    assert {"ranking_t_B_y", "ranking_t_T_y"} <= set(adata.var)


def test_each_of_three_groups_is_ranked():
    table = ranked(planted(18, levels=("a", "b", "c")), reference="a")
    assert found(table[table["group"] == "c"]) == PLANTED
    assert not found(table[table["group"] == "b"])


def signature(**columns):
    adata = pg.read_signatures(pd.DataFrame({"gene": GENES, **columns}))
    pg.pp.attach(adata, gene_sets())
    return adata


@pytest.mark.slow
def test_a_signature_is_ranked_with_the_weaker_claim():
    from_samples, t = ranked(study := planted()), study.var["ranking_t"].to_numpy()
    table = ranked(signature(stat=t, log2FoldChange=study.var["ranking_shift"].to_numpy()), None)
    assert found(table) == PLANTED
    assert table["pval_changed"].isna().all()
    assert table["direction"].to_dict() == from_samples["direction"].to_dict()
    np.testing.assert_allclose(table["score"], from_samples["score"])
    # Two sides, and 30 genes that are taken to correlate at 0.01.
    assert table.loc["s1", "pval"] == pytest.approx(
        2 * stats.norm.sf(table.loc["s1", "score"] / np.sqrt(1.29)), rel=0.1
    )


@pytest.mark.slow
def test_a_signature_with_no_direction_says_so():
    ranked(study := planted())
    table = ranked(signature(pvalue=study.var["ranking_pval"].to_numpy()), None)
    assert found(table) == PLANTED
    assert table.loc["s0", ["direction", "note"]].tolist() == ["", "the signature has no direction"]


def test_symbols_are_looked_up_for_sets_of_entrez_ids():
    hallmark = pg.databases.load("hallmark")
    sets = [pg.Pathway(name, [], nodes=hallmark[name].nodes.index) for name in list(hallmark)[:4]]
    symbols = pd.concat([hallmark[each.id].nodes["symbol"] for each in sets]).drop_duplicates()
    adata = make_adata(np.random.default_rng(0).normal(8, 1, (8, len(symbols))), symbols.index, group=list("abababab"))
    ranked(adata, pathways=pg.PathwayCollection(sets))
    genes = pg.get.ranking_genes(adata)
    assert genes["symbol"].tolist() == symbols[genes["gene"]].tolist()


def test_bad_input_is_refused_and_leaves_no_trace():
    adata, sets = planted(), gene_sets()
    panel = adata[:, ::15].copy()
    for data, options, words in [
        (adata, {"groupby": None}, "groupby"),
        (adata, {"pathways": pg.PathwayCollection([sets["s0"], sets["s1"]])}, "at least 3 pathways; got 2"),
        (adata, {"min_genes": 0}, "min_genes"),
        (adata, {"min_genes": 31}, "3 pathways with 31 measured genes"),
        (panel, {}, "only 40 .* background"),
    ]:
        with pytest.raises(InputError, match=words):
            ranked(data, **options)
        assert "ranking" not in data.uns
    with pytest.raises(NotFoundError, match="rank_pathways first"):
        pg.get.ranking(adata)


@pytest.mark.slow
def test_the_command_ranks_samples_and_tables(tmp_path):
    expected = ranked(adata := planted())
    adata.write_h5ad(tmp_path / "study.h5ad")
    adata.var["ranking_t"].to_csv(tmp_path / "genes.rnk", sep="\t", header=False)
    lines = ("\t".join([name, "", *each.nodes.index]) for name, each in gene_sets().items())
    (tmp_path / "sets.gmt").write_text("\n".join(lines))
    for data, more in (("study.h5ad", ["--groupby", "group"]), ("genes.rnk", ["--pathways", tmp_path / "sets.gmt"])):
        done = CliRunner().invoke(main, list(map(str, ["rank", tmp_path / data, *more, "-o", tmp_path / "out.tsv"])))
        assert done.exit_code == 0, done.output
        assert ", ".join(expected["leading_genes"].iloc[0].split(";")[:4]) in done.output
        assert pd.read_csv(tmp_path / "out.tsv", sep="\t")["pathway"][:3].tolist() == expected.index[:3].tolist()


@pytest.mark.slow
def test_dexamethasone_gives_a_short_list(shared):
    folder = shared / "data/expression"
    adata = pg.read_expression(folder / "airway_rawcounts.csv", samples=folder / "airway_metadata.csv")
    assert 3 <= (ranked(adata, "dex", covariates="celltype", pathways="hallmark")["pval_adj"] < 0.05).sum() <= 20
    table = ranked(adata, "dex", covariates="celltype", pathways="wikipathways")
    assert 1 <= (table["pval_adj"] < 0.05).sum() <= 60
    assert "Glucocorticoid receptor pathway" in table["title"][:5].tolist()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*1 degree of freedom")
def test_interferon_comes_first_in_each_cell_type(shared):
    adata = ad.read_h5ad(shared / "data/expression/kang2018.h5ad")
    adata.obs["donor"] = adata.obs["sample_id"].str[4:]
    table = ranked(adata, "group_id", sample_key="donor", split_by="cluster_id", pathways="hallmark")
    assert table.drop_duplicates("split").index.str.contains("INTERFERON").tolist() == [True] * 5


@pytest.mark.slow
def test_three_programs_tables_of_one_study_agree(shared):
    files = [shared / f"data/formats/de/{name}_results.csv.gz" for name in ("deseq2", "edgeR", "limma_voom")]
    scores = pd.concat([ranked(pg.read_signatures(file), None, pathways="hallmark")["score"] for file in files], axis=1)
    assert scores.corr().to_numpy().min() >= 0.8


def test_a_modest_change_that_goes_one_way_beats_the_same_change_both_ways():
    adata = planted()
    adata.X = np.random.default_rng(3).normal(8, 1, adata.shape)
    noise = adata.X[:, :30] - adata.X[:, :30].mean(axis=0)
    adata.X[:, :30] = 8 + noise + np.outer(np.arange(12) % 2, np.ones(30))
    adata.X[:, 30:60] = 8 + (adata.X[:, :30] - 8) * np.tile([1, -1], 15)
    table = ranked(adata, pathways=gene_sets().select("s*"))
    assert table.index[:2].tolist() == ["s0", "s1"]
    assert table["direction"][:2].tolist() == ["up", "mixed"]


def test_one_side_counts_only_the_genes_that_move_that_way():
    adata = planted()
    for alternative, sign, first, other in (("up", 1, "s0", "s1"), ("down", -1, "s1", "s0")):
        table = ranked(adata, alternative=alternative)
        assert found(table) == {first, "s2"}
        assert table.loc[other, "score"] < 0
        leading = [gene for text in table["leading_genes"] for gene in pg.get.split_genes(text)]
        assert (sign * adata.var["ranking_shift"][leading] > 0).all()
    with pytest.raises(InputError, match="which way each gene moved"):
        ranked(signature(pvalue=adata.var["ranking_pval"].to_numpy()), None, alternative="up")
    with pytest.raises(InputError, match="alternative must be one of"):
        ranked(adata, alternative="greater")


@pytest.mark.slow
def test_a_set_above_max_genes_has_a_note_and_no_p_value():
    sets = gene_sets() | pg.PathwayCollection([pg.Pathway("large", [], nodes=GENES[:100])])
    table = ranked(planted(), pathways=sets, max_genes=99)
    assert np.isnan(table.loc["large", "pval"])
    assert "more than 99" in table.loc["large", "note"]
    assert ranked(planted(), pathways=sets, max_genes=100).loc["large", "pval"] < 0.05


def test_a_family_of_any_size_points_to_one_head():
    rng = np.random.default_rng(0)
    family = {f"child{number}": list(rng.choice(GENES[:30], 12, replace=False)) for number in range(200)}
    table = ranked(planted(), pathways=[gene_sets(), family])
    heads = table.index[(table["explained_by"] == "") & (table["score"] > 3)]
    assert sorted(heads) == ["s0", "s1", "s2"]
    assert set(table["explained_by"][list(family)]) == {"s0"}


def test_with_one_degree_of_freedom_high_scores_are_leads(capsys):
    adata = planted(4)
    adata.obs["pair"] = list("aabb")
    adata.X[1, :90] = (adata.X[0, :90] + adata.X[1, :90]) / 2  # One pair responds half as much.
    with pytest.warns(pg.errors.DataWarning, match="1 degree of freedom"):
        table = ranked(adata, covariates="pair").drop("tiny")
    assert table[["score", "pval"]].notna().all(axis=None)
    assert table.index[0] == "s0"
    assert table["lead"].iloc[0]
    assert not (table["lead"] & (table["pval_adj"] < 0.05)).any()
    assert "The best leads are Set s0" in capsys.readouterr().err
    assert not ranked(planted(24))["lead"].any()


@pytest.mark.slow
@pytest.mark.parametrize("n", [3, 10])
def test_the_false_discovery_rate_holds_in_a_mixture(n):
    """In all 100 sets 30% of the genes move, and all share noise. In ten, all move up."""
    genes, rates, power = [f"g{i}" for i in range(3000)], [], []
    sets = pg.PathwayCollection(pg.Pathway(f"s{i:02}", [], nodes=genes[30 * i : 30 * i + 30]) for i in range(100))
    adata = pg.pp.attach(make_adata(np.zeros((2 * n, 3000)), group=np.arange(2 * n) % 2), sets, copy=True)
    for rng in map(np.random.default_rng, range(40)):
        shared = rng.normal(size=(2 * n, 100)).repeat(30, axis=1)
        shift = rng.normal(0, 6 / np.sqrt(n), 3000)
        shift = np.where(np.arange(3000) < 300, np.abs(shift), shift * (rng.random(3000) < 0.3))
        adata.X = 8 + 0.7**0.5 * rng.normal(size=adata.shape) + 0.3**0.5 * shared + np.outer(adata.obs["group"], shift)
        table = ranked(adata, regulons=None)
        names = table.index[table["pval_adj"] < 0.05]
        rates.append(np.mean(names >= "s10") if len(names) else 0)
        power.append(np.sum(names < "s10") / 10)
    assert np.mean(rates) < 0.05
    assert np.mean(power) > 0.2


@pytest.mark.slow
def test_correlated_noise_gives_no_finding_where_genes_move_at_random():
    genes, runs = [f"g{i}" for i in range(8000)], 0
    sets = {f"s{i}": genes[40 * i : 40 * i + 40] for i in range(200)}
    adata = pg.pp.attach(make_adata(np.zeros((20, 8000)), group=np.arange(20) // 10), sets, copy=True)
    for rng in map(np.random.default_rng, range(20)):
        adata.X = 8 + 0.7**0.5 * rng.normal(size=(20, 8000)) + 0.3**0.5 * rng.normal(size=(20, 200)).repeat(40, axis=1)
        adata.X[:10] += (rng.random(8000) < 0.3) * rng.normal(0, 1.5, 8000)
        runs += bool(found(ranked(adata, regulons=None)))
    assert runs <= 3


def test_tied_leading_genes_come_by_fold_change():
    folds = np.r_[np.linspace(1, 4, 30), np.random.default_rng(0).normal(0, 0.1, 570)]
    adata = signature(stat=np.where(folds >= 1, 50, 10 * folds), log2FoldChange=folds)
    assert ranked(adata, None).loc["s0", "leading_genes"].split(";") == GENES[29:19:-1]
    assert pg.get.ranking_genes(adata, "s0")["symbol"].tolist() == GENES[29::-1]
