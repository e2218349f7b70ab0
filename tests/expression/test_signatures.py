import warnings

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_studies import make_adata, study, three_pathways
from scipy import stats

import pathgraph as pg
from pathgraph._study.design import Study
from pathgraph.errors import DataWarning, InputError
from pathgraph.tl._call import Call

GENES = [f"g{i}" for i in range(60)]


def deseq2(seed=0):
    rng = np.random.default_rng(seed)
    z, error = rng.normal(0, 1.5, 60), rng.uniform(0.2, 0.5, 60)
    columns = {"baseMean": 50.0, "log2FoldChange": z * error, "lfcSE": error, "stat": z}
    return pd.DataFrame(columns | {"pvalue": 2 * stats.norm.sf(abs(z))}, index=GENES)


def row(adata, name=0):
    return adata[name, GENES].X.ravel()


def signatures(adata, **options):
    call = Call(adata, "graph_test", "key", layer=None, use_raw=False, copy=False)
    return list(call.changes(call.attachment(three_pathways()), Study(None, **options), call.remarks, held=None))


@pytest.mark.parametrize(
    "names",
    [
        {"stat": "t", "log2FoldChange": "logFC"},
        {"pvalue": "PValue", "log2FoldChange": "logFC"},
        {"pvalue": "p_val", "log2FoldChange": "avg_log2FC"},
        {"stat": "scores", "log2FoldChange": "logfoldchanges", "pvalue": "pvals"},
        {"log2FoldChange": "log2FoldChange", "lfcSE": "lfcSE"},
        {"stat": "my metric"},
    ],
)
def test_every_program_gives_the_signed_statistic(names, tmp_path):
    table = deseq2()
    table[list(names)].rename(columns=names).to_csv(tmp_path / "de.csv", sep=";", decimal=",")
    adata = pg.read_signatures(tmp_path / "de.csv")
    np.testing.assert_allclose(row(adata, "de"), table["stat"], rtol=1e-6)
    assert adata.obs["pathgraph_directed"].all()
    assert ("log2_fold_change" in adata.layers) == ("log2FoldChange" in names)


def test_a_statistic_without_a_sign_takes_that_of_the_fold_change():
    table = deseq2()
    adata = pg.read_signatures(table.assign(stat=table["stat"] ** 2))
    np.testing.assert_allclose(row(adata), table["stat"], rtol=1e-6)
    assert adata.obs["pathgraph_statistic"].iloc[0] == "z from pvalue, with the sign of log2FoldChange"


def test_fold_changes_become_log2():
    log2 = deseq2()["log2FoldChange"]
    for name, values in (("avg_logFC", log2 * np.log(2)), ("FC", 2**log2), ("FC", np.sign(log2) * 2 ** abs(log2))):
        np.testing.assert_allclose(row(pg.read_signatures(values.to_frame(name))), log2)


def test_a_ranked_list_needs_no_header(tmp_path):
    deseq2()["stat"].to_csv(tmp_path / "list.rnk", sep="\t", header=False)
    np.testing.assert_allclose(row(pg.read_signatures(tmp_path / "list.rnk")), deseq2()["stat"])


def test_a_word_among_the_numbers_is_named(tmp_path):
    (tmp_path / "list.rnk").write_text("gene\tt\ng0\tabout 3\ng1\t2\ng2\t-1\ng3\t0.1\n")
    with pytest.raises(InputError, match="line 2: 'about 3'"):
        pg.read_signatures(tmp_path / "list.rnk")


def test_pvalues_alone_have_no_direction():
    adata = pg.read_signatures(deseq2()[["pvalue"]])
    np.testing.assert_allclose(row(adata), abs(deseq2()["stat"]), rtol=1e-6)
    assert not signatures(adata)[0].directed


