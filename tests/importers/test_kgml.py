import itertools
import random
import xml.etree.ElementTree as ET
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kgml_text import compound, entry, gene, group, kgml, reaction, read, relation, signs

import pathgraph as pg
from pathgraph.errors import DataWarning, FileFormatError, LimitError


@pytest.mark.parametrize(
    ("relations", "sign", "type"),
    [
        ([["activation"]], 1, "regulation"),
        ([["expression"]], 1, "expression"),
        ([["repression"]], -1, "expression"),
        ([["inhibition", "ubiquination"]], -1, "modification"),
        ([["inhibition", "missing"], ["activation"]], 1, "regulation"),
        ([["phosphorylation"]], 0, "modification"),
        ([[]], 0, "unknown"),
        ([["indirect"]], 0, "indirect"),
        ([["activation"], ["binding/association"]], 1, "regulation"),
        ([["activation"], ["inhibition"]], 0, "regulation"),
        ([["activation", "inhibition"], ["activation"]], 0, "regulation"),
    ],
)
def test_subtypes_are_pooled(tmp_path, relations, sign, type):
    pathway = read(tmp_path, gene(1), gene(2), *(relation(1, 2, *subtypes) for subtypes in relations))
    assert pathway.edges[["sign", "type"]].to_numpy().tolist() == [[sign, type]]


def test_groups_nest_and_may_loop(tmp_path):
    pathway = read(
        tmp_path, gene(1, 11, 12), gene(2), gene(3), group(8, 9, 1, 77), group(9, 2, 8), relation(9, 3, "inhibition")
    )
    assert signs(pathway) == {("11", "3"): -1, ("12", "3"): -1, ("2", "3"): -1}
    assert pathway.skipped == {"group components that do not exist": 1}


def test_orthologs_are_genes_only_in_reference_maps(tmp_path):
    elements = entry(1, "ko:K1 ko:K2", "ortholog"), entry(2, "ec:1.1.1.1", "enzyme"), relation(1, 2, "activation")
    assert signs(read(tmp_path, *elements, org="ko")) == {("K1", "1.1.1.1"): 1, ("K2", "1.1.1.1"): 1}
    assert read(tmp_path, *elements).note == "no edges: the map has no genes"


def test_what_is_not_used_is_counted(tmp_path):
    ends = gene(1), entry(2, "path:hsa2", "map"), compound(3, "C1")
    pathway = read(tmp_path, *ends, relation(1, 9), relation(1, 2), relation(1, 3), reaction(1, "C1", "C2"))
    assert list(pathway.skipped.values()) == [1, 1, 1, 1]


def test_symbols_and_boxes(tmp_path):
    boxes = gene(1, 7157, 4193, at=(5, 6), label="p53, X..."), gene(2, 7157, at=(7, 8)), gene(3, 1026)
    nodes = read(tmp_path, *boxes, relation(2, 3)).nodes
    assert nodes["symbol"].to_dict() == {"1026": "CDKN1A", "4193": "MDM2", "7157": "TP53"}
    assert nodes["x"].fillna(-1).tolist() == [-1, 5, 7]
    assert read(tmp_path, *boxes[:1], org="mmu").nodes["symbol"].to_dict() == {"4193": "4193", "7157": "p53"}


def test_chains_through_compounds(tmp_path):
    elements = [gene(1), gene(2), gene(3), compound(7, "C05981"), compound(8, "C00076"), compound(9, "C00002")]
    elements += [relation(1, 7, "inhibition"), relation(7, 8, "inhibition"), relation(8, 7, "inhibition")]
    elements += [relation(8, 2, "activation"), relation(7, 3, "activation"), relation(2, 9, "activation")]
    elements += [relation(9, 1, "activation")]
    assert not signs(read(tmp_path, *elements))
    pathway = read(tmp_path, *elements, through_compounds=True)
    assert signs(pathway) == {("1", "2"): 1, ("1", "3"): -1}
    assert pathway.edges[["via", "distance"]].to_numpy().tolist() == [["C05981 > C00076", 3], ["C05981", 2]]
    assert pathway.skipped["relations with a ubiquitous molecule"] == 2


def test_successive_reactions(tmp_path):
    elements = [gene(1), gene(2), gene(3), gene(4), gene(50, 5, extra='reaction="rn:R5"')]
    elements += [reaction(1, "A", "B"), reaction(2, "C", "B", "reversible"), reaction(3, "C", "C00001")]
    elements += [reaction(4, "C00001", "D"), reaction(5, "D", "E").replace('id="5" ', "")]
    pathway = read(tmp_path, *elements, through_compounds=True)
    assert pathway.edges[["source", "target", "sign", "via"]].to_numpy().tolist() == [
        ["1", "2", 1, "B"],
        ["2", "3", 1, "C"],
        ["4", "5", 1, "D"],
    ]


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_order_of_elements_does_not_matter(tmp_path, seed):
    rng = random.Random(seed)
    elements = [gene(i, *rng.sample(range(1, 9), 2), at=(rng.randrange(3), 1), label=f"L{i}") for i in range(6)]
    elements += [group(6, 0, 1), compound(7, "C7"), compound(8, "C8")]
    words = ["activation", "inhibition", "phosphorylation", "expression"]
    elements += [
        relation(rng.randrange(10), rng.randrange(10), *rng.sample(words, rng.randrange(3))) for _ in range(25)
    ]
    elements += [reaction(i, *rng.sample("ABC", 2)) for i in range(3)]
    first = read(tmp_path, *elements, org="mmu", through_compounds=True)
    assert read(tmp_path, *rng.sample(elements, len(elements)), org="mmu", through_compounds=True) == first


