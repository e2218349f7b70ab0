"""Each gene's shift and moderated t, beside limma's on made-up data. limma/make.R made the files."""

from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg

FOLDER = Path(__file__).parent / "limma"
SETS = {f"set{start}": [f"g{number}" for number in range(start, start + 20)] for start in range(0, 120, 20)}


def read(name):
    return pd.read_csv(FOLDER / f"{name}.csv", index_col=0)


def fitted(values, **design):
    adata = ad.AnnData(values.T.to_numpy(), read("samples"), pd.DataFrame(index=values.index))
    pg.tl.rank_pathways(adata, pathways=SETS, **design)
    return adata


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("trend", {"groupby": "dose", "trend": True, "covariates": "batch"}),
        ("trend", {"design": "~ batch + dose", "contrast": "dose"}),
        ("interaction", {"groupby": "treatment", "interaction": "genotype", "covariates": "batch"}),
        ("interaction", {"design": "~ batch + treatment * genotype", "contrast": "treatment[T.drug]:genotype[T.zko]"}),
        ("formula", {"design": "~ batch + genotype * dose", "contrast": {"dose": 1, "genotype[T.zko]:dose": 0.5}}),
    ],
)
def test_a_contrast_is_limmas(name, design):
    var, expected = fitted(read("values"), **design).var, read("results")
    np.testing.assert_allclose(var["ranking_shift"], expected[f"{name}_shift"], atol=1e-8)
    np.testing.assert_allclose(var["ranking_t"], expected[f"{name}_t"], atol=1e-7)


def test_a_gene_with_gaps_is_fitted_on_what_it_has():
    var = fitted(read("values").mask(read("gaps") == 1), groupby="treatment", covariates="dose").var
    np.testing.assert_allclose(var["ranking_shift"], read("results")["gaps_shift"], atol=1e-8)
    np.testing.assert_allclose(var["ranking_t"], read("results")["gaps_t"], atol=1e-7)


def test_incomplete_pairs_are_fitted_as_by_duplicate_correlation():
    adata, expected = fitted(read("values"), groupby="treatment", random_effect="donor"), read("results")
    correlation = pg.get.comparisons(adata, "ranking")["correlation"].item()
    assert correlation == pytest.approx(expected["correlation"].iloc[0], abs=0.03)
    np.testing.assert_allclose(adata.var["ranking_shift"], expected["donors_shift"], atol=0.03)
    np.testing.assert_allclose(adata.var["ranking_t"], expected["donors_t"], rtol=0.03, atol=0.05)
