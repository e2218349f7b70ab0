"""Against other programs' results, and on real studies."""

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from made_studies import run

import pathgraph as pg
from pathgraph.errors import DataWarning

pytestmark = pytest.mark.slow


def reference(shared, name):
    return pd.read_csv(shared / "reference" / name, sep="\t").sort_values(["pathway", "component"], ignore_index=True)


def assert_same_components(results, expected):
    for column in ("pathway", "component", "n_genes", "n_edges"):
        assert results[column].tolist() == expected[column].tolist()
    assert results["genes"].str.replace(";", " ").tolist() == expected["genes"].tolist()


@pytest.mark.parametrize("energy", ["mean_influence", "total_influence", "laplacian", "normalized_laplacian"])
def test_degraph(shared, energy):
    adata, expected = (
        ad.read_h5ad(shared / "data/expression/loi2008.h5ad"),
        reference(shared, "loi2008_degraph_results.tsv"),
    )
    results = run(adata, "response", pathways=shared / "reference/loi2008_edges.tsv", energy=energy)
    assert_same_components(results, expected)
    np.testing.assert_allclose(results["pval"], expected.get(f"pval_{energy}", expected["pval"]), rtol=1e-8)
    np.testing.assert_allclose(results["pval_hotelling"], expected["pval_hotelling"], rtol=1e-8)
    assert energy != "mean_influence" or results["k"].tolist() == expected["k"].tolist()


def test_all_of_kegg(shared, kegg, bladder):
    expected, results = (
        reference(shared, "stransky_kegg_results.tsv"),
        run(bladder, "stage", pathways=kegg, method="hotelling"),
    )
    # The reference gives a missing interaction its old sign. The KGML tests check those maps against a plain version.
    changed = kegg.edges.query("subtype.str.contains('missing interaction')")["pathway"]
    expected, results = (table[~table["pathway"].isin(changed)] for table in (expected, results))
    assert len(expected) == 652
    assert_same_components(results, expected)
    columns = ["k", "statistic", "pval", "pval_hotelling"]
    np.testing.assert_allclose(results[columns], expected[columns], rtol=1e-6)
    assert results["note"].str.contains("degrees of freedom").tolist() == expected["pval"].isna().tolist()


def test_airway_from_its_two_files(shared, kegg):
    folder = shared / "data/expression"
    adata = pg.read_expression(folder / "airway_rawcounts.csv", samples=folder / "airway_metadata.csv")
    pg.tl.graph_test(adata, "dex", covariates="celltype", pathways=kegg)
    components = pg.get.results(adata).query("component >= 0")
    assert len(components) > 600
    assert components["pval"].between(0, 1, inclusive="right").all()
    assert adata.var["graph_test_shift"]["ENSG00000120129"] > 2  # DUSP1, a known target of glucocorticoids


def test_two_donors_give_a_result_and_a_warning(shared, kegg):
    adata = ad.read_h5ad(shared / "data/expression/kang2018.h5ad")
    adata.obs["donor"] = adata.obs["sample_id"].str[4:]
    with pytest.warns(DataWarning, match="only 1 degree of freedom"):
        results = run(adata, "group_id", pathways=kegg, sample_key="donor", split_by="cluster_id")
    assert results["split"].nunique() == 5
    assert results["pval"].notna().all()
