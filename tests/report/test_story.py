"""What the report says of each kind of input and design, and of runs that are not its analysis's own."""

import json
import re
import warnings
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from browser import PHONE, chromium, opened
from designed_studies import DESIGNS, GENES, data, designed, pathways, regulons
from lxml import etree, html
from made_studies import make_adata

import pathgraph as pg
from pathgraph.errors import StaleResultsWarning

pytestmark = pytest.mark.slow

# What the methods must say, and what they must not.
METHODS = {
    "groups": (["exact rotation test", "adjusting for sex", "shown by simulation", "footprint"], ["Bogomolov"]),
    "trend": (["slope per unit of dose"], ["groups"]),
    "interaction": (["interaction of drug and sex", "1,000 random rotations"], ["permut", "groups' means"]),
    "formula": (["contrast drug[T.yes] of the linear model ~ sex + drug", "rotation test"], ["table of diff"]),
    "correlated": (["generalised least squares", "approximate rotation test"], ["exact", "averaged"]),
    "averaged": (["level of cage were averaged", "exact rotation test"], ["least squares"]),
    "gaps": (["fitted on those that it had", "left out of this test"], []),
    "signatures": (["table of differential expression", "correlation of 0.01"], ["rotat", "moderated"]),
    "lists": (["hypergeometric", "could have made it"], ["rotat", "footprint", "correlation", "table of diff"]),
}
ANSWERS = {
    "trend": "Trend: slope per unit of dose (24 samples)",
    "interaction": "drug × sex: yes - no in m (12 samples) against yes - no in f (12)",
    "formula": "The contrast drug[T.yes] of ~ sex + drug (24 samples)",
    "averaged": "yes (6 levels of cage) against no (6)",
    "correlated": "with donor as a random effect",
    "signatures": "s0000, from a table",
    "lists": "16 of 20, 14.1 × chance",
}


@pytest.fixture
def write(tmp_path):
    def written(adata, **options):
        pg.write_report(adata, tmp_path / "report.html", **options)
        return html.fromstring((tmp_path / "report.html").read_bytes())

    return written


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


def text(node):
    return " ".join(node.text_content().split())


def text_of(page, section):
    return text(page.get_element_by_id(section))


def data_of(page):
    return json.loads(page.get_element_by_id("data").text)


@pytest.mark.parametrize("name", DESIGNS)
def test_the_words_fit_the_design(write, name):
    page, (said, unsaid) = write(designed(name)), METHODS[name]
    methods = text_of(page, "methods-text")
    assert ([part for part in said if part not in methods], [part for part in unsaid if part in methods]) == ([], [])
    assert ANSWERS.get(name, "drug: yes (") in text_of(page, "answer")
    assert "nan" not in text_of(page, "answer").split() + text_of(page, "parameters").split()


def test_the_methods_name_the_rotation_test(write):
    adata = make_adata(np.random.default_rng(0).normal(8, 1, (12, 300)), group=["a", "b"] * 6)
    pg.tl.rank_pathways(adata, "group", pathways={f"s{at}": GENES[30 * at : 30 * at + 30] for at in range(10)})
    page = write(adata)
    assert "rotation test" in text_of(page, "methods-text")
    assert "footprint" not in text_of(page, "methods-text")
    assert "Footprints were left out" in text_of(page, "sources")


def test_the_workbook_has_the_same_methods(write, tmp_path):
    pg.write_results(designed("lists"), tmp_path / "results.xlsx")
    sheets = pd.read_excel(tmp_path / "results.xlsx", sheet_name=None)
    assert sheets["methods and sources"]["text"][0] == write(designed("lists")).get_element_by_id("methods-text").text
    assert "g0" in set(sheets["regulators targets"]["regulator"])


def test_an_earlier_release_keeps_its_own_methods_and_plots(write):
    adata = anndata.read_h5ad(Path(__file__).parent.parent / "format_2/study.h5ad")
    page = write(adata, heatmaps=True)
    methods = text_of(page, "methods-text")
    assert all(part in methods for part in ("pathgraph 0.1.0", "Bogomolov", "rotation test", "independent"))
    assert not any(part in methods for part in ("simulation", "footprint", "family."))
    assert data_of(page)["comparisons"][0]["heat"]
    for plot in (pg.pl.ranking, pg.pl.regulators, pg.pl.leading_genes, pg.pl.heatmap):
        assert plot(adata, show=False).has_data()


