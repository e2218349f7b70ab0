"""Collections for the tests of stored and exported pathways."""

import numpy as np
from hypothesis import strategies as st

import pathgraph as pg
from pathgraph._graph import EDGE_TYPES


def small_collection():
    """Every column in use, a pair on which two pathways disagree, a lone gene and two pathways with no edges."""
    loop = pg.Pathway(
        "loop",
        {
            "source": ["7157", "4193", "472", "7157"],
            "target": ["4193", "7157", "7157", "1026"],
            "sign": [1, -1, 0, 1],
            "type": ["expression", "modification", "modification", "expression"],
            "subtype": ["expression", "inhibition;ubiquitination", "phosphorylation", ""],
            "distance": [1, 1, 1, 3],
            "via": ["", "", "", "r1;r2"],
            "origin": ["a", "b", "c", "d"],
        },
        nodes={
            "gene": ["7157", "4193", "472", "1026", "581"],
            "symbol": ["TP53", "MDM2", "ATM", "CDKN1A", "BAX"],
            "xrefs": ["uniprot:P04637", "", "", "", ""],
            "x": [1.5, 2, 3, 4, np.nan],
        },
        title="p53, β/γ loop",
        database="KEGG",
        organism="hsa",
        skipped={"relation to a map": 2, "dangling": 1},
    )
    other = pg.Pathway("other", [("7157", "1026", -1), ("7157", "4193", 1), ("X1", "7157", 1)], title="Other")
    genes_only = pg.Pathway("set", [], nodes=["581"], note="It has no relations.")
    return pg.PathwayCollection([loop, other, genes_only, pg.Pathway("void", [])])


_text = st.text("ab \t\n\0;/=é𝛽\udc80", max_size=3)
_name = _text.filter(str.strip)
_gene = st.sampled_from(["1", "10", "2", "a\0b", "a\0c", "é", "A b", "=x"])
_edge = st.tuples(
    _gene, _gene, st.sampled_from([-1, 0, 1]), st.sampled_from(EDGE_TYPES), _text, st.integers(1, 2**31 - 1)
)


@st.composite
def _pathways(draw):
    rows, genes = draw(st.lists(_edge, max_size=8)), draw(st.lists(_gene, unique=True, max_size=4))
    names = ("source", "target", "sign", "type", "via", "distance")
    return pg.Pathway(
        draw(_name),
        {name: [row[place] for row in rows] for place, name in enumerate(names)},
        nodes={
            "gene": genes,
            "symbol": [draw(_text) for _ in genes],
            "y": [draw(st.floats(allow_infinity=False)) for _ in genes],
        },
        title=draw(_text),
        note=draw(_text),
        skipped=draw(st.dictionaries(_text, st.integers(0, 2**40), max_size=2)),
    )


any_collection = st.lists(_pathways(), max_size=4, unique_by=lambda pathway: pathway.id).map(pg.PathwayCollection)


def assert_same(found, expected):
    """Equal, also in what `==` does not look at."""
    assert found == expected
    for id, pathway in expected.items():
        assert np.array_equal(found[id].adjacency(signed=False).toarray(), pathway.adjacency(signed=False).toarray())
        assert list(found[id].skipped.items()) == list(pathway.skipped.items())
        for part in ("_nodes", "_edges"):
            ours, theirs = (getattr(one, part) for one in (found[id], pathway))
            assert [(name, a.dtype) for name, a in ours.items()] == [(name, a.dtype) for name, a in theirs.items()]
        assert vars(found[id]).keys() == vars(pathway).keys()
