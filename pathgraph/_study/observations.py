"""What a study's options pick out of `obs`: the observations that take part, and the contrasts between them."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._files.tables.numbers import is_number
from pathgraph._messages import find_column, listing, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph._study.design import Study
from pathgraph._study.formula import in_words
from pathgraph._study.labels import Factor, factor, is_numeric, label_text, several
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray

REST = "rest"
_LIKE_MISSING = ("NA", "N/A", "#N/A", "NaN", "nan", "<NA>")


class Contrast(NamedTuple):
    """One question. It tells apart some arms: two groups, the four of an interaction, or the values of a trend."""

    group: str
    reference: str
    arms: IntArray
    """For each of the study's conditions, its arm, or -1 if it takes no part."""
    names: list[str]
    """Each arm in words."""
    tested: np.ndarray
    """For each arm, its value in the column whose coefficient is tested; for two groups, whether it is the group."""
    terms: FloatArray | None = None
    """For each arm, its values in the other columns of the model."""


class Observations:
    """The columns of `obs` that a study reads, checked and coded."""

    def __init__(self, obs: pd.DataFrame, study: Study, remarks: Remarks) -> None:
        whole_obs, obs = obs, obs[[find_column(name, obs.columns) for name in study.columns]]
        if obs.shape[1] > len(study.columns):
            raise InputError(f"obs has several columns named {obs.columns[obs.columns.duplicated()][0]!r}. Keep one.")
        obs = obs.set_axis(study.columns, axis=1)
        self.names = obs.index
        labels = {name: factor(obs[name]) for name in study.columns}
        self.factors: dict[str, IntArray] = {}
        self.numbers: dict[str, FloatArray] = {}
        for name in study.covariate_names:
            if is_numeric(obs[name]):
                self.numbers[name] = obs[name].to_numpy(dtype=np.float64, na_value=np.nan)
            else:
                self.factors[name] = labels[name].codes
                if not _are_numbers(obs[name]):  # Numbers are categorical only where the user made them so.
                    _check_labels(name, labels[name], remarks)
        whole = Factor(np.zeros(len(obs), dtype=np.intp), [""])
        self.splits = whole if study.split_by is None else labels[study.split_by]
        self.samples = None if study.sample_key is None else labels[study.sample_key]
        self.donors = None if study.random_effect is None else labels[study.random_effect]
        self.conditions, self.contrasts = _conditions(whole_obs, labels, study)
        """Each observation's condition: its labels in the columns that the contrasts are about, as one number."""
        self.levels = {name: each.levels for name, each in labels.items()}
        _check_like_missing(labels, self.contrasts, study, remarks)

        compared = np.max([contrast.arms for contrast in self.contrasts], axis=0) >= 0
        # Those with no condition count for now, so that the warnings below name them.
        self.used = compared[self.conditions] | (self.conditions < 0)
        """Whether each observation takes part in some comparison."""
        for name in study.columns:
            missing = ~np.isfinite(self.numbers[name]) if name in self.numbers else labels[name].codes < 0
            remarks.touched(f"Observations with no value of {name!r} were left out", self.names[missing & self.used])
            self.used &= ~missing
        self.used &= self.conditions >= 0


def _conditions(obs: pd.DataFrame, labels: dict[str, Factor], study: Study) -> tuple[IntArray, list[Contrast]]:
    if study.model is not None:
        model = study.model
        names = [", ".join(row) for row in model.labels.tolist()]
        about = in_words(study.contrast), "no effect"
        return model.rows_of(labels), [Contrast(*about, np.arange(len(names)), names, *model.split())]
    assert study.groupby is not None
    groups = labels[study.groupby]
    if study.trend:
        return groups.codes, [_trend(study.groupby, groups.levels, obs)]
    contrasts = _groups(groups.levels, study)
    if study.interaction is None:
        return groups.codes, contrasts
    levels = labels[study.interaction]
    codes = np.where((groups.codes < 0) | (levels.codes < 0), -1, groups.codes * len(levels.levels) + levels.codes)
    return codes, _interactions(contrasts, levels.levels, study)


def _groups(levels: list[str], study: Study) -> list[Contrast]:
    groups = list(dict.fromkeys(map(label_text, several(study.group))))
    reference = None if study.reference is None else label_text(study.reference)
    against_rest = reference == REST and REST not in levels
    for name in groups if reference is None or against_rest else [*groups, reference]:
        if name not in levels:
            raise not_found(f"group of {study.groupby!r} named", name, levels)
    if len(levels) < 2:
        raise InputError(f"{study.groupby!r} must hold two groups or more; it holds: {listing(levels) or 'none'}.")
    if reference in groups:
        raise InputError(f"{reference!r} is both the group and the reference. The groups are: {listing(levels)}.")
    if against_rest:
        reference = None
    elif reference is None and not groups and len(levels) == 2:
        reference = levels[0]
    contrasts, rest = [], REST
    while rest in levels:
        rest = f"the {rest}"
    for group in groups or [level for level in levels if level != reference]:
        others = [level for level in levels if level != group] if reference is None else [reference]
        sides = np.where(np.isin(levels, others), 0, -1)
        sides[levels.index(group)] = 1
        against = others[0] if len(others) == 1 else rest
        contrasts.append(Contrast(group, against, sides, [against, group], np.array([False, True])))
    return contrasts


