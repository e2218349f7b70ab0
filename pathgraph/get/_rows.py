"""Picking rows of stored tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from pathgraph._graph.columns import text_array
from pathgraph._messages import not_found
from pathgraph._study.labels import label_text
from pathgraph.errors import InputError


def unpacked(table: pd.DataFrame) -> pd.DataFrame:
    """Return a copy of a stored table with plain text columns, the same before and after saving."""
    return pd.DataFrame(
        {
            name: values.to_numpy(copy=True) if values.dtype.kind in "biuf" else text_array(values)
            for name, values in table.items()
        }
    )


def label_columns(table: pd.DataFrame) -> list[str]:
    """Return the columns that name a row's comparison."""
    return [name for name in ("split", "group", "reference") if name in table]


def checked_filters(results: pd.DataFrame, **given: object) -> dict[str, object]:
    """Return the filters that are set, as the tables hold them, and refuse one that no result meets."""
    filters: dict[str, object] = {}
    for name, value in given.items():
        if value is None:
            continue
        if name not in results:
            raise InputError(f"These results have no {name}: the test was run without split_by.")
        known = matching(results, filters)[name]
        filters[name] = value if name == "component" else label_text(value)
        if not (known == filters[name]).any():
            raise not_found(name, value, known.unique())
    return filters


def matching(table: pd.DataFrame, filters: Mapping[str, object]) -> pd.DataFrame:
    """Return the rows that meet all those filters for which the table has a column."""
    kept = np.ones(len(table), dtype=bool)
    for name in filters.keys() & set(table.columns):
        kept &= (table[name] == filters[name]).to_numpy(dtype=bool)
    return table[kept]
