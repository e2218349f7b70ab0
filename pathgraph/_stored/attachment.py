"""Pathways, and their match to the variables of an AnnData."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._genes.id_map import id_map_columns, id_map_from
from pathgraph._genes.identify import Matched
from pathgraph._genes.variables import Variables
from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import Columns, text_array
from pathgraph._graph.tables import from_tables
from pathgraph._stored import store
from pathgraph.errors import InputError, NotFoundError

_CREDIT = ("name", "version", "organism", "licence", "citation")


def remembered(adata: AnnData) -> dict[str, Any]:
    """Return the `gene_key`, `id_map` and `orthologs` by which the attached pathways were matched, if there are any."""
    entry = adata.uns.get(store.KEY)
    entry = entry if isinstance(entry, Mapping) else {}
    return {
        "gene_key": store.gene_key(adata),
        "id_map": id_map_from(entry["id_map"]) if "id_map" in entry else None,
        "orthologs": bool(entry.get("matching", {}).get("orthologs", False)),
    }


@dataclass
class Attachment:
    """The content of `uns["pathgraph"]` and the gene of each variable, whether they are stored yet or not."""

    stored: dict[str, Any]
    genes: np.ndarray
    """For each variable of the AnnData, its gene or ''."""
    is_new: bool = False
    every_variable: bool = False
    """Whether the variables that are in no pathway are read too, as a background."""

    @classmethod
    def read(cls, adata: AnnData) -> "Attachment":
        """Return the attachment that an AnnData holds."""
        stored = store.read_pathways(adata)
        if store.GENE_COLUMN not in adata.var:
            raise NotFoundError(
                f"adata.var has lost the column {store.GENE_COLUMN!r}, as it does in a concatenation. "
                "Run pg.pp.attach(adata, pg.get.pathways(adata)) to match the genes again."
            )
        return cls(stored, text_array(adata.var[store.GENE_COLUMN]))

    @classmethod
    def new(cls, tables: Mapping[str, Columns], matched: Matched) -> "Attachment":
        """Return the attachment of a collection, given as its long tables, that is yet to be stored."""
        stored = store.pack_pathways(tables) | {"raw_genes": store.table(matched.raw), "matching": matched.report}
        if matched.id_map is not None:
            stored["id_map"] = store.table(id_map_columns(matched.id_map), coded=True)
        return cls(stored, matched.genes, is_new=True)

    def collection(self) -> PathwayCollection:
        """Rebuild the pathways."""
        return from_tables(self.stored)

    def databases(self) -> dict[str, list[str]]:
        """Return the `name`, `version`, `organism`, `licence` and `citation` of each database that is named."""
        columns = [text_array(self.stored["pathways"][name]) for name in ("database", *_CREDIT[1:])]
        rows = sorted({row for row in zip(*columns, strict=True) if row[0]})
        return {name: [row[place] for row in rows] for place, name in enumerate(_CREDIT)}

    def variables(self, var_names: pd.Index, *, use_raw: bool) -> Variables:
        """Return the variables that measure pathway genes. `var_names` are those of `X`, or of `.raw`."""
        names, genes = text_array(var_names), self.genes
        if use_raw:
            genes = self._raw_genes(names)
        wanted = set(self.stored["nodes"]["gene"].unique())
        if self.every_variable:
            genes = text_array(gene or f"(variable) {name}" for gene, name in zip(genes, names, strict=True))
            wanted.update(genes)
        rows = sorted((gene, names[at], at) for at, gene in enumerate(genes) if gene in wanted)
        positions = np.array([row[2] for row in rows], dtype=np.intp)
        return Variables(genes[positions], names[positions], positions)

    def _raw_genes(self, names: np.ndarray) -> np.ndarray:
        then, genes = (text_array(self.stored["raw_genes"][name]) for name in ("variable", "gene"))
        if not np.array_equal(then, names):
            known = dict(zip(then, genes, strict=True))
            if not known.keys() >= set(names) or len(set(zip(then, genes, strict=True))) > len(known):
                raise InputError(
                    "adata.raw has variables that it lacked when the pathways were attached. Attach again."
                )
            genes = text_array(map(known.__getitem__, names))
        if not any(genes) and all(map(str.isdigit, names)):
            raise InputError(
                "adata.raw.var_names holds row numbers, not gene IDs, and no column of adata.raw.var names the genes. "
                "Give .raw its genes' names and attach again, or leave out use_raw."
            )
        return genes

    def changes(self) -> store.Changes:
        """Return what storing it changes in the AnnData."""
        if not self.is_new:
            return store.Changes({}, {})
        holders = self.stored["nodes"]["gene"].value_counts()
        columns = {
            store.GENE_COLUMN: store.labels(self.genes),
            store.COUNT_COLUMN: holders.reindex(self.genes, fill_value=0).to_numpy(dtype=np.int64),
        }
        return store.Changes({store.KEY: self.stored}, columns)
