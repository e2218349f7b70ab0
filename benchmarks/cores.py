"""The cores of a search, on genes planted in real noise: the bladder tumours, split at random."""

import logging
import sys
import time
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

import anndata
import networkx as nx
import numpy as np
from scipy import stats

import pathgraph as pg
from benchmarks.measure import SHARED, header, row

MAPS = "hsa04110", "hsa04115", "hsa04350"
FEW = {"moderated": True, "resampling": "auto"}


@cache
def bladder() -> anndata.AnnData:
    return anndata.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")


@cache
def on_map(name: str) -> tuple[anndata.AnnData, nx.Graph]:
    """Return the tumours' genes of one KEGG map with that map attached, and its signed edges without direction."""
    pathway = pg.read_kgml(SHARED / f"data/kgml/hsa/{name}.xml")[name]
    adata = bladder()[:, bladder().var_names.isin(pathway.genes)].copy()
    adata.X = adata.X.astype(float)
    pg.pp.attach(adata, pathway)
    edges = pathway.subgraph(adata.var_names).edges.query("sign != 0 and source != target")
    return adata, nx.from_pandas_edgelist(edges, edge_attr="sign")


def split(name: str, n: int, rng: np.random.Generator) -> anndata.AnnData:
    """Return `n` tumours against `n` others, drawn at random."""
    adata = on_map(name)[0][rng.permutation(56)[: 2 * n]].copy()
    adata.obs["half"] = np.repeat(["a", "b"], n)
    return adata


