import anndata
import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata
from saved_tables import FORMS, ROW_NUMBERS, check_mutations

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError

SHEET = [
    ["Library", "group", "age", "batch", "site"],
    ["extra", "NA", "old", "02", "Köln"],
    ["003", "NA", "NA", "01", "Köln"],
    ["001", "None", 31.5, "01", "Zürich"],
    ["002", "NA", 40, "02", ""],
]


@pytest.fixture
def read(tmp_path):
    def read(sheet, names="001,002,003", **options):
        more = ",0" * (names.count(",") - 2)
        (tmp_path / "counts.csv").write_text(f"gene,{names}\nTP53,1,2,3{more}\nMDM2,4,5,6{more}\n")
        if not isinstance(sheet, pd.DataFrame):
            (tmp_path / "sheet").write_bytes(sheet.encode() if isinstance(sheet, str) else sheet)
            sheet = tmp_path / "sheet"
        return pg.read_expression(tmp_path / "counts.csv", samples=sheet, **options)

    return read


@pytest.mark.slow
@pytest.mark.parametrize("width", [2, 5])
@pytest.mark.parametrize("form", FORMS)
def test_any_form(read, form, width):
    obs = read(FORMS[form]([row[:width] for row in SHEET])).obs
    assert list(obs.columns) == SHEET[0][1:width]
    assert obs["group"].to_dict() == {"001": "None", "002": "NA", "003": "NA"}
    if width == 5:
        np.testing.assert_array_equal(obs["age"], [31.5, 40, np.nan])
        assert obs["batch"].tolist() == ["01", "02", "01"]
        assert obs["site"].dropna().to_dict() == {"001": "Zürich", "003": "Köln"}


@pytest.mark.parametrize("form", ROW_NUMBERS)
def test_row_numbers_are_not_taken_for_names(read, form):
    obs = read(ROW_NUMBERS[form](SHEET)).obs
    assert list(obs.columns) == SHEET[0][1:]
    assert obs["group"].tolist() == ["None", "NA", "NA"]


@pytest.mark.parametrize("sheet", ['"group"\n"c","y"\n"b","z"\n"a","x"\n', ",group\nc,y\nb,z\na,x\n"])
def test_a_sheet_with_row_names(read, sheet):
    assert read(sheet, "a,b,c").obs["group"].tolist() == ["x", "z", "y"]


def test_names_that_programs_respelled(read):
    sheet = "id,group\nb-2,y\n1a,x\nc,z\n"
    assert read(sheet, "X1a,b.2,C").obs["group"].tolist() == ["x", "y", "z"]


def test_a_loose_match_is_never_ambiguous(read):
    with pytest.raises(InputError, match=r"no row for 1 sample: a\.1"):
        read("id,group\na-1,x\na_1,y\nb,x\nc,y\n", "a.1,b,c")
    with pytest.raises(InputError, match="no row for 1 sample: A"):
        read("id,group\na,x\nb,y\n", "a,A,b")


def test_signs_tell_samples_apart(read):
    with pytest.raises(InputError, match=r"no row for 1 sample: CD4\+"):
        read("id,group\nCD4-,x\nb,x\nc,y\n", "CD4+,b,c")


def test_a_dataframe_keeps_its_types(read, tmp_path):
    levels = pd.Categorical(["z", "a", "z"], ["z", "a"])
    sheet = pd.DataFrame({"group": levels, "mg/kg": [3, 2, 1], "mixed": ["x", np.nan, 1]}, index=["c", "b", "a"])
    adata = read(sheet, "a,b,c")
    assert list(adata.obs["group"].cat.categories) == ["z", "a"]
    adata.write_h5ad(tmp_path / "out.h5ad")
    assert anndata.read_h5ad(tmp_path / "out.h5ad").obs["mg_kg"].tolist() == [1, 2, 3]


