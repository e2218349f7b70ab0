"""Section 6.1: three KEGG pathways on the bladder tumours."""

import anndata

import pathgraph as pg
from benchmarks import measure
from benchmarks.measure import header, row

PUBLISHED = {
    "hsa04115": ("p53", 8.5e-6, 0.3),
    "hsa04012": ("ErbB", 2.3e-5, 0.066),
    "hsa04350": ("TGF-β", 2.6e-6, 0.049),
}


def report() -> None:
    """Print our p-values for each pathway's largest component beside the paper's, if the data is at hand."""
    if not (path := measure.SHARED / "data/expression/stransky2006_entrez.h5ad").exists():
        print("\nThe real-data table is left out: set PATHGRAPH_REFERENCE to the folder of the reference data.")
        return
    adata = anndata.read_h5ad(path)
    pathways = pg.read_pathways([measure.SHARED / f"data/kgml/hsa/{name}.xml" for name in PUBLISHED])
    pg.tl.graph_test(adata, "stage", pathways=pathways, method="hotelling", n_shuffles=999)
    results = pg.get.results(adata).query("component == 0").set_index("pathway")
    header("pathway", "genes", "k", "graph test", "in the paper", "Hotelling", "in the paper", "`pval_topology`")
    for name, (title, graph, plain) in PUBLISHED.items():
        ours = results.loc[name]
        pvalues = (ours["pval"], graph, ours["pval_hotelling"], plain, ours["pval_topology"])
        row(f"{title} ({name})", ours["n_genes"], ours["k"], *map(_text, pvalues))


def _text(pvalue: float) -> str:
    return f"{pvalue:.2g}" if pvalue >= 0.001 else f"{pvalue:.1e}".replace("e-0", "e-").replace("nan", "undefined")
