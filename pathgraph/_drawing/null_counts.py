"""The number of finds, beside the numbers that chance gives."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from pathgraph._messages import counted


def null_bins(counts: np.ndarray, observed: int) -> tuple[list[str], list[int], int]:
    """Return the names and heights of a histogram's bins, and the bin that holds `observed`.

    The bins widen, since overlapping subgraphs make most counts 0 and a few very large.
    """
    most = max(int(counts.max()), observed, 3)
    steps = (1, 2, 5) if most < 200 else (1, 3) if most < 10_000 else (1,)
    starts = [0, *(step * 10**power for power in range(len(str(most)) + 1) for step in steps)]
    starts = starts[: np.searchsorted(starts, most, side="right") + 1]
    names = [f"{low:,}" if high == low + 1 else f"{low:,}–{high - 1:,}" for low, high in pairwise(starts)]
    return names, np.histogram(counts, starts)[0].tolist(), int(np.searchsorted(starts, observed, side="right")) - 1


def resampling_of(record: Mapping[str, Any]) -> str:
    """Return "rotation" or "permutation": what a comparison's p-values were set against."""
    return "rotation" if record.get("resampling") == "rotations" else "permutation"


def null_text(counts: np.ndarray, observed: int, resampling: str) -> str:
    """Say how often chance found as much."""
    return (
        f"{(counts >= observed).sum():,} of {counted(len(counts), resampling)} found as many; "
        f"their mean is {counts.mean():,.2f}"
    )
