import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, run, smooth_values, study, three_pathways

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError
from pathgraph.tl import _score_pathways


def scores(adata, **options):
    return pg.tl.score_pathways(adata, copy=True, **options).obsm["pathway_scores"]


def test_is_the_first_principal_component_of_the_smooth_coefficients():
    adata = study()
    smooth = np.hstack([smooth_values(adata, row) for _, row in run(adata).query("pathway == 'b'").iterrows()])
    expected = np.linalg.svd(smooth - smooth.mean(axis=0))[0][:, 0] * np.sqrt(30)
    del adata.obs["group"]
    found = scores(adata)
    assert list(found) == ["a", "b"]
    np.testing.assert_allclose(found["b"], expected * np.sign(expected @ found["b"]), atol=1e-5)


@pytest.mark.parametrize("shift", [3, -3])
def test_high_genes_give_a_high_score(shift):
    adata = study(shift=shift)
    found = scores(adata, signed=False)["a"]
    assert (found[1::2].mean() - found[::2].mean()) * np.sign(shift) > 1.5


def test_order_does_not_matter_where_a_sample_sets_the_weights(monkeypatch):
    monkeypatch.setattr(_score_pathways, "_FITTED_ROWS", 12)
    adata = study()
    pd.testing.assert_frame_equal(scores(adata[::-1, ::-1])[::-1], scores(adata), atol=1e-5)


def test_counts_are_scaled_and_logged():
    counts = np.random.default_rng(0).poisson(np.arange(1, 21)[:, None], (20, 26))
    totals = counts.sum(axis=1, keepdims=True)
    logs = np.log1p(counts / totals * np.median(totals))
    pd.testing.assert_frame_equal(
        *(scores(make_adata(x), pathways=three_pathways()) for x in (counts, logs)), atol=1e-5
    )


def test_unusable_genes():
    adata = study()
    adata.X[0, 0] = np.nan
    with pytest.warns(DataWarning, match=r"\(1\): g0"):
        pd.testing.assert_frame_equal(scores(adata), scores(adata[:, 1:]), atol=1e-5)
    with pytest.raises(InputError, match="No pathway can be scored"):
        scores(adata[:, 24:])
