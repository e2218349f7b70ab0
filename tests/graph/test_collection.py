import pytest

import pathgraph as pg
from pathgraph.errors import InputError, NotFoundError


@pytest.fixture
def collection():
    return pg.PathwayCollection(
        [
            pg.Pathway("hsa02", [("1", "2", -1), ("2", "3", 0)], title="Cell cycle", skipped={"odd": 2}),
            pg.Pathway("hsa01", [("1", "2", 1)], nodes={"gene": ["1"], "symbol": ["ONE"]}, title="p53"),
            pg.Pathway("pid", [], note="empty"),
        ]
    )


def test_is_a_sorted_mapping(collection):
    assert list(collection) == ["hsa01", "hsa02", "pid"]
    assert collection.get("none") is None
    assert collection.edges["pathway"].tolist() == ["hsa01", "hsa02", "hsa02"]
    assert repr(collection) == "<PathwayCollection: 3 pathways, 3 genes, 3 edges (hsa01, hsa02, pid)>"
    with pytest.raises(KeyError, match="Did you mean 'hsa0"):
        collection["HSA03"]


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ({"which": "hsa*"}, ["hsa01", "hsa02"]),
        ({"which": ["pid", "hsa01"]}, ["hsa01", "pid"]),
        ({"which": lambda pathway: pathway.n_edges == 2}, ["hsa02"]),
        ({"title": "CELL"}, ["hsa02"]),
        ({"gene": "ONE"}, ["hsa01"]),
        ({"gene": 3}, ["hsa02"]),
        ({"min_genes": 1, "max_genes": 2}, ["hsa01"]),
    ],
)
def test_select(collection, options, ids):
    assert list(collection.select(**options)) == ids


def test_a_pattern_that_fits_nothing_is_an_error(collection):
    with pytest.raises(NotFoundError, match="mmu"):
        collection.select("mmu*")


def test_union(collection):
    assert collection.select("hsa*") | collection.select(["hsa01", "pid"]) == collection
    with pytest.raises(InputError, match="Two different pathways have the ID 'pid'"):
        collection | pg.PathwayCollection([pg.Pathway("pid", [("a", "b")])])


def test_merge(collection):
    merged = collection.merge()
    assert merged.edges[["sign", "conflict", "origin"]].to_numpy().tolist() == [
        [0, True, "hsa01;hsa02"],
        [0, False, "hsa02"],
    ]
    assert (merged.nodes["symbol"]["1"], merged.skipped) == ("ONE", {"odd": 2})


def test_summary(collection):
    row = collection.summary().loc["hsa02"]
    assert row["n_genes":"skipped"].tolist() == [3, 2, 0, 1, 1, 2, "odd: 2"]
    assert pg.PathwayCollection().summary().empty
