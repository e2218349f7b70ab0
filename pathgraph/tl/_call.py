"""The steps that every tool shares: check where the results go, read the study once, and write once."""

import copy as _copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._files.shipped import DEFAULT_DATABASE
from pathgraph._genes.species import organism_named
from pathgraph._genes.variables import Variables
from pathgraph._messages import check_choice
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment, remembered
from pathgraph._study.changes import Changes
from pathgraph._study.comparisons import Comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.fingerprint import fingerprint, matches_digest
from pathgraph._study.lists import gene_lists
from pathgraph._study.samples import Comparison
from pathgraph._study.signatures import signatures
from pathgraph.pp._attach import Pathways, new_attachment

Known = TypeVar("Known")


class Call:
    """One call of a tool. Only `write` changes the AnnData, so a call that fails leaves it as it was."""

    def __init__(
        self,
        adata: AnnData,
        tool: str,
        key: str,
        *,
        layer: str | None,
        use_raw: bool,
        copy: bool,
        organism: str | None = None,
        orthologs: bool = False,
    ) -> None:
        store.check_key(adata, key, tool, copy=copy)
        check_choice("orthologs", orthologs, (False, True))
        self._adata, self._tool, self._key, self._copy = adata, tool, key, copy
        self._matching = _given(organism=organism, orthologs=orthologs)
        self._known: dict[object, Any] = {}
        self.data = Dataset(adata, layer, use_raw)
        self.remarks = Remarks()
        self.is_step = False
        """Whether it is one of several, in `analyze`."""

    def step(self, tool: str, key: str) -> "Call":
        """Return the call of another tool on the same study. It shares what was read, matched and normalised."""
        step = _copy.copy(self)
        step._tool, step._key, step.remarks, step.is_step = tool, key, Remarks(), True
        return step

    @property
    def kind(self) -> str:
        """What the rows of the data are: "samples", "signatures" or "lists"."""
        if self.data.holds_lists:
            return "lists"
        return "signatures" if self.data.holds_signatures else "samples"

    def attachment(self, pathways: Pathways | None) -> Attachment:
        """Return the attached pathways, or else the given ones, matched with the same options as before."""
        options = remembered(self._adata)
        if pathways is None and store.was_attached(self._adata):
            attached = Attachment.read(self._adata)
            organism = self._matching.get("organism")
            same_species = organism is None or organism_named(str(organism)) == attached.organism
            if same_species and (options["orthologs"] or "orthologs" not in self._matching):
                return attached
            pathways = attached.collection()
        if pathways is None:
            self.remarks.notice("No pathways were attached or named, so the default database is used.")
            pathways = DEFAULT_DATABASE
        return new_attachment(self.data, pathways, self.remarks, **options | self._matching)

    def regulons(self, regulons: Pathways, remarks: Remarks, **options: Any) -> Attachment:
        """Return regulons, matched as the attached pathways were unless told otherwise, with every variable."""
        options = remembered(self._adata) | self._matching | _given(**options)
        return replace(new_attachment(self.data, regulons, remarks, **options), every_variable=True)

    def variables(self, attachment: Attachment) -> Variables:
        """Return the columns of the matrix that measure the attachment's genes."""
        key = "variables", attachment.stored["digest"], attachment.every_variable
        return self._once(key, lambda: attachment.variables(self.data.var_names, use_raw=self.data.use_raw))

    def comparisons(self, attachment: Attachment, study: Study) -> Iterator[Comparison]:
        """Yield the rotated data of the study's comparisons, on the attachment's genes."""
        return self._comparisons(study).reduced(self.variables(attachment), self.remarks)

    def changes(self, attachment: Attachment, study: Study, remarks: Remarks, *, held: pd.Index) -> Iterator[Changes]:
        """Yield what the attachment's genes did in each comparison, signature or list. Its sets hold those `held`."""
        if self.data.holds_lists:
            return gene_lists(self.data, attachment.genes, np.sort(held.to_numpy()), study, remarks)
        variables = self.variables(attachment)
        if not study.has_samples:
            return signatures(self.data, variables, study, remarks)
        # Unknown variables are mostly empty, and would make bulk samples look like cells.
        judged = variables.take(held.get_indexer(variables.genes) >= 0)
        return self._comparisons(study).changes(variables, remarks, judged if len(judged.genes) > 1 else variables)

    def _comparisons(self, study: Study) -> Comparisons:
        return self._once("comparisons", lambda: Comparisons(self.data, study, keep=self.is_step))

    def _once(self, key: object, work_out: Callable[[], Known]) -> Known:
        if key not in self._known:
            self._known[key] = work_out()
        return self._known[key]

    def var_column(self, variables: Variables, values: np.ndarray, missing: object) -> np.ndarray:
        """Return the values of some variables as a column of `var`."""
        there = variables.positions >= 0  # A list's background may hold genes that the AnnData does not.
        rows = variables.take(there).rows_of(self.data.var.index, use_raw=self.data.use_raw)
        return np.append(values[there], [missing])[rows]

    def gene_columns(self, done: Sequence[Any], sources: Mapping[str, str]) -> dict[str, object]:
        """Return the columns for `var` of each comparison: its best pathways, and some `sources` among its genes."""
        columns: dict[str, object] = {}
        for each, suffix in zip(done, store.var_suffixes([each.record for each in done]), strict=True):
            for name, source in sources.items():
                columns[name + suffix] = self.var_column(each.variables, each.genes[source], np.nan)
            columns["pathway" + suffix] = store.labels(self.var_column(each.variables, each.best_pathways, ""))
        return columns

    def sources(self, attachment: Attachment) -> dict[str, Any]:
        """Return the parameters that say where the pathways came from, and which species the study is of."""
        return {"databases": attachment.databases(), "organism": attachment.organism}

    def record(
        self, attachment: Attachment, study: Study, records: Sequence[Mapping[str, Any]], params: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Return the entries `params`, `comparisons` and `fingerprint` of a run, and `model` if it had a formula.

        `records` are the comparisons' `record()`. `params` are the tool's own, beyond the study's.
        """
        study = self._comparisons(study).study if study.has_samples else study
        table = pd.DataFrame(records)
        normalization = ";".join(sorted(set(table["normalization"][table["note"] == ""])))
        done = {"normalization": normalization, "layer": self.data.layer or ""} | self.sources(attachment)
        marks = self._once("fingerprint", lambda: fingerprint(self.data, study))
        matches = {"matches": matches_digest(self.data, attachment.genes)}
        entries = {
            "params": study.params() | done | dict(params),
            "comparisons": store.table(table),
            "fingerprint": {"pathways": attachment.stored["digest"]} | marks | matches,
        }
        return entries if study.model is None else entries | {"model": study.model.stored()}

    def write(
        self,
        attachment: Attachment,
        entries: Mapping[str, Any],
        *,
        var: Mapping[str, Any] | None = None,
        obsm: pd.DataFrame | None = None,
    ) -> AnnData | None:
        """Give the call's warnings, store its results, and return the copy if one was asked for."""
        run = store.pack_run(self._key, self._tool, {**entries, "warnings": self.remarks.give()}, var or {})
        run = run if obsm is None else run._replace(obsm={self._key: obsm})
        attached = [] if store.KINDS[self._tool].own_pathways else [attachment.changes()]
        return store.commit(self._adata, *attached, run, copy=self._copy)


def _given(**options: Any) -> dict[str, Any]:
    """Return the options of matching that are not at their defaults."""
    return {name: value for name, value in options.items() if value is not None and value is not False}
