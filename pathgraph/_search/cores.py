"""From many overlapping finds to the few connected genes that carry them.

One gene with a large shift makes every subgraph around it a find, so most genes of the finds are passengers. A core
starts from the genes that carry the best find, and takes in the neighbours that shift by themselves. A gene's evidence
is the square of the normal value that has its p-value.

An unchanged gene that correlates with a changed one also raises T², by taking away noise. So a gene is kept for what
the statistic loses without it only where the genes that shift by themselves cannot account for the find.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from pathgraph._search.bases import smooth_bases
from pathgraph.stats._arrays import FloatArray, IntArray
from pathgraph.stats._smooth.energy import Energy
from pathgraph.stats._smooth.spectrum import K

# The evidence of a gene that shifts by itself (p < 0.01), and of one that nearly does (p < 0.05).
_ALONE, _NEARLY = special.chdtri(1, [0.01, 0.05])

# The search picks the partners that happen to help a find most, so they must meet a stricter level.
_JOINT_PVALUE = 1e-4

Neighbours = Mapping[int, set[int]]


class Core(NamedTuple):
    """A connected set of genes, the strongest first, and the row of the find from which it grew."""

    genes: list[int]
    find: int


def find_cores(
    finds: IntArray, maps: IntArray, graphs: Mapping[int, Neighbours], z: FloatArray, df: int, max_genes: int
) -> list[Core]:
    """Return disjoint cores, best first.

    `finds` has the genes of one significant find in each row, best first, as columns of `z`. `maps` says in which of
    the `graphs` each was found. Row 0 of `z` is the shift, and the other rows are residuals worth `df` samples.
    """
    own = _evidence(z[0] ** 2 / np.square(z[1:]).sum(axis=0), df)
    cores: list[Core] = []
    taken, waiting = np.zeros(len(own), dtype=bool), np.arange(len(finds))
    while len(waiting):
        best = int(waiting[0])
        graph, carriers = graphs[maps[best]], _carriers(finds[best], z, own, df)
        held = np.bincount(finds[maps == maps[best]].ravel(), minlength=len(own)) > 0
        free = set(np.flatnonzero(held & ~taken).tolist())
        # A gene that just fails to stand alone, and lies beside a core, belongs to that core.
        unfilled = (core for core in cores if maps[core.find] == maps[best] and len(core.genes) < max_genes)
        beside = [core for core in unfilled if graph[carriers[0]] & set(core.genes)]
        if beside and _NEARLY < own[carriers[0]] <= _ALONE:
            genes = beside[0].genes
            genes[:] = _grow([*genes, carriers[0]], free, graph, own, max_genes)
        else:
            if own[carriers[-1]] > _ALONE:  # All shift by themselves, so the core will grow to them.
                start = carriers[:1]
            else:
                start = _joining(carriers, set(finds[best].tolist()), graph, own)
            genes = _grow(start, free, graph, own, max_genes)
            cores.append(Core(genes, best))
        taken[genes] = True
        # A later core needs a find that owes nothing to the earlier ones.
        waiting = waiting[~taken[finds[waiting]].any(axis=1)]
    return _united(cores, maps, graphs, own, max_genes)


def _united(
    cores: list[Core], maps: IntArray, graphs: Mapping[int, Neighbours], own: FloatArray, most: int
) -> list[Core]:
    """Join each core to a better one of its map that it has come to touch, where the two fit in one."""
    united: list[Core] = []
    for core in cores:
        border = _neighbours(core.genes, graphs[maps[core.find]])
        touched = (other for other in united if maps[other.find] == maps[core.find] and border & set(other.genes))
        roomy = [other for other in touched if len(other.genes) + len(core.genes) <= most]
        if roomy:
            roomy[0].genes.extend(core.genes)
        else:
            united.append(core)
    return [Core(sorted(genes, key=lambda gene: -own[gene]), find) for genes, find in united]


def _evidence(ratio: FloatArray, df: IntArray | int) -> FloatArray:
    """Return the squared normal value that has the p-value of t² / df, by Wallace's (1959) formula."""
    return np.asarray(df * np.log1p(ratio) * ((8 * df + 1) / (8 * df + 3)) ** 2, dtype=float)