def plant(adata: anndata.AnnData, name: str, sds: float, rng: np.random.Generator, apart: set[str]) -> set[str]:
    """Shift six connected genes along the signs of their edges, none of them in or beside `apart`."""
    whole, graph = on_map(name)
    graph = graph.subgraph(set(graph) - apart - nx.node_boundary(graph, apart))
    starts = sorted(gene for part in nx.connected_components(graph) if len(part) >= 6 for gene in part)
    signs = {str(rng.choice(starts)): 1} if starts else {}
    while 0 < len(signs) < 6:
        steps = sorted((old, new) for old in signs for new in graph[old] if new not in signs)
        old, new = steps[rng.integers(len(steps))]
        signs[new] = signs[old] * graph[old][new]["sign"]
    for gene, sign in signs.items():
        column = adata.var_names.get_loc(gene)
        adata.X[adata.n_obs // 2 :, column] += sign * sds * whole.X[:, column].std(ddof=1)
    return set(signs)


def cores_of(adata: anndata.AnnData, rng: np.random.Generator, **options: Any) -> list[set[str]]:
    pg.tl.find_subgraphs(adata, "half", rng=int(rng.integers(2**31)), **options)
    return [set(pg.get.split_genes(genes)) for genes in pg.get.cores(adata)["genes"]]


def f1(found: set[str], planted: set[str]) -> float:
    return 2 * len(found & planted) / (len(found) + len(planted))


def runs(count: int, n: int = 28, maps: tuple[str, ...] = MAPS) -> Iterator[tuple[str, Any, np.random.Generator]]:
    for run in range(count):
        rng, name = np.random.default_rng([n, run]), maps[run % len(maps)]
        yield name, split(name, n, rng), rng


def one_set() -> None:
    scores: dict[str, list[tuple[float, float]]] = {name: [] for name in MAPS}
    for name, adata, rng in runs(60):
        planted = plant(adata, name, 1, rng, set())
        found = set().union(*cores_of(adata, rng))
        modules = {
            gene for genes in pg.get.subgraphs(adata).query("pval_fwer < 0.05")["genes"] for gene in genes.split(";")
        }
        scores[name].append((f1(found, planted), f1(modules, planted)))
    for name, each in [*scores.items(), ("all", np.concatenate(list(scores.values())))]:
        cores, modules = np.mean(each, axis=0)
        row(
            f"Six genes, {name}, {len(each)} runs: mean F1",
            f"{cores:.3f} (all genes of finds: {modules:.2f})",
            ">= 0.85",
        )


def two_sets() -> None:
    outcomes = []
    for name, adata, rng in runs(45):
        first = plant(adata, name, 1, rng, set())
        if second := plant(adata, name, 1, rng, first):
            cores = cores_of(adata, rng)
            best = [max(range(len(cores)), key=lambda at: f1(cores[at], each), default=0) for each in (first, second)]
            outcomes.append((len(cores) == 2, best[0] != best[1]))
    two, each_its_own = np.mean(outcomes, axis=0)
    row(f"Two sets, {len(outcomes)} runs: just two cores", f"{two:.0%} (a core for each: {each_its_own:.0%})", "most")


def pair() -> None:
    """Make two neighbours correlate at 0.9, and shift them apart by too little for either to show alone."""
    outcomes = []
    for name, adata, rng in runs(60):
        edges = sorted(on_map(name)[1].edges)
        genes = edges[rng.integers(len(edges))]
        columns, side = adata.var_names.get_indexer(genes), np.repeat([-0.5, 0.5], 28)
        first, second = (adata.X[:, columns] / adata.X[:, columns].std(axis=0)).T
        values = np.column_stack([first + 0.4 * side, 0.9 * first + 0.436 * second - 0.4 * side])
        adata.X[:, columns] = values * adata.X[:, columns].std(axis=0)
        if stats.ttest_ind(values[:28], values[28:]).pvalue.min() > 0.05 and (cores := cores_of(adata, rng)):
            outcomes.append(any(set(genes) <= core for core in cores))
    row(
        f"A pair that shifts only jointly, {len(outcomes)} runs with a find: both in",
        f"{np.mean(outcomes):.0%}",
        "most",
    )


def no_shift() -> None:
    row(
        "No shift, 200 runs: a core",
        f"{np.mean([bool(cores_of(adata, rng)) for _, adata, rng in runs(200)]):.1%}",
        "<= 8%",
    )


def few_samples() -> None:
    for n in 3, 4:
        false = np.mean([bool(cores_of(adata, rng, size=4, alpha=0.01, **FEW)) for _, adata, rng in runs(200, n)])
        row(f"No shift, {n} against {n}, moderated with rotations, 200 runs: a core", f"{false:.1%}", "5%")
    for n in 3, 4, 6:
        scores: dict[str, list[float]] = {"permutations": [], "resampling auto": [], "and moderated": []}
        for name, adata, rng in runs(21, n):
            planted = plant(adata, name, 3, rng, set())
            for each, options in zip(scores.values(), ({}, {"resampling": "auto"}, FEW), strict=True):
                each.append(f1(set().union(*cores_of(adata, rng, size=4, alpha=0.01, **options)), planted))
        means = "; ".join(f"{label}: {np.mean(each):.2f}" for label, each in scores.items())
        row(f"Six genes shifted by 3 SD, {n} against {n}, 21 runs: mean F1", means, "")


def real() -> None:
    adata = on_map("hsa04110")[0].copy()
    pg.tl.find_subgraphs(adata, "stage")
    row("hsa04110 by stage: genes in each core", pg.get.cores(adata)["n_genes"].tolist(), "<= 15")


def wikipathways() -> None:
    adata, start = bladder().copy(), time.perf_counter()
    pg.tl.find_subgraphs(adata, "stage", pathways="wikipathways", size=4, merge=False)
    searched, tested = time.perf_counter(), pg.get.search_summary(adata)["tested"].sum()
    count = len(pg.get.cores(adata))
    times = f"{searched - start:.1f} s, and {time.perf_counter() - searched:.1f} s for {count} cores"
    row(f"All of WikiPathways, size 4, merge=False, {tested:,} subgraphs", times, "one call")


def main() -> None:
    """Run the parts that are named on the command line, or all."""
    logging.getLogger("pathgraph").setLevel(logging.WARNING)
    warnings.simplefilter("ignore", pg.errors.DataWarning)
    header("check", "measured", "target")
    for part in one_set, two_sets, pair, no_shift, real, wikipathways, few_samples:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()


if __name__ == "__main__":
    main()
