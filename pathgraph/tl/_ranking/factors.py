"""Regulons that are matched to a study, and each regulator's activity in each of its comparisons."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from pathgraph._messages.remarks import Remarks
from pathgraph._study.changes import Changes
from pathgraph._study.design import Study
from pathgraph.pp._attach import Pathways
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray
from pathgraph.stats._ranking.activity import target_statistic
from pathgraph.stats._ranking.sets import standardised_sums
from pathgraph.tl._call import Call
from pathgraph.tl._regulons import Regulons

MIN_TARGETS = 5


class Activities(NamedTuple):
    """The regulators in one comparison."""

    n_targets: IntArray
    usable: BoolArray
    weights: sparse.csr_array
    """The usable regulators by the comparison's genes."""
    statistic: FloatArray
    """What each gene adds to an activity, before its weight."""
    activity: FloatArray
    """That of each usable regulator."""


class NoFactors(NamedTuple):
    """Stands in for regulons that a call does not have."""

    reason: str = ""
    """Why they do not fit the data, or '' if none were asked for."""


class Factors:
    """The regulons of one call. `analyze` hands them to both rankings, so that nothing is worked out twice."""

    def __init__(self, call: Call, regulons: Pathways, min_targets: int = MIN_TARGETS, **matching: Any) -> None:
        self.remarks = Remarks()
        """What there is to say of the regulons themselves."""
        self.attachment = call.regulons(regulons, self.remarks, **matching)
        self.regulons = Regulons(self.attachment.stored, min_targets, self.remarks)
        self._known: dict[tuple[str, ...], Activities] = {}

    def changes(self, call: Call, study: Study, remarks: Remarks) -> Iterator[Changes]:
        """Yield what every measured gene did in each comparison."""
        return call.changes(self.attachment, study, remarks, held=self.regulons.targets)

    def activities(self, changes: Changes) -> Activities:
        """Return the activities in one comparison. Changes with no direction give none."""
        key = tuple(changes.labels.values())
        if key not in self._known:
            genes, statistic = changes.variables.genes, changes.statistic
            if not changes.directed:
                genes, statistic = genes[:0], statistic[:0]
            elif changes.noise is not None:
                statistic = target_statistic(changes.noise)
            n_targets, usable, weights = self.regulons.among(genes)
            activity = standardised_sums(statistic, weights) if usable.any() else np.empty(0)
            self._known[key] = Activities(n_targets, usable, weights, statistic, activity)
        return self._known[key]
