"""Every analysis in turn, from a study to what the report shows."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._messages import check_count, counted
from pathgraph._messages.remarks import said_once
from pathgraph._stored import store
from pathgraph._study.design import Label, Normalize, Study
from pathgraph.errors import FileFormatError, InputError, LimitError, NotFoundError
from pathgraph.pp._pathways import Pathways
from pathgraph.stats._arrays import Seed, whole_seed
from pathgraph.tl._call import Call
from pathgraph.tl._find_subgraphs import find_subgraphs
from pathgraph.tl._graph_test import graph_test
from pathgraph.tl._rank_pathways import rank_pathways
from pathgraph.tl._regulators.rank import rank_regulators

_KEYS = {
    "rank_pathways": "ranking",
    "rank_regulators": "regulators",
    "graph_test": "graph_test",
    "find_subgraphs": "subgraphs",
}
_FALSE_DISCOVERY_RATE = 0.05
_FEW_DEGREES = 10
_SIZE = 4  # genes in a searched subgraph
_QUICK_SEARCH = 2e6  # subgraphs: a few seconds' work


def analyze(
    adata: AnnData,
    groupby: str | None = None,
    *,
    pathways: Pathways | None = None,
    regulons: Pathways = "trrust",
    group: Label | Iterable[Label] | None = None,
    reference: Label | None = None,
    covariates: str | Iterable[str] | None = None,
    sample_key: str | None = None,
    split_by: str | None = None,
    min_cells: int = 10,
    normalize: Normalize = "auto",
    n_leading: int = 5,
    layer: str | None = None,
    use_raw: bool = False,
    rng: Seed = 0,
    key_added: str = "analysis",
    copy: bool = False,
) -> AnnData | None:
    """Rank the pathways and the regulators, run the graph test, and search the leading pathways for cores.

    A step that the study cannot support is skipped, and `pathgraph.get.steps` says why. The cores are exploratory,
    because the pathways that are searched were chosen from the same data.

    Parameters
    ----------
    adata
        Samples or cells by genes, or what `pathgraph.read_signatures` returns.
    groupby
        The column of `obs` that holds the groups. Leave it out for signatures, which can only be ranked.
    pathways
        Pathways to attach first. By default, those already attached, or else WikiPathways.
    regulons
        The regulators and their targets, as in `pathgraph.tl.rank_regulators`.
    group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw, rng, copy
        As in `pathgraph.tl.graph_test`.
    n_leading
        How many pathways of each comparison are searched for cores: the best of those that stand out, have wiring
        and are not explained by a better one.
    key_added
        The key in `uns` for the record of the steps.

    Returns
    -------
    AnnData | None
        The copy, or nothing. Each step writes what its own tool does, under that tool's usual key: `"ranking"`,
        `"regulators"`, `"graph_test"` and `"subgraphs"`. Earlier runs under those keys are replaced, or removed if
        the step is skipped. `pathgraph.write_report` then shows them all.
    """
    for tool, key in (*_KEYS.items(), ("analyze", key_added)):
        store.check_key(adata, key, tool, copy=copy)
    if key_added in _KEYS.values():
        raise InputError(f"key_added must not be {key_added!r}, where one of the steps stores its results.")
    study = Study(groupby, group, reference, covariates, sample_key, split_by, min_cells, normalize, layer, use_raw)
    n_leading, seed = check_count("n_leading", n_leading), whole_seed(rng)
    design: dict[str, Any] = {
        "group": study.group or None,
        "reference": reference,
        "covariates": study.covariates or None,
        "sample_key": sample_key,
        "split_by": split_by,
        "min_cells": min_cells,
        "normalize": normalize,
        "layer": layer,
        "use_raw": use_raw,
    }
    target = store.commit(adata, copy=True) if copy else adata
    assert target is not None
    with store.undone_on_failure(target), said_once():
        call = Call(target, "analyze", key_added, layer=layer, use_raw=use_raw, copy=False)
        attachment = call.attachment(pathways)
        call.remarks.give()
        store.commit(target, attachment.changes(), copy=False)
        attachment.is_new = False
        store.remove_runs(target, _KEYS.values())
        steps = _run_steps(
            {
                "rank_pathways": partial(rank_pathways, target, groupby, **design),
                "rank_regulators": partial(rank_regulators, target, groupby, regulons=regulons, **design),
                "graph_test": partial(_test, target, groupby, design | {"rng": seed}),
                "find_subgraphs": partial(_search, target, groupby, n_leading, design | {"rng": seed}),
            }
        )
        for step in steps.itertuples():
            if step.note:
                call.remarks.notice(step.note if step.done else f"Skipped {step.step}. {step.note}")
        params = study.params() | {"n_leading": n_leading, "rng": seed, "databases": attachment.databases()}
        call.write(attachment, {"params": params, "steps": store.table(steps)})
    return target if copy else None


def _run_steps(steps: dict[str, Callable[[], Any]]) -> pd.DataFrame:
    """Run each step, which may return a note. A missing name or a bad file is the caller's mistake, and stops all."""
    rows, refusals = [], []
    for tool, step in steps.items():
        try:
            rows.append((tool, _KEYS[tool], True, step() or ""))
        except (NotFoundError, FileFormatError):
            raise
        except InputError as error:
            refusals.append(error)
            rows.append((tool, _KEYS[tool], False, str(error)))
    if len(refusals) == len(steps):
        raise refusals[0]
    return pd.DataFrame(rows, columns=["step", "key", "done", "note"])


