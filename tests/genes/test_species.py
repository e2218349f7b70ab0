"""The species beyond human and mouse: their tables, how they are recognised, and what each gets."""

import logging
import subprocess
import sys
import textwrap

import anndata as ad
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg
from pathgraph._genes.orthologs import orthologs_between
from pathgraph._genes.recognise import recognise
from pathgraph._genes.species import SPECIES, organism_named
from pathgraph._genes.table import shipped_columns, shipped_genes
from pathgraph._stored.attachment import Attachment, remembered
from pathgraph.data import build_species
from pathgraph.errors import DataWarning, InputError, NotFoundError

pytestmark = pytest.mark.slow

# One well-known gene of each species, with its Entrez ID and the names that studies give it.
GENES = {
    "rat": ("24842", ["Tp53", "ENSRNOG00000010756"]),
    "zebrafish": ("30590", ["tp53", "ENSDARG00000035559.11", "ZDB-GENE-990415-270"]),
    "fly": ("44339", ["imd", "FBgn0013983", "CG5576", "Dmel_CG5576"]),
    "worm": ("172981", ["daf-16", "WBGene00000912", "R13H8.1", "CELE_R13H8.1"]),
    "yeast": ("850633", ["HSP104", "YLL026W", "yll026w", "S000003949"]),
    "Arabidopsis": ("842733", ["NPR1", "AT1G64280", "At1g64280", "AT1G64280.1"]),
    "pig": ("397276", ["TP53", "ENSSSCG00000017950"]),
    "cow": ("281542", ["TP53", "ENSBTAG00000001069"]),
}


def study(names):
    return ad.AnnData(np.ones((2, len(names))), var=pd.DataFrame(index=list(names)))


def some(organism, kind, count=400):
    """Return names of one kind for random genes of a species."""
    names = sorted(set(shipped_genes(organism).pairs(kind)[1]))
    return np.random.default_rng(0).choice(names, count, replace=False).tolist()


@pytest.mark.parametrize("organism", GENES)
def test_a_gene_is_found_by_each_of_its_usual_names(organism):
    gene, names = GENES[organism]
    others = some(organism, "entrez", 2)
    pathway = pg.Pathway("p", [], nodes=[gene, *others], organism=SPECIES[organism].latin)
    for name in names:
        adata = pg.pp.attach(study([name, *others]), pathway, copy=True)
        assert adata.var["pathgraph_gene"].tolist() == [gene, *others]


@pytest.mark.parametrize("organism", SPECIES)
def test_ids_tell_the_species(organism):
    table = shipped_genes(organism)
    for kind in (kind for kind in ("entrez", "ensembl", "locus") if table.pairs(kind)[0]):
        assert recognise(tuple(some(organism, kind))) == (organism, ())


@pytest.mark.parametrize("organism", ["human", "mouse", "rat", "zebrafish", "fly", "worm", "yeast", "Arabidopsis"])
def test_the_symbols_of_a_study_tell_the_species(organism):
    assert recognise(tuple(some(organism, "symbol", 5000))).organism == organism


@pytest.mark.parametrize("count", [300, 20_000, 45_000])
def test_row_numbers_are_no_species(count):
    assert recognise(tuple(map(str, range(1, count)))) is None


def test_a_near_tie_goes_to_human_with_a_notice_and_organism_settles_it(capsys, caplog):
    symbols = pg.databases.load("hallmark", "pig")["HALLMARK_GLYCOLYSIS"].nodes["symbol"]
    adata = study(symbols)
    with caplog.at_level(logging.INFO, "pathgraph"):
        pg.pp.attach(adata, "hallmark")
    assert "taken for human. Their names may also be those of pig, cow" in capsys.readouterr().err
    assert (Attachment.read(adata).organism, remembered(adata)["organism"]) == ("human", None)
    assert Attachment.read(adata).databases()["orthologs"] == [""]

    pg.pp.attach(adata, "hallmark", organism="Sus scrofa")
    assert adata.var["pathgraph_gene"].tolist() == symbols.index.tolist()
    assert (Attachment.read(adata).organism, remembered(adata)["organism"]) == ("pig", "pig")
    assert Attachment.read(adata).databases()["orthologs"] == ["human"]


def test_pathways_of_a_look_alike_settle_the_doubt_and_keep_their_origin(tmp_path):
    pg.databases.load("hallmark", "cow").write(tmp_path / "cow.h5")
    cow = pg.read_pathways(tmp_path / "cow.h5")
    pg.pp.attach(study(cow["HALLMARK_GLYCOLYSIS"].nodes["symbol"]), cow, copy=True).write_h5ad(tmp_path / "a.h5ad")
    attachment = Attachment.read(ad.read_h5ad(tmp_path / "a.h5ad"))
    assert (attachment.organism, attachment.databases()["orthologs"]) == ("cow", ["human"])


