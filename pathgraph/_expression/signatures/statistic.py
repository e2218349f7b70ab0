"""From the columns of one contrast to its statistic: the one rule, and the checks that hold for every table."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from pathgraph._expression.signatures.centre import (
    ENOUGH_GENES,
    Column,
    are_surely_ratios,
    at_zero,
    less_a_half,
    log2_of_ratios,
    shape_of,
)
from pathgraph._expression.signatures.programs import Role
from pathgraph._expression.signatures.roles import CHANGES, FOLD_CHANGES, TESTS
from pathgraph._files.tables import option
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray

_LOOSEST_P, _LOOSEST_FOLD = 0.25, 0.5  # the loosest cutoffs for significant genes that people use
_MOST_GENES = 10_000  # most of those that a tissue expresses, and so a background however they were chosen
_MOSTLY = 0.75
_IN_LOG2 = {"log2": 1.0, "ln": 1 / np.log(2), "log10": np.log2(10)}


class Statistic(NamedTuple):
    """One value for each row of a contrast, and how it was got."""

    values: FloatArray
    words: str
    directed: bool
    fold_changes: FloatArray | None
    complete: bool
    n_zero_pvalues: int
    doubts: list[str]


class Measures(NamedTuple):
    """The columns of one contrast."""

    columns: Mapping[Role, Column]
    chosen: Role | None = None
    """The role of the column that the user named."""
    directions: Column | None = None
    """+1, -1 or 0, from a column of words such as up and down."""


def choose_statistic(measures: Measures, directed: bool | None) -> Statistic:
    """Return the first of these that there is: a signed statistic; a p-value with the change's sign; the change."""
    chosen, doubts = measures.chosen, list[str]()
    # A constant says nothing: some pipelines set the fold changes of a likelihood ratio test to 0.
    columns = {role: column for role, column in measures.columns.items() if role == chosen or _varies(column)}
    columns = columns or dict(measures.columns)
    statistic = columns.get("statistic")
    has_signs = statistic is not None and shape_of(statistic) == "signed"
    tests = _pvalues(columns, chosen, needed=chosen in TESTS or not (chosen or has_signs))
    role, change = _change(columns, measures, tests, doubts)
    if change and has_signs and not (change.values < 0).any() and role != chosen:
        role, change = None, None  # These are sizes of changes, and have no say in the direction.
    if tests and change and not has_signs and _are_one_sided(tests, change):
        way = "They are used as you asked" if chosen in TESTS else f"So genes are ranked by {change.name!r} alone"
        doubts.append(
            f"The p-values in {tests.name!r} test one direction only, and say nothing of genes that went the other "
            f"way. {way}."
        )
        tests = tests if chosen in TESTS else None

    zeros = 0
    if change and role == chosen:
        column, signed = change, True
    elif chosen and chosen not in TESTS:
        column, signed = _own(columns[chosen], chosen, change, tests, directed, doubts)
    elif statistic and has_signs and not chosen:
        column, signed = _own(statistic, "statistic", change, tests, directed, doubts)
    elif role and change and "error" in columns and not chosen and columns.keys().isdisjoint(TESTS[:2]):
        with np.errstate(divide="ignore", invalid="ignore"):
            errors = columns["error"]
            column, signed = Column(f"{change.name} / {errors.name}", columns[role].values / errors.values), True
    elif tests:
        sign = change or measures.directions or _signed_score(columns)
        column, zeros = _z_scores(tests)
        column, signed = (_with_sign(column, sign) if sign else column), sign is not None
    elif change:
        column, signed = change, True
    else:
        role = next(role for role in ("statistic", "size", "score", *columns) if role in columns)
        column, signed = _own(columns[role], role, measures.directions, tests, directed, doubts)

    folds = change if role in FOLD_CHANGES else None
    complete = _is_complete(column, signed, change, folds, tests, doubts)
    if directed is False and signed:
        column = Column(f"the size of {column.name}", np.abs(column.values))
    directed = signed if directed is None else directed
    return Statistic(column.values, column.name, directed, folds.values if folds else None, complete, zeros, doubts)


def _varies(column: Column) -> bool:
    present = column.values[~np.isnan(column.values)]
    return len(present) == len(column.values) == 1 or bool((present != present[:1]).any())


def _pvalues(columns: Mapping[Role, Column], chosen: Role | None, *, needed: bool) -> Column | None:
    """Return the best column of p-values. One that holds something else is an error only if it is `needed`."""
    role = chosen if chosen in TESTS else next((role for role in TESTS if role in columns), None)
    if role is None:
        return None
    name, values = columns[role]
    if role == "log_pvalue":
        return Column(name, 10 ** -np.abs(values))
    if not ((values < 0) | (values > 1)).any():
        return columns[role]
    if needed:
        raise InputError(
            f"The column {name!r} should hold p-values, but runs from {np.nanmin(values):g} to {np.nanmax(values):g}. "
            f"Mend it, or rank by another column: {option('statistic', 'NAME')}."
        )
    return None


def _are_one_sided(tests: Column, change: Column) -> bool:
    """Return whether nearly all small p-values go with one direction, and nearly all large ones with the other."""
    sides = [np.sign(change.values[at & ~np.isnan(change.values)]) for at in (tests.values < 0.25, tests.values > 0.75)]
    return min(map(len, sides)) >= ENOUGH_GENES and bool(sides[0].mean() * sides[1].mean() < -_MOSTLY)


