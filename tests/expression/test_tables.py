import datetime
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from saved_tables import FORMS, ROW_NUMBERS, as_text, as_workbook, check_mutations

import pathgraph as pg
from pathgraph._files import limits
from pathgraph._files.tables import matrix
from pathgraph.errors import DataWarning, FileFormatError, InputError, LimitError

ROWS = [["gene", "001", "002", "é3"], ["TP53", 1.5, 2, 1234.25], ["MDM2", -0.125, 0, 1e-07], ["CDK2", 7, 8.5, 9]]
TURNED = [["sample", *(row[0] for row in ROWS[1:])], *map(list, list(zip(*ROWS, strict=True))[1:])]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return pg.read_expression(tmp_path / "table", **options)

    return read


def assert_is_rows(adata):
    assert list(adata.obs_names) == ROWS[0][1:]
    assert list(adata.var_names) == ["TP53", "MDM2", "CDK2"]
    assert adata.X.T.tolist() == [row[1:] for row in ROWS[1:]]


@pytest.mark.slow
@pytest.mark.parametrize("rows", [ROWS, TURNED], ids=["genes in rows", "genes in columns"])
@pytest.mark.parametrize("form", FORMS | ROW_NUMBERS)
def test_any_form(read, form, rows):
    adata = read((FORMS | ROW_NUMBERS)[form](rows))
    assert_is_rows(adata)
    assert adata.obs.empty
    assert adata.var.empty


@pytest.mark.parametrize(
    "rows",
    [
        [ROWS[0][1:], *ROWS[1:]],
        [["Counts"], ["", *ROWS[0][1:]], *ROWS[1:]],
        [["#gene", *ROWS[0][1:]], *ROWS[1:]],
        [row[1:] + row[:1] for row in ROWS],
        [*ROWS, ["__no_feature", 1, 2, 3], ["Total", 1, 2, 3]],
        [["!Sample_title", "a", "b", "c"], ["!begin"], ["ID_REF", *ROWS[0][1:]], *ROWS[1:], ["!end"]],
        [["#1.2"], [3, 3], ["Name", "Description", *ROWS[0][1:]], *([row[0], "na", *row[1:]] for row in ROWS[1:])],
    ],
    ids=["R", "no corner", "marked header", "names last", "tallies", "GEO", "GCT"],
)
def test_other_programs_layouts(read, rows):
    assert_is_rows(read(as_text(rows, "\t")))


def test_feature_counts(read):
    adata = read(
        '# Program:featureCounts v2; Command:"featureCounts" "-a"\n'
        "Geneid\tChr\tStart\tEnd\tStrand\tLength\tbam/a.sorted.bam\tbam/bAligned.sortedByCoord.out.bam\n"
        "TP53\t17\t100\t200\t-\t101\t5\t6\nMDM2\t12;12\t1;50\t9;90\t+;+\t50\t7\t8\n"
    )
    assert adata.to_df().to_dict("index") == {"a": {"TP53": 5, "MDM2": 7}, "b": {"TP53": 6, "MDM2": 8}}
    assert adata.var["Length"].tolist() == [101, 50]


def test_samples_in_rows_bring_their_labels(read):
    adata = read("id,group,TP53,MDM2\na,NA,1,2\nb,None,3,4\n")
    assert adata.obs["group"].tolist() == ["NA", "None"]
    assert adata.X.tolist() == [[1, 2], [3, 4]]


def test_entrez_ids_and_repeats(read):
    adata = read("entrez,symbol,a,b\n7157.0,TP53,1,2\n7157.0,TP53,3,4\n4193.0,MDM2,5,6\n")
    assert list(adata.var_names) == ["7157", "7157", "4193"]
    assert list(read("entrez,symbol,a\n7157,TP53,1\n", name_column="Symbol").var_names) == ["TP53"]


@pytest.mark.parametrize(
    ("text", "flag", "options", "values"),
    [
        ("gene\ta\tb\nTP53\t1,234\t5\n", "--decimal", {"decimal": ","}, [1.234, 5]),
        ("gene\ta\tb\nTP53\t1,234\t5\n", "--decimal", {"decimal": "."}, [1234, 5]),
        ("gene;a;b\nTP53;1.234;5\n", "--decimal", {"decimal": ","}, [1234, 5]),
        ("x,a,b\nc,1,2\nd,3,4\n", "--genes-in", {"genes_in": "columns"}, [1, 2, 3, 4]),
        ("x,a,b\nc,1,2\nd,3,4\n", "--genes-in", {"genes_in": "rows"}, [1, 3, 2, 4]),
        ("gene:a:b\nTP53:1:2\n", "--sep", {"sep": ":"}, [1, 2]),
    ],
)
def test_an_option_settles_each_ambiguity(read, text, flag, options, values):
    with pytest.raises(FileFormatError, match=f"{next(iter(options))}=.*{flag}"):
        read(text)
    assert read(text, **options).X.ravel().tolist() == values


