"""NCBI gives maize genes locus tags, but KEGG names them by Entrez ID. The pairings here are made up."""

from itertools import pairwise

import anndata as ad
import numpy as np
import pandas as pd
import pytest

import pathgraph as pg

ENTREZ = ["100383860", "100037812", "103649097", "542106"]
BARE = ["Zm00001d027231", "Zm00001d027268", "Zm00001d046718"]
TAGS = [f"ZEAMMB73_{name}" for name in BARE]
SYMBOLS = ["adh1", "adh2", "pgm1", "lop1"]


@pytest.mark.parametrize("names", [ENTREZ, SYMBOLS, [*TAGS, "lop1"], [*BARE, "lop1"]])
@pytest.mark.parametrize("genes", [ENTREZ, [*TAGS, ENTREZ[3]]])
def test_an_id_map_fits_pathways_that_use_either_name(names, genes):
    table = pd.DataFrame({"#tax_id": "4577", "GeneID": ENTREZ, "Symbol": SYMBOLS, "LocusTag": [*TAGS, "-"]})
    pathway = pg.Pathway("zma00010", list(pairwise(genes)), organism="zma")
    adata = ad.AnnData(np.ones((2, 4)), var=pd.DataFrame(index=names))
    pg.pp.attach(adata, pg.PathwayCollection([pathway]), id_map=table)
    assert adata.var["pathgraph_gene"].tolist() == genes
