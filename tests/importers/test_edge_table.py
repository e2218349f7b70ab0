import pandas as pd
import pytest
from saved_tables import FORMS, ROW_NUMBERS, as_text, check_mutations

import pathgraph as pg
from pathgraph.errors import DataWarning, FileFormatError

ROWS = [
    ["Pathway", "SOURCE", "Target", "weight"],
    ["Réponse", "TP53", "ENSG00000135679.5", 0.25],
    ["Réponse", "Q00987", 7157, -1.5],
    ["NA", "MYC", "CDKN1A", -1],
]


def edges(pathway):
    return list(pathway.edges[["source", "target", "sign"]].itertuples(index=False, name=None))


def read(*rows, columns=("source", "target", "sign"), **options):
    return pg.read_pathways(pd.DataFrame(rows, columns=columns), **options)["network"]


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS | ROW_NUMBERS)
def test_any_form(tmp_path, form):
    (tmp_path / "edges").write_bytes((FORMS | ROW_NUMBERS)[form](ROWS))
    found = pg.read_pathways(tmp_path / "edges")
    assert edges(found["Réponse"]) == [("4193", "7157", -1), ("7157", "4193", 1)]
    assert list(found["NA"].nodes["symbol"].items()) == [("1026", "CDKN1A"), ("4609", "MYC")]
    assert found == pg.read_pathways(pd.DataFrame(ROWS[1:], columns=ROWS[0]))


@pytest.mark.parametrize(
    ("sign", "words"),
    [
        (1, ["+", "1", "+1", 2.5, "0,5", "Activation", "activates", "up", "-->", "activation;phosphorylation"]),
        (-1, ["-", "−", "−1", -1, "-1e-3", "inhibition", "REPRESSION", "inactivates", "down-regulates", "--|"]),
        (0, ["0", "", None, "NA", "?", "binding", "activation, inhibition"]),
    ],
)
def test_signs(sign, words):
    assert [edges(read(("a", "b", word)))[0][2] for word in words] == [sign] * len(words)


def test_unusable_rows_and_columns_are_accounted_for(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "source,target,sign,pmid\na,b,+,1\na,,+,2\nb,c,maybe,3\nsource,target,sign,pmid\n"
    )
    with pytest.warns(DataWarning, match="first on line 3.*first on line 4"):
        pathway = pg.read_pathways(tmp_path / "mine.csv")["mine"]
    assert edges(pathway) == [("a", "b", 1), ("b", "c", 0)]
    assert sorted(pathway.skipped.values()) == [1, 1]
    assert pathway.note == "columns not used: pmid"


def test_without_a_sign_column():
    with pytest.warns(DataWarning, match=r"taken as \+1.*sing"):
        assert edges(read(("a", "b", -7), columns=["from", "to", "sing"])) == [("a", "b", 1)]
    pathway = read(("a", "b", "inhibits"), columns=["source", "target", "interaction"])
    assert pathway.edges.loc[0, ["sign", "type", "subtype"]].tolist() == [-1, "unknown", "inhibits"]


def test_a_kind_of_edge_is_not_taken_for_a_sign():
    with pytest.warns(DataWarning, match=r"taken as \+1"):
        pathway = read(("a", "b", "expression"), ("b", "c", "binding"), columns=["source", "target", "type"])
    assert edges(pathway) == [("a", "b", 1), ("b", "c", 1)]


def test_an_ambiguous_alias_is_not_guessed():
    pathway = read(("PAR1", "TP53", 1), ("H2AFX", "TP53", 1))
    assert pathway.genes == ("3014", "7157", "PAR1")
    assert "kept as given: PAR1" in pathway.note


@pytest.mark.parametrize("names", [["C3", "F2", "Trp53", "Mdm2"], ["A", "B", "MAX", "T"], ["G1", "G2", "G3", "G4"]])
def test_other_networks_do_not_become_human(names):
    assert read((*names[:2], 1), (*names[2:], 1)).genes == tuple(sorted(names))


def test_id_map_goes_first():
    assert read(("TP53", "MDM2", 1), id_map={"TP53": 1017}).genes == ("1017", "4193")


