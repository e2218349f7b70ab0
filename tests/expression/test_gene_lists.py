import anndata as ad
import numpy as np
import pandas as pd
import pytest
from saved_tables import FORMS, ROW_NUMBERS, as_workbook, check_mutations

import pathgraph as pg
from pathgraph._cli.reading import read_contrasts
from pathgraph.errors import DataWarning, InputError, NoStatisticError, NotFoundError

UP, DOWN = ["TP53", "MDM2", "Cdkn1a", "ENSG00000149311"], ["MYC", "CDK2"]


def lists(source, **options):
    frame = pg.read_gene_lists(source, **options).to_df()
    return {name: set(frame.columns[row == 1]) for name, row in frame.iterrows()}


def saved(tmp_path, content, name="hits.txt"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def test_the_anndata_holds_the_names_as_typed_and_survives_saving(tmp_path):
    adata = pg.read_gene_lists({"up": [" tp53 ", "MDM2", "MDM2", None], "down": ["MYC"]}, background=["TP53", "MDM2"])
    assert list(adata.var_names) == ["MDM2", "MYC", "TP53", "tp53"]
    assert adata.X.tolist() == [[1, 0, 0, 1], [0, 1, 0, 0]]
    assert adata.obs.to_dict("list") == {"pathgraph_list_size": [2, 1], "pathgraph_background": [True, True]}
    assert adata.var["pathgraph_in_background"].tolist() == [True, False, True, False]
    adata.write_h5ad(tmp_path / "lists.h5ad")
    again = pg.read_gene_lists(tmp_path / "lists.h5ad")
    assert again.to_df().equals(adata.to_df())
    assert again.var.equals(adata.var)
    assert not pg.read_gene_lists(UP).obs["pathgraph_background"].any()


@pytest.mark.parametrize(
    "source",
    [
        *(kind(UP) for kind in (list, tuple, set, np.array, pd.Index, pd.Series, pd.Categorical)),
        pd.Series([*UP, np.nan, ""]),
        pd.Series([1.5, -2, 3, 1], UP),
        pd.Series([True] * 4 + [False] * 2, UP + DOWN),
        dict.fromkeys(UP, 2.5),
        pd.DataFrame({"Gene symbol": UP}),
        pd.DataFrame({"logFC": [1.5, -2, 3, 1], "padj": 0.01}, index=UP),
        *(gap.join(UP) for gap in (",", ", ", "; ", " ", "\t", "\n", "\r\n\r\n", ",\n")),
        "TP53, MDM2,\nCdkn1a and ENSG00000149311.",
        "TP53\nMDM2, Cdkn1a\nENSG00000149311",
        "1. TP53\n2. MDM2\n3. Cdkn1a\n4. ENSG00000149311",
        str(UP),
        'c("TP53", "MDM2", "Cdkn1a", "ENSG00000149311")',
    ],
)
def test_one_list_in_python(source):
    assert lists(source) == {"list": set(UP)}


@pytest.mark.parametrize(
    "above", ["", "gene\n", "Gene Symbol\n", "x\n", "DEGs\n", "Table S1. Our hits\n\nSYMBOL\n", "# hits\n", "treated\n"]
)
@pytest.mark.parametrize("names", [UP, ["7157", "4193", "1026"]])
def test_a_name_on_each_line(tmp_path, above, names):
    assert lists(saved(tmp_path, above + "\n".join(names) + "\n\nTotal: 4\n")) == {"hits": set(names)}


@pytest.mark.parametrize("names", [["g1", "g2"], ["p53", "MDM2"], ["PIP1;2", "PIP2;1", "ABI1"], ["wg", "Su(H)", "na"]])
def test_a_first_name_that_is_unknown_is_no_header(tmp_path, names):
    assert lists(saved(tmp_path, "\n".join(names))) == {"hits": set(names)}


@pytest.mark.parametrize("form", FORMS | ROW_NUMBERS)
def test_a_list_in_each_column(tmp_path, form):
    rows = [["early", "late"], *zip(UP, [*DOWN, "NA", "NA"], strict=True)]
    assert lists(saved(tmp_path, (FORMS | ROW_NUMBERS)[form](rows))) == {"early": set(UP), "late": set(DOWN)}


@pytest.mark.parametrize("form", FORMS | ROW_NUMBERS)
def test_a_table_with_a_row_for_each_gene(tmp_path, form):
    rows = [["p_val", "cluster", "gene"], *([0.0015, int(gene in DOWN), gene] for gene in UP + DOWN)]
    assert lists(saved(tmp_path, (FORMS | ROW_NUMBERS)[form](rows))) == {"0": set(UP), "1": set(DOWN)}


@pytest.mark.parametrize(
    "source",
    [
        {"C1": UP, "C2": ", ".join(DOWN)},
        pd.DataFrame({"C1": pd.Series(UP), "C2": pd.Series(DOWN)}),
        pd.DataFrame({"which": ["C1"] * 4 + ["C2"] * 2, "gene": UP + DOWN}),
        pd.DataFrame({"C1": [1, -1, 1, 1, 0, 0], "C2": [0, 0, 0, 0, 1, 1]}, index=UP + DOWN),
        pd.Series({"C1": UP, "C2": DOWN}),
        f"C1: {', '.join(UP)}\nC2: {', '.join(DOWN)}",
        "C1\tC2\nTP53\tMYC\nMDM2\tCDK2\nCdkn1a\nENSG00000149311",
    ],
)
def test_several_lists(source):
    assert lists(source) == {"C1": set(UP), "C2": set(DOWN)}


def test_the_first_line_of_another_species_is_no_header():
    assert lists("wg, dpp, hh\nptc, smo, ci") == {"list": {"wg", "dpp", "hh", "ptc", "smo", "ci"}}


def test_tables_with_remarks_and_line_breaks():
    assert lists("a,b,note\nTP53,MYC,ok\nMDM2,CDK2,ok") == {"a": {"TP53", "MDM2"}, "b": {"MYC", "CDK2"}}
    text = 'Who,What,\ngene,about,cluster\nTP53,"a\nguardian",1\nMYC,"an oncogene",2'
    assert lists(text) == {"1": {"TP53"}, "2": {"MYC"}}


def test_several_files(tmp_path):
    files = [saved(tmp_path, "\n".join(UP), "up.txt"), saved(tmp_path, ",".join(DOWN), "down.csv")]
    for source in (files, list(map(str, files)), tmp_path):
        assert lists(source) == {"up": set(UP), "down": set(DOWN)}


def test_two_kinds_of_id_for_each_gene_are_one_list():
    assert lists("symbol,entrez\nTP53,7157\nMDM2,4193") == {"list": {"TP53", "MDM2"}}
    assert lists("TP53\ttumor protein p53\nMDM2\tMDM2 proto-oncogene") == {"list": {"TP53", "MDM2"}}
    assert lists(pd.DataFrame({"a": [7157, 4193], "b": [4609, np.nan]})) == {"a": {"7157", "4193"}, "b": {"4609"}}


def test_doubts_are_warnings(tmp_path):
    with pytest.warns(DataWarning, match="no header"):
        assert lists("TP53\tMYC\nMDM2\tCDK2") == {"list": {"TP53", "MYC", "MDM2", "CDK2"}}
    with pytest.warns(DataWarning, match="dates.*2024-03-01"):
        lists(saved(tmp_path, as_workbook(Hits=[["TP53"], [pd.Timestamp("2024-03-01")]]), "hits.xlsx"))
    with pytest.warns(DataWarning, match="empty.*down"):
        assert lists({"up": UP, "down": []}) == {"up": set(UP)}
    with pytest.warns(DataWarning, match="2 of 4 have a padj above"):
        lists(pd.DataFrame({"padj": [0.001, 0.01, 0.6, 0.9]}, index=UP))


def test_backgrounds(tmp_path):
    counts = pd.DataFrame(np.arange(1, 19).reshape(6, 3) * 7, UP + DOWN, ["s1", "s2", "s3"])
    adata = ad.AnnData(counts.T)
    adata.write_h5ad(tmp_path / "study.h5ad")
    counts.to_csv(tmp_path / "counts.csv")
    for background in (adata, tmp_path / "study.h5ad", tmp_path / "counts.csv", counts, counts.T, adata.var_names):
        var = pg.read_gene_lists(["MYC", "other"], background=background).var
        assert set(var.index[var["pathgraph_in_background"]]) == {*UP, *DOWN}


def test_refusals(tmp_path):
    for source in ([], {}, " \n", [None, " "], {"up": []}, saved(tmp_path, ""), saved(tmp_path, "gene\n", "head.txt")):
        with pytest.raises(InputError, match="list of genes is empty"):
            pg.read_gene_lists(source)
    with pytest.raises(InputError, match="background is empty"):
        pg.read_gene_lists(UP, background=[])
    for missing in ("my hits.txt", "hits"):
        with pytest.raises(NotFoundError, match="No file"):
            pg.read_gene_lists(missing)
    with pytest.raises(InputError, match="got int"):
        pg.read_gene_lists(3)


def test_mutations(tmp_path):
    check_mutations([["up", "down"], *zip(UP, UP[::-1], strict=True)], pg.read_gene_lists, tmp_path / "hits.txt", 100)


@pytest.mark.parametrize("text", ["TP53\nMDM2\n", "7157\n4193\n", "TP53, MDM2", '"","x"\n"1","TP53"\n"2","MDM2"\n'])
def test_the_command_line_tells_a_list_from_a_signature(tmp_path, text):
    hits, ranks = str(saved(tmp_path, text)), str(saved(tmp_path, "TP53\t2\nMDM2\t-1\nMYC\t0.1\n", "ranks.rnk"))
    with pytest.raises(NoStatisticError, match="read_gene_lists"):
        pg.read_signatures(hits)
    assert read_contrasts((hits,)).obs["pathgraph_list_size"].tolist() == [2]
    assert "pathgraph_statistic" in read_contrasts((ranks,)).obs
    assert read_contrasts((ranks,), background=hits).obs["pathgraph_background"].all()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("gene,cluster\nTP53,0\nMDM2,0\nMYC,1\nCDK2,1", ("0", "1")),
        ("Gene,logFC,Gene,logFC\nTP53,1.2,MYC,-1.2\nMDM2,2.2,CDK2,-2.1", ("list 1", "list 2")),
        ("Gene,logFC,Gene.1,logFC.1\nTP53,1.2,MYC,-1.2\nMDM2,2.2,CDK2,-2.1", ("list 1", "list 2")),
        ("Up,FC up,Down,FC down\nTP53,1.2,MYC,-1.2\nMDM2,2.2,CDK2,-2.1", ("Up", "Down")),
        ("In the mutant:\nTP53, MDM2\nIn the wild type:\nMYC, and CDK2.", ("In the mutant", "In the wild type")),
        ("Upregulated\nTP53\nMDM2\n\nDownregulated\nMYC\nCDK2", ("Upregulated", "Downregulated")),
        ("cluster1,TP53,MDM2\ncluster2,MYC,CDK2", ("cluster1", "cluster2")),
        ("gene,group,significant\nTP53,a,TRUE\nMDM2,a,TRUE\nACTB,a,FALSE\nMYC,b,TRUE\nCDK2,b,TRUE", ("a", "b")),
    ],
)
def test_two_lists_are_neither_merged_nor_cut_to_one(text, names, tmp_path):
    assert lists(saved(tmp_path, text)) == dict(zip(names, [{"TP53", "MDM2"}, {"MYC", "CDK2"}], strict=True))


def test_a_series_of_labels_gives_a_list_for_each():
    labels = pd.Series(["up", "up", "down", "down"], ["TP53", "MDM2", *DOWN])
    assert lists(labels) == {"up": {"TP53", "MDM2"}, "down": set(DOWN)}


def test_merged_tables_of_the_same_genes_are_one_list(tmp_path):
    text = "gene,logFC,gene,logFC\nMYC,1.2,MYC,1.4\nCDK2,2.2,CDK2,2.1"
    assert lists(saved(tmp_path, text)) == {"hits": set(DOWN)}
