"""How a test or a search was run."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph._stored import store
from pathgraph.get._reading import unpacked


def params(adata: AnnData, key: str = "graph_test") -> dict[str, Any]:
    """Return the options of the run stored under `key`, with `""` or `[]` for those that were not given.

    `normalization` says what `normalize` led to: `"none"`, `"log_cpm"`, `"thinned_log_cpm"` or `"mean_of_cells"`.
    """
    return store.plain(store.read_run(adata, key)["params"])


def comparisons(adata: AnnData, key: str = "graph_test") -> pd.DataFrame:
    """Return one row for each comparison of the test or search stored under `key`.

    Returns
    -------
    DataFrame
        `split` (with `split_by`), `group`, `reference`; the samples `n_group` and `n_reference`; `df`; `paired`
        (through `sample_key`); `normalization`; `n_genes` used, and the variables left out as `n_not_finite`,
        `n_low_counts` and `n_constant`; `note`. A test adds `n_perms` as used, and whether they were all there are
        (`exact_perms`).
    """
    return unpacked(store.read_run(adata, key).get("comparisons", pd.DataFrame()))


def warnings(adata: AnnData, key: str = "graph_test") -> list[str]:
    """Return the warnings that the run stored under `key` gave."""
    return store.plain(store.read_run(adata, key).get("warnings", []))


def steps(adata: AnnData, key: str = "analysis") -> pd.DataFrame:
    """Return what `pathgraph.tl.analyze` did.

    Returns
    -------
    DataFrame
        One row for each `step`, with the `key` of its results, whether it was `done`, and a `note`: why it was
        skipped, or what to keep in mind. `earlier` is true where a skipped step's key still holds the run that was
        there before, which is no part of this analysis.
    """
    table = unpacked(store.read_run(adata, key, "analyze")["steps"])
    # The first analyses removed such runs. Later ones store a mark of each.
    marks = zip(table["key"], table.get("earlier", [""] * len(table)), strict=True)
    return table.assign(earlier=[bool(mark) and mark == store.run_digest(adata, name) for name, mark in marks])
