"""From the columns of one contrast to its statistic."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray

_SIGNIFICANT, _LARGE_FOLD = 0.25, 0.5  # the loosest cutoffs that people use
_GAP, _ENOUGH_GENES = 0.25, 20
_MOST_GENES = 10_000  # most of those that a tissue expresses, and so a background however they were chosen


class Column(NamedTuple):
    """A column's name and numbers."""

    name: str
    values: FloatArray


class Statistic(NamedTuple):
    """One value for each row of a contrast, and how it was got."""

    values: FloatArray
    words: str
    directed: bool
    fold_changes: FloatArray | None
    complete: bool
    n_zero_pvalues: int


def choose_statistic(columns: Mapping[str, Column], directed: bool | None) -> Statistic:
    """Return the most telling statistic that the columns give. They are keyed by role; `chosen` is the user's."""
    folds = _fold_changes(columns)
    tests = columns.get("pvalue") or columns.get("adjusted")
    if tests and ((tests.values < 0) | (tests.values > 1)).any():
        raise InputError(
            f"The column {tests.name!r} should hold p-values, but runs from {np.nanmin(tests.values):g} to "
            f"{np.nanmax(tests.values):g}. Mend it, or name the column to use with statistic."
        )
    own, zeros = columns.get("chosen") or columns.get("statistic"), 0
    # A likelihood ratio test has a statistic with no sign, under the same name as a Wald test's.
    if own and ((own.values < 0).any() or "chosen" in columns) and own is not tests:
        values, words, signed = own.values, own.name, bool((own.values < 0).any())
    elif tests and not (folds and "error" in columns and "pvalue" not in columns):
        values, zeros = _z_scores(tests.values)
        sign = folds or next((each for each in [columns.get("score")] if each and (each.values < 0).any()), None)
        values, signed = values * np.sign(sign.values) if sign else values, sign is not None
        words = f"z from {tests.name}" + (f", with the sign of {sign.name}" if sign else "")
    elif folds and "error" in columns:
        with np.errstate(divide="ignore", invalid="ignore"):
            values, words, signed = folds.values / columns["error"].values, f"{folds.name} / lfcSE", True
    elif folds:
        values, words, signed = folds.values, folds.name, True
    else:
        own = own or columns.get("size") or columns["score"]
        values, words, signed = own.values, own.name, bool((own.values < 0).any())
    complete = _is_complete(values, columns, folds, signed)
    if directed is False and signed:
        values, words = np.abs(values), f"the size of {words}"
    directed = signed if directed is None else directed
    return Statistic(values, words, directed, folds.values if folds else None, complete, zeros)


def _fold_changes(columns: Mapping[str, Column]) -> Column | None:
    if "log2" in columns:
        return columns["log2"]
    if "ln" in columns:
        return Column(columns["ln"].name, columns["ln"].values / np.log(2))
    if "fold" not in columns:
        return None
    name, values = columns["fold"]
    if (values < 0).any() and (np.abs(values) < 1).any():  # These are logarithms already.
        return columns["fold"]
    # Some programs write a halving as -2, and others as 0.5.
    with np.errstate(divide="ignore"):
        return Column(f"log2 of {name}", np.where(values < 0, -1, 1) * np.log2(np.abs(values)))


def _z_scores(pvalues: FloatArray) -> tuple[FloatArray, int]:
    """Return the size of z for two-sided p-values, and how many were 0. Those count as the smallest of the others."""
    least = max(pvalues[pvalues > 0].min(initial=1), np.finfo(np.float64).tiny)
    return np.abs(ndtri(np.maximum(pvalues, least) / 2)), int(np.sum(pvalues == 0))


def _is_complete(values: FloatArray, columns: Mapping[str, Column], folds: Column | None, signed: bool) -> bool:
    """Return whether the genes that did not change are there too."""
    present = values[~np.isnan(values)]
    if len(present) >= _MOST_GENES or 2 * np.sum(present == 0) >= len(present):
        return True
    tests = columns.get("pvalue") or columns.get("adjusted")
    if tests and np.sum(tests.values > _SIGNIFICANT) < 0.01 * np.sum(tests.values >= 0):
        return False
    if len(present) < _ENOUGH_GENES:
        return True
    if signed and folds and ((present >= 0).all() or (present <= 0).all()):
        return False
    if folds and not (np.abs(folds.values) < _LARGE_FOLD).any() and not np.isnan(folds.values).all():
        return False
    # Unchanged genes lie around 0, so a gap there is a cut.
    gap = np.abs(present).min() > _GAP * np.median(np.abs(present))
    return bool(tests or not signed or not gap)
