"""SIF, CX, the tables of signalling databases, and edge tables whose columns are known by what they hold."""

import gzip
import json
import random

import pandas as pd
import pytest
from saved_tables import as_text, check_mutations

import pathgraph as pg
from pathgraph._files import limits
from pathgraph.errors import DataWarning, FileFormatError, LimitError


def edges(pathway):
    symbols = pathway.nodes["symbol"]
    return {f"{symbols[edge.source]} {edge.sign:+} {symbols[edge.target]}" for edge in pathway.edges.itertuples()}


def read(tmp_path, content, name="net.txt"):
    (tmp_path / name).write_text(content if isinstance(content, str) else as_text(content, "\t"), encoding="utf-8")
    (pathway,) = pg.read_pathways(tmp_path / name).values()
    return pathway


@pytest.mark.parametrize("gap", ["\t", " "])
def test_sif(tmp_path, gap):
    pathway = read(tmp_path, "ATM activates TP53 CHEK2\nMDM2 inhibits TP53\nMYC pp MAX\nCDK2\n".replace(" ", gap))
    assert edges(pathway) == {"ATM +1 TP53", "ATM +1 CHEK2", "MDM2 -1 TP53", "MYC +0 MAX", "MAX +0 MYC"}
    assert "1017" in pathway.genes
    pg.PathwayCollection(pathway).write(tmp_path / "again.sif")
    assert edges(pg.read_pathways(tmp_path / "again.sif")["again"]) == edges(pathway)


def test_extended_sif_leaves_out_chemicals(tmp_path):
    rows = [
        ["PARTICIPANT_A", "INTERACTION_TYPE", "PARTICIPANT_B", "INTERACTION_DATA_SOURCE"],
        ["TP53", "controls-expression-of", "MDM2", "pid"],
        ["ATP", "interacts-with", "ATM", ""],
        [],
        ["PARTICIPANT", "PARTICIPANT_TYPE"],
        ["ATP", "SmallMoleculeReference"],
    ]
    pathway = read(tmp_path, rows)
    assert pathway.edges[["sign", "type", "origin"]].to_numpy().tolist() == [[0, "expression", "pid"]]
    assert (set(pathway.nodes["symbol"]), sum(pathway.skipped.values())) == ({"TP53", "MDM2", "ATM"}, 1)


OMNIPATH = [
    ["source", "target", "source_genesymbol", "target_genesymbol", "is_directed", "is_stimulation", "is_inhibition"],
    ["COMPLEX:P01106_P61244", "P04637", "MAX_MYC", "TP53", 1, 1, 0],
    ["Q00987", "P04637", "MDM2", "TP53", "True", "True", "True"],
    ["Q13315", "O96017", "ATM", "CHEK2", 0, 0, 0],
]


def test_omnipath(tmp_path, monkeypatch):
    pathway = read(tmp_path, OMNIPATH)
    assert edges(pathway) == {"MYC +1 TP53", "MAX +1 TP53", "MDM2 +0 TP53", "ATM +0 CHEK2", "CHEK2 +0 ATM"}
    assert pathway.edges["conflict"].sum() == 1
    short = [["source", "interaction", "target"], ["MAX_MYC", -1, "TP53"]]
    assert edges(read(tmp_path, short)) == {"MYC -1 TP53", "MAX -1 TP53"}
    monkeypatch.setattr(limits, "EDGES_PER_RELATION", 1)
    for rows in (OMNIPATH, short):
        with pytest.raises(LimitError, match="expands to 2 edges"):
            read(tmp_path, rows)


@pytest.mark.parametrize(
    ("arrow", "expected"),
    [
        ("->", {"ATM +1 TP53"}),
        ("|-", {"TP53 -1 ATM"}),
        ("<-|", {"TP53 +1 ATM", "ATM -1 TP53"}),
        ("-", {"TP53 +0 ATM", "ATM +0 TP53"}),
    ],
)
def test_reactome_s_functional_interactions(tmp_path, arrow, expected):
    rows = [["Gene1", "Gene2", "Annotation", "Direction", "Score"], ["ATM", "TP53", "activate; input", arrow, 0.9]]
    pathway = read(tmp_path, rows)
    assert (edges(pathway), set(pathway.edges["weight"].abs())) == (expected, {0.9})


