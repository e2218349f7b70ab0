import anndata as ad
import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, run

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError

GENES = ["7157", "4193", "983", "7080"]
P53 = pg.Pathway(
    "p53",
    [("7157", "4193", 1), ("7157", "983", -1), ("983", "7080", 1)],
    nodes={"gene": GENES, "symbol": ["TP53", "MDM2", "CDK1", "NKX2-1"]},
)
pytestmark = pytest.mark.filterwarnings("ignore:Variable names are not unique")


def named(names):
    return make_adata(np.random.default_rng(0).normal(size=(8, len(names))), names, group=list("abababab"))


def matched(names, pathway=P53, **options):
    return (
        pg.pp.attach(named(names), pathway, copy=True, **options)
        .var["pathgraph_gene"]
        .astype(object)
        .fillna("")
        .tolist()
    )


@pytest.mark.parametrize(
    "names",
    [
        GENES,
        ["7157.0", "4193.0", " 983", "7080.0"],
        ["TP53", "MDM2", "CDK1", "NKX2-1"],
        ["TP53", "MDM2", "CDC28A", "TITF1"],
        ["ENSG00000141510.16", "ENSG00000135679", "ENSG00000170312.2", "NKX2-1"],
        ["P04637", "Q00987-2", "P06493", "P43699"],
    ],
)
def test_kinds_of_id(names):
    assert matched(names) == GENES


def test_aliases_yield_and_are_never_guessed():
    # CDC2 has stood for POLD1 as well as CDK1, and a probe of two genes measures neither.
    assert matched(["TP53", "MDM2", "CDK1", "CDC28A", "CDC2", "TP53///MDM2"]) == [*GENES[:3], "", "", ""]


def test_a_suffix_is_cut_only_from_a_repeat():
    assert matched(["TP53", "TP53-1", "MDM2-1", "CDK1", "NKX2", "NKX2-1"]) == ["7157", "7157", "", "983", "", "7080"]


def test_a_graph_in_symbols_meets_data_in_other_ids():
    assert matched(["7157", "ENSG00000135679"], pg.Pathway("p", [("TP53", "MDM2")])) == ["TP53", "MDM2"]


def test_gene_key_and_its_suggestion():
    adata = named(["a_at", "b_at", "c_at"])
    adata.var["entrez"], adata.var["symbol"] = [7157.0, 4193.0, np.nan], ["TP53", "MDM2", "CDK1"]
    adata.var["note"] = ["x", "y", "z"]
    with pytest.raises(InputError, match="pass gene_key='symbol'"):
        pg.pp.attach(adata, P53, gene_key="note")
    pg.pp.attach(adata, P53, gene_key="entrez")
    assert adata.var["pathgraph_n_pathways"].tolist() == [1, 1, 0]
    assert pg.get.coverage(adata).loc["p53", "coverage"] == 0.5
    assert pg.get.coverage(adata).attrs["id_type"] == "entrez"


def test_mouse_against_human():
    names = ["Trp53", "Mdm2", "Cdk1"]
    with pytest.raises(InputError, match=r"(?s)None of the 4 .*pathways: MDM2.*var_names: Trp53, Mdm2.*mouse"):
        matched(names)
    assert matched(names, id_map=dict(zip(names, ["TP53", "MDM2", "CDK1"], strict=True))) == GENES[:3]


def test_row_numbers_are_not_entrez_ids():
    with pytest.raises(InputError, match="row numbers"):
        matched([str(row) for row in range(5000)])


def test_dates_are_named():
    with pytest.warns(DataWarning, match=r"dates.*\(2\): 1-Mar, 2-Sep"):
        matched(["TP53", "MDM2", "1-Mar", "2-Sep"])


def test_the_highest_mean_stands_for_a_gene():
    adata = named(["TP53", "MDM2", "TP53", "CDK1"])
    adata.X[:, 2] += 10
    assert run(adata, pathways=P53)["pval"][0] == pytest.approx(run(adata[:, 1:].copy(), pathways=P53)["pval"][0])
    pg.tl.graph_test(adata, "group", pathways=P53)
    assert adata.var["graph_test_t"].isna().tolist() == [True, False, False, False]


def test_pathways_as_a_table_or_a_path(tmp_path):
    table = pd.DataFrame({"source": ["TP53"], "target": ["MDM2"], "sign": [1]})
    table.to_csv(tmp_path / "p.csv", index=False)
    assert matched(GENES, table) == matched(GENES, tmp_path / "p.csv") == matched(GENES, [str(tmp_path)]) == GENES


@pytest.mark.slow
def test_real_symbols_match_at_least_as_many_genes_as_entrez_ids(shared, kegg, bladder):
    symbols = ad.read_h5ad(shared / "data/expression/stransky2006.h5ad")
    for adata in (symbols, bladder):
        pg.tl.graph_test(adata, "stage", pathways=kegg)
    assert pg.get.coverage(symbols).attrs["n_matched"] >= pg.get.coverage(bladder).attrs["n_matched"] > 4000
