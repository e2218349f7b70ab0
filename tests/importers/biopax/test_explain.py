"""Asking why an edge is there."""

import pytest
from biopax_files import Document, cascade

import pathgraph as pg
from pathgraph.errors import InputError, NotFoundError


def test_a_route_is_told_step_by_step_and_survives_storage(tmp_path):
    doc = cascade()
    pathways = doc.read(tmp_path)
    text = pathways["demopathway"].explain("DUSP1", 3553)
    lines = [line.strip() for line in text.splitlines()]
    assert lines[0] == "DUSP1 (1843) -> IL1B (3553) in demopathway: negative (-1); type expression; 3 steps"
    assert lines[3] == "1. DUSP1 inactivates MAPK14 (active)"
    assert lines[5].endswith("activates the expression of IL1B")
    kinds = [doc.objects[id][0] for id in lines[6].removeprefix("Origin: ").split(" > ")]
    assert kinds == ["BiochemicalReaction", "ComplexAssembly", "TemplateReaction"]
    pathways.write(tmp_path / "library.h5")
    assert pg.read_pathways(tmp_path / "library.h5")["demopathway"].explain("1843", "IL1B") == text


def test_separators_in_names_do_not_split_a_route(tmp_path):
    doc = Document()
    doc.transcription("MDM2", doc.add("Complex", displayName="a; b > c", component=doc.protein("TP53")))
    assert doc.graph(tmp_path).explain("TP53", "MDM2").splitlines()[2:-1] == [
        "  Route:",
        "    1. a, b › c activates the expression of MDM2",
    ]


def test_an_edge_through_compounds():
    edge = {"sign": [0], "conflict": [True], "distance": [3], "via": ["C1 > C2;C3"], "origin": ["entry 4 to 7"]}
    assert pg.Pathway("map", {"source": ["a"], "target": ["b"], **edge}).explain("a", "b").splitlines() == [
        "a -> b in map: no sign (0), as its reports disagree; type unknown; 3 steps",
        "  Through: C1 > C2",
        "  Through: C3",
        "  Origin: entry 4 to 7",
    ]


def test_what_is_not_there():
    pathway = pg.Pathway("p", [("1", "2")], nodes={"gene": ["1", "2", "3", "4"], "symbol": ["TP53", "MDM2", "X", "X"]})
    with pytest.raises(NotFoundError, match=r"no edge from MDM2 to TP53\.\n  edges from MDM2 go to: none"):
        pathway.explain("MDM2", "TP53")
    with pytest.raises(NotFoundError, match="Did you mean 'TP53'"):
        pathway.explain("tp53", "MDM2")
    with pytest.raises(InputError, match="several genes"):
        pathway.explain("X", "MDM2")