def _trend(column: str, levels: list[str], obs: pd.DataFrame) -> Contrast:
    values = pd.to_numeric(pd.Series(levels, dtype=object), errors="coerce").to_numpy(dtype=float)
    fault = ""
    if not np.isfinite(values).all():
        words = [repr(level) for level, value in zip(levels, values, strict=True) if not np.isfinite(value)]
        fault = f"holds text, such as {listing(words, 3)}. Write each value as a plain number, with no unit"
    elif len(set(values)) < 2:
        fault = f"is constant: it holds only {listing(levels) or 'missing values'}"
    if fault:
        raise InputError(f"trend=True needs a number that varies, and {column!r} {fault}.{_number_columns(obs)}")
    return Contrast(f"slope per unit of {column}", "no trend", np.arange(len(levels)), levels, values)


def _number_columns(obs: pd.DataFrame) -> str:
    varying = [repr(name) for name, column in obs.items() if is_numeric(column) and column.nunique() > 1]
    return f" The columns of numbers that vary are: {listing(varying, 20) or 'none'}."


def _interactions(contrasts: list[Contrast], levels: list[str], study: Study) -> list[Contrast]:
    """Return each contrast in each other level, less the same in the reference level."""
    if len(levels) < 2:
        held = listing(levels) or "none"
        raise InputError(f"An interaction needs two levels or more of {study.interaction!r}; it holds: {held}.")
    base = levels[0] if study.interaction_reference is None else label_text(study.interaction_reference)
    if base not in levels:
        raise not_found(f"level of {study.interaction!r} named", base, levels)
    tested, main_effects = np.array([0.0, 0, 0, 1]), np.array([[0.0, 0], [1, 0], [0, 1], [1, 1]])
    found = []
    for contrast in contrasts:
        response, sides = f"{contrast.group} - {contrast.reference}", contrast.arms[:, None]
        for level in (level for level in levels if level != base):
            offsets = np.array([{base: 0, level: 2}.get(each, -1) for each in levels])
            arms = np.where((sides < 0) | (offsets < 0), -1, sides + offsets).ravel()
            names = [f"{side} in {each}" for each in (base, level) for side in contrast.names]
            found.append(Contrast(f"{response} in {level}", f"{response} in {base}", arms, names, tested, main_effects))
    return found


def _check_like_missing(labels: dict[str, Factor], contrasts: list[Contrast], study: Study, remarks: Remarks) -> None:
    """Warn of labels such as 'NA' wherever they would quietly count as a donor, a batch or a part of the rest."""
    pooled = {name: each.levels for name, each in labels.items() if name not in (study.groupby, study.split_by)}
    if study.groupby is not None and study.two_groups:
        rests = [np.flatnonzero(each.arms == 0) for each in contrasts]
        pooled[study.groupby] = [labels[study.groupby].levels[at] for rest in rests if len(rest) > 1 for at in rest]
    for column, levels in pooled.items():
        for label in (label for label in _LIKE_MISSING if label in levels):
            remarks.warn(f"The label {label!r} of {column!r} counts as a name. If it means missing, leave it empty.")


def _are_numbers(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.categories.dtype.kind in "iuf"


def _check_labels(name: str, labels: Factor, remarks: Remarks) -> None:
    """Warn of a covariate that is taken as categories, though it looks like a measure such as age."""
    levels, sizes = labels.levels, np.bincount(labels.codes[labels.codes >= 0], minlength=len(labels.levels))
    numeric = np.array([is_number(level) and not re.match(r"0\d", level) for level in levels], dtype=bool)
    words = [repr(level) for level, number in zip(levels, numeric, strict=True) if not number]
    if numeric.sum() < 3 or 2 * sizes[numeric].sum() <= sizes.sum():
        return
    taken = f"was taken as {len(levels):,} categories, not as a slope. If it is a measure,"
    if words:
        remarks.warn(
            f"The covariate {name!r} holds numbers, but for {listing(words)}, and so {taken} write those entries as "
            "numbers or leave them empty. If it names batches or donors, give them all names that are not numbers."
        )
    elif not all(level.isdecimal() for level in levels) or 3 * np.sum(sizes == 1) > len(levels):
        # Numbered pairs and batches are whole numbers, and each is shared by several samples.
        remarks.warn(f"The covariate {name!r} holds numbers as labels, and {taken} make the column numeric.")