def test_other_code_pages(read):
    content = "gene,проба\nTP53,1\n".encode("cp1251")
    with pytest.warns(DataWarning, match="line 1.*--encoding"):
        read(content)
    assert list(read(content, encoding="cp1251").obs_names) == ["проба"]


def test_a_stray_byte_spoils_no_other_letter(read):
    assert list(read("gene,ä,".encode() + "é\nTP53,1,2\n".encode("cp1252")).obs_names) == ["ä", "é"]


def test_grouped_digits_and_missing_values(read):
    adata = read("gene;a;b;c\nTP53;1.234,5;1 000;NA\nMDM2;;−2;#N/A\n")
    np.testing.assert_array_equal(adata.X.T, [[1234.5, 1000, np.nan], [np.nan, -2, np.nan]])


@pytest.mark.parametrize("decimal", ".,")
def test_blocks_of_every_kind_give_the_numbers_written(read, monkeypatch, decimal):
    monkeypatch.setattr(matrix, "_BLOCK_CHARACTERS", 300)
    rng = np.random.default_rng(0)
    values = np.vstack([rng.poisson(50, (250, 4)), rng.normal(size=(250, 4))])
    values[rng.random(values.shape) < 0.01] = np.nan
    cells = [
        [rng.choice(["NA", ""]) if np.isnan(x) else int(x) if x.is_integer() else x for x in row]
        for row in values.tolist()
    ]
    notes = rng.choice(["a.b", "NA", "NAT1;;x", "-nAn", "two\nlines; 1,5"], 500, p=[0.7, 0.2, 0.06, 0.02, 0.02])
    rows = [["gene", *"abcd", "note"], *([f"g.{i}", *row, notes[i]] for i, row in enumerate(cells))]
    text = as_text(rows, ";", decimal)
    adata = read(text)
    np.testing.assert_array_equal(adata.X.T, values)
    assert adata.var["note"].to_dict() == {f"g.{row}": note for row, note in enumerate(notes)}
    with pytest.raises(FileFormatError, match=f"line {text.count(chr(10)) + 1}: 'low' in the column 'b'"):
        read(text + "g;1;low;3;4;\n")


def test_dates_and_nameless_rows_are_reported(read):
    with pytest.warns(DataWarning, match="dates.*2021-09-02"):
        read(as_workbook(Data=[*ROWS, [datetime.datetime(2021, 9, 2), 1, 2, 3]]))
    with pytest.warns(DataWarning, match="1 row .* no name"):
        assert_is_rows(read(as_text([*ROWS, ["", 1, 2, 3]])))


