"""The conversion that keeps the steps as drawn."""

from biopax_files import Document, cascade, edges_of


def test_steps_stay_as_drawn(tmp_path):
    pathway = cascade().read(tmp_path, conversion="interaction")["demopathway"]
    assert edges_of(pathway, "sign", "type") == {
        "MAP2K3 MAPK14": (1, "modification"),
        "MAP2K6 MAPK14": (1, "modification"),
        "DUSP1 MAPK14": (-1, "modification"),
        "MAPK14 JUN": (1, "binding"),
        "MAPK14 FOS": (1, "binding"),
        "JUN FOS": (0, "binding"),
        "FOS JUN": (0, "binding"),
        "JUN IL1B": (1, "expression"),
        "FOS IL1B": (1, "expression"),
        "NR3C1 IL1B": (-1, "expression"),
        "ADAM12 EGF": (1, "transport"),
    }
    assert set(pathway.edges["distance"]) == {1}


def test_undirected_interactions_join_both_ways_and_are_counted_otherwise(tmp_path):
    doc = Document()
    doc.interaction("MolecularInteraction", participant=[doc.protein("GRB2"), doc.protein("SOS1")])
    assert edges_of(doc.graph(tmp_path, conversion="interaction")) == {"GRB2 SOS1": 0, "SOS1 GRB2": 0}
    assert doc.graph(tmp_path).skipped == {"interactions with no direction": 1}


def test_a_modulator_points_to_the_enzyme(tmp_path):
    doc = Document()
    catalysis = doc.control(doc.protein("CDK4"), doc.reaction(doc.protein("RB1"), doc.protein("RB1", "phosphorylated")))
    doc.control(doc.protein("CDKN2A"), catalysis, "INHIBITION", "Modulation")
    assert edges_of(doc.graph(tmp_path, conversion="interaction")) == {"CDK4 RB1": 1, "CDKN2A CDK4": -1}


def test_compounds_join_genes_on_request(tmp_path):
    doc = Document()
    pip2, pip3, adp = doc.compound("PIP2"), doc.compound("PIP3"), doc.compound("ADP")
    doc.reaction(pip2, [pip3, adp], doc.protein("PIK3CA"))
    doc.reaction(pip3, doc.compound("PI(3,4)P2"), doc.protein("INPP5D"))
    doc.reaction(adp, doc.compound("ATP"), doc.protein("PKM"))
    doc.reaction(doc.protein("AKT1"), doc.protein("AKT1", "active"), pip3)
    without = doc.graph(tmp_path, conversion="interaction")
    assert "through_compounds=True" in without.note
    assert without.skipped["reactions with no gene (see through_compounds)"] == 3
    assert edges_of(doc.graph(tmp_path, conversion="interaction", through_compounds=True), "sign", "type") == {
        "PIK3CA AKT1": (1, "indirect"),
        "INPP5D AKT1": (-1, "indirect"),
        "PIK3CA INPP5D": (1, "metabolic"),
    }
