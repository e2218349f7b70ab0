import errno

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_studies import study, three_pathways

import pathgraph as pg
from pathgraph._cli import main

pytestmark = pytest.mark.slow


@pytest.fixture
def adata(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    adata = study()
    adata.obs["batch"] = np.arange(30) // 10
    adata.write_h5ad("data.h5ad")
    adata.to_df().T.to_csv("table.csv")
    adata.obs[::-1].to_csv("sheet.csv")
    three_pathways().write("paths.h5")
    return adata


def call(line, code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_a_table_gives_what_python_gives(adata):
    options = "--reference ctrl --covariates batch --categorical batch -k 2 --method ridge --n-perms 99 --seed 3"
    result = call(f"test table.csv --samples sheet.csv --pathways paths.h5 --groupby group {options} -o out.tsv")
    adata.obs["batch"] = adata.obs["batch"].astype("category")
    pg.tl.graph_test(adata, "group", covariates="batch", k=2, method="ridge", n_perms=99, rng=3)
    columns = ["pval", "pval_fwer", "mean_shift"]
    np.testing.assert_allclose(pd.read_csv("out.tsv", sep="\t")[columns], pg.get.results(adata)[columns])
    assert "case against ctrl" in result.stdout
    assert "Title of a" in result.stdout


@pytest.mark.parametrize("backed", ["", "--backed"])
def test_every_output_and_the_input_as_one(adata, backed, tmp_path):
    call(f"test data.h5ad {backed} --groupby group --by pathway -o data.h5ad -o out.zarr -o out.csv -o out.html")
    for path in ("data.h5ad", "out.zarr"):
        written = pg.read_expression(path)
        np.testing.assert_array_equal(written.X, adata.X)
        np.testing.assert_allclose(pg.get.results(written, by="pathway")["pval"], pd.read_csv("out.csv")["pval"])
    assert "Title of a" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_subgraphs(adata):
    result = call(
        "subgraphs data.h5ad --groupby group --pathway a --size 3 -k 2 --alpha 0.01 --n-perms 50 -o finds.tsv"
    )
    pg.tl.find_subgraphs(adata, "group", pathway="a", size=3, k=2, alpha=0.01, n_perms=50)
    expected = pg.get.subgraphs(adata)
    assert pd.read_csv("finds.tsv", sep="\t")["genes"].tolist() == expected["genes"].tolist()
    assert expected["genes"][0] in result.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("data.h5ad --groupby stage", "Available: group, batch"),
        ("none.h5ad --groupby group", "none.h5ad"),
        ("data.h5ad --groupby group --pathways sheet.csv", "sheet.csv"),
        ("data.h5ad --groupby group -o out.xls", "must end in"),
        ("data.h5ad --groupby group -o none/out.tsv", "does not exist"),
        ("data.h5ad --groupby group --n-perms -1", "--n-perms must be"),
        ("data.h5ad --groupby group --method ridge --unequal-var", "cannot honour --unequal-var"),
    ],
)
def test_errors_are_sentences_and_leave_the_output(adata, tmp_path, line, message):
    (tmp_path / "old.tsv").write_text("old")
    assert message in call(f"test {line} -o old.tsv", code=1).stderr.partition("Error: ")[2]
    assert (tmp_path / "old.tsv").read_text() == "old"


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_input_whole(adata, tmp_path, monkeypatch, fault):
    def half_write(self, path):
        path.write_bytes(b"half")
        raise fault

    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(ad.AnnData, "write_h5ad", half_write)
    call("test data.h5ad --groupby group -o data.h5ad", code=1)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_warnings_are_sentences(adata):
    assert (
        "Warning: The covariate 'batch' is numeric" in call("test data.h5ad --groupby group --covariates batch").stderr
    )


def test_demo(tmp_path):
    result = CliRunner().invoke(main, ["demo", "-o", str(tmp_path / "new/demo")], catch_exceptions=False)
    assert "WikiPathways" in result.stderr
    assert "Warning" not in result.stderr
    assert {path.name for path in (tmp_path / "new/demo").iterdir()} == {
        "ranking.tsv",
        "results.tsv",
        "report.html",
        "pathway.png",
        "myoblasts.h5ad",
    }
    adata = ad.read_h5ad(tmp_path / "new/demo/myoblasts.h5ad")
    assert {"Striated muscle contraction pathway", "Cell cycle"} <= set(pg.get.ranking(adata)["title"][:10])
    assert pg.get.steps(adata)["done"].all()


def test_help_and_version():
    assert pg.__version__ in call("--version").stdout
    for command in ("demo", "analyze", "rank", "regulators", "test", "subgraphs", "databases", "convert", "fetch"):
        assert command in call("--help").stdout
        assert "Usage" in call(f"{command} --help").stdout


@pytest.mark.parametrize("pattern", ["e*.tsv", "**/e*.tsv", "."])
@pytest.mark.parametrize("output", ["table.csv", "./sheet.csv", "edges.tsv"])
def test_results_never_replace_an_input(adata, tmp_path, output, pattern):
    three_pathways().write("edges.tsv")
    before = (tmp_path / output).read_bytes()
    result = call(f"test table.csv --samples sheet.csv --pathways {pattern} --groupby group -o {output}", code=1)
    assert "it is an input" in result.stderr
    assert (tmp_path / output).read_bytes() == before


def test_categorical_alone_adjusts(adata):
    call("test data.h5ad --groupby group --categorical Batch -o out.h5ad")
    assert pg.get.comparisons(ad.read_h5ad("out.h5ad"))["df"].tolist() == [26]


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("data.h5ad --through-compounds", 2, "Name the files with --pathways"),
        ("table.csv sheet.csv", 2, "Put --samples before"),
        ("table.csv --genes-in rows --pathways paths.h5", 1, "Add a sample sheet: --samples TABLE."),
        ("paths.h5", 1, "a pathway library, not expression data: pass it as --pathways."),
        ("data.h5ad --covariates batch", 0, "name it with --categorical"),
        ("data.h5ad --use-raw --layer counts", 1, "--use-raw"),
    ],
)
def test_slips_are_explained_in_flags(adata, line, code, message):
    said = call(f"test {line} --groupby group", code).stderr
    assert message in said
    assert "True" not in said
