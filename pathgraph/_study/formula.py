"""A design given as a formula: its model matrix, and the contrast between its coefficients.

A formula is code. Only one that the caller wrote is evaluated, in `Model.of`. A stored run keeps the matrix instead.
"""

import re
import warnings
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pathgraph._graph.columns import text_array
from pathgraph._messages import listing, not_found
from pathgraph._study.labels import Factor, combinations, factor, is_numeric
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray, IntArray

Weights: TypeAlias = str | Mapping[str, float]

_ROUNDING = 1e-9
_QUOTED = re.compile(r"""`([^`]*)`|\bQ\((["'])(.*?)\2\)""")
_TEXT = re.compile(r"\"[^\"]*\"|'[^']*'")
_WORD = re.compile(r"(?<![\w.])[^\W\d][\w.]*+(?!\s*(?:\(|=[^=]))")  # not a function, and not a keyword
_STAND_IN = "quoted_column"


class Model(NamedTuple):
    """A formula's matrix, with one row for each combination of labels that occurs."""

    columns: list[str]
    """The columns of `obs` that the formula reads."""
    labels: np.ndarray
    """Each row's labels in those columns, as text."""
    coefficients: list[str]
    matrix: FloatArray
    weights: FloatArray
    """The contrast: a weight for each coefficient."""

    @classmethod
    def of(cls, formula: object, contrast: object, obs: pd.DataFrame) -> "Model":
        """Evaluate a caller's formula on the observations that have all of its columns."""
        if not isinstance(formula, str):
            raise InputError(f'design takes a formula as text, such as "~ batch + dose"; got {type(formula).__name__}.')
        columns = _columns_of(formula, obs)
        labels = [factor(obs[name]) for name in columns]
        codes, first = combinations(labels)
        if not len(first):
            raise InputError(f"No observation has a value in all of the formula's columns: {listing(columns)}.")
        table = _evaluate(formula, obs.loc[codes >= 0, columns])
        matrix = table.to_numpy(dtype=float)[np.flatnonzero(codes >= 0).searchsorted(first)]
        texts = np.column_stack([text_array(each.levels)[each.codes[first]] for each in labels])
        coefficients = list(map(str, table.columns))
        model = cls(columns, texts, coefficients, matrix, _weights(contrast, coefficients))
        model._check_estimable()
        return model

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Model":
        """Return the model that a run stored."""
        columns, coefficients = list(stored["columns"]), list(stored["coefficients"])
        labels = text_array(stored["labels"]).reshape(-1, len(columns))
        return cls(columns, labels, coefficients, np.asarray(stored["matrix"]), np.asarray(stored["weights"]))

    def stored(self) -> dict[str, Any]:
        """Return it as plain values and arrays."""
        return self._asdict() | {"labels": self.labels.ravel()}

    def rows_of(self, labels: Mapping[str, Factor]) -> IntArray:
        """Return each observation's row, or -1 if its labels have none."""
        texts = [text_array([*labels[name].levels, ""])[labels[name].codes] for name in self.columns]
        return pd.MultiIndex.from_arrays(self.labels.T).get_indexer(pd.MultiIndex.from_arrays(texts))

    def split(self) -> tuple[FloatArray, FloatArray]:
        """Return the same model as one column whose coefficient is the contrast, and the other columns."""
        main = int(np.abs(self.weights).argmax())
        tested = self.matrix[:, main] / self.weights[main]
        others = np.delete(self.matrix - np.outer(tested, self.weights), main, axis=1)
        sizes = np.delete(np.abs(self.matrix).max(axis=0), main)
        constant = np.ptp(others, axis=0) <= _ROUNDING * sizes
        others[:, constant] = np.where(np.abs(others[0, constant]) > _ROUNDING * sizes[constant], 1, 0)
        return tested, others

    def _check_estimable(self) -> None:
        sizes = np.maximum(np.linalg.norm(self.matrix, axis=0), np.finfo(float).tiny)
        _, singular, directions = np.linalg.svd(self.matrix / sizes, full_matrices=False)
        directions = directions[singular > _ROUNDING * singular[0]]
        weights = self.weights / np.where(sizes > _ROUNDING, sizes, 1)
        weights /= np.linalg.norm(weights)
        if np.linalg.norm(directions @ weights) < 1 - _ROUNDING:
            alone = np.linalg.norm(directions, axis=0) > 1 - _ROUNDING
            able = [repr(name) for name, can in zip(self.coefficients, alone, strict=True) if can]
            raise InputError(
                f"The design cannot estimate the contrast {self._words()!r}: a combination of labels that it needs "
                "has no samples, or its column is constant or follows from other terms. The coefficients that can be "
                f"estimated are: {listing(able, 20) or 'none'}."
            )
        others = self.split()[1]
        ones = np.ones(len(others))
        if np.abs(others @ np.linalg.lstsq(others, ones, rcond=None)[0] - ones).max() > 1e-6:
            raise InputError(
                f"The contrast {self._words()!r} asks whether expression differs from 0, and not how samples differ. "
                "Keep the formula's intercept and test another coefficient, or give weights that add up to 0. The "
                f"coefficients are: {listing(map(repr, self.coefficients), 20)}."
            )

    def _words(self) -> str:
        return in_words({name: weight for name, weight in zip(self.coefficients, self.weights, strict=True) if weight})


