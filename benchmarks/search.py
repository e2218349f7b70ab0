"""The subgraph search: its speed on MAPK, what it prunes, all of KEGG by extrapolation, and the paper's section 5.3."""

import logging
import time
import timeit
import tracemalloc
import warnings
from functools import cache, partial
from typing import Any

import anndata
import numpy as np
from scipy import stats

import pathgraph as pg
from benchmarks.measure import SHARED, best_times, header, in_new_process, row
from pathgraph._search.evidence import Evidence
from pathgraph._search.graph import estimate_counts, hubs_first
from pathgraph._search.kernel.spread import Part, on_threads
from pathgraph._search.problem import Inputs, Question
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import permute
from pathgraph.stats._smooth.energy import energy_function

PAPER_RUNS = 100
PAPER_GROUP = 50  # The paper states neither this nor alpha. With alpha = 1e-4, it gives the paper's lambda_min.


@cache
def bladder_on(pathway: str) -> tuple[anndata.AnnData, pg.Pathway]:
    """Return the bladder data with a KEGG map's largest measured component attached; '*' is all maps, merged."""
    logging.getLogger("pathgraph").setLevel(logging.WARNING)
    warnings.filterwarnings("ignore", "Of [0-9,]+ finds, only the best")
    adata = anndata.read_h5ad(SHARED / "data/expression/stransky2006_entrez.h5ad")
    adata.obs["shuffled"] = np.random.default_rng(0).permutation(adata.obs["stage"])
    graph = pg.read_pathways(SHARED / "data/kgml/hsa").select(pathway).merge(pathway)
    graph = graph.subgraph(set(graph.genes) & set(adata.var_names)).components()[0]
    pg.pp.attach(adata, graph)
    return adata, graph


def search(pathway: str = "hsa04010", groupby: str = "stage", **options: Any) -> Any:
    adata, _ = bladder_on(pathway)
    pg.tl.find_subgraphs(adata, groupby, **{"search": "exhaustive"} | options)
    return adata


def counts(adata: anndata.AnnData) -> Any:
    return pg.get.search_summary(adata).iloc[0]


def rotated(pathway: str) -> tuple[Design, np.ndarray]:
    adata, graph = bladder_on(pathway)
    design = Design((adata.obs["stage"] == "invasive").to_numpy())
    return design, design.rotate(np.asarray(adata[:, list(graph.genes)].X, dtype=float))


def numpy_loop(count: int, *, pvalues: bool) -> Any:
    """Return a job that tests random MAPK subgraphs one by one. Listing them and the covariance are not charged."""
    adjacency, (design, z) = bladder_on("hsa04010")[1].adjacency().toarray(), rotated("hsa04010")
    covariance, df, energy = z[1:].T @ z[1:] / design.df, design.df, energy_function("mean_influence")
    joined, generator, sample = (adjacency != 0) | (adjacency.T != 0), np.random.default_rng(0), []
    for _ in range(count):
        genes = [generator.integers(len(adjacency))]
        while len(genes) < 5:
            genes.append(generator.choice(np.setdiff1d(np.flatnonzero(joined[genes].any(axis=0)), genes)))
        sample.append(np.array(genes))

    def job() -> None:
        for genes in sample:
            block = np.ix_(genes, genes)
            values, vectors = np.linalg.eigh(energy(adjacency[block]))
            basis = vectors[:, values <= values[2] + 1e-8]
            shift, k = z[0, genes] @ basis, basis.shape[1]
            t2 = shift @ np.linalg.solve(basis.T @ covariance[block] @ basis, shift)
            if pvalues:
                stats.f.sf(t2 * (df - k + 1) / (df * k), k, df - k + 1)

    return job


def whole_process(n_perms: int) -> None:
    search(n_perms=n_perms)


def speed() -> None:
    total, sample = int(counts(search(n_perms=0))["tested"]), 2000
    jobs = [partial(search, n_perms=n_perms, n_jobs=n_jobs) for n_perms in (0, 1000) for n_jobs in (1, 2)]
    *times, bare, full = best_times(*jobs, numpy_loop(sample, pvalues=False), numpy_loop(sample, pvalues=True))
    one, two = dict(zip((0, 1000), times[::2], strict=True)), dict(zip((0, 1000), times[1::2], strict=True))
    header(f"MAPK, {total:,} subgraphs, the whole call", "product", "yardstick", "ratio", "target", "peak memory")
    for n_perms, target in (0, 1000), (1000, 150):
        memory = f"{in_new_process(whole_process, n_perms)[1]:.0f} MB"
        for name, seconds in ("NumPy eigh and solve", bare), ("the same with SciPy's p-value", full):
            scaled = seconds / sample * total
            cells = f"{two[n_perms]:.3f} s", f"{scaled:.0f} s", f"{scaled / two[n_perms]:,.0f}", f">= {target:,}"
            row(f"{n_perms:,} permutations on two threads, against {name}", *cells, memory)
        cells = f"{two[n_perms]:.3f} s", f"{one[n_perms]:.3f} s", f"{one[n_perms] / two[n_perms]:.2f}"
        row(f"{n_perms:,} permutations on two threads, against one thread", *cells, ">= 1.8" if n_perms else "", memory)
    print(
        f"\nOn one thread: {one[0] / total * 1e9:.0f} ns a subgraph, and "
        f"{(one[1000] - one[0]) / total * 1e6:.2f} ns more for each permutation."
    )


