"""The promise to stored files. Those in format_2/ were written from the demo's data, and are never written again."""

import hashlib
import io
from pathlib import Path

import anndata as ad
import pandas as pd
import pytest

import pathgraph as pg

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent / "format_2"
DIGEST = "d4ea2b06d5629016"


@pytest.fixture
def adata():
    return ad.read_h5ad(FOLDER / "study.h5ad")


def test_the_files_are_the_first_ones():
    assert hashlib.sha256(b"".join(path.read_bytes() for path in sorted(FOLDER.iterdir()))).hexdigest()[:16] == DIGEST


def test_both_files_hold_the_same_pathways(adata):
    library = pg.read_pathways(FOLDER / "library.h5")
    regulons, gene_set = library["regulons"], library["set_0"]
    assert (regulons.database, regulons.version, regulons.licence) == ("Made up", "1.0", "CC0")
    assert (regulons.edges["weight"].count(), gene_set.n_genes, gene_set.n_edges) == (90, 20, 0)
    assert pg.get.pathways(adata) == library


@pytest.mark.parametrize("name", ["results", "ranking", "regulators", "subgraphs", "cores"])
def test_results_are_whole_and_not_stale(adata, name):
    pg.pp.attach(adata, pg.read_pathways(FOLDER / "library.h5"))
    expected = pd.read_csv(FOLDER / f"{name}.tsv", sep="\t")
    found = pd.read_csv(io.StringIO(getattr(pg.get, name)(adata).to_csv()))
    assert len(expected)
    pd.testing.assert_frame_equal(found[expected.columns], expected, rtol=1e-9)


def test_the_other_runs_open_and_can_be_reported(adata, tmp_path):
    assert len(pg.get.steps(adata))
    assert len(pg.get.targets(adata, "AP1")) == 30
    assert list(adata.obsm["regulator_scores"]) == ["AP1", "MYOD1", "TP53"]
    pg.write_report(adata, tmp_path / "report.html")
    assert "demo_t_cell" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_format_2_knew_of_orthologs_only_by_its_note(adata):
    about = adata.uns["pathgraph"]["pathways"]
    about["note"] = ["From human genes, through orthologs. More.", *[""] * (len(about) - 1)]
    sources = [pathway.translated_from for pathway in pg.get.pathways(adata).values()]
    assert sources == ["human", *[""] * (len(about) - 1)]
    assert "translated_from" not in about
