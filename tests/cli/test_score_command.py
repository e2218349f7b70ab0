import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_regulons import regulated_study, regulon_table
from scipy import sparse

import pathgraph as pg
from pathgraph._cli import main

pytestmark = pytest.mark.slow

SETS = {"first": [f"g{i}" for i in range(15)], "second": [f"g{i}" for i in range(10, 30)], "small": ["g1", "g2", "g3"]}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    adata = regulated_study()
    adata.to_df().T.to_csv("data.csv")
    adata.X = sparse.csr_matrix(adata.X)
    adata.write_h5ad("data.h5ad")
    regulon_table().to_csv("net.csv", index=False)
    (tmp_path / "sets.gmt").write_text("".join("\t".join([name, "", *SETS[name]]) + "\n" for name in SETS))


def call(line, code=0):
    result = CliRunner().invoke(main, ["score", *line.split()], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


@pytest.mark.parametrize("data", ["data.h5ad", "data.h5ad --backed", "data.csv"])
def test_the_command_gives_what_python_gives(data):
    call(f"{data} --pathways sets.gmt --min-genes 3 -o out.tsv -o out.h5ad")
    expected = pg.tl.score_pathways(regulated_study(), pathways=SETS, min_genes=3, copy=True).obsm["pathway_scores"]
    saved = ad.read_h5ad("out.h5ad").obsm["pathway_scores"]
    # With pandas 3, anndata reads names back as its own type of text.
    assert (list(saved.index), list(saved.columns)) == (list(expected.index), list(expected.columns))
    np.testing.assert_allclose(saved.to_numpy(), expected.to_numpy(), atol=1e-5)
    table = pd.read_csv("out.tsv", sep="\t", index_col="observation")
    np.testing.assert_allclose(table.loc[expected.index, expected.columns], expected, atol=1e-5)


def test_regulators_are_added_to_the_data():
    assert "R0" in call("data.h5ad --backed --regulons net.csv -o data.h5ad")
    expected = pg.tl.score_regulators(regulated_study(), regulons=regulon_table(), copy=True)
    found = ad.read_h5ad("data.h5ad")
    np.testing.assert_allclose(found.obsm["regulator_scores"], expected.obsm["regulator_scores"], atol=1e-5)
    np.testing.assert_array_equal(found.X.toarray(), expected.X)


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("data.h5ad --pathways sets.gmt", 0, "fewer than 5 measured genes that vary (--min-genes)"),
        ("data.h5ad --pathways sets.gmt --method smooth", 1, "With --method mean"),
        ("data.h5ad --pathways sets.gmt --regulons net.csv", 2, "--pathways is for pathways"),
        ("data.h5ad --pathways sets.gmt --min-targets 3", 2, "--min-targets needs --regulons"),
        ("data.h5ad --pathways sets.gmt -o out.html", 2, "A report shows no scores"),
        ("data.h5ad --regulons net.csv -o net.csv", 1, "it is an input"),
        ("data.csv --pathways sets.gmt -o data.csv", 1, "it is an input"),
    ],
)
def test_messages(line, code, message):
    assert message in call(line, code)