SIGNOR = [
    ["ENTITYA", "TYPEA", "IDA", "ENTITYB", "TYPEB", "IDB", "EFFECT", "MECHANISM"],
    ["Dimer", "complex", "SIGNOR-C1", "TP53", "protein", "P04637", "down-regulates quantity by repression", ""],
    ["ATM", "protein", "Q13315", "Death", "phenotype", "SIGNOR-PH1", "up-regulates", ""],
]


def test_signor_s_complexes_nest_and_come_from_their_own_table(tmp_path):
    with pytest.warns(DataWarning, match="does not list the members of Dimer"):
        assert not read(tmp_path, SIGNOR).n_edges
    (tmp_path / "complexes.csv").write_text(
        'SIGNOR ID;COMPLEX NAME;LIST OF ENTITIES\nSIGNOR-C1;Dimer;"P01106, SIGNOR-C2"\nSIGNOR-C2;In;"P61244, SIGNOR-C1"'
    )
    (pathway,) = pg.read_pathways(tmp_path).values()
    assert (edges(pathway), set(pathway.edges["type"])) == ({"MYC -1 TP53", "MAX -1 TP53"}, {"expression"})


CX = [
    {"@context": [{"uniprot": "https://example.org/"}]},
    {"nodes": [{"@id": 0, "n": "p53", "r": "uniprot:P04637"}, {"@id": 1, "n": "Myc family"}, {"@id": 2, "n": "cAMP"}]},
    {"edges": [{"@id": 5, "s": 0, "t": 1, "i": "down-regulates activity"}, {"@id": 6, "s": 2, "t": 0}]},
    {"nodeAttributes": [{"po": 1, "n": "member", "v": ["hgnc.symbol:MYC", "hgnc.symbol:MYCN"]}]},
    {"nodeAttributes": [{"po": 2, "n": "type", "v": "smallmolecule"}]},
    {"networkAttributes": [{"n": "name", "v": "Mine"}]},
]
CX2 = [
    {"CXVersion": "2.0"},
    {"attributeDeclarations": [{"edges": {"interaction": {"a": "k", "v": "down-regulates activity"}}}]},
    {"nodes": [{"id": 0, "v": {"name": "TP53"}}, {"id": 1, "v": {"member": ["MYC", "MYCN"]}}]},
    {"nodes": [{"id": 2, "v": {"name": "cAMP", "represents": "CHEBI:17489"}}]},
    {"edges": [{"id": 5, "s": 0, "t": 1}, {"id": 6, "s": 2, "t": 0, "v": {"k": "binds"}}]},
    {"networkAttributes": [{"name": "Mine"}]},
]


@pytest.mark.parametrize("aspects", [CX, CX2])
def test_cx_from_any_first_aspect(tmp_path, aspects):
    for first in range(len(aspects)):
        pathway = read(tmp_path, json.dumps(aspects[first:] + aspects[:first], indent=first or None))
        assert edges(pathway) == {"TP53 -1 MYC", "TP53 -1 MYCN"}
        assert (pathway.title, sum(pathway.skipped.values())) == ("Mine", 1)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (json.dumps(CX)[:-30], FileFormatError, "line 1: the JSON is cut short"),
        ('[{"nodes": [1]}]', FileFormatError, "not a network in CX"),
        ('[{"nodes": ' + "[" * 10**5, LimitError, "nested"),
        ("ATM\tactivates\tTP53\nMDM2\tinhibits\n", FileFormatError, "line 2"),
    ],
    ids=["cut", "other JSON", "deep", "SIF"],
)
def test_refusals(tmp_path, text, error, message):
    with pytest.raises(error, match=message):
        read(tmp_path, text)


@pytest.mark.slow
@pytest.mark.parametrize("rows", [OMNIPATH, SIGNOR, [["ATM", "activates", "TP53", "MYC"], ["MYC", "pp", "MAX"]]])
def test_mutations(tmp_path, rows):
    check_mutations(rows, pg.read_pathways, tmp_path / "net", count=100)


