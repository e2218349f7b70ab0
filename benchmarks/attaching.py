"""The time to attach KEGG's human maps to 60,000 genes: `python -m benchmarks.attaching`.

It uses only the released interface, so that it can be run against an earlier version too. Each form of name gets a
process of its own, as the first call also loads the gene tables.
"""

import logging
import subprocess
import sys
import tempfile
import time
import warnings

import anndata as ad
import numpy as np
import pandas as pd

import pathgraph as pg
from benchmarks.measure import SHARED

DATA = SHARED / "data"
N_GENES = 60_000
FORMS = ("symbol", "ensembl_gene_id", "entrez_id")


def study(form: str) -> ad.AnnData:
    """Return HGNC's genes, and as many unknown ones as an annotation has beside them."""
    hgnc = pd.read_csv(DATA / "ids/hgnc_complete_set.tsv.gz", sep="\t", dtype=str, usecols=FORMS)
    names = hgnc[form].dropna().unique().tolist()
    unknown = {"symbol": "AC{:06}.1", "ensembl_gene_id": "ENSG00009{:06}", "entrez_id": "1249{:05}"}[form]
    names += map(unknown.format, range(N_GENES - len(names)))
    var = pd.DataFrame({"biotype": "protein_coding"}, index=pd.Index(names).drop_duplicates())
    return ad.AnnData(np.ones((4, len(var))), var=var)


def measure(form: str, library: str) -> None:
    """Print the CPU time of the first call, and the least of three more."""
    logging.getLogger("pathgraph").setLevel(logging.ERROR)
    warnings.simplefilter("ignore")
    adata, pathways, attach = study(form), pg.read_pathways(library), pg.pp.attach
    times = []
    for _ in range(4):
        start = time.process_time()
        attach(adata, pathways)
        times.append(time.process_time() - start)
    print(f"{form}: first {times[0]:.2f} s, again {min(times[1:]):.2f} s")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as folder:
            pg.read_pathways(DATA / "kgml/hsa").write(f"{folder}/kegg.h5")
            for form in FORMS:
                subprocess.run([sys.executable, "-m", "benchmarks.attaching", form, f"{folder}/kegg.h5"], check=True)
