"""Random signed, directed graphs, and random errors in a graph."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from pathgraph._files import limits
from pathgraph._graph import Pathway
from pathgraph._messages import check_count, counted
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import Seed, check_share, check_size, whole_seed

Link = tuple[int, int]


def random_graph(n_genes: int = 20, n_edges: int | None = None, *, inhibition: float = 0.2, rng: Seed = 0) -> Pathway:
    """Return a connected random graph: a tree whose edges lead away from one gene, and more edges at random.

    No two genes are joined twice. Every gene but one has a regulator, so at most one direction has no energy, and
    ties among the lowest energies are rare. `graph.adjacency()` is the form that `pathgraph.stats` takes.

    Parameters
    ----------
    n_genes, n_edges
        The graph's size; by default it has as many edges as genes.
    inhibition
        The chance that an edge has the sign -1.
    rng
        A seed or a NumPy generator.

    Examples
    --------
    >>> import pathgraph as pg
    >>> pg.simulate.random_graph(20, 30, inhibition=0)
    <Pathway 'random' (Random graph): 20 genes, 30 edges (30 +, 0 -, 0 unsigned)>
    """
    n_genes, generator = _check_genes(n_genes), np.random.default_rng(whole_seed(rng))
    n_edges = min(n_genes, _n_pairs(n_genes)) if n_edges is None else check_count("n_edges", n_edges, n_genes - 1)
    order = generator.permutation(n_genes).tolist()
    tree = [(order[generator.integers(place)], order[place]) for place in range(1, n_genes)]
    links = tree + _new_links(n_genes, tree, n_edges - len(tree), generator)
    return _pathway("random", n_genes, links, inhibition, generator)


def hub_graph(
    n_genes: int = 100, *, hub_size: float = 10, density: float = 0.5, inhibition: float = 0.2, rng: Seed = 0
) -> Pathway:
    """Return a connected graph of tightly knit hubs with few edges between them, as in the paper's section 5.3.

    A hub's first gene regulates all of its others. One edge joins each hub to a random earlier one.

    Parameters
    ----------
    n_genes
        The graph's size. The last hub takes the genes that are left.
    hub_size
        The mean of the Poisson distribution of the hubs' sizes. A hub has at least one gene.
    density
        The chance of an edge between any other two genes of a hub.
    inhibition, rng
        As in `random_graph`.
    """
    n_genes, generator = _check_genes(n_genes), np.random.default_rng(whole_seed(rng))
    hub_size, density = min(check_size("hub_size", hub_size), n_genes), check_share("density", density)
    _check_edges(round(n_genes * hub_size * density / 2))
    starts = np.cumsum([0, *np.maximum(generator.poisson(hub_size, n_genes), 1)])
    hubs = [range(*ends) for ends in pairwise([*starts[starts < n_genes], n_genes])]
    links: list[Link] = []
    for place, hub in enumerate(hubs):
        links += [(hub[0], gene) for gene in hub[1:]]
        links += [_either_way(pair, generator) for pair in combinations(hub[1:], 2) if generator.random() < density]
        if place:
            links.append((int(generator.choice(hubs[generator.integers(place)])), int(generator.choice(hub))))
    return _pathway("hub", n_genes, links, inhibition, generator)


def corrupt_graph(graph: Pathway, *, add: int = 0, remove: int = 0, rng: Seed = 0) -> Pathway:
    """Return a graph with random edges wrongly added or left out, as in the paper's section 5.2.

    It has the same ID and genes, and may no longer be connected.

    Parameters
    ----------
    graph
        Any pathway, simulated or real.
    add
        The number of new edges. Each joins two genes that `graph` does not, and is -1 as often as its signed edges are.
    remove
        The number of rows of `graph.edges` to leave out.
    rng
        A seed or a NumPy generator.
    """
    check_graph(graph)
    add, remove = check_count("add", add), check_count("remove", remove)
    if remove > graph.n_edges:
        raise InputError(f"remove={remove} is more than the graph's {counted(graph.n_edges, 'edge')}.")
    generator, edges, genes = np.random.default_rng(whole_seed(rng)), graph.edges, graph.genes
    links = _new_links(len(genes), zip(*graph.adjacency(signed=False).nonzero(), strict=True), add, generator)
    inhibition = (edges["sign"] < 0).sum() / max((edges["sign"] != 0).sum(), 1)
    added = Pathway(graph.id, _signed(genes, links, inhibition, generator)).edges
    kept = edges.iloc[generator.permutation(len(edges))[remove:]]
    return Pathway(
        graph.id,
        pd.concat([kept, added]) if len(kept) and add else added if add else kept,
        nodes=graph.nodes,
        title=graph.title,
        database=graph.database,
        organism=graph.organism,
        note=f"{counted(add, 'edge')} added and {remove:,} removed at random",
    )


def check_graph(graph: object) -> None:
    """Refuse anything but one pathway with genes."""
    if not isinstance(graph, Pathway):
        raise InputError(
            f"graph must be one Pathway; got a {type(graph).__name__}. "
            "Make one with pg.simulate.random_graph or pg.Pathway, or take one from a collection by its ID."
        )
    _check_genes(graph.n_genes)


def _check_genes(n_genes: int) -> int:
    n_genes = check_count("The number of genes", n_genes, 2)
    if n_genes > limits.COMPONENT_GENES:
        raise LimitError(f"A simulation has at most {limits.COMPONENT_GENES:,} genes; got {n_genes:,}.")
    return n_genes


def _check_edges(n_edges: int) -> None:
    if n_edges > limits.EDGES_PER_PATHWAY:
        raise LimitError(f"A pathway has at most {limits.EDGES_PER_PATHWAY:,} edges; this asks for {n_edges:,}.")


def _n_pairs(n_genes: int) -> int:
    return n_genes * (n_genes - 1) // 2


def _new_links(n_genes: int, links: Iterable[Link], count: int, generator: np.random.Generator) -> list[Link]:
    """Return links between `count` random pairs of genes that `links` do not join in either direction."""
    # The pair (i, j) with i < j has the number j (j − 1) / 2 + i, so no table of all pairs is needed.
    taken = np.array(sorted({_n_pairs(int(max(link))) + min(link) for link in links if link[0] != link[1]}), dtype=int)
    free = _n_pairs(n_genes) - len(taken)
    if count > free:
        raise InputError(
            f"{n_genes:,} genes have room for {counted(_n_pairs(n_genes), 'edge')}, one for each pair; "
            f"this asks for {len(taken) + count:,}."
        )
    _check_edges(count)
    ranks = generator.choice(free, count, replace=False)
    numbers = ranks + np.searchsorted(taken - np.arange(len(taken)), ranks, side="right")
    later = ((1 + np.sqrt(1 + 8 * numbers)) // 2).astype(int)
    return [_either_way(pair, generator) for pair in zip(numbers - later * (later - 1) // 2, later, strict=True)]


def _either_way(link: Link, generator: np.random.Generator) -> Link:
    return link if generator.random() < 0.5 else (link[1], link[0])


def _signed(
    genes: Sequence[str], links: list[Link], inhibition: float, generator: np.random.Generator
) -> list[tuple[str, str, int]]:
    return [(genes[i], genes[j], -1 if generator.random() < inhibition else 1) for i, j in links]


def _pathway(kind: str, n_genes: int, links: list[Link], inhibition: float, generator: np.random.Generator) -> Pathway:
    # A pathway sorts its genes as text, so the numbers are padded.
    genes = [f"gene{number:0{len(str(n_genes - 1))}}" for number in range(n_genes)]
    edges = _signed(genes, links, check_share("inhibition", inhibition), generator)
    return Pathway(kind, edges, title=f"{kind.capitalize()} graph", database="simulated")
