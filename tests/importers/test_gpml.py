import random
import zipfile

import pandas as pd
import pytest
from gpml_text import caption, line, node, written
from kgml_text import signs
from lxml import etree

import pathgraph as pg
from pathgraph._files import limits
from pathgraph._files.shipped import drawings_file
from pathgraph.data import build_databases
from pathgraph.errors import FileFormatError, LimitError

WIKIPATHWAYS = "data/open/wikipathways"


def read(tmp_path, *elements, organism="Xenopus laevis", **options):
    return pg.read_pathways(written(tmp_path, *elements, organism=organism), **options)["WP7"]


GENES = [node(id) for id in "ABCD"]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([line("A", "B", "mim-stimulation"), line("B", "C", "TBar"), line("C", "D")], {"AB": 1, "BC": -1, "CD": 0}),
        ([line("A", "B", "mim-binding"), line("B", "C", "mim-conversion")], {"AB": 0, "BC": 0}),
        ([line("A", "B", back="TBar"), line("C", "D", "Arrow", back="TBar")], {"BA": -1, "CD": 1, "DC": -1}),
        ([line("A", "B", "Arrow"), line("A", "B", "TBar")], {"AB": 0}),
        ([line("A", "B", "TBar", "x"), line("C", "x", "TBar")], {"AB": -1, "CB": 1}),
        ([line("A", "B", "mim-conversion", "x"), line("C", "x", "mim-catalysis", "y"), line("D", "y", "TBar")],
         {"AB": 0, "CB": 1, "DB": -1}),
        ([line("A", "B", "TBar", "x"), line("x", "C", "TBar")], {"AB": -1, "AC": -1}),
        ([line("A", "B", "TBar", "x"), line("C", "x")], {"AB": -1, "CB": -1}),
        ([line("A", "y", "Arrow", "x"), line("B", "x", "Arrow", "y")], {}),
        ([line("A", "B", "Arrow", tag="GraphicalLine"), line("C", "D", tag="GraphicalLine")], {"AB": 1}),
    ],
)  # fmt: skip
def test_lines_and_anchors(tmp_path, lines, expected):
    pathway = read(tmp_path, *GENES, *lines)
    assert {"".join(pair): sign for pair, sign in signs(pathway).items()} == expected
    assert read(tmp_path, *lines[::-1], *GENES[::-1]) == pathway


@pytest.mark.parametrize(
    "head", ["mim-conversion", "mim-cleavage", "mim-modification", "mim-branching-left", "mim-gap", "mim-translocation"]
)
def test_what_acts_on_any_kind_of_conversion_keeps_its_sign(tmp_path, head):
    lines = line("A", "B", head, "x"), line("C", "x", "mim-catalysis"), line("D", "x", "TBar")
    assert signs(read(tmp_path, *GENES, *lines)) == {("A", "B"): 0, ("C", "B"): 1, ("D", "B"): -1}


@pytest.mark.parametrize(
    ("outcome", "host", "head", "sign"),
    [
        (caption("o", "Apoptosis"), "Arrow", "TBar", -1),
        (caption("o", "Apoptosis"), "TBar", "TBar", -1),
        (caption("o", "Apoptosis"), "Arrow", "mim-catalysis", 0),
        (caption("o", "Fragments"), "mim-conversion", "TBar", 0),
        (caption("o", "Degradation"), "Arrow", "mim-catalysis", -1),
        (caption("o", shape="mim-degradation"), "mim-conversion", "TBar", 1),
    ],
)
def test_a_line_on_one_that_leads_to_a_caption_acts_on_its_source(tmp_path, outcome, host, head, sign):
    pathway = read(tmp_path, *GENES, outcome, line("A", "o", host, "x"), line("B", "x", head))
    assert signs(pathway) == {("B", "A"): sign}
    assert ("assumed" in pathway.edges["subtype"][0]) == (sign != 0)


def test_a_close_frame_stands_for_its_genes_and_a_cell_does_not(tmp_path):
    boxes = node("A", at=(500, 490)), node("B", at=(500, 510)), node("C"), line("C", "f", "TBar")
    frame = caption("f", shape="Rectangle", size=(70, 50))
    assert signs(read(tmp_path, *boxes, frame)) == {("C", "A"): -1, ("C", "B"): -1}
    assert signs(read(tmp_path, *boxes, frame, line("A", "B", "Arrow"))) == {("A", "B"): 1}
    double = '<Attribute Key="org.pathvisio.DoubleLineProperty" Value="Double"/>'
    for cell in (caption("f", shape="Oval", size=(300, 200)), caption("f", shape="Oval", size=(70, 50), inner=double)):
        assert signs(read(tmp_path, *boxes, cell)) == {}