def test_pathways_of_another_species_get_a_warning_or_an_error():
    rat = pg.databases.load("hallmark", "rat")
    adata = study(sorted({symbol for pathway in rat.values() for symbol in pathway.nodes["symbol"]}))
    with pytest.warns(DataWarning, match="rat genes, and the pathways are of mouse.*orthologs=True"):
        pg.pp.attach(adata, pg.databases.load("hallmark", "mouse"))
    with pytest.raises(InputError, match="yeast genes, and the pathways are of rat"):
        pg.pp.attach(study(some("yeast", "locus")), rat)


def test_a_distant_species_gets_the_human_databases_only_on_request():
    adata = study(shipped_genes("yeast").symbols.values())
    with pytest.raises(NotFoundError, match=r"yeast, which has: wikipathways, go, go_function, go_c.*orthologs=True"):
        pg.pp.attach(adata, "hallmark")
    pg.pp.attach(adata, "hallmark", orthologs=True)
    assert "PGK1" in set(pg.get.pathways(adata)["HALLMARK_GLYCOLYSIS"].nodes["symbol"])
    assert len(pg.databases.load("wikipathways", "yeast")) == 106
    assert len(pg.databases.load("wikipathways", "yeast", orthologs=True)) == 1020
    with pytest.raises(NotFoundError, match=r"Arabidopsis, which has: wikipathways, go, go_function, go_component\.$"):
        pg.databases.load("trrust", "arabidopsis", orthologs=True)


def test_an_id_map_to_human_genes_still_gets_the_human_database():
    human = pg.databases.load("hallmark")["HALLMARK_GLYCOLYSIS"].genes
    fish, symbols = orthologs_between("human", "zebrafish"), shipped_genes("zebrafish").symbols
    id_map = {symbols[fish[gene][0]]: gene for gene in human if gene in fish}
    adata = pg.pp.attach(study(id_map), "hallmark", id_map=id_map, copy=True)
    assert adata.var["pathgraph_gene"].to_dict() == id_map


def test_the_names_of_a_species():
    for spelling in ("Worm", "C. elegans", "Caenorhabditis_elegans", "cel", "6239"):
        assert organism_named(spelling) == "worm"
    with pytest.raises(NotFoundError, match=r"Did you mean 'yeast'.*human, mouse, rat"):
        pg.pp.attach(study(["TP53"]), "go", organism="yeest")


def test_a_human_study_reads_no_other_species_tables():
    script = """
        import sys
        import anndata as ad, numpy as np, pandas as pd, pathgraph as pg
        from pathlib import Path

        opened = set()
        sys.addaudithook(lambda event, args: opened.add(Path(str(args[0])).name) if event == "open" else None)
        nodes = pg.databases.load("hallmark").merge().nodes
        symbols = [*nodes["symbol"], *(f"RP11-{number}A1.1" for number in range(3000))]
        probes = pd.DataFrame({"symbol": symbols}, index=[f"ILMN_{number}" for number in range(len(symbols))])
        for var in (pd.DataFrame(index=symbols), pd.DataFrame(index=nodes.index), probes):
            pg.pp.attach(ad.AnnData(np.ones((2, len(var))), var=var), ["go", "wikipathways", "trrust"])
        print(*sorted(name for name in opened if name.endswith((".zip", ".npz")) and "python" not in name))
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["go-human.npz", "go-terms.npz", "human.zip"]


@pytest.mark.parametrize(
    ("file", "organism"),
    [
        ("species/yeast_heat", "yeast"),
        ("species/fly_immune", "fly"),
        ("species/zebrafish_infection", "zebrafish"),
        ("species/arabidopsis_hrcc", "Arabidopsis"),
        ("rnaseq/dex_gse186104", "rat"),
    ],
)
def test_real_studies_measure_most_genes_of_their_species_maps(shared, file, organism):
    adata = pg.pp.attach(ad.read_h5ad(shared / f"data/benchmarks/{file}.h5ad"), "wikipathways", copy=True)
    matching = pg.get.coverage(adata).attrs
    assert matching["organism"] == organism
    assert matching["n_matched"] > 0.8 * matching["n_pathway_genes"]


def test_the_tables_are_what_the_script_makes_today(shared):
    for file, tables in build_species.build(shared / "data", ["yeast", "chicken"]).items():
        for kind, pairs in tables.items():
            assert set(zip(*shipped_columns(file, kind)[::-1], strict=True)) == pairs, "Run data/build_species.py"
