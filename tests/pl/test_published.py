"""Maps as their authors drew them."""

import gzip
import unicodedata
import zipfile
from itertools import pairwise

import anndata as ad
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from drawn_study import ELEMENTS, GENES, TEXTS, drawn, pathways, study, the_map
from gpml_text import caption, line, node, written
from lxml import etree
from matplotlib.colors import to_rgb
from scene_checks import cut_off_texts, gene_labels

import pathgraph as pg
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.published.diagram import Writing
from pathgraph.errors import FileFormatError, InputError

pytestmark = pytest.mark.slow

HUMAN_MAPS = "data/open/wikipathways/wikipathways-20260822-gpml-Homo_sapiens.zip"


def draw(adata, pathway="WP7", **options):
    return pg.pl.pathway(adata, pathway, show=False, **options)


def words(ax):
    return [text.get_text() for text in ax.texts]


def fills(ax):
    """Return the gene and the colour of a pixel in each box, above the middle of its label."""
    ax.figure.set_dpi(200)
    ax.figure.canvas.draw()
    pixels, found = np.asarray(ax.figure.canvas.buffer_rgba()).astype(int), []
    for text in (text for text in ax.texts if text.get_gid()):
        x, y = ax.transData.transform(np.add(text.get_position(), (0, -1.05 * text.get_fontsize())))
        found.append((text.get_gid().removeprefix("gene:"), tuple(pixels[len(pixels) - int(y) - 1, int(x), :3])))
    return found


def attached(maps):
    """Return one sample of the maps' genes, with the maps attached."""
    adata = ad.AnnData(np.zeros((1, len(maps.genes))), var=pd.DataFrame(index=list(maps.genes)))
    pg.pp.attach(adata, maps)
    return adata


def noise_on(genes):
    values = np.random.default_rng(0).normal(8, 1, (8, len(genes)))
    return ad.AnnData(values, pd.DataFrame({"kind": ["x", "y"] * 4}, index=list("abcdefgh")), pd.DataFrame(index=genes))


def test_every_box_of_a_gene_has_its_colour_and_the_rest_is_drawn():
    ax = draw(drawn())
    sides = sorted((gene, int(np.sign(red - blue))) for gene, (red, _, blue) in fills(ax) if gene != GENES[-1])
    assert sides == [("A", 1), ("A", 1), ("B", 1), ("C", 1), ("Lost", 0), ("SEPT2", -1)]
    assert dict(fills(ax))["Lost"] == (217, 217, 217)
    assert {"Glucose", "P", "not measured", "inhibits", "Drawn as a plain box: 1 unknown shape."} <= set(words(ax))
    assert pg.get.pathways(drawn())["WP7"].skipped == {"unknown shapes, drawn as plain boxes": 1}
    assert cut_off_texts(ax) == []


def test_cores_are_outlined_and_factors_marked():
    ax = draw(drawn())
    labels = gene_labels(ax)
    outline = next(each for each in ax.collections if each.get_zorder() == 4.5).get_paths()
    inside = {gene for gene in labels if any(path.contains_point(labels[gene].get_position()) for path in outline)}
    assert inside == set(pg.get.split_genes(pg.get.cores(drawn())["gene_ids"][0]))
    (mark,) = (patch.get_path().vertices[0] for patch in ax.patches if patch.get_zorder() == 7)
    assert min(labels, key=lambda gene: np.hypot(*(mark - labels[gene].get_position()))) == "B"
    assert "more active factor" in words(ax)
    assert "less active factor" not in words(ax)


def test_the_drivers_of_a_ranking_are_marked():
    adata = study()
    pg.tl.rank_pathways(adata, "kind", pathways=pathways())
    adata.uns["ranking"]["results"]["drivers"] = "C (down)"
    assert "less active factor" in words(draw(adata))


def test_text_stays_text_and_the_svg_keeps_its_ids(tmp_path):
    draw(drawn(), save=tmp_path / "map.svg")
    tree = etree.parse(tmp_path / "map.svg")
    assert set(TEXTS) <= {text.text for text in tree.iter("{*}text")}
    assert {"cells", "edge", "gene:A", "gene:SEPT2"} <= set(tree.xpath("//@id"))


def test_a_box_with_another_genes_id_is_pointed_out(tmp_path):
    boxes = node("a", "SMAD3", xref=("Entrez Gene", "4089")), node("b", "p53", xref=("HGNC", "TP53"), at=(99, 0))
    maps = pg.read_pathways(written(tmp_path, *boxes, line("a", "b", "Arrow"), organism="Homo sapiens"))
    pg.tl.graph_test(adata := noise_on(maps.genes), "kind", pathways=maps)
    found = words(draw(adata))
    assert found.count("*") == 1
    assert "another gene: SMAD3 is SMAD4." in " ".join(found)


