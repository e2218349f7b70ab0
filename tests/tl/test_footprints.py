import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_studies import make_adata

import pathgraph as pg
from pathgraph._cli import main
from pathgraph.errors import InputError

pytestmark = pytest.mark.slow

GENES = [f"g{i}" for i in range(2000)]
# Forty sets of 20 genes, each led by a factor but the last. The factors' targets are in no set.
SETS = {f"s{i}": GENES[20 * i : 20 * i + 20] for i in range(40)}
REGULONS = pd.DataFrame(
    [(GENES[20 * i], GENES[800 + 30 * i + t], 1) for i in range(39) for t in range(10 + i % 20)],
    columns=["source", "target", "weight"],
)


def study():
    """The targets of s3's factor go down while its own genes stay, and the genes of s39 go up."""
    values = np.random.default_rng(0).normal(8, 1, (12, 2000))
    values[1::2, 890:903] -= 3
    values[1::2, 780:800] += 3
    return make_adata(values, group=["a", "b"] * 6)


def ranked(adata, groupby="group", **options):
    pg.tl.rank_pathways(adata, groupby, **{"pathways": SETS, "regulons": REGULONS} | options)
    return pg.get.ranking(adata).set_index("pathway")


def test_a_pathway_rises_by_its_factors_targets_and_one_with_no_factor_can_lead():
    table, without = ranked(study()), ranked(study(), regulons=None)
    assert table.index[0] == "s39"
    assert table.loc["s39", "pval_adj"] < 0.05
    assert np.isnan(table.loc["s39", "score_footprint"])
    assert table["score_footprint"].idxmax() == "s3"
    assert table.loc["s3", "drivers"] == "g60 (down)"
    assert table.index.get_loc("s3") < without.index.get_loc("s3")
    np.testing.assert_allclose(table["score"], table["score_members"] + table["score_footprint"].fillna(0))
    np.testing.assert_allclose(table["score_members"][without.index], without["score"])
    assert without["score_footprint"].isna().all()


def test_a_signature_has_footprints_and_one_side_has_none():
    ranked(adata := study())
    shifts = adata.X[1::2].mean(axis=0) - adata.X[::2].mean(axis=0)
    assert ranked(pg.read_signatures(pd.Series(shifts, GENES)), None).loc["s3", "drivers"] == "g60 (down)"
    assert ranked(adata, alternative="down")["score_footprint"].isna().all()
    assert not pg.get.params(adata, "ranking")["footprints"]


def test_large_regulons_gain_nothing_from_their_size():
    """Targets of any factor move a little, which lifts a regulon's plain activity by the root of its size."""
    rng, sizes = np.random.default_rng(0), np.geomspace(5, 400, 39).astype(int)
    net = [(GENES[20 * i], gene, 1) for i in range(39) for gene in rng.choice(GENES[800:], sizes[i], replace=False)]
    signature = pg.read_signatures(pd.Series(rng.normal(size=2000) + 0.5 * (np.arange(2000) >= 800), GENES))
    table = ranked(signature, None, regulons=pd.DataFrame(net, columns=REGULONS.columns)).loc[list(SETS)[:39]]
    pg.tl.rank_regulators(signature, regulons=pd.DataFrame(net, columns=REGULONS.columns))
    activity = pg.get.regulators(signature).set_index("regulator")["activity"][GENES[:780:20]]
    assert np.corrcoef(np.log(sizes), activity**2)[0, 1] > 0.6
    assert abs(np.corrcoef(np.log(sizes), table["score_footprint"])[0, 1]) < 0.25


def test_shipped_regulons_that_do_not_fit_are_left_out_and_a_users_are_an_error():
    adata = study()
    assert ranked(adata, regulons="trrust")["score_footprint"].isna().all()
    assert "do not fit" in pg.get.params(adata, "ranking")["footprints_note"]
    with pytest.raises(InputError):
        ranked(adata, regulons=REGULONS.map(lambda name: f"x{name}").assign(weight=1))


def test_analyze_uses_its_regulons_for_both_rankings():
    pg.tl.analyze(adata := study(), "group", pathways=SETS, regulons=REGULONS)
    pd.testing.assert_frame_equal(pg.get.ranking(adata).set_index("pathway"), ranked(study()))
    alone = pg.tl.rank_regulators(study(), "group", regulons=REGULONS, copy=True)
    pd.testing.assert_frame_equal(pg.get.regulators(adata), pg.get.regulators(alone))


def test_the_command_prints_the_drivers(tmp_path):
    pg.pp.attach(study(), SETS, copy=True).write_h5ad(tmp_path / "study.h5ad")
    REGULONS.to_csv(tmp_path / "regulons.csv", index=False)
    command = ["rank", str(tmp_path / "study.h5ad"), "--groupby", "group", "--regulons", str(tmp_path / "regulons.csv")]
    assert "g60 (down)" in CliRunner().invoke(main, command).output
    assert "drivers" not in CliRunner().invoke(main, [*command, "--no-footprints"]).output


@pytest.mark.filterwarnings("ignore:.*single cells")
def test_the_demos_cells_stop_dividing():
    table = ranked(pg.datasets.myoblasts(), "hours", group="72", reference="0", pathways="hallmark", regulons="trrust")
    assert table["direction"][:5]["HALLMARK_E2F_TARGETS"] == "down"
