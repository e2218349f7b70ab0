"""Reading a stored run, and noticing when it no longer fits the AnnData."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from anndata import AnnData

from pathgraph._messages import warn
from pathgraph._messages.remarks import Remarks
from pathgraph._messages.staleness import ALREADY_CHECKED
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph._stored.kinds import KINDS, Kind
from pathgraph._study.comparisons import Comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.fingerprint import what_changed
from pathgraph._study.samples import Comparison
from pathgraph.errors import StaleResultsWarning


def current_run(adata: AnnData, key: str, tool: str | None = None) -> dict[str, Any]:
    """Return a stored run, with a warning where the AnnData has changed under it."""
    run = store.read_run(adata, key, tool)
    if not ALREADY_CHECKED.get() and (changes := changes_since(adata, run)):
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
    if KINDS.get(run["tool"], Kind(())).own_pathways:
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
