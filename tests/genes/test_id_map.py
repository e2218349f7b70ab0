import pandas as pd
import pytest
from saved_tables import FORMS, ROW_NUMBERS, as_text, check_mutations

from pathgraph._genes.id_map import load_id_map
from pathgraph._genes.table import human_genes
from pathgraph.errors import InputError

MOUSE = [
    ["Gene stable ID", "Gene name", "NCBI gene (formerly Entrezgene) ID"],
    ["ENSMUSG00000059552", "Trp53", 22059],
    ["ENSMUSG00000020184", "Mdm2", 17246],
    ["ENSMUSG00000000001", "Gm1", ""],
]
ORTHOLOGS = [["Trp53", "TP53"], ["Mdm2", "ENSG00000135679"], ["Cdk2", 1017], ["Tp53x", "TP53"]]
GENE_INFO = ["#tax_id", "GeneID", "Symbol", "LocusTag", "Synonyms", "dbXrefs"]


def load(tmp_path, content):
    (tmp_path / "ids").write_bytes(content if isinstance(content, bytes) else as_text(content, "\t").encode())
    return load_id_map(tmp_path / "ids")


@pytest.mark.parametrize("form", FORMS | ROW_NUMBERS)
def test_a_biomart_export_in_any_form(tmp_path, form):
    table = load(tmp_path, (FORMS | ROW_NUMBERS)[form](MOUSE))
    assert table.symbols == {"22059": "Trp53", "17246": "Mdm2"}
    assert table.genes_of("ensembl", "ENSMUSG00000059552.4") == ("22059",)
    assert not table.index("other")


@pytest.mark.slow
@pytest.mark.parametrize("header", [[], [["mouse", "human"]], [["mine", "theirs"]]])
@pytest.mark.parametrize("form", FORMS)
def test_two_columns_in_any_form(tmp_path, form, header):
    table = load(tmp_path, FORMS[form](header + ORTHOLOGS))
    assert [table.genes_of("other", name) for name, _ in ORTHOLOGS] == [("7157",), ("4193",), ("1017",), ("7157",)]


@pytest.mark.parametrize("make", [dict, pd.DataFrame, lambda rows: pd.Series(dict(rows))])
def test_objects(make):
    table = load_id_map(make([*ORTHOLOGS, ["none", None], ["own", "YAL001C"], [5.0, 4609.0]]))
    expected = {"Trp53": "7157", "Mdm2": "4193", "Cdk2": "1017", "Tp53x": "7157", "own": "YAL001C", "5": "4609"}
    assert table.index("other") == {name: (gene,) for name, gene in expected.items()}
    assert load_id_map(table) is table


def test_one_name_for_several_genes_stays_ambiguous():
    assert load_id_map({"Ras": ["HRAS", "KRAS"]}).genes_of("other", "Ras") == ("3265", "3845")


def test_gene_info(tmp_path):
    rows = [
        [10090, 22059, "Trp53", "-", "p53|Mdm2|x", "MGI:MGI:98834|Ensembl:ENSMUSG00000059552|HGNC:HGNC:9"],
        [10090, 17246, "Mdm2", "-", "x", "-"],
    ]
    table = load(tmp_path, [GENE_INFO, *rows])
    assert table.index("alias") == {"p53": ("22059",), "x": ("17246", "22059")}
    assert table.index("ensembl") == {"ENSMUSG00000059552": ("22059",)}
    assert table.genes_of("hgnc", "9") == ("22059",)
    assert not table.index("other")


def test_genes_with_locus_tags_are_named_by_them(tmp_path):
    table = load(tmp_path, [GENE_INFO, [559292, 851262, "TFC3", "YAL001C", "TSV115", "-"]])
    assert table.symbols == {"YAL001C": "TFC3"}
    assert table.genes_of("other", "851262") == table.genes_of("other", "YAL001C") == ("YAL001C",)


def test_a_biomart_ortholog_export(tmp_path):
    table = load(tmp_path, [[*MOUSE[0], "Human gene name"], [*MOUSE[1], "TP53"], [*MOUSE[3], ""]])
    assert table.index("other") == {"Trp53": ("7157",), "22059": ("7157",)}
    assert not table.symbols


def test_named_columns_may_come_in_either_order():
    for columns in (["entrez_id", "probe"], ["probe", "entrez_id"]):
        frame = pd.DataFrame({"entrez_id": [7157], "probe": ["201746_at"]})[columns]
        assert load_id_map(frame).genes_of("other", "201746_at") == ("7157",)


@pytest.mark.slow
def test_hgnc_agrees_with_the_shipped_table(shared):
    hgnc, human = load_id_map(shared / "data/ids/hgnc_complete_set.tsv.gz"), human_genes()
    assert hgnc.genes_of("hgnc", "11998") == ("7157",)
    for kind in ("symbol", "ensembl", "uniprot"):
        ours, theirs = human.index(kind), hgnc.index(kind)
        agree = [not set(ours[id]).isdisjoint(theirs[id]) for id in ours.keys() & theirs.keys()]
        assert len(agree) > 18_000
        assert sum(agree) > 0.99 * len(agree)


@pytest.mark.parametrize(
    ("id_map", "message"),
    [(3, "got int"), ({}, "no row"), (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "which column.*a, b, c")],
)
def test_refusals(id_map, message):
    with pytest.raises(InputError, match=message):
        load_id_map(id_map)


@pytest.mark.slow
@pytest.mark.parametrize("rows", [MOUSE, ORTHOLOGS])
def test_mutations(tmp_path, rows):
    check_mutations(rows, lambda path: load_id_map(path).index("alias"), tmp_path / "ids")


def test_the_names_of_the_study_may_stand_in_any_column():
    frame = pd.DataFrame({"symbol": ["TP53", "MDM2"], "note": ["a", "b"], "probe": ["1_at", "2_at"]})
    assert load_id_map(frame, ["1_at", "2_at"]).genes_of("other", "2_at") == ("4193",)


def test_entrez_ids_with_a_point_beside_locus_tags(tmp_path):
    table = load(tmp_path, [GENE_INFO, [3702, "819204.0", "PIP1;2", "AT2G45960", "PIP1B;TMP-A", "-"]])
    assert table.genes_of("other", "819204") == table.genes_of("symbol", "PIP1;2") == ("AT2G45960",)
    assert table.genes_of("alias", "TMP-A") == ("AT2G45960",)
