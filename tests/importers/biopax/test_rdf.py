"""The spellings of RDF/XML, the ways files are saved, and files that are damaged."""

import gc
import gzip
import itertools
import random
import re
import zipfile

import pytest
from biopax_files import BASE, CASCADE, Document, cascade, edges_of, read_text, wrap

import pathgraph as pg
from pathgraph.errors import FileFormatError, PathgraphError

TP53 = '<bp:xref><bp:UnificationXref bp:db="UniProt" bp:id="P04637"/></bp:xref>'
TRANSCRIPTION = f"""
<bp:Control rdf:ID="c"><bp:controlType>INHIBITION</bp:controlType>
<bp:controller rdf:resource="#p"/><bp:controlled rdf:resource="#t"/></bp:Control>
<bp:TemplateReaction rdf:ID="t"><bp:product><bp:Protein><bp:name>MYC</bp:name></bp:Protein></bp:product>
</bp:TemplateReaction>
<bp:Protein rdf:ID="p">{TP53}</bp:Protein>"""


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    pathways = cascade().read(tmp_path_factory.mktemp("clean"))
    assert edges_of(pathways["demopathway"]) == CASCADE
    return pathways


@pytest.mark.slow
@pytest.mark.parametrize("conversion", ["expression", "interaction"])
@pytest.mark.parametrize("naming", ["ID", "about", "absolute", "mixed"])
def test_every_spelling_and_order_gives_the_same_pathways(tmp_path, naming, conversion):
    doc = cascade()
    expected = doc.read(tmp_path, conversion=conversion)
    for seed, (nested, described, base) in enumerate(itertools.product([0, 1], [0, 1], [BASE, BASE + "#", ""])):
        text = doc.text(seed=seed, nested=nested, described=described, naming=naming, base=base)
        assert read_text(tmp_path, text, conversion=conversion) == expected


@pytest.mark.parametrize("described", [False, True])
def test_a_nested_object_may_span_many_chunks(tmp_path, clean, described):
    text = cascade().text(nested=True, described=described)
    padded = re.sub(r"(</bp:\w+>)\n", rf"\1<!--{'x' * 20_000}-->\n", text)
    assert len(padded) > 20 * 2**16
    assert read_text(tmp_path, padded) == clean


@pytest.mark.parametrize(
    "protein",
    [
        f'<owl:NamedIndividual rdf:about="#p"><rdf:type rdf:resource="{Document().namespace}Protein"/>'
        f"{TP53}</owl:NamedIndividual>",
        f'<bp:PhysicalEntity rdf:about="#p">{TP53}</bp:PhysicalEntity><bp:Protein rdf:about="#p"/>',
        f'<bp:Protein xml:base="http://example.org/other" rdf:about="export#p">{TP53}</bp:Protein>',
        f'<bp:Stoichiometry rdf:ID="s"><bp:physicalEntity>'
        f'<bp:Protein rdf:ID="p">{TP53}</bp:Protein></bp:physicalEntity></bp:Stoichiometry>',
        '<bp:Protein rdf:ID="p"><bp:xref rdf:nodeID="x"/></bp:Protein>'
        '<bp:UnificationXref rdf:nodeID="x" bp:db="LL" bp:id="7157"/>',
        '<bp:Protein rdf:ID="p"><bp:xref rdf:parseType="Resource">'
        "<bp:db>LL</bp:db><bp:id> 7157 </bp:id></bp:xref></bp:Protein>",
        '<bp:Protein rdf:ID="p"><bp:name><![CDATA[TP]]>5<!-- split -->&#51;</bp:name></bp:Protein>',
        '<bp:Protein rdf:ID="p"><bp:entityReference>'
        '<bp:ProteinReference rdf:about="http://identifiers.org/uniprot/P04637"/></bp:entityReference></bp:Protein>',
    ],
)
def test_rarer_spellings(tmp_path, protein):
    body = TRANSCRIPTION.rpartition("\n")[0] + protein
    assert edges_of(read_text(tmp_path, wrap(body))["demo"]) == {"TP53 MYC": -1}