def test_layouts_and_components():
    assert "Glucose" not in words(draw(drawn(), layout="computed"))
    assert "Glucose" not in words(draw(drawn(), component=0))
    assert "Glucose" in words(draw(drawn(), component=0, layout="source"))
    assert "Glucose" in words(pg.pl.subgraphs(drawn(), show=False))


def test_after_a_search_alone():
    adata = drawn().copy()
    del adata.uns["ranking"], adata.uns["graph_test"]
    assert {"Glucose", "Finds that hold the gene"} <= set(words(draw(adata)))


def test_on_a_signature():
    adata = pg.read_signatures(pd.Series(np.linspace(4, -4, 155), study().var_names[::-1], name="t"))
    pg.tl.rank_pathways(adata, pathways=pathways())
    assert all(blue > red for gene, (red, _, blue) in fills(draw(adata)) if gene != "Lost")


def test_the_genes_of_a_list_are_purple_and_have_no_scale():
    listed = ["C", *(f"g{number}" for number in range(20))]
    adata = pg.read_gene_lists(listed, background=list(study().var_names))
    pg.tl.rank_pathways(adata, pathways=pathways())
    ax = draw(adata)
    found = dict(fills(ax))
    assert (found["C"], found["A"], found["Lost"]) == ((106, 81, 163), (255, 255, 255), (217, 217, 217))
    assert "in the list" in words(ax)
    assert not any("Shift" in text for text in words(ax))


def test_a_users_drawing_survives_a_library_and_a_saved_anndata(tmp_path):
    pathways().write(tmp_path / "maps.h5")
    adata = study()
    pg.pp.attach(adata, tmp_path / "maps.h5")
    adata.write_h5ad(tmp_path / "study.h5ad")
    assert pg.get.drawing(ad.read_h5ad(tmp_path / "study.h5ad"), "WP7") == pg.get.drawing(drawn(), "WP7") is not None
    assert pg.get.drawing(adata, "set0") is None
    adata.uns["pathgraph"]["pathways"]["drawing"] = "{"
    with pytest.raises(FileFormatError, match="drawing of 'WP7' is damaged"):
        pg.get.drawing(adata, "WP7")


@pytest.mark.parametrize(
    ("elements", "says"),
    [
        ((*ELEMENTS, caption("far", "Far", at=(1e300, 0))), "the limit is"),
        ((*ELEMENTS, caption("vast", shape="Oval", size=(1e9, 1))), "the limit is"),
        ([*map(node, "ABC"), line("A", "B", "Arrow")], "on top of each other"),
    ],
)
def test_absurd_coordinates_give_the_computed_layout_or_a_message(elements, says):
    adata = study()
    pg.tl.graph_test(adata, "kind", pathways=the_map(*elements))
    assert says in " ".join(words(draw(adata)))
    with pytest.raises(InputError, match=says):
        draw(adata, layout="source")


def test_the_authors_red_and_blue_are_not_painted(tmp_path):
    red, blue = (
        caption(id, "Up", shape="Triangle", at=(x, 60)).replace("<Graphics", f'<Graphics Color="{id}" FillColor="{id}"')
        for id, x in (("ff0000", 50), ("ccccff", 150))
    )
    adata = study()
    pg.tl.graph_test(adata, "kind", pathways=the_map(*ELEMENTS, red, blue))
    triangles = [patch for patch in draw(adata).patches if len(patch.get_path().vertices) == 4][-20:]
    colours = [to_rgb(colour) for patch in triangles for colour in (patch.get_facecolor(), patch.get_edgecolor())]
    assert any(len(set(colour)) > 1 for colour in colours)
    assert not any(r > 2 * g or b > 1.1 * g for r, g, b in colours)


def test_a_shipped_drawing_is_not_stored_and_needs_its_version():
    maps = pg.databases.load("wikipathways").select("WP254")
    adata = noise_on(maps.genes)
    pg.tl.graph_test(adata, "kind", pathways=maps)
    assert set(adata.uns["pathgraph"]["pathways"]["drawing"]) == {""}
    assert "Mitochondrion" in words(draw(adata, "WP254"))
    adata.uns["pathgraph"]["pathways"]["version"] = "2026-08-22"
    ax = draw(adata, "WP254")
    assert "Mitochondrion" not in words(ax)
    assert gene_labels(ax)


