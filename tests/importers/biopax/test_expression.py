"""The five rules of the expression conversion."""

import random

import pytest
from biopax_files import CASCADE, Document, Ref, cascade, edges_of


@pytest.fixture
def doc():
    return Document()


def test_a_whole_pathway(tmp_path):
    pathway = cascade().read(tmp_path)["demopathway"]
    assert edges_of(pathway) == CASCADE
    assert edges_of(pathway, "type", "distance")["DUSP1 IL1B"] == ("expression", 3)


@pytest.mark.parametrize(
    ("type", "sign"), [("ACTIVATION", 1), (None, 1), ("INHIBITION", -1), ("INHIBITION-ALLOSTERIC", -1), ("ODD", 0)]
)
def test_a_control_gives_its_sign(doc, tmp_path, type, sign):
    doc.transcription("MDM2", doc.protein("TP53"), type)
    assert edges_of(doc.graph(tmp_path), "sign", "conflict") == {"TP53 MDM2": (sign, False)}


@pytest.mark.parametrize(
    ("template", "product"), [(None, "Protein"), ("Dna", "Protein"), ("Dna", "Rna"), ("Rna", "Protein")]
)
def test_conversions_that_are_transcription(doc, tmp_path, template, product):
    left = doc.protein("MDM2", kind=template) if template else None
    doc.reaction(left, doc.protein("MDM2", kind=product), doc.protein("TP53"))
    assert edges_of(doc.graph(tmp_path), "type") == {"TP53 MDM2": ("expression",)}


@pytest.mark.parametrize("kind", ["Dna", "Rna", "Protein"])
def test_a_change_of_one_molecule_is_not_transcription(doc, tmp_path, kind):
    doc.reaction(doc.protein("MDM2", kind=kind), doc.protein("MDM2", kind=kind), doc.protein("TP53"))
    assert doc.graph(tmp_path).note.startswith("No edges: it describes no transcription")


def test_the_go_term_marks_transcription_of_what_is_new(doc, tmp_path):
    polymerase = doc.protein("POLR2A")
    marked = doc.xref("GENE ONTOLOGY", "GO:0006351", "RelationshipXref")
    doc.reaction([polymerase], [polymerase, doc.protein("MDM2")], doc.protein("TP53"), xref=marked)
    doc.reaction(polymerase, doc.protein("POLR2A", "phosphorylated"), doc.protein("CDK7"), xref=marked)
    assert edges_of(doc.graph(tmp_path)) == {"TP53 MDM2": 1}


def test_a_missing_input_does_not_make_a_transcription(doc, tmp_path):
    doc.reaction(Ref("gone"), doc.protein("MDM2"), doc.protein("TP53"))
    pathway = doc.graph(tmp_path)
    assert (pathway.n_edges, pathway.skipped["references to missing objects"]) == (0, 1)


def test_bound_dna_and_silenced_rna_regulate_nothing(doc, tmp_path):
    genes = doc.add("Dna", memberPhysicalEntity=[doc.protein(name, kind="Dna") for name in ("MYC", "AXIN2")])
    factor = doc.protein("TCF7")
    bound = doc.complex(genes, factor)
    doc.reaction([genes, factor], bound)
    doc.reaction(genes, doc.family(doc.protein("MYC"), doc.protein("AXIN2")), bound)
    message = doc.protein("NLK", kind="Rna")
    silencer = doc.complex(message, doc.protein("MIR92B", kind="Rna"))
    doc.reaction(message, doc.protein("NLK"), silencer, "INHIBITION")
    assert edges_of(doc.graph(tmp_path)) == {"TCF7 MYC": 1, "TCF7 AXIN2": 1, "MIR92B NLK": -1}


def test_genes_typed_as_dna_can_control(doc, tmp_path):
    doc.transcription(doc.protein("MDM2", kind="Dna"), doc.protein("TP53", kind="Dna"))
    assert edges_of(doc.graph(tmp_path)) == {"TP53 MDM2": 1}


def test_influence_stops_at_a_transcribed_gene(doc, tmp_path):
    myc = doc.protein("MYC")
    doc.transcription(myc, doc.protein("TCF7"))
    doc.transcription("CDK4", myc)
    assert edges_of(doc.graph(tmp_path)) == {"TCF7 MYC": 1, "MYC CDK4": 1}