def test_level_two_joins_participants_in_the_same_state(tmp_path):
    doc = Document(level=2)

    def add(kind, **properties):
        return doc.add(kind, **{name.replace("_", "-"): value for name, value in properties.items()})

    def part(symbol, state=None):
        protein = doc.add("protein", symbol, XREF=add("relationshipXref", DB="GENE_SYMBOL", ID=symbol))
        feature = state and add("sequenceFeature", FEATURE_TYPE=add("openControlledVocabulary", TERM=state))
        return add("sequenceParticipant", PHYSICAL_ENTITY=protein, SEQUENCE_FEATURE_LIST=feature)

    def step(controller, type, **sides):
        reaction = add("biochemicalReaction", **sides)
        control = add("control", CONTROLLER=controller, CONTROLLED=reaction, CONTROL_TYPE=type)
        return add("pathwayStep", STEP_INTERACTIONS=[reaction, control])

    pair = add("physicalEntityParticipant", PHYSICAL_ENTITY=add("complex", COMPONENTS=[part("CDK4"), part("CCND1")]))
    steps = [
        step(pair, "ACTIVATION", LEFT=part("JUN", "active"), RIGHT=part("JUN", "phosphorylation")),
        step(part("MAPK8"), "ACTIVATION", LEFT=part("JUN"), RIGHT=part("JUN", "active")),
        step(part("JUN", "active"), "INHIBITION", RIGHT=part("IL2")),
    ]
    add("pathway", NAME="Old", PATHWAY_COMPONENTS=steps)
    flat = doc.read(tmp_path)
    assert edges_of(flat["old"]) == {"JUN IL2": -1, "MAPK8 IL2": -1, "CDK4 IL2": 1, "CCND1 IL2": 1}
    assert read_text(tmp_path, doc.text(nested=True, seed=1)) == flat


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-8", "utf-16"),
        ("ISO-8859-1", "latin-1"),
        ("UTF-8", "latin-1"),
    ],
)
def test_encodings(tmp_path, clean, declared, encoding):
    text = cascade().text().replace("UTF-8", declared).replace("\n", "\r\n")
    assert read_text(tmp_path, text.encode(encoding)) == clean
    assert clean["demopathway"].title == "Réponse à l'interleukine"


def test_gzip_and_a_zip_made_on_a_mac(tmp_path, clean):
    assert read_text(tmp_path, gzip.compress(cascade().text().encode())) == clean
    with zipfile.ZipFile(tmp_path / "Archive.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/demo.owl", cascade().text())
        archive.writestr("__MACOSX/export/._demo.owl", b"\0\5\26\7")
        archive.writestr("export/.DS_Store", b"\0\0\0\1Bud1")
    assert pg.read_biopax(tmp_path / "Archive.zip") == clean


def test_internal_entities_in_attributes_and_comments_read(tmp_path):
    namespace = Document().namespace
    doctype = f'<!DOCTYPE rdf:RDF [<!ENTITY here "{BASE}#"><!ENTITY bp "{namespace}"><!ENTITY xsd "urn:xsd#">]>\n'
    body = TRANSCRIPTION.replace('"#', '"&here;').replace(
        "<bp:name>", '<bp:comment>&xsd;</bp:comment><bp:name rdf:datatype="&xsd;string">'
    )
    text = wrap(body, doctype=doctype).replace(f'xmlns:bp="{namespace}"', 'xmlns:bp="&bp;"')
    assert edges_of(read_text(tmp_path, text)["demo"]) == {"TP53 MYC": -1}


@pytest.mark.parametrize(
    ("declaration", "old", "new"),
    [
        ('[<!ENTITY e "INHIBITION">]', "INHIBITION", "&e;"),
        ('[<!ENTITY e SYSTEM "word.txt">]', "INHIBITION", "&e;"),
        (
            '[<!ENTITY e "<bp:controlType>INHIBITION</bp:controlType>">]',
            "<bp:controlType>INHIBITION</bp:controlType>",
            "&e;",
        ),
        ('[<!ENTITY e SYSTEM "word.txt">]', '<bp:Protein rdf:ID="p">', '&e;<bp:Protein rdf:ID="p">'),
        ('SYSTEM "words.dtd"', '"#p"', '"#p&e;"'),
        ('SYSTEM "words.dtd"', "INHIBITION", "&e;"),
        ("[]", "INHIBITION", "&e;"),
    ],
)
def test_any_other_entity_is_refused_and_never_loaded(tmp_path, monkeypatch, declaration, old, new):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "word.txt").write_text("INHIBITION")
    (tmp_path / "words.dtd").write_text('<!ENTITY e "">')
    text = wrap(TRANSCRIPTION.replace(old, new), doctype=f"<!DOCTYPE rdf:RDF {declaration}>\n")
    with pytest.raises(FileFormatError, match=r"demo\.owl, line \d+: .*(&e;|'e')"):
        read_text(tmp_path, text)