def test_a_pathway_is_told_with_its_drivers_its_core_and_its_family(write):
    adata = designed("groups")
    page, core = write(adata), pg.get.split_genes(pg.get.cores(adata)["symbols"][0])
    first = text(page.find_class("findings")[0][0])
    assert "g19↓" in first
    assert "Driversg0, g1 more active" in first
    assert "Core 0" + ", ".join(gene + ("↓" if gene == "g19" else "↑") for gene in core) in first
    assert "1 similar pathway A part" in first
    assert "2 of 16 pathways stand out at a false discovery rate of 5%, in 1 family" in text_of(page, "answer")


def test_a_small_study_names_its_leads(write):
    adata = data("groups")[[0, 1, 2, 3]].copy()
    adata.obs["pair"] = ["a", "a", "b", "b"]
    with pytest.warns(pg.errors.DataWarning, match="1 degree of freedom"):
        pg.tl.rank_pathways(adata, "drug", covariates="pair", pathways=pathways())
    ranking = pg.get.ranking(adata)
    assert ranking["lead"][0]
    assert not (ranking["pval_adj"] < 0.05).any()
    opening = text(write(adata).find_class("lead")[0])
    assert f"The best leads: {ranking['title'][0]}" in opening
    assert "More samples would settle it" in opening
    assert "None" not in opening


def test_orthologs_are_named_and_the_counts_are_the_databases(write):
    hallmark = pg.databases.load("hallmark", "rat")
    genes = sorted({symbol for each in hallmark.values() for symbol in each.nodes["symbol"]})
    adata = make_adata(np.random.default_rng(0).normal(8, 1, (6, len(genes))), genes, group=["a", "b"] * 3)
    pg.tl.rank_pathways(adata, "group", pathways="hallmark", organism="rat")
    page, listed = write(adata), pg.databases.available("rat").set_index("name").loc["hallmark"]
    for section in ("sources", "methods-text"):
        assert text_of(page, section).count("translated from human to rat genes through orthologs") == 2
    assert f"The {listed['n_pathways']} pathways have {listed['n_genes']:,} genes" in text_of(page, "coverage")


def test_a_long_ranking_keeps_its_findings_and_says_what_it_left_out(write, monkeypatch):
    monkeypatch.setattr("pathgraph._files.limits.REPORT_ROWS", 2)
    page, table = write(designed("signatures")), pg.get.ranking(designed("signatures"))
    kept = data_of(page)["ranking"]
    assert len(kept["pathway"]) == (table["pval_adj"] < 0.05).sum() > 2
    assert min(kept["under"]) == 0
    assert f"{len(kept['pathway'])} of 32 rows" in text_of(page, "ranking")


def test_heat_maps_hold_the_tested_values_unless_they_are_unwanted_or_lost(write):
    adata = designed("trend").copy()
    content = data_of(write(adata))
    assert [content["pathways"][int(at)]["id"] for at in content["comparisons"][0]["heat"]["pathways"]] == ["part"]
    content = data_of(write(adata, heatmaps=True))
    heat = content["comparisons"][0]["heat"]
    assert heat["blocks"] == [["0", 12], ["1", 6], ["3", 6]]
    for gene, values in heat["values"].items():
        own = adata[heat["names"], content["genes"][int(gene)][0]].X.ravel()
        np.testing.assert_allclose(values, own - own.mean(), rtol=0.006)
    assert b"s0003" not in html.tostring(write(adata, heatmaps=False))
    adata.X = None
    assert "adata.X is empty" in text_of(write(adata), "no-heatmaps")