def test_awkward_values_follow_the_rules_and_are_counted():
    table = deseq2()[["stat"]]
    table.loc[["g0", "g1"], "stat"] = np.nan, -np.inf
    adata = pg.read_signatures(pd.concat([table, pd.DataFrame({"stat": [0.1, 0.3]}, index=["g2", "g2"])]))
    np.testing.assert_allclose(
        row(adata)[:3], [np.nan, -abs(table["stat"][2:]).max(), np.median([table["stat"]["g2"], 0.1, 0.3])]
    )
    assert adata.obs.filter(like="_n_").iloc[0].tolist() == [1, 0, 1, 2]
    (signature,) = signatures(adata)
    assert "g0" not in signature.variables.genes
    assert signature.record()["n_not_finite"] == 1

    table = deseq2().drop(columns="stat")
    table.loc["g0", "pvalue"] = 0
    adata = pg.read_signatures(table)
    assert abs(row(adata)[0]) == pytest.approx(abs(deseq2()["stat"][1:]).max())
    assert adata.obs["pathgraph_n_zero_pvalues"].iloc[0] == 1


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from(["contrast", "group", "what was compared"]))
def test_long_wide_and_separate_tables_agree_in_any_order(seed, column):
    tables = {"a": deseq2(seed), "b": deseq2(seed + 1)}
    long = pd.concat(tables, names=[column, "gene"]).reset_index().sample(frac=1, random_state=seed)
    wide = pd.concat([table.add_prefix(f"{name}.") for name, table in tables.items()], axis=1)
    plain = pd.DataFrame({f"{name}": table["stat"] for name, table in tables.items()}).rename(columns={"b": "c"})
    for source in (tables, long, wide):
        adata = pg.read_signatures(source)
        for name, table in tables.items():
            np.testing.assert_array_equal(row(adata, name), table["stat"])
    np.testing.assert_array_equal(row(pg.read_signatures(plain), "c"), tables["b"]["stat"])


def test_a_folder_is_read_by_its_files_and_survives_saving(tmp_path):
    (tmp_path / "de").mkdir()
    deseq2().assign(symbol=GENES).to_csv(tmp_path / "de/early.csv")
    deseq2(1)[5:].to_csv(tmp_path / "de/late.csv.gz")
    pg.read_signatures(tmp_path / "de").write_h5ad(tmp_path / "de.h5ad")
    adata = pg.read_signatures(tmp_path / "de.h5ad")
    early, late = signatures(adata)
    assert (early.labels["group"], len(early.statistic), len(late.statistic)) == ("early", 23, 18)
    np.testing.assert_allclose(late.log2_fold_change, deseq2(1)["log2FoldChange"][late.variables.names])
    assert [each.labels["group"] for each in signatures(adata, group="late")] == ["late"]


@pytest.mark.parametrize("cut", ["pvalue < 0.05", "abs(log2FoldChange) > 0.5", "log2FoldChange > 0"])
def test_a_table_without_its_unchanged_genes_has_no_background(cut):
    with pytest.warns(DataWarning, match="no background"):
        adata = pg.read_signatures(deseq2().query(cut))
    with pytest.raises(InputError, match="no background"):
        signatures(adata)


def test_scanpy_results():
    with warnings.catch_warnings(action="ignore"):
        import scanpy as sc

        adata = study(n_genes=60, levels=("x", "y", "z"))
        sc.tl.rank_genes_groups(adata, "group", method="t-test")
        table = sc.get.rank_genes_groups_df(adata, None)
    expected = table.query("group == 'z'").set_index("names")["scores"][GENES]
    for source in (adata, table):
        np.testing.assert_allclose(row(pg.read_signatures(source), "z"), expected)


def test_rows_of_contrasts_are_marked_and_samples_are_not():
    rng = np.random.default_rng(0)
    contrasts = make_adata(rng.choice([0.0, 0, 0, 1, -1], (3, 60)))
    with pytest.raises(InputError, match="groupby"):
        signatures(contrasts)
    marked = pg.read_signatures(contrasts)
    assert [len(each.statistic) for each in signatures(marked)] == [23] * 3
    assert len(signatures(ad.concat([marked[:1], marked[2:]]))) == 2
    with pytest.raises(InputError, match="are signatures"):
        pg.tl.graph_test(marked, "pathgraph_directed", pathways=three_pathways())
    for values in (study().X, stats.zscore(study().X)):
        with pytest.raises(InputError, match="samples or cells"):
            pg.read_signatures(make_adata(values))
    with pytest.raises(InputError, match="If these are samples"):
        pg.read_signatures(study().to_df().T)


@pytest.mark.parametrize("option", ["reference", "covariates", "sample_key", "split_by"])
def test_a_design_needs_samples(option):
    with pytest.raises(InputError, match=f"need a groupby: {option}"):
        Study(None, **{option: "x"})


@pytest.mark.slow
def test_the_real_tables(shared):
    read = {}
    for path in sorted((shared / "data/formats/de").iterdir()):
        with warnings.catch_warnings(record=True, action="always") as said:
            read[path.name[:5]] = pg.read_signatures(path).to_df().iloc[0]
        assert len(said) == ("by_cluster" in path.name)
    assert pd.DataFrame({name: read[name] for name in ("deseq", "edgeR", "limma")}).corr().min(axis=None) > 0.9
