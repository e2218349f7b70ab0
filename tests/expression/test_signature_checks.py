"""The checks that hold for every table of differential expression: no reversed, merged or cut answer without a word."""

import warnings

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from made_contrasts import GENES, measures, table, values
from saved_tables import as_workbook

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError

KNOWN = measures()
CUFFDIFF = "gene=gene; sample_1=a; sample_2=b; status=OK; value_1=level; value_2=level; p_value=p"


def assert_is(adata, expected, name=0):
    np.testing.assert_allclose(values(adata, name), expected, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        (f"{CUFFDIFF}; log2(fold_change)=log2; test_stat=-z", {}),
        (f"{CUFFDIFF}; ln(fold_change)=ln; test_stat=-z", {}),
        ("t=-z; FoldChange=ratio", {}),
        ("mine=-z; logFC=log2", {"statistic": "mine"}),
        ("t=noise; logFC=log2; pvalue=p", {}),
    ],
)
def test_a_statistic_against_the_fold_change_follows_it(header, options):
    with pytest.warns(DataWarning, match="opposite|disagrees"):
        assert_is(pg.read_signatures(table(header), **options), KNOWN["z"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "header",
    [
        *(f"{name}=ratio" for name in ("ratio", "FC", "Fold change", "Ratio KO/WT", "KO_vs_WT.fold", "Linear FC")),
        "Fold-Change=fold",
        "FC=log2",
        "log10(FC)=log10",
        "log2 ratio=log2; abs_log2FC=|log2|",
        "Fold change=|fold|; Regulation=way",
        "log2FC=|log2|; direction=way",
    ],
)
def test_a_ratio_in_any_spelling_becomes_log2(header):
    assert_is(pg.read_signatures(table(header)), KNOWN["log2"])
    assert_is(pg.read_signatures(table(header), statistic=header.partition("=")[0]), KNOWN["log2"])


@pytest.mark.parametrize(
    ("measure", "expected", "words"),
    [
        (KNOWN["ratio"], KNOWN["log2"], "ratios"),
        (KNOWN["ratio"] ** 5, 5 * KNOWN["log2"], "ratios"),
        (KNOWN["fold"], KNOWN["log2"], "halving as -2"),
        (KNOWN["auc"], KNOWN["auc"] - 0.5, "0.5"),
        (abs(KNOWN["z"]), abs(KNOWN["z"]), "no direction"),
        (KNOWN["-logp"], KNOWN["-logp"], "no direction"),
    ],
)
def test_an_unnamed_measure_is_judged_by_its_values(measure, expected, words):
    frame = pd.DataFrame({"mine": measure, "other": 1.5})
    for source, options in ((measure.rename(None), {}), (frame, {"statistic": "mine"})):
        with pytest.warns(DataWarning, match=words):
            assert_is(pg.read_signatures(source, **options), expected)


def test_ratios_under_the_name_of_a_logarithm_or_as_a_row():
    with pytest.warns(DataWarning, match="plain ratios"):
        assert_is(pg.read_signatures(table("logFC=ratio; pvalue=p")), KNOWN["z"])
    with pytest.warns(DataWarning, match="ratios"):
        assert_is(pg.read_signatures(ad.AnnData(KNOWN[["ratio"]].T)), KNOWN["log2"])


@pytest.mark.parametrize("measure", [KNOWN["u"], KNOWN["odds"], KNOWN["p"], KNOWN["z"].rank(), 100 * KNOWN["ratio"]])
def test_a_measure_that_lies_elsewhere_is_refused_until_the_user_settles_it(measure):
    series = measure.rename("mine")
    with pytest.raises(InputError, match=r"'mine'.*directed=True.*directed=False"):
        pg.read_signatures(series)
    assert_is(pg.read_signatures(series, directed=True), measure - measure.median())
    assert_is(pg.read_signatures(series, directed=False), measure - min(measure.min(), 0))


@pytest.mark.parametrize("constant", [0, np.nan])
@pytest.mark.parametrize("directed", [None, False])
def test_fold_changes_that_say_nothing_give_no_direction(constant, directed):
    frame = table("baseMean=level; stat=chi2; pvalue=p").assign(log2FoldChange=constant)
    adata = pg.read_signatures(frame, directed=directed)
    assert_is(adata, abs(KNOWN["z"]))
    assert not adata.obs["pathgraph_directed"].item()


@pytest.mark.parametrize("header", ["-log10(p)=-logp; Difference=ln", "p=p; direction=way", "P=p; beta=ln; SE=se"])
def test_other_ways_to_a_signed_z(header):
    assert_is(pg.read_signatures(table(header)), KNOWN["z"])


def test_an_unknown_column_that_may_hold_the_direction_is_named():
    with pytest.warns(DataWarning, match="'shift'.*statistic="):
        pg.read_signatures(table("pval=p; shift=log2; mean=level"))


def test_rows_that_cuffdiff_did_not_test_are_left_out():
    frame = table(f"{CUFFDIFF}; log2(fold_change)=log2; test_stat=z")
    frame.loc[GENES[100:110], "status"] = "NOTEST"
    frame.loc["g0", ["log2(fold_change)", "test_stat"]] = 1.79769e308
    adata = pg.read_signatures(frame)
    assert adata.obs[["pathgraph_n_missing", "pathgraph_n_infinite"]].to_numpy().tolist() == [[10, 1]]


def assert_two(adata, names):
    assert list(adata.obs_names) == names
    for seed, name in enumerate(names):
        assert_is(adata, measures(seed)["z"], name)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Coef.{}=log2; t.{}=z; P.value.{}=p; F=chi2; F.p.value=p", ["b", "c"]),
        ("t_{}=z", ["b", "c"]),
        ("{} Mean Counts=level; {} Log2 fold change=log2; {} Adjusted p value=p", ["Cluster 1", "Cluster 10"]),
        ("Fold change ({})=fold; P-value ({})=p", ["CD4+ vs all", "CD4- vs all"]),
        ("Abundance Ratio: {}=ratio; Abundance Ratio Adj. P-Value: {}=p; Accession=gene", ["(a) / (c)", "(b) / (c)"]),
        ("{}_p_val=p; {}_avg_log2FC=log2; {}_pct.1=share; max_pval=p; minimump_p_val=p", ["ctrl", "stim"]),
        ("baseMean.{}=level; log2FoldChange.{}=log2; stat.{}=z", ["x", "y"]),
    ],
)
def test_contrasts_side_by_side(header, names):
    first, second = (table(header.replace("{}", name), seed) for seed, name in enumerate(names))
    assert_two(pg.read_signatures(first.join(second[second.columns.difference(first.columns, sort=False)])), names)


