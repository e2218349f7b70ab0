import numpy as np
import pytest
from ranked_studies import planted, ranked

import pathgraph as pg
from pathgraph.errors import InputError


def names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_bars_are_the_scores_of_distinct_pathways():
    table = ranked(adata := planted())
    ax, rows = pg.pl.ranking(adata, top=5, show=False), table.drop("echo").head(5)
    assert names(ax) == [f"Set {name} ({name})" for name in rows.index]
    np.testing.assert_allclose([bar.get_width() for bar in ax.patches], rows["score"])
    assert [bar.get_facecolor() == (1, 1, 1, 1) for bar in ax.patches] == [False] * 3 + [True] * 2
    assert "Set echo (echo)" in names(pg.pl.ranking(adata, top=5, distinct=False, show=False))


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
