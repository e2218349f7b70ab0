"""What the getters share: reading a stored run, noticing when it no longer fits the AnnData, and picking rows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph.columns import text_array
from pathgraph._messages import not_found, warn
from pathgraph._messages.remarks import ALREADY_CHECKED, Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._study.comparisons import Comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.fingerprint import what_changed
from pathgraph._study.labels import label_text
from pathgraph._study.samples import Comparison
from pathgraph.errors import InputError, StaleResultsWarning


def current_run(adata: AnnData, key: str, tool: str | None = None) -> dict[str, Any]:
    """Return a stored run, with a warning where the AnnData has changed under it."""
    run = store.read_run(adata, key, tool)
    changes = [] if ALREADY_CHECKED.get() else changes_since(adata, run)
    if changes:
        warn(
            f"The results in adata.uns[{key!r}] were computed before {' and '.join(changes)} changed, and describe "
            f"the data as they were then. Run pg.tl.{run['tool']} again to bring them up to date.",
            StaleResultsWarning,
        )
    return run


def changes_since(adata: AnnData, run: Mapping[str, Any]) -> list[str]:
    """Return what has changed in the AnnData since a run, in words."""
    if "fingerprint" not in run:
        return []
    study = study_of(run)
    if store.kind_of(run["tool"]).own_pathways:
        return what_changed(run["fingerprint"], Dataset(adata, study.layer, study.use_raw), study, None)
    same_pathways = store.holds_pathways(adata, run["fingerprint"]["pathways"])
    genes = store.matched_genes(adata) if same_pathways else None
    changes = what_changed(run["fingerprint"], Dataset(adata, study.layer, study.use_raw), study, genes)
    return changes if same_pathways else [*changes, "the attached pathways"]


def study_of(run: Mapping[str, Any], group: str | list[str] | None = None) -> Study:
    """Return a stored run's study, or with `group` that of some of its comparisons."""
    study = Study.from_run(store.plain(run["params"]), run.get("model"))
    # Which of two groups is the reference follows the order of the categories, and that may have changed.
    return replace(study, group=group) if group is not None and study.two_groups else study


def read_again(adata: AnnData, run: Mapping[str, Any], labels: dict[str, str]) -> Iterator[Comparison]:
    """Yield the run's comparison with these labels, from the matrix, if the data still have it."""
    study = study_of(run, labels["group"])
    data = Dataset(adata, study.layer, study.use_raw)
    variables = Attachment.read(adata).variables(data.var_names, use_raw=study.use_raw)
    return Comparisons(data, study).reduced(variables, Remarks(), only=labels)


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
