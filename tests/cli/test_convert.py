import pytest
from click.testing import CliRunner
from sample_collections import small_collection

import pathgraph as pg
from pathgraph._cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_collection().write("in.h5")
    return tmp_path


def convert(line):
    return CliRunner().invoke(main, ["convert", *line.split()])


def test_says_what_was_read_and_what_the_format_lacks(folder):
    result = convert("in.h5 -o out.gmt --gene-names id")
    assert result.stdout.splitlines() == [
        "Read 4 pathways: 6 genes, 7 edges (4 positive, 2 negative, 1 unsigned).",
        "No edges in 2 pathways:",
        "  - void",
        "  - set: It has no relations.",
        "Not used from the sources:",
        "  - relation to a map: 2",
        "  - dangling: 1",
        "Wrote out.gmt",
    ]
    assert "the wiring: 7 edges" in result.stderr
    assert "set\tset\t581\n" in (folder / "out.gmt").read_text("utf-8")


def test_pathways_are_chosen_by_name_and_pattern():
    assert convert("in.h5 --pathway lo* --pathway set -o out.h5").exit_code == 0
    assert pg.read_pathways("out.h5") == small_collection().select(["loop", "set"])


def test_the_format_outranks_the_ending(folder):
    assert convert("in.h5 -o out.csv --format decoupler").exit_code == 0
    assert (folder / "out.csv").read_text().startswith("source,target,weight\nMDM2,TP53,-1.0\n")


def test_an_empty_library_converts():
    pg.PathwayCollection().write("empty.h5")
    assert convert("empty.h5 -o out.sif").stdout.startswith("Read 0 pathways: 0 genes, 0 edges")


def test_a_bad_file_stops_it_unless_skipped(folder):
    (folder / "bad.xml").write_text("<pathway")
    result = convert("in.h5 bad.xml -o out.h5")
    assert result.exit_code == 1
    assert "--skip-bad-files" in result.stderr
    assert not (folder / "out.h5").exists()
    assert "bad.xml" in convert("in.h5 bad.xml -o out.h5 --skip-bad-files").stderr
    assert pg.read_pathways("out.h5") == small_collection()


@pytest.mark.parametrize(("output", "message"), [("out.xlsx", "Cannot tell a format"), ("no/out.h5", "does not exist")])
def test_the_output_is_checked_before_anything_is_read(output, message):
    result = convert(f"absent.xml -o {output}")
    assert result.exit_code == 1
    assert message in result.stderr


@pytest.mark.parametrize(
    "line", ["in.tsv -o in.tsv", "*.tsv -o ./in.tsv", ". -o in.h5", "in.h5 --id-map in.tsv -o in.tsv"]
)
def test_no_input_is_replaced(folder, line):
    assert convert("in.h5 -o in.tsv").exit_code == 0
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "it is an input" in convert(line).output
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
