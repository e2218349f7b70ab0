"""From a study's data and its options to each of its comparisons. Every tool that tests samples starts here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from pathgraph._genes.variables import Variables
from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import Changes
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.formula import Model
from pathgraph._study.observations import Contrast, Observations
from pathgraph._study.profiles import Pseudobulk, single_profiles
from pathgraph._study.samples import BLOCK_VALUES, Comparison, Samples
from pathgraph.errors import InputError

Read = TypeVar("Read", Comparison, Changes)

_KEPT_VALUES = 4 * BLOCK_VALUES


class Comparisons:
    """The comparisons of one study. The labels are read, and the cells summed, once for all that is asked of them.

    They come in turn, so that one is in memory at a time. With `keep`, as many as are small stay for the next tool.
    A comparison that cannot be made is an error. With `split_by` it comes with a note instead, unless all fail.
    """

    def __init__(self, data: Dataset, study: Study, *, keep: bool = False) -> None:
        data.check_kind(signatures=False)
        if not study.has_samples:
            raise InputError("Name the samples' column that holds the groups with groupby.")
        if study.design is not None and study.model is None:
            study = replace(study, model=Model.of(study.design, study.contrast, data.obs))
        self._data, self._remarks = data, Remarks()
        self._matrix = data.matrix
        self._observations = Observations(data.obs, study, self._remarks)
        self.study = _with_references(study, self._observations.levels)
        self._pseudobulk = None if study.sample_key is None else Pseudobulk(data.matrix, self._observations, study)
        self._kept: dict[tuple[str, ...], Samples] = {}
        self._last: Samples | None = None
        self._room = _KEPT_VALUES if keep else 0

    def reduced(
        self, variables: Variables, remarks: Remarks, *, only: dict[str, str] | None = None
    ) -> Iterator[Comparison]:
        """Yield the rotated data of each comparison, or `only` of the one with those labels."""
        return self._each(lambda samples: samples.comparison(variables, remarks), Comparison, variables, remarks, only)

    def changes(self, variables: Variables, remarks: Remarks, judged: Variables) -> Iterator[Changes]:
        """Yield what the variables did in each comparison. The scale is `judged` on some of them."""
        return self._each(lambda samples: samples.changes(variables, remarks), Changes, judged, remarks)

    def samples(self, labels: dict[str, str], judged: Variables) -> Samples | None:
        """Return the samples of the comparison with these labels, if the study has it."""
        for own, split, contrast in self._planned():
            if own == labels:
                return self._samples(labels, split, contrast, judged)
        return None

    def _planned(self) -> Iterator[tuple[dict[str, str], int, Contrast]]:
        """Yield each comparison's labels, its level of `split_by` and its contrast."""
        for split, split_name in enumerate(self._observations.splits.levels):
            for contrast in self._observations.contrasts:
                labels = {} if self.study.split_by is None else {"split": split_name}
                yield labels | {"group": contrast.group, "reference": contrast.reference}, split, contrast

    def _each(
        self,
        read: Callable[[Samples], Read],
        untested: type[Read],
        judged: Variables,
        remarks: Remarks,
        only: dict[str, str] | None = None,
    ) -> Iterator[Read]:
        study, observations = self.study, self._observations
        failures: list[str] = []
        if len(set(judged.genes)) < 2:
            raise InputError("The data hold fewer than 2 genes of the attached pathways. Were genes removed since?")
        for labels, split, contrast in self._planned():
            if only not in (None, labels):
                continue
            try:
                samples = self._samples(labels, split, contrast, judged)
                remarks.add(self._remarks)
                found = read(samples)
            except InputError as error:
                if study.split_by is None:
                    raise
                failures.append(f"{labels['split']}: {error}")
                remarks.add(self._remarks)
                remarks.warn(f"Not tested, {failures[-1]}")
                found = untested(labels, facts={"note": f"not tested: {error}"})
            yield found
        if len(failures) == len(observations.splits.levels) * len(observations.contrasts):
            raise InputError("\n  ".join([f"No level of {study.split_by!r} can be tested.", *failures[:10]]))

    def _samples(self, labels: dict[str, str], split: int, contrast: Contrast, judged: Variables) -> Samples:
        key = tuple(labels.values())
        if key in self._kept:
            return self._kept[key]
        if self._last is not None and self._last.labels == labels:  # as for a ranking and its footprints
            return self._last
        self._last = None
        if self._pseudobulk is None:
            profiles = single_profiles(self._matrix, self._observations, split, contrast)
        else:
            profiles = self._pseudobulk.profiles(split, contrast, self._remarks)
        samples = self._last = Samples(labels, profiles, contrast, judged, self.study, self._data)
        # The fits of many samples are folded, and take no more room than a block.
        size = min(len(profiles.rows) * self._matrix.shape[1], 2 * BLOCK_VALUES)
        if size <= self._room:
            self._kept[key] = samples
            self._room -= size
        return samples


def _with_references(study: Study, levels: dict[str, list[str]]) -> Study:
    """Return an interaction with its references named. They follow the order of categories, which saving may change."""
    if study.interaction is None or study.groupby is None:
        return study
    if study.interaction_reference is None:
        study = replace(study, interaction_reference=levels[study.interaction][0])
    groups = levels[str(study.groupby)]
    if study.reference is None and not study.group and len(groups) == 2:
        study = replace(study, reference=groups[0])
    return study