def test_a_named_statistic_is_taken_from_each_side():
    frame = table("logFC.a=log2; t.a=z").join(table("logFC.b=log2; t.b=z", 1))
    assert_is(pg.read_signatures(frame, statistic="logFC"), measures(1)["log2"], "b")
    assert_is(pg.read_signatures(frame, statistic="t.b"), measures(1)["z"])


def test_sides_with_the_same_names_and_their_own_order(tmp_path):
    sides = [table("gene=gene; logFC=log2; t=z", seed).sort_values("t").reset_index(drop=True) for seed in (0, 1)]
    frame = pd.concat(sides, axis=1)
    rows = [["early", "", "", "late"], list(frame.columns), *frame.to_numpy().tolist()]
    (tmp_path / "de.xlsx").write_bytes(as_workbook(Results=rows))
    assert_two(pg.read_signatures(tmp_path / "de.xlsx"), ["early", "late"])
    assert_two(pg.read_signatures(pd.concat(sides, axis=1, keys=["early", "late"])), ["early", "late"])
    with pytest.warns(DataWarning, match="numbered"):
        assert_two(pg.read_signatures(frame), ["1", "2"])
    frame.to_csv(tmp_path / "de.csv", index=False)
    assert_two(pg.read_signatures(pd.read_csv(tmp_path / "de.csv")), ["signature", "1"])


@pytest.mark.parametrize(
    ("header", "labels", "names"),
    [
        ("direction=way; what={}", ["a", "b"], ["a", "b"]),
        ("dose={}", ["0.1", "2.5"], ["0.1", "2.5"]),
        ("sample_1=a; sample_2={}; value_1=level; value_2=level; test_stat=z", ["b", "c"], ["b vs a", "c vs a"]),
    ],
)
def test_contrasts_one_below_the_other(header, labels, names):
    parts = [table(f"gene=gene; t=z; {header.format(label)}", seed) for seed, label in enumerate(labels)]
    assert_two(pg.read_signatures(pd.concat(parts, ignore_index=True)), names)
    assert list(pg.read_signatures(pd.concat([parts[0], parts[1][100:160]], ignore_index=True)).obs_names) == names


def test_stacked_tables_with_no_label_are_never_merged_in_silence(tmp_path):
    parts = [table("gene=gene; t=z", seed) for seed in (0, 1)]
    (tmp_path / "de.csv").write_text("".join(part.to_csv(index=False) for part in parts))
    with pytest.warns(DataWarning, match="2 contrasts, one below the other"):
        assert_two(pg.read_signatures(tmp_path / "de.csv"), ["1", "2"])
    with pytest.raises(InputError, match="contrast_column"):
        pg.read_signatures(pd.concat([parts[0][5:], parts[1]]))
    with pytest.warns(DataWarning, match="median.*contrast_column"):
        pg.read_signatures(pd.concat(parts).sort_values("gene"))


def test_the_probes_of_a_gene_are_not_contrasts():
    frame = table("ID=gene; t=z; direction=way").assign(symbol=np.random.default_rng(0).choice(GENES[:250], 400))
    frame["chromosome"] = frame["symbol"].str[-1]
    assert pg.read_signatures(frame, gene_column="symbol").n_obs == 1


