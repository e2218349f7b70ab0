import numpy as np
import pytest
from plotted_studies import awkward, chain, demo, noise, patchy
from scene_checks import gene_labels, rendered_texts

import pathgraph as pg
from pathgraph._drawing.words import pvalue_text

pytestmark = pytest.mark.slow


def words(ax):
    return " ".join(text.get_text().replace("\n", " ") for text, _ in rendered_texts(ax))


def test_results_lists_the_best_pathways_at_their_adjusted_pvalues():
    table, ax = pg.get.results(demo(), by="pathway").head(4), pg.pl.results(demo(), top=4, show=False)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(table["title"] + ", " + table["pathway"])
    dots = ax.collections[-1]
    np.testing.assert_allclose(dots.get_offsets(), np.column_stack([-np.log10(table["pval_adj"]), range(4)]))
    assert list(dots.get_edgecolors()[:, 0] > dots.get_edgecolors()[:, 2]) == list(table["direction"] == "up")


def test_results_has_a_column_for_each_comparison():
    ax = pg.pl.results(awkward(), show=False)
    levels, rows = ([label.get_text() for label in axis.get_ticklabels()] for axis in (ax.xaxis, ax.yaxis))
    table, dots = pg.get.results(awkward(), by="pathway"), ax.collections[-1]
    places = [(levels.index(row.split), rows.index(f"{row.title} ({row.pathway})")) for row in table.itertuples()]
    sizes = dict(zip(map(tuple, dots.get_offsets().tolist()), dots.get_sizes(), strict=True))
    assert len(sizes) == 10
    assert (np.diff([sizes[places[row]] for row in np.argsort(table["pval_adj"])]) <= 1e-9).all()
    with pytest.raises(pg.errors.InputError, match="Pass group or split"):
        pg.pl.results(awkward(), by="component")


def test_spectrum_cuts_at_k_and_its_smooth_bars_add_up_to_the_smooth_share():
    row = pg.get.results(demo()).iloc[0]
    ax = pg.pl.spectrum(demo(), row["pathway"], show=False)
    heights = [bar.get_height() for bar in ax.containers[0]]
    assert len(heights) == row["n_genes"]
    assert sum(heights[: row["k"]]) == pytest.approx(100 * row["smooth_share"])
    assert ax.lines[0].get_xdata()[0] == row["k"] + 0.5


def test_compare_sets_the_same_method_on_all_genes_against_the_graph():
    table, ax = pg.get.results(patchy()).dropna(subset="pval"), pg.pl.compare(patchy(), show=False)
    points = np.concatenate([dots.get_offsets() for dots in ax.collections[:2]])
    every = pg.get.results(pg.tl.graph_test(patchy(), "kind", k=1.0, copy=True))
    every = table[["pathway", "component"]].merge(every)
    assert "ridge" in set(every["method"])
    np.testing.assert_allclose(points[:, 1], -np.log10(table["pval"]))
    np.testing.assert_allclose(points[:, 0], -np.log10(every["pval"]))
    earlier = patchy().copy()
    del earlier.uns["graph_test"]["results"]["pval_no_graph"]
    assert "undefined in 1" in words(pg.pl.compare(earlier, show=False))


def test_a_pathway_has_one_adjusted_pvalue_in_every_plot():
    row = pg.get.results(patchy(), by="pathway").query("pathway == 'parts'").iloc[0]
    for plot in (pg.pl.pathway, pg.pl.spectrum, pg.pl.samples):
        text = words(plot(patchy(), "parts", show=False))
        assert text.count("adjusted p") == 1
        assert f"adjusted p {pvalue_text(row['pval_adj'])}" in text


def test_rows_with_the_same_genes_are_named_and_give_up_their_place():
    adata = noise("abcde", ["x", "y"] * 10)
    pathways = [chain("p", "abc"), chain("q", "abc"), chain("r", "de"), chain("u", "xy"), chain("v", "xz")]
    pg.tl.graph_test(adata, "kind", pathways=pg.PathwayCollection(pathways), k=1.0)
    for by in ("component", "pathway"):
        table = pg.get.results(adata, by=by).set_index("pathway")
        assert table["same_genes_as"].to_dict() == {"p": "", "q": "p", "r": "", "u": "", "v": ""}
        assert list(pg.get.results(adata, by=by, distinct=True)["pathway"]) == list("pruv")
    ax = pg.pl.results(adata, top=2, show=False)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["p", "r"]
    assert "without 1 that" in words(ax)


