"""The steps that every tool shares: check where the results go, read the study once, and write once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._files.shipped import DEFAULT_DATABASE
from pathgraph._genes.variables import Variables
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment, remembered
from pathgraph._stored.kinds import KINDS
from pathgraph._study.comparisons import Comparison, comparisons
from pathgraph._study.dataset import Dataset
from pathgraph._study.design import Study
from pathgraph._study.fingerprint import fingerprint
from pathgraph._study.signatures import Signature, signatures
from pathgraph.pp._pathways import Pathways, new_attachment


class Call:
    """One call of a tool. Only `write` changes the AnnData, so a call that fails leaves it as it was."""

    def __init__(self, adata: AnnData, tool: str, key: str, *, layer: str | None, use_raw: bool, copy: bool) -> None:
        store.check_key(adata, key, tool, copy=copy)
        self._adata, self._tool, self._key, self._copy = adata, tool, key, copy
        self.data = Dataset(adata, layer, use_raw)
        self.remarks = Remarks()

    def attachment(self, pathways: Pathways | None) -> Attachment:
        """Return the attached pathways, or else the given ones, matched with the same options as before."""
        if pathways is None and store.was_attached(self._adata):
            return Attachment.read(self._adata)
        if pathways is None:
            self.remarks.notice("No pathways were attached or named, so the default database is used.")
            pathways = DEFAULT_DATABASE
        return new_attachment(self.data, pathways, self.remarks, **remembered(self._adata))

    def regulons(self, regulons: Pathways, **options: Any) -> Attachment:
        """Return regulons, matched as the attached pathways were unless told otherwise, with every variable."""
        given = {name: value for name, value in options.items() if value is not None and value is not False}
        matched = new_attachment(self.data, regulons, self.remarks, **remembered(self._adata) | given)
        return replace(matched, every_variable=True)

    def variables(self, attachment: Attachment) -> Variables:
        """Return the columns of the matrix that measure the attachment's genes."""
        return attachment.variables(self.data.var_names, use_raw=self.data.use_raw)

    def comparisons(self, attachment: Attachment, study: Study) -> Iterator[Comparison]:
        """Yield the study's comparisons, on the attachment's genes."""
        return comparisons(self.data, self.variables(attachment), study, self.remarks)

    def signatures(self, attachment: Attachment, study: Study | None = None) -> Iterator[Signature]:
        """Yield the rows of an AnnData of signatures, on the attachment's genes. `study.group` picks some."""
        return signatures(self.data, self.variables(attachment), study or Study(None), self.remarks)

    def var_column(self, variables: Variables, values: np.ndarray, missing: object) -> np.ndarray:
        """Return the values of some variables as a column of `var`."""
        return np.append(values, [missing])[variables.rows_of(self.data.var.index, use_raw=self.data.use_raw)]

    def record(
        self, attachment: Attachment, study: Study, records: Sequence[Mapping[str, Any]], params: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Return the entries `params`, `comparisons` and `fingerprint` of a run that compared groups.

        `records` are the comparisons' `record()`. `params` are the tool's own, beyond the study's.
        """
        table = pd.DataFrame(records)
        normalization = ";".join(sorted(set(table["normalization"][table["note"] == ""])))
        done = {"normalization": normalization, "layer": self.data.layer or "", "databases": attachment.databases()}
        return {
            "params": study.params() | done | dict(params),
            "comparisons": store.table(table),
            "fingerprint": {"pathways": attachment.stored["digest"]} | fingerprint(self.data, study, attachment.genes),
        }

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
        attached = [] if KINDS[self._tool].own_pathways else [attachment.changes()]
        return store.commit(self._adata, *attached, run, copy=self._copy)
