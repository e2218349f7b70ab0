"""Proofs that a branch holds no find, under the real labels or any permuted ones.

Hotelling's bound: t is the largest share of the scatter that the contrast takes in any direction of a space. A
subgraph's smooth coefficients span part of the space of any genes that include it, so the t of those genes bounds its
own, whatever its basis. The Euclidean bound: projecting a shift on a basis cannot lengthen it.

Labelling -1 is the real one, and the permutations are numbered from 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathgraph._search.graph import Graph
from pathgraph._search.kernel.compiled import inlined
from pathgraph._search.kernel.walk import Walk
from pathgraph._search.problem import Data
from pathgraph.stats._arrays import FloatArray

# A gene that the others explain this well would spoil a bound with rounding, so nothing is pruned there.
_LEAST_PIVOT = 1e-4
_ROUNDING = 1 + 1e-9


class BoundSpace(NamedTuple):
    """Working memory for the bounds."""

    genes: NDArray[np.uint32]  # the members, then the genes that may yet join them
    reached: NDArray[np.bool_]
    whitener: FloatArray  # the inverse of the Cholesky factor of those genes' scatter
    whitened: FloatArray  # their shift, whitened
    whitened_genes: NDArray[np.int64]  # the gene of each row of those two, up to the first -1
    column: FloatArray
    null: FloatArray  # two rows with a value for each permutation


def bound_space(data: Data, size: int) -> BoundSpace:
    """Return working memory for one thread."""
    n_genes, width = len(data.shifts), max(data.widest, size)
    return BoundSpace(
        genes=np.zeros(n_genes, np.uint32),
        reached=np.zeros(n_genes, np.bool_),
        whitener=np.zeros((width, width)),
        whitened=np.zeros(width),
        whitened_genes=np.full(width + 1, -1, np.int64),
        column=np.zeros(width),
        null=np.zeros((2, data.n_perms)),
    )


@inlined
def branch_has_low_t(walk: Walk, graph: Graph, data: Data, space: BoundSpace, size: int) -> bool:
    """Tell whether Hotelling's bound rules out all subgraphs that grow from the current set, by two genes or more."""
    depth = walk.depth[0]
    n_candidates = walk.end[depth] - walk.first[depth]
    if n_candidates == 0 or depth + n_candidates > data.widest:
        return False
    count = _list_neighbourhood(walk, graph, space, _list_candidates(walk, space), size - depth, data.widest)
    return (
        size <= count <= data.widest
        and _repays_its_cost(depth, count, size)
        and _whiten(data, space, count) < data.ceiling
        and _null_stays_low(data, space, count)
    )


@inlined
def branch_has_short_shift(walk: Walk, graph: Graph, data: Data, space: BoundSpace, size: int) -> bool:
    """Tell the same of the Euclidean bound."""
    depth = walk.depth[0]
    count = _list_candidates(walk, space)
    # The candidates alone often show that the bound will fail, which saves looking further.
    if count == depth or not _shifts_stay_short(data, space, depth, count, size):
        return False
    count = _list_neighbourhood(walk, graph, space, count, size - depth, len(space.genes))
    return count >= size and _shifts_stay_short(data, space, depth, count, size)


@inlined
def leaves_of_high_t(walk: Walk, data: Data, space: BoundSpace, leaves: NDArray[np.uint32], count: int) -> int:
    """Keep those of `count` leaves that Hotelling's bound does not rule out as the set's last gene, and count them."""
    depth = walk.depth[0]
    if data.least_room >= data.ceiling or count == 0:
        return count
    for place in range(depth):
        space.genes[place] = walk.members[place]
    return _keep_high_bounds(data, space, depth, leaves, count)


@inlined
def leaves_of_long_shift(walk: Walk, data: Data, space: BoundSpace, leaves: NDArray[np.uint32], count: int) -> int:
    """Do the same by the Euclidean bound."""
    for place in range(walk.depth[0]):
        space.genes[place] = walk.members[place]
    return _keep_long_shifts(data, space, walk.depth[0], leaves, count)


@inlined
def _list_candidates(walk: Walk, space: BoundSpace) -> int:
    count = depth = walk.depth[0]
    for place in range(depth):
        space.genes[place] = walk.members[place]
    for position in range(walk.first[depth], walk.end[depth]):
        space.genes[count] = walk.candidates[position]
        count += 1
    return count


@inlined
def _list_neighbourhood(walk: Walk, graph: Graph, space: BoundSpace, count: int, radius: int, most: int) -> int:
    """Go on to list the genes within `radius` steps of the set, and give up past `most`.

    This is sharper than the paper's neighbourhood, as it leaves out the genes that belong to other branches.
    """
    start, listed = walk.depth[0], count
    for _ in range(radius - 1):
        end = count
        while start < end and count <= most:
            gene = space.genes[start]
            start += 1
            for edge in range(graph.starts[gene], graph.starts[gene + 1]):
                neighbour = graph.neighbours[edge]
                if neighbour <= walk.members[0]:
                    break
                if walk.links[neighbour] == 0 and not space.reached[neighbour]:
                    space.reached[neighbour] = True
                    space.genes[count] = neighbour
                    count += 1
    for place in range(listed, count):
        space.reached[space.genes[place]] = False
    return count


