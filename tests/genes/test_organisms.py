import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_studies import make_adata

import pathgraph as pg
from pathgraph._cli import main
from pathgraph._genes.identify import StudyGenes
from pathgraph._genes.orthologs import orthologs_between, translate
from pathgraph._genes.table import genes_for
from pathgraph._graph.frames import as_frames
from pathgraph._graph.tables import from_tables
from pathgraph._messages.gene_lists import join_genes
from pathgraph.errors import InputError

HUMAN = pg.Pathway("p53", [("7157", "4193", 1), ("7157", "983", -1), ("983", "581", 1)], organism="hsa")
MOUSE = ["22059", "17246", "12534", "12028"]
SYMBOLS = ["Trp53", "Mdm2", "Cdk1", "Bax"]


def translated(pathway, organism):
    return from_tables(translate(as_frames(pg.PathwayCollection(pathway)), organism))[pathway.id]


def named(names):
    return make_adata(np.random.default_rng(0).normal(size=(8, len(names))), names, group=list("abababab"))


@pytest.mark.parametrize(
    "names",
    [MOUSE, SYMBOLS, ["ENSMUSG00000059552.13", "MGI:96952", "Cdc2a", "mm10___Bax"]],
)
def test_mouse_genes_match_by_any_id(names):
    for genes in (MOUSE, SYMBOLS):
        pathway = pg.Pathway("p", [genes[:2], genes[2:]])
        assert pg.pp.attach(named(names), pathway, copy=True).var["pathgraph_gene"].tolist() == genes


@pytest.mark.parametrize(
    ("names", "organism"),
    [
        (["TP53", "MDM2", "C3"], "human"),
        (["TP53_ENSG00000141510", "MDM2_ENSG00000135679"], "human"),
        (["Trp53", "Mdm2", "C3"], "mouse"),
        (MOUSE, "mouse"),
        (["Tp53", "Mdm2", "Bax", "Cdk1", "Myc", "RT1-A1", "RGD1304567"], "rat"),
        (["ENSRNOG00000010756", "ENSRNOG00000006304"], "rat"),
        (["tp53", "mdm2", "baxa"], "zebrafish"),
        (["YAL001C", "YAL002W", "YAL003W"], "yeast"),
        (["ENSOARG00000000001", "ENSOARG00000000002"], None),
        (list(map(str, range(1, 3000))), None),
    ],
)
def test_the_organism_of_a_study(names, organism):
    guess = StudyGenes(pd.DataFrame(index=names)).guess
    assert (guess and guess.organism) == organism


def test_orthologs_are_used_when_asked_and_then_remembered():
    adata = named(SYMBOLS)
    with pytest.raises(InputError, match=r"mouse genes.*orthologs=True"):
        pg.pp.attach(adata, HUMAN)
    pg.pp.attach(adata, HUMAN, orthologs=True)
    pg.tl.graph_test(adata, "group", pathways=HUMAN)
    human = pg.tl.graph_test(named(["TP53", "MDM2", "CDK1", "BAX"]), "group", pathways=HUMAN, copy=True)
    assert pg.get.results(adata)["pval"][0] == pytest.approx(pg.get.results(human)["pval"][0])
    back = pg.pp.attach(human, pg.get.pathways(adata), orthologs=True, copy=True)
    assert pg.get.pathways(back)["p53"].edges.equals(HUMAN.edges)


def test_the_flag(tmp_path):
    named(SYMBOLS).write_h5ad(tmp_path / "data.h5ad")
    pg.PathwayCollection(HUMAN).write(tmp_path / "p.h5")
    command = ["test", str(tmp_path / "data.h5ad"), "--groupby", "group", "--pathways", str(tmp_path / "p.h5")]
    assert "--orthologs" in CliRunner().invoke(main, command).output
    assert CliRunner().invoke(main, [*command, "--orthologs"]).exit_code == 0


@pytest.mark.parametrize("orthologs", [False, True])
@pytest.mark.parametrize("names", [["ENSOARG00000010756", "ENSOARG00000006304"], ["Os01g0100100", "Os01g0100200"]])
def test_another_species_is_told_how_to_fetch(names, orthologs):
    with pytest.raises(InputError, match=r"pg\.fetch"):
        pg.pp.attach(named(names), HUMAN, orthologs=orthologs)


def test_translation_keeps_weights_and_places_and_counts_losses():
    ins, cxcl8, egfr = "3630", "3576", "1956"
    edges = {"source": ["EGFR", "EGFR", ins], "target": [ins, egfr, cxcl8], "sign": [1, -1, 1], "weight": [2.5, -1, 1]}
    pathway = pg.Pathway("p", edges, nodes={"gene": [ins], "x": [7.0]}, organism="Homo sapiens")
    mouse = translated(pathway, "mouse")
    symbols = mouse.nodes["symbol"]
    assert dict(zip(symbols[mouse.edges["target"]], mouse.edges["weight"], strict=True)) == {
        "Ins1": 2.5,
        "Ins2": 2.5,
        "Egfr": -1,
    }
    assert set(mouse.edges["source"]) == {"EGFR"}
    assert set(symbols[mouse.nodes["x"] == 7]) == {"Ins1", "Ins2"}
    assert list(mouse.skipped.values()) == [1, 1]
    assert "through orthologs" in mouse.note
    assert pg.pp.attach(named(["EGFR", "INS"]), pathway, copy=True).var["pathgraph_gene"].tolist() == [egfr, ins]


@pytest.mark.parametrize(("source", "organism"), [("mouse", "human"), ("human", "mouse"), ("rat", "zebrafish")])
def test_translation_agrees_with_a_plain_version(source, organism):
    rng, orthologs = np.random.default_rng(0), orthologs_between(source, organism)
    genes = [gene for gene, found in orthologs.items() if len(found) > 1][:150]
    pairs = rng.choice(genes, (2000, 2)).tolist()
    expected = {
        (one, two) for a, b in pairs for one in orthologs[a] for two in orthologs[b] if (one == two) == (a == b)
    }
    edges = translated(pg.Pathway("p", pairs, organism=source), organism).edges
    assert set(zip(edges["source"], edges["target"], strict=True)) == expected
    assert {gene for found in orthologs.values() for gene in found} <= genes_for(organism).symbols.keys()


def test_any_list_of_names_comes_apart_again():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        names = ["".join(rng.choice(list('a;"\\ '), rng.integers(1, 5))) for _ in range(rng.integers(0, 4))]
        assert pg.get.split_genes(join_genes(names)) == names
    assert join_genes(["TP53", "MDM2"]) == "TP53;MDM2"
