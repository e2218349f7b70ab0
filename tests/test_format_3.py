"""The promise to stored files. Those in format_3/ were written from made-up data, and are never written again."""

import hashlib
import io
from pathlib import Path

import anndata as ad
import matplotlib.pyplot as plt
import pandas as pd
import pytest

import pathgraph as pg

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent / "format_3"
DIGEST = "b37cba89a1d8cbd8"


@pytest.fixture
def adata():
    return ad.read_h5ad(FOLDER / "study.h5ad")


def test_the_files_are_the_first_ones():
    assert hashlib.sha256(b"".join(path.read_bytes() for path in sorted(FOLDER.iterdir()))).hexdigest()[:16] == DIGEST


def test_both_files_hold_the_same_pathways_and_drawing(adata):
    assert pg.get.pathways(adata) == pg.read_pathways(FOLDER / "library.h5")
    ax = pg.pl.pathway(adata, "WP7", show=False)
    assert "Glucose" in [text.get_text() for text in ax.texts]
    plt.close(ax.figure)


@pytest.mark.parametrize("table", sorted(FOLDER.glob("*.tsv")), ids=lambda path: path.stem)
def test_results_are_whole_and_not_stale(table):
    file, getter, key = table.stem.split(".")
    adata = ad.read_h5ad(FOLDER / f"{file}.h5ad")
    pg.pp.attach(adata, pg.read_pathways(FOLDER / "library.h5"))
    expected = pd.read_csv(table, sep="\t")
    found = pd.read_csv(io.StringIO(getattr(pg.get, getter)(adata, key=key).to_csv()))
    assert len(expected)
    pd.testing.assert_frame_equal(found[expected.columns], expected, rtol=1e-9)


def test_the_scores_and_a_formulas_model_open(adata):
    assert pg.get.scores(adata, "pathway_scores").shape == (16, 11)
    assert pg.get.scores(adata, "regulator_scores").shape == (16, 15)
    means = pg.get.expression(adata, ["A"], key="formula")["A"].groupby("value").mean()
    assert means[1] - means[0] == pytest.approx(3, abs=0.5)


@pytest.mark.parametrize(("file", "key"), [("study", "ranking"), ("study", "formula"), ("list", "ranking")])
def test_the_runs_can_be_reported(file, key, tmp_path):
    pg.write_report(ad.read_h5ad(FOLDER / f"{file}.h5ad"), tmp_path / "report.html", ranking_key=key)
    assert "Glucose" in (tmp_path / "report.html").read_text(encoding="utf-8")