@inlined
def _repays_its_cost(depth: int, count: int, size: int) -> bool:
    """Weigh the ways to complete the set against the work of a bound on `count` genes."""
    ways = 1.0
    for chosen in range(size - depth):
        ways *= (count - depth - chosen) / (chosen + 1)
    return 2 * ways >= count * count


@inlined
def _whiten(data: Data, space: BoundSpace, count: int) -> float:
    """Whiten the first `count` listed genes and return their t; infinity once it is too high to prune."""
    t = 0.0
    for row in range(count):
        # Successive sets begin with the same genes, whose rows still stand.
        if space.whitened_genes[row] != space.genes[row] and not _whiten_row(data, space, row):
            return np.inf
        t += space.whitened[row] ** 2
        if t >= data.ceiling:
            return np.inf
    return t


@inlined
def _whiten_row(data: Data, space: BoundSpace, row: int) -> bool:
    gene = space.genes[row]
    variance, shift = _residual(data, space, row, gene)
    if not variance > _LEAST_PIVOT * data.variances[gene]:
        return False
    scale = 1 / np.sqrt(variance)
    for place in range(row):
        weight = 0.0
        for earlier in range(place, row):
            weight -= space.column[earlier] * space.whitener[earlier, place]
        space.whitener[row, place] = weight * scale
    space.whitener[row, row], space.whitened[row] = scale, shift * scale
    space.whitened_genes[row], space.whitened_genes[row + 1] = gene, -1
    return True


@inlined
def _residual(data: Data, space: BoundSpace, count: int, gene: np.uint32) -> tuple[float, float]:
    """Return the scatter and the shift of what the first `count` whitened genes leave of another gene."""
    variance, shift = data.variances[gene], data.shifts[gene]
    for row in range(count):
        covariance = 0.0
        for place in range(row + 1):
            covariance += space.whitener[row, place] * data.scatter[space.genes[place], gene]
        space.column[row] = covariance
        variance -= covariance * covariance
        shift -= covariance * space.whitened[row]
    return variance, shift


@inlined
def _null_stays_low(data: Data, space: BoundSpace, count: int) -> bool:
    t, coordinate = space.null[0], space.null[1]
    t[:] = 0.0
    for row in range(count):
        coordinate[:] = 0.0
        for place in range(row + 1):
            weight, shifts = space.whitener[row, place], data.null_shifts[space.genes[place]]
            for labelling in range(len(t)):
                coordinate[labelling] += weight * shifts[labelling]
        high = False
        for labelling in range(len(t)):
            t[labelling] += coordinate[labelling] ** 2
            high |= t[labelling] >= data.ceiling
        if high:
            return False
    return True


@inlined
def _keep_high_bounds(data: Data, space: BoundSpace, depth: int, leaves: NDArray[np.uint32], count: int) -> int:
    room = data.ceiling - _whiten(data, space, depth)
    if room <= data.least_room:
        return count
    kept = 0
    for place in range(count):
        gene = leaves[place]
        leaves[kept] = gene  # It stays only if it is counted, which is quicker than a branch.
        variance, shift = _residual(data, space, depth, gene)
        kept += (shift * shift >= room * variance) | (variance <= _LEAST_PIVOT * data.variances[gene])
    return kept


@inlined
def shift_of(data: Data, gene: np.uint32, labelling: int) -> float:
    """Return a gene's shift under one labelling."""
    return data.shifts[gene] if labelling < 0 else data.null_shifts[gene, labelling]


@inlined
def _shifts_stay_short(data: Data, space: BoundSpace, depth: int, count: int, size: int) -> bool:
    """Tell whether the members and the most shifted of the other listed genes stay within the threshold."""
    largest = space.column[: size - depth]
    for labelling in range(-1, data.n_perms):
        length = 0.0
        for place in range(depth):
            length += shift_of(data, space.genes[place], labelling) ** 2
        largest[:] = 0.0
        for place in range(depth, count):
            square = shift_of(data, space.genes[place], labelling) ** 2
            if square > largest[-1]:
                for rank in range(len(largest)):
                    largest[rank], square = max(largest[rank], square), min(largest[rank], square)
        for square in largest:
            length += square
        if length * _ROUNDING > data.threshold:
            return False
    return True


@inlined
def _keep_long_shifts(data: Data, space: BoundSpace, depth: int, leaves: NDArray[np.uint32], count: int) -> int:
    room, null_room = data.threshold / _ROUNDING, space.null[0]
    null_room[:] = room
    spent = False
    for place in range(depth):
        room -= data.shifts[space.genes[place]] ** 2
        shifts = data.null_shifts[space.genes[place]]
        for labelling in range(len(shifts)):
            null_room[labelling] -= shifts[labelling] ** 2
            spent |= null_room[labelling] < 0
    if spent or room < 0:
        return count
    kept = 0
    for place in range(count):
        gene = leaves[place]
        leaves[kept] = gene
        long, shifts = data.shifts[gene] ** 2 > room, data.null_shifts[gene]
        for labelling in range(len(shifts)):
            long |= shifts[labelling] ** 2 > null_room[labelling]
        kept += long
    return kept