def _wired(adata: AnnData, groupby: str | None) -> tuple[str, set[str]]:
    """Return the groups' column and the pathways with a signed edge, or say why the wiring cannot be used."""
    if groupby is None:
        raise InputError("It needs the samples themselves, and a table of differential expression has none.")
    edges = store.read_pathways(adata)["edges"]
    if not (wired := set(edges["pathway"][edges["sign"] != 0].unique())):
        raise InputError("The pathways have no wiring: they are gene sets, or none of their edges has a sign.")
    return groupby, wired


def _test(adata: AnnData, groupby: str | None, options: dict[str, Any]) -> None:
    graph_test(adata, _wired(adata, groupby)[0], **options)


def _search(adata: AnnData, groupby: str | None, n_leading: int, options: dict[str, Any]) -> str:
    groupby, wired = _wired(adata, groupby)
    if _KEYS["rank_pathways"] not in adata.uns:
        raise InputError("The pathways were not ranked, so there are no leading ones to search.")
    ranking = get.ranking(adata)
    ranking = ranking[(ranking["pval_adj"] < _FALSE_DISCOVERY_RATE) & ranking["pathway"].isin(wired)]
    ranking = ranking[ranking["explained_by"] == ""]
    if len(ranking) and _KEYS["graph_test"] in adata.uns:
        components = get.results(adata)
        ranking = ranking[ranking["pathway"].isin(components["pathway"][components["n_genes"] >= _SIZE])]
        if ranking.empty:
            raise InputError(
                f"The pathways that stand out have too little wiring: none has {_SIZE} measured genes that signed "
                "edges connect. Their leading genes are the best guide."
            )
    comparison = [name for name in ("split", "group") if name in ranking]
    leading = np.unique(ranking.groupby(comparison).head(n_leading)["pathway"]).tolist()
    if not leading:
        raise InputError("No pathway with wiring stands out." if n_leading else "n_leading is 0.")
    options = options | {"pathway": leading, "merge": False, "moderated": True, "resampling": "auto"}
    # With few samples a subgraph's own p-value cannot get very small, and the usual alpha would hide every core.
    compared = get.comparisons(adata, _KEYS["rank_pathways"])
    if compared["df"][compared["note"] == ""].min() < _FEW_DEGREES:
        options["alpha"] = 0.01
    try:
        find_subgraphs(adata, groupby, size=_SIZE, k=_SIZE - 1, max_subgraphs=_QUICK_SEARCH, **options)
    except LimitError:
        find_subgraphs(adata, groupby, size=_SIZE - 1, k=_SIZE - 2, **options)
    return (
        f"The cores are exploratory: the {counted(len(leading), 'pathway')} that were searched had been chosen from "
        "the same data, so their p-values are too small."
    )
