import json

import pytest
from lxml import html
from plotted_studies import analysed, awkward, chain, demo, noise, patchy

import pathgraph as pg
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning

pytestmark = pytest.mark.slow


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
    assert "Myogenesis (model-written demo)" in text_of(page, "answer")
    assert [link for link in page.xpath("//@href | //@src") if not link.startswith(("#", "data:"))] == []


def test_the_data_are_the_stored_results(write):
    data, table = data_of(write(patchy())), pg.get.results(patchy())
    assert [data["pathways"][place]["id"] for place in data["test"]["pathway"]] == list(table["pathway"])
    for pval, genes, stored in zip(data["test"]["pval_fwer"], data["test"]["genes"], table.itertuples(), strict=True):
        assert pval == (pytest.approx(stored.pval_fwer, rel=1e-4) if stored.component >= 0 else None)
        assert {data["genes"][gene][0] for gene in genes} == set(pg.get.split_genes(stored.genes))


def test_untested_pathways_are_counted_and_explained(write):
    text = text_of(write(patchy()), "untested")
    assert "could not test 2 pathways" in text
    assert "1 because no two measured genes share a signed edge" in text


def test_the_answer_is_that_of_the_stored_runs(write):
    adata = analysed()
    page, ranking, regulators = write(adata), pg.get.ranking(adata), pg.get.regulators(adata)
    text, best = text_of(page, "answer"), ranking.iloc[0]
    assert f"{(ranking['pval_adj'] <= 0.05).sum()} of {len(ranking)} pathways" in text
    assert f"{best['title']} ▲ up" in text
    assert "↑, ".join(pg.get.split_genes(best["leading_genes"])[:5]) in text
    assert f"More active regulators: {regulators['regulator'][0]}" in text
    assert "↑, ".join(pg.get.split_genes(pg.get.cores(adata)["symbols"][0])) in text
    assert "exploratory" in text
    methods = text_of(page, "methods")
    assert "Pathways came from <b>Base (version 7; Someone's paper)." in methods
    assert methods.count("were compared, adjusting") + methods.count("were compared.") == 1


def test_what_is_not_significant_is_not_called_a_finding(write):
    adata = noise(analysed().var_names, ["b", "a"] * 8, shift=0)
    pg.tl.rank_pathways(adata, "kind", pathways=pg.get.pathways(analysed()))
    text = text_of(write(adata), "answer")
    assert "None of 12 pathways" in text
    assert "none significant" in text


def test_each_run_can_stand_alone(write):
    keys = {"ranking_key": "ranking", "regulators_key": "regulators", "key": "results", "subgraphs_key": "subgraphs"}
    for kept, section in keys.items():
        page = write(analysed(), **dict.fromkeys(keys.keys() - {kept}))
        assert set(page.xpath("//section/@id")) & set(keys.values()) == {section}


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
    assert "no longer attached" in data_of(page)["pathways"][0]["why"]


def test_past_the_limit_on_pictures_a_pathway_keeps_its_genes(write):
    pathways = data_of(write(patchy(), max_pictures=1))["pathways"]
    assert ["scene" in each for each in pathways].count(True) == 1
    assert all(each["genes"] for each in pathways)


def test_past_the_limit_on_comparisons_the_page_says_so(write, monkeypatch):
    monkeypatch.setattr("pathgraph._report.runs.REPORT_COMPARISONS", 1)
    with pytest.warns(UserWarning, match="leaves out 1"):
        page = write(awkward())
    assert "leaves out 1" in text_of(page, "warnings")
    assert set(data_of(page)["test"]["comparison"]) == {0}


def test_a_refusal_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "report.html").write_text("earlier")
    with pytest.raises(NotFoundError, match=r"Run pg\.tl\.graph_test first"):
        pg.write_report(noise("ab", ["x", "y"]), path)
    with pytest.raises(NotFoundError, match="'graph_test'; pass one as key"):
        pg.write_report(demo(), path, key="graphtest")
    with pytest.raises(InputError, match=r"must end in \.html"):
        pg.write_report(demo(), tmp_path / "data.h5ad")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("report.html", "earlier")]
