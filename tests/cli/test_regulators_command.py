import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_regulons import SIGNS, regulated_study, regulon_table

import pathgraph as pg
from pathgraph._cli import main

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    regulated_study().write_h5ad("data.h5ad")
    regulon_table().to_csv("net.csv", index=False)


def call(line, code=0):
    result = CliRunner().invoke(main, ["regulators", "--regulons", "net.csv", *line.split()], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def test_the_command_gives_what_python_gives():
    assert "R0" in call("data.h5ad --groupby group --min-targets 2 -o out.tsv")
    adata = pg.tl.rank_regulators(regulated_study(), "group", regulons=regulon_table(), min_targets=2, copy=True)
    columns = ["activity", "pval_adj"]
    np.testing.assert_allclose(pd.read_csv("out.tsv", sep="\t")[columns], pg.get.regulators(adata)[columns])


def test_a_table_of_differential_expression_needs_no_groups():
    t = np.random.default_rng(0).normal(size=3000)
    t[:15] -= 3 * SIGNS
    pd.DataFrame({"gene": [f"g{i}" for i in range(3000)], "logFC": t / 4, "t": t}).to_csv("limma.csv", index=False)
    call("limma.csv -o out.csv")
    best = pd.read_csv("out.csv").iloc[0]
    assert (best["regulator"], best["activity"] < 0) == ("R0", True)


def test_the_regulons_are_not_written_over():
    assert "is an input" in call("data.h5ad --groupby group -o net.csv", code=1)