def more_samples() -> None:
    """Search copies of the tumours, each with noise of its own. Memory is the most that the call allocates at once."""
    adata, graph = bladder_on("hsa04010")
    generator = np.random.default_rng(0)
    header("MAPK, 1,000 permutations, one thread", "CPU time", "times the last", "memory", "times the last", "target")
    last = None
    for copies in 1, 10, 100:
        values = np.tile(adata.X, (copies, 1))
        if copies > 1:
            values += generator.normal(scale=adata.X.std(axis=0) / 2, size=values.shape)
        study = anndata.AnnData(values, var=adata.var[[]])
        study.obs["stage"] = np.tile(adata.obs["stage"], copies)
        pg.pp.attach(study, graph)
        job = partial(pg.tl.find_subgraphs, study, "stage", n_jobs=1)
        seconds = min(timeit.repeat(job, timer=time.process_time, number=1, repeat=3))
        tracemalloc.start()
        job()
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        growth = ("", "") if last is None else (f"{seconds / last[0]:.2f}", f"{megabytes / last[1]:.2f}")
        row(f"{study.n_obs:,} samples", f"{seconds:.2f} s", growth[0], f"{megabytes:.0f} MB", growth[1], "<= 12")
        last = seconds, megabytes


def pruning() -> None:
    header("exact search", "labels", "permutations", "tested", "pruned", "exact", "exhaustive", "ratio", "target")
    for pathway, size, n_perms in ("hsa04010", 5, 0), ("hsa04010", 5, 1000), ("hsa04110", 7, 0), ("hsa04115", 5, 0):
        for groupby in "stage", "shuffled":
            job = partial(search, pathway, groupby, size=size, n_perms=n_perms)
            exact, exhaustive = best_times(partial(job, search="exact"), job)
            total, summary = counts(job())["tested"], counts(job(search="exact"))
            work = f"{summary['tested']:,} of {total:,}", f"{summary['pruned']:,}"
            times = f"{exact:.3f} s", f"{exhaustive:.3f} s", f"{exact / exhaustive:.2f}", "<= 1.10"
            row(f"{pathway}, size {size}", "real" if groupby == "stage" else groupby, n_perms, *work, *times)


def all_of_kegg() -> None:
    """Time an even share of the search on one thread: MAPK has few edge patterns, and would flatter it."""
    (design, z), (graph, rows) = rotated("*"), hubs_first(bladder_on("*")[1].adjacency())
    total, question = estimate_counts(graph, 5)[-1], Question(5, 3, "mean_influence", 1e-4, "exhaustive", 100_000)
    header(f"KEGG merged, about {total:.2g} subgraphs", "timed", "a subgraph", "2 cores", "200 cores, on paper")
    for n_perms, stride in (0, 41), (1000, 211):
        inputs = Inputs(question, graph, Evidence.plain(z).take(rows), permute(design, n_perms, 0).contrasts)
        start = time.perf_counter()
        tested = on_threads(inputs, [Part(2, stride, 0)], 1, lambda _: None).tested
        each = (time.perf_counter() - start) / tested
        times = (f"{each * total / cores:,.1f} s" for cores in (2, 200))
        row(f"{n_perms:,} permutations", f"{tested:,}", f"{each * 1e9:.0f} ns", *times)


def planted() -> None:
    searches = {
        "exhaustive": ({"search": "exhaustive"}, "732 s"),
        "exact": ({"search": "exact"}, "627 s; 578 s permuted"),
        "euclidean, theta 0.5": ({"search": "euclidean", "theta": 0.5}, "204 s; 129 s permuted; lambda_min 0.52"),
        "euclidean, theta 1": ({"search": "euclidean", "theta": 1}, "183 s; 40 s permuted; lambda_min 1.04; 5% missed"),
    }
    outcomes: dict[str, list[tuple[float, ...]]] = {name: [] for name in searches}
    generator = np.random.default_rng(0)
    for _ in range(PAPER_RUNS):
        graph = pg.simulate.hub_graph(100, rng=generator)
        data = pg.simulate.two_samples(graph, PAPER_GROUP, genes=5, covariance="identity", rng=generator)
        adata = data.to_anndata()
        adata.obs["shuffled"] = generator.permutation(adata.obs["group"])
        pg.pp.attach(adata, graph)
        for name, (options, _) in searches.items():
            job = partial(pg.tl.find_subgraphs, adata, n_perms=0, **options)
            shuffled, real = best_times(partial(job, "shuffled"), partial(job, "group"), repeats=1)
            found = ";".join(data.genes) in set(pg.get.subgraphs(adata)["gene_ids"])
            outcomes[name].append((real, shuffled, *counts(adata)[["tested", "lambda_min"]], found))
    title = f"100 genes in hubs, {PAPER_GROUP} samples a group, {PAPER_RUNS} runs"
    header(title, "time", "permuted", "tested", "lambda_min", "planted one found", "the paper")
    for name, (_, paper) in searches.items():
        real, shuffled, tested, limit, found = np.mean(outcomes[name], axis=0)
        times = f"{real:.3f} s", f"{shuffled:.3f} s"
        row(name, *times, f"{tested:,.0f}", "" if np.isnan(limit) else f"{limit:.2f}", f"{found:.0%}", paper)


def main() -> None:
    speed()
    more_samples()
    pruning()
    all_of_kegg()
    planted()


if __name__ == "__main__":
    main()
