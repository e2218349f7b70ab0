"""The options that describe a study, and what they pick out of `obs`."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pathgraph._files.tables.numbers import is_number
from pathgraph._graph.columns import gene_name
from pathgraph._messages import check_choice, check_count, check_name, find_column, listing, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray

Normalize: TypeAlias = bool | Literal["auto"]
Label: TypeAlias = str | int | float | bool

REST = "rest"
_LIKE_MISSING = ("NA", "N/A", "#N/A", "NaN", "nan", "<NA>")


@dataclass(frozen=True)
class Study:
    """The design options that every tool shares. `pathgraph.tl.graph_test` documents them."""

    groupby: str | None
    """None for signatures, whose rows are contrasts already. `group` then picks some of them."""
    group: Label | Iterable[Label] | None = None
    reference: Label | None = None
    covariates: str | Iterable[str] | None = None
    sample_key: str | None = None
    split_by: str | None = None
    min_cells: int = 10
    normalize: Normalize = "auto"
    layer: str | None = None
    use_raw: bool = False

    def __post_init__(self) -> None:
        check_choice("normalize", self.normalize, ("auto", True, False))
        check_count("min_cells", self.min_cells, 1)
        for name in ("group", "covariates"):  # An iterator could be read only once.
            object.__setattr__(self, name, _several(getattr(self, name)))
        if self.groupby is None:
            self._check_no_design()
            return
        for name in (self.groupby, *_several(self.covariates)):
            if not isinstance(name, str):
                raise InputError(f"A column of obs is named by text; got {type(name).__name__}.")
        for option in ("sample_key", "split_by"):
            check_name(option, getattr(self, option))
            if getattr(self, option) == self.groupby:
                raise InputError(f"{option} and groupby are both {self.groupby!r}: they must be different columns.")

    def _check_no_design(self) -> None:
        given = [name for name in ("reference", "sample_key", "split_by") if getattr(self, name) is not None]
        given += ["covariates"] * bool(self.covariates) + ["min_cells"] * (self.min_cells != Study.min_cells)
        given += ["normalize"] * (self.normalize is True) + ["use_raw"] * bool(self.use_raw)
        if given:
            raise InputError(
                f"These options describe samples, and need a groupby: {', '.join(given)}. For samples, name the "
                "column of groups with groupby. For signatures, whose contrasts are made already, leave them out."
            )

    @property
    def covariate_names(self) -> list[str]:
        """The covariates, each once."""
        return list(dict.fromkeys(_several(self.covariates)))

    @property
    def columns(self) -> list[str]:
        """All columns of `obs` that are read."""
        names = (self.groupby, self.sample_key, self.split_by, *self.covariate_names)
        return list(dict.fromkeys(name for name in names if name is not None))

    def params(self) -> dict[str, Any]:
        """Return the options as plain values, with '' for one that was not given."""
        plain = {name: "" if value is None else value for name, value in asdict(self).items()}
        groups, reference = [label_text(name) for name in _several(self.group)], label_text(self.reference)
        return plain | {"group": groups, "reference": reference, "covariates": self.covariate_names}

    @classmethod
    def from_params(cls, params: dict[str, Any]) -> "Study":
        """Return the study that stored parameters describe."""
        given = {name: params[name] for name in cls.__dataclass_fields__ if params[name] != ""}
        return cls(given.pop("groupby", None), **given)


class Factor(NamedTuple):
    """A column of labels: each observation's place in `levels`, or -1 where it is missing."""

    codes: IntArray
    levels: list[str]


class Contrast(NamedTuple):
    """One group against a reference, which is one group or all the others."""

    group: str
    reference: str
    sides: IntArray
    """For each level of the groups: 1 in the group, 0 in the reference, -1 in neither."""


class Observations:
    """The columns of `obs` that a study reads, checked and coded."""

    def __init__(self, obs: pd.DataFrame, study: Study, remarks: Remarks) -> None:
        assert study.groupby is not None
        obs = obs[[find_column(name, obs.columns) for name in study.columns]]
        if obs.shape[1] > len(study.columns):
            raise InputError(f"obs has several columns named {obs.columns[obs.columns.duplicated()][0]!r}. Keep one.")
        obs = obs.set_axis(study.columns, axis=1)
        self.names = obs.index
        self.groups = factor(obs[study.groupby])
        whole = Factor(np.zeros(len(obs), dtype=np.intp), [""])
        self.splits = whole if study.split_by is None else factor(obs[study.split_by])
        self.samples = None if study.sample_key is None else factor(obs[study.sample_key])
        self.factors: dict[str, IntArray] = {}
        self.numbers: dict[str, FloatArray] = {}
        pooled: dict[str | None, list[str]] = {study.sample_key: self.samples.levels} if self.samples else {}
        for name in study.covariate_names:
            if is_numeric(obs[name]):
                self.numbers[name] = obs[name].to_numpy(dtype=np.float64, na_value=np.nan)
            else:
                self.factors[name], pooled[name] = factor(obs[name])
                if not _are_numbers(obs[name]):  # Numbers are categorical only where the user made them so.
                    _check_labels(name, Factor(self.factors[name], pooled[name]), remarks)
        self.contrasts = _contrasts(self.groups.levels, study)
        rests = [np.flatnonzero(each.sides == 0) for each in self.contrasts]
        pooled[study.groupby] = [self.groups.levels[level] for rest in rests if len(rest) > 1 for level in rest]
        for column, levels in pooled.items():
            for label in (label for label in _LIKE_MISSING if label in levels):
                remarks.warn(
                    f"The label {label!r} of {column!r} counts as a name. If it means missing, leave it empty."
                )

        missing = {study.groupby: self.groups.codes < 0, study.split_by: self.splits.codes < 0}
        missing |= {study.sample_key: self.samples.codes < 0} if self.samples else {}
        compared = (np.array([contrast.sides for contrast in self.contrasts]) >= 0).any(axis=0)
        self.used = np.append(compared, True)[self.groups.codes]
        """Whether each observation takes part in some comparison."""
        missing |= {name: codes < 0 for name, codes in self.factors.items()}
        missing |= {name: ~np.isfinite(values) for name, values in self.numbers.items()}
        for column, rows in missing.items():
            remarks.touched(f"Observations with no value of {column!r} were left out", self.names[rows & self.used])
            self.used &= ~rows


def label_text(value: object) -> str:
    """Return a label as text: the group 1, 1.0 or ' 1' is '1', and a missing one is ''."""
    return str(value) if isinstance(value, bool | np.bool_) else gene_name(value)


def is_numeric(column: pd.Series) -> bool:
    """Return whether a covariate is fitted as a slope."""
    return column.dtype.kind in "iuf"


def factor(column: pd.Series) -> Factor:
    """Code a column by its labels that occur: in the order of its categories, or else sorted."""
    categorical = pd.Categorical(column)
    texts = [label_text(value) for value in categorical.categories]
    occurs = np.bincount(categorical.codes.astype(np.intp) + 1, minlength=len(texts) + 1)[1:] > 0
    levels = list(dict.fromkeys(text for text, seen in zip(texts, occurs, strict=True) if seen and text))
    places = {text: place for place, text in enumerate(levels)}
    return Factor(np.array([*(places.get(text, -1) for text in texts), -1], dtype=np.intp)[categorical.codes], levels)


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


def _several(value: Any) -> list[Any]:
    return (
        [] if value is None else list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    )


def _contrasts(levels: list[str], study: Study) -> list[Contrast]:
    groups = list(dict.fromkeys(map(label_text, _several(study.group))))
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
        contrasts.append(Contrast(group, others[0] if len(others) == 1 else rest, sides))
    return contrasts
