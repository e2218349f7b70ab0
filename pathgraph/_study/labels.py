"""The labels in a column of `obs`, as text and as codes."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pathgraph._graph.columns import gene_name
from pathgraph.stats._arrays import IntArray


class Factor(NamedTuple):
    """A column of labels: each observation's place in `levels`, or -1 where it is missing."""

    codes: IntArray
    levels: list[str]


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


def several(value: Any) -> list[Any]:
    """Return an option that takes one value, several or none as a list."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [] if value is None else [value]


def combinations(factors: list[Factor]) -> tuple[IntArray, IntArray]:
    """Return the number of each row's combination of labels, or -1 where one is missing; and a row of each."""
    codes = np.zeros(len(factors[0].codes), dtype=np.intp)
    whole = np.all([each.codes >= 0 for each in factors], axis=0)
    first = np.empty(0, dtype=np.intp)
    for each in factors:
        joined = codes[whole] * len(each.levels) + each.codes[whole]
        _, first, codes[whole] = np.unique(joined, return_index=True, return_inverse=True)
    return np.where(whole, codes, -1), np.flatnonzero(whole)[first]
