import numpy as np
import pandas as pd
import pytest
from saved_tables import FORMS

import pathgraph as pg
from pathgraph.errors import DataWarning


def read(*rows, columns=("source", "target", "weight")):
    return pg.read_pathways(pd.DataFrame(rows, columns=columns))["network"]


def regulators(pathway):
    return {gene: pathway.nodes.loc[gene, "symbol"] for gene in pathway.edges["source"]}


@pytest.mark.parametrize("form", ["tab", "comma", "UTF-16", "xlsx", "title", "comments", "empty rows and columns"])
def test_trrust_has_no_header(tmp_path, form):
    rows = [["Trp53", "Mdm2", "Activation", "1;2"], ["Trp53", "Myc", "Repression", 3], ["Myc", "Cdk2", "Unknown", 4]]
    (tmp_path / "t").write_bytes(FORMS[form](rows))
    pathway = pg.read_pathways(tmp_path / "t")["t"]
    assert pathway.edges[["source", "target", "sign", "origin"]].to_numpy().tolist() == [
        ["17869", "12566", 0, "4"],
        ["22059", "17246", 1, "1;2"],
        ["22059", "17869", -1, "3"],
    ]
    assert pathway.organism == "Mus musculus"


def test_a_name_that_is_not_a_gene_keeps_its_name():
    pathway = read(*((name, "MYC", 1) for name in ("AP1", "VEGF", "p53", "ARNTL", "STAT1")), ("STAT1", "CDK2", 1))
    assert regulators(pathway) == {"AP1": "AP1", "VEGF": "VEGF", "p53": "p53", "406": "ARNTL", "6772": "STAT1"}
    assert "7157" in read(("MDM2", "p53", -1), ("p53", "CDKN1A", 1)).genes


@pytest.mark.parametrize("columns", [("pathway", "gene", "weight"), ("source", "target", "weight")])
def test_progeny_s_pathways_are_not_genes(columns, tmp_path):
    pathway = read(("EGFR", "EGFR", 2.5), ("JAK-STAT", "STAT1", -0.25), columns=columns)
    assert pathway.edges[["source", "target", "sign", "weight"]].to_numpy().tolist() == [
        ["EGFR", "1956", 1, 2.5],
        ["JAK-STAT", "6772", -1, -0.25],
    ]
    for name, format in (("a.tsv", "tsv"), ("b.tsv", "decoupler"), ("c.h5", "library")):
        pg.PathwayCollection(pathway).write(tmp_path / name, format=format)
        (found,) = pg.read_pathways(tmp_path / name).values()
        pd.testing.assert_frame_equal(found.edges, pathway.edges)


def test_repeated_edges_are_pooled_and_counted():
    rows = [("a", "b", 1.0), ("a", "b", 3.0), ("a", "c", -1.0), ("a", "c", -2.0), ("a", "d", 1.0), ("a", "d", -4.0)]
    pathway = read(*rows)
    np.testing.assert_array_equal(pathway.edges[["sign", "weight"]], [[1, 3], [-1, -2], [0, np.nan]])
    assert list(pathway.skipped.values()) == [1, 3]
    assert read(*rows[::-1]) == pathway


def test_weights_that_are_not_finite_are_counted():
    with pytest.warns(DataWarning, match="weights that are not finite numbers.*: 2, first on row 1"):
        pathway = read(("a", "b", 2.0), ("a", "c", np.inf), ("a", "d", np.nan))
    np.testing.assert_array_equal(pathway.edges[["sign", "weight"]], [[1, 2], [0, np.nan], [0, np.nan]])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["formats/collectri_human", "open/progeny/progeny_human_top500", "open/regulons/trrust_rawdata.human"]
)
def test_real_regulators_keep_their_spelling(shared, name):
    path = shared / f"data/{name}.tsv.gz"
    table = pd.read_csv(path, sep="\t", header=None if "trrust" in name else 0)
    (pathway,) = pg.read_pathways(path).values()
    assert set(pathway.nodes.loc[pathway.edges["source"].unique(), "symbol"]) == set(table.iloc[:, 0])
    if "weight" in table:
        np.testing.assert_allclose(np.sort(pathway.edges["weight"]), np.sort(table["weight"]))
