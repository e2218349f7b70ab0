import shutil
import warnings

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pathgraph as pg
from pathgraph.errors import DataWarning, FileFormatError, InputError

pytestmark = pytest.mark.slow

VALUES = np.arange(12.0).reshape(4, 3)


def write(path, form=np.array):
    obs = pd.DataFrame({"donor": pd.Categorical(list("ppqq"))}, index=list("abcd"))
    adata = anndata.AnnData(form(VALUES), obs, layers={"double": form(2 * VALUES)}, uns={"kept": 1})
    adata.raw = anndata.AnnData(form(3 * VALUES))
    with warnings.catch_warnings(action="ignore"):  # of coming changes to anndata's defaults for zarr
        (adata.write_zarr if path.suffix == ".zarr" else adata.write_h5ad)(path)
    return path


def dense(matrix):
    return matrix[:].toarray() if sparse.issparse(matrix[:]) else matrix[:]


@pytest.mark.parametrize("backed", [False, True])
@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("name", ["data.h5ad", "data.zarr"])
def test_stores(tmp_path, name, form, backed):
    adata = pg.read_expression(write(tmp_path / name, form), backed=backed)
    for factor, matrix in enumerate([adata.X, adata.layers["double"], adata.raw.X], 1):
        assert (isinstance(matrix, np.ndarray) or sparse.issparse(matrix)) != backed
        np.testing.assert_array_equal(dense(matrix), factor * VALUES)
    assert adata.uns["kept"] == 1
    adata.write_h5ad(tmp_path / "again.h5ad")
    np.testing.assert_array_equal(dense(anndata.read_h5ad(tmp_path / "again.h5ad").layers["double"]), 2 * VALUES)


def test_a_sheet_joins_by_name_or_by_a_column(tmp_path):
    path = write(tmp_path / "data.h5ad")
    by_donor = pd.DataFrame({"donor": ["q", "p"], "age": [60, 30]})
    assert pg.read_expression(path, samples=by_donor, sample_column="donor").obs["age"].tolist() == [30, 30, 60, 60]
    with pytest.warns(DataWarning, match="replace.*donor"):
        adata = pg.read_expression(path, samples=pd.DataFrame({"donor": list("wxyz")}, index=list("dcba")))
    assert adata.obs["donor"].tolist() == list("zyxw")
    with pytest.raises(InputError, match="stays on disk"):
        pg.read_expression(path, samples=by_donor[:1], sample_column="donor", unlisted="drop", backed=True)


@pytest.mark.parametrize("backed", [False, True])
def test_damaged_stores(tmp_path, backed):
    (tmp_path / "short.h5ad").write_bytes(write(tmp_path / "data.h5ad").read_bytes()[:3000])
    (tmp_path / "empty.h5ad").touch()
    h5py.File(tmp_path / "other.h5", "w").close()
    (tmp_path / "empty.zarr").mkdir()
    shutil.rmtree(write(tmp_path / "part.zarr") / "obs")
    for name in ("short.h5ad", "empty.h5ad", "other.h5", "empty.zarr", "part.zarr"):
        with pytest.raises(FileFormatError, match=f"{name} cannot be read"):
            pg.read_expression(tmp_path / name, backed=backed)
    with pytest.raises(InputError, match="No file"):
        pg.read_expression(tmp_path / "absent.h5ad")
