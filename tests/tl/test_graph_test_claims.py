import numpy as np
import pytest
from made_studies import make_adata, random_pathway, run, study

import pathgraph as pg
from pathgraph.errors import DataWarning


@pytest.mark.parametrize(("mean", "direction"), [(-0.002, ""), (-2, "down"), (2, "up")])
def test_a_direction_is_named_only_for_a_clear_mean_shift(mean, direction):
    adata = study(shift=0)
    case = (adata.obs["group"] == "case").to_numpy()
    adata.X[case, :12] += np.tile([3, -3], 6) + mean - (adata.X[case, :12].mean() - adata.X[~case, :12].mean())
    row = run(adata).set_index("pathway").loc["a"]
    assert (row["mean_shift"], row["direction"]) == (pytest.approx(mean), direction)


def test_two_pairs_give_no_effect_size():
    adata = study(4)
    adata.obs["pair"] = list("aabb")
    with pytest.warns(DataWarning, match="1 degree"):
        results = run(adata, covariates="pair").dropna(subset="pval")
    assert len(results)
    assert results["effect_size"].isna().all()
    assert results["note"].str.contains("no effect size").all()


@pytest.mark.parametrize("n_shifted", [10, 100])
def test_it_points_to_the_ranking_when_most_pathways_differ(n_shifted, capsys):
    rng = np.random.default_rng(0)
    adata = make_adata(rng.normal(5, 1, (20, 100)), group=list("ab") * 10)
    adata.X[::2, :n_shifted] += rng.normal(0, 4, n_shifted)
    maps = [random_pathway(f"p{i}", list(adata.var_names[10 * i : 10 * i + 10]), rng) for i in range(10)]
    pg.tl.graph_test(adata, "group", pathways=pg.PathwayCollection(maps))
    assert ("pg.tl.rank_pathways" in capsys.readouterr().err) == (n_shifted == 100)
