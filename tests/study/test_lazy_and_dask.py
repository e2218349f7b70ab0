"""A lazy AnnData, and a Dask array with and without a cluster, give what the same data in memory give."""

import os

import anndata as ad
import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, three_pathways
from scipy import sparse

import pathgraph as pg
from pathgraph._study import chunks, matrix

pytestmark = pytest.mark.filterwarnings("ignore:.*[zZ]arr", "ignore:.*[cC]onsolidated metadata")
needs_lazy = pytest.mark.skipif(not hasattr(ad.experimental, "read_lazy"), reason="anndata reads lazily from 0.12 on")
SETS = {f"set{i}": [f"g{j}" for j in range(10 * i, 10 * i + 15)] for i in range(6)}
BY_DONOR = {"sample_key": "donor", "min_cells": 2}


def cells():
    donor = np.arange(40) % 10
    counts = np.random.default_rng(0).poisson(40, (40, 80)) * (np.arange(3200).reshape(40, 80) % 7 > 0)
    group = pd.Categorical.from_codes(donor % 2, ["b", "a"])
    return make_adata(sparse.csr_matrix(counts.astype(np.float32)), group=group, donor=donor)


def run_tools(adata):
    pg.tl.score_pathways(adata, pathways=three_pathways(), key_added="smooth")
    pg.tl.score_regulators(adata, regulons=SETS)
    pg.tl.score_pathways(adata, pathways=SETS)
    pg.tl.rank_pathways(adata, "group", **BY_DONOR)
    pg.tl.rank_pathways(adata, "group", key_added="by_cell")
    return adata


def assert_same(adata, expected):
    for key in ("ranking", "by_cell"):
        pd.testing.assert_frame_equal(pg.get.ranking(adata, key), pg.get.ranking(expected, key))
    for key in ("smooth", "regulator_scores", "pathway_scores"):
        # With pandas 3, anndata reads names back as its own type of text.
        scores = (pg.get.scores(each, key).to_df() for each in (adata, expected))
        pd.testing.assert_frame_equal(*scores, atol=1e-5, check_index_type=False, check_column_type=False)
        assert pg.get.params(adata, key) == pg.get.params(expected, key)
    pd.testing.assert_frame_equal(pg.get.coverage(adata), pg.get.coverage(expected))


def in_dask(adata, shape=(7, 80), convert=sparse.csr_matrix):
    adata.X = da.from_array(adata.X.toarray(), chunks=shape).map_blocks(convert)
    return adata


@pytest.fixture(scope="module")
def expected():
    return run_tools(cells())


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as started:
        yield started


@pytest.fixture
def client(cluster):
    with cluster.get_client() as connected:
        yield connected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "convert"),
    [((7, 30), np.array), ((7, 30), sparse.csr_matrix), ((40, 30), sparse.csc_matrix), ((7, 80), sparse.csc_matrix)],
)
def test_any_chunks(shape, convert, expected, monkeypatch):
    monkeypatch.setattr(matrix, "_BAND_VALUES", 1000)
    assert_same(run_tools(in_dask(cells(), shape, convert)), expected)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["csr", "csc", "dense", "dask_csr", "dask_csc", "dask_dense"])
def test_rows_come_in_the_order_asked_for(form, tmp_path, monkeypatch):
    for name, size in (("_BLOCK_VALUES", 300), ("_GATHERED_VALUES", 1000), ("_SOUGHT_SHARE", 0.2)):
        monkeypatch.setattr(matrix, name, size)
    adata = cells()
    values = adata.X.toarray()
    convert = {"csr": sparse.csr_matrix, "csc": sparse.csc_matrix, "dense": np.array}[form.removeprefix("dask_")]
    if form.startswith("dask"):
        stored = matrix.Matrix(in_dask(adata, (40 if "csc" in form else 7, 30), convert).X)
    else:
        make_adata(convert(values)).write_h5ad(tmp_path / "cells.h5ad")
        stored = matrix.Matrix(pg.read_expression(tmp_path / "cells.h5ad", backed=True).X)
    for rows in (np.array([31, 2, 30, 9]), np.random.default_rng(0).permutation(40)[:25]):
        np.testing.assert_array_equal(stored.sparse_take(rows).toarray(), values[rows])
        np.testing.assert_array_equal(stored.take(rows, np.array([70, 3, 41])), values[rows][:, [70, 3, 41]])
        blocks = [block for _, block in stored.column_blocks(rows, np.arange(1, 80, 2), 100)]
        np.testing.assert_array_equal(np.hstack(blocks), values[rows, 1::2])