@pytest.mark.slow
@pytest.mark.parametrize("header", ["logFC=log2; t=z; P=p", "logFC=log2; FDR=q", "FC=fold", "t=z", "mine=z"])
@pytest.mark.parametrize("kept", ["q < 0.05", "p < 0.1", "abs(log2) > 0.58", "z > 0", "z < -2", "z > 2 or z < -3"])
@pytest.mark.parametrize("blanked", [False, True])
def test_a_cut_table_is_noticed_however_it_was_cut(header, kept, blanked):
    frame, rows = table(f"gene=gene; {header}"), KNOWN.eval(kept)
    frame = frame.assign(gene=frame["gene"].where(rows)).reset_index(drop=True) if blanked else frame[rows]
    with warnings.catch_warnings(action="error"), pytest.raises((DataWarning, InputError), match=r"lists|filtered"):
        pg.read_signatures(frame)


def test_a_mild_cut_is_ranked_with_a_warning():
    frame = table("p_val=p; avg_log2FC=log2; pct.1=share")
    with pytest.warns(DataWarning, match="filtered"):
        assert pg.read_signatures(frame[KNOWN["|log2|"] > 0.1]).obs["pathgraph_complete"].item()


@pytest.fixture(scope="module")
def cells():
    rng = np.random.default_rng(0)
    means = rng.lognormal(0, 0.5, len(GENES)) * np.where(np.arange(len(GENES)) < 40, [[3], [1], [1]], 1)
    obs = pd.DataFrame({"group": pd.Categorical(np.repeat(list("abc"), 50))}, index=[f"c{i}" for i in range(150)])
    return ad.AnnData(np.log1p(rng.poisson(means.repeat(50, axis=0))), obs, pd.DataFrame(index=GENES))


def after_scanpy(adata, **options):
    with warnings.catch_warnings(action="ignore"):
        import scanpy as sc

        adata = adata.copy()
        sc.tl.rank_genes_groups(adata, "group", **options)
        if options["method"] != "logreg":
            sc.tl.filter_rank_genes_groups(adata, min_fold_change=1, max_out_group_fraction=1)
            return adata, sc.get.rank_genes_groups_df(adata, "a", key="rank_genes_groups_filtered")
    return adata


@pytest.mark.slow
def test_scanpy_s_logistic_regression_on_two_groups(cells):
    with pytest.warns(DataWarning, match="logreg"):
        assert (values(pg.read_signatures(after_scanpy(cells[:100], method="logreg")), "a")[:40] > 0).all()
    of_b = after_scanpy(cells, method="logreg", groups=["b"], reference="a")
    assert (values(pg.read_signatures(of_b), "b")[:40] < 0).all()
    with pytest.raises(InputError, match="logreg"):
        pg.read_signatures(after_scanpy(cells, method="logreg", groups=["a", "b"]))


@pytest.mark.slow
def test_scanpy_s_filtered_markers_have_no_background(cells):
    adata, frame = after_scanpy(cells[:100], method="wilcoxon", groups=["a"])
    assert pg.read_signatures(adata).obs["pathgraph_complete"].all()
    for source, options in ((adata, {"key": "rank_genes_groups_filtered"}), (frame, {})):
        with pytest.warns(DataWarning, match="no background"):
            markers = pg.read_signatures(source, **options)
        assert set(pg.read_gene_lists(markers).var_names) == set(frame["names"].dropna())


def test_ratios_under_the_name_of_a_logarithm_are_converted_with_no_p_values_too():
    with pytest.warns(DataWarning, match="plain ratios"):
        assert_is(pg.read_signatures(pd.Series(KNOWN["ratio"], GENES, name="logFC")), KNOWN["log2"])


@pytest.mark.parametrize("cutoff", [0.25, 0.585])
def test_logarithms_of_the_genes_that_went_up_are_not_taken_for_ratios(cutoff):
    rises = cutoff + np.random.default_rng(0).exponential((1 - cutoff) / np.log(2), len(GENES))
    with warnings.catch_warnings(action="ignore"):
        adata = pg.read_signatures(pd.Series(rises, GENES, name="logFC"))
    assert_is(adata, rises)
    assert not adata.obs["pathgraph_complete"].item()


@pytest.mark.parametrize("side", [1, -1])
def test_one_sided_p_values_do_not_hide_the_other_side(side):
    pvalues = np.where(side * KNOWN["z"] > 0, KNOWN["p"] / 2, 1 - KNOWN["p"] / 2)
    with pytest.warns(DataWarning, match="one direction only"):
        adata = pg.read_signatures(pd.DataFrame({"logFC": KNOWN["log2"], "pvalue": pvalues}, GENES))
    assert_is(adata, KNOWN["log2"])


def test_ranks_with_ties_are_refused_as_ranks():
    with pytest.raises(InputError, match="They are ranks"):
        pg.read_signatures(pd.Series(KNOWN["z"], GENES).round(2).rank())