def test_worksheets(tmp_path):
    book = tmp_path / "book.xlsx"
    book.write_bytes(as_workbook(Counts=ROWS, Samples=[["id", "group"], [1, "a"], [2, "b"], ["é3", "a"]]))
    with pytest.warns(DataWarning, match="not: Samples"):
        assert_is_rows(pg.read_expression(book))
    assert pg.read_expression(book / "Counts", samples=book / "Samples").obs["group"].tolist() == ["a", "b", "a"]
    with pytest.raises(InputError, match="Did you mean 'Counts'"):
        pg.read_expression(book / "counts")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>", "HTML"),
        (b"\xd0\xcf\x11\xe0\0\0", r"\.xls "),
        (as_workbook(Data=ROWS)[:900], "damaged"),
        ("gene,a,b\n", "no rows"),
        ("TP53,1,2\nMDM2,3,4\n", "no header"),
        ("gene,a,b\nTP53,1,2\nMDM2,3", "line 3.*cut short"),
        ("gene,a,b\nTP53,1,2\nMDM2,3,4,5\nMYC,1,2\n", "line 3.*4 cells"),
        ("gene,a,b\nTP53,1,2\nMDM2,1_0,4\n", "line 3: '1_0'"),
        ("gene;a;b\nTP53;1.5;2,5\n", "line 2: '2,5'"),
        ("gene,a,a\nTP53,1,2\n", "several samples called a"),
        ("a,b,\nTP53,1,2\nMDM2,3,4\n", "no name"),
        ("a,b\n1.5,2\n2.5,4\n", "no column names the rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_refusals(read, content, message):
    with pytest.raises(FileFormatError, match=message):
        read(content)


@pytest.mark.parametrize("option", ["sep", "decimal", "encoding", "genes_in", "unlisted", "name_column"])
def test_bad_options(read, option):
    with pytest.raises(InputError, match="nonsense"):
        read(as_text(ROWS), **{option: "nonsense"})


@pytest.mark.parametrize("limit", ["DENSE_VALUES", "TABLE_LINE"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 8)
    with pytest.raises(LimitError):
        read(as_text(ROWS))


def test_a_workbook_that_unpacks_too_far(read, monkeypatch):
    monkeypatch.setattr(limits, "RATIO_FREE_BYTES", 0)
    stream = io.BytesIO(as_workbook(Data=ROWS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**23))
    with pytest.raises(LimitError):
        read(stream.getvalue())


def test_airway(shared):
    counts, sheet = (shared / f"data/expression/airway_{name}.csv" for name in ("rawcounts", "metadata"))
    adata, expected = pg.read_expression(counts, samples=sheet), pd.read_csv(counts, index_col=0)
    np.testing.assert_array_equal(adata.X.T, expected)
    assert list(adata.var_names) == list(expected.index)
    assert adata.obs["dex"].to_dict() == pd.read_csv(sheet, index_col=0)["dex"].to_dict()


@pytest.mark.slow
@pytest.mark.parametrize("rows", [ROWS, TURNED])
def test_mutations(tmp_path, rows):
    check_mutations(rows, pg.read_expression, tmp_path / "table")


def study():
    genes = pg.databases.load("hallmark")["HALLMARK_P53_PATHWAY"].nodes["symbol"][:60].tolist()
    counts = np.random.default_rng(0).poisson(300, (60, 4))
    return pd.DataFrame(counts, pd.Index(genes, name="gene"), ["a1", "a2", "b1", "b2"])


@pytest.mark.slow
@pytest.mark.parametrize("corners", [[""], ["X"], ["...1"], ["Unnamed: 0"], ["id"], ["Zeile"], ["", "X.1", "X"]])
@pytest.mark.parametrize("order", ["whole", "filtered", "sorted"])
def test_row_numbers_under_any_name(tmp_path, corners, order):
    numbers = np.arange(1, 61) if order == "whole" else np.flatnonzero(np.arange(70) % 7)
    frame = study().reset_index()
    for corner in corners[::-1]:
        frame.insert(0, corner, np.random.default_rng(0).permutation(numbers) if order == "sorted" else numbers)
    frame.to_csv(tmp_path / "counts.csv", index=False)
    assert pg.read_expression(tmp_path / "counts.csv").to_df().T.to_dict() == study().to_dict()


def test_entrez_ids_beside_symbols_are_not_row_numbers(tmp_path):
    nodes = pg.databases.load("hallmark")["HALLMARK_P53_PATHWAY"].nodes[:60]
    study().reset_index().set_index(nodes.index.rename("EG")).to_csv(tmp_path / "counts.csv")
    adata = pg.read_expression(tmp_path / "counts.csv")
    assert (list(adata.var_names), adata.n_obs) == (list(nodes.index), 4)


@pytest.mark.parametrize(
    ("header", "obs"),
    [
        ("Hybridization REF,a1,a2,b1,b2\ngene_id,count,count,count,count\n", {}),
        ("gene,a1,a2,b1,b2\ngroup,a,a,b,b\n", {"group": list("aabb")}),
        ("Table 1\n,a,,b,\ngene,a1,a2,b1,b2\n", {"header_1": list("aabb")}),
        ("group,a,a,b,b\nsample,a1,a2,b1,b2\ngene,,,,\n", {"group": list("aabb")}),
        ("gene,a1,a2,b1,b2\ngroup,a,a,b,b\nsex,f,m,f,m\n", {"group": list("aabb"), "sex": list("fmfm")}),
    ],
)
def test_a_header_of_several_lines(tmp_path, header, obs):
    (tmp_path / "counts.csv").write_text(header + study().to_csv(header=False))
    adata = pg.read_expression(tmp_path / "counts.csv")
    assert adata.to_df().T.to_dict() == study().to_dict()
    assert adata.obs.to_dict("list") == obs


def test_which_header_line_names_the_samples(tmp_path):
    body = study().to_csv(header=False)
    (tmp_path / "counts.csv").write_text(f"gene,a1,a2,b1,b2\nrun,SRR1,SRR2,SRR3,SRR4\n{body}")
    for names in (["a1", "a2", "b1", "b2"], ["SRR1", "SRR2", "SRR3", "SRR4"]):
        sheet = pd.DataFrame({"group": list("aabb")}, names)
        assert list(pg.read_expression(tmp_path / "counts.csv", samples=sheet).obs_names) == names
    (tmp_path / "counts.csv").write_text(f",a,a,b,b\ngene,r1,r2,r1,r2\n{body}")
    assert list(pg.read_expression(tmp_path / "counts.csv").obs_names) == ["a_r1", "a_r2", "b_r1", "b_r2"]
