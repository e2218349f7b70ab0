from itertools import zip_longest

import pandas as pd
import pytest
from made_studies import study
from saved_tables import FORMS, as_text, check_mutations

import pathgraph as pg
from pathgraph._files import limits
from pathgraph.errors import DataWarning, FileFormatError, LimitError

SETS = [
    ["Damage, early", "Réponse", "TP53", "MDM2", "H2AFX", "ATM"],
    ["Growth", "na", "MYC", "CDK2"],
    ["Viral", "https://example.org/set", "STAT1", "IRF1", "gag"],
]
GENES = {"Damage, early": {"7157", "4193", "3014", "472"}, "Growth": {"4609", "1017"}, "Viral": {"6772", "3659", "gag"}}
SAVED = ["tab", "comma", "semicolon", "UTF-16", "Windows-1252", "carriage returns", "xlsx", "comments", "stray spaces"]


def read(tmp_path, content, name="sets.txt"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else as_text(content, "\t").encode())
    return pg.read_pathways(tmp_path / name)


def members(sets):
    return {id: set(pathway.genes) for id, pathway in sets.items()}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("rows", [SETS, list(zip_longest(*SETS, fillvalue=""))], ids=["gmt", "gmx"])
def test_either_layout_is_found_by_content(tmp_path, rows, form):
    found = read(tmp_path, FORMS[form](rows))
    assert members(found) == GENES
    assert [(p.title, p.n_edges) for p in found.values()] == [("Réponse", 0), ("", 0), ("", 0)]


def test_a_missing_description_costs_no_gene(tmp_path):
    assert members(read(tmp_path, [[row[0], *row[2:]] for row in SETS], "sets.gmt")) == GENES


def test_other_programs_habits(tmp_path):
    found = read(tmp_path, [["Apoptosis", "R-HSA-109581", "TP53", "TP53"], ["Enrichr", "", "MYC,1.0", "CDK2,1.0"]])
    assert members(found) == {"Enrichr": {"4609", "1017"}, "R-HSA-109581": {"7157"}}
    assert (found["R-HSA-109581"].title, found["R-HSA-109581"].skipped) == ("Apoptosis", {"genes listed again": 1})


def test_mouse_sets_and_long_tables():
    found = pg.read_pathways(pd.DataFrame({"gs_name": ["a", "a", "b"], "gene_symbol": ["Trp53", "Mdm2", "Myc"]}))
    assert members(found) == {"a": {"22059", "17246"}, "b": {"17869"}}
    assert found["a"].organism == "Mus musculus"


def test_an_export_reads_back(tmp_path):
    sets = read(tmp_path, SETS).select(["Growth", "Viral"])
    for name, naming in (("a.gmt", "symbol"), ("b.gmt.gz", "id"), ("c.h5", "id")):
        sets.write(tmp_path / name, gene_names=naming)
        assert members(pg.read_pathways(tmp_path / name)) == members(sets)
    with pytest.warns(DataWarning, match="gene sets, with no edges"):
        sets.write(tmp_path / "edges.tsv")


def test_refusals(tmp_path, monkeypatch):
    with pytest.raises(FileFormatError, match="not a pathway file"):
        read(tmp_path, [["gene", "s1", "s2", "s3"], ["TP53", 7157, 4193, 472], ["MYC", 4609, 1017, 19]])
    with pytest.raises(FileFormatError, match="no name: MYC"):
        read(tmp_path, [*SETS, ["", "na", "MYC"]])
    monkeypatch.setattr(limits, "SET_MEMBERS", 8)
    with pytest.raises(LimitError, match="line 2"):
        read(tmp_path, SETS)


def test_mutations(tmp_path):
    check_mutations(SETS, pg.read_pathways, tmp_path / "sets.gmt", count=100)


def test_the_hallmark_sets(shared):
    symbols, entrez = (shared / f"data/open/hallmark/h.all.v2024.1.Hs.{kind}.gmt" for kind in ("symbols", "entrez"))
    expected = {row[0]: set(row[2:]) for row in (line.split("\t") for line in entrez.read_text().splitlines())}
    assert members(pg.read_pathways(entrez)) == expected
    assert sum(len(expected[id] - genes) for id, genes in members(pg.read_pathways(symbols)).items()) < 10


def test_the_test_and_the_search_say_that_a_set_has_no_wiring():
    adata = study()
    pg.pp.attach(adata, pg.PathwayCollection(pg.Pathway("set", [], nodes=adata.var_names)))
    with pytest.warns(DataWarning, match="a gene set, with no edges and so no wiring"):
        pg.tl.graph_test(adata, "group")
    with pytest.raises(pg.errors.InputError, match="no wiring to search"):
        pg.tl.find_subgraphs(adata, "group")


@pytest.mark.parametrize("name", ["go.gmt", "go.txt"])
@pytest.mark.parametrize("titles", [("proteasome complex", "regulator complex"), ("up", "down"), ("binding", "target")])
def test_sets_are_never_taken_for_a_network(tmp_path, name, titles):
    found = read(tmp_path, [["GO:1", titles[0], "PSMA1", "PSMA2"], ["GO:2", titles[1], "JUN", "SRC", "MYC"]], name)
    assert {id: (each.n_genes, each.n_edges) for id, each in found.items()} == {"GO:1": (2, 0), "GO:2": (3, 0)}


def test_remarks_and_counts_are_not_genes(tmp_path):
    with pytest.warns(DataWarning, match="checked on 3 May"):
        assert members(read(tmp_path, [[*row, "checked on 3 May"] for row in SETS], "sets.gmt")) == GENES
    counted = [*([*row, len(row) - 2] for row in SETS), ["Total", "", 9]]
    assert members(read(tmp_path, counted, "sets.gmt")) == GENES
    compounds = [["TCA", "", "citric acid", "malic acid", "ATP"]]
    assert read(tmp_path, compounds, "compounds.gmt")["TCA"].n_genes == 3


def test_sets_equal_those_made_one_by_one(tmp_path):
    nodes = {"gene": ["7157", "4193", "gag"], "symbol": ["TP53", "MDM2", "gag"]}
    expected = pg.Pathway("a", [], nodes=nodes, organism="Homo sapiens", skipped={"genes listed again": 1})
    assert read(tmp_path, [["a", "", "TP53", "gag", "MDM2", "ENSG00000141510"], SETS[1]], "sets.gmt")["a"] == expected