def test_tables_have_symbols_and_scores_can_have_titles():
    adata = noise(["7157", "4193"], ["x", "y"] * 5)
    pg.tl.graph_test(adata, "kind", pathways=pg.datasets.demo_pathways())
    row = pg.get.results(adata).iloc[0]
    assert (row["genes"], row["symbols"]) == ("4193;7157", "MDM2;TP53")
    adata = noise("abcd", ["x", "y"] * 5)
    pathways = [chain("p", "ab", title="Same"), chain("q", "bc", title="Same"), chain("r", "cd", title="A/B")]
    pg.tl.score_pathways(adata, pathways=pg.PathwayCollection(pathways), names="title")
    assert list(adata.obsm["pathway_scores"]) == ["Same (p)", "Same (q)", "A_B"]


def test_samples_shows_each_group_on_two_axes_or_one():
    table, ax = pg.get.samples(demo(), "demo_p53"), pg.pl.samples(demo(), "demo_p53", show=False)
    for dots, label, group in zip(ax.collections, ax.get_legend().get_texts(), ["0", "72"], strict=True):
        rows = table[table["group"] == group]
        np.testing.assert_allclose(dots.get_offsets(), rows[["smooth_1", "smooth_2"]])
        assert label.get_text() == f"{group} (n = {len(rows)})"
    strip = pg.pl.samples(patchy(), "parts", component=1, show=False)
    assert [label.get_text() for label in strip.get_yticklabels()] == ["a", "b"]


def test_of_several_comparisons_the_best_is_taken_and_named():
    best, other = pg.get.results(awkward()).query("pathway == '<i>0'")["split"]
    assert f"in {best} (the best of 2 comparisons)" in words(pg.pl.spectrum(awkward(), "<i>0", show=False))
    assert f"in {other} Graph test" in words(pg.pl.spectrum(awkward(), "<i>0", split=other, show=False))


def test_subgraphs_outlines_just_the_found_genes():
    ax = pg.pl.subgraphs(demo(), show=False)
    [outlines] = [each for each in ax.collections if each.get_zorder() == 4.5]
    labels = gene_labels(ax).items()
    inside = {
        gene for gene, text in labels for path in outlines.get_paths() if path.contains_point(text.get_position())
    }
    assert inside == set(";".join(pg.get.subgraphs(demo())["gene_ids"]).split(";"))
    assert 0 < len(inside) < len(labels)
    assert "Shift, 72 − 0" in words(ax)


def test_subgraphs_sets_the_finds_against_the_permutations():
    ax, null = pg.pl.subgraphs(demo(), kind="null", show=False), pg.get.null_counts(demo())["found"]
    heights = [bar.get_height() for bar in ax.containers[0]]
    assert (heights[0], sum(heights)) == ((null == 0).sum(), 50)
    assert f"observed: {len(pg.get.subgraphs(demo()))}" in words(ax)


def test_subgraphs_takes_no_shifts_from_a_test_of_another_design():
    adata = noise("abcdef", ["x", "y"] * 10, shift=3, batch=[0] * 10 + [1] * 10)
    pathways = pg.PathwayCollection([chain("p", "abc"), chain("q", "def")])
    pg.tl.find_subgraphs(adata, "kind", pathways=pathways, size=2, k=2, alpha=0.01, n_perms=0)
    assert "2 pathways, merged" in words(pg.pl.subgraphs(adata, show=False))
    pg.tl.graph_test(adata, "kind", covariates="batch")
    text = words(pg.pl.subgraphs(adata, "q", show=False))
    assert "Finds that hold the gene" in text
    assert "Of the 6 found genes, 3 are in this picture" in text
    with pytest.raises(pg.errors.InputError, match="n_perms"):
        pg.pl.subgraphs(adata, kind="null")
    pg.tl.find_subgraphs(adata, "kind", size=2, k=2, alpha=1e-30, n_perms=10)
    for kind in ("modules", "null"):
        assert "0 subgraphs" in words(pg.pl.subgraphs(adata, kind=kind, show=False))
