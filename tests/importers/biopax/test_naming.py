"""The names of genes and of pathways."""

import pandas as pd
import pytest
from biopax_files import Document, Ref, edges_of

from pathgraph._genes.table import human_genes

HUMAN, MOUSE = ("Homo sapiens", "9606"), ("Mus musculus", "10090")


def genes(folder, xrefs=(), name=None, organism=HUMAN, **options):
    doc = Document()
    xrefs = [doc.xref(*xref) for xref in xrefs]
    reference = doc.add("ProteinReference", xref=xrefs, name=name, organism=organism and doc.organism(*organism))
    doc.transcription(doc.add("Protein", entityReference=reference))
    return doc.graph(folder, **options).genes


@pytest.mark.parametrize("kind", ["UnificationXref", "RelationshipXref"])
@pytest.mark.parametrize(
    ("db", "id"),
    [
        *((db, "7157") for db in ("NCBI Gene", "Entrez Gene", "ENTREZ_GENE", "ncbigene", "LL")),
        ("UniProt", "P04637"),
        ("uniprot knowledgebase", "P04637"),
        ("UniProt Isoform", "P04637-2"),
        ("ENSEMBL", "ENSG00000141510.18"),
        ("HGNC Symbol", "TP53"),
        ("hgnc.symbol", "TP53"),
        ("HGNC", "TP53"),
        ("GENE_SYMBOL", "TP53"),
    ],
)
def test_each_kind_of_xref(tmp_path, db, id, kind):
    assert genes(tmp_path, [(db, id, kind)]) == ("7157",)


def test_an_id_outranks_a_name_and_a_related_gene(tmp_path):
    xrefs = [("UniProt", "P04637"), ("NCBI Gene", "4193", "RelationshipXref")]
    assert genes(tmp_path, xrefs, name="MYC") == ("7157",)


def test_a_name_counts_only_as_a_current_symbol(tmp_path):
    assert genes(tmp_path, name="TP53") == ("7157",)
    assert human_genes().genes_of("alias", "NEF")
    assert genes(tmp_path, [("UniProt", "P04601")], name="NEF") == ("P04601",)


def test_an_old_symbol_counts_unless_several_genes_had_it(tmp_path):
    shared = min(alias for alias, owners in human_genes().index("alias").items() if len(owners) > 1)
    assert genes(tmp_path, [("HGNC Symbol", "IL8")]) == ("3576",)
    assert genes(tmp_path, [("HGNC Symbol", shared)]) == (shared,)


@pytest.mark.parametrize("organism", [MOUSE, None])
def test_other_species_keep_their_own_ids(tmp_path, organism):
    assert genes(tmp_path, [("UniProt", "P02340-1"), ("HGNC Symbol", "TP53")], "TP53", organism) == ("P02340",)
    assert genes(tmp_path, [("UniProt", "P02340"), ("NCBI Gene", "22059")], "TP53", organism) == ("22059",)


def test_a_human_id_map_names_no_mouse_protein(tmp_path):
    table = pd.DataFrame({"entrez_id": ["7157"], "symbol": ["TP53"], "uniprot_ids": ["P04637"]})
    assert genes(tmp_path, name="TP53", organism=MOUSE, id_map=table) == ()


def test_the_id_map_goes_first(tmp_path):
    assert genes(tmp_path, [("UniProt", "P04637")], id_map={"P04637": "4193"}) == ("4193",)
    assert genes(tmp_path, [("UniProt", "P02340")], organism=MOUSE, id_map={"P02340": "7157"}) == ("7157",)
    assert genes(tmp_path, name="the guardian", id_map={"the guardian": "7157"}) == ("7157",)
    table = pd.DataFrame({"hgnc_id": ["HGNC:11998"], "entrez_id": ["7157"], "symbol": ["TP53"]})
    assert genes(tmp_path, [("HGNC", "HGNC:11998")], id_map=table) == ("7157",)


def test_nodes_carry_symbols_and_other_ids_and_the_unnamed_are_counted(tmp_path):
    doc = Document()
    factor = doc.add("Protein", name="p53", xref=doc.xref("UniProt", "P04637"))
    doc.transcription("MDM2", doc.complex(factor, doc.add("Protein", name="unknown partner")))
    pathway = doc.graph(tmp_path)
    assert pathway.nodes.loc["7157", ["symbol", "xrefs"]].tolist() == ["TP53", "uniprot:P04637"]
    assert pathway.skipped == {"molecules with no gene ID": 1}


def test_complexes_and_families_expand_through_nesting_and_cycles(tmp_path):
    doc = Document()
    doc.protein("FOS"), doc.protein("FOSB")
    members = [Ref("ProteinReference_FOS"), Ref("ProteinReference_FOSB"), Ref("family")]
    generic = doc.add("Protein", entityReference=doc.add("ProteinReference", "family", memberEntityReference=members))
    inner = doc.complex(generic, doc.family(doc.protein("JUN"), doc.protein("JUNB")), Ref("outer"))
    doc.transcription("IL2", doc.add("Complex", "outer", component=[inner, doc.protein("NFATC1")]))
    pathway = doc.graph(tmp_path)
    assert set(edges_of(pathway)) == {f"{name} IL2" for name in ("FOS", "FOSB", "JUN", "JUNB", "NFATC1")}
    assert pathway.skipped == {"complexes or families with a cycle": 1}


def test_pathway_ids(tmp_path):
    doc = Document()
    parts = [doc.transcription("MDM2", doc.protein("TP53"))]
    numbers = [doc.xref("Reactome Database ID Release 70", "1"), doc.xref("GO", "GO:0006915")]
    doc.pathway("Apoptosis", parts, xref=[*numbers, doc.xref("Reactome", "R-HSA-109581")])
    doc.pathway("NF-kB activation", parts, name="nthipathway")
    doc.pathway("FAS signaling (CD95)", parts, xref=numbers)
    doc.pathway("Twin", parts, id="a")
    doc.pathway("Twin", parts, id="b")
    doc.pathway("An empty stub", [])
    pathways = doc.read(tmp_path)
    assert list(pathways) == ["R-HSA-109581", "fas_signaling_cd95", "nthipathway", "twin_a", "twin_b"]
    assert {pathway.n_edges for pathway in pathways.values()} == {1}


def test_sub_pathways_steps_cycles_and_strays(tmp_path):
    doc = Document()
    step = doc.add("PathwayStep", stepProcess=doc.transcription("MDM2", doc.protein("TP53")))
    inner = doc.add("Pathway", name="Inner", pathwayOrder=step)
    doc.pathway("Outer", [inner, doc.transcription("FOS", doc.protein("SRF")), Ref("loop"), Ref("gone")], id="loop")
    doc.transcription("IL2")
    pathways = doc.read(tmp_path)
    assert edges_of(pathways["inner"]) == {"TP53 MDM2": 1}
    assert edges_of(pathways["outer"]) == {"TP53 MDM2": 1, "SRF FOS": 1}
    assert pathways["outer"].skipped == {"pathways with a cycle": 1, "references to missing objects": 1}
    assert pathways["inner"].skipped == {"interactions of the file that are in no pathway": 1}


def test_a_file_with_no_pathway_is_one_and_says_why_it_is_empty(tmp_path):
    doc = Document()
    doc.protein("TP53")
    assert (doc.graph(tmp_path).id, doc.graph(tmp_path).note) == ("demo", "No edges: it holds no reactions.")
    doc.transcription("MDM2", doc.pathway("Hypoxia", []))
    assert "names no molecule that controls" in doc.graph(tmp_path).note
    assert doc.graph(tmp_path).skipped == {"controls by a process or by nothing": 1}