@pytest.mark.parametrize(
    ("organism", "labels", "symbol"), [("mouse", ["INS"], "Ins2"), ("fly", ["AKT1", "AKT2"], "Akt")]
)
def test_a_translated_map_has_the_orthologs_in_its_boxes(organism, labels, symbol):
    maps = pg.databases.load("wikipathways", organism, orthologs=True).select("WP4172")
    items, symbols = pg.get.drawing(attached(maps), "WP4172")["items"], maps["WP4172"].nodes["symbol"]
    assert {gene for item in items for gene in item.get("genes", ())} == set(symbols.index)
    for label in labels:
        box = next(item for item in items if item.get("text") == label)
        assert any(name.startswith(symbol) for name in symbols[box["genes"]])


def test_genes_that_an_id_map_renames_keep_their_boxes(tmp_path):
    maps = pg.read_pathways(written(tmp_path, *ELEMENTS))
    adata = noise_on(["one", "two"])
    pg.pp.attach(adata, maps, id_map=pd.DataFrame({"entrez": ["1", "2"], "symbol": ["A", "B"], "own": ["one", "two"]}))
    boxes = [item for item in pg.get.drawing(adata, "WP7")["items"] if item.get("text") == "A"]
    assert [box["genes"] for box in boxes] == [[adata.var["pathgraph_gene"]["one"]]] * 2


@pytest.mark.parametrize("organism", ["zebrafish", "fly", "worm", "yeast", "Arabidopsis"])
def test_every_species_own_maps_have_drawings(organism):
    maps = pg.databases.load("wikipathways", organism)
    adata = attached(maps)
    for pathway in maps.values():
        diagram, _ = published_diagram(adata, pathway, "source")
        assert {cell.gene for cell in diagram.cells} - {""} == set(pathway.genes), pathway.id


def test_every_human_map_has_all_its_text_and_its_lines_meet_their_anchors(shared):
    """The file has the place of each end that rests on an anchor, so these tell whether a line's route is right."""
    maps = pg.databases.load("wikipathways")
    adata, gaps = attached(maps), []
    with zipfile.ZipFile(shared / HUMAN_MAPS) as archive:
        for id, pathway in maps.items():
            root, (diagram, _) = etree.fromstring(archive.read(f"{id}.gpml")), published_diagram(adata, pathway)
            marks = [*diagram.under, *diagram.over, *(box.writing for box in diagram.boxes)]
            shown = {letters("".join(mark.lines)) for mark in marks if isinstance(mark, Writing)}
            texts = [each.get("TextLabel", "") for each in root.iter("{*}DataNode", "{*}Label", "{*}Shape", "{*}State")]
            assert set(map(letters, texts)) <= shown | {""}, id
            gaps += anchor_gaps(root, pg.get.drawing(adata, id)["items"])
    assert len(gaps) > 1000
    assert np.mean(np.array(gaps) < 2) > 0.98


def letters(text):
    return "".join(filter(str.isprintable, "".join(unicodedata.normalize("NFKC", text).split())))


def anchor_gaps(root, items):
    """Return how far each end on an anchor of an elbowed line lies from the line that we draw between its ends."""

    def place(point):
        return complex(float(point.get("X")), float(point.get("Y")))

    ends = {point.get("GraphRef"): place(point) for point in root.iter("{*}Point")}
    routes = [np.array(item["points"]).view(complex) for item in items if item["kind"] == "line"]
    for graphics in root.iterfind(".//{*}Graphics[@ConnectorType='Elbow']"):
        first, *_, last = map(place, graphics.iter("{*}Point"))
        for id in {anchor.get("GraphId") for anchor in graphics.iter("{*}Anchor")} & ends.keys() - {None}:
            own = [route for route in routes if abs(route[0] - first) + abs(route[-1] - last) < 1]
            dots = [np.linspace(a, b, int(abs(b - a)) + 2) for route in own for a, b in pairwise(route)]
            yield np.abs(np.concatenate(dots) - ends[id]).min()


def test_both_versions_of_gpml_give_one_drawing(shared, tmp_path):
    with zipfile.ZipFile(shared / HUMAN_MAPS) as archive:
        old = pg.read_pathways(archive.extract("WP5063.gpml", tmp_path))
    (tmp_path / "new.gpml").write_bytes(gzip.decompress((shared / "data/formats/gpml2021/WP5063.gpml.gz").read_bytes()))
    kinds = []
    for maps in (old, pg.read_pathways(tmp_path / "new.gpml")):
        items = pg.get.drawing(attached(maps), next(iter(maps)))["items"]
        kinds.append({(item["kind"], item.get("shape"), item.get("head"), "double" in item) for item in items})
        pg.tl.graph_test(adata := noise_on(maps.genes), "kind", pathways=maps)
        assert "Regulatory T cell" in words(draw(adata, next(iter(maps))))
        plt.close()
    assert kinds[0] == kinds[1]