def test_a_step_that_all_chunks_share_is_taken_once_in_a_pass():
    adata, calls = in_dask(cells(), convert=np.array), []
    one = dask.delayed(lambda: calls.append(1) or np.float32(1))()
    adata.X = adata.X * da.from_delayed(one, (), np.float32)
    pg.tl.score_pathways(adata, pathways=SETS)
    assert len(calls) == 2  # for the sample of cells, and for the scores


@needs_lazy
@pytest.mark.slow
@pytest.mark.parametrize(("name", "named"), [("cells.h5ad", True), ("cells.zarr", False)])
def test_tools_work_on_a_lazy_anndata(name, named, expected, tmp_path):
    getattr(cells(), "write_" + name[6:])(tmp_path / name)
    lazy = run_tools(ad.experimental.read_lazy(tmp_path / name, load_annotation_index=named))
    assert isinstance(lazy.X, da.Array)
    assert_same(lazy, expected)
    assert_same(lazy.to_memory(), expected)


@needs_lazy
@pytest.mark.slow
def test_stored_results_are_read_from_a_lazy_anndata(expected, tmp_path):
    saved = expected.copy()
    saved.obsm["X_umap"], saved.uns["group_colors"] = np.ones((40, 2)), ["#ff0000", "#0000ff"]
    saved.write_h5ad(path := tmp_path / "done.h5ad")
    lazy = ad.experimental.read_lazy(path, load_annotation_index=False)
    assert_same(lazy, expected)
    scores = pg.get.scores(lazy)
    assert isinstance(scores.obsm["X_umap"], np.ndarray)
    assert list(scores.uns["group_colors"]) == ["#ff0000", "#0000ff"]
    assert pg.pl.leading_genes(lazy, show=False).has_data()
    assert_same(pg.tl.score_pathways(ad.experimental.read_lazy(path), copy=True), expected)
    view = ad.experimental.read_lazy(path)[:20]
    with pytest.warns(pg.errors.StaleResultsWarning):
        pg.get.ranking(view)
    pg.tl.score_pathways(view)
    in_memory = pg.tl.score_pathways(expected[:20], copy=True)
    scores = view.obsm["pathway_scores"], in_memory.obsm["pathway_scores"]
    pd.testing.assert_frame_equal(*scores, atol=1e-5, check_index_type=False)


@pytest.mark.slow
def test_blocks_are_worked_on_by_the_cluster(client, expected):
    adata, found = in_dask(cells()), set()
    matrix.Matrix(adata.X).map_rows(lambda block: os.getpid(), lambda rows, process: found.add(process))
    assert found == set(client.run(os.getpid).values()) != {os.getpid()}
    assert_same(run_tools(adata), expected)


@pytest.mark.slow
def test_a_cluster_with_another_pathgraph_only_supplies_the_blocks(client, monkeypatch, expected):
    monkeypatch.setattr(pg, "__version__", "another")
    assert not chunks._has_pathgraph(client)
    adata, found = in_dask(cells()), set()
    matrix.Matrix(adata.X).map_rows(lambda block: os.getpid(), lambda rows, process: found.add(process))
    assert found == {os.getpid()}
    pg.tl.score_pathways(adata, pathways=SETS)
    pd.testing.assert_frame_equal(adata.obsm["pathway_scores"], expected.obsm["pathway_scores"], atol=1e-5)


@pytest.mark.parametrize("where", ["threads", pytest.param("cluster", marks=pytest.mark.slow)])
def test_a_failure_in_one_block_changes_nothing(where, request, expected, monkeypatch):
    if where == "cluster":
        request.getfixturevalue("client")

    def lost(block, block_id=None):
        if block_id == (3, 0):
            raise OSError("This block is lost.")
        return block

    adata = in_dask(expected.copy())
    adata.X = adata.X.map_blocks(lost, meta=adata.X._meta)
    # The sample of cells is in other blocks, so the scores are under way when it fails.
    monkeypatch.setattr("pathgraph._study.observed.rows_by_name", lambda data, count: np.arange(20))
    with pytest.raises(OSError, match="block is lost"):
        pg.tl.score_pathways(adata, pathways={"other": SETS["set1"]})
    with pytest.raises(OSError, match="block is lost"):
        pg.tl.rank_pathways(adata, "group", **BY_DONOR)
    assert_same(adata, expected)
    pd.testing.assert_frame_equal(adata.var, expected.var)
