"""What every tool records of its run, and noticing when that record no longer fits the AnnData."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._graph.columns import text_array
from pathgraph._messages import find_column, warn
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._study.design import Study, factor, is_numeric
from pathgraph._study.matrix import Matrix
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning

_PROBE_ROWS, _PROBE_COLUMNS = 4, 256


def run_record(
    adata: AnnData,
    attachment: Attachment,
    study: Study,
    records: Sequence[Mapping[str, Any]],
    params: Mapping[str, Any],
    remarks: Remarks,
) -> dict[str, Any]:
    """Give the run's warnings, and return its entries `params`, `comparisons`, `warnings` and `fingerprint`.

    `records` are the comparisons' `record()`; `params` are the tool's own, beyond the study's.
    """
    comparisons = pd.DataFrame(records)
    done = {"normalization": ";".join(sorted(set(comparisons["normalization"][comparisons["note"] == ""])))}
    done["layer"] = Matrix.layer_read(adata, study.layer, study.use_raw) or ""
    fingerprint = {"pathways": attachment.stored["digest"], **_fingerprint(adata, study)}
    fingerprint["matches"] = _matches(adata, attachment.genes)
    return {
        "params": study.params() | done | dict(params),
        "comparisons": store.table(comparisons),
        "fingerprint": fingerprint,
        "warnings": remarks.give(),
    }


def current_run(adata: AnnData, key: str, tool: store.Tool | None = None) -> dict[str, Any]:
    """Return a stored run, with a warning where the AnnData has changed under it."""
    run = store.read_run(adata, key, tool)
    if changes := _changes(adata, run):
        warn(
            f"The results in adata.uns[{key!r}] were computed before {' and '.join(changes)} changed, and describe "
            f"the data as they were then. Run pg.tl.{run['tool']} again to bring them up to date.",
            StaleResultsWarning,
        )
    return run


def _changes(adata: AnnData, run: Mapping[str, Any]) -> list[str]:
    if "fingerprint" not in run:
        return []
    then, now = run["fingerprint"], _fingerprint(adata, Study.from_params(store.plain(run["params"])))
    changes = [
        what for name, what in (("obs", "the samples or their labels"), ("var", "the genes")) if then[name] != now[name]
    ]
    comparable = not changes and len(then["values"]) and len(now["values"])
    if comparable and not np.allclose(then["values"], now["values"], rtol=1e-5, atol=1e-6):
        changes.append("the values in the matrix")
    if then["pathways"] != adata.uns.get(store.KEY, {}).get("digest"):
        changes.append("the attached pathways")
    elif then["var"] == now["var"] and store.GENE_COLUMN in adata.var and not run["params"]["use_raw"]:
        changes += ["the matching of genes"] * (then["matches"] != _matches(adata, adata.var[store.GENE_COLUMN]))
    return changes


def _fingerprint(adata: AnnData, study: Study) -> dict[str, Any]:
    """Return digests that follow names, so that a reordered or saved AnnData has the same ones."""
    rows = _hashes(adata.obs_names)
    columns = _hashes(adata.raw.var_names if study.use_raw and adata.raw is not None else adata.var_names)
    labelled = rows
    for name in study.columns:
        try:
            column = adata.obs[find_column(name, adata.obs.columns)]
            codes, levels = factor(column)
            if name in study.covariate_names and is_numeric(column):
                levels = [f"{level} as a slope" for level in levels]
        except NotFoundError:
            codes, levels = np.array(-1), []
        labelled = pd.util.hash_array(labelled + _hashes([*levels, ""])[codes])
    return {
        "obs": f"{labelled.sum():016x}",
        "var": f"{columns.sum():016x}",
        "values": _probe(adata, study, rows, columns),
    }


def _matches(adata: AnnData, genes: Any) -> str:
    return f"{pd.util.hash_array(pd.util.hash_array(_hashes(adata.var_names)) + _hashes(genes)).sum():016x}"


def rows_by_name(adata: AnnData, count: int) -> np.ndarray:
    """Return about `count` observations, picked as if at random, but the same ones in any order."""
    return _lowest(_hashes(adata.obs_names), count)


def _hashes(names: Any) -> np.ndarray:
    return pd.util.hash_array(text_array(names), categorize=False)


def _probe(adata: AnnData, study: Study, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the sizes of a few rows: enough to see that a matrix was normalised or replaced, at no cost."""
    try:
        matrix = Matrix.of(adata, study.layer, study.use_raw)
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