def _carriers(find: IntArray, z: FloatArray, own: FloatArray, df: int) -> list[int]:
    """Return the genes that carry a find, the one with the most evidence of its own first."""
    genes: list[int] = sorted(find.tolist(), key=lambda gene: -own[gene])
    alone = [gene for gene in genes if own[gene] > _ALONE]
    if alone and _added_pvalue(alone, [], z, df) < _JOINT_PVALUE:
        return alone
    while len(genes) > max(len(alone), 1):
        losses = {
            gene: _added_pvalue([gene], [other for other in genes if other != gene], z, df)
            for gene in genes[len(alone) :]
        }
        weakest = max(losses, key=losses.__getitem__)
        if losses[weakest] < _JOINT_PVALUE:
            break
        genes.remove(weakest)
    return genes


def _added_pvalue(added: list[int], given: list[int], z: FloatArray, df: int) -> float:
    """Test whether some genes add to the T² of others (Rao's test of additional information)."""
    left = df + 1 - len(added) - len(given)
    if left < 1:
        return 1.0
    before, after = _ratio(given, z), _ratio(given + added, z)
    return float(special.betainc(left / 2, len(added) / 2, min((1 + before) / (1 + after), 1)))


def _ratio(genes: list[int], z: FloatArray) -> float:
    """Return T² / df of some genes."""
    if not genes:
        return 0.0
    whitened = np.linalg.lstsq(z[1:, genes].T, z[0, genes], rcond=None)[0]
    return float(np.square(whitened).sum())


def _joining(carriers: list[int], genes: set[int], graph: Neighbours, weights: FloatArray) -> list[int]:
    """Return the carriers, and those other genes of their find without which they would fall apart."""
    for _ in range(len(genes)):
        for gene in sorted(genes - set(carriers), key=lambda gene: weights[gene]):
            if len(_reached(carriers[0], genes - {gene}, graph)) == len(genes) - 1:
                genes = genes - {gene}
    return _reached(carriers[0], genes, graph)


def _reached(start: int, genes: set[int], graph: Neighbours) -> list[int]:
    """Return the genes that are connected to `start`, the nearest first."""
    reached = [start]
    for gene in reached:
        reached += sorted((graph[gene] & genes) - set(reached))
    return reached


def _grow(start: list[int], free: set[int], graph: Neighbours, own: FloatArray, max_genes: int) -> list[int]:
    """Add the neighbour with the most evidence, for as long as one shifts by itself."""
    core = start[:max_genes]
    while len(core) < max_genes:
        border = sorted((_neighbours(core, graph) & free) - set(core))
        if not border or own[border].max() <= _ALONE:
            break
        core.append(border[own[border].argmax()])
    return core


def _neighbours(genes: list[int], graph: Neighbours) -> set[int]:
    return {neighbour for gene in genes for neighbour in graph[gene]}


def statistics_hold(
    finds: IntArray, statistics: FloatArray, z: FloatArray, adjacency: sparse.csr_array, energy: Energy | None, k: K
) -> bool:
    """Test the best find of each gene again. Where the energy is not known, T² of all its genes is still a bound."""
    _, first_places = np.unique(finds, return_index=True)  # of each gene, in the flattened finds
    rows = np.unique(first_places // finds.shape[1])
    for genes, stored in zip(finds[rows], statistics[rows], strict=True):
        values = z[:, genes]
        if energy is not None:
            block = adjacency[genes][:, genes].toarray().astype(float)
            np.fill_diagonal(block, 0)
            vectors, kept = smooth_bases(block[None], energy, k)
            values = values @ vectors[0, :, : kept[0]]
        elif len(genes) >= len(z):
            continue
        whitened = np.linalg.lstsq(values[1:].T, values[0], rcond=None)[0]
        now = (len(z) - 1) * whitened @ whitened
        if now < stored * (1 - 1e-4) or (energy is not None and now > stored * (1 + 1e-4)):
            return False
    return True
