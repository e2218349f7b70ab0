import csv
import gzip
import os
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from sample_collections import any_collection, small_collection

import pathgraph as pg
from pathgraph.errors import InputError

FORMATS = ["library", "tsv", "csv", "sif", "graphml", "gmt", "decoupler"]


def written(tmp_path, name, collection=None, **options):
    (small_collection() if collection is None else collection).write(tmp_path / name, **options)
    return [line.split("\t") for line in (tmp_path / name).read_text("utf-8").splitlines()]


def test_edge_table(tmp_path, capsys):
    rows = written(tmp_path, "a.tsv")
    assert " ".join(rows[0]) == (
        "pathway title source target source_symbol target_symbol sign type subtype conflict distance via origin weight"
    )
    assert "|".join(rows[3]) == "loop|p53, β/γ loop|7157|1026|TP53|CDKN1A|1|expression||False|3|r1;r2|d|"
    assert rows[1][6] == "-1"
    said = capsys.readouterr().err
    for phrase in ("7 edges of 2 pathways", "2 pathways with no edges", "2 genes with no edge", "coordinates of 1 "):
        assert phrase in said


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.CSV.gz"])
def test_edge_table_reads_back(tmp_path, name):
    edges = {"source": ["1", "1"], "target": ["2", "2"], "sign": [1, -1], "subtype": ["-p", "-p"]}
    collection = small_collection() | pg.PathwayCollection(pg.Pathway("=cmd", edges, title='@a, "b"'))
    collection.write(tmp_path / name)
    back = pg.read_pathways(tmp_path / name)
    pd.testing.assert_frame_equal(back.edges, collection.edges)
    assert [pathway.title for pathway in back.values()] == ['@a, "b"', "p53, β/γ loop", "Other"]
    assert back["loop"].nodes.loc["7157", "symbol"] == "TP53"


def test_sif(tmp_path, capsys):
    assert written(tmp_path, "a.sif") == [
        ["ATM", "affects", "TP53"],
        ["MDM2", "inhibits", "TP53"],
        ["TP53", "affects", "CDKN1A"],
        ["TP53", "activates", "MDM2"],
        ["X1", "activates", "TP53"],
    ]
    said = capsys.readouterr().err
    for phrase in ("network of 5 edges", "1 edge on which reports disagree", "1 gene with no edge", "by ID for 1 gene"):
        assert phrase in said
    assert written(tmp_path, "a.sif", gene_names="id")[0] == ["4193", "inhibits", "7157"]


def test_gmt(tmp_path, capsys):
    assert written(tmp_path, "a.gmt") == [
        ["loop", "p53,_β/γ_loop", "ATM", "BAX", "CDKN1A", "MDM2", "TP53"],
        ["other", "Other", "CDKN1A", "MDM2", "TP53", "X1"],
        ["set", "set", "BAX"],
    ]
    said = capsys.readouterr().err
    for phrase in ("3 gene sets of 6 genes", "wiring: 7 edges", "1 pathway with no genes"):
        assert phrase in said
    assert written(tmp_path, "a.gmt", gene_names="id")[2] == ["set", "set", "581"]


def test_genes_of_one_symbol_are_pooled_and_counted(tmp_path, capsys):
    nodes = {"gene": ["1", "2"], "symbol": ["A", "A"]}
    twins = pg.PathwayCollection(
        pg.Pathway("p", [("1", "B", 1), ("2", "B", -1), ("1", "C", 1), ("2", "C", 1)], nodes=nodes)
    )
    assert written(tmp_path, "a.tsv", twins, format="decoupler")[1:] == [["A", "C", "1.0"]]
    assert "1 gene joined to another" in capsys.readouterr().err


