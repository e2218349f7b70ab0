"""Every plot, for each kind of input and design."""

import numpy as np
import pytest
from designed_studies import DESIGNS, designed
from matplotlib.collections import QuadMesh
from matplotlib.text import Text
from scene_checks import cut_off_texts, overlapping_texts

import pathgraph as pg
from pathgraph.errors import InputError

WORDS = {
    "trend": ("slope per unit of dose", "Slope (change in expression per unit of dose)"),
    "interaction": ("drug × sex: yes - no in m against yes - no in f", "difference of two responses"),
    "formula": ("The contrast drug[T.yes] of ~ sex + drug", "the contrast, in units of expression"),
    "lists": ("The list hits, against its background", "in the list"),
    "signatures": ("s0000", "statistic"),
}


def words(ax):
    return " ".join(" ".join(text.get_text() for text in ax.figure.findobj(Text)).split())


def labels(texts):
    return [text.get_text() for text in texts]


def painted(ax):
    return np.ma.hstack([mesh.get_array() for mesh in ax.findobj(QuadMesh) if mesh.axes is ax]).filled(np.nan)


@pytest.mark.slow
@pytest.mark.parametrize("name", DESIGNS)
def test_each_plot_names_the_contrast_and_can_be_read(name):
    adata, (contrast, unit) = designed(name), WORDS.get(name, ("drug: yes against no", "Shift, yes − no"))
    plots = {"ranking": (), "regulators": (), "leading_genes": ("p0",), "heatmap": ("p0",), "targets": ("g0",)}
    if DESIGNS[name]:
        plots |= {"results": (), "compare": (), "spectrum": ("p0",), "samples": ("p0",)}
    if "subgraphs" in adata.uns:
        plots |= {"cores": (), "subgraphs": ()}
    first = {"group": pg.get.comparisons(adata, "ranking")["group"][0], "show": False}
    for plot, arguments in plots.items():
        ax = getattr(pg.pl, plot)(adata, *arguments, **first)
        assert contrast in words(ax), plot
        assert (overlapping_texts(ax), cut_off_texts(ax)) == ([], []), plot
    assert unit in words(pg.pl.pathway(adata, "p0", **first))


def test_a_trend_is_drawn_against_its_number():
    table, ax = pg.get.samples(designed("trend"), "p0"), pg.pl.samples(designed("trend"), "p0", show=False)
    assert ax.get_xlabel() == "dose"
    np.testing.assert_allclose(ax.collections[0].get_offsets(), table[["value", "smooth_1"]])
    assert sorted(table["value"]) == sorted(designed("trend").obs["dose"])
    line = np.polyfit(*ax.lines[0].get_data(), 1)
    np.testing.assert_allclose(line, np.polyfit(table["value"], table["smooth_1"], 1))


def test_an_interaction_is_drawn_as_four_groups_with_their_responses():
    table, ax = pg.get.samples(designed("interaction"), "p0"), pg.pl.samples(designed("interaction"), "p0", show=False)
    groups = ["no in f", "yes in f", "no in m", "yes in m"]
    assert labels(ax.get_legend().get_texts())[:4] == [f"{group} (n = 6)" for group in groups]
    means = table.groupby("group", observed=True)["smooth_1"].mean()[groups]
    arrows = [(text.xyann[0], text.xy[0]) for text in ax.texts if text.arrow_patch]
    np.testing.assert_allclose(np.ravel(arrows), means)


@pytest.mark.slow
def test_the_heat_map_has_the_most_changed_genes_about_their_means():
    adata = designed("gaps")
    ax = pg.pl.heatmap(adata, "p0", top=20, show=False)
    genes, samples = labels(ax.get_yticklabels()), labels(ax.get_xticklabels())
    assert (sorted(genes), genes[-1]) == (sorted(pg.get.pathways(adata)["p0"].genes), "g19")
    assert adata.obs["drug"][samples].tolist() == ["no"] * 12 + ["yes"] * 12
    values = adata[samples, genes].X
    np.testing.assert_allclose(painted(ax), (values - np.nanmean(values, axis=0)).T)
    assert "missing" in words(ax)
    best = pg.get.split_genes(pg.get.ranking(adata).set_index("pathway")["leading_genes"]["p0"])
    assert set(labels(pg.pl.heatmap(adata, "p0", top=10, show=False).get_yticklabels())) == set(best)


@pytest.mark.slow
def test_a_one_sided_ranking_shows_only_the_genes_that_count():
    adata = pg.tl.rank_pathways(designed("groups"), "drug", alternative="up", copy=True)
    assert "g19" in labels(pg.pl.heatmap(designed("groups"), "p0", top=5, show=False).get_yticklabels())
    assert "g19" not in labels(pg.pl.heatmap(adata, "p0", top=19, show=False).get_yticklabels())


def test_signatures_and_lists_are_the_columns_of_their_heat_maps():
    ax = pg.pl.heatmap(designed("signatures"), "p0", show=False)
    np.testing.assert_allclose(painted(ax), designed("signatures")[:, labels(ax.get_yticklabels())].X.T)
    ax = pg.pl.heatmap(designed("lists"), "p2", show=False)
    assert labels(ax.get_xticklabels()) == ["hits", "others"]
    assert painted(ax).sum(axis=0).tolist() == [1, 12]
    with pytest.raises(InputError, match="holds no gene of the list"):
        pg.pl.heatmap(designed("lists"), "p9")


def test_a_list_is_set_beside_its_background():
    ax = pg.pl.leading_genes(designed("lists"), "p0", show=False)
    np.testing.assert_allclose([bar.get_width() for bar in ax.patches], [100 * 16 / 17, 100 * 20 / 300])
    assert "active" not in words(pg.pl.pathway(designed("lists"), "p0", show=False))
    assert "active" not in words(pg.pl.regulators(designed("lists"), show=False))


def test_rotations_are_not_called_permutations():
    assert pg.get.comparisons(designed("interaction"), "subgraphs")["resampling"][0] == "rotations"
    text = words(pg.pl.subgraphs(designed("interaction"), kind="null", show=False))
    assert "1,000 rotations" in text
    assert "ermut" not in text
