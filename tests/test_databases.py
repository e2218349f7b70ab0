import logging

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import pathgraph as pg
from pathgraph._cli import main
from pathgraph.data import build_databases

NAMES = ["wikipathways", "pid", "hallmark", "reactome", "progeny", "trrust"]
ONTOLOGIES = ["go", "go_function", "go_component"]
LIKE_HUMAN = ["human", "mouse", "rat", "pig", "cow", "dog", "chicken", "macaque"]
DISTANT = ["zebrafish", "fly", "worm", "yeast", "Arabidopsis"]


def study(organism, column="symbol"):
    """Return noise on the genes of the hallmark sets."""
    nodes = pd.concat(pathway.nodes for pathway in pg.databases.load("hallmark", organism).values())
    names = sorted(set(nodes.reset_index()[column]))
    obs = pd.DataFrame({"group": ["a", "b"] * 5}, index=list("abcdefghij"))
    return ad.AnnData(np.random.default_rng(0).normal(8, 1, (10, len(names))), obs, pd.DataFrame(index=names))


def test_each_species_has_the_databases_that_it_should():
    table = pg.databases.available()
    has = table.groupby("organism", sort=False)["name"].agg(list).to_dict()
    assert has == {each: (NAMES if each in LIKE_HUMAN else NAMES[:1]) + ONTOLOGIES for each in LIKE_HUMAN + DISTANT}
    assert " ".join(table) == "name organism kind n_pathways n_genes version licence citation note year"
    assert set(table.loc[table["name"] == "trrust", "licence"]) == {"CC-BY-SA-4.0"}
    own = table[table["note"] == ""].set_index(["name", "organism"])
    assert own["year"]["go"][["human", *DISTANT]].tolist() == [2026, 2018, 2025, 2021, 2025, 2018]
    assert own.xs("mouse", level="organism").index.tolist() == ["progeny", "trrust"]
    assert pg.databases.available("Danio rerio")["name"].tolist() == has["zebrafish"]


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES + ONTOLOGIES)
def test_the_index_describes_the_files(name):
    for row in pg.databases.available().query("name == @name").to_dict("records"):
        assert build_databases.describe(name, row["organism"]) == row
        assert all(row[column] for column in ("version", "licence", "citation"))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("organism", "p53"), [("human", "7157"), ("mouse", "22059"), ("rat", "24842")])
def test_every_pathway_carries_its_credit(name, organism, p53):
    [row] = pg.databases.available(organism).query("name == @name").itertuples()
    pathways = pg.databases.load(name, organism)
    assert {(p.version, p.licence, p.citation, p.translated_from) for p in pathways.values()} == {
        (row.version, row.licence, row.citation, "human" if row.note else "")
    }
    assert pathways.edges.empty == (row.kind == "sets")
    assert p53 in pathways.genes


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_files_are_what_the_importers_make_today(name, shared):
    for organism, built in build_databases.build(name, shared / "data").items():
        assert dict(built) == dict(pg.databases.load(name, organism)), "Run data/build_databases.py"


@pytest.mark.slow
@pytest.mark.parametrize(("organism", "species"), [("human", "Homo sapiens"), ("mouse", "Mus musculus")])
@pytest.mark.parametrize("column", ["symbol", "gene"])
def test_with_nothing_named_wikipathways_is_used_and_recorded(organism, species, column, capsys, caplog):
    adata = study(organism, column)
    with caplog.at_level(logging.INFO, "pathgraph"):
        pg.tl.graph_test(adata, "group")
    assert f"WikiPathways, version 2026-08-22.2, for {organism}" in capsys.readouterr().err
    used = pg.get.params(adata)["databases"]
    assert (used["name"], used["version"], used["organism"]) == (["WikiPathways"], ["2026-08-22.2"], [species])
    assert pg.get.results(adata)["pval"].count() > 300


def test_names_files_and_collections_can_be_mixed():
    adata, demo = study("human"), pg.datasets.demo_pathways()
    pg.pp.attach(
        adata, ["hallmark", "progeny", pg.datasets.demo_pathway_files() / "demo_p53.xml", demo.select("*mapk")]
    )
    expected = pg.databases.load("hallmark") | pg.databases.load("progeny") | demo.select(["*p53", "*mapk"])
    assert dict(pg.get.pathways(adata)) == dict(expected)


def test_a_file_of_the_same_name_comes_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(pg.read_pathways("hallmark")) == 50
    (tmp_path / "hallmark").write_text("source\ttarget\tsign\nTP53\tMDM2\t1\n")
    assert pg.read_pathways("hallmark").genes == ("4193", "7157")


def test_unknown_names_list_the_known_ones():
    for call in (pg.databases.load, pg.read_pathways, lambda name: pg.pp.attach(study("human"), name)):
        with pytest.raises(pg.errors.NotFoundError, match=r"Did you mean 'hallmark'.*wikipathways, pid"):
            call("halmark")
    with pytest.raises(pg.errors.NotFoundError, match=r"pg\.fetch"):
        pg.databases.load("wikipathways", "axolotl")


def test_the_command_line_lists_and_converts_them(tmp_path):
    listed = CliRunner().invoke(main, ["databases"]).output
    assert all(f"{name}: " in listed for name in NAMES)
    done = CliRunner().invoke(main, ["convert", "hallmark", "--organism", "mouse", "-o", str(tmp_path / "h.gmt")])
    assert done.exit_code == 0
    assert "\tTrp53\t" in (tmp_path / "h.gmt").read_text()
