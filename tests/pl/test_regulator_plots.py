import numpy as np
import pytest
from made_regulons import regulated_study, regulon_table
from made_studies import make_adata

import pathgraph as pg


def ranked(**options):
    return pg.tl.rank_regulators(regulated_study(**options), "group", regulons=regulon_table(), copy=True)


def names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_bars_are_the_signed_activities_and_only_findings_are_filled():
    adata = ranked()
    table, ax = pg.get.regulators(adata).set_index("regulator"), pg.pl.regulators(adata, top=5, show=False)
    bars = sorted(ax.patches, key=lambda bar: bar.get_y())
    assert set(names(ax)) == set(table.index[:5])
    np.testing.assert_allclose([bar.get_width() for bar in bars], table["activity"][names(ax)])
    assert [bar.get_facecolor()[:3] != (1, 1, 1) for bar in bars] == [name == "R0" for name in names(ax)]


def test_several_comparisons_make_a_grid():
    adata = ranked(n=18, levels=("a", "b", "c"))
    ax = pg.pl.regulators(adata, top=6, show=False)
    table, dots = pg.get.regulators(adata).set_index(["regulator", "group"]), ax.collections[0]
    activities = table["activity"][[(names(ax)[int(y)], "abc"[int(x)]) for x, y in dots.get_offsets()]]
    assert len(activities) == 18
    assert np.corrcoef(dots.get_sizes(), activities.abs())[0, 1] == pytest.approx(1)
    assert [red > blue for red, _, blue, _ in dots.get_edgecolors()] == list(activities > 0)


def test_targets_are_hollow_where_they_disagree():
    adata = regulated_study(effect=3)
    adata.X[1::2, 0] -= 6
    pg.tl.rank_regulators(adata, "group", regulons=regulon_table())
    ax = pg.pl.targets(adata, "R0", show=False)
    shifts = pg.get.targets(adata, "R0").set_index("symbol")["shift"]
    marks = [
        pair for dots in ax.collections[1:] for pair in zip(dots.get_offsets(), dots.get_facecolors(), strict=True)
    ]
    assert {names(ax)[int(y)]: x for (x, y), _ in marks} == shifts.to_dict()
    assert [names(ax)[int(y)] for (_, y), face in marks if face.min() == 1] == ["g0"]
    with pytest.raises(pg.errors.InputError, match="2 measured targets"):
        pg.pl.targets(adata, "tiny")


@pytest.mark.slow
def test_signatures_are_named_by_their_rows():
    adata = pg.read_signatures(make_adata(np.random.default_rng(0).normal(size=(2, 300))))
    pg.tl.rank_regulators(adata, regulons=regulon_table())
    assert pg.pl.regulators(adata, group="s0001", show=False).get_title() == "s0001"
    assert [label.get_text() for label in pg.pl.regulators(adata, show=False).get_xticklabels()] == ["s0000", "s0001"]
    assert pg.pl.targets(adata, "R1", show=False).get_xlabel() == "the signature's statistic"
