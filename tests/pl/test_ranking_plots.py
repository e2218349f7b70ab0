import numpy as np
import pandas as pd
import pytest
from designed_studies import designed
from ranked_studies import planted, ranked

import pathgraph as pg
from pathgraph._drawing.families import findings_first, in_turns, with_families
from pathgraph.errors import InputError


def names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


@pytest.mark.slow
def test_bars_are_the_scores_of_distinct_pathways():
    table = ranked(adata := planted())
    ax, rows = pg.pl.ranking(adata, top=5, show=False), table.drop("echo").head(5)
    assert names(ax) == [f"Set {name} ({name})" for name in rows.index]
    np.testing.assert_allclose([bar.get_width() for bar in ax.patches], rows["score"])
    assert [bar.get_facecolor() == (1, 1, 1, 1) for bar in ax.patches] == [False] * 3 + [True] * 2
    assert "Set echo (echo)" in names(pg.pl.ranking(adata, top=5, distinct=False, show=False))


@pytest.mark.slow
def test_the_grid_has_a_column_for_each_comparison_and_keeps_names_as_text(tmp_path):
    ranked(adata := planted(18, levels=("a", "$b_", r"$\c$")), reference="a")
    ax = pg.pl.ranking(adata, top=6, save=tmp_path / "grid.svg")
    assert [label.get_text() for label in ax.get_xticklabels()] == ["$b_", r"$\c$"]
    dots = ax.collections[0]
    assert len(dots.get_offsets()) == 12
    assert dots.get_offsets()[dots.get_sizes().argmax(), 0] == 1
    assert r"$\c$" in (tmp_path / "grid.svg").read_text(encoding="utf-8")


def test_leading_genes_are_placed_and_named():
    table = ranked(adata := planted())
    ax = pg.pl.leading_genes(adata, "Set s2", show=False)
    np.testing.assert_allclose(np.sort(ax.collections[0].get_offsets()[:, 1]), np.sort(adata.var["ranking_t"][60:90]))
    assert set(table.loc["s2", "leading_genes"].split(";")) <= {text.get_text() for text in ax.texts}
    with pytest.raises(InputError, match="fewer than 5"):
        pg.pl.leading_genes(adata, "tiny")


def beside(ax, row):
    return [text.get_text() for text in ax.texts if text.xy == (1, row)]


def test_a_row_tells_its_genes_its_drivers_and_its_family():
    adata = designed("groups")
    ax, best = pg.pl.ranking(adata, show=False), pg.get.ranking(adata).iloc[0]
    genes = [gene + ("↓" if gene == "g19" else "↑") for gene in pg.get.split_genes(best["leading_genes"])[:4]]
    assert "g19↓" in genes
    assert beside(ax, 0) == [*genes, "g0↑", "g1↑", "+1"]
    assert ax.collections[0].get_offsets()[0, 0] == best["score_members"] != best["score"]
    assert "A part (part)" not in names(ax)
    assert names(pg.pl.ranking(adata, family="part", show=False)) == ["Chain 0 (p0)", "A part (part)"]


def test_regulators_have_families_too():
    assert "g1" not in names(pg.pl.regulators(designed("groups"), show=False))
    assert names(pg.pl.regulators(designed("groups"), family="g0", show=False)) == ["g0", "g1"]


def test_a_finding_is_shown_though_it_scores_low_and_its_head_is_none():
    rows = [("a", 0.2, ""), ("b", 0.3, ""), ("c", 0.01, "a"), ("d", 0.02, "c"), ("e", 0.5, "a"), ("f", 0.01, "")]
    table = pd.DataFrame(rows, columns=["pathway", "pval_adj", "explained_by"]).assign(comparison=0)
    table = with_families(table, "pathway")
    assert table["pathway"][table["under"]].tolist() == list("abccaf")
    assert table["similar"].tolist() == [1, 0, 1, 0, 0, 0]
    assert in_turns(findings_first(table[table["shown"]]), "pathway", 3)["pathway"].tolist() == list("cfa")


def test_a_pathway_that_leads_in_most_columns_comes_first():
    table = pd.DataFrame({"pathway": list("xxxabc"), "comparison": [2, 1, 0, 0, 1, 2]})
    table = table.assign(found=table.index == 0, lead=table.index == 1)
    assert in_turns(table, "pathway", 4)["pathway"].tolist() == list("xabc")


def test_each_column_of_the_grid_has_its_own_best_however_weak():
    adata = planted(30, levels=tuple("abcde"))
    for group in range(4):
        adata.X[group::5, 120 + 30 * group : 150 + 30 * group] += 2
    ranked(adata, alternative="up")
    ax = pg.pl.ranking(adata, top=3, show=False)
    assert names(ax) == [f"Set s{number} (s{number})" for number in (4, 5, 6, 7, 0)]
    assert [beside(ax, row)[0] for row in range(5)] == list("abcde")