@pytest.mark.parametrize(
    ("name", "chebi", "passes"),
    [
        ("cAMP", None, True),
        ("Ca2+", None, True),
        ("ATP", None, False),
        ("H2O [cytosol]", None, False),
        ("x", "CHEBI:15422", False),
    ],
)
def test_only_specific_compounds_pass_influence(doc, tmp_path, name, chebi, passes):
    compound, active = doc.compound(name, xref=chebi and doc.xref("ChEBI", chebi)), doc.protein("CREB1", "active")
    doc.reaction(doc.compound("precursor"), compound, doc.protein("ADCY1"))
    doc.reaction([doc.protein("CREB1"), compound], active)
    doc.transcription("FOS", active)
    assert ("ADCY1 FOS" in edges_of(doc.graph(tmp_path))) == passes


@pytest.mark.parametrize(
    ("reaction", "catalysis", "sign"),
    [
        (None, None, 1),
        ("RIGHT-TO-LEFT", None, -1),
        (None, "RIGHT_TO_LEFT", -1),
        ("REVERSIBLE", None, 1),
        ("REVERSIBLE", "LEFT-TO-RIGHT", 1),
    ],
)
def test_direction(doc, tmp_path, reaction, catalysis, sign):
    active = doc.protein("JUN", "phosphorylated")
    step = doc.reaction(doc.protein("JUN"), active, conversionDirection=reaction)
    doc.control(doc.protein("MAPK8"), step, kind="Catalysis", catalysisDirection=catalysis)
    doc.transcription("IL2", active)
    assert edges_of(doc.graph(tmp_path))["MAPK8 IL2"] == sign


def test_a_control_of_a_control(doc, tmp_path):
    repression = doc.control(doc.protein("RB1"), doc.transcription("CCNE1"), "INHIBITION")
    relief = doc.control(doc.protein("CDK4"), repression, "INHIBITION", "Modulation")
    doc.control(doc.protein("CDKN2A"), relief, "INHIBITION", "Modulation")
    expected = {"RB1 CCNE1": (-1, 1), "CDK4 CCNE1": (1, 2), "CDKN2A CCNE1": (-1, 3)}
    assert edges_of(doc.graph(tmp_path), "sign", "distance") == expected


def test_a_family_passes_influence_to_and_from_its_members_but_not_between_them(doc, tmp_path):
    erk1, erk2 = doc.protein("MAPK3", "active"), doc.protein("MAPK1", "active")
    doc.reaction(doc.protein("MAPK3"), erk1, doc.protein("MAP2K1"))
    doc.transcription("FOS", doc.family(erk1, erk2))
    doc.transcription("EGR1", erk2)
    edges = edges_of(doc.graph(tmp_path))
    assert "MAP2K1 FOS" in edges
    assert "MAP2K1 EGR1" not in edges


def test_a_family_with_a_state_is_not_its_plain_members(doc, tmp_path):
    plain = doc.protein("MAPK3")
    term = doc.add("SequenceModificationVocabulary", term="residue modification, active")
    doc.transcription("FOS", doc.family(plain, feature=doc.add("ModificationFeature", modificationType=term)))
    doc.reaction(doc.protein("MAPK3", "phosphorylated"), plain, doc.protein("DUSP6"))
    assert edges_of(doc.graph(tmp_path)) == {"MAPK3 FOS": 1}


@pytest.mark.parametrize(("type", "sign"), [("ACTIVATION", -1), ("INHIBITION", 1)])
@pytest.mark.parametrize("kind", ["BiochemicalReaction", "Degradation"])
def test_inactivation_and_degradation_turn_the_sign(doc, tmp_path, kind, type, sign):
    factor = doc.protein("TP53")
    doc.transcription("CDKN1A", factor)
    product = doc.protein("TP53", "ubiquitinated") if kind == "BiochemicalReaction" else None
    doc.reaction(factor, product, doc.protein("MDM2"), type, kind)
    assert edges_of(doc.graph(tmp_path), "sign", "distance")["MDM2 CDKN1A"] == (sign, 2)


def test_a_form_that_still_controls_is_not_inactivated(doc, tmp_path):
    before, after = doc.protein("TP53"), doc.protein("TP53", "acetylated")
    doc.transcription("CDKN1A", before)
    doc.transcription("BAX", after)
    doc.reaction(before, after, doc.protein("EP300"))
    assert edges_of(doc.graph(tmp_path)) == {"TP53 CDKN1A": 1, "TP53 BAX": 1, "EP300 BAX": 1}


def test_a_missing_output_is_not_a_degradation(doc, tmp_path):
    factor = doc.protein("TP53")
    doc.transcription("CDKN1A", factor)
    doc.reaction(factor, Ref("gone"), doc.protein("EP300"))
    assert edges_of(doc.graph(tmp_path)) == {"TP53 CDKN1A": 1}


