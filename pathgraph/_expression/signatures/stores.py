"""Signatures that are in an AnnData already: as scanpy's results, or as its rows."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from pathgraph._expression.opening import repeated_genes_allowed
from pathgraph._expression.signatures.centre import Column, at_zero
from pathgraph._expression.signatures.columns import Columns
from pathgraph._expression.signatures.programs import PROGRAMS
from pathgraph._expression.signatures.table import Choices, Contrast, contrasts_of
from pathgraph._files import signature_slots as slots
from pathgraph._graph.columns import text_array
from pathgraph._messages import not_found, warn
from pathgraph.errors import InputError
from pathgraph.stats._samples.signatures import are_contrasts

SCANPY_KEY = "rank_genes_groups"
_SCANPY = next(program for program in PROGRAMS if program.name == "scanpy")
_LOOK_ROWS = 1000


def scanpy_contrasts(adata: AnnData, key: str, choices: Choices) -> Iterator[Contrast]:
    """Yield each group of `scanpy.tl.rank_genes_groups`."""
    stored: Any = adata.uns.get(key)
    if not _is_scanpy(stored):
        raise not_found("result of rank_genes_groups under", key, (k for k, v in adata.uns.items() if _is_scanpy(v)))
    fields = [name for name in ("names", "scores", "logfoldchanges", "pvals", "pvals_adj") if name in stored]
    params, groups = stored.get("params", {}), stored["names"].dtype.names
    reference = str(params.get("reference", ""))
    for group in groups:
        frame = pd.DataFrame({name: stored[name][group] for name in fields})
        if params.get("method") == "logreg" and len(groups) == 1 and _is_of_the_other(adata, params, group, frame):
            warn(
                f'With method="logreg" and two groups, scanpy filed the other group\'s scores under {group!r}. Their '
                f"signs are turned, so that up means higher in {group!r}."
            )
            frame["scores"] *= -1
        for contrast in contrasts_of(Columns.from_frame(frame, f"adata.uns[{key!r}]"), choices):
            yield contrast._replace(name=group, reference=reference, program=_SCANPY)


def _is_of_the_other(adata: AnnData, params: Mapping[str, Any], group: str, frame: pd.DataFrame) -> bool:
    """Return whether the coefficients of a logistic regression on two groups put `group` below the other."""
    labels = text_array(adata.obs.get(params.get("groupby"), []))
    others = {*labels} - {group, ""} if params.get("reference", "rest") == "rest" else {str(params["reference"])}
    source = adata.raw if params.get("use_raw") and adata.raw is not None else adata
    values = adata.layers.get(params["layer"]) if params.get("layer") else source.X
    scores = frame.dropna().drop_duplicates("names").set_index("names")["scores"]
    weights = scores.reindex(source.var_names).fillna(0).to_numpy(dtype=np.float64)
    if len(others) != 1 or values is None or not weights.any() or not {group, *others} <= {*labels}:
        raise InputError(
            f'With method="logreg" and two groups, scanpy may file the other group\'s scores under {group!r}, and this '
            'AnnData does not show whose they are. Run rank_genes_groups again with method="wilcoxon".'
        )
    fitted = np.asarray(values[:] @ weights).ravel()
    return bool(fitted[labels == group].mean() < fitted[labels == min(others)].mean())


def _is_scanpy(entry: object) -> bool:
    return isinstance(entry, Mapping) and bool(getattr(getattr(entry.get("names"), "dtype", None), "names", None))


def marked_rows(adata: AnnData, choices: Choices) -> AnnData:
    """Return a copy of an AnnData whose rows are contrasts, with the mark. `choices.statistic` names a layer."""
    with repeated_genes_allowed():
        adata = adata.to_memory(copy=True)
    if slots.STATISTIC in adata.obs and choices.statistic is None and choices.directed is None:
        return adata
    if choices.statistic is not None:
        if choices.statistic not in adata.layers:
            raise not_found("layer", choices.statistic, filter(None, adata.layers))
        adata.X = adata.layers[choices.statistic].copy()
    if adata.X is None or not all(adata.shape):
        raise InputError("The AnnData has no values in X. Name the layer that holds the statistic with statistic.")
    if adata.n_obs == 1 and choices.directed is None:
        _bring_to_zero(adata, choices.statistic or "X")
    directed = _has_direction(adata) if choices.directed is None else choices.directed
    if not directed:
        adata.X = abs(adata.X)
    said = adata.uns.get("statistic")
    adata.obs[slots.STATISTIC] = pd.Categorical(
        text_array([choices.statistic or (said if isinstance(said, str) else "X")] * adata.n_obs)
    )
    adata.obs[slots.DIRECTED], adata.obs[slots.COMPLETE] = directed, True
    return adata


def _bring_to_zero(adata: AnnData, name: str) -> None:
    """Check a single row as a table's column is. Several rows of ratios look like samples, and are refused."""
    doubts: list[str] = []
    row = Column(name, adata.to_df().to_numpy(dtype=np.float64)[0])
    column, _ = at_zero(row, None, None, doubts)
    if column is not row:
        adata.X = column.values[np.newaxis]
    for doubt in doubts:
        warn(doubt)


def _has_direction(adata: AnnData) -> bool:
    """Return whether the values have both signs, and refuse what looks like the expression of samples or cells."""
    step = adata.n_obs // _LOOK_ROWS + 1
    values = adata.X[::step].toarray() if sparse.issparse(adata.X) else np.asarray(adata.X[::step])
    values = np.where(np.isfinite(values), values, 0)
    if adata.n_obs == 1 or np.isin(values, (-1, 0, 1)).all():
        return bool((values < 0).any())
    if not are_contrasts(values, np.asarray(adata.X.mean(axis=0)).ravel()):
        raise InputError(
            f"These {adata.n_obs:,} rows look like the expression of samples or cells, not like contrasts. Name the "
            "column of their groups with groupby. If they are contrasts, say whether a value's sign is a direction: "
            "directed=True or directed=False."
        )
    return True
