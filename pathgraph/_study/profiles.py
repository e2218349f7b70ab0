"""The units that a comparison tests: observations as they are, or cells summed into one profile for each sample."""

from dataclasses import dataclass, replace

import numpy as np

from pathgraph._messages import listing
from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Study
from pathgraph._study.matrix import Matrix
from pathgraph._study.observations import Contrast, Observations
from pathgraph.errors import InputError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray

_READS_OF_A_RUN = 50_000
"""A run of a bulk library has more reads than this, and a cell from a droplet has fewer."""


@dataclass
class Profiles:
    """The units of one comparison, sorted by name, so that no result depends on the order of the observations."""

    names: np.ndarray
    arms: IntArray
    """Each unit's arm of the contrast."""
    factors: dict[str, IntArray]
    numbers: dict[str, FloatArray]
    donors: IntArray | None
    """Each unit's level of the random effect."""
    matrix: Matrix
    rows: IntArray
    """Each unit's row in the matrix."""
    n_cells: IntArray | None = None
    """How many cells each row is the sum of."""
    pairs: IntArray | None = None
    """Each unit's level of `sample_key`, where some of them have several units."""

    def take(self, kept: BoolArray) -> "Profiles":
        """Return some of the units."""
        columns = {name: getattr(self, name) for name in ("names", "arms", "donors", "rows", "n_cells", "pairs")}
        return replace(
            self,
            factors={name: codes[kept] for name, codes in self.factors.items()},
            numbers={name: values[kept] for name, values in self.numbers.items()},
            **{name: column[kept] for name, column in columns.items() if column is not None},
        )

    def are_empty(self, values: FloatArray) -> BoolArray:
        """Return whether each unit is 0 in every variable, given its `values` in some."""
        empty = np.zeros(len(values), dtype=bool)
        suspects = np.flatnonzero(~((values != 0) & np.isfinite(values)).any(axis=1))
        if suspects.size:
            for positions, block in self.matrix.sparse_rows(self.rows[suspects]):
                empty[suspects[positions]] = np.diff(block.indptr) == 0
        return empty


def single_profiles(matrix: Matrix, observations: Observations, split: int, contrast: Contrast) -> Profiles:
    """Return the observations of one comparison."""
    arms = contrast.arms[observations.conditions]
    rows = np.flatnonzero(observations.used & (observations.splits.codes == split) & (arms >= 0))
    names = np.asarray(observations.names, dtype=object)
    rows = rows[np.argsort(names[rows], kind="stable")]
    factors = {name: codes[rows] for name, codes in observations.factors.items()}
    numbers = {name: values[rows] for name, values in observations.numbers.items()}
    donors = None if observations.donors is None else observations.donors.codes[rows]
    return Profiles(names[rows], arms[rows], factors, numbers, donors, matrix, rows)


class Pseudobulk:
    """The sums of the cells of each split, sample and condition, from one pass over the matrix."""

    def __init__(self, matrix: Matrix, observations: Observations, study: Study) -> None:
        assert observations.samples is not None
        self._observations, self._study = observations, study
        self._sample_names, ranks = np.unique(np.array(observations.samples.levels, dtype=object), return_inverse=True)
        self._rows = np.flatnonzero(observations.used)
        codes = observations.splits.codes, np.append(ranks, -1)[observations.samples.codes], observations.conditions
        shape = len(observations.splits.levels), max(len(ranks), 1), len(observations.contrasts[0].arms)
        keys, self._pool, self._n_cells = np.unique(
            np.ravel_multi_index([each[self._rows] for each in codes], shape), return_inverse=True, return_counts=True
        )
        self._split, self._sample, self._condition = np.unravel_index(keys, shape)
        columns: dict[str, np.ndarray] = {**observations.factors, **observations.numbers}
        if observations.donors is not None:
            columns[str(study.random_effect)] = observations.donors.codes
        self._columns = {name: self._per_pool(name, values) for name, values in columns.items()}
        pools = np.full(matrix.shape[0], -1)
        pools[self._rows] = self._pool
        sums = matrix.sums(pools, len(keys))
        self._sums = Matrix(sums, matrix.other_features)
        self._min_cells = study.min_cells if self._hold_cells(sums) else 1

    def profiles(self, split: int, contrast: Contrast, remarks: Remarks) -> Profiles:
        """Return one profile for each sample and arm of a comparison. A sample in several arms is paired."""
        study, observations, pool_arms = self._study, self._observations, contrast.arms[self._condition]
        pools = np.flatnonzero((self._split == split) & (pool_arms >= 0))
        keys = self._sample[pools] * len(contrast.names) + pool_arms[pools]
        keys, first, profile = np.unique(keys, return_index=True, return_inverse=True)
        samples, arms = np.divmod(keys, len(contrast.names))
        for name, values in self._columns.items():
            self._check_constant(name, values[pools] != values[pools[first]][profile], self._sample[pools])
        n_cells = np.bincount(profile, self._n_cells[pools]).astype(np.intp)
        split_name = observations.splits.levels[split]
        place = f"{split_name}, " if split_name else ""
        about = zip(self._sample_names[samples], arms, strict=True)
        names = np.array([f"{name} ({place}{contrast.names[arm]})" for name, arm in about])
        kept = n_cells >= self._min_cells
        remarks.touched(f"Samples with fewer than {study.min_cells} cells (min_cells) were left out", names[~kept])

        members = np.full(len(self._split), -1)
        members[pools] = profile
        columns = {name: values[pools[first]] for name, values in self._columns.items()}
        return Profiles(
            names,
            arms,
            {name: columns[name] for name in observations.factors},
            {name: columns[name] for name in observations.numbers},
            None if study.random_effect is None else columns[study.random_effect],
            Matrix(self._sums.sums(members, len(keys)), self._sums.other_features),
            np.arange(len(keys)),
            n_cells,
            samples if np.bincount(samples[kept]).max(initial=0) > 1 else None,
        ).take(kept)

    def _hold_cells(self, sums: FloatArray) -> bool:
        """Return whether the observations are cells, and not profiles made elsewhere or a few runs of each library."""
        most = self._n_cells.max(initial=0)
        if most <= 1:
            return False
        few = most < self._study.min_cells and self._study.min_cells == Study.min_cells  # unless the user set it
        return not (few and np.median(np.nansum(sums, axis=1) / self._n_cells) > _READS_OF_A_RUN)

    def _per_pool(self, name: str, values: np.ndarray) -> np.ndarray:
        pooled = np.empty(len(self._n_cells), dtype=values.dtype)
        pooled[self._pool] = values[self._rows]
        self._check_constant(name, pooled[self._pool] != values[self._rows], self._sample[self._pool])
        return pooled

    def _check_constant(self, name: str, differs: BoolArray, samples: IntArray) -> None:
        if differs.any():
            raise InputError(
                f"The covariate {name!r} varies among the cells of one sample and group "
                f"({listing(self._sample_names[np.unique(samples[differs])])}), so their sum has no value of it. "
                "Use covariates that describe samples, or a finer sample_key."
            )