@pytest.mark.parametrize(("text", "targets"), [("p53", ["7157"]), ("STAT1", ["6772"]), ("APC", []), ("Growth", [])])
def test_a_label_stands_for_the_box_that_it_repeats_or_for_a_clear_symbol(tmp_path, text, targets):
    boxes = node("MDM2"), node("p53", xref=("Entrez Gene", "7157")), caption("t", text)
    pathway = read(tmp_path, *boxes, line("MDM2", "t", "TBar"), organism="Homo sapiens")
    assert pathway.edges["target"].tolist() == targets


def test_words_are_not_genes_but_unknown_ids_are(tmp_path):
    words = node("PI3K"), node("Cytokines"), node("1.1.1.1", xref=("Enzyme Nomenclature", "1.1.1.1"))
    others = node("TP53"), node("Spike", xref=("Uniprot-TrEMBL", "P0DTC2")), line("PI3K", "TP53", "Arrow")
    pathway = read(tmp_path, *words, *others, organism="Homo sapiens")
    assert (pathway.genes, pathway.n_edges) == (("7157", "P0DTC2"), 0)
    assert pathway.skipped["gene boxes that name no single gene"] == 3


def test_the_shipped_maps_hold_only_genes_and_smad7_inhibits():
    maps = pg.databases.load("wikipathways")
    assert all(map(str.isdecimal, maps.genes))
    assert signs(maps["WP560"])["4092", "4088"] == -1


def test_what_has_no_readable_place_is_counted(tmp_path):
    pathway = read(tmp_path, *GENES, caption("t", "Text", at=("NaN", 0)), line("A", "B", "Spiral"))
    assert pathway.skipped == {
        "boxes and lines with no readable place, not drawn": 1,
        "unknown heads, drawn as none": 1,
    }


def test_groups_and_states_stand_for_their_genes(tmp_path):
    boxes = node("A", group="g"), node("B", group="g"), node("C"), '<Group GroupId="g" GraphId="G"/>'
    pathway = read(tmp_path, *boxes, '<State GraphId="s" GraphRef="C"/>', line("G", "s", "TBar"))
    assert signs(pathway) == {("A", "C"): -1, ("B", "C"): -1}


def test_only_a_sign_that_rests_on_plain_arrows_is_marked(tmp_path):
    lines = line("A", "B", "Arrow"), line("B", "C", "Arrow"), line("B", "C", "mim-stimulation"), line("C", "D", "TBar")
    pathway = read(tmp_path, *GENES, *lines)
    assert pathway.edges["subtype"].tolist() == ["Arrow;assumed", "Arrow;mim-stimulation", "TBar"]
    assert "sign is assumed" in pathway.explain("A", "B")
    assert "line A-B" in pathway.explain("A", "B")
    (stated,) = pg.PathwayCollection([pathway]).without_assumed().values()
    assert signs(stated) == {("B", "C"): 1, ("C", "D"): -1}
    assert stated.genes == pathway.genes
    assert stated.adjacency().sum() == 0


@pytest.mark.parametrize(
    ("label", "xref", "gene"),
    [
        ("p53", ("Entrez Gene", "7157"), "7157"),
        ("p53", ("Ensembl", "ENSG00000141510"), "7157"),
        ("p53", ("Uniprot-TrEMBL", "P04637"), "7157"),
        ("p53", ("HGNC", "TP53"), "7157"),
        ("p53", ("HGNC Accession number", "11998"), "7157"),
        ("TP53", ("RefSeq", "NP_000537"), "7157"),
        ("hsa-miR-21-5p", ("", ""), "406991"),
        ("Tat", ("", ""), "Tat"),
        ("nsp13", ("NCBI Protein", "YP_009725308"), "YP_009725308"),
    ],
)
def test_genes_are_named_by_xref_and_then_by_label(tmp_path, label, xref, gene):
    assert read(tmp_path, node("a", label, xref=xref), organism="Homo sapiens").genes == (gene,)


def test_a_legend_holds_no_genes(tmp_path):
    pathway = read(tmp_path, node("a", "Gene Symbol"), node("b", "?"))
    assert (pathway.genes, pathway.skipped) == ((), {"gene boxes with no name": 2})


def test_another_species_keeps_its_own_ids(tmp_path):
    nodes = read(tmp_path, node("a", "TP53", xref=("Ensembl", "ENSDARG00000035559"), at=(5, 6))).nodes
    assert nodes.loc["ENSDARG00000035559", ["symbol", "x", "y"]].tolist() == ["TP53", 5, 6]


def test_loose_ends_are_joined_only_without_doubt(tmp_path):
    boxes, arrow = (node("A"), node("B", at=(200, 0))), line("", "", "TBar", path=(33, 0, 165, 0))
    assert signs(read(tmp_path, *boxes, arrow)) == {("A", "B"): -1}
    for doubtful in (
        [arrow, node("C", at=(200, 12))],
        [line("", "", "TBar", path=(33, 0, 150, 0))],
        [line("A", "", "TBar", path=(30, 14, 200, 14))],
    ):
        assert read(tmp_path, *boxes, *doubtful).skipped == {"lines with a loose end": 1}


