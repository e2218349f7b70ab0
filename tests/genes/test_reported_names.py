"""Names and ID maps like those in public bug reports. The files in cases/ are made up, and spoil one clean study."""

from pathlib import Path

import anndata as ad
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pathgraph as pg
from pathgraph._genes.table import human_genes
from pathgraph.errors import DataWarning, InputError

CASES = Path(__file__).with_name("cases")
EDGES = pg.read_pathways(CASES / "edges.tsv")
pytestmark = pytest.mark.filterwarnings("ignore:Variable names are not unique")


def study(name="clean.h5ad"):
    if name.endswith("h5ad"):
        return ad.read_h5ad(CASES / name)
    return pg.read_expression(CASES / name, samples=CASES / "samples.tsv")


def outcome(adata, pathways=EDGES, **options):
    table = pg.get.results(pg.tl.graph_test(adata, "group", pathways=pathways, copy=True, **options))
    return {(row.pathway, row.component, row.n_genes): row.pval for row in table.itertuples()}


@pytest.fixture(scope="module")
def clean():
    return pytest.approx(outcome(study()), rel=1e-9)


@pytest.mark.parametrize("name", ["census-ids.h5ad", "cite-seq.h5ad", "r-mangled.tsv"])
def test_spoiled_names_give_the_clean_result(name, clean):
    assert outcome(study(name)) == clean


def test_a_numbered_raw(clean):
    adata = study("raw-numbered.h5ad")
    assert outcome(adata, use_raw=True) == clean
    del adata.raw.var["features"]
    with pytest.raises(InputError, match=r"raw.*row numbers"):
        outcome(adata, use_raw=True)


@pytest.mark.slow
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix, sparse.csc_matrix])
def test_antibodies_count_neither_in_raw_nor_in_sums(form, clean):
    adata, plain = study("cite-seq.h5ad"), study()
    adata.X = form(adata.X)
    adata.raw = adata
    assert outcome(adata, use_raw=True) == clean
    adata.obs["donor"] = plain.obs["donor"] = list(adata.obs_names)
    assert outcome(adata, sample_key="donor", min_cells=1) == pytest.approx(
        outcome(plain, sample_key="donor", min_cells=1)
    )


def test_a_column_of_symbols_beside_probes():
    adata, mouse = study("no-match.tsv"), pg.read_pathways(CASES / "no-match-mouse.xml")
    named = ad.AnnData(adata.X, adata.obs, pd.DataFrame(index=adata.var["Gene Symbol"].tolist()))
    assert outcome(adata, mouse) == outcome(named, mouse)
    adata.var.columns = ["nearest_gene"]
    with pytest.raises(InputError, match="gene_key='nearest_gene'"):
        outcome(adata, mouse)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "pathways", "id_map"),
    [
        ("organism-ids-fly-cg.tsv", "organism-ids-fly.xml", None),
        ("organism-ids-fly.tsv", "organism-ids-fly.xml", "organism-ids-fly.gene_info"),
        ("organism-ids-worm.tsv", "organism-ids-worm.xml", "organism-ids-worm.gene_info"),
        ("id-map-semicolon-data.tsv", "id-map-semicolon-edges.tsv", "id-map-semicolon.tsv"),
    ],
)
def test_the_ids_of_other_organisms(data, pathways, id_map):
    adata, pathways = study(data), pg.read_pathways(CASES / pathways)
    pg.pp.attach(adata, pathways, id_map=id_map and CASES / id_map)
    tags = pd.read_csv(CASES / (id_map or "organism-ids-fly.gene_info"), sep="\t")["LocusTag"].tolist()
    assert adata.var["pathgraph_gene"].tolist() == tags
    assert outcome(adata, None) == outcome(ad.AnnData(adata.X, adata.obs, pd.DataFrame(index=tags)), pathways)


def test_lists_of_genes_come_apart_again():
    adata = study("semicolon-gene.tsv")
    pg.tl.graph_test(adata, "group", pathways=CASES / "semicolon-gene-edges.tsv")
    for by in ("component", "pathway"):
        assert sorted(pg.get.split_genes(pg.get.results(adata, by=by)["genes"][0])) == sorted(adata.var_names)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["swapped-id-map", "id-map-forgotten"])
def test_an_id_map_is_remembered_also_in_a_file(name, clean, tmp_path):
    adata = study(f"{name}-data.tsv")
    pg.pp.attach(adata, EDGES.select("p53*"), id_map=CASES / f"{name}.tsv")
    assert outcome(adata) == clean
    adata.write_h5ad(tmp_path / "saved.h5ad")
    assert outcome(ad.read_h5ad(tmp_path / "saved.h5ad")) == clean


