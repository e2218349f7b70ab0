import pandas as pd
import pytest
from click.testing import CliRunner
from designed_studies import data, pathways, regulons

from pathgraph._cli import main
from pathgraph._cli.printing import print_heads


def test_findings_come_first_and_none_hides_behind_a_head_that_is_none(capsys):
    rows = [("a", 0.2, ""), ("b", 0.3, ""), ("c", 0.01, "a"), ("d", 0.02, "a"), ("e", 0.01, "")]
    table = pd.DataFrame(rows, columns=["pathway", "pval_adj", "explained_by"])
    table = table.assign(group="x", reference="y", pval_enriched=0.01, lead=False, leading_genes="")
    print_heads(table, ["pathway"], 3)
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert lines[3:7] == [["pathway", "similar"], ["c", "1"], ["e", "0"], ["a", "0"]]


@pytest.mark.slow
def test_analyze_does_not_look_for_stale_results_among_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr("pathgraph.get._reading.changes_since")
    data("groups").write_h5ad("study.h5ad")
    pathways().write("sets.gmt")
    regulons().to_csv("regulons.csv", index=False)
    options = "--groupby drug --pathways sets.gmt --regulons regulons.csv -o report.html -o ranking.tsv"
    result = CliRunner().invoke(main, ["analyze", "study.h5ad", *options.split()], catch_exceptions=False)
    assert "Wrote report.html" in result.output
