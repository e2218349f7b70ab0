import csv
import gzip
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathgraph._files.table_writer import guard, unguard, write_table
from pathgraph.errors import InputError

FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1", '=HYPERLINK("a","b")', "-1e3x", "-"]
tricky_text = st.text("'=+-@;,\t\r\n \"1.ea", max_size=8)


def rows_of(path, separator):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter=separator))


@pytest.mark.parametrize(
    ("name", "separator"), [("a.csv", ","), ("a.TSV", "\t"), ("a.csv.gz", ","), ("a.tsv.gz", "\t")]
)
@pytest.mark.parametrize("dtype", [object, "category", "string"])
def test_no_cell_or_header_is_a_formula(tmp_path, name, separator, dtype):
    write_table(pd.DataFrame({"=name": pd.Series(FORMULAS, dtype=dtype), "n": -1}), tmp_path / name)
    rows = rows_of(tmp_path / name, separator)
    assert all(text.startswith("'") for text, _ in rows)
    assert [unguard(text) for text, _ in rows] == ["=name", *FORMULAS]
    assert {number for _, number in rows[1:]} == {"-1"}


@pytest.mark.parametrize("text", ["TP53", "5'-UTR", "'quoted'", "", "-1", "-1.5e-3", "a-b;c", "Wnt, -catenin"])
def test_harmless_text_is_left_alone(text):
    assert guard(text) == text == unguard(text)


@pytest.mark.slow
@settings(max_examples=1000)
@given(tricky_text)
def test_unguard_is_the_inverse_and_no_piece_is_a_formula(text):
    assert unguard(guard(text)) == text
    for piece in re.split(r"[;\t\r\n]", guard(text)):
        if piece.lstrip(' "').startswith(tuple("=+-@")):
            assert np.isreal(float(piece.lstrip(' "')))


@pytest.mark.slow
@given(texts=st.lists(tricky_text, min_size=1, max_size=5))
def test_any_text_comes_back(tmp_path, texts):
    write_table(pd.DataFrame({"a": texts, "b": texts}), tmp_path / "a.tsv")
    assert [list(map(unguard, row)) for row in rows_of(tmp_path / "a.tsv", "\t")[1:]] == [[t, t] for t in texts]


def test_numbers_keep_every_digit(tmp_path):
    frame = pd.DataFrame({"p": [5e-324, -1 / 3, np.nan], "n": [-(2**62), 0, 7], "yes": [True, False, True]})
    write_table(frame.assign(k=pd.array([-1, None, 2], "Int64"), mixed=[-0.1, None, "-x"]), tmp_path / "a.csv")
    back = pd.read_csv(tmp_path / "a.csv", converters={"p": lambda text: float(text or "nan")})
    pd.testing.assert_frame_equal(back[frame.columns], frame, check_exact=True)
    assert [row[3:] for row in rows_of(tmp_path / "a.csv", ",")[1:]] == [["-1", "-0.1"], ["", ""], ["2", "'-x"]]


def test_only_a_named_index_is_written(tmp_path):
    frame = pd.DataFrame({"x": [1, 2]}, index=["=a", "=a"])
    write_table(frame, tmp_path / "a.csv")
    write_table(frame.rename_axis("gene"), tmp_path / "b.csv")
    write_table(frame.iloc[:0], tmp_path / "c.csv")
    assert [(tmp_path / f"{name}.csv").read_bytes() for name in "abc"] == [
        b"x\n1\n2\n",
        b"gene,x\n'=a,1\n'=a,2\n",
        b"x\n",
    ]


def test_unknown_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.tsv or \.csv"):
        write_table(pd.DataFrame({"x": [1]}), tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())
