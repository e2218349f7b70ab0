import anndata as ad
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from made_regulons import SIGNS, regulated_study, regulon_table
from made_studies import make_adata
from scipy import sparse

import pathgraph as pg
from pathgraph._study import matrix


def scored(adata, regulons=None, **options):
    pg.tl.score_regulators(adata, regulons=regulon_table() if regulons is None else regulons, **options)
    return adata.obsm["regulator_scores"]


def cells(n=400):
    """Counts whose depth varies tenfold. Each regulator's targets are about as rare, and R0 acts in odd cells."""
    rng = np.random.default_rng(0)
    rates = np.concatenate([np.geomspace(2, 0.05, 180), np.geomspace(3, 0.02, 1320)]) * np.ones((n, 1))
    rates[1::2, :15] *= 2.0**SIGNS
    depth = np.exp(rng.uniform(np.log(0.3), np.log(3), n))
    return make_adata(rng.poisson(rates * depth[:, None]).astype(np.float32), depth=depth)


def test_scores_of_samples_are_the_plain_weighted_sums():
    adata = regulated_study()
    variances = adata.X.var(axis=0, ddof=1)
    values = (adata.X - adata.X.mean(axis=0)) / np.sqrt(variances + np.median(variances))
    weights = np.append(SIGNS, np.zeros(286))
    weights -= weights.mean()
    scores = scored(adata)
    np.testing.assert_allclose(scores["R0"], values @ weights / np.linalg.norm(weights), atol=1e-4)
    assert set(scores) == {f"R{i}" for i in range(12)}
    assert "pathgraph" not in adata.uns


@pytest.mark.slow
@pytest.mark.parametrize("logarithms", [False, True])
def test_depth_does_not_drive_the_scores(logarithms):
    adata = cells()
    if logarithms:
        adata.X = np.log1p(adata.X / adata.X.sum(axis=1, keepdims=True) * 1e4)
    depth, scores = np.log(adata.obs["depth"]), scored(adata, regulon_table().assign(weight=1))
    assert scores.corrwith(depth).abs().max() < 0.2
    if logarithms:
        assert np.corrcoef(adata.X[:, 15:30].mean(axis=1), depth)[0, 1] > 0.6
    assert np.corrcoef(scored(adata)["R0"], np.arange(400) % 2)[0, 1] > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("form", ["csr", "csc", "integers", "dask", "backed", "backed_csc", "reordered"])
def test_every_form_of_the_matrix_gives_the_same_scores(form, tmp_path, monkeypatch):
    expected, adata = scored(cells(150)), cells(150)
    monkeypatch.setattr(matrix, "_BLOCK_VALUES", 20_000)
    if form == "reordered":
        adata = adata[::-1, ::-1].copy()
    elif form == "dask":
        adata.X = da.from_array(adata.X, chunks=(40, 700))
    else:
        adata.X = (sparse.csc_matrix if "csc" in form else sparse.csr_matrix)(adata.X)
        adata.X = adata.X.astype(np.int16) if form == "integers" else adata.X
    if "backed" in form:
        adata.write_h5ad(tmp_path / "a.h5ad")
        adata = ad.read_h5ad(tmp_path / "a.h5ad", backed="r")
    np.testing.assert_allclose(scored(adata).loc[expected.index], expected, atol=1e-4)


def test_a_missing_value_counts_as_the_genes_mean():
    adata, filled = regulated_study(), regulated_study()
    adata.X[0, 0], filled.X[0, 0] = np.nan, filled.X[1:, 0].mean()
    with pytest.warns(pg.errors.DataWarning, match=r"gene's mean.*\(1\): g0"):
        scores = scored(adata)
    np.testing.assert_allclose(scores, scored(filled), atol=0.03)
    assert np.isnan(adata.X[0, 0])


def test_scores_are_saved_and_ready_for_scanpy(tmp_path):
    adata = regulated_study()
    adata.obsm["X_umap"] = adata.X[:, :2].copy()
    expected = scored(adata, regulon_table().replace("R1", "A/B"))
    adata.write_h5ad(tmp_path / "a.h5ad")
    scores = pg.get.scores(ad.read_h5ad(tmp_path / "a.h5ad"))
    np.testing.assert_array_equal(scores.X, expected)
    assert list(scores.var_names[:2]) == ["A_B", "R0"]
    assert list(scores.obsm) == ["X_umap"]
    assert pd.Series.equals(scores.obs["group"].cat.codes, adata.obs["group"].cat.codes)
    with pytest.raises(pg.errors.NotFoundError, match="score_regulators"):
        pg.get.scores(regulated_study())
