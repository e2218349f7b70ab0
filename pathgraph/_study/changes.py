"""What each gene did in one contrast, whether that comes from samples, from a signature or from a list of genes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pathgraph._genes.variables import Variables
from pathgraph.stats._arrays import FloatArray
from pathgraph.stats._ranking.noise import Noise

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
"""The columns of the stored table of comparisons, after their labels."""


@dataclass
class Changes:
    """The one input of both rankings."""

    labels: dict[str, str]
    """`group` and `reference`, after `split` where the study has one: the columns that name it in a table."""
    variables: Variables = field(default_factory=Variables.none)
    """One variable for each gene that has a value, sorted by gene."""
    statistic: FloatArray = field(default_factory=lambda: np.empty(0))
    """A finite value for each: the moderated t, a signature's own score, or 1 for a listed gene and 0 for the rest."""
    log2_fold_change: FloatArray | None = None
    """Missing where the source has none. Single values may be NaN."""
    directed: bool = True
    """Whether the statistic's sign is a direction. If not, a higher value is a larger change."""
    noise: Noise | None = None
    """What only samples can show."""
    listed: bool = False
    """Whether this is a list of genes."""
    facts: dict[str, Any] = field(default_factory=dict)
    """What differs from `FACTS`."""

    @property
    def note(self) -> str:
        """Why it cannot be used, and so has no variables."""
        return str(self.facts.get("note", ""))

    @property
    def folds(self) -> FloatArray:
        """The log2 fold changes, with NaN where there are none."""
        return np.full(len(self.statistic), np.nan) if self.log2_fold_change is None else self.log2_fold_change

    def record(self) -> dict[str, Any]:
        """Return its row in the stored table of comparisons."""
        return self.labels | FACTS | self.facts
