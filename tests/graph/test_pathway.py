import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pathgraph as pg
from pathgraph.errors import DataWarning, InputError, NotFoundError

EDGES = st.lists(st.tuples(st.sampled_from("abcdefg"), st.sampled_from("abcdefg"), st.sampled_from([1, -1, 0])))


@pytest.fixture
def pathway():
    edges = [("b", "a", -1), ("a", "c", 1), ("e", "d", 1), ("c", "d", 0)]
    nodes = pd.DataFrame({"symbol": ["A", "Z"], "x": [1.5, np.nan]}, index=["a", "z"])
    return pg.Pathway("p", edges, nodes=nodes, title="T", skipped={"odd": 2})


def test_tables(pathway):
    assert pathway.edges[["source", "target", "sign"]].to_numpy().tolist() == [
        ["a", "c", 1],
        ["b", "a", -1],
        ["c", "d", 0],
        ["e", "d", 1],
    ]
    assert pathway.nodes["symbol"].to_dict() == {"a": "A", "b": "b", "c": "c", "d": "d", "e": "e", "z": "Z"}
    assert repr(pathway) == "<Pathway 'p' (T): 6 genes, 4 edges (2 +, 1 -, 1 unsigned)>"


def test_is_immutable(pathway):
    with pytest.raises(AttributeError, match="immutable"):
        pathway.title = "other"
    edges = pathway.edges
    edges.loc[0, "sign"] = -1
    pathway.skipped["odd"] = 5
    assert (pathway.edges["sign"][0], pathway.skipped) == (1, {"odd": 2})
    assert pickle.loads(pickle.dumps(pathway)) == pathway


def test_does_not_share_its_input():
    columns = {"source": np.array(["a"], dtype=object), "target": np.array(["b"], dtype=object), "sign": np.ones(1)}
    pathway = pg.Pathway("p", columns)
    columns["source"][0], columns["sign"][0] = "x", -1
    assert pathway == pg.Pathway("p", [("a", "b")])


def test_numbers_name_the_same_gene_as_text():
    assert pg.Pathway("p", [(7157, 4193.0), (" 7157", "4193")]).genes == ("4193", "7157")


@pytest.mark.parametrize(("reports", "sign", "conflict"), [((1, 0), 1, False), ((1, -1), 0, True), ((0, 0), 0, False)])
def test_pooling(reports, sign, conflict):
    columns = {"source": ["a", "a"], "target": ["b", "b"], "sign": reports}
    pathway = pg.Pathway("p", columns | {"type": ["binding", "expression"], "subtype": ["y;x", "x"]})
    assert pathway.edges[["sign", "conflict", "type", "subtype"]].to_numpy().tolist() == [
        [sign, conflict, "expression", "x;y"]
    ]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([("a", "b", 2)], "must hold \\+1, -1 or 0; got 2"),
        ([("a", "b", np.nan)], "got nan"),
        ([("a", None, 1)], "'target' of the edges is empty"),
        (["ab"], "Each edge must be"),
        ({"source": ["a"]}, "need the column 'target'"),
        ({"source": ["a"], "target": ["b", "c"]}, "differ in length"),
        ({"source": ["a"], "target": ["b"], "type": ["magic"]}, "got magic"),
    ],
)
def test_bad_edges(edges, message):
    with pytest.raises(InputError, match=message):
        pg.Pathway("p", edges)


def test_unknown_columns_are_named():
    with pytest.warns(DataWarning, match="not kept: score"):
        pg.Pathway("p", {"source": ["a"], "target": ["b"], "score": [1]})


def test_adjacency_follows_the_order_given(pathway):
    assert pathway.adjacency(["c", "a", "b"]).toarray().tolist() == [[0, 0, 0], [1, 0, 0], [0, -1, 0]]
    assert pathway.adjacency(signed=False).sum() == 4
    with pytest.raises(NotFoundError, match="no gene q"):
        pathway.adjacency(["q"])


def test_subgraph(pathway):
    part = pathway.subgraph(["d", "e", "a"])
    assert part == pg.Pathway("p", [("e", "d")], nodes=pathway.nodes.loc[["a"]], title="T", skipped={"odd": 2})
    assert part.adjacency().toarray()[2, 1] == 1


def test_networkx(pathway):
    assert pg.Pathway.from_networkx(pathway.to_networkx()) == pathway
    undirected = pg.Pathway.from_networkx(nx.Graph([(1, 2, {"weight": -0.5})]))
    assert undirected.adjacency().toarray().tolist() == [[0, -1], [-1, 0]]


@pytest.mark.slow
@given(EDGES, st.booleans())
def test_components_agree_with_networkx(edges, signed):
    pathway = pg.Pathway("p", edges)
    graph = nx.DiGraph([(row.source, row.target) for row in pathway.edges.itertuples() if row.sign or not signed])
    expected = [tuple(sorted(part)) for part in nx.weakly_connected_components(graph) if len(part) > 1]
    assert [part.genes for part in pathway.components(signed=signed)] == sorted(
        expected, key=lambda part: (-len(part), part)
    )


@pytest.mark.slow
@given(EDGES, EDGES)
def test_merging_equals_pooling_all_at_once(first, second):
    merged = pg.PathwayCollection([pg.Pathway("1", first), pg.Pathway("2", second)]).merge()
    columns = ["source", "target", "sign", "conflict"]
    pd.testing.assert_frame_equal(merged.edges[columns], pg.Pathway("p", (first + second)[::-1]).edges[columns])
