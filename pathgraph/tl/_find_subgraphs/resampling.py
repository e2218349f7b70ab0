"""The permutations or rotations against which the finds are judged."""

from typing import Literal

import numpy as np

from pathgraph._files import limits
from pathgraph._messages import LEVEL
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import LimitError
from pathgraph.stats._arrays import Seed
from pathgraph.stats._samples.design import Design
from pathgraph.stats._samples.permutations import ROTATED, Permutations, permute, rotate

Resampling = Literal["permutations", "rotations", "auto"]

_FINE_ENOUGH = 0.01
"""With `"auto"`, the family-wise p-value that the arrangements of the labels must be able to reach."""


def resample(
    design: Design, resampling: Resampling, n_perms: int, n_genes: int, rng: Seed, remarks: Remarks
) -> tuple[Permutations, str]:
    """Return the contrasts to search beside the real one, and their kind. Say at once if they allow no core."""
    if not n_perms:
        return Permutations(np.empty((0, design.df + 1)), exact=False), ""
    drawn = None if resampling == "rotations" else permute(design, n_perms, rng)
    if resampling == "auto" and drawn is not None and drawn.exact and _least_pvalue(drawn) > _FINE_ENOUGH:
        remarks.notice(
            f"The labels have only {len(drawn.contrasts) + 1:,} arrangements, so pval_fwer comes from {n_perms:,} "
            "random rotations of the samples. These assume normal data."
        )
        drawn = None
    count = n_perms if drawn is None else len(drawn.contrasts)
    if count * max(n_genes, design.df) > limits.DENSE_VALUES:
        raise LimitError(f"{count:,} permutations of {n_genes:,} genes are too many to hold. Lower n_perms.")
    if drawn is None:
        drawn = rotate(design, n_perms, rng)
    elif drawn.rotated:
        remarks.notice(ROTATED)
    kind = "rotations" if drawn.rotated else "permutations"
    if drawn.exact:
        say = remarks.warn if count < 20 else remarks.notice
        say(f"The labels have only {count + 1:,} arrangements. All were used: pval_fwer >= 1/{count + 1}.")
    if (least := _least_pvalue(drawn)) >= LEVEL:
        way = 'Pass resampling="auto" and moderated=True (--resampling auto --moderated).'
        remarks.at_once(
            f"No core is possible: pval_fwer cannot fall below {least:.2g} with these {kind}, and a core needs less "
            f"than {LEVEL}. {way if drawn.exact else 'Raise n_perms.'}"
        )
    return drawn, kind


def _least_pvalue(drawn: Permutations) -> float:
    """Swapping two groups of one size gives the observed statistic again, so that arrangement always counts."""
    return (1 + np.count_nonzero(np.abs(drawn.contrasts[:, 0]) > 1 - 1e-9)) / (1 + len(drawn.contrasts))
