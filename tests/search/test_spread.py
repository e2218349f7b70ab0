"""Threads, dask workers, and numba's cache."""

import threading
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster
from numba.core import caching
from plain_search import assert_identical, random_problem, run_search
from scipy import sparse

import pathgraph as pg
from pathgraph._search.evidence import Evidence
from pathgraph._search.graph import estimate_counts, hubs_first
from pathgraph._search.kernel import spread
from pathgraph._search.kernel.compiled import entry_point
from pathgraph._search.problem import Inputs, Question
from pathgraph._search.tally import Tally
from pathgraph.errors import InputError


@pytest.fixture
def many_parts(monkeypatch):
    monkeypatch.setattr(spread, "_LEAST_WORK", 10)
    monkeypatch.setattr(spread, "_BRANCHES_PER_PART", 5)


@pytest.mark.slow
@pytest.mark.usefixtures("many_parts")
@pytest.mark.parametrize(
    "options",
    [
        {"size": 2, "k": 1},
        {"size": 5, "max_finds": 50},
        {"size": 7, "alpha": 1e-5},
        {"size": 6, "search": "euclidean", "threshold": 60},
    ],
)
@pytest.mark.parametrize("n_perms", [0, 5])
def test_any_number_of_threads_gives_the_same_bits(options, n_perms):
    problem = random_problem(0, n_genes=24, n_extra=8, n_samples=50, n_perms=n_perms)
    one = run_search(*problem, **options, n_threads=1)
    assert one.found > 0
    for n_threads in 2, 5:
        assert_identical(run_search(*problem, **options, n_threads=n_threads), one)


def test_a_hub_is_shared_evenly_among_the_parts():
    adjacency, z, contrasts = random_problem(0, n_genes=90, n_extra=0)
    adjacency[0, 1:] = 1  # nearly every subgraph grows from this gene
    graph, _ = hubs_first(sparse.csr_array(adjacency))
    inputs = Inputs(Question(5, 3, "laplacian", 1e-9, "exhaustive", 1), graph, Evidence.plain(z), contrasts)
    searcher = spread.Searcher(spread.problem_of(inputs))
    totals = [0]
    for part in spread.split(estimate_counts(graph, 5), 0, 2):
        searcher.search(part, lambda: False)
        totals.append(searcher.tally.tested)
    assert len(totals) > 16
    assert np.diff(totals).max() < 1.1 * np.diff(totals).mean()


@pytest.mark.usefixtures("many_parts")
def test_an_error_in_one_thread_ends_them_all():
    with pytest.raises(InputError, match="symmetric 5 x 5"):
        run_search(*random_problem(0), energy=lambda adjacency: np.eye(2))
    for thread in threading.enumerate():
        if thread.name.startswith("pathgraph-search"):
            thread.join(30)
            assert not thread.is_alive()


def test_the_kernel_compiles_where_no_cache_can_be_written(monkeypatch):
    def refuse(self):
        raise PermissionError

    def double(value):
        return 2 * value

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    compiled = entry_point(double)
    assert compiled(21) == 42
    assert compiled.stats.cache_path is None


def assert_public_call_agrees(client):
    graph = pg.simulate.random_graph(15, 20)
    adata = pg.simulate.two_samples(graph, shift=9).to_anndata()
    with pytest.raises(InputError, match="symmetric"):
        pg.tl.find_subgraphs(adata, "group", pathways=graph, client=client, energy=np.tril)
    for key, each in ("cluster", client), ("threads", None):
        pg.tl.find_subgraphs(adata, "group", pathways=graph, alpha=0.05, client=each, key_added=key)
    assert len(pg.get.subgraphs(adata, "cluster")) > 0
    assert pg.get.subgraphs(adata, "cluster").equals(pg.get.subgraphs(adata, "threads"))


@pytest.mark.slow
@pytest.mark.usefixtures("many_parts")
def test_a_cluster_gives_the_same_bits_even_if_a_worker_dies(monkeypatch):
    problem = random_problem(1, n_genes=30, n_extra=15, n_perms=50)
    options = {"energy": lambda adjacency: adjacency @ adjacency.T, "max_finds": 200}
    expected = run_search(*problem, **options)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **settings) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        assert_identical(run_search(*problem, **options, client=client), expected)
        assert_public_call_agrees(client)
        victim, added = cluster.workers[0], []

        class Interrupted(Tally):
            def add(self, other):
                super().add(other)
                added.append(other)
                if len(added) == 5:
                    victim.process.process._process.kill()
                    time.sleep(0.2)

        before = victim.pid
        monkeypatch.setattr(spread, "Tally", Interrupted)
        assert_identical(run_search(*problem, **options, client=client), expected)
        assert len(added) > 10
        assert victim.pid != before