def test_no_dtd_is_read(tmp_path):
    (tmp_path / "broken.dtd").write_text("<!this would stop a parser that read it")
    prolog = f'<!DOCTYPE pathway SYSTEM "{(tmp_path / "broken.dtd").as_uri()}">'
    (tmp_path / "map.xml").write_text(kgml(gene(1), prolog=prolog))
    assert pg.read_kgml(tmp_path / "map.xml").genes == ("1",)


@pytest.mark.parametrize("doctype", ['[<!ENTITY e "text">]', '[<!ENTITY e SYSTEM "secret.txt">]', 'SYSTEM "k.dtd"'])
def test_no_entity_is_resolved(tmp_path, doctype):
    (tmp_path / "secret.txt").write_text("text")
    (tmp_path / "map.xml").write_text(kgml(gene(1), title="&e;", prolog=f"<!DOCTYPE pathway {doctype}>"))
    with pytest.raises(FileFormatError, match=r"map\.xml, line \d.*[eE]ntit"):
        pg.read_kgml(tmp_path / "map.xml")


def test_repeated_entry_id(tmp_path):
    with pytest.raises(FileFormatError, match="line 4: the entry's id '1'"):
        read(tmp_path, gene(1), gene(1))


def test_limits(tmp_path):
    with pytest.raises(LimitError, match="1,002,001 edges"):
        read(tmp_path, gene(1, *range(1001)), relation(1, 1))
    with pytest.raises(LimitError, match="nested more than 100"):
        read(tmp_path, gene(200), *(group(i, i + 1) for i in range(200)), relation(0, 200))


@pytest.mark.slow
def test_signed_edge_counts_equal_the_reference(kegg, shared):
    expected = pd.read_csv(shared / "reference/kegg_signed_edge_counts.tsv", sep="\t", index_col=0)
    counts = pd.crosstab(*kegg.edges.query("source != target")[["pathway", "sign"]].to_numpy().T)
    assert list(kegg) == list(expected.index)
    # The reference gives a missing interaction its old sign. The next test covers the maps that have one.
    expected = expected.drop(kegg.edges.query("subtype.str.contains('missing interaction')")["pathway"].unique())
    assert len(expected) == 325
    assert counts.reindex(expected.index, fill_value=0)[[1, -1]].to_numpy().tolist() == expected.to_numpy().tolist()


def plain_signs(root):
    entries = {entry.get("id"): entry for entry in root.iter("entry")}

    def genes(id):
        if id not in entries or entries[id].get("type") != "gene":
            parts = entries[id].iter("component") if id in entries else ()
            return [gene for part in parts for gene in genes(part.get("id"))]
        return [name.removeprefix("hsa:") for name in entries[id].get("name").split()]

    words = {}
    for link in root.iter("relation"):
        own = {subtype.get("name") for subtype in link}
        for pair in itertools.product(genes(link.get("entry1")), genes(link.get("entry2"))):
            words.setdefault(pair, set()).update(() if "missing interaction" in own else own)
    up, down = {"activation", "expression"}, {"inhibition", "repression"}
    return {pair: bool(own & up) - bool(own & down) for pair, own in words.items()}


@pytest.mark.slow
def test_maps_with_a_missing_interaction_equal_a_plain_version(kegg, shared):
    files = [file for file in (shared / "data/kgml/hsa").glob("*.xml") if b"missing interaction" in file.read_bytes()]
    assert len(files) > 5
    for file in files:
        assert signs(kegg[file.stem]) == plain_signs(ET.parse(file).getroot())


def test_an_interaction_that_a_disease_has_lost_has_no_sign():
    (pathway,) = pg.read_pathways(Path(__file__).with_name("missing-interaction.xml")).values()
    assert signs(pathway) == {("472", "11200"): 1, ("11200", "7157"): 1, ("7157", "1026"): 0, ("4193", "7157"): 0}
    assert "missing interaction" in pathway.explain("MDM2", "TP53")


@pytest.mark.slow
def test_every_real_map_is_read(shared):
    with pytest.warns(DataWarning, match="renamed: hsa00020~2"):
        maps = pg.read_kgml(shared / "data/kgml", through_compounds=True)
    assert len(maps) == len(list((shared / "data/kgml").rglob("*.xml")))
    assert maps["ko00051"].skipped["relations to an entry that does not exist"] == 89
    assert "b0114" in maps["eco00010"].genes
    assert signs(maps["hsa00010"])["3098", "2821"] == 1  # hexokinase makes the substrate of the isomerase
