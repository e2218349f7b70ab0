"""The Gene Ontology: a user's own files, and the shipped sets. The small ontology here is made up."""

import gzip

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg
from pathgraph._genes.orthologs import orthologs_between
from pathgraph.data import build_ontology
from pathgraph.errors import DataWarning, FileFormatError, InputError, NotFoundError

OBO = """format-version: 1.2
data-version: releases/2030-01-02
default-namespace: biological_process

[Term]
id: GO:1
name: root

[Term]
id: GO:2
name: death\\, of cells
alt_id: GO:20
is_a: GO:1 ! root

[Term]
id: GO:3
name: a step of death
relationship: part_of GO:2 {source="x"} ! death

[Term]
id: GO:4
name: regulation of death
is_a: GO:1
relationship: regulates GO:2

[Term]
id: GO:5
name: obsolete thing
is_a: GO:1
is_obsolete: true

[Term]
id: GO:6
name: binding
namespace: molecular_function

[Typedef]
id: part_of
is_a: overlaps
"""
TP53, MDM2, BAX = "7157", "4193", "581"
ROWS = [
    ("P04637", "TP53", TP53, "involved_in", "GO:3"),
    ("A0A999ZZZ9", "MDM2", MDM2, "involved_in", "GO:4"),
    ("Q07812", "BAX", BAX, "", "GO:20"),
    ("Q07812", "BAX", BAX, "NOT|involved_in", "GO:4"),
    ("P04637", "TP53", TP53, "does_NOT_enable", "GO:6"),
    ("Q07812", "BAX", BAX, "enables", "GO:6"),
]
EXPECTED = {"GO:1": {TP53, MDM2, BAX}, "GO:2": {TP53, BAX}, "GO:3": {TP53}, "GO:4": {MDM2}, "GO:6": {BAX}}


def gaf(rows, taxon="9606", database="UniProtKB"):
    lines = (
        [database, id, symbol, qualifier, term, "PMID:1", "IDA", "", "P", "a, name", "", "protein", f"taxon:{taxon}"]
        for id, symbol, _, qualifier, term in rows
    )
    return "!gaf-version: 2.2\n" + "".join("\t".join([*line, "20300102", "X", "", ""]) + "\n" for line in lines)


def gene2go(rows, taxon="9606"):
    return "".join(
        f"{taxon}\t{gene}\t{term}\tIDA\t{qualifier.replace('|', ' ') or '-'}\tname\t-\tProcess\n"
        for _, _, gene, qualifier, term in rows
    )


@pytest.fixture
def read(tmp_path):
    def read(annotations, obo=OBO, **options):
        (tmp_path / "go.obo").write_text(obo)
        (tmp_path / "annotations.gz").write_bytes(gzip.compress(annotations.encode()))
        return pg.read_ontology(tmp_path / "go.obo", tmp_path / "annotations.gz", **options)

    return read


def sets(pathways):
    return {id: set(pathway.genes) for id, pathway in pathways.items()}


HEADER = "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\tPubMed\tCategory\n"


@pytest.mark.parametrize("annotations", [gaf(ROWS), gene2go(ROWS), HEADER + gene2go(ROWS), HEADER[1:] + gene2go(ROWS)])
def test_genes_go_up_by_is_a_and_part_of_only(read, annotations):
    pathways = read(annotations)
    assert sets(pathways) == EXPECTED
    death = pathways["GO:2"]
    assert (death.title, death.version, death.organism) == ("death, of cells", "2030-01-02", "Homo sapiens")
    assert (death.database, pathways["GO:6"].database) == ("GO biological process", "GO molecular function")
    assert death.nodes["symbol"].tolist() == ["BAX", "TP53"]


def test_namespace_and_bounds(read):
    assert list(read(gaf(ROWS), namespace="molecular_function")) == ["GO:6"]
    assert list(read(gaf(ROWS), min_genes=2, max_genes=2)) == ["GO:2"]
    with pytest.raises(NotFoundError, match="Did you mean 'biological_process'"):
        read(gaf(ROWS), namespace="biological process")
    with pytest.raises(InputError, match="No term is left for the 3 genes"):
        read(gaf(ROWS), min_genes=4)


def test_terms_that_are_obsolete_or_absent_are_counted(read):
    lost = [("P04637", "TP53", TP53, "", term) for term in ("GO:5", "GO:98", "GO:99")]
    with pytest.warns(
        DataWarning, match=r"Of 7 annot.*2 to 2 terms that .* lacks \(GO:98, GO:99\), and 1 to 1 term .*obsolete"
    ):
        assert sets(read(gaf(ROWS + lost))) == EXPECTED
    with pytest.raises(InputError, match="Of 3 annotations"):
        read(gaf(lost))


def test_several_species_need_a_choice(read):
    both = gene2go([("", "", "22059", "", "GO:4")], "10090") + gene2go(ROWS)
    with pytest.raises(InputError, match=r"2 species: Homo sapiens \(6 rows\), Mus musculus \(1 row\)"):
        read(both)
    assert sets(read(both, organism="human")) == EXPECTED
    assert read(both, organism=10090).genes == ("22059",)
    with pytest.raises(InputError, match="no row of Danio rerio"):
        read(both, organism="zebrafish")


