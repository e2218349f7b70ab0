"""The promise to stored files. Those in format_1/ were written from the demo's data, and are never written again."""

import hashlib
from pathlib import Path

import anndata as ad
import pandas as pd
import pytest

import pathgraph as pg

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent / "format_1"
DIGESTS = {"library.h5": "f5fdb511288f69f7", "results.tsv": "18a014a3bccd5cb8", "study.h5ad": "a5c670624cfeb0e9"}


@pytest.fixture
def adata():
    return ad.read_h5ad(FOLDER / "study.h5ad")


def test_the_files_are_the_first_ones():
    assert {name: hashlib.sha256((FOLDER / name).read_bytes()).hexdigest()[:16] for name in DIGESTS} == DIGESTS


def test_both_files_hold_the_same_pathways(adata):
    library = pg.read_pathways(FOLDER / "library.h5")
    sizes = {name: (pathway.n_genes, pathway.n_edges) for name, pathway in library.items()}
    assert sizes == {"demo_myogenesis": (32, 43), "demo_p53": (27, 35), "demo_t_cell": (21, 27)}
    assert library["demo_p53"].nodes.loc["7157", "symbol"] == "TP53"
    assert pg.get.pathways(adata) == library


def test_results_are_whole_and_not_stale(adata):
    texts = dict.fromkeys(["group", "reference", "note"], str)
    expected = pd.read_csv(FOLDER / "results.tsv", sep="\t", dtype=texts).fillna({"note": ""})
    pd.testing.assert_frame_equal(pg.get.results(adata)[expected.columns], expected, check_dtype=False, rtol=1e-12)
    assert len(pg.get.genes(adata, "demo_myogenesis")) == len(pg.get.spectrum(adata, "demo_myogenesis")) == 32
    assert len(pg.get.samples(adata, "demo_myogenesis")) == 30
    assert pg.get.params(adata)["n_perms"] == 99
    assert "LAT" in pg.get.warnings(adata)[0]
    assert (len(pg.get.subgraphs(adata)), len(pg.get.null_counts(adata))) == (10, 20)
    assert pg.get.search_summary(adata)["tested"].tolist() == [229]
    assert adata.obsm["pathway_scores"].shape == (30, 3)


def test_it_can_be_drawn_and_reported(adata, tmp_path):
    for draw in (pg.pl.pathway, pg.pl.subgraphs):
        draw(adata, "demo_myogenesis", save=tmp_path / "picture.svg")
        assert "MYOG" in (tmp_path / "picture.svg").read_text(encoding="utf-8")
    pg.write_report(adata, tmp_path / "report.html")
    assert "demo_t_cell" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_what_format_1_lacks_is_empty(adata):
    for pathways in (pg.read_pathways(FOLDER / "library.h5"), pg.get.pathways(adata)):
        assert pathways.edges["weight"].isna().all()
        assert {(p.version, p.licence, p.citation) for p in pathways.values()} == {("", "", "")}
    assert adata.uns["pathgraph"]["format_version"] == 1


def test_old_and_new_runs_stay_current_when_the_same_pathways_are_attached_again(adata, recwarn):
    pg.tl.graph_test(adata, pg.get.params(adata)["groupby"], key_added="new")
    recwarn.clear()
    for _ in range(2):
        assert len(pg.get.results(adata)) == len(pg.get.results(adata, "new"))
        assert not [w for w in recwarn if w.category is pg.errors.StaleResultsWarning]
        pg.pp.attach(adata, pg.read_pathways(FOLDER / "library.h5"))
    assert adata.uns["pathgraph"]["format_version"] == 3
    pg.pp.attach(adata, pg.get.pathways(adata).select("demo_myogenesis"))
    with pytest.warns(pg.errors.StaleResultsWarning, match="the attached pathways"):
        pg.get.results(adata)
