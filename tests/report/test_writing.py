import json

import pytest
from lxml import html
from plotted_studies import awkward, chain, demo, noise, patchy

import pathgraph as pg
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning


@pytest.fixture
def write(tmp_path):
    def written(adata, **options):
        pg.write_report(adata, tmp_path / "report.html", **options)
        return html.fromstring((tmp_path / "report.html").read_bytes())

    return written


def text_of(page, section):
    return " ".join(page.get_element_by_id(section).text_content().split())


def data_of(page):
    return json.loads(page.get_element_by_id("data").text)


def test_the_page_has_every_part_and_refers_to_nothing_outside(write):
    page = write(demo(), title="Muscle")
    assert page.findtext(".//h1") == page.findtext(".//title") == "Muscle"
    assert "look like single cells" in text_of(page, "warnings")
    assert f"hold {pg.get.coverage(demo()).attrs['n_matched']} of" in text_of(page, "coverage")
    assert "k = 20% of the genes" in text_of(page, "methods")
    assert "subgraphs of 3 genes" in text_of(page, "methods")
    assert "72 against 0" in text_of(page, "parameters")
    assert "Myogenesis (model-written demo)" in page.find(".//noscript").text_content()
    assert [link for link in page.xpath("//@href | //@src") if not link.startswith(("#", "data:"))] == []


def test_the_data_are_the_stored_results(write):
    test, table = data_of(write(patchy()))["test"], pg.get.results(patchy())
    assert [test["pathways"][row["pathway"]]["id"] for row in test["rows"]] == list(table["pathway"])
    for row, stored in zip(test["rows"], table.itertuples(), strict=True):
        assert row["pval_fwer"] == (pytest.approx(stored.pval_fwer, rel=1e-5) if stored.component >= 0 else None)
        assert {test["genes"][gene][0] for gene in row["genes"]} == set(filter(None, stored.genes.split(";")))


def test_a_test_a_search_or_both(write):
    for options, sections in [({}, ["results", "subgraphs"]), ({"key": None}, ["subgraphs"])]:
        assert write(awkward(), **options).xpath("//section[@id='results' or @id='subgraphs']/@id") == sections
    assert data_of(write(patchy()))["search"] is None


def test_the_methods_say_what_was_done(write):
    adata = noise("abc", ["x", "y"] * 8, batch=["u"] * 8 + ["v"] * 8)
    pg.tl.graph_test(adata, "kind", pathways=chain("p", "abc"), covariates="batch", k=2, method="ridge", signed=False)
    methods = text_of(write(adata), "methods")
    assert all(part in methods for part in ("adjusting for batch", "k = 2,", "ridge", "all taken as positive"))
    assert "Westfall" not in methods
    assert "from 20 permutations" in text_of(write(patchy()), "methods")


def test_stale_results_are_flagged_once_and_on_the_page(write):
    adata = awkward().copy()
    pg.pp.attach(adata, chain("other", adata.var_names[:3]))
    with pytest.warns(StaleResultsWarning) as caught:
        page = write(adata)
    assert len(caught) == 2
    assert "the attached pathways changed" in text_of(page, "warnings")
    assert "no longer attached" in data_of(page)["test"]["pathways"][0]["why"]


def test_past_the_limit_on_pictures_a_pathway_keeps_its_rows(write, monkeypatch):
    monkeypatch.setattr("pathgraph._report.results.REPORT_PICTURES", 1)
    first, second, *_ = data_of(write(patchy()))["test"]["pathways"]
    assert first["scene"]
    assert second["genes"]
    assert "draws the best 1" in second["why"]


def test_a_refusal_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "report.html").write_text("earlier")
    with pytest.raises(NotFoundError, match=r"Run pg\.tl\.graph_test first"):
        pg.write_report(noise("ab", ["x", "y"]), path)
    with pytest.raises(NotFoundError, match="'graph_test'; pass one as key"):
        pg.write_report(demo(), path, key="graphtest")
    with pytest.raises(InputError, match=r"must end in \.html"):
        pg.write_report(demo(), tmp_path / "data.h5ad")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("report.html", "earlier")]
