import anndata as ad
import numpy as np
import pandas as pd
import pytest
from made_studies import study, three_pathways

import pathgraph as pg
from pathgraph.errors import FileFormatError, StaleResultsWarning

pytestmark = pytest.mark.filterwarnings("ignore:.*[zZ]arr")


def saved(adata, path):
    if path.suffix == ".zarr":
        adata.write_zarr(path)
        return ad.read_zarr(path)
    adata.write_h5ad(path)
    return ad.read_h5ad(path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.h5ad", "a.zarr"])
def test_everything_survives_saving(tmp_path, name):
    adata = study(levels=("NA", "a/b", "é"))
    odd = pg.Pathway("x/y", [("g0", "g1", -1)], title="Glycolysis / β", skipped={"a/b": 1})
    pathways = three_pathways() | pg.PathwayCollection([odd, pg.Pathway("empty", [])])
    with pytest.warns(pg.errors.DataWarning, match="'NA' of 'group' counts as a name") as caught:
        pg.tl.graph_test(adata, "group", pathways=pathways, n_perms=20, n_shuffles=2, k="eigengap", rng=None)
    pg.tl.score_pathways(adata)
    back = saved(adata, tmp_path / name)
    assert pg.get.pathways(back) == pathways
    for getter in (
        pg.get.results,
        pg.get.genes,
        pg.get.comparisons,
        pg.get.coverage,
        lambda each: pg.get.samples(each, "a"),
    ):
        pd.testing.assert_frame_equal(getter(back), getter(adata))
    assert (pg.get.params(back), pg.get.warnings(back)) == (pg.get.params(adata), [str(caught[0].message)])
    assert list(back.obsm["pathway_scores"]) == ["a", "b", "x_y"]
    with pytest.warns(pg.errors.DataWarning, match="counts as a name"):
        pg.tl.graph_test(back, "group", group="é")
    assert "graph_test_t_NA" not in saved(back, tmp_path / f"again{name}").var


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.h5ad", "a.zarr"])
def test_a_run_that_tested_nothing_survives_too(tmp_path, name):
    adata = study()
    with pytest.warns(pg.errors.DataWarning, match="Nothing could be tested"):
        pg.tl.graph_test(adata, "group", pathways=pg.Pathway("bare", [], nodes=["g0", "g1"]), n_perms=30)
    back = saved(adata, tmp_path / name)
    assert pg.get.results(back, by="pathway")["n_components"].tolist() == [0]
    assert pg.get.genes(back)["component"].tolist() == [-1, -1]
    assert pg.get.spectrum(back, "bare").empty


def relabel(adata):
    adata.obs["group"] = adata.obs["group"].to_numpy()[::-1]
    return adata


def rematch(adata):
    adata.var["other"] = adata.var_names[::-1]
    return pg.pp.attach(adata, three_pathways(), gene_key="other", copy=True)


def rescale(adata):
    adata.X = np.log1p(adata.X)
    return adata


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "what"),
    [
        (lambda adata: adata[2:], "the samples or their labels"),
        (relabel, "the samples or their labels"),
        (lambda adata: adata[:, 1:], "the genes"),
        (rescale, "the values"),
        (lambda adata: pg.pp.attach(adata, three_pathways(seed=1), copy=True), "the attached pathways"),
        (rematch, "the matching of genes"),
    ],
)
def test_stale_results_are_noticed(change, what):
    adata = study()
    pg.tl.graph_test(adata, "group")
    expected = pg.get.results(adata)
    pd.testing.assert_frame_equal(pg.get.results(adata[::-1, ::-1]), expected)
    with pytest.warns(StaleResultsWarning, match=what):
        pd.testing.assert_frame_equal(pg.get.results(change(adata)), expected)


def test_making_a_covariate_categorical_makes_results_stale():
    adata = study()
    adata.obs["dose"] = np.arange(30) // 10 / 4
    pg.tl.graph_test(adata, "group", covariates="dose")
    adata.obs["dose"] = adata.obs["dose"].astype("category")
    with pytest.warns(StaleResultsWarning, match="labels"):
        pg.get.results(adata)


@pytest.mark.parametrize(("key", "getter"), [("pathgraph", pg.get.pathways), ("graph_test", pg.get.results)])
def test_a_later_format_is_refused(key, getter):
    adata = study()
    pg.tl.graph_test(adata, "group")
    adata.uns[key]["format_version"] = 4
    with pytest.raises(FileFormatError, match=r"format 4.*Upgrade"):
        getter(adata)