@pytest.mark.parametrize(
    "columns",
    [
        {"from": ["ATM", "MDM2"], "to": ["TP53"] * 2, "source": ["kegg", "pid"], "sign": [1, -1]},
        {"source": ["kegg", "pid"], "tf": ["ATM", "MDM2"], "target": ["TP53"] * 2, "mor": [1, -1]},
        {"src": ["ATM", "MDM2"], "dest": ["TP53"] * 2, "type": ["Process(activation)", "Control(Out: INHIBITION)"]},
        {"src": ["ATM", "MDM2"], "dest": ["TP53"] * 2, "weight": [0.5, 2], "how": ["activates", "represses"]},
        {"src": ["ATM\u200e", "MDM2"], "dest": ["TP53", "TP\xad53"], "sing": [1, -1], "pathway": ["a b", "a\xa0b"]},
    ],
)
def test_columns_are_found_by_what_they_hold(columns):
    (pathway,) = pg.read_pathways(pd.DataFrame(columns)).values()
    assert edges(pathway) == {"ATM +1 TP53", "MDM2 -1 TP53"}


@pytest.mark.parametrize("header", [[], [["kinase", "substrate", "how"]]])
def test_ends_with_no_known_name_are_read_with_a_warning(tmp_path, header):
    with pytest.warns(DataWarning, match="edges are taken to run from"):
        assert edges(read(tmp_path, [*header, ["ATM", "TP53", 1], ["MDM2", "MYC", -1]])) == {
            "ATM +1 TP53",
            "MDM2 -1 MYC",
        }


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*does not list the members")
def test_real_files_in_any_order(shared, tmp_path):
    shuffle = random.Random(0).shuffle
    paths = [
        path for name in ("sif", "cx", "omnipath", "signor") for path in (shared / "data/formats" / name).iterdir()
    ]
    assert len(paths) == 13
    for path in paths:
        text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode()
        if path.parent.name == "cx":
            aspects = json.loads(text)
            for part in (aspects, *(v for aspect in aspects for v in aspect.values() if isinstance(v, list))):
                shuffle(part)
            text = json.dumps(aspects)
        else:
            blocks = [block.splitlines() for block in text.replace("\r", "").strip("\n").split("\n\n")]
            for block in blocks:
                shuffle(body := block[1:])
                block[1:] = body
            text = "\n\n".join(map("\n".join, blocks))
        (copy := tmp_path / path.name.removesuffix(".gz")).write_text(text, encoding="utf-8")
        found = pg.read_pathways(copy)
        assert found.genes
        assert found == pg.read_pathways(path)


def test_names_that_look_alike_are_named(tmp_path):
    with pytest.warns(DataWarning, match="look alike.*JUN and jun"):
        pathway = read(tmp_path, [["from", "to", "sign"], ["MYC", "jun", 1], ["JUN", "ＴＰ５３", 1], ["ATM", "MYC", 1]])
    assert "JUN +1 TP53" in edges(pathway)


@pytest.mark.parametrize(
    ("flags", "sign"), [((1, 1, 0, 1), -1), ((1, 1, 1, 0), 1), ((1, 1, 1, 1), 0), ((0, 1, 0, 0), -1)]
)
def test_omnipath_s_consensus_decides(tmp_path, flags, sign):
    header = [*OMNIPATH[0], "consensus_stimulation", "consensus_inhibition"]
    pathway = read(tmp_path, [header, ["P49757", "P46531", "NUMB", "NOTCH1", 1, *flags]])
    assert edges(pathway) == {f"NUMB {sign:+} NOTCH1"}


