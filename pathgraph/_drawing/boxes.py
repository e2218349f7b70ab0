"""Genes gathered into boxes, so that a family's edges are drawn once."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

_SEAM = 3  # in the source's pixels
_MOST_COMPARED = 2000


@dataclass(frozen=True)
class BoxGraph:
    """Boxes of genes, and one link for each ordered pair of boxes and sign that some edge has."""

    owners: NDArray[np.intp]  # each gene's box, or -1 where it is left out
    links: NDArray[np.intp]  # (links, 3): source box, target box, sign

    @classmethod
    def of(cls, owners: NDArray[np.intp], edges: NDArray[np.intp]) -> Self:
        """Number the boxes from 0, and pool the `edges`, which are rows of source gene, target gene and sign."""
        numbers = np.full(len(owners), -1)
        numbers[owners >= 0] = pd.factorize(owners[owners >= 0])[0]
        ends, signs = numbers[edges[:, :2]], edges[:, 2]
        # A line with no sign has no head, so its two directions are one.
        ends = np.where((signs == 0)[:, None], np.sort(ends, axis=1), ends)
        kept = (ends >= 0).all(axis=1) & (ends[:, 0] != ends[:, 1])
        shape = (len(owners) + 1, len(owners) + 1, 3)
        codes = np.unique(np.ravel_multi_index((ends[kept, 0], ends[kept, 1], signs[kept] + 1), shape))
        return cls(numbers, np.column_stack(np.unravel_index(codes, shape)) - np.array([0, 0, 1], dtype=np.intp))

    @property
    def size(self) -> int:
        """The number of boxes."""
        return int(self.owners.max(initial=-1)) + 1

    def first_genes(self) -> NDArray[np.intp]:
        """Return one gene of each box."""
        return np.unique(self.owners, return_index=True)[1][-self.size :]

    def best(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the highest score among each box's genes."""
        best = np.zeros(self.size + 1)
        np.maximum.at(best, self.owners, scores)
        return best[:-1]

    def only(self, boxes: NDArray[np.intp], edges: NDArray[np.intp]) -> Self:
        """Return the graph of these boxes alone."""
        return self.of(np.where(np.isin(self.owners, boxes), self.owners, -1), edges)

    def with_twins_joined(self, edges: NDArray[np.intp], drawn: NDArray[np.float64] | None = None) -> Self:
        """Join the boxes that have the very same links, which loses nothing.

        Given where the genes are `drawn` (x, y, width, height), join only those that touch there, as a complex does.
        """
        neighbours = defaultdict(set)
        for source, target, sign in self.links.tolist():
            neighbours[source].add((target, sign, sign != 0))
            neighbours[target].add((source, sign, False))
        first: dict[frozenset, int] = {}
        twins = [first.setdefault(frozenset(neighbours[box]), box) for box in range(self.size)]
        twins = [twin if neighbours[box] else box for box, twin in enumerate(twins)]
        if len(set(twins)) == len(twins):
            return self
        if drawn is not None:
            twins = _touching(np.array(twins), drawn[self.first_genes()])
        return self.of(np.array([*twins, -1])[self.owners], edges)


def _touching(classes: NDArray[np.intp], drawn: NDArray[np.float64]) -> list[int]:
    """Split classes of boxes into the sets that touch."""
    shared = np.flatnonzero(np.bincount(classes)[classes] > 1)
    if len(shared) > _MOST_COMPARED:
        return list(range(len(classes)))
    places, sizes, parts = drawn[shared, :2], drawn[shared, 2:], np.arange(len(classes))
    touch = (np.abs(places[:, None] - places) <= (sizes[:, None] + sizes) / 2 + _SEAM).all(axis=2)
    parts[shared] = len(classes) + connected_components(touch & (classes[shared, None] == classes[shared]))[1]
    return parts.tolist()


def source_boxes(places: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return a box for each gene: one for all that the source draws at the same place."""
    first: dict[tuple[float, float], int] = {}
    # A missing place is not equal to itself, so it shares no box.
    return np.array([first.setdefault((x, y), gene) for gene, (x, y) in enumerate(places.tolist())], dtype=np.intp)