@pytest.mark.slow
def test_decoupler_takes_our_network_and_gene_sets(tmp_path, capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of its own imports
        import decoupler as dc

    small_collection().write(tmp_path / "net.csv", format="decoupler")
    said = capsys.readouterr().err
    for phrase in ("3 signed edges", "1 edge of unknown sign", "1 edge on whose sign reports disagree"):
        assert phrase in said
    data = pd.DataFrame([[5.0, 0.1, 0.2, -0.1, 0.3]], index=["s"], columns=["TP53", "MDM2", "ATM", "BAX", "CDKN1A"])
    scores, _ = dc.mt.ulm(data, pd.read_csv(tmp_path / "net.csv"), tmin=1)
    assert scores.loc["s", "MDM2"] < -10 < 10 < scores.loc["s", "X1"]
    small_collection().write(tmp_path / "sets.gmt")
    sets = dc.pp.read_gmt(str(tmp_path / "sets.gmt"))
    assert sets.groupby("source").size().to_dict() == {"loop": 5, "other": 4, "set": 1}


def test_networkx_reads_our_graphml(tmp_path):
    collection = small_collection()
    collection.write(tmp_path / "a.graphml.gz")
    graph = nx.read_graphml(tmp_path / "a.graphml.gz")
    assert graph.is_directed()
    assert set(graph) == set(collection.genes)
    assert graph.nodes["7157"] == {"symbol": "TP53", "xrefs": "uniprot:P04637", "pathways": "loop;other"}
    edges = nx.to_pandas_edgelist(graph).fillna("").sort_values(["pathway", "source", "target"])
    expected = collection.edges.drop(columns="weight")
    assert edges[expected.columns].to_numpy().tolist() == expected.to_numpy().tolist()


def test_graphml_of_one_pathway_keeps_its_drawing(tmp_path):
    loop = small_collection()["loop"]
    pg.PathwayCollection(loop).write(tmp_path / "a.graphml")
    back = pg.Pathway.from_networkx(nx.read_graphml(tmp_path / "a.graphml"))
    pd.testing.assert_frame_equal(back.nodes, loop.nodes)
    pd.testing.assert_frame_equal(back.edges, loop.edges)


def test_markup_stays_text_in_graphml(tmp_path):
    text = '<b a="\'">&amp;]]>{0}\t\r\né'
    pg.PathwayCollection(pg.Pathway("p", [(text, "B")], title=text)).write(tmp_path / "a.graphml")
    assert nx.read_graphml(tmp_path / "a.graphml").edges[text, "B"]["title"] == text


@pytest.mark.parametrize("format", ["tsv", "sif", "gmt", "decoupler"])
def test_no_name_becomes_a_formula(tmp_path, format):
    pathway = pg.Pathway("=id", [("@a", "+b\t=c", -1)], title="-t\n=u")
    cells = {cell for row in written(tmp_path, "a", pg.PathwayCollection(pathway), format=format) for cell in row}
    assert "'@a" in cells
    assert {cell for cell in cells if cell.lstrip('"').startswith(tuple("=+-@"))} <= {"-1", "-1.0"}


@pytest.mark.slow
@settings(max_examples=25)
@given(collection=any_collection)
@pytest.mark.filterwarnings("ignore:These are gene sets")
def test_any_text_leaves_the_files_well_formed(tmp_path, collection):
    assert all(len(row) == 3 for row in written(tmp_path, "a.sif", collection))
    sizes = [len(row) - 2 for row in written(tmp_path, "a.gmt", collection, gene_names="id")]
    assert sizes == [pathway.n_genes for pathway in collection.values() if pathway.n_genes]
    collection.write(tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as stream:
        assert [len(row) for row in csv.reader(stream)] == [14] * (1 + sum(p.n_edges for p in collection.values()))
    collection.write(tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert (len(graph), graph.size()) == (len(collection.genes), sum(p.n_edges for p in collection.values()))


@pytest.mark.parametrize("format", FORMATS)
def test_any_format_can_be_packed_or_empty(tmp_path, format):
    for collection in (small_collection(), pg.PathwayCollection()):
        collection.write(tmp_path / "a", format=format)
        collection.write(tmp_path / "a.gz", format=format)
        assert gzip.decompress((tmp_path / "a.gz").read_bytes()) == (tmp_path / "a").read_bytes()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.h5ad", {}, r"Cannot tell a format.*\.graphml"),
        ("a.tsv", {"format": "xlsx"}, "format must be one of"),
        ("a.gmt", {"gene_names": "entrez"}, "gene_names must be one of"),
    ],
)
def test_bad_options_write_nothing(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        small_collection().write(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["", ".gz"])
@pytest.mark.parametrize("format", FORMATS)
def test_a_disk_that_fills_leaves_the_earlier_file(tmp_path, format, ending):
    resource = pytest.importorskip("resource")
    genes = np.random.default_rng(0).integers(10**9, size=(2, 3000))
    large = pg.PathwayCollection(pg.Pathway("large", {"source": genes[0], "target": genes[1]}))
    (file := tmp_path / f"out{ending}").write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    # The system itself refuses each write past this size, as it does on a full disk.
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        with pytest.raises(OSError, match=f"too large.*{file.name}"):
            large.write(file, format=format)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (file.read_text(), list(tmp_path.iterdir())) == ("earlier", [file])


@pytest.mark.slow
@pytest.mark.parametrize("format", FORMATS)
def test_an_interrupt_leaves_the_input_that_was_to_be_replaced(tmp_path, monkeypatch, format):
    def interrupt(_):
        raise KeyboardInterrupt

    small_collection().write(file := tmp_path / "a.h5")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        pg.read_pathways(file).select("loop").write(file, format=format)
    assert (pg.read_pathways(file), list(tmp_path.iterdir())) == (small_collection(), [file])
