"""The samples of one comparison: their model, their scale, and their values in the form that each analysis needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pathgraph._files import limits
from pathgraph._genes.variables import Variables
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import FACTS, Changes
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.judging import look_like_cells
from pathgraph._study.linear_model import fitted
from pathgraph._study.observations import Contrast
from pathgraph._study.profiles import Profiles
from pathgraph._study.scale import Scaler
from pathgraph.errors import InputError, LimitError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._ranking.noise import Noise
from pathgraph.stats._samples.correlation import candidates
from pathgraph.stats._samples.counts import same_libraries
from pathgraph.stats._samples.fits import Fits, filled
from pathgraph.stats._samples.reduction import Reduction

BLOCK_VALUES = 2**22
_FEW_WHOLE_GENES = 200
_MOST_LIBRARIES = 2000
_TOLERATED_BIAS, _TOLERATED_RATIO = 1.1, 3.0
# What becomes of a variable.
_USABLE, _GAPS, _LOW, _CONSTANT, _UNREAD = range(5)


@dataclass
class Comparison:
    """One contrast, within one level of `split_by`, on the genes that have every value."""

    labels: dict[str, str]
    """`group` and `reference`, after `split` where the study has one: the columns that name it in a table."""
    reduction: Reduction | None = None
    """Missing for a level of `split_by` that cannot be tested."""
    variables: Variables = field(default_factory=Variables.none)
    """The reduction's columns: one usable variable for each gene, sorted by gene."""
    samples: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=object))
    """The names of the reduction's rows."""
    arms: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    arm_names: list[str] = field(default_factory=list)
    """Each row's arm of the contrast, and each arm in words."""
    facts: dict[str, Any] = field(default_factory=dict)
    """What differs from `FACTS`."""

    @property
    def note(self) -> str:
        """Why there is no reduction."""
        return str(self.facts.get("note", ""))

    def check_variances(self, remarks: Remarks, advice: str = "") -> None:
        """Warn where a test that pools the groups' variances would give p-values that are too small."""
        if self.reduction is None:
            return
        bias, ratio = self.reduction.unevenness()
        if bias > _TOLERATED_BIAS or ratio > _TOLERATED_RATIO:
            fault = "The smaller group varies more than the larger"
            if bias <= _TOLERATED_BIAS or self.facts["n_group"] == self.facts["n_reference"]:
                fault = "One group varies far more than the other"
            advice = advice or (
                "Look for an odd sample to leave out, or a batch to add to the covariates, and trust the ranking of "
                "pathways more."
            )
            remarks.touched(
                f"{fault}, which makes the p-values of the graph test and the search too small. {advice} "
                "This holds for",
                [", ".join(text for name, text in self.labels.items() if name != "reference")],
            )

    def record(self) -> dict[str, Any]:
        """Return its row in the stored table of comparisons."""
        return self.labels | FACTS | self.facts


class _Block(NamedTuple):
    """Some columns of the matrix, on the scale that is tested."""

    columns: IntArray
    whole: BoolArray
    """Whether each column has a finite value in every sample."""
    expressed: BoolArray
    values: FloatArray
    """Those of the expressed columns."""

    def take(self, places: IntArray) -> "_Block":
        among_expressed = (np.cumsum(self.expressed) - 1)[places[self.expressed[places]]]
        return _Block(self.columns[places], self.whole[places], self.expressed[places], self.values[:, among_expressed])