@pytest.mark.parametrize("kind", [bool, int, float])
@pytest.mark.parametrize("ends", [["source", "target"], ["source_genesymbol", "target_genesymbol"], ["from", "to"]])
@pytest.mark.parametrize(
    "flags",
    [["is_stimulation", "is_inhibition"], ["consensus_stimulation", "consensus_inhibition"], ["is_inhibition"]],
)
def test_columns_of_yes_and_no_in_a_table_of_several_pathways(tmp_path, kind, ends, flags):
    rows = [
        ["a", "ATM", "TP53", *map(kind, (1, 0)[-len(flags) :])],
        ["b", "MDM2", "TP53", *map(kind, (0, 1)[-len(flags) :])],
    ]
    (tmp_path / "net.tsv").write_text(as_text([["pathway", *ends, *flags], *rows], "\t"))
    found = pg.read_pathways(tmp_path / "net.tsv")
    assert {id: edges(pathway) for id, pathway in found.items()} == {"a": {"ATM +1 TP53"}, "b": {"MDM2 -1 TP53"}}


@pytest.mark.parametrize(
    ("name", "attribute", "value", "kind"),
    [
        ("Activation", "polarity", "negative", "regulation"),
        ("Dephosphorylation", "polarity", "negative", "modification"),
        ("interacts with", "is_inhibition", True, "binding"),
        ("directlyDecreases", "citation", "pubmed:1", "regulation"),
    ],
)
def test_signs_in_the_attributes_of_cx(tmp_path, name, attribute, value, kind):
    aspects = [
        {"nodes": [{"@id": 0, "n": "DUSP6"}, {"@id": 1, "n": "MAPK1"}]},
        {"edges": [{"@id": 2, "s": 0, "t": 1, "i": name}]},
        {"edgeAttributes": [{"po": 2, "n": attribute, "v": value}]},
    ]
    pathway = read(tmp_path, json.dumps(aspects))
    assert (edges(pathway), pathway.edges["type"].item()) == ({"DUSP6 -1 MAPK1"}, kind)


def test_kegggraph_s_subtypes(tmp_path):
    rows = [
        ["from", "to", "type", "subtype"],
        ["hsa:472", "hsa:7157", "PPrel", "activation"],
        ["hsa:472", "hsa:7157", "PPrel", "phosphorylation"],
        ["hsa:4193", "hsa:7157", "PPrel", "inhibition"],
        ["hsa:7157", "hsa:4193", "GErel", "expression"],
        ["hsa:7157", "hsa:1026", "GErel", "expression"],
        ["hsa:7157", "hsa:1026", "GErel", "missing interaction"],
    ]
    pathway = read(tmp_path, rows)
    assert edges(pathway) == {"ATM +1 TP53", "MDM2 -1 TP53", "TP53 +1 MDM2", "TP53 +0 CDKN1A"}
    assert pathway.edges["type"].tolist() == ["regulation", "modification", "expression", "expression"]


def test_each_direction_of_a_functional_interaction_has_its_own_type(tmp_path):
    rows = [["Gene1", "Gene2", "Annotation", "Direction"], ["MDM2", "TP53", "expression regulated by; inhibit", "<-|"]]
    found = read(tmp_path, rows).edges
    assert found[["source", "sign", "type"]].to_numpy().tolist() == [
        ["4193", -1, "regulation"],
        ["7157", 1, "expression"],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "ATM\tactivates\tTP53\nTotal\t\t1\n",
        "ATM activates TP53\nTotal: 1\n",
        "source,target,sign\nATM,TP53,1\nTotal,29,\n",
    ],
)
def test_totals_are_not_genes(tmp_path, text):
    assert set(read(tmp_path, text).nodes["symbol"]) == {"ATM", "TP53"}


@pytest.mark.parametrize(
    "text", ["ATM\tactivates\tTP53\tsee the lab book\n", "ATM activates TP53 # see the lab book\n"]
)
def test_remarks_are_not_genes(tmp_path, text):
    with pytest.warns(DataWarning, match="see the lab book"):
        assert edges(read(tmp_path, text)) == {"ATM +1 TP53"}


def test_a_plain_word_after_symbols_is_a_remark(tmp_path):
    with pytest.warns(DataWarning, match="Network, checked"):
        pathway = read(tmp_path, "Network\nATM\tactivates\tTP53\tchecked\n", "net.sif")
    assert set(pathway.nodes["symbol"]) == {"ATM", "TP53"}