def test_the_active_mark_stands_in_for_control(doc, tmp_path):
    off, on, raf = doc.protein("HRAS"), doc.protein("HRAS", "residue modification, active"), doc.protein("RAF1")
    doc.reaction(off, on, doc.protein("SOS1"))
    doc.reaction(on, off, doc.protein("NF1"))
    pair = doc.complex(on, raf)
    doc.reaction([on, raf], pair)
    doc.transcription("FOS", pair)
    edges = edges_of(doc.graph(tmp_path))
    assert (edges["SOS1 FOS"], edges["NF1 FOS"]) == (1, -1)


def test_the_shortest_route_wins_and_ties_conflict(doc, tmp_path):
    kinase, up, down = doc.protein("AKT1"), doc.protein("JUN", "active"), doc.protein("REST", "active")
    doc.reaction(doc.protein("JUN"), up, kinase)
    doc.reaction(doc.protein("REST"), down, kinase)
    doc.control(down, doc.transcription("BDNF", up), "INHIBITION")
    doc.control(kinase, doc.transcription("FOS", up), "INHIBITION")
    pathway = doc.graph(tmp_path)
    edges = edges_of(pathway, "sign", "conflict", "distance")
    assert (edges["AKT1 BDNF"], edges["AKT1 FOS"]) == ((0, True, 2), (-1, False, 1))
    assert "Route 2:" in pathway.explain("AKT1", "BDNF")


@pytest.mark.parametrize(("kind", "type"), [("Transport", "transport"), ("ComplexAssembly", "binding")])
def test_rule_five_holds_only_for_a_controller_that_reaches_no_transcription(doc, tmp_path, kind, type):
    helper = doc.protein("XPO1")
    doc.reaction(
        doc.protein("CDK1"), doc.complex(doc.protein("CDK1"), doc.protein("CCNB1")), helper, "INHIBITION", kind
    )
    assert edges_of(doc.graph(tmp_path), "sign", "type") == {"XPO1 CDK1": (-1, type), "XPO1 CCNB1": (-1, type)}
    doc.transcription("FOS", helper)
    assert edges_of(doc.graph(tmp_path)) == {"XPO1 FOS": 1}


def test_a_route_to_transcription_outranks_rule_five(doc, tmp_path):
    doc.transcription("EGF", doc.protein("ADAM12", "active"), "INHIBITION")
    doc.reaction(doc.protein("EGF"), doc.protein("EGF"), doc.protein("ADAM12"), kind="Transport")
    assert edges_of(doc.graph(tmp_path)) == {"ADAM12 EGF": -1}


def _walked(reactions, transcriptions, gene_of):
    """Rules 2 to 4 done forwards, by trying every walk of each length."""
    controllers = {by for _, _, by, _ in reactions} | {by for _, by, _ in transcriptions}
    steps = []
    for left, right, by, sign in reactions:
        steps += [(left, right, 1), (by, right, sign)]
        if left in controllers and (gene_of[left] != gene_of[right] or right not in controllers):
            steps.append((by, left, -sign))
    edges = {}
    walks = {(gene_of[form], form, 1) for form in controllers}
    for distance in range(1, len(gene_of) + 2):
        arrivals = {
            (f"{gene} {target}", sign * last)
            for gene, at, sign in walks
            for target, by, last in transcriptions
            if by == at
        }
        for pair, _ in arrivals:
            edges.setdefault(pair, (sum(sign for other, sign in arrivals if other == pair), distance))
        walks = {(gene, end, sign * step) for gene, at, sign in walks for start, end, step in steps if start == at}
    return edges


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_random_networks_match_a_plain_search(doc, tmp_path, seed):
    rng, types = random.Random(seed), {1: "ACTIVATION", -1: "INHIBITION"}
    gene_of = {doc.protein(gene): gene for gene in ["AKT1", "JUN", "SRC", "MYC", "RAF1", "FOS"] for _ in range(3)}
    forms = list(gene_of)
    reactions = [(*rng.sample(forms, 2), rng.choice(forms), rng.choice([1, -1])) for _ in range(10)]
    transcriptions = [(rng.choice(["IL2", "IL6", "MYC"]), rng.choice(forms), rng.choice([1, -1])) for _ in range(4)]
    for left, right, by, sign in reactions:
        doc.reaction(left, right, by, types[sign])
    for target, by, sign in transcriptions:
        doc.transcription(target, by, types[sign])
    assert edges_of(doc.graph(tmp_path), "sign", "distance") == _walked(reactions, transcriptions, gene_of)
