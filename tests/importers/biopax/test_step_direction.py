from pathlib import Path

import pytest

import pathgraph as pg

TEXT = Path(__file__).with_name("step-direction.owl").read_text()
BOTH = '<bp:Pathway rdf:ID="both"><bp:pathwayComponent rdf:resource="#forward"/><bp:pathwayComponent rdf:resource="#backward"/></bp:Pathway>'  # noqa: E501
NO_STEP = '<bp:pathwayOrder rdf:resource="#backward_step"/>'


def targets_of_the_carrier(tmp_path, text):
    (file := tmp_path / "steps.owl").write_text(text)
    return {
        id: set(pathway.nodes["symbol"][pathway.edges.query("source == '3837'")["target"]])
        for id, pathway in pg.read_pathways(file).items()
    }


def test_each_pathway_runs_a_shared_reaction_its_own_way(tmp_path):
    found = targets_of_the_carrier(tmp_path, TEXT.replace("</rdf:RDF>", f"{BOTH}</rdf:RDF>"))
    assert found == {"forward": {"SOCS3"}, "backward": {"CCND1"}, "both": {"SOCS3", "CCND1"}}


@pytest.mark.parametrize(("direction", "expected"), [("", {"SOCS3", "CCND1"}), ("RIGHT-TO-LEFT", {"CCND1"})])
def test_a_pathway_with_no_step_does_not_borrow_anothers(tmp_path, direction, expected):
    text = TEXT.replace(NO_STEP, "").replace("RIGHT-TO-LEFT", direction)
    assert targets_of_the_carrier(tmp_path, text) == {"forward": {"SOCS3"}, "backward": expected}