def in_words(contrast: Any) -> str:
    """Return a contrast as text, such as 'b - 0.5 a'."""
    if not isinstance(contrast, Mapping):
        return str(contrast)
    words = ""
    for name, weight in contrast.items():
        size = "" if abs(weight) == 1 else f"{abs(weight):g} "
        words += f" {'-' if weight < 0 else '+'} {size}{name}"
    return words.removeprefix(" +").strip()


def _columns_of(formula: str, obs: pd.DataFrame) -> list[str]:
    from formulaic import Formula, SimpleFormula
    from formulaic.errors import FormulaicError

    # Inside a function, formulaic does not tell which columns quoted names stand for. So they are taken out first.
    quoted = [backticked or named for backticked, _, named in _QUOTED.findall(formula)]
    try:
        parsed = Formula(_QUOTED.sub(_STAND_IN, formula))
        if not isinstance(parsed, SimpleFormula):
            raise InputError(
                f"The formula {formula!r} must have nothing before its ~, as the genes stand there, and no |. "
                "Name donors with random_effect."
            )
        required = set(map(str, parsed.required_variables))
    except (FormulaicError, SyntaxError) as error:
        raise InputError(
            f"The formula {formula!r} cannot be read: {str(error).splitlines()[0]} Put a column whose name holds a "
            "space or a sign between backticks, as in `cell type`, and name donors with random_effect."
        ) from None
    # Nor does it tell those inside center() or poly(), or those that are named like one of its functions.
    words = set(_WORD.findall(_TEXT.sub("", _QUOTED.sub("", formula)))).intersection(obs.columns)
    stems = {word.partition(".")[0] for word in words}
    names = sorted({*quoted, *words, *(required - stems - {_STAND_IN})})
    for name in names:
        if name not in obs.columns:
            unknown = not_found("column of obs named", name, obs.columns)
            raise type(unknown)(f"The formula {formula!r} does not fit the data. {unknown}")
        if obs[name].ndim > 1:
            raise InputError(f"obs has several columns named {name!r}. Keep one.")
    if not names:
        raise InputError(f"The formula {formula!r} names no column of obs. They are: {listing(obs.columns, 20)}.")
    return names


def _evaluate(formula: str, obs: pd.DataFrame) -> pd.DataFrame:
    from formulaic import model_matrix
    from formulaic.errors import DataMismatchWarning, FormulaicError

    data = pd.DataFrame({name: _for_formula(column) for name, column in obs.items()})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # What is not finite is named below.
            warnings.simplefilter("error", DataMismatchWarning)
            table = pd.DataFrame(model_matrix(formula, data, context={}, na_action="ignore"))
    except DataMismatchWarning:
        raise InputError(
            f"The formula {formula!r} lists some of a column's levels, and leaves out others that samples have. List "
            "them all, or leave out those samples first."
        ) from None
    except (FormulaicError, TypeError, ValueError) as error:
        raise InputError(f"The formula {formula!r} cannot be evaluated: {error}") from None
    broken = [repr(name) for name in table if not np.isfinite(table[name].to_numpy(dtype=float)).all()]
    if broken:
        raise InputError(
            f"The formula's term {listing(broken)} is not finite in every sample. The logarithm of 0 is a common cause."
        )
    return table


def _for_formula(column: pd.Series) -> Any:
    """Return numbers as they are, and anything else as the categories that occur, in their order."""
    if is_numeric(column):  # In a small type, the square of a dose would overflow.
        return column.to_numpy(dtype=np.float64 if column.dtype.kind == "f" else np.int64)
    if column.dtype == bool:
        return column.to_numpy()
    categories = pd.Categorical(column).remove_unused_categories()
    return categories if categories.categories.dtype.kind in "iufb" else pd.Categorical.from_codes(*factor(column))


def _weights(contrast: object, coefficients: list[str]) -> FloatArray:
    if not isinstance(contrast, str | Mapping):
        raise InputError(
            "design needs a contrast: the name of one coefficient, or a dict of names and weights. The coefficients "
            f"are: {listing(map(repr, coefficients), 20)}."
        )
    weights = np.zeros(len(coefficients))
    for name, weight in ({contrast: 1} if isinstance(contrast, str) else contrast).items():
        if name not in coefficients:
            raise not_found("coefficient of the formula named", name, coefficients)
        if not isinstance(weight, Real) or not np.isfinite(float(weight)):
            raise InputError(f"The contrast's weight for {name!r} must be a finite number; got {weight!r}.")
        weights[coefficients.index(name)] = weight
    if not weights.any():
        raise InputError(f"The contrast has no weight but 0. The coefficients are: {listing(coefficients, 20)}.")
    return weights