def test_samples_without_a_row(read):
    sheet = "id,group\n001,a\n003,b\n"
    with pytest.raises(InputError, match=r'002.*unlisted="drop" \(--unlisted drop\)'):
        read(sheet)
    with pytest.warns(DataWarning, match="002.*left out"):
        assert read(sheet, unlisted="drop").X.tolist() == [[1, 4], [3, 6]]
    with pytest.warns(DataWarning, match="002.*kept"):
        assert read(sheet, unlisted="keep").obs["group"].isna().tolist() == [False, True, False]


def test_two_columns_of_names(read):
    sheet = "left,right,group\na,b,x\nb,c,y\nc,a,z\n"
    with pytest.raises(InputError, match="--sample-column"):
        read(sheet, "a,b,c")
    assert read(sheet, "a,b,c", sample_column="Right").obs["group"].tolist() == ["z", "x", "y"]
    with pytest.raises(InputError, match="--sample-column"):
        read("n,id,group\n1,3,x\n2,1,y\n3,9,z\n", "1,2,3")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["ctrl", "Ctrl", "x", "x"], "only in case"),
        (["1", "2", "3", "old"], "among numbers: old"),
        (["1,234"] * 4, "--decimal"),
    ],
)
def test_doubtful_columns(read, cells, message):
    sheet = "id\tcolumn\n" + "".join(f"00{number}\t{cell}\n" for number, cell in enumerate(cells, 1))
    with pytest.warns(DataWarning, match=message):
        assert read(sheet, "001,002,003,004").obs["column"].tolist() == cells


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("id,group\nx,1\n", "data: a, b, c +sheet: x"),
        ("id,group\na,x\nb,x\nc,y\na,y\n", "line 2 and line 5"),
        ("a,x\nb,x\nc,y\n", "no header"),
        ("id,group\n", "no rows"),
        ("id\na\nb\nc\n", "only: id"),
    ],
)
def test_refusals(read, sheet, message):
    with pytest.raises(InputError, match=message):
        read(sheet, "a,b,c")


LANES = "sample,fastq_1,size,group\n" + "".join(
    f"{name},{name}_L{lane}.fq,{ord(name) * lane},{name < 'c'}\n" for name in "abc" for lane in (1, 2)
)


def test_a_row_for_each_lane(read):
    assert read(LANES, "a,b,c").obs.to_dict("list") == {"group": ["True", "True", "False"]}
    with pytest.raises(InputError, match=r"'c' in two ways, on line 6 and line 7, in the column 'group'"):
        read(LANES.replace("198,False", "198,True"), "a,b,c")
    with pytest.warns(DataWarning, match="'day'. That column is left out"):
        obs = read("id,lane,day,group\na,1,x,p\na,2,y,p\nb,1,x,p\nc,1,y,q\n", "a,b,c").obs
    assert list(obs) == ["group"]


@pytest.mark.parametrize("corner", ["X", "...1", "Unnamed: 0"])
def test_row_numbers_that_were_given_a_name(read, corner):
    assert read(f"{corner},name,group\n1,3,x\n2,1,y\n3,2,z\n", "1,2,3").obs.to_dict("list") == {
        "group": ["y", "z", "x"]
    }


@pytest.mark.slow
def test_mutations(read, tmp_path):
    check_mutations(SHEET, lambda path: read(path.read_bytes()), tmp_path / "damaged")


def test_labels_that_would_be_one_number_stay_apart(read):
    with pytest.warns(DataWarning, match=r"one number: 1\.1, 1\.10"):
        obs = read("id,cluster,age\n001,1.1,40\n002,1.10,40.0\n003,1.2,2.50\n").obs
    assert obs["cluster"].tolist() == ["1.1", "1.10", "1.2"]
    assert obs["age"].tolist() == [40, 40, 2.5]


def test_a_sheet_of_donors_joins_in_any_letter_case(tmp_path):
    cells = make_adata(np.ones((3, 2)), donor=pd.Categorical(["a", "b", "a"]))
    cells.write_h5ad(tmp_path / "cells.h5ad")
    sheet = pd.DataFrame({"Donor": ["b", "a"], "age": [1, 2]})
    joined = pg.read_expression(tmp_path / "cells.h5ad", samples=sheet, sample_column="Donor")
    assert joined.obs["age"].tolist() == [2, 1, 2]
