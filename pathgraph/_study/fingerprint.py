"""Digests of a study, by which a stored run notices that the data have changed under it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._graph.columns import text_array
from pathgraph._messages import find_column
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.labels import factor, is_numeric
from pathgraph.errors import InputError, NotFoundError

_PROBE_ROWS, _PROBE_COLUMNS = 4, 256
_WORTH_KEEPING = range(1000, 100_000)
"""How many names there must be for their hashes to be kept: enough to take time, and too few to take room."""


def what_changed(then: Mapping[str, Any], data: Dataset, study: Study, genes: Any | None) -> list[str]:
    """Return what differs from an earlier fingerprint, in words. The matching is compared where `genes` are given."""
    now = fingerprint(data, study)
    changes = [
        what for name, what in (("obs", "the samples or their labels"), ("var", "the genes")) if then[name] != now[name]
    ]
    comparable = not changes and len(then["values"]) and len(now["values"])
    if comparable and not np.allclose(then["values"], now["values"], rtol=1e-5, atol=1e-6):
        changes.append("the values in the matrix")
    same_variables = then["var"] == now["var"] and not data.use_raw
    if genes is not None and same_variables and then["matches"] != matches_digest(data, genes):
        changes.append("the matching of genes")
    return changes


def fingerprint(data: Dataset, study: Study) -> dict[str, Any]:
    """Return digests that follow names, so that a reordered or saved AnnData has the same ones."""
    rows = _hashes(data.obs.index)
    columns = _hashes(data.var_names)
    labelled = rows
    for name in study.columns:
        try:
            column = data.obs[find_column(name, data.obs.columns)]
            codes, levels = factor(column)
            if name in study.covariate_names and is_numeric(column):
                levels = [f"{level} as a slope" for level in levels]
        except NotFoundError:
            codes, levels = np.array(-1), []
        labelled = pd.util.hash_array(labelled + _hashes([*levels, ""])[codes])
    return {
        "obs": f"{labelled.sum():016x}",
        "var": f"{columns.sum():016x}",
        "values": _probe(data, rows, columns),
    }


def matches_digest(data: Dataset, genes: Any) -> str:
    """Return the digest of which gene each variable was matched to."""
    return f"{pd.util.hash_array(pd.util.hash_array(_hashes(data.var.index)) + _hashes(genes)).sum():016x}"


def rows_by_name(data: Dataset, count: int) -> np.ndarray:
    """Return about `count` observations, picked as if at random, but the same ones in any order."""
    return _lowest(_hashes(data.obs.index), count)


def _hashes(names: Any) -> np.ndarray:
    texts = text_array(names)
    return _hashes_of(tuple(texts)) if len(texts) in _WORTH_KEEPING else pd.util.hash_array(texts, categorize=False)


@lru_cache(maxsize=4)  # Each table that is read from a run checks the genes again.
def _hashes_of(texts: tuple[str, ...]) -> np.ndarray:
    return pd.util.hash_array(np.array(texts, dtype=object), categorize=False)


def _probe(data: Dataset, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the sizes of a few rows: enough to see that a matrix was normalised or replaced, at no cost."""
    try:
        matrix = data.matrix
    except InputError:  # Results stay good where the matrix was dropped to save space.
        return np.empty(0)
    if not matrix.in_memory:
        return np.empty(0)
    values = matrix.take(_lowest(rows, _PROBE_ROWS), _lowest(columns, _PROBE_COLUMNS))
    return np.sort(np.abs(np.where(np.isfinite(values), values, 0)).sum(axis=1))


def _lowest(hashes: np.ndarray, count: int) -> np.ndarray:
    if len(hashes) <= count:
        return np.arange(len(hashes))
    return np.flatnonzero(hashes <= np.partition(hashes, count - 1)[count - 1])
