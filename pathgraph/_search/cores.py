"""From many overlapping finds to the few connected genes that carry them.

One gene with a large shift makes every subgraph around it a find, so most genes of the finds are passengers. A gene's
evidence is the square of the normal value that has its p-value: its own p-value, or that of what a find loses without
it. A core grows from the gene with the most evidence in a find, for as long as new genes bring more than they cost.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from pathgraph.stats._arrays import FloatArray, IntArray

_OWN_PVALUE = 0.01
_COST = float(special.chdtri(1, _OWN_PVALUE))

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
    residual = z[1:].T @ z[1:]
    own = _evidence(z[0] ** 2 / residual.diagonal(), df)
    evidence = np.maximum(np.where(own > _COST, own, 0)[finds], _joint_evidence(finds, z[0], residual, own, df))
    # A shift that is spread thinly over all genes of a find is still carried by them.
    thin = ~(evidence > 0).any(axis=1)
    evidence[thin] = own[finds[thin]]
    cores: list[Core] = []
    taken, waiting = np.zeros(len(own), dtype=bool), np.arange(len(finds))
    while len(waiting):
        best = int(waiting[0])
        rows = np.flatnonzero(maps == maps[best])
        free = set(finds[rows].ravel().tolist()) - set(np.flatnonzero(taken).tolist())
        weights = own.copy()
        np.maximum.at(weights, finds[rows], evidence[rows])
        carriers = finds[best][np.argsort(-evidence[best], kind="stable")[: np.count_nonzero(evidence[best]) or 1]]
        start = [int(carriers[0])]
        if (own[carriers] <= _COST).all():  # No gene stands alone, so the core must hold those that act together.
            start = _joining(carriers.tolist(), set(finds[best].tolist()) & free, graphs[maps[best]], weights)
        genes = _grow(start, free, graphs[maps[best]], weights, max_genes)
        cores.append(Core(sorted(genes, key=lambda gene: -weights[gene]), best))
        taken[genes] = True
        # A later core needs a find that owes nothing to the earlier ones.
        waiting = waiting[~taken[finds[waiting]].any(axis=1)]
    return cores


def _evidence(ratio: FloatArray, df: IntArray | int) -> FloatArray:
    """Return the squared normal value that has the p-value of t² / df, by Wallace's (1959) formula."""
    return np.asarray(df * np.log1p(ratio) * ((8 * df + 1) / (8 * df + 3)) ** 2, dtype=float)


def _joint_evidence(finds: IntArray, shifts: FloatArray, residual: FloatArray, own: FloatArray, df: int) -> FloatArray:
    """Drop from each find the gene whose loss costs its T² least, until all that are left matter or stand alone.

    Return what the loss of each remaining gene would cost (Rao's test of additional information), and 0 for the rest.
    """
    size, bar = finds.shape[1], special.chdtri(1, _JOINT_PVALUE)
    norms = np.sqrt(residual.diagonal())
    # The small addition keeps the inverse finite where genes repeat each other or outnumber the samples.
    correlation = residual / np.outer(norms, norms) + 1e-9 * np.eye(len(norms))
    inverse, shift = np.linalg.inv(correlation[finds[:, :, None], finds[:, None, :]]), (shifts / norms)[finds]
    held, rows = np.ones(finds.shape, dtype=bool), np.arange(len(finds))
    evidence = np.zeros(finds.shape)
    while len(rows):
        weights = np.einsum("fij,fj->fi", inverse, shift)
        losses = weights**2 / np.where(held, np.einsum("fii->fi", inverse), np.inf).clip(1e-300)
        rest = (np.sum(weights * shift, axis=1, keepdims=True) - losses).clip(0)
        worth = _evidence(losses / (1 + rest), (df + 1 - held.sum(axis=1, keepdims=True)).clip(0))
        evidence[rows] = np.where(held & (worth > bar), worth, 0)
        doubtful = held & (worth <= bar) & (own[finds[rows]] <= _COST)
        going = doubtful.any(axis=1)
        weakest = np.where(doubtful, losses, np.inf)[going].argmin(axis=1)
        rows, inverse, shift, held = rows[going], inverse[going], shift[going], held[going]
        column = inverse[np.arange(len(rows)), weakest]
        inverse -= column[:, :, None] * column[:, None, :] / column[np.arange(len(rows)), weakest][:, None, None]
        held &= np.arange(size) != weakest[:, None]
        shift *= held
    return evidence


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
        reached += sorted(graph[gene] & genes - set(reached))
    return reached


def _grow(start: list[int], free: set[int], graph: Neighbours, weights: FloatArray, max_genes: int) -> list[int]:
    """Add the neighbour with the most evidence, again and again. A weak gene enters only as a way to a strong one."""
    core = start[:max_genes]
    while len(core) < max_genes:
        outside = free - set(core)
        border = sorted(set().union(*(graph[gene] for gene in core)) & outside)
        steps = [[gene] for gene in border if weights[gene] > _COST]
        if not steps and len(core) + 2 <= max_genes:
            steps = [step for step in _two_steps(border, outside, graph) if weights[step].mean() > _COST]
        if not steps:
            break
        core += max(steps, key=lambda step: weights[step].sum())
    return core


def _two_steps(border: list[int], outside: set[int], graph: Neighbours) -> Iterator[list[int]]:
    return ([gene, beyond] for gene in border for beyond in sorted(graph[gene] & outside))
