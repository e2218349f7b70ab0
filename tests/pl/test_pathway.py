import anndata
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from plotted_studies import analysed, chain, demo, noise, patchy
from scene_checks import cut_off_texts, gene_labels, overlapping_texts

import pathgraph as pg

pytestmark = pytest.mark.slow


def draw(adata, pathway, **options):
    return pg.pl.pathway(adata, pathway, show=False, **options)


def words(ax):
    return " ".join(text.get_text() for text in ax.texts)


def fills(ax):
    """Return the colour of the pixel just inside each gene's cell, above its label."""
    ax.figure.set_dpi(144)
    ax.figure.canvas.draw()
    pixels, found = np.asarray(ax.figure.canvas.buffer_rgba()), {}
    for gene, text in gene_labels(ax).items():
        x, y = ax.transData.transform(np.add(text.get_position(), (0, -6.6)))
        found[gene] = pixels[len(pixels) - int(y) - 1, int(x), :3] / 255
    return found


def test_colours_follow_the_difference_of_means_and_grey_is_not_measured():
    adata = demo()
    colours = fills(draw(adata, "demo_p53"))
    means = adata.to_df().groupby(adata.obs["hours"], observed=True).mean()
    symbols = pg.get.pathways(adata)["demo_p53"].nodes["symbol"]
    assert set(colours) == set(symbols.index)
    for gene, (red, green, blue) in colours.items():
        if symbols[gene] not in means:
            assert to_hex((red, green, blue)) == "#d9d9d9"
        elif abs(shift := means.loc["72", symbols[gene]] - means.loc["0", symbols[gene]]) > 0.1:
            assert np.sign(red - blue) == np.sign(shift), symbols[gene]
    assert not symbols.isin(means.columns).all()


def test_the_scale_is_centred_and_can_be_fixed():
    adata = noise("abc", ["x", "y"] * 4, shift=0)
    adata.X -= adata.to_df().groupby(adata.obs["kind"]).transform("mean").to_numpy()
    adata.X[1::2] += [2, 0, -0.5]
    pg.tl.graph_test(adata, "kind", pathways=chain("p", "abc"))
    ax = draw(adata, "p", vmax=2)
    assert {gene: to_hex(fill) for gene, fill in fills(ax).items()} == {"a": "#b2182b", "b": "#ffffff", "c": "#d1e5f0"}
    assert "Shift, y − x" in words(ax)
    # The smoothest vector of an activating chain is constant, so the smooth shift is the mean: 0.5.
    assert {to_hex(fill) for fill in fills(draw(adata, "p", vmax=2, color="smooth_shift")).values()} == {"#fddbc7"}


def test_one_component_or_all():
    whole, part = draw(patchy(), "parts"), draw(patchy(), "parts", component=1)
    assert set(gene_labels(whole)) == {"g0", "g1", "g2", "g3", "g5", "lost"}
    assert set(gene_labels(part)) == {"g3", "g5"}
    assert "Component 0 (3 genes" in words(whole)
    assert "the best of 2 components" in words(whole)
    assert "no sign" in words(whole)
    assert "Component 1 (2 genes" in words(part)


@pytest.mark.parametrize(("name", "says"), [("dense", "Too dense"), ("bare", "Not tested"), ("absent", "not measured")])
def test_hard_cases_are_drawn_and_explained(name, says):
    ax = draw(patchy(), name)
    assert says in words(ax)
    assert (overlapping_texts(ax), cut_off_texts(ax)) == ([], [])


@pytest.mark.parametrize("font", ["sans-serif", "monospace"])
def test_labels_stay_apart_in_any_font_and_any_axes(font):
    with mpl.rc_context({"font.family": font}):
        figure, axes = plt.subplots(1, 2, figsize=(7, 4), dpi=200, layout="constrained")
        assert pg.pl.pathway(demo(), "demo_mapk", ax=axes[1]) is axes[1]
        assert overlapping_texts(axes[1]) == []
        before = axes[1].texts[0].get_fontsize()
        figure.set_size_inches(5, 2.5)
        assert overlapping_texts(axes[1]) == []
        assert axes[1].texts[0].get_fontsize() < before


def test_the_title_keeps_the_word_that_the_map_is_model_written():
    assert "(model-written demo)" in draw(demo(), "demo_mapk").get_title().replace("\n", " ")


def test_no_two_labels_overlap_on_real_maps(shared, kegg):
    adata = anndata.read_h5ad(shared / "data/expression/stransky2006.h5ad")
    pid = pg.read_pathways(shared / "data/biopax/pid").select("p53downstreampathway")
    maps = kegg.select(["hsa04115", "hsa04110", "hsa04012", "hsa04010"])
    pg.tl.graph_test(adata, "stage", pathways=maps | pid)
    for name, layout in [(name, "auto") for name in maps | pid] + [(name, "source") for name in maps]:
        ax = draw(adata, name, layout=layout)
        assert len(gene_labels(ax)) > 60
        assert (overlapping_texts(ax), cut_off_texts(ax)) == ([], []), name
        if name == "hsa04115":
            assert set(gene_labels(ax)) == set(maps[name].genes)


def test_cores_are_outlined_and_the_ranking_is_quoted():
    ax = draw(analysed(), "p0")
    outline = next(each for each in ax.collections if each.get_zorder() == 4.5)
    labels = gene_labels(ax).items()
    inside = {gene for gene, text in labels for path in outline.get_paths() if path.contains_point(text.get_position())}
    assert inside == set(pg.get.split_genes(pg.get.cores(analysed())["gene_ids"][0]))
    assert "Ranking (10 genes, up)" in words(ax)
    assert "core 0" not in words(draw(analysed(), "p0", subgraphs_key=None))


def test_a_ranking_alone_draws_maps_and_sets():
    adata = analysed().copy()
    del adata.uns["graph_test"]
    assert all(red > blue for red, _, blue in fills(draw(adata, "p0")).values())
    ax = draw(adata, "A gene set")
    assert (len(gene_labels(ax)), overlapping_texts(ax), cut_off_texts(ax)) == (10, [], [])
    assert "no wiring" in words(ax)


@pytest.mark.parametrize("name", ["hsa04110", "WP179"])
def test_a_dense_map_keeps_its_hubs_and_its_most_changed_genes(bladder, kegg, name):
    database = kegg if name in kegg else pg.databases.load("wikipathways")
    pg.tl.graph_test(bladder, "stage", pathways=database.select(name))
    layout = "auto" if name in kegg else "computed"
    shown = {text.get_text() for text in gene_labels(draw(bladder, name, layout=layout)).values()}
    assert {"RB1", "CDK4", "CDK6", *pg.get.genes(bladder).nsmallest(19, "pval")["symbol"]} <= shown
