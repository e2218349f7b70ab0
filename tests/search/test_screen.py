"""The coarse screen, against t in double precision."""

from types import SimpleNamespace

import numpy as np
import pytest
from plain_search import assert_identical, random_problem, run_search

from pathgraph._search.kernel import screen, spread
from pathgraph._search.kernel.compiled import entry_point


@entry_point
def passes(space, genes, weights, k, root):
    return screen.coarse_leaf(space, genes, weights[0], k, screen.coarse_family(space, genes, weights, k), root)


def random_subgraph(rng, n_samples, k, spread_of_genes):
    """Return a screen, whitened weights of which only row 0 has the last gene, and the largest t of any contrast."""
    z = rng.normal(size=(n_samples, 1)) + spread_of_genes * rng.normal(size=(n_samples, 5))
    z *= rng.uniform(0.1, 10, 5)
    basis = rng.normal(size=(k, 5))
    basis[:-1, -1] = 0
    weights = np.linalg.solve(np.linalg.qr(z @ basis.T, mode="r").T, basis)[::-1].copy()
    weights[1:, -1] = 0
    # One contrast lies near the leaf's coefficient, or right on it, where a shift of 1 overflows.
    contrasts = rng.normal(size=(20, n_samples))
    contrasts[0] = z @ weights[0] + rng.choice([0, 0.1, 1]) * contrasts[0]
    contrasts /= np.linalg.norm(contrasts, axis=1, keepdims=True)
    data = SimpleNamespace(variances=(z**2).sum(axis=0), null_shifts=z.T @ contrasts.T, n_perms=20)
    t = np.square(weights @ data.null_shifts).sum(axis=0)
    return screen.empty_screen(screen.unit_shifts(data), 5), weights, t.max()


@pytest.mark.slow
@pytest.mark.parametrize("spread_of_genes", [3, 0.1, 0.003, 1e-5])
def test_the_coarse_screen_passes_every_find_and_stops_clear_misses(spread_of_genes):
    rng, genes = np.random.default_rng(0), np.arange(5, dtype=np.uint32)
    for n_samples in 8, 50, 1000:
        for k in [1, 2, 3, 4, 5] * 20:
            space, weights, t = random_subgraph(rng, n_samples, k, spread_of_genes)
            assert passes(space, genes, weights, k, np.sqrt(t) * (1 - 1e-9))
            if spread_of_genes > 1 and n_samples > 8:
                assert not passes(space, genes, weights, k, np.sqrt(t) + 0.1)


@pytest.mark.parametrize("size", [2, 4, 5])
def test_a_search_is_the_same_without_the_coarse_screen(size, monkeypatch):
    problem = random_problem(size, n_genes=40, n_extra=60, n_samples=40, n_perms=200)
    expected = run_search(*problem, size=size, k=2, alpha=1e-3)
    assert expected.null_counts.sum() > 0
    monkeypatch.setattr(spread, "FUSED", 0)
    assert_identical(run_search(*problem, size=size, k=2, alpha=1e-3), expected)