class Samples:
    """One comparison, ready to be read. Its scale is judged once, on `variables`, and then holds for all columns."""

    def __init__(
        self,
        labels: dict[str, str],
        profiles: Profiles,
        contrast: Contrast,
        variables: Variables,
        study: Study,
        data: Dataset,
    ) -> None:
        self.labels, self._data, self._arm_names = labels, data, contrast.names
        self.remarks = remarks = Remarks()
        """What every analysis of these samples has to say."""
        step = 1 + len(profiles.rows) * len(variables.genes) // BLOCK_VALUES
        variables = variables.take(np.arange(0, len(variables.genes), step))
        values = profiles.matrix.take(profiles.rows, variables.positions)
        empty = profiles.are_empty(values)
        if empty.any():  # as decoupler makes for a donor with no cells of some type
            rule = "Observations with nothing but zeros or missing values were left out"
            remarks.touched(rule, profiles.names[empty])
            profiles, values = profiles.take(~empty), values[~empty]
        self._profiles = profiles
        self._fitted = fitted(profiles, contrast, study, remarks)
        of_profiles, self.design, averaged = self._fitted
        self._names, self._arms, self._is_interaction = profiles.names, profiles.arms, study.interaction is not None
        if averaged is not None:  # A mean goes by the name of its first sample.
            self._names, self._arms = profiles.names[averaged.firsts], profiles.arms[averaged.firsts]
        finite, names = _to_judge(values, variables.names)
        cells = (profiles.n_cells is None or profiles.n_cells.max() == 1) and look_like_cells(finite, data.embedded)
        self._cells = cells
        if cells and (averaged is None or len(averaged.sizes) > len(values) / 2):
            remarks.warn(
                f"These {len(values):,} observations look like single cells. Cells are not replicates: the p-values "
                "are about these cells, and far too small for a claim about donors. Name the donors' column with "
                "sample_key."
            )
        self._scaler = Scaler(
            finite,
            names,
            profiles,
            of_profiles,
            study.normalize,
            remarks,
            cells=cells,
            marked_scaled=data.marked_scaled,
        )
        if self._scaler.scale == "counts" and not cells:
            self._check_replicates(finite)
        if self.design.df < 3:
            remarks.warn(
                f"A comparison has only {counted(self.design.df, 'degree')} of freedom: its p-values rest wholly on "
                "normality, and it has little power."
            )
        self._judged: tuple[IntArray, FloatArray] | None = variables.positions, values
        self._held: _Block | None = None
        if self.design.donors is not None:
            self._fit_correlation(self._read(variables.positions))

    def comparison(self, variables: Variables, remarks: Remarks) -> Comparison:
        """Return the rotated data of those of the variables that have every value, for the graph test or the search."""
        remarks.add(self.remarks)
        block = self._read(variables.positions)
        states = np.select([~block.whole, ~block.expressed], [_GAPS, _LOW], _USABLE)
        kept = np.flatnonzero(states == _USABLE)
        values = block.values if block.whole.all() else block.values[:, block.whole[block.expressed]]
        remarks.touched("Genes with missing or infinite values were left out", variables.names[~block.whole])
        reduction = Reduction(self.design, values) if len(kept) else None
        if reduction is not None:
            states[kept[~reduction.varies]] = _CONSTANT
        chosen = variables.take(kept).one_per_gene(values, states[kept] == _USABLE)
        facts = self._facts(states, int(chosen.sum()), remarks)
        assert reduction is not None
        variables = variables.take(kept[chosen])
        return Comparison(
            self.labels, reduction.keep(chosen), variables, self._names, self._arms, self._arm_names, facts
        )

    def changes(self, variables: Variables, remarks: Remarks) -> Changes:
        """Return what each of the variables did, for a ranking. One with gaps is fitted on the values that it has."""
        remarks.add(self.remarks)
        all_states, noise = self._all_genes
        states = all_states[variables.positions]
        kept = np.flatnonzero(states == _USABLE)
        places = (np.cumsum(all_states == _USABLE) - 1)[variables.positions[kept]]
        means = np.empty(0) if noise is None else noise.fits.means[places]
        chosen = variables.take(kept).one_per_gene(means[None], np.ones(len(kept), dtype=bool))
        facts = self._facts(states, int(chosen.sum()), remarks)
        assert noise is not None
        noise = noise.take(places[chosen])
        remarks.touched(
            "Genes with too many missing or infinite values were left out", variables.names[states == _GAPS]
        )
        if (noise.fits.df < self.design.df).any():
            remarks.notice("Genes with missing or infinite values were ranked on the values that they have.")
        return Changes(self.labels, variables.take(kept[chosen]), noise.t, noise.fits.shift, noise=noise, facts=facts)

    @property
    def rows(self) -> tuple[np.ndarray, IntArray, list[str]]:
        """The name of each sample that is tested, its arm of the contrast, and each arm in words."""
        return self._names, self._arms, self._arm_names

    def values(self, columns: IntArray) -> Iterator[tuple[IntArray, FloatArray, FloatArray]]:
        """Yield those of the columns that a ranking can use, block by block, with their values and their shifts."""
        for block in self._blocks(columns):
            if block.expressed.any():
                states, fits = self._fit(block.values)
                usable = states == _USABLE
                yield block.columns[block.expressed][usable], block.values[:, usable], fits.shift

    def _blocks(self, columns: IntArray) -> Iterator[_Block]:
        matrix, rows = self._profiles.matrix, self._profiles.rows
        if len(rows) * len(columns) <= BLOCK_VALUES:
            return iter([self._read(columns)])
        return (self._scaled(*part) for part in matrix.column_blocks(rows, columns, BLOCK_VALUES))

    @cached_property
    def _all_genes(self) -> tuple[np.ndarray, Noise | None]:
        """What became of each column, and the fits of the usable ones. All of them steady each other's variances."""
        matrix, rows = self._profiles.matrix, self._profiles.rows
        states, parts = np.full(matrix.shape[1], _UNREAD), []
        columns = np.flatnonzero(~matrix.other_features)
        # A correlation is fitted set by set, from all values at once, and a few copies of them are made.
        if self._cells and self.design.donors is not None and len(rows) * len(columns) > limits.DENSE_VALUES // 4:
            raise LimitError(
                f"With random_effect, all {len(rows):,} cells by {len(columns):,} genes would be held as one dense "
                "matrix. Name the donors' column with sample_key, which adds up each donor's cells first."
            )
        for block in self._blocks(columns):
            states[block.columns] = np.where(block.whole, _LOW, _GAPS)
            if block.expressed.any():
                states[block.columns[block.expressed]], fits = self._fit(block.values)
                parts.append(fits)
        if not (states == _USABLE).any():
            return states, None
        # The logarithm of a small count is noisy, so for counts the expected variance follows the expression.
        return states, Noise.of(Fits.joined(parts), self.design, trend=self._scaler.normalization != "none")

    def _fit(self, values: FloatArray) -> tuple[np.ndarray, Fits]:
        """Return what becomes of each column, and the fits of the usable ones."""
        present, side = ~np.isnan(values), self.design.in_group
        if present.all():
            reduction = Reduction(self.design, values)
            fits, enough = Fits.of(reduction), np.True_
        else:
            reduction = Reduction(self.design, filled(self.design.covariates, values, present))
            fits = Fits.of(reduction, present)
            on_both_sides = np.minimum(present[side].sum(axis=0), present[~side].sum(axis=0)) >= 2
            enough = present.all(axis=0) | (on_both_sides & (fits.df >= 1))
        states = np.where(enough, np.where(reduction.varies, _USABLE, _CONSTANT), _GAPS)
        return states, fits.take(states == _USABLE)

    def _read(self, columns: IntArray) -> _Block:
        """Return some columns. What was read before is used again, so that `analyze` normalises only once."""
        if self._held is not None:
            places = np.full(self._profiles.matrix.shape[1], -1)
            places[self._held.columns] = np.arange(len(self._held.columns))
            if (places[columns] >= 0).all():
                return self._held.take(places[columns])
        if self._judged is not None and np.array_equal(self._judged[0], columns):
            values = self._judged[1]
        else:
            values = self._profiles.matrix.take(self._profiles.rows, columns)
        block = self._scaled(columns, values)
        self._judged, self._held = None, block if values.size <= BLOCK_VALUES else None
        return block

    def _scaled(self, columns: IntArray, values: FloatArray) -> _Block:
        whole = np.asarray(np.isfinite(values).all(axis=0))
        values, expressed = self._scaler(values, self._data.names[columns])
        return _Block(columns, whole, expressed, self._fitted.units(values))

    def _fit_correlation(self, block: _Block) -> None:
        values = block.values[:, (~np.isnan(block.values)).any(axis=0)]
        whole = ~np.isnan(values).any(axis=0)
        values = (
            values[:, whole]
            if whole.sum() >= _FEW_WHOLE_GENES
            else filled(self.design.covariates, values, ~np.isnan(values))
        )
        if not values.size:
            return
        varies = Reduction(self.design, values).varies
        if varies.any():
            self.design = self.design.with_donors(candidates(self.design).consensus(values[:, varies]))

    def _check_replicates(self, counts: FloatArray) -> None:
        profiles, matrix = self._profiles, self._profiles.matrix
        if len(counts) > _MOST_LIBRARIES:
            return
        if matrix.in_memory and len(counts) * matrix.shape[1] <= BLOCK_VALUES:
            counts = matrix.take(profiles.rows, np.flatnonzero(~matrix.other_features))
            counts = counts[:, np.isfinite(counts).all(axis=0)]
        pairs = same_libraries(counts, profiles.arms)
        if self._fitted.averaged is not None:
            units = self._fitted.averaged.codes
            pairs = [(one, other) for one, other in pairs if units[one] != units[other]]
        self.remarks.touched(
            "Some samples differ by no more than counting noise, so they look like technical replicates: runs of the "
            "same library. They are not independent, and make the p-values far too small. Add a column that names "
            "each library, and pass it as sample_key, which adds up its runs. Such pairs of samples",
            (f"{profiles.names[one]} and {profiles.names[other]}" for one, other in pairs),
        )

    def _facts(self, states: np.ndarray, n_genes: int, remarks: Remarks) -> dict[str, Any]:
        """Return the row of the stored table of comparisons, or refuse one that has no genes to test."""
        gaps, low, constant = (int(np.sum(states == state)) for state in (_GAPS, _LOW, _CONSTANT))
        if n_genes < 2:
            raise InputError(
                f"Fewer than 2 pathway genes are left to test: {gaps:,} have missing or infinite values, "
                f"{low:,} have too few counts and {constant:,} are constant."
            )
        if constant:
            remarks.notice("Genes that do not vary were left out. pg.get.comparisons counts them.")
        facts = {
            "n_group": self.design.sizes[0],
            "n_reference": self.design.sizes[1],
            "df": self.design.df,
            "paired": self._profiles.pairs is not None,
            "normalization": self._scaler.normalization,
            "scale": self._scaler.scale,
            "n_genes": n_genes,
            "n_not_finite": gaps,
            "n_low_counts": low,
            "n_constant": constant,
        }
        return facts | self._design_facts()

    def _design_facts(self) -> dict[str, Any]:
        design, facts = self.design, {}
        if not design.two_groups:
            # An interaction has the samples of its two levels. Other contrasts have no sides, and count all together.
            in_base = int(np.sum(self._arms < 2)) if self._is_interaction else 0
            facts = {"n_group": len(design.tested) - in_base, "n_reference": in_base}
        return facts if design.donors is None else facts | {"correlation": design.donors.correlation}


def _to_judge(values: FloatArray, names: np.ndarray) -> tuple[FloatArray, np.ndarray]:
    """Return finite values that show the scale: the genes with no gaps, or if those are few, all with gaps covered."""
    present = np.isfinite(values)
    whole = present.all(axis=0)
    if whole.all():
        return values, names
    if whole.sum() >= _FEW_WHOLE_GENES:
        return values[:, whole], names[whole]
    seen = present.any(axis=0)
    ordered = np.sort(np.where(present, values, np.inf), axis=0)
    middles = ordered[np.maximum(present.sum(axis=0) - 1, 0) // 2, np.arange(len(names))]
    return np.where(present, values, middles)[:, seen], names[seen]