def test_the_genes_of_other_species(read):
    rat = read(gaf([("3889", "Tp53", "", "", "GO:1")], "10116", "RGD"))
    assert rat.genes == ("24842",)
    fission_yeast = read(gaf([("SPBC11B10.09", "cdc2", "", "", "GO:1")], "284812", "PomBase"))["GO:1"]
    assert fission_yeast.nodes["xrefs"].to_dict() == {"cdc2": "pombase:SPBC11B10.09"}


@pytest.mark.parametrize(
    ("annotations", "obo", "message"),
    [
        (gaf(ROWS), OBO.replace("name: root", "name: root\nis_a: GO:3"), "cycle.*3 terms.*GO:1, GO:2, GO:3"),
        (gaf(ROWS), OBO.replace("name: root", "name: root\nis_a: GO:1"), "cycle.*1 term"),
        (OBO, gaf(ROWS), "ontology first"),
        (gaf(ROWS) + "UniProtKB\tP04637\tTP", OBO, "line 8 is not a row of a GAF"),
        ("!gaf-version: 2.2\n", OBO, "no annotations"),
    ],
)
def test_bad_files(read, annotations, obo, message):
    with pytest.raises(FileFormatError, match=message):
        read(annotations, obo)


def test_a_random_ontology_agrees_with_networkx(read):
    rng = np.random.default_rng(0)
    graph = nx.DiGraph((f"GO:{term}", f"GO:{up}") for term in range(1, 200) for up in rng.integers(0, term, 2))
    links = ("is_a:", "relationship: part_of")
    obo = "".join(f"[Term]\nid: {id}\n" + "".join(f"{rng.choice(links)} {up}\n" for up in graph[id]) for id in graph)
    rows = [("", "", str(rng.integers(1, 90)), "", f"GO:{rng.integers(200)}") for _ in range(300)]
    expected = {}
    for _, _, gene, _, term in rows:
        for each in {term, *nx.descendants(graph, term)}:
            expected.setdefault(each, set()).add(gene)
    assert sets(read(gene2go(rows), obo)) == expected


def test_a_real_gaf_file(shared):
    folder = shared / "data/formats/go"
    yeast = pg.read_ontology(folder / "go-basic.obo.gz", folder / "sgd_2.2.gaf.gz")
    assert all(map(str.isdecimal, yeast.genes))
    assert "HSP104" in set(yeast["GO:0009408"].nodes["symbol"])


@pytest.mark.slow
def test_the_shipped_terms_and_their_bounds():
    yeast = pg.databases.load("go", "yeast")
    sizes = yeast.summary()["n_genes"]
    assert (sizes.min(), sizes.max() <= 500, yeast["GO:0009408"].title) == (5, True, "response to heat")
    assert pg.databases.load("go", "yeast", min_genes=10, max_genes=20) == yeast.select(min_genes=10, max_genes=20)
    assert "GO:0008150" in pg.databases.load("go", "yeast", min_genes=1000, max_genes=10_000)
    assert len(pg.databases.load("hallmark", max_genes=199)) < 50
    with pytest.raises(InputError, match="min_genes is 600, which is more than max_genes, 500"):
        pg.databases.load("go", min_genes=600)
    with pytest.raises(InputError, match="max_genes must be a whole number"):
        pg.databases.load("go", max_genes=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "short", "organism"),
    [("go", "BP", "yeast"), ("go_function", "MF", "human"), ("go_component", "CC", "rat")],
)
def test_the_shipped_sets_agree_with_networkx_on_the_sources(shared, name, short, organism):
    terms = pd.read_csv(shared / "data/open/go/terms.tsv.gz", sep="\t", keep_default_na=False)
    graph = nx.DiGraph()
    for row in terms[terms["namespace"] == short].itertuples():
        graph.add_node(row.id)
        graph.add_edges_from((row.id, up) for up in f"{row.is_a}|{row.part_of}".split("|") if up)
    latin = "Saccharomyces_cerevisiae" if organism == "yeast" else "Homo_sapiens"
    rows = pd.read_csv(shared / f"data/open/go/annotations_{latin}.tsv.gz", sep="\t", dtype=str)
    expected = {}
    for term, genes in rows[rows["go_id"].isin(graph.nodes)].groupby("go_id")["entrez"]:
        if organism == "rat":
            genes = [each for gene in genes for each in orthologs_between("human", "rat").get(gene, ())]
        for each in {term, *nx.descendants(graph, term)}:
            expected.setdefault(each, set()).update(genes)
    assert sets(pg.databases.load(name, organism)) == {id: s for id, s in expected.items() if 5 <= len(s) <= 500}


@pytest.mark.slow
def test_the_files_are_what_the_script_makes_today(shared):
    for path, arrays in build_ontology.build(shared / "data").items():
        with np.load(path) as file:
            np.testing.assert_equal(dict(file), arrays)
