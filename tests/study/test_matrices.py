import anndata as ad
import dask.array as da
import h5py
import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, run, study, three_pathways
from scipy import sparse

import pathgraph as pg
from pathgraph._files import limits
from pathgraph._study import matrix
from pathgraph.errors import InputError, LimitError

pytestmark = pytest.mark.filterwarnings("ignore:.*[zZ]arr")
STUDIES = [{}, {"sample_key": "donor", "min_cells": 2}, {"split_by": "half"}]


@pytest.fixture
def counts(monkeypatch):
    monkeypatch.setattr(matrix, "_BLOCK_VALUES", 300)
    monkeypatch.setattr(matrix, "_BAND_VALUES", 700)
    values = np.random.default_rng(0).poisson(40, (40, 50)) * (np.arange(2000).reshape(40, 50) % 7 > 0)
    donor = np.arange(40) % 10
    adata = make_adata(values.astype(np.float64), group=donor % 2, donor=donor, half=np.arange(40) < 20)
    return pg.pp.attach(adata, three_pathways(), copy=True)


def same_results(adata, expected):
    for options in STUDIES:
        pg.tl.graph_test(adata, "group", **options)
        pg.tl.graph_test(expected, "group", **options)
        pd.testing.assert_frame_equal(pg.get.results(adata), pg.get.results(expected), rtol=1e-9)
    for each in (adata, expected):
        pg.tl.score_pathways(each)
    np.testing.assert_allclose(adata.obsm["pathway_scores"], expected.obsm["pathway_scores"], atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x.astype(np.float32),
        lambda x: x.astype(np.uint8),
        np.asfortranarray,
        sparse.csr_matrix,
        sparse.csr_array,
        lambda x: sparse.csc_matrix(x.astype(np.int16)),
        lambda x: da.from_array(x, chunks=(7, 20)),
        lambda x: da.from_array(x, chunks=(7, 50)).map_blocks(sparse.csr_matrix),
    ],
)
def test_kinds_of_matrix(counts, convert):
    same_results(ad.AnnData(convert(counts.X), obs=counts.obs, var=counts.var, uns=dict(counts.uns)), counts)


@pytest.mark.slow
@pytest.mark.parametrize("convert", [np.array, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("name", ["backed.h5ad", "lazy.h5ad", "lazy.zarr"])
def test_matrices_on_disk(counts, convert, name, tmp_path):
    saved = ad.AnnData(convert(counts.X), obs=counts.obs, var=counts.var, uns=dict(counts.uns))
    (saved.write_zarr if name.endswith("zarr") else saved.write_h5ad)(tmp_path / name)
    if name == "backed.h5ad":
        opened = ad.read_h5ad(tmp_path / name, backed="r")
        with pytest.raises(InputError, match="view of a backed AnnData"):
            pg.tl.graph_test(opened[:20], "group")
        pd.testing.assert_frame_equal(run(opened[:20]), run(counts[:20]))
    else:
        opened = pg.read_expression(tmp_path / name, backed=True)
    same_results(opened, counts)
    opened.file.close()


@pytest.mark.slow
@pytest.mark.parametrize("convert", [sparse.csr_matrix, lambda x: sparse.csc_array(x.astype(np.uint8))])
def test_compiled_sums(counts, convert, monkeypatch):
    monkeypatch.setattr(matrix, "_WORTH_COMPILING", 0)
    pools = np.arange(40) % 4 - 1
    sums = matrix.Matrix(convert(counts.X)).sums(pools, 3)
    np.testing.assert_array_equal(sums, [counts.X[pools == pool].sum(axis=0) for pool in range(3)])


def test_a_file_whose_indices_are_damaged(counts, tmp_path):
    counts.X = sparse.csr_matrix(counts.X)
    counts.write_h5ad(tmp_path / "damaged.h5ad")
    with h5py.File(tmp_path / "damaged.h5ad", "a") as file:
        file["X/indices"][7] = 50
    opened = ad.read_h5ad(tmp_path / "damaged.h5ad", backed="r")
    with pytest.raises(InputError, match="sparse matrix is damaged"):
        pg.tl.graph_test(opened, "group", sample_key="donor", min_cells=2)
    opened.file.close()


@pytest.mark.slow
def test_a_copy_of_a_file_on_disk_gets_the_results(counts, tmp_path):
    counts.write_h5ad(tmp_path / "counts.h5ad")
    for opened in (
        ad.read_h5ad(tmp_path / "counts.h5ad", backed="r"),
        pg.read_expression(tmp_path / "counts.h5ad", backed=True),
    ):
        copy = pg.tl.graph_test(opened, "group", copy=True)
        pd.testing.assert_frame_equal(
            pg.get.results(copy), pg.get.results(pg.tl.graph_test(counts, "group", copy=True))
        )
        assert "graph_test" not in opened.uns
        opened.file.close()


def test_a_view_gets_results_and_its_parent_does_not():
    adata = study()
    view = adata[4:, 1:]
    pg.tl.graph_test(view, "group")
    assert pg.get.comparisons(view)["n_group"][0] == 13
    assert "graph_test" not in adata.uns
    assert "graph_test_t" not in adata.var


def test_layer_and_raw():
    adata = study()
    expected = run(adata)
    adata.layers["kept"], adata.raw = adata.X.copy(), adata.copy()
    adata.X = adata.X[::-1].copy()
    assert not run(adata).equals(expected)
    pd.testing.assert_frame_equal(run(adata, layer="kept"), expected)
    narrow = adata[:, [24, 5]].copy()
    pd.testing.assert_frame_equal(run(narrow, use_raw=True), expected)
    pg.tl.graph_test(narrow, "group", use_raw=True, pathways=three_pathways())
    assert narrow.var["graph_test_pathway"].isna().tolist() == [True, False]
    with pytest.raises(InputError, match="not both"):
        run(adata, layer="kept", use_raw=True)


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "COMPONENT_GENES", 11)
    with pytest.raises(LimitError, match="'a' has a component of 12"):
        run(study())
    monkeypatch.setattr(limits, "DENSE_VALUES", 100)
    with pytest.raises(LimitError, match="pass sample_key"):
        run(study())


def test_many_cells_with_a_random_effect_are_not_made_dense(monkeypatch):
    values = np.random.default_rng(0).poisson(0.5, (60, 100))
    adata = make_adata(sparse.csr_matrix(values), group=np.arange(60) % 2, donor=np.arange(60) % 5)
    sets = {f"set{i}": [f"g{j}" for j in range(i, 100, 4)] for i in range(4)}
    monkeypatch.setattr(limits, "DENSE_VALUES", 2 * values.size)
    with pytest.raises(LimitError, match=r"60 cells by 100 genes.*sample_key"):
        pg.tl.rank_pathways(adata, "group", pathways=sets, random_effect="donor")