def test_a_run_that_an_analysis_skipped_and_left_is_no_part_of_it(write, tmp_path):
    adata = pg.tl.analyze(designed("groups"), regulons=regulons(), n_leading=0, copy=True, **DESIGNS["groups"])
    adata.write_h5ad(tmp_path / "done.h5ad")
    adata = anndata.read_h5ad(tmp_path / "done.h5ad")
    page = write(adata)
    assert (data_of(page)["search"], data_of(page)["cores"]) == (None, None)
    assert "Search for cores: skipped" in text_of(page, "answer")
    assert "This report leaves it out" in text_of(page, "answer")
    assert data_of(write(adata, key=None, ranking_key=None, regulators_key=None))["cores"]
    pg.write_results(adata, tmp_path / "results.xlsx")
    sheets = pd.read_excel(tmp_path / "results.xlsx", sheet_name=None)
    assert "earlier cores" in sheets
    assert "cores" not in sheets
    assert "Methods of ranking, regulators, graph_test" in set(sheets["methods and sources"]["item"])
    pg.write_results(adata, tmp_path / "p0.graphml", pathway="p0")
    assert "core" not in etree.parse(tmp_path / "p0.graphml").xpath("//@attr.name")

    pg.tl.find_subgraphs(adata, pathway="p0", size=3, k=2, n_perms=50, **DESIGNS["groups"])
    assert data_of(write(adata))["cores"]
    assert "skipped" not in text_of(write(adata), "answer")


def test_an_earlier_run_on_other_pathways_raises_no_alarm(write):
    sets = {name: list(pathway.genes) for name, pathway in pathways().items()}
    adata = pg.tl.analyze(designed("groups"), "drug", pathways=sets, regulons=regulons(), copy=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error", StaleResultsWarning)
        assert data_of(write(adata))["test"] is None


@pytest.mark.parametrize("name", ["trend", "interaction", "formula", "signatures", "lists"])
def test_each_design_opens_in_a_browser(browser, tmp_path, name):
    pg.write_report(designed(name), path := tmp_path / "report.html", heatmaps=True)
    with opened(browser, path, PHONE, offline=True) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert page.locator("#overview figure svg").count()
        page.click("#answer .pathways button")
        assert page.locator("#pathway .heat").count() == bool(DESIGNS[name])
        assert re.findall(r"undefined|NaN|null(?! hypotheses)", page.inner_text("body")) == []


def test_a_family_is_one_click_away_and_a_heat_map_can_be_saved(browser, tmp_path):
    pg.write_report(designed("gaps"), path := tmp_path / "report.html")
    with opened(browser, path, offline=True) as page:
        assert "A part" not in page.inner_text("#ranking-table")
        assert page.inner_text("#ranking-table .count") == "15 of 15 rows, which with their families are 16 pathways"
        page.click("#regulator-table button.family")
        assert page.inner_text("#regulator-table .member").startswith("g1")
        page.click("#ranking-table button.family")
        page.click("#ranking-table .member button")
        assert page.inner_text("#pathway-family") == "It is in the family of Chain 0"
        assert page.locator("#pathway .heat rect").count() == 9 * 24
        assert page.locator("#pathway .heat rect[fill='#d9d9d9']").count() == 3
        with page.expect_download() as download:
            page.click("#pathway-heat button:has-text('SVG')")
        assert {"g5", "s0003", "yes"} <= {node.text for node in etree.parse(download.value.path()).iter("{*}text")}
        page.click("#pathway-family button")
        assert page.inner_text("#pathway-title") == "Chain 0 (p0)"
        page.keyboard.press("Escape")
        page.fill("#ranking-filter", "g5")
        assert page.locator("#ranking-table tbody tr").count() == 2


@pytest.mark.skipif(not hasattr(anndata.experimental, "read_lazy"), reason="anndata reads lazily from 0.12 on")
def test_the_scores_of_a_lazy_anndata_reach_the_workbook(tmp_path):
    adata = pg.tl.score_pathways(data("groups"), pathways=pathways(), method="mean", copy=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # anndata's and zarr's news of their coming defaults
        adata.write_zarr(tmp_path / "scored.zarr")
        lazy = anndata.experimental.read_lazy(tmp_path / "scored.zarr")
    pg.write_results(lazy, tmp_path / "scores.xlsx")
    sheet = pd.read_excel(tmp_path / "scores.xlsx", sheet_name="pathway_scores", index_col=0)
    assert sheet.index.tolist() == adata.obs_names.tolist()
    np.testing.assert_allclose(sheet, adata.obsm["pathway_scores"], rtol=1e-6)
