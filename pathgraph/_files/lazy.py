"""The annotations of a lazy AnnData (`anndata.experimental.read_lazy`), which stay on disk until they are asked for."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def is_table(value: object) -> bool:
    """Return whether a value is a DataFrame, or a lazy one."""
    return isinstance(value, pd.DataFrame) or hasattr(type(value), "true_index")


def is_lazy(value: object) -> bool:
    """Return whether a value, or anything in a dict of them, has yet to be read."""
    if isinstance(value, dict):
        return any(map(is_lazy, value.values()))
    return hasattr(type(value), "true_index") or hasattr(type(value), "to_delayed")


def loaded(value: Any) -> Any:
    """Return a table, an array or a dict of them as `read_h5ad` would have given it. Anything else stays as it is."""
    if not is_lazy(value):
        return value
    if is_table(value):
        return value.to_memory()
    if isinstance(value, Mapping):
        return {name: loaded(each) for name, each in value.items()}
    return value.compute()
