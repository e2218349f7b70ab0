"""Small studies and pathways for tests, and the paper's test written out plainly."""

import anndata as ad
import numpy as np
import pandas as pd
from scipy import stats

import pathgraph as pg


def random_pathway(id, genes, rng, extra=4):
    """A connected signed graph: a random tree and a few more edges."""
    pairs = {(int(rng.integers(i)), i) for i in range(1, len(genes))}
    pairs |= {tuple(rng.choice(len(genes), 2, replace=False)) for _ in range(extra)}
    edges = [(genes[i], genes[j], rng.choice([1, 1, -1])) for i, j in sorted(pairs)]
    return pg.Pathway(id, edges, title=f"Title of {id}")


def three_pathways(seed=0):
    """`a` is on g0-g11; `b` has one component on g12-g19 and one on g20-g22; `c` is not measured."""
    rng, genes = np.random.default_rng(seed), [f"g{i}" for i in range(23)]
    b = pg.PathwayCollection([random_pathway("1", genes[12:20], rng), random_pathway("2", genes[20:], rng, 0)]).merge(
        "b"
    )
    return pg.PathwayCollection([random_pathway("a", genes[:12], rng), b, pg.Pathway("c", [("x", "y", 1)])])


def make_adata(values, genes=None, **obs):
    genes = [f"g{i}" for i in range(values.shape[1])] if genes is None else genes
    index = pd.Index([f"s{i:04}" for i in range(values.shape[0])], dtype=object)
    columns = {name: pd.Series(column, index=index) for name, column in obs.items()}
    return ad.AnnData(
        values, obs=pd.DataFrame(columns, index=index), var=pd.DataFrame(index=pd.Index(genes, dtype=object))
    )


def study(n=30, seed=0, shift=1.0, n_genes=26, levels=("ctrl", "case")):
    """Groups of equal size in turn, with the last group's genes of pathway `a` shifted, and the pathways attached."""
    rng = np.random.default_rng(seed)
    values, codes = rng.normal(5, 1, (n, n_genes)), np.arange(n) % len(levels)
    values[codes == len(levels) - 1, :12] += shift
    adata = make_adata(values, group=pd.Categorical.from_codes(codes, list(levels)))
    pg.pp.attach(adata, three_pathways())
    return adata


def run(adata, groupby="group", **options):
    """The rows of tested components, in a fixed order. `adata` is left as it is."""
    results = pg.get.results(pg.tl.graph_test(adata, groupby, copy=True, **options))
    order = [name for name in ("split", "group", "pathway", "component") if name in results]
    return results[results["component"] >= 0].sort_values(order, ignore_index=True)


def plain_basis(adjacency, k):
    indegree = np.abs(adjacency).sum(axis=0)
    departure = np.diag(indegree > 0) - adjacency.T / np.where(indegree > 0, indegree, 1)[:, None]
    values, vectors = np.linalg.eigh(departure.T @ departure)
    return vectors[:, values <= values[k - 1] + 1e-8]


def plain_hotelling(x1, x2):
    (n1, k), n2 = x1.shape, len(x2)
    pooled = ((n1 - 1) * np.cov(x1.T) + (n2 - 1) * np.cov(x2.T)) / (n1 + n2 - 2)
    shift = x1.mean(axis=0) - x2.mean(axis=0)
    t2 = n1 * n2 / (n1 + n2) * shift @ np.linalg.solve(np.atleast_2d(pooled), shift)
    return t2, stats.f.sf(t2 * (n1 + n2 - k - 1) / ((n1 + n2 - 2) * k), k, n1 + n2 - k - 1)


def smooth_values(adata, row):
    """The smooth coefficients behind a row of results, computed plainly."""
    genes = row["genes"].split(";")
    adjacency = pg.get.pathways(adata)[row["pathway"]].adjacency(genes).toarray()
    return np.asarray(adata[:, genes].X) @ plain_basis(adjacency, -(-len(genes) // 5))
