"""The subgraph search as one would first write it, and small random problems to try it on."""

from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse, stats

from pathgraph._search.evidence import Evidence
from pathgraph._search.problem import Question
from pathgraph._search.run import Search
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import permute
from pathgraph.stats._smooth.energy import energy_matrix
from pathgraph.stats._smooth.spectrum import Spectrum


class Plain(NamedTuple):
    """One subgraph's test. The arrays have an entry for the real labels, then one for each permutation."""

    k: int
    pvalues: np.ndarray
    lengths: np.ndarray  # squared, of the smooth part of row 0 of Z
    least_eigenvalue: float


def connected_sets(adjacency, size):
    graph = nx.Graph(np.abs(adjacency) + np.abs(adjacency.T))
    sets = {frozenset([gene]) for gene in graph}
    for _ in range(size - 1):
        sets = {genes | {new} for genes in sets for gene in genes for new in graph[gene] if new not in genes}
    return sorted(tuple(sorted(genes)) for genes in sets)


def plain_tests(adjacency, z, contrasts, size=5, k=3, energy="mean_influence"):
    """Test every connected subgraph, one at a time; None where that is impossible."""
    df, tests = len(z) - 1, {}
    for genes in connected_sets(adjacency, size):
        spectrum = Spectrum.of(energy_matrix(adjacency[np.ix_(genes, genes)], energy=energy))
        kept = spectrum.dimensions(k)
        smooth = z[:, genes] @ spectrum.vectors[:, :kept]
        if np.linalg.matrix_rank(smooth[1:], tol=1e-9 * np.abs(z).max()) < kept:
            tests[genes] = None
            continue
        shifts = np.vstack([smooth[0], contrasts @ smooth])
        covariances = (smooth.T @ smooth - shifts[:, :, None] * shifts[:, None, :]) / df
        covariances[0] = smooth[1:].T @ smooth[1:] / df
        t2 = (shifts * np.linalg.solve(covariances, shifts[:, :, None])[:, :, 0]).sum(axis=1)
        pvalues = stats.f.sf(t2 * (df - kept + 1) / (df * kept), kept, df - kept + 1)
        tests[genes] = Plain(kept, pvalues, (shifts**2).sum(axis=1), np.linalg.eigvalsh(covariances[0])[0])
    return tests


def random_adjacency(rng, n_genes, n_extra):
    """A tree with hubs, whose stars give ties, and more edges; some inhibit, and some pairs are joined both ways."""
    adjacency = np.zeros((n_genes, n_genes))
    pairs = [(int(gene * rng.random() ** 1.5), gene) for gene in range(1, n_genes)]
    for i, j in pairs + list(rng.permutation(list(combinations(range(n_genes), 2)))[:n_extra]):
        for ends in [[(i, j)], [(j, i)], [(i, j), (j, i)]][rng.choice(3, p=[0.6, 0.25, 0.15])]:
            adjacency[ends] = rng.choice([1, -1], p=[0.7, 0.3])
    order = rng.permutation(n_genes)
    return adjacency[np.ix_(order, order)]


def random_problem(seed, n_genes=14, n_extra=5, n_samples=20, n_perms=0, shift=1.5):
    """Return an adjacency, Z and contrasts, for correlated genes of unequal variance of which a quarter shift."""
    rng = np.random.default_rng(seed)
    in_group = np.arange(n_samples) < n_samples // 2
    values = rng.normal(size=(n_samples, n_genes)) + rng.normal(size=(n_samples, 1)) * rng.normal(size=n_genes)
    values += np.outer(in_group, shift * (rng.random(n_genes) < 0.25))
    design = Design(in_group)
    z = design.rotate(values * rng.uniform(0.3, 2, n_genes))
    return random_adjacency(rng, n_genes, n_extra), z, permute(design, n_perms, rng).contrasts


def run_search(adjacency, z, contrasts, *, n_threads=2, client=None, direct=False, **options):
    defaults = {"size": 5, "k": 3, "energy": "mean_influence", "alpha": 0.02, "search": "exact", "max_finds": 10**6}
    search = Search(sparse.csr_array(adjacency), Question(**defaults | options))
    evidence = z if isinstance(z, Evidence) else Evidence.plain(z)
    return search.run(evidence, contrasts, n_threads, client, in_all=0 if direct else np.inf)


def assert_matches_plain(result, tests, alpha, threshold=-1):
    genes = [each for each, test in tests.items() if test]
    pvalues = np.array([np.where(tests[each].lengths > threshold, tests[each].pvalues, 1) for each in genes])
    expected = {each: p for each, p in zip(genes, pvalues[:, 0], strict=True) if p < alpha}
    found = list(map(tuple, result.genes))
    assert sorted(found) == sorted(expected)
    assert result.found == len(expected)
    assert list(result.k) == [tests[each].k for each in found]
    np.testing.assert_allclose(result.pvalue, [expected[each] for each in found], rtol=1e-7)
    assert (np.diff(result.pvalue) >= 0).all()
    np.testing.assert_array_equal(result.null_counts, (pvalues[:, 1:] < alpha).sum(axis=0))
    least = pvalues[:, 1:].min(axis=0)
    np.testing.assert_allclose(result.null_pvalues, np.where(least < alpha, least, np.nan), rtol=1e-4)
    if len(least):
        hits = (least <= result.pvalue[:, None] * (1 + 1e-7)).sum(axis=1)
        np.testing.assert_allclose(result.pvalue_fwer, (1 + hits) / (1 + len(least)))


def assert_identical(first, second, but=()):
    for name in set(first._fields) - set(but):
        np.testing.assert_array_equal(getattr(first, name), getattr(second, name), err_msg=name)
