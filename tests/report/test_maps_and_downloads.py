"""Published drawings in the report, what can be downloaded from it, and its links."""

import pandas as pd
import pytest
from browser import LAPTOP, PHONE, chromium, opened
from drawn_study import TEXTS, drawn
from lxml import etree
from matplotlib.image import imread
from plotted_studies import demo

import pathgraph as pg
from pathgraph._report.pathways import pathway_source

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    pg.write_report(drawn(), path := tmp_path_factory.mktemp("report") / "drawn.html")
    return path


def downloaded(page, selector, folder):
    with page.expect_download() as download:
        page.locator(selector).first.click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def open_the_map(page):
    page.click("#ranking-table button:has-text('Made up')")


def test_the_map_shows_its_text_its_marks_and_a_genes_figures(browser, report):
    shift = pg.get.ranking_genes(drawn()).set_index("gene").loc["SEPT2", "log2_fold_change"]
    with opened(browser, report, offline=True) as page:
        open_the_map(page)
        assert {*TEXTS, "Glucose", "P"} <= set(page.locator("#pathway .map text").all_text_contents())
        assert page.locator("img, b").count() == 0
        assert page.locator("#pathway .map .factor").count() == 1
        assert all(name in page.inner_text("#pathway .key") for name in ("core 0", "more active factor", "inhibits"))
        page.locator("#pathway .cell", has_text="SEPT2").hover()
        assert f"shift −{-shift:.2f}" in page.inner_text("#pathway .tip")
        page.locator("#pathway .cell", has_text="Lost").hover()
        assert "not measured" in page.inner_text("#pathway .tip")
        assert "Glucose" in page.locator("#search-picture text").all_text_contents()


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_zoom(browser, report, viewport):
    with opened(browser, report, viewport) as page:
        open_the_map(page)
        whole = page.locator("#pathway .map").bounding_box()["width"]
        page.click("#pathway [aria-label='Zoom in']")
        assert page.locator("#pathway .map").bounding_box()["width"] == pytest.approx(1.5 * whole, abs=1)
        assert page.eval_on_selector("#pathway", "node => node.scrollWidth - node.clientWidth") == 0
        page.click("#pathway button:text-is('Fit')")
        assert page.locator("#pathway .map").bounding_box()["width"] == whole


def test_a_picture_is_saved_whole_with_its_key(browser, report, tmp_path):
    with opened(browser, report, PHONE, offline=True) as page:
        overview = etree.parse(downloaded(page, "#overview button:has-text('SVG')", tmp_path))
        open_the_map(page)
        drawing = etree.parse(downloaded(page, "#pathway button:has-text('SVG')", tmp_path))
        pixels = imread(downloaded(page, "#pathway button:has-text('PNG')", tmp_path))
    assert {*TEXTS, "Made up (WP7)", "core 0", "not measured"} <= {text.text for text in drawing.iter("{*}text")}
    assert len(list(overview.iter("{*}circle"))) >= 5
    assert pixels.shape[1] > 2000
    assert (pixels[..., 0] - pixels[..., 2] > 0.4).mean() > 0.005


def test_a_table_is_saved_with_all_rows_that_pass_the_filter(browser, report, tmp_path):
    with opened(browser, report, offline=True) as page:
        regulators = pd.read_csv(downloaded(page, "#regulator-table .download", tmp_path))
        assert page.locator("#regulator-table tbody tr").count() < len(regulators)
        page.fill("#ranking-filter", "sept2")
        ranking = pd.read_csv(downloaded(page, "#ranking-table .download", tmp_path))
        cores = pd.read_csv(downloaded(page, "#answer .download", tmp_path))
        open_the_map(page)
        genes = pd.read_csv(downloaded(page, "#pathway-genes .download", tmp_path))
    expected = pg.get.regulators(drawn())
    assert regulators["regulator"].tolist() == expected["regulator"].tolist()
    assert regulators["pval"].tolist() == pytest.approx(expected["pval"].tolist(), rel=1e-4, abs=0)
    assert ranking[["pathway", "title"]].to_numpy().tolist() == [["WP7", "Made up"]]
    assert cores["genes"][0].split(", ") == pg.get.split_genes(pg.get.cores(drawn())["symbols"][0])
    assert "'=SUM(A1)" in set(genes["Gene"])


def test_only_known_ids_are_links(browser, report, tmp_path):
    links = "links => [...new Set(links.map((link) => link.href))]"
    with opened(browser, report) as page:
        open_the_map(page)
        assert page.locator("a.source").evaluate_all(links) == ["https://www.wikipathways.org/pathways/WP7.html"]
    pg.write_report(demo(), tmp_path / "demo.html")
    with opened(browser, tmp_path / "demo.html") as page:
        page.click("#result-table button:has-text('p53')")
        assert page.get_attribute("#pathway-genes a:text-is('CDK1')", "href") == "https://www.ncbi.nlm.nih.gov/gene/983"


@pytest.mark.parametrize(
    ("id", "database", "site"),
    [
        ("GO:0006915", "", "AmiGO"),
        ("R-HSA-109581", "", "Reactome"),
        ("HALLMARK_APOPTOSIS", "", "MSigDB"),
        ("hsa04110", "KEGG", "KEGG"),
        ("set00001", "", None),
        ("WP1/../x", "WikiPathways", None),
        ("GO:0006915\n", "", None),
        ("javascript:alert(1)", "KEGG", None),
    ],
)
def test_the_forms_of_ids(id, database, site):
    assert getattr(pathway_source(id, database), "name", None) == site
