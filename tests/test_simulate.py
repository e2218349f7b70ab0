import networkx as nx
import numpy as np
import pytest

import pathgraph as pg
from pathgraph.errors import InputError
from pathgraph.simulate import corrupt_graph, hub_graph, random_graph, two_samples


def pairs(graph):
    return {frozenset(ends) for ends in zip(graph.edges["source"], graph.edges["target"], strict=True)}


def eigenvectors(graph):
    return np.linalg.eigh(pg.stats.energy_matrix(graph.adjacency()))[1]


@pytest.mark.parametrize(("n_genes", "n_edges"), [(2, 1), (20, 19), (20, 60), (11, 55), (300, 400)])
def test_random_graph_is_connected_and_simple(n_genes, n_edges):
    graph = random_graph(n_genes, n_edges, rng=n_edges)
    assert (graph.n_genes, graph.n_edges, len(pairs(graph))) == (n_genes, n_edges, n_edges)
    assert nx.is_weakly_connected(graph.to_networkx())
    assert not graph.adjacency().diagonal().any()
    assert graph.edges["target"].nunique() >= n_genes - 1


@pytest.mark.parametrize("make", [random_graph, hub_graph])
def test_seeds_and_signs(make):
    assert make(rng=1) == make(rng=1) != make(rng=2)
    generator = np.random.default_rng(0)
    assert make(rng=generator) != make(rng=generator)
    assert (make(1000, inhibition=0.3).edges["sign"] < 0).mean() == pytest.approx(0.3, abs=0.05)


def test_hubs_are_cliques_of_poisson_size_joined_by_single_edges():
    graph = hub_graph(1000, density=1).to_networkx().to_undirected()
    assert nx.is_connected(graph)
    graph.remove_edges_from(list(nx.bridges(graph)))
    hubs = [graph.subgraph(genes) for genes in nx.connected_components(graph) if len(genes) > 1]
    assert {nx.density(hub) for hub in hubs} == {1}
    assert np.mean([len(hub) for hub in hubs]) == pytest.approx(10, abs=1.2)
    assert np.var([len(hub) for hub in hubs]) == pytest.approx(10, abs=5)
    assert hub_graph(50, density=0).n_edges == 49


@pytest.mark.parametrize(("add", "remove"), [(0, 0), (20, 0), (0, 40), (130, 60), (5, 5)])
def test_corrupt_graph_changes_as_many_edges_as_asked(add, remove):
    graph = random_graph(20, 60)
    wrong = corrupt_graph(graph, add=add, remove=remove)
    assert (len(pairs(wrong) - pairs(graph)), len(pairs(graph) - pairs(wrong))) == (add, remove)
    assert (wrong.id, wrong.genes) == (graph.id, graph.genes)
    assert len(wrong.edges.merge(graph.edges)) == 60 - remove


def test_corrupt_graph_keeps_what_a_real_pathway_knows():
    graph = pg.datasets.demo_pathways()["demo_p53"]
    wrong = corrupt_graph(graph, add=3, remove=2)
    assert wrong.nodes.equals(graph.nodes)
    assert len(wrong.edges.merge(graph.edges)) == graph.n_edges - 2 == wrong.n_edges - 3


@pytest.mark.slow
@pytest.mark.parametrize("direction", ["random", "even"])
@pytest.mark.parametrize("covariance", ["diagonal", "block", "identity"])
def test_samples_have_the_papers_moments(covariance, direction):
    graph = random_graph(9)
    data = two_samples(graph, 100_000, shift=2, covariance=covariance, direction=direction)
    basis, expected = eigenvectors(graph), np.eye(9) / (1 if covariance == "identity" else 3)
    if covariance == "block":
        expected[:3, :3] = np.where(np.eye(3), 0.9, 0.5) / 3
    for x in (data.x1, data.x2):
        assert np.abs(np.cov((x @ basis).T)) == pytest.approx(expected, abs=0.02 * expected[-1, -1])
    assert data.x1.mean(axis=0) - data.x2.mean(axis=0) == pytest.approx(data.mean_shift, abs=0.02)
    assert data.mean_shift @ np.linalg.solve(np.cov(data.x2.T), data.mean_shift) == pytest.approx(2, rel=0.02)
    coefficients = np.abs(data.mean_shift @ basis)
    assert np.flatnonzero(coefficients > 1e-9).tolist() == [0, 1, 2]
    assert (np.ptp(coefficients[:3]) < 1e-9) == (direction == "even")