def test_dates_are_named():
    with pytest.warns(DataWarning, match="dates.*2-Sep"):
        read(("2-Sep", "TP53", 1))


def test_an_export_reads_back(tmp_path):
    columns = {
        "source": ["=a", "TP53", "TP53"],
        "target": ["-b", "-b", "-b"],
        "sign": [-1, 1, -1],
        "distance": [3, 1, 1],
    }
    odd = pg.Pathway("@odd", columns | {"via": ["x\ny", "", ""], "origin": ['"q", r'] * 3}, title="+1 or so")
    written = pg.datasets.demo_pathways() | pg.PathwayCollection(odd)
    for name in ("edges.csv", "edges.tsv.gz"):
        written.write(tmp_path / name)
        found = pg.read_pathways(tmp_path / name)
        pd.testing.assert_frame_equal(found.edges, written.edges)
        for id, pathway in written.items():
            assert (found[id].title, found[id].note) == (pathway.title, "")
            assert found[id].nodes["symbol"].equals(pathway.nodes["symbol"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ngene,s1\nTP53,1\n", r"bad\.txt, line 2: this is not a pathway file"),
        ("403 Forbidden\n", r"bad\.txt, line 1: this is not a pathway file"),
        ("source,target,sign\n", "no row"),
        ("source,target,sign\na,b,red\n", "line 2: the sign 'red'"),
        ("source,target,sign,Sign\na,b,1,-1\n", "two columns"),
        ("source,target,sign\na,b,1\na,c,0,5\nb,c,1\n", "line 3: this row has 4 cells"),
        ('source,target,sign\na,"b,1\na,c,1\n"b",c,1\n', "line 2: a quotation mark"),
    ],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(FileFormatError, match=message):
        pg.read_pathways(tmp_path / "bad.txt")


def test_a_long_table_with_cells_of_several_lines(tmp_path):
    rows = [[f"a{row}", f"b{row}", 1, "one\ntwo\nthree"] for row in range(150)]
    (tmp_path / "long.csv").write_text(as_text([["source", "target", "sign", "origin"], *rows]))
    assert pg.read_pathways(tmp_path / "long.csv").edges["origin"].tolist() == ["one\ntwo\nthree"] * 150


def test_the_reference_edges(shared):
    path = shared / "reference/loi2008_edges.tsv"
    expected = pd.read_csv(path, sep="\t", dtype={"source": str, "target": str})
    found = pg.read_pathways(path).edges[expected.columns]
    assert set(found.itertuples(index=False)) == set(expected.itertuples(index=False))


@pytest.mark.slow
def test_mutations(tmp_path):
    rows = [[*ROWS[0], "distance", "type", "conflict"], *([*row, 2, "binding", "False"] for row in ROWS[1:])]
    check_mutations(rows, pg.read_pathways, tmp_path / "edges")


@pytest.mark.parametrize("column", ["effect", "mor", "type", "interaction"])
def test_a_confidence_does_not_hide_the_signs(column):
    rows = [("a", "b", 0.9, "inhibition"), ("b", "c", 0.4, "activation")]
    pathway = read(*rows, columns=["source", "target", "weight", column])
    assert edges(pathway) == [("a", "b", -1), ("b", "c", 1)]
    assert pathway.edges["weight"].tolist() == [-0.9, 0.4]


@pytest.mark.parametrize("column", ["type", "mode"])
def test_a_column_that_contradicts_the_signs_is_named(column):
    rows = [("a", "b", 0.9, "inhibition"), ("b", "c", -0.4, "inhibition")]
    with pytest.warns(DataWarning, match=f"1 edge taken as .*'{column}' says 'inhibition'.*row 0"):
        assert edges(read(*rows, columns=["source", "target", "weight", column])) == [("a", "b", 1), ("b", "c", -1)]


def test_pathway_name_is_the_id_or_else_the_title():
    frame = pd.DataFrame({"source": "a", "target": "b", "sign": 1, "Pathway name": ["One", "Two"]})
    assert list(pg.read_pathways(frame)) == ["One", "Two"]
    assert pg.read_pathways(frame.assign(pathway_id=["p", "q"]))["q"].title == "Two"
