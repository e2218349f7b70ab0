"""An ID map that is given to `attach` names the pathways' genes too. The species and its IDs are made up."""

import zipfile

import anndata as ad
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg

TABLE = pd.DataFrame(
    {
        "GeneID": ["9000001", "9000002", "9000003", "9000004"],
        "Symbol": ["abc1", "abc2", "abc3", "abc4"],
        "dbXrefs": [f"Ensembl:ENSXYZG0000000000{number}" for number in (1, 2, 3, 4)],
    }
)


def attached(names, pathways, **options):
    return pg.pp.attach(
        ad.AnnData(np.ones((2, len(names))), var=pd.DataFrame(index=names)), pathways, copy=True, **options
    )


def pathway(id, edges, **nodes):
    return pg.Pathway(id, edges, nodes=nodes or None, organism="Xenus exampli")


@pytest.mark.parametrize(
    "names", [TABLE["Symbol"], TABLE["GeneID"], TABLE["dbXrefs"].str[8:]], ids=lambda each: each.name
)
def test_nodes_are_found_by_name_by_other_id_and_by_symbol(names):
    genes = ["9000001", "ENSXYZG00000000002", "Q00003", "9999999"]
    nodes = {"gene": genes, "symbol": ["", "", "", "abc4"], "xrefs": ["", "", "ensembl:ENSXYZG00000000003", ""]}
    adata = attached(names.tolist(), pathway("p", [], **nodes), id_map=TABLE)
    assert adata.var["pathgraph_gene"].tolist() == genes


def test_two_names_of_one_gene_become_one_node():
    one = pathway("one", [("9000001", "9000002", 1), ("ENSXYZG00000000001", "9000002", -1)])
    two = pathway("two", [("ENSXYZG00000000001", "abc2", 1), ("abc2", "abc3", -1)])
    adata = attached(["abc1", "abc2", "abc3"], [one, two], id_map=TABLE)
    assert adata.var["pathgraph_n_pathways"].tolist() == [2, 2, 1]
    edges = pg.get.pathways(adata).edges
    assert edges[["pathway", "source", "target", "sign"]].to_numpy().tolist() == [
        ["one", "9000001", "9000002", 0],
        ["two", "9000001", "9000002", 1],
        ["two", "9000002", "abc3", -1],
    ]


def test_a_numbered_probe_is_not_the_node_of_that_number():
    adata = attached(
        ["4193", "5"], pg.Pathway("p", [("7157", "4193"), ("7157", "581")]), id_map={"4193": "TP53", "5": "BAX"}
    )
    assert adata.var["pathgraph_gene"].tolist() == ["7157", "581"]
    assert pg.get.pathways(adata).genes == ("4193", "581", "7157")


def test_a_pathway_that_is_spelled_like_its_target_stays_apart():
    progeny = pg.databases.load("progeny")
    table = pd.DataFrame({"entrez_id": ["1956", "7157"], "symbol": ["EGFR", "TP53"], "alias": ["ERBB1", "p53"]})
    symbols = pg.databases.load("hallmark").merge().nodes["symbol"].tolist()
    assert pg.get.pathways(attached(symbols, progeny, id_map=table)) == progeny


@pytest.mark.parametrize("spell", [str.upper, str.lower, str.capitalize])
@pytest.mark.parametrize(
    "loci", [["At3g16857", "AT1G01010"], ["Os01g0100100", "LOC_Os03g44620"], ["YAL001C", "Ybr002c"]]
)
def test_loci_match_in_any_letter_case(loci, spell):
    for organism in ("", "Xenus exampli"):
        adata = attached(list(map(spell, loci)), pg.Pathway("p", [loci], organism=organism))
        assert adata.var["pathgraph_gene"].tolist() == loci


@pytest.mark.slow
def test_real_maps_of_a_species_with_no_table_gain_by_its_id_map(shared, tmp_path):
    [archive] = (shared / "data/open/wikipathways").glob("*Rattus_norvegicus.zip")
    with zipfile.ZipFile(archive) as maps:
        for name in maps.namelist():
            (tmp_path / name).write_bytes(maps.read(name).replace(b"Rattus norvegicus", b"Rattus rattus"))
    id_map = shared / "data/open/species/Rattus_norvegicus.gene_info.gz"
    names = ad.read_h5ad(shared / "data/benchmarks/rnaseq/dex_gse186104.h5ad").var_names.tolist()
    plain = pg.read_pathways(tmp_path)
    without, late, early = (
        pg.get.coverage(attached(names, pathways, id_map=table))["n_measured"].sum()
        for pathways, table in [(plain, None), (plain, id_map), (tmp_path, id_map)]
    )
    assert late > without
    assert late > 0.99 * early
