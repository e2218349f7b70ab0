"""From a study's data and its options to the rotated data of each comparison. Every tool starts here."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pathgraph._genes.variables import Variables
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Observations, Study
from pathgraph._study.judging import look_like_cells
from pathgraph._study.profiles import Profiles, Pseudobulk, single_profiles
from pathgraph._study.scale import scale
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.reduction import Reduction

_TOLERATED_BIAS, _TOLERATED_RATIO = 1.1, 3.0


@dataclass
class Comparison:
    """One group against its reference, within one level of `split_by`."""

    labels: dict[str, str]
    """`group` and `reference`, after `split` where the study has one: the columns that name it in a table."""
    reduction: Reduction | None = None
    """Missing for a level of `split_by` that cannot be tested."""
    variables: Variables = field(default_factory=Variables.none)
    """The reduction's columns: one usable variable for each gene, sorted by gene."""
    samples: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=object))
    """The names of the reduction's rows."""
    facts: dict[str, Any] = field(default_factory=dict)
    """What differs from `FACTS`."""

    @property
    def note(self) -> str:
        """Why there is no reduction."""
        return str(self.facts.get("note", ""))

    def check_variances(self, remarks: Remarks) -> None:
        """Warn where a test that pools the groups' variances would give p-values that are too small."""
        if self.reduction is None:
            return
        bias, ratio = self.reduction.unevenness()
        if bias > _TOLERATED_BIAS or ratio > _TOLERATED_RATIO:
            fault = "The smaller group varies more than the larger"
            if bias <= _TOLERATED_BIAS or self.facts["n_group"] == self.facts["n_reference"]:
                fault = "One group varies far more than the other"
            remarks.touched(
                f"{fault}, which makes pooled p-values too small. See equal_var=False in graph_test. This holds for",
                [", ".join(text for name, text in self.labels.items() if name != "reference")],
            )

    def record(self) -> dict[str, Any]:
        """Return its row in the stored table of comparisons."""
        return self.labels | FACTS | self.facts


FACTS = {
    "n_group": 0,
    "n_reference": 0,
    "df": 0,
    "paired": False,
    "normalization": "none",
    "scale": "",
    "n_genes": 0,
    "n_not_finite": 0,
    "n_low_counts": 0,
    "n_constant": 0,
    "note": "",
}


def comparisons(
    data: Dataset, variables: Variables, study: Study, remarks: Remarks, *, only: dict[str, str] | None = None
) -> Iterator[Comparison]:
    """Yield each comparison in turn, so that one is in memory at a time; or `only` the one with those labels.

    A comparison that cannot be made is an error. With `split_by` it comes with a note instead, unless all fail.
    """
    data.check_kind(signatures=False)
    if study.groupby is None:
        raise InputError("Name the samples' column that holds the groups with groupby.")
    matrix = data.matrix
    observations = Observations(data.obs, study, remarks)
    pseudobulk = None if study.sample_key is None else Pseudobulk(matrix, observations, study)
    if len(set(variables.genes)) < 2:
        raise InputError("The data hold fewer than 2 genes of the attached pathways. Were genes removed since?")
    failures = []
    for split, split_name in enumerate(observations.splits.levels):
        for contrast in observations.contrasts:
            labels = {} if study.split_by is None else {"split": split_name}
            labels |= {"group": contrast.group, "reference": contrast.reference}
            if only not in (None, labels):
                continue
            if pseudobulk is None:
                profiles = single_profiles(matrix, observations, split, contrast)
            else:
                profiles = pseudobulk.profiles(split, contrast, remarks)
            try:
                comparison = _reduce(labels, profiles, variables, study, remarks, data)
            except InputError as error:
                if study.split_by is None:
                    raise
                failures.append(f"{split_name}: {error}")
                remarks.warn(f"Not tested, {failures[-1]}")
                comparison = Comparison(labels, facts={"note": f"not tested: {error}"})
            yield comparison
    if len(failures) == len(observations.splits.levels) * len(observations.contrasts):
        raise InputError("\n  ".join([f"No level of {study.split_by!r} can be tested.", *failures[:10]]))