def test_a_rough_shift_lies_in_the_last_eigenvectors():
    graph = random_graph(10, 20)
    coefficients = two_samples(graph, smooth=False).mean_shift @ eigenvectors(graph)
    assert np.flatnonzero(np.abs(coefficients) > 1e-9).tolist() == [7, 8, 9]
    assert not two_samples(graph, shift=0).mean_shift.any()


def test_ties_widen_k_as_in_the_test_whatever_basis_the_library_picks(monkeypatch):
    star = pg.Pathway("star", [("hub", f"leaf{number}", 1) for number in range(5)] + [("leaf0", "tip", -1)])
    data = two_samples(star, covariance="block")
    assert data.k == pg.stats.graph_t2(data.x1, data.x2, star.adjacency(), k=3).k == 5

    values, vectors = np.linalg.eigh(pg.stats.energy_matrix(star.adjacency()))
    vectors[:, 2:5] = vectors[:, 2:5] @ np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: (values, -vectors))
    assert two_samples(star, covariance="block").x1 == pytest.approx(data.x1)


@pytest.mark.parametrize("seed", range(5))
def test_a_planted_subgraph_is_connected_and_smooth_on_itself(seed):
    graph = hub_graph()
    data = two_samples(graph, genes=5, covariance="identity", rng=seed)
    part, inside = graph.subgraph(data.genes), np.isin(graph.genes, data.genes)
    assert [component.n_genes for component in part.components()] == [5]
    assert not data.mean_shift[~inside].any()
    assert np.linalg.norm(data.mean_shift[inside] @ eigenvectors(part)[:, : data.k]) == pytest.approx(1)
    assert two_samples(graph, genes=data.genes[::-1]).genes == data.genes


def test_the_anndata_goes_straight_into_the_test():
    graph = random_graph()
    data = two_samples(graph, 12, 9, shift=3)
    adata = data.to_anndata()
    pg.tl.graph_test(adata, "group", pathways=graph, k=3)
    [row] = pg.get.results(adata).itertuples()
    assert (row.group, row.reference) == ("case", "control")
    assert row.pval == pytest.approx(pg.stats.graph_t2(data.x1, data.x2, graph.adjacency(), k=3).pvalue)
    assert adata.var["true_shift"].tolist() == data.mean_shift.tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random_graph(1), "at least 2"),
        (lambda: random_graph(10, 8), "at least 9"),
        (lambda: random_graph(10, 46), "room for 45"),
        (lambda: random_graph(10**9), "at most"),
        (lambda: random_graph(inhibition=2), "inhibition"),
        (lambda: hub_graph(hub_size=-1), "hub_size"),
        (lambda: hub_graph(10_000, hub_size=10_000), "at most"),
        (lambda: corrupt_graph(random_graph(), remove=21), "20 edges"),
        (lambda: corrupt_graph(random_graph(), add=171), "room for 190"),
        (lambda: two_samples(np.eye(3)), "one Pathway"),
        (lambda: two_samples(random_graph(), 10**9), "too many"),
        (lambda: two_samples(random_graph(), shift=-1), "shift"),
        (lambda: two_samples(random_graph(), covariance="full"), "covariance"),
        (lambda: two_samples(random_graph(), genes=21), "no 21 genes"),
        (lambda: two_samples(random_graph(), genes=[]), "empty"),
        (lambda: two_samples(random_graph(), genes=["TP53"]), "no gene TP53"),
        (lambda: two_samples(random_graph(), rng="a"), "rng"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
