from click.testing import CliRunner
from download_server import Answer, confined_to_server  # noqa: F401

import pathgraph as pg
from pathgraph._cli import main


def test_prints_the_terms_and_a_path_that_reads(server, tmp_path):
    server.serve_kegg("mmu04115")
    result = CliRunner().invoke(main, ["fetch", "KEGG", "--organism", "mouse", "-o", str(tmp_path / "new/folder")])
    assert result.exit_code == 0
    assert "academic use" in result.stderr
    assert result.stdout == f"{tmp_path / 'new/folder/kegg-mmu'}\n"
    assert list(pg.read_pathways(result.stdout.strip())) == list(pg.read_pathways(tmp_path / "new")) == ["mmu04115"]


def test_a_failure_is_a_sentence(server):
    server.serve("/mirror/90/biopax.zip", Answer(status=403))
    result = CliRunner().invoke(main, ["fetch", "reactome", "--release", "90", "--base-url", f"{server.url}/mirror"])
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Error: Reactome refused" in result.stderr
