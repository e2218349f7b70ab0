"""The units that a comparison tests: observations as they are, or cells summed into one profile for each sample."""

from dataclasses import dataclass

import numpy as np

from pathgraph._messages import listing
from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Contrast, Observations, Study
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray


@dataclass
class Profiles:
    """The units of one comparison, sorted by name, so that no result depends on the order of the observations."""

    names: np.ndarray
    in_group: BoolArray
    factors: dict[str, IntArray]
    numbers: dict[str, FloatArray]
    matrix: Matrix
    rows: IntArray
    """Each unit's row in the matrix."""
    n_cells: IntArray | None = None
    """How many cells each row is the sum of."""
    paired: bool = False

    def take(self, kept: BoolArray) -> "Profiles":
        """Return some of the units."""
        factors = {name: codes[kept] for name, codes in self.factors.items()}
        numbers = {name: values[kept] for name, values in self.numbers.items()}
        n_cells = None if self.n_cells is None else self.n_cells[kept]
        return Profiles(
            self.names[kept], self.in_group[kept], factors, numbers, self.matrix, self.rows[kept], n_cells, self.paired
        )

    def are_empty(self, values: FloatArray) -> BoolArray:
        """Return whether each unit is 0 in every variable, given its `values` in some."""
        empty = np.zeros(len(values), dtype=bool)
        if (suspects := np.flatnonzero(~((values != 0) & np.isfinite(values)).any(axis=1))).size:
            for positions, block in self.matrix.sparse_rows(self.rows[suspects]):
                empty[suspects[positions]] = np.diff(block.indptr) == 0
        return empty


def single_profiles(matrix: Matrix, observations: Observations, split: int, contrast: Contrast) -> Profiles:
    """Return the observations of one comparison."""
    sides = contrast.sides[observations.groups.codes]
    rows = np.flatnonzero(observations.used & (observations.splits.codes == split) & (sides >= 0))
    names = np.asarray(observations.names, dtype=object)
    rows = rows[np.argsort(names[rows], kind="stable")]
    factors = {name: codes[rows] for name, codes in observations.factors.items()}
    numbers = {name: values[rows] for name, values in observations.numbers.items()}
    return Profiles(names[rows], sides[rows] == 1, factors, numbers, matrix, rows)


class Pseudobulk:
    """The sums of the cells of each split, sample and group, from one pass over the matrix."""

    def __init__(self, matrix: Matrix, observations: Observations, study: Study) -> None:
        assert observations.samples is not None
        self._observations, self._study = observations, study
        self._sample_names, ranks = np.unique(np.array(observations.samples.levels, dtype=object), return_inverse=True)
        self._rows = np.flatnonzero(observations.used)
        codes = observations.splits.codes, np.append(ranks, -1)[observations.samples.codes], observations.groups.codes
        shape = len(observations.splits.levels), max(len(ranks), 1), len(observations.groups.levels)
        keys, self._pool, self._n_cells = np.unique(
            np.ravel_multi_index([each[self._rows] for each in codes], shape), return_inverse=True, return_counts=True
        )
        self._split, self._sample, self._group = np.unravel_index(keys, shape)
        self._factors = self._per_pool(observations.factors)
        self._numbers = self._per_pool(observations.numbers)
        pools = np.full(matrix.shape[0], -1)
        pools[self._rows] = self._pool
        self._sums = Matrix(matrix.sums(pools, len(keys)), matrix.other_features)

    def profiles(self, split: int, contrast: Contrast, remarks: Remarks) -> Profiles:
        """Return one profile for each sample and side of a comparison. A sample on both sides makes a pair."""
        study, sides = self._study, contrast.sides[self._group]
        pools = np.flatnonzero((self._split == split) & (sides >= 0))
        keys, first, profile = np.unique(self._sample[pools] * 2 + sides[pools], return_index=True, return_inverse=True)
        samples, in_group = keys // 2, keys % 2 == 1
        for name, values in (self._factors | self._numbers).items():
            self._check_constant(name, values[pools] != values[pools[first]][profile], self._sample[pools])
        n_cells = np.bincount(profile, self._n_cells[pools]).astype(np.intp)
        place = f"{split_name}, " if (split_name := self._observations.splits.levels[split]) else ""
        labels = np.where(in_group, contrast.group, contrast.reference)
        names = np.array(
            [f"{name} ({place}{label})" for name, label in zip(self._sample_names[samples], labels, strict=True)]
        )
        # Where every row is one profile already, as in pseudobulk made elsewhere, there are no cells to count.
        kept = n_cells >= (study.min_cells if self._n_cells.max(initial=0) > 1 else 1)
        remarks.touched(f"Samples with fewer than {study.min_cells} cells (min_cells) were left out", names[~kept])

        members = np.full(len(self._split), -1)
        members[pools] = profile
        factors = {name: codes[pools[first]][kept] for name, codes in self._factors.items()}
        numbers = {name: values[pools[first]][kept] for name, values in self._numbers.items()}
        twice = np.bincount(samples[kept])[samples[kept]] == 2
        if paired := bool(twice.any()):
            factors[str(study.sample_key)] = samples[kept]
            numbers.pop(str(study.sample_key), None)
            remarks.notice(f"Samples of {study.sample_key!r} with cells in both groups were treated as pairs.")
            remarks.touched("Samples in only one group add nothing to a paired test", names[kept][~twice])
        matrix, rows = Matrix(self._sums.sums(members, len(keys)), self._sums.other_features), np.flatnonzero(kept)
        return Profiles(names[kept], in_group[kept], factors, numbers, matrix, rows, n_cells[kept], paired)

    def _per_pool(self, covariates: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        pooled = {}
        for name, values in covariates.items():
            pooled[name] = np.empty(len(self._n_cells), dtype=values.dtype)
            pooled[name][self._pool] = values[self._rows]
            self._check_constant(name, pooled[name][self._pool] != values[self._rows], self._sample[self._pool])
        return pooled

    def _check_constant(self, name: str, differs: BoolArray, samples: IntArray) -> None:
        if differs.any():
            raise InputError(
                f"The covariate {name!r} varies among the cells of one sample and group "
                f"({listing(self._sample_names[np.unique(samples[differs])])}), so their sum has no value of it. "
                "Use covariates that describe samples, or a finer sample_key."
            )