def test_imports_are_not_followed(tmp_path):
    (tmp_path / "more.owl").write_text(cascade().text())
    imports = (
        f'<owl:Ontology rdf:about=""><owl:imports rdf:resource="{(tmp_path / "more.owl").as_uri()}"/></owl:Ontology>'
    )
    assert list(read_text(tmp_path, wrap(imports + TRANSCRIPTION))) == ["demo"]


def test_a_file_cut_short_names_its_last_line(tmp_path):
    with pytest.raises(FileFormatError, match=r"demo\.owl, line 40: the XML is cut short"):
        read_text(tmp_path, "\n".join(cascade().text().splitlines()[:40]))
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wrap('<owl:Class rdf:ID="Pizza"/>'), "line 2: this RDF holds no BioPAX"),
        (wrap(""), "line 2: this RDF holds no BioPAX"),
        ("@prefix bp: <http://www.biopax.org/release/biopax-level3.owl#> .\n", "line 1: this is RDF as Turtle"),
        ('<?xml version="1.0"?>\n<sbml level="3"/>', "line 2: this XML starts with <sbml>"),
    ],
)
def test_what_is_not_biopax(tmp_path, text, cause):
    with pytest.raises(FileFormatError, match=rf"demo\.owl, {cause}"):
        read_text(tmp_path, text)


def _with_other_statements(rng):
    """Damage the objects and keep the XML sound, so that every later stage is reached."""
    doc = cascade()
    ids = list(doc.objects)
    kinds = [kind for kind, _ in doc.objects.values()]
    names = [name for _, properties in doc.objects.values() for name in properties]
    names += ["participant", "physicalEntity", "template", "conversionDirection", "stepProcess", "cellularLocation"]
    for _ in range(rng.randint(1, 25)):
        id, move = rng.choice(ids), rng.random()
        properties = doc.objects[id][1]
        if move < 0.15:
            doc.objects[id] = rng.choice([*kinds, "MolecularInteraction", "Dna", "Rna", "PathwayStep"]), properties
        elif move < 0.3:
            properties.pop(rng.choice([*properties, ""]), None)
        else:
            value = rng.choice(ids) if move < 0.85 else rng.choice(["", " ", "a;b > c", "REVERSIBLE", "7157", ":"])
            properties.setdefault(rng.choice([*properties, rng.choice(names)]), []).append(value)
    del doc.objects[rng.choice(ids)]
    return doc


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_damaged_statements_give_one_result_in_any_order(tmp_path, seed):
    doc = _with_other_statements(random.Random(seed))
    options = {"conversion": ["expression", "interaction"][seed % 2], "through_compounds": seed % 4 == 1}
    pathways = doc.read(tmp_path, **options)
    assert all(pathway.n_edges or pathway.note for pathway in pathways.values())
    assert read_text(tmp_path, doc.text(seed=seed, nested=True, described=seed % 3 == 0), **options) == pathways


@pytest.mark.slow
def test_damaged_bytes_give_a_result_or_our_error(tmp_path):
    rng, outcomes = random.Random(0), set()
    texts = [cascade().text(nested=nested, naming="mixed").encode() for nested in (False, True)]
    for _ in range(400):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 3)):
            start, other = rng.randrange(len(text)), rng.randrange(len(text))
            patch = rng.choice([b"", rng.randbytes(1), b"&x;", b"[", b":", b"//[", text[other : other + 60]])
            text = text[:start] + patch + text[start + rng.choice([0, 1, 30]) :]
        try:
            outcomes.add(type(read_text(tmp_path, text)))
        except PathgraphError as error:
            outcomes.add(type(error))
    assert {pg.PathwayCollection, FileFormatError} <= outcomes
