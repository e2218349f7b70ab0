"""Files past the limits are refused before they cost much memory."""

import tracemalloc

import pytest
from biopax_files import Document, Ref, read_text, wrap

from pathgraph._files import limits
from pathgraph.errors import LimitError


def family(doc, size, first):
    return doc.family(*(doc.add("Protein", xref=doc.xref("LL", str(first + n))) for n in range(size)))


@pytest.mark.parametrize("depth", [limits.NESTING_DEPTH + 1, 20_000])
def test_deep_xml(tmp_path, depth):
    body = "<bp:Complex><bp:component>" * depth + "</bp:component></bp:Complex>" * depth
    with pytest.raises(LimitError, match=r"demo\.owl.* nest"):
        read_text(tmp_path, wrap(body))


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(("depth", "refused"), [(limits.NESTING_DEPTH - 5, False), (limits.NESTING_DEPTH + 5, True)])
def test_deep_complexes(tmp_path, depth, refused, cyclic):
    doc = Document()
    inner = doc.complex(doc.protein("TP53"), Ref("top") if cyclic else None)
    for _ in range(depth):
        inner = doc.complex(inner, inner)
    doc.transcription("MDM2", doc.add("Complex", "top", component=inner))
    if refused:
        with pytest.raises(LimitError, match=r"demo\.owl: complexes or families are nested more than 100 deep"):
            doc.read(tmp_path)
    else:
        assert doc.graph(tmp_path).n_edges == 1


def test_deep_pathways(tmp_path):
    doc = Document()
    inner = doc.transcription("MDM2")
    for number in range(3000):
        inner = doc.pathway(f"Level {number}", [inner])
    with pytest.raises(LimitError, match="pathways are nested more than 100 deep"):
        doc.read(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("conversion", ["expression", "interaction"])
@pytest.mark.parametrize(
    ("size", "count", "cause"), [(1100, 1, "expands to 1,210,000 edges"), (900, 7, "past a limit")]
)
def test_huge_families_are_refused_before_they_expand(tmp_path, conversion, size, count, cause):
    doc = Document()
    factors = family(doc, size, 10**9)
    for number in range(count):
        doc.transcription(family(doc, size, 2 * 10**9 + number * size), factors)
    text = doc.text()
    tracemalloc.start()
    try:
        with pytest.raises(LimitError, match=cause):
            read_text(tmp_path, text, conversion=conversion)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 60e6


def test_limits_on_a_whole_file(tmp_path, monkeypatch):
    doc = Document()
    doc.transcription(family(doc, 10, 100), family(doc, 10, 200))
    for number in range(5):
        doc.pathway(f"Copy {number}")
    assert len(doc.read(tmp_path).edges) == 500
    monkeypatch.setattr(limits, "EDGES_PER_FILE", 499)
    with pytest.raises(LimitError, match="499 in one file"):
        doc.read(tmp_path)
    monkeypatch.setattr(limits, "NESTED_MEMBERS", 19)
    with pytest.raises(LimitError, match="more than 19 members"):
        doc.read(tmp_path)


def test_links_that_were_not_held_are_found_again(tmp_path, monkeypatch):
    doc = Document()
    doc.transcription("MDM2", doc.protein("TP53"))
    expected = doc.read(tmp_path)
    monkeypatch.setattr("pathgraph.importers._biopax.graphs._HELD_LINKS", 0)
    assert doc.read(tmp_path) == expected


def test_entities_that_multiply(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    doctype = f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "text">{entities}]>'
    with pytest.raises(LimitError, match="entities expand too far"):
        read_text(tmp_path, wrap('<bp:Protein rdf:about="&e9;"/>', doctype=doctype))


def test_a_very_long_route_is_followed_and_told_in_short(tmp_path):
    doc = Document()
    forms = [doc.protein("JUN") for _ in range(2000)]
    for number in range(1999):
        doc.reaction(forms[number], forms[number + 1], None if number else doc.protein("SRC"))
    doc.transcription("IL2", forms[-1])
    edge = doc.graph(tmp_path).edges.set_index("source").loc["6714"]
    assert edge["distance"] == 2000
    assert edge["via"].endswith("and 1,970 more")
