"""The real databases, against Paxtools, NCIgraph and the paper."""

import random

import pandas as pd
import pytest
from biopax_files import edges_of, read_text
from lxml import etree

import pathgraph as pg
from pathgraph._genes.table import human_genes

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data/biopax"


@pytest.fixture(scope="module")
def pid(folder):
    return pg.read_pathways(folder / "pid")


def test_pid_holds_the_pairs_that_paxtools_finds(shared, pid):
    table = pd.read_csv(shared / "reference/pid_paxtools_expression_edges.tsv", sep="\t")
    genes = human_genes().index("uniprot")
    wanted = {(s, t) for a, b in table.to_numpy() for s in genes.get(a, ()) for t in genes.get(b, ()) if s != t}
    direct = pid.edges.query("type == 'expression' and distance == 1")
    assert len(pid) == 225
    assert len(wanted) > 2800
    assert wanted <= set(zip(direct["source"], direct["target"], strict=True))


def test_biocarta_agrees_with_ncigraph_but_for_an_inactivation(shared, folder):
    table = pd.read_csv(shared / "reference/biocarta_ncigraph_edges.tsv", sep="\t", dtype=str)
    ours = pg.read_pathways([folder / "biocarta" / name for name in set(table["file"])]).edges
    signs = ours.set_index(["pathway", "source", "target"])["sign"]
    differing = [(s, t) for name, s, t, sign in table.to_numpy() if signs[name.split(".")[0], s, t] != int(sign)]
    assert (len(table), differing) == (63, [("8841", "4792")])


def test_the_papers_example(folder):
    edges = edges_of(pg.read_biopax(folder / "biocarta/nthipathway.owl.gz")["nthipathway"])
    expected = {"MAPK11": -1, "MAPK14": -1, "MAP2K3": -1, "MAP2K6": -1, "CREBBP": 1, "DUSP1": 1}
    assert {gene: edges[f"{gene} IL1B"] for gene in expected} == expected


@pytest.mark.parametrize(
    ("name", "pathway", "pair", "sign", "origin"),
    [
        ("reactome/reactome-input-109581.owl", "R-HSA-109581", "TP53 PMAIP1", 1, "BiochemicalReaction28"),
        ("reactome/glucagon.owl", "R-HSA-163685", "MLXIPL PKLR", 1, "TemplateReaction1"),
        ("reactome/glucagon.owl", "R-HSA-163685", "MLX ACLY", 1, "BiochemicalReaction58"),
        (
            "reactome/ca_pathway_rna_example.owl",
            "R-HSA-3858494",
            "NLK MYC",
            -1,
            "BiochemicalReaction50 > BiochemicalReaction51",
        ),
        ("level2/FAS_Signaling_Pathway_(CD95).owl", "fas_signaling_pathway_cd95", "MAPK8 IL6", 1, "CPATH-607060"),
        (
            "level2/JNK.xml",
            "jnk_signaling_in_the_cd4_tcr_pathway",
            "MAPK8 CSF2",
            1,
            "CPATH-24879 > CPATH-25706 > CPATH-24983",
        ),
    ],
)
def test_edges_lead_back_to_the_file(folder, name, pathway, pair, sign, origin):
    assert edges_of(pg.read_biopax(folder / name)[pathway], "sign", "origin")[pair] == (sign, origin)


@pytest.mark.parametrize("kind", ["biocarta", "level2", "reactome", "pathway_commons", "other"])
def test_every_file_reads_and_an_empty_pathway_says_why(folder, kind):
    paths = sorted((folder / kind).iterdir())
    assert paths
    for path in paths:
        pathways = pg.read_biopax(path)
        assert pathways.genes, path
        assert all(pathway.n_edges or pathway.note for pathway in pathways.values()), path


@pytest.mark.parametrize("conversion", ["expression", "interaction"])
@pytest.mark.parametrize(
    "name", ["reactome/glucagon.owl", "level2/JNK.xml", "pathway_commons/IL27-mediated_signal.xml"]
)
def test_the_order_of_a_real_file_does_not_matter(folder, tmp_path, name, conversion):
    root, rng = etree.parse(folder / name).getroot(), random.Random(0)
    for element in list(root.iter("*")):
        element[:] = rng.sample(list(element), len(element))
    expected = pg.read_biopax(folder / name, conversion=conversion)
    assert read_text(tmp_path, etree.tostring(root), conversion=conversion) == expected