def test_attaching_again_says_that_the_id_map_is_gone():
    adata = pg.pp.attach(study("id-map-forgotten-data.tsv"), EDGES, id_map=CASES / "id-map-forgotten.tsv", copy=True)
    with pytest.warns(DataWarning, match="id_map no longer applies.*KRAS_ex2"):
        pg.pp.attach(adata, EDGES)


DECORATIONS = [
    "{symbol}|{entrez}",
    "{symbol} ({entrez})",
    "{symbol}..{entrez}.",
    "{entrez}_{symbol}",
    "X{entrez}",
    "{entrez}_at",
    "hsa:{entrez}",
    "{ensembl}.12_{symbol}",
    "{symbol}-{ensembl}",
    "{symbol} ({ensembl})",
    "{ensembl}|{symbol}|protein_coding",
    "gene:{ensembl}",
    "GRCh38_{symbol}",
    "GRCh38-{dotted}",
    "{dotted}",
    "{symbol};{symbol}",
    "{uniprot};{uniprot}-2;A0A999ZZZ9",
    "sp|{uniprot}|X_HUMAN",
    "{hgnc}",
    "\u200b{symbol}",
]


@pytest.fixture(scope="module")
def ids():
    table = human_genes()
    genes = [table.genes_of("symbol", symbol)[0] for symbol in study().var_names]
    frame = pd.DataFrame({"symbol": study().var_names, "entrez": genes})
    for kind in ("ensembl", "uniprot", "hgnc"):
        own = {found[0]: id for id, found in table.index(kind).items() if len(found) == 1}
        frame[kind] = [own[gene] for gene in genes]
    return frame.assign(dotted=frame["symbol"].str.replace("-", "."))


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "form"), list(enumerate(DECORATIONS)))
def test_decorating_adding_features_and_reordering_change_nothing(seed, form, ids, clean):
    rng, adata = np.random.default_rng(seed), study()
    names = [form.format(**row) for row in ids.to_dict("records")]
    extra = rng.choice(names, 4).tolist()
    kinds = ["Gene Expression"] * len(names) + [rng.choice(["Antibody Capture", "Peaks", "ADT"])] * len(extra)
    values = np.hstack([adata.X, rng.poisson(rng.uniform(0, 1e5, (adata.n_obs, len(extra))))])
    adata = ad.AnnData(values, adata.obs, pd.DataFrame({"feature_types": kinds}, index=names + extra))
    assert outcome(adata[rng.permutation(adata.n_obs), rng.permutation(adata.n_vars)].copy()) == clean


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_filtered_row_numbers_are_never_entrez_ids(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.choice([40, 500, 3000]))
    rows = rng.choice(np.arange(1, rng.choice([count + 20, 20_000, 60_000])), count, replace=False)
    with pytest.raises(InputError, match="row numbers"):
        pg.pp.attach(ad.AnnData(np.ones((2, count)), var=pd.DataFrame(index=rows.astype(str))), EDGES)


def test_numbered_probes_that_an_id_map_lacks_stay_unmatched():
    adata = ad.AnnData(np.ones((2, 8000)), var=pd.DataFrame(index=np.arange(8000).astype(str)))
    pg.pp.attach(adata, EDGES, id_map={"5": "TP53", "6": "MDM2", "7": "BAX"})
    assert adata.var["pathgraph_gene"].dropna().to_dict() == {"5": "7157", "6": "4193", "7": "581"}


def test_a_group_of_two_genes_is_named():
    adata = study()
    adata.var_names = ["KRAS;NRAS" if name == "KRAS" else name for name in adata.var_names]
    with pytest.warns(DataWarning, match="several genes.*KRAS;NRAS"):
        pg.pp.attach(adata, EDGES)


def test_features_known_only_by_their_names_and_a_few_decorated_ones(clean):
    adata, rng = study(), np.random.default_rng(0)
    decorated = {"TP53": "TP53|7157", "KRAS": "KRAS (3845)", "FOS": "FOS,FOS"}
    names = [decorated.get(name, name) for name in adata.var_names] + ["CD4_TotalSeqB", "adt_CD14", "chr1:100-900"]
    values = np.hstack([adata.X, rng.poisson(rng.uniform(0, 1e5, (adata.n_obs, 3)))])
    assert outcome(ad.AnnData(values, adata.obs, pd.DataFrame(index=names))) == clean