def test_through_compounds(tmp_path):
    elements = [*GENES, *(node(id, type="Metabolite") for id in ("m1", "m2", "m3", "m4", "ATP"))]
    for number, enzyme in enumerate("ABC", 1):
        elements += [line(f"m{number}", f"m{number + 1}", "mim-conversion", f"x{number}")]
        elements += [line(enzyme, f"x{number}", "mim-catalysis")]
    elements += [line("m4", "D", "TBar"), line("D", "ATP", "Arrow"), line("ATP", "A", "Arrow")]
    assert read(tmp_path, *elements).skipped == {"lines with a compound (see through_compounds)": 9}
    pathway = read(tmp_path, *elements, through_compounds=True)
    assert signs(pathway) == {("A", "B"): 1, ("B", "C"): 1, ("C", "D"): -1}
    assert "Through: m4" in pathway.explain("C", "D")


def test_bad_files_and_limits(tmp_path, monkeypatch):
    with pytest.raises(FileFormatError, match="'A' is used twice"):
        read(tmp_path, node("A"), node("A"))
    groups = (f'<Group GroupId="g{i}" GraphId="G{i}" GroupRef="g{i + 1}"/>' for i in range(200))
    with pytest.raises(LimitError, match="nested more than 100"):
        read(tmp_path, node("A", group="g0"), *groups, line("G199", "A", "Arrow"))
    with pytest.raises(LimitError, match="more than 100 deep"):
        read(tmp_path, *GENES, *(line("A", f"x{i + 1}", "Arrow", f"x{i}") for i in range(200)))
    members = (node(f"n{i}", group="g") for i in range(1001))
    with pytest.raises(LimitError, match="1,002,001 edges"):
        read(tmp_path, *members, '<Group GroupId="g" GraphId="G"/>', line("G", "G", "TBar"))
    monkeypatch.setattr(limits, "MAP_BYTES", 100)
    with pytest.raises(LimitError, match="limit for one GPML map"):
        read(tmp_path, *GENES)


def test_gpml2021(tmp_path):
    (file := tmp_path / "new.gpml").write_text(
        '<Pathway xmlns="http://pathvisio.org/GPML/2021" title="New" organism="Homo sapiens"><DataNodes>'
        '<DataNode elementId="a" textLabel="x" type="Protein" groupRef="g"><Xref identifier="4193" '
        'dataSource="ncbigene"/></DataNode><DataNode elementId="z" textLabel="E3" type="Alias" aliasRef="g"/>'
        '<DataNode elementId="b" textLabel="TP53" type="GeneProduct"><States><State elementId="s"/></States>'
        '</DataNode></DataNodes><Interactions><Interaction><Waypoints><Point arrowHead="Undirected" elementRef="z"/>'
        '<Point arrowHead="Inhibition" elementRef="s"/></Waypoints></Interaction></Interactions>'
        '<Groups><Group elementId="g"/></Groups></Pathway>'
    )
    assert signs(pg.read_pathways(file)["new"]) == {("4193", "7157"): -1}


@pytest.mark.slow
@pytest.mark.parametrize(("species", "n_maps", "n_wired"), [("Homo sapiens", 1020, 400), ("Mus musculus", 214, 80)])
def test_all_of_wikipathways(shared, tmp_path, species, n_maps, n_wired):
    (file,) = (shared / WIKIPATHWAYS).glob(f"*{species.replace(' ', '_')}.zip")
    maps = pg.read_pathways(file, through_compounds=True)
    assert len(maps) == n_maps
    assert sum(bool(pathway.components(min_genes=10)) for pathway in maps.values()) >= n_wired
    theirs = pd.read_csv(shared / WIKIPATHWAYS / "datanodes_genes.tsv.gz", sep="\t", dtype=str).dropna(subset="entrez")
    theirs = theirs[theirs["species"] == species]
    pairs = {
        (id, gene) for id, genes in zip(theirs["pathway"], theirs["entrez"], strict=True) for gene in genes.split(";")
    }
    assert len(pairs & {(id, gene) for id in maps for gene in maps[id].genes}) >= 0.97 * len(pairs)
    with zipfile.ZipFile(file) as archive:
        for name in archive.namelist()[::15]:
            root = etree.fromstring(archive.read(name))
            root[:] = random.Random(0).sample(list(root), len(root))
            (tmp_path / name).write_bytes(etree.tostring(root))
    assert all(pathway == maps[id] for id, pathway in pg.read_pathways(tmp_path, through_compounds=True).items())


@pytest.mark.slow
def test_the_shipped_drawings_are_what_the_importer_makes_today(shared):
    built = build_databases.drawings_of(build_databases.build("wikipathways", shared / "data"))
    with zipfile.ZipFile(drawings_file()) as archive:
        shipped = {name: archive.read(name).decode() for name in archive.namelist()}
    assert [name for name in built.keys() | shipped.keys() if built.get(name) != shipped.get(name)] == []