def _design(profiles: Profiles, labels: dict[str, str], study: Study) -> Design:
    for name, side in ((labels["group"], profiles.in_group), (labels["reference"], ~profiles.in_group)):
        if (size := int(side.sum())) < 2:
            floor = "" if study.sample_key is None else f" of {study.sample_key!r} with {study.min_cells} cells or more"
            way = "" if study.sample_key is None else " Lower min_cells, to 1 if the observations are not cells."
            raise InputError(
                f"The group {name!r} of {study.groupby!r} has {counted(size, 'sample')}{floor}, and a test needs at "
                "least 2 in each group to estimate the variance. Choose other groups with group and reference." + way
            )
    return Design(profiles.in_group, profiles.factors, profiles.numbers)


def _reduce(
    labels: dict[str, str],
    profiles: Profiles,
    variables: Variables,
    study: Study,
    remarks: Remarks,
    data: Dataset,
) -> Comparison:
    values = profiles.matrix.take(profiles.rows, variables.positions)
    if (empty := profiles.are_empty(values)).any():  # as decoupler makes for a donor with no cells of some type
        remarks.touched("Observations with nothing but zeros or missing values were left out", profiles.names[empty])
        profiles, values = profiles.take(~empty), values[~empty]
    design = _design(profiles, labels, study)
    for name in (name for name, numbers in profiles.numbers.items() if _look_like_codes(numbers)):
        remarks.warn(
            f"The covariate {name!r} is numeric, and was fitted as a slope. If its numbers name batches or donors, "
            "make the column categorical."
        )
    finite = np.asarray(np.isfinite(values).all(axis=0))
    remarks.touched("Genes with missing or infinite values were left out", variables.names[~finite])
    if not finite.all():
        values, variables = values[:, finite], variables.take(finite)
    cells = (profiles.n_cells is None or profiles.n_cells.max() == 1) and look_like_cells(values, data.embedded)
    if cells:
        remarks.warn(
            f"These {len(values):,} observations look like single cells. Cells are not replicates: the p-values are "
            "about these cells, and far too small for a claim about donors. Name the donors' column with sample_key."
        )
    values, expressed, normalization, seen = scale(
        values,
        variables.names,
        profiles,
        design,
        study.normalize,
        remarks,
        cells=cells,
        marked_scaled=data.marked_scaled,
    )
    reduction = Reduction(design, values)
    constant = expressed & ~reduction.varies
    remarks.touched("Genes that are constant, or that the covariates explain, were left out", variables.names[constant])
    chosen = variables.one_per_gene(values, expressed & ~constant)
    if chosen.sum() < 2:
        raise InputError(
            f"Fewer than 2 pathway genes are left to test: {np.sum(~finite):,} have missing or infinite values, "
            f"{np.sum(~expressed):,} have too few counts and {constant.sum():,} are constant."
        )
    if design.df < 3:
        remarks.warn(
            f"A comparison has only {counted(design.df, 'degree')} of freedom: its p-values rest wholly on normality, "
            "and it has little power."
        )
    facts = {
        "n_group": design.sizes[0],
        "n_reference": design.sizes[1],
        "df": design.df,
        "paired": profiles.paired,
        "normalization": normalization,
        "scale": seen,
        "n_genes": int(chosen.sum()),
        "n_not_finite": int(np.sum(~finite)),
        "n_low_counts": int(np.sum(~expressed)),
        "n_constant": int(constant.sum()),
    }
    return Comparison(labels, reduction.keep(chosen), variables.take(chosen), profiles.names, facts)


def _look_like_codes(numbers: FloatArray) -> bool:
    """Tell numbered batches and pairs from a measure such as age, whose values are many and repeat unevenly."""
    distinct, repeats = np.unique(numbers, return_counts=True)
    if (distinct % 1).any() or not 2 < len(distinct) <= 0.6 * len(numbers):
        return False
    return bool(len(distinct) <= 20 or np.mean(repeats == np.median(repeats)) >= 0.75 or repeats.min() > 1)
