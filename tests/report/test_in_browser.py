import pytest
from browser import LAPTOP, PHONE, chromium, opened
from plotted_studies import AWKWARD, analysed, awkward, demo, patchy

import pathgraph as pg
from pathgraph._drawing.colours import DIVERGING, blend

pytestmark = pytest.mark.slow

ROWS = "#result-table tbody tr"
MISFITS = """cells => cells.filter((cell) => {
  const [box, text] = [...cell.children].map((node) => node.getBBox());
  return text.x < box.x || text.x + text.width > box.x + box.width;
}).map((cell) => cell.textContent)"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def reports(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    for study in (demo, awkward, patchy, analysed):
        pg.write_report(study(), folder / f"{study.__name__}.html", title="</title><script>alert(1)</script>")
    return folder


def listed(page):
    return page.locator(f"{ROWS} td:first-child small:not(.note)").all_inner_texts()


def names(table):
    return [f"{row.pathway} #{row.component}" for row in table.itertuples()]


def test_sort_and_filter(browser, reports):
    table = pg.get.results(demo())
    with opened(browser, reports / "demo.html") as page:
        assert listed(page) == names(table)
        for ascending in (True, False):
            page.click("#result-table th:has-text('p, no graph')")
            assert listed(page) == names(table.sort_values("pval_hotelling", ascending=ascending))
        page.click("#result-table th:has-text('Genes')")
        assert listed(page) == names(table.sort_values("n_genes", ascending=False, kind="stable"))

        holding = table[[("CDK2" in genes.split(";")) for genes in table["genes"]]]
        for query, expected in [
            ("cdk2", holding),
            ("1017", holding),
            ("receptor t_cell", table.query("pathway == 'demo_t_cell'")),
        ]:
            page.fill("#filter", query)
            assert set(listed(page)) == set(names(expected)) != set()
        page.fill("#filter", "nothing like it")
        assert page.inner_text("#result-table .count") == "No results."
        page.fill("#filter", "")
        page.check("#significant")
        assert set(listed(page)) == set(names(table.query("pval_adj <= 0.05")))


def test_open_a_pathway_and_point_at_a_gene(browser, reports):
    genes = pg.get.genes(demo(), "demo_p53").set_index("symbol")
    with opened(browser, reports / "demo.html") as page:
        page.click(f"{ROWS}:has-text('demo_p53')")
        assert "model-written" in page.inner_text("#pathway-title")
        assert page.locator("#pathway-genes tbody td:first-child").all_inner_texts() == list(genes.index[:20])
        assert page.locator("#pathway .cell").evaluate_all(MISFITS) == []
        cell = page.locator("#pathway .cell", has_text="CDK1")
        cell.hover()
        assert f"shift −{-genes.loc['CDK1', 'shift']:.2f}" in page.inner_text("#pathway .tip")
        assert page.locator("#pathway .edge.traced").count() == 2
        for column in ("smooth_shift", "shift"):
            page.select_option("#pathway-colour", column)
            limit = float(page.inner_text("#pathway .key span").split()[-1])
            fill = page.locator("#pathway .cell", has_text="BAX").locator("rect").get_attribute("fill")
            expected = blend(DIVERGING, (genes.loc["BAX", column] / limit + 1) / 2)
            assert list(bytes.fromhex(fill[1:])) == pytest.approx(list(bytes.fromhex(expected[1:])), abs=1)
        page.click("#close")
        assert not page.is_visible("#pathway")


def test_every_kind_of_row_opens(browser, reports):
    with opened(browser, reports / "patchy.html") as page:
        for _ in range(2):  # In either direction, the rows with no value come last.
            page.click("#result-table th:has-text('Adjusted')")
            assert "not tested" in page.locator(ROWS).last.inner_text()
        for query, says in [("g197", "component by itself"), ("bare", "Not tested"), ("absent", "not measured")]:
            page.fill("#filter", query)
            page.click(ROWS)
            assert says in page.inner_text("#pathway")
            assert page.locator("#pathway .cell").count() >= 2
            page.keyboard.press("Escape")


def test_the_finds_filter_by_gene(browser, reports):
    finds = pg.get.subgraphs(demo())["genes"].str.split(";")
    with opened(browser, reports / "demo.html") as page:
        assert page.locator("#search-picture .cell").count() == pg.get.pathways(demo())["demo_cell_cycle"].n_genes
        assert page.is_visible("#search-null svg")
        page.fill("#search-filter", gene := finds[0][0])
        assert page.inner_text("#search-table .count").endswith(f"of {sum(gene in each for each in finds)} finds")


def test_names_that_look_like_markup_stay_text(browser, reports):
    with opened(browser, reports / "awkward.html") as page:
        assert page.title() == page.inner_text("h1") == "</title><script>alert(1)</script>"
        page.select_option("#comparison", index=1)
        assert sorted(page.locator(f"{ROWS} button").all_inner_texts()) == sorted(AWKWARD[:5])
        page.select_option("#search-comparison", index=1)
        assert "$k$ & <b>: _a & </script> against $x^2$, in <script>" in page.inner_text("#search-about")
        page.click(f"{ROWS}:has-text('<i>0')")
        for picture in ("#pathway", "#search-picture"):
            assert sorted(page.locator(f"{picture} .cell text").all_text_contents()) == sorted(AWKWARD)
        page.locator("#pathway .cell", has_text="<img").hover()
        assert page.inner_text("#pathway .tip").startswith("<img src=x>\nshift")
        assert page.locator("script").count() == 2
        assert page.locator("img, b, i").count() == 0


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_nothing_is_wider_than_the_screen(browser, reports, viewport):
    with opened(browser, reports / "demo.html", viewport) as page:
        page.click(ROWS)
        for selector in ("html", "#pathway", "#result-table .scroll", "#pathway-genes .scroll"):
            assert page.eval_on_selector(selector, "node => node.scrollWidth - node.clientWidth") == 0, selector


OVERLAPS = """() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), pieces = [];
  while (walker.nextNode()) {
    const node = walker.currentNode, range = new Range();
    if (!node.data.trim() || !node.parentNode.closest("header, #answer, #overview")) continue;
    range.selectNode(node);
    pieces.push(...[...range.getClientRects()].map((box) => [node, box]));
  }
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const clashes = ([node, a]) => a.right > innerWidth || pieces.some(([other, b]) => other !== node && meet(a, b));
  return pieces.filter(clashes).map(([node]) => node.data);
}"""


@pytest.mark.parametrize("width", [1280, 400])
def test_the_first_screen_holds_the_answer_and_nothing_overlaps(browser, reports, width):
    best, regulator = pg.get.ranking(analysed()).iloc[0], pg.get.regulators(analysed())["regulator"][0]
    with opened(browser, reports / "analysed.html", {"width": width, "height": 720}) as page:
        for text in (best["title"], "▲ up", pg.get.split_genes(best["leading_genes"])[0], regulator):
            box = page.locator("#answer").get_by_text(text).first.bounding_box()
            assert box["y"] + box["height"] < 720, text
        assert page.evaluate(OVERLAPS) == []
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert page.locator("img, b, i").count() == 0
        assert page.locator("script").count() == 2


def test_the_answer_opens_pictures_with_cores_and_a_set_has_tiles(browser, reports):
    core = pg.get.cores(analysed()).iloc[0]
    with opened(browser, reports / "analysed.html") as page:
        assert page.locator("#overview circle").count() == 10
        page.click("#answer .pathways button")
        assert "core 0" in page.inner_text("#pathway .key")
        assert page.locator("#pathway .map rect[stroke='#000000']").count() == core["n_genes"]
        page.keyboard.press("Escape")
        page.fill("#ranking-filter", "g115")
        page.click("#ranking-table tbody tr")
        assert sorted(page.locator("#pathway .cell text").all_text_contents()) == [f"g{n}" for n in range(110, 120)]


def test_many_comparisons_have_a_grid_and_each_its_answer(browser, reports):
    with opened(browser, reports / "awkward.html") as page:
        assert page.locator("#overview circle").count() == 10
        page.select_option("#shown", index=1)
        for part in (".answer:visible .lead", "#gallery .hint"):
            assert "in <script>" in page.locator(part).first.inner_text()
