"""Reading KEGG and testing it on the bladder data, each beside its yardstick."""

import logging
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import anndata as ad
import networkx as nx
import numpy as np
from lxml import etree
from scipy import stats

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row

KEGG = SHARED / "data/kgml/hsa"
logging.getLogger("pathgraph").disabled = True


def read() -> pg.PathwayCollection:
    return pg.read_pathways(KEGG)


def parse() -> None:
    for path in sorted(KEGG.iterdir()):
        etree.parse(path)


kegg = cache(read)


@cache
def bladder() -> ad.AnnData:
    return ad.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")


@cache
def graphs() -> list[nx.DiGraph]:
    """Return each map's signed edges, and nothing else for the yardstick to carry."""
    edges = kegg().edges.query("sign != 0 and source != target").groupby("pathway")
    return [nx.from_pandas_edgelist(part, edge_attr="sign", create_using=nx.DiGraph) for _, part in edges]


def plain_loop() -> list[float]:
    """The paper's test, and plain Hotelling where it is defined, as one would write them in an afternoon."""
    adata, pvalues = bladder(), []
    column, first = {gene: i for i, gene in enumerate(adata.var_names)}, (adata.obs["stage"] == "invasive").to_numpy()
    x1, x2, df = adata.X[first], adata.X[~first], adata.n_obs - 2
    shift, residuals = x1.mean(axis=0) - x2.mean(axis=0), np.vstack([x1 - x1.mean(axis=0), x2 - x2.mean(axis=0)])
    for graph in graphs():
        measured = graph.subgraph([gene for gene in graph if gene in column]).copy()
        for genes in (sorted(part) for part in nx.weakly_connected_components(measured) if len(part) > 1):
            adjacency, at = nx.to_numpy_array(measured, genes, weight="sign"), [column[gene] for gene in genes]
            indegree = np.abs(adjacency).sum(axis=0)
            departure = np.diag(indegree > 0) - adjacency.T / np.maximum(indegree, 1)[:, None]
            values, vectors = np.linalg.eigh(departure.T @ departure)
            basis = vectors[:, values <= values[math.ceil(len(genes) / 5) - 1] + 1e-8]
            for d, r in ((shift[at] @ basis, residuals[:, at] @ basis), (shift[at], residuals[:, at])):
                if (k := len(d)) <= df:
                    t2 = len(x1) * len(x2) / adata.n_obs * d @ np.linalg.solve(r.T @ r / df, d)
                    pvalues.append(stats.f.sf(t2 * (df - k + 1) / (df * k), k, df - k + 1))
    return pvalues


def graph_test(method: str = "hotelling", n_perms: int = 0) -> ad.AnnData:
    adata = bladder().copy()  # A fresh copy has nothing attached, so attaching is timed too.
    pg.tl.graph_test(adata, "stage", pathways=kegg(), method=method, n_perms=n_perms)
    return adata


def few_samples(method: str) -> None:
    rows = bladder().obs.groupby("stage", observed=True).head(4).index
    pg.tl.graph_test(bladder()[rows].copy(), "stage", pathways=kegg(), method=method)


def merged() -> None:
    pg.tl.graph_test(bladder(), "stage", pathways=kegg().merge())


def report(path: Path) -> None:
    pg.write_report(graph_test("auto"), path)


def python(code: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", code], check=True)


def main() -> None:
    header("job", "seconds", "yardstick", "its seconds", "ratio", "target", "peak MB")
    pairs: list[tuple[str, tuple[Any, ...], str, tuple[Any, ...], float]] = [
        ("Read KEGG's 358 human maps", (read,), "`lxml.etree.parse`", (parse,), 5),
        ('Attach and test them, `"hotelling"`', (graph_test,), "networkx and NumPy loop", (plain_loop,), 0.8),
        ("The same with the default method", (graph_test, "auto"), "networkx and NumPy loop", (plain_loop,), 0.8),
        ("The same at 4 against 4", (few_samples, "auto"), '`"hotelling"`', (few_samples, "hotelling"), 1.5),
        ("10,000 permutations", (graph_test, "auto", 10_000), "none", (graph_test, "auto"), 5),
    ]
    graphs()
    for name, job, against, yardstick, target in pairs:
        ours, theirs = best_times(*(lambda call=call: call[0](*call[1:]) for call in (job, yardstick)), repeats=7)
        row(
            name,
            f"{ours:.2f}",
            against,
            f"{theirs:.2f}",
            f"{ours / theirs:.2f}",
            target,
            f"{in_new_process(*job)[1]:.0f}",
        )
    imports = ("import anndata", "import anndata, pathgraph", "import anndata, pathgraph.tl, pathgraph.get")
    bare, *with_ours = best_times(*map(python, imports), repeats=9)
    for name, ours in zip(
        ("`import anndata, pathgraph`", "The same, and `pg.tl` and `pg.get`"), with_ours, strict=True
    ):
        row(name, f"{ours:.2f}", "`import anndata`", f"{bare:.2f}", f"{ours / bare:.2f}", 1.2, "")
    seconds, peak = in_new_process(merged)
    merged()
    largest = pg.get.results(bladder())["n_genes"].max()
    row(
        f"Read, merge and test all of KEGG ({largest:,} genes in one component)",
        f"{seconds:.1f}",
        "",
        "",
        "",
        "60 s",
        f"{peak:.0f}",
    )
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak = in_new_process(report, path := Path(folder) / "report.html")
        name = f"Read, test and report all of KEGG ({path.stat().st_size / 1e6:.1f} MB)"
    row(name, f"{seconds:.1f}", "", "", "", "20 s, 10 MB", f"{peak:.0f}")


if __name__ == "__main__":
    main()
