"""Calls that a user makes by mistake, or after changing the AnnData."""

import numpy as np
import pandas as pd
import pytest
from made_studies import make_adata, study, three_pathways

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError, NotFoundError, StaleResultsWarning


@pytest.mark.parametrize(
    "call",
    [
        lambda adata: pg.tl.graph_test(adata, ["group"]),
        lambda adata: pg.tl.graph_test(adata, "group", split_by=["group"]),
        lambda adata: pg.tl.graph_test(adata, "group", sample_key=adata.obs["group"]),
        lambda adata: pg.tl.graph_test(adata, "group", covariates=[["group"]]),
        lambda adata: pg.tl.graph_test(adata, "group", key_added=None),
        lambda adata: pg.pp.attach(adata, three_pathways(), gene_key=["symbol"]),
        lambda adata: pg.read_expression("counts.csv", name_column=0),
        lambda adata: pg.read_expression("counts.csv", sample_column=0),
        lambda adata: pg.read_pathways([]),
        lambda adata: three_pathways().write(None),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call):
    with pytest.raises(InputError, match="; got "):
        call(study())


def test_a_key_replaces_only_the_same_tools_run():
    adata = study()
    adata.uns["notes"], adata.obsm["X_pca"] = {"mine": 1}, np.ones((30, 2))
    pg.tl.graph_test(adata, "group")
    pg.tl.graph_test(adata, "group", k=1)
    for key in ("notes", "graph_test", "X_pca"):
        with pytest.raises(InputError, match="another key_added"):
            pg.tl.score_pathways(adata, key_added=key)
    assert adata.uns["notes"] == {"mine": 1}
    assert pg.get.params(adata)["k"] == 1


def test_new_pathways_are_matched_by_the_same_column():
    adata = study()
    adata.var["id"], adata.var_names = adata.var_names, [f"probe{number}" for number in range(adata.n_vars)]
    pg.pp.attach(adata, three_pathways(), gene_key="id")
    pg.tl.graph_test(adata, "group", pathways=three_pathways()["a"])
    assert pg.get.results(adata)["n_genes"].tolist() == [12]


def test_a_group_called_rest_is_not_the_rest():
    adata = study(levels=("rest", "walk", "run"))
    pg.tl.graph_test(adata, "group")
    assert set(pg.get.results(adata)["reference"]) == {"the rest"}
    assert pg.get.samples(adata, "a", group="rest")["group"].value_counts().to_dict() == {"the rest": 20, "rest": 10}


def test_na_is_pointed_out_where_it_pools_samples():
    pg.tl.graph_test(study(levels=("NA", "case")), "group")
    adata = study(levels=("NA", "ctrl", "case"))
    pg.tl.graph_test(adata, "group", group="case", reference="ctrl")
    with pytest.warns(DataWarning, match="'NA' of 'group' counts as a name"):
        pg.tl.graph_test(adata, "group", group="case")
    adata.obs["batch"] = ["NA", "one"] * 15
    with pytest.warns(DataWarning, match="'NA' of 'batch' counts as a name"):
        pg.tl.graph_test(adata, "group", reference="ctrl", covariates="batch")


def test_samples_after_the_categories_are_reordered():
    adata = study()
    pg.tl.graph_test(adata, "group")
    before = pg.get.samples(adata, "a")
    adata.obs["group"] = adata.obs["group"].cat.reorder_categories(["case", "ctrl"])
    pd.testing.assert_frame_equal(pg.get.samples(adata, "a"), before)


def test_a_pathway_that_is_no_longer_attached():
    adata = study()
    pg.tl.graph_test(adata, "group")
    pg.pp.attach(adata, three_pathways()["b"])
    with pytest.warns(StaleResultsWarning), pytest.raises(NotFoundError, match="attach them together"):
        pg.pl.pathway(adata, "a", show=False)


def test_no_pathway_genes_left():
    with pytest.raises(InputError, match="Were genes removed"):
        pg.tl.graph_test(study()[:, 23:].copy(), "group")


@pytest.mark.slow
def test_the_report_of_raw_gives_the_coverage_of_raw(tmp_path):
    adata = make_adata(study().X, group=["ctrl", "case"] * 15)
    adata.raw = adata
    adata = adata[:, :6].copy()
    pg.tl.graph_test(adata, "group", pathways=three_pathways(), use_raw=True)
    assert pg.get.coverage(adata)["n_measured"].tolist() == [6, 0, 0]
    assert pg.get.coverage(adata, use_raw=True)["n_measured"].tolist() == [12, 11, 0]
    pg.write_report(adata, tmp_path / "report.html")
    assert "The data hold 23 of" in (tmp_path / "report.html").read_text(encoding="utf-8")
