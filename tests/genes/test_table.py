import pytest

from pathgraph._genes.table import date_like, human_genes


@pytest.mark.parametrize(
    ("kind", "id", "gene"),
    [
        ("symbol", "TP53", "7157"),
        ("symbol", "HBD", "3045"),
        ("entrez", "7157.0", "7157"),
        ("entrez", "hsa:7157", "7157"),
        ("ensembl", "ENSG00000141510.18", "7157"),
        ("uniprot", "P04637-2", "7157"),
        ("alias", "H2AFX", "3014"),
        ("symbol", "MT-CO2", "4513"),
    ],
)
def test_known_ids(kind, id, gene):
    assert human_genes().genes_of(kind, id) == (gene,)


def test_case_counts_and_ambiguity_shows():
    table = human_genes()
    assert table.genes_of("symbol", "Mdm2") == ()
    assert {"2149", "145624"} <= set(table.genes_of("alias", "PAR1"))


def test_the_indexes_fit_together():
    table = human_genes()
    assert table.index("alias").keys().isdisjoint(table.index("symbol"))
    for kind in ("alias", "ensembl", "uniprot"):
        assert {gene for genes in table.index(kind).values() for gene in genes} <= table.symbols.keys()


def test_dates_are_told_from_genes():
    dates = ["1-Mar", "02-Sep", "Sep-02", "1. Mrz", "2021-03-01", "2021-03-01 00:00:00", "3/1/2021", "01-Dec-19"]
    assert date_like([*dates, "MARCH1", "DEC1", "Oct-4", 7157, *dates]) == dates
    assert date_like(human_genes().symbols.values()) == []
