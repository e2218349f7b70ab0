"""What a search, or any part of it, has found. Tallies add up to the same whole in any order."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pathgraph._search.problem import Inputs
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._smooth.hotelling import t_squared


class Finds(NamedTuple):
    """Subgraphs with p below alpha."""

    genes: NDArray[np.uint32]  # one subgraph a row
    k: NDArray[np.int64]
    ratio: FloatArray  # T² / df

    def where(self, wanted: NDArray[np.bool_]) -> "Finds":
        """Return a copy of the wanted finds."""
        rows = np.flatnonzero(wanted)  # several times as fast as a mask on each array
        return Finds(self.genes.take(rows, axis=0), self.k.take(rows), self.ratio.take(rows))

    def pvalues(self, df: int) -> FloatArray:
        """Return Hotelling's p-values."""
        return tail(1 / (1 + self.ratio), self.k, df)


def tail(unexplained: FloatArray, k: NDArray[np.integer] | np.integer, df: int) -> FloatArray:
    """Return the p-value of 1 - t in k dimensions."""
    half = k / 2.0
    return special.betainc((df + 1) / 2 - half, half, unexplained)


class Tally:
    """The counts, the null results and the best finds."""

    def __init__(self, inputs: Inputs) -> None:
        size, n_perms = inputs.question.size, len(inputs.contrasts)
        self.df, self.max_finds = inputs.evidence.df, inputs.question.max_finds
        self.tested = self.pruned = self.singular = self.found = 0
        self.holders = np.zeros(inputs.evidence.z.shape[1], np.int64)
        """How many finds hold each gene."""
        self.null_counts = np.zeros(n_perms, np.int64)
        self.null_best = np.zeros((size + 1, n_perms))
        """The largest t of a find, by k and permutation."""
        self._no_finds = Finds(np.empty((0, size), np.uint32), np.empty(0, np.int64), np.empty(0))
        self._chunks = [self._no_finds]
        self._held = 0
        self.floor = np.zeros(size + 1)
        """By k, the ratio below which a find cannot be among the best."""

    def add(self, other: "Tally") -> None:
        """Add the tally of another part."""
        self.tested += other.tested
        self.pruned += other.pruned
        self.singular += other.singular
        self.found += other.found
        self.holders += other.holders
        self.null_counts += other.null_counts
        np.maximum(self.null_best, other.null_best, out=self.null_best)
        self.take_finds(other)

    def take_finds(self, other: "Tally") -> None:
        """Take over the finds that another tally holds. Both get the higher floor."""
        np.maximum(self.floor, other.floor, out=self.floor)
        for finds in other._chunks:
            self.hold(finds)
        other.floor[:] = self.floor
        other._chunks, other._held = [other._no_finds], 0

    def contenders(self) -> Finds:
        """Return the best `max_finds` finds and a few more, in no order, and let go of the others."""
        finds = Finds(
            genes=np.concatenate([chunk.genes for chunk in self._chunks]),
            k=np.concatenate([chunk.k for chunk in self._chunks]),
            ratio=np.concatenate([chunk.ratio for chunk in self._chunks]),
        )
        if len(finds.k) > self.max_finds:
            self._raise_floor(finds)
            finds = finds.where(finds.ratio >= self.floor.take(finds.k))
        self._chunks, self._held = [finds], 0
        return finds

    def null_pvalues(self) -> FloatArray:
        """Return each permutation's smallest p-value, or NaN where it has no find."""
        # Statistics of different k are on different scales, so they meet only as p-values.
        k, labelling = np.nonzero(self.null_best)
        least = np.full(len(self.null_counts), np.nan)
        np.fmin.at(least, labelling, tail(np.clip(1 - self.null_best[k, labelling], 0, 1), k, self.df))
        return least

    def count(self, finds: Finds) -> None:
        """Count finds, and keep those that may be among the best."""
        self.found += len(finds.k)
        self.holders += np.bincount(finds.genes.ravel(), minlength=len(self.holders))
        self.hold(finds)

    def settle(self, genes: NDArray[np.uint32], bases: list[FloatArray], inputs: Inputs) -> None:
        """Test subgraphs from their residuals, where 1 - t has too few digits. Their bases are in columns."""
        ratios = np.empty(len(genes))
        for row, basis in enumerate(bases):
            z = inputs.evidence.take(genes[row].astype(np.intp)).rows()
            ratios[row] = t_squared(z @ basis, np.linalg.norm(z, axis=0) @ np.abs(basis)).statistic / (len(z) - 1)
        doubtful = Finds(genes, np.array([basis.shape[1] for basis in bases], np.int64), ratios)
        self.singular += int(np.isnan(ratios).sum())
        self.count(doubtful.where(doubtful.pvalues(self.df) < inputs.question.alpha))

    def hold(self, finds: Finds) -> None:
        """Keep those of some counted finds that may be among the best."""
        self._chunks.append(finds.where(finds.ratio >= self.floor.take(finds.k)))
        self._held += len(self._chunks[-1].k)
        if self._held > self.max_finds + 1000:
            self.contenders()

    def _raise_floor(self, finds: Finds) -> None:
        """Find a p-value that `max_finds` finds reach. Within each k they are ranked, so few p-values are needed."""
        spacing = max(1, self.max_finds // 500)
        present = np.flatnonzero(np.bincount(finds.k))
        ratios = {k: np.sort(finds.ratio.compress(finds.k == k))[::-1] for k in present}
        for k, each in ratios.items():  # this holds even where p-values underflow and no longer tell finds apart
            if len(each) > self.max_finds:
                self.floor[k] = max(self.floor[k], each[self.max_finds - 1])
        # Each mark stands for itself and the better finds since the last mark.
        marks = {k: tail(1 / (1 + each[spacing - 1 :: spacing]), k, self.df) for k, each in ratios.items()}
        ranked = np.sort(np.concatenate(list(marks.values())))
        needed = math.ceil(self.max_finds / spacing)
        if len(ranked) < needed:
            return
        for k, pvalues in marks.items():
            worse = np.flatnonzero(pvalues > ranked[needed - 1])
            if worse.size:
                self.floor[k] = max(self.floor[k], ratios[k][(worse[0] + 1) * spacing - 1])