def _change(
    columns: Mapping[Role, Column], measures: Measures, tests: Column | None, doubts: list[str]
) -> tuple[Role | None, Column | None]:
    """Return the best measure of the change, with no change at 0, and its role. A fold change becomes log2."""
    chosen = measures.chosen
    role = chosen if chosen in CHANGES else next((role for role in CHANGES if role in columns), None)
    if role is None:
        return None, None
    change = columns[role]
    if role == "auc":
        change = less_a_half(change)
    elif role == "ratio":
        change = log2_of_ratios(change)
    elif are_surely_ratios(change, tests):
        doubts.append(f"The unchanged genes have a {change.name!r} of about 1, so it is taken to hold plain ratios.")
        role, change = "ratio", log2_of_ratios(change)
    elif role in _IN_LOG2:
        change = Column(change.name, change.values * _IN_LOG2[role])
    directions = measures.directions
    if directions and not (change.values < 0).any():
        change = _with_sign(change, directions)
    elif directions and _agreement(change, directions) < 1 - _MOSTLY:
        doubts.append(
            f"The column {directions.name!r} says the opposite of the sign of {change.name!r}, which is followed. "
            "Check which group the table compares with which."
        )
    return role, change


def _own(
    column: Column, role: Role, change: Column | None, tests: Column | None, directed: bool | None, doubts: list[str]
) -> tuple[Column, bool]:
    """Return a table's own statistic with no change at 0 and in the direction of the change, and whether it has one."""
    if role == "size" or (role == "statistic" and shape_of(column) == "ratio"):  # F, too, lies around 1
        column, signed = Column(column.name, column.values - column.finite.min(initial=0)), False
    else:
        column, signed = at_zero(column, tests, directed, doubts)
    if not signed:
        if change and directed:
            return _with_sign(column, change), True
        if role != "size" and directed is None:
            doubts.append(
                f"The values of {column.name!r} are never negative, so a higher one is taken as a larger change, with "
                "no direction. If that is right, pass directed=False (--undirected). If they are ratios, call the "
                "column ratio. If they are only the genes that went up, read them with pg.read_gene_lists."
            )
        return column, False
    if change is None or directed is False:
        return column, True
    agreement = _agreement(column, change)
    if agreement > _MOSTLY:
        return column, True
    how = "the opposite sign to" if agreement < 1 - _MOSTLY else "a sign that often disagrees with"
    doubts.append(
        f"The statistic {column.name!r} has {how} {change.name!r}. Directions follow {change.name!r}. If that is "
        f"wrong, remove that column, or rank by another: {option('statistic', 'NAME')}."
    )
    if agreement < 1 - _MOSTLY:
        return Column(f"{column.name}, with its sign turned", -column.values), True
    return _with_sign(_z_scores(tests)[0] if tests else column, change), True


def _agreement(column: Column, change: Column) -> float:
    """Return the share of genes with the same sign in both. Small values may differ by chance, and do not count."""
    with np.errstate(invalid="ignore"):
        products = np.sign(column.values) * np.sign(change.values)
    both = np.abs(products) == 1
    if not both.any():
        return 1.0
    sizes = np.abs(column.values[both])
    return float(np.mean(products[both][sizes >= np.median(sizes)] > 0))


def _signed_score(columns: Mapping[Role, Column]) -> Column | None:
    """Return a column that is only good for its signs, such as a signed logarithm of the p-value."""
    scores = (columns[role] for role in ("score", "log_pvalue") if role in columns)
    return next((score for score in scores if shape_of(score) == "signed" and (score.values > 0).any()), None)


def _with_sign(column: Column, sign: Column) -> Column:
    with np.errstate(invalid="ignore"):
        return Column(f"{column.name}, with the sign of {sign.name}", np.abs(column.values) * np.sign(sign.values))


def _z_scores(tests: Column) -> tuple[Column, int]:
    """Return the size of z for two-sided p-values, and how many were 0. Those count as the smallest of the others."""
    pvalues = tests.values
    least = max(pvalues[pvalues > 0].min(initial=1), np.finfo(np.float64).tiny)
    return Column(f"z from {tests.name}", np.abs(ndtri(np.maximum(pvalues, least) / 2))), int(np.sum(pvalues == 0))


def _is_complete(
    column: Column, signed: bool, change: Column | None, folds: Column | None, tests: Column | None, doubts: list[str]
) -> bool:
    """Return whether enough of the genes that did not change are there too. A milder cut is a doubt."""
    used = ~np.isnan(column.values)
    values = column.values[used]
    if 2 * np.sum(values == 0) >= len(values):
        return True
    pvalues = tests.values[used] if tests else np.empty(0)
    only_significant = bool(np.sum(pvalues > _LOOSEST_P) < 0.01 * np.sum(pvalues >= 0))
    if len(values) < ENOUGH_GENES:
        return not only_significant
    one_way = signed and change is not None and ((values >= 0).all() or (values <= 0).all())
    # Unchanged genes lie around 0, so a gap there is a cut.
    fold_gap = _gap(folds.values[used]) if folds else 0
    gap = _gap(values) if signed and not tests else 0
    is_wide = fold_gap >= _LOOSEST_FOLD or gap > np.median(np.abs(values)) / 4
    if len(values) >= _MOST_GENES:
        is_doubtful = bool(only_significant or one_way)
    elif only_significant or one_way or is_wide:
        return False
    else:
        is_doubtful = bool(fold_gap or gap)
    if is_doubtful:
        doubts.append(
            "The table seems to have been filtered, since genes that hardly changed, or changed one way, are missing. "
            "Pathways are compared only with the genes that are left. If you can, make it again with no cutoff."
        )
    return True


def _gap(values: FloatArray) -> float:
    """Return the smallest size of the values if the stretch below it is too wide to be empty by chance, and else 0.

    It is too wide if a stretch as long above it holds a tenth of the genes, and at least 15.
    """
    sizes = np.sort(np.abs(values[~np.isnan(values)]))
    place = max(len(sizes) // 10, 15)
    return float(sizes[0]) if len(sizes) > place and sizes[place] < 2 * sizes[0] else 0.0
