"""The command that reproduces the paper, on few data sets."""

import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from benchmarks import measure, rival_sizes
from benchmarks.paper import real_data
from benchmarks.paper.__main__ import main
from benchmarks.paper.claims import verdict
from benchmarks.paper.contest import Scores

DOCS = Path(__file__).parents[1] / "docs"


def first_cells(text):
    return set(re.findall(r"^\| (.+?) \|", text, flags=re.MULTILINE))


@pytest.mark.slow
def test_the_command_makes_the_pages_figures_and_tables(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(measure, "SHARED", tmp_path / "absent")
    main(["--data-sets", "100", "--out", str(tmp_path / "figures")])
    printed, page = capsys.readouterr().out, (DOCS / "paper.md").read_text(encoding="utf-8")
    written = list((tmp_path / "figures").iterdir())
    assert {path.name for path in written} == set(re.findall(r"\(figures/(.+?)\)", page))
    for path in written:
        with Image.open(path) as picture:
            assert picture.width == 900
        assert path.stat().st_size < 100_000
    assert len(first_cells(printed)) > 30
    assert first_cells(printed) <= first_cells(page)
    assert re.search(r"much better than Hotelling's \|.*\| yes \|", printed)
    assert "real-data table is left out" in printed


@pytest.mark.slow
def test_the_page_has_todays_real_data_table(shared, capsys, monkeypatch):
    monkeypatch.setattr(measure, "SHARED", shared)
    real_data.report()
    table = capsys.readouterr().out
    assert "| 4.4e-4 | 8.5e-6 | 0.18 | 0.3 |" in table
    assert table in (DOCS / "paper.md").read_text(encoding="utf-8")


def test_the_size_table_has_the_pages_rows(capsys):
    rival_sizes.main(["--data-sets", "5", "--shuffles", "0"])
    rows = first_cells(capsys.readouterr().out)
    assert len(rows) == 9
    assert rows <= first_cells((DOCS / "paper.md").read_text(encoding="utf-8"))


def test_power_is_read_at_the_null_quantile():
    scores = Scores(np.arange(1000.0), np.arange(1000.0) + 300)
    assert scores.power(np.array([0.05, 0.5, 1])) == pytest.approx([0.35, 0.8, 1])


@pytest.mark.parametrize(
    ("gains", "expected"),
    [([0.2, 0.5], "yes"), ([0.05, 0.5], "in direction, by less"), ([-0.1, 0.5], "in part"), ([0.01, -0.3], "no")],
)
def test_verdicts(gains, expected):
    assert verdict(gains) == expected
