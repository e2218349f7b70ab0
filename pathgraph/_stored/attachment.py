"""Pathways, and their match to the variables of an AnnData."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._genes.id_map import id_map_columns, id_map_from
from pathgraph._genes.identify import Matched
from pathgraph._genes.species import organism_named
from pathgraph._genes.variables import Variables
from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import text_array
from pathgraph._graph.frames import Frames
from pathgraph._graph.tables import from_tables
from pathgraph._stored import store
from pathgraph.errors import InputError, NotFoundError

# What a run records of each database, and the column of the table `pathways` that has it.
_CREDIT = {
    "name": "database",
    "version": "version",
    "organism": "organism",
    "licence": "licence",
    "citation": "citation",
    "orthologs": "translated_from",
}


def remembered(adata: AnnData) -> dict[str, Any]:
    """Return the `gene_key`, `id_map`, `orthologs` and `organism` with which any pathways were attached."""
    entry = store.entry_of(adata, store.KEY)
    entry = entry if isinstance(entry, Mapping) else {}
    matching = entry.get("matching", {})
    return {
        "gene_key": store.gene_key(adata),
        "id_map": id_map_from(entry["id_map"]) if "id_map" in entry else None,
        "orthologs": bool(matching.get("orthologs", False)),
        "organism": matching.get("organism") if matching.get("organism_given", False) else None,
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
        stored, genes = store.read_pathways(adata), store.matched_genes(adata)
        if genes is None:
            raise NotFoundError(
                f"adata.var has lost the column {store.GENE_COLUMN!r}, as it does in a concatenation. "
                "Run pg.pp.attach(adata, pg.get.pathways(adata)) to match the genes again."
            )
        return cls(stored, genes)

    @classmethod
    def new(cls, frames: Frames, matched: Matched) -> "Attachment":
        """Return the attachment of a collection, given as its long tables, that is yet to be stored."""
        stored = store.pack_pathways(frames) | {"raw_genes": store.table(matched.raw), "matching": matched.report}
        if matched.id_map is not None:
            stored["id_map"] = store.table(id_map_columns(matched.id_map), coded=True)
        return cls(stored, matched.genes, is_new=True)

    def collection(self) -> PathwayCollection:
        """Rebuild the pathways."""
        return from_tables(self.stored)

    @property
    def organism(self) -> str:
        """The study's species, such as "rat", or '' if it is not known."""
        if "organism" in self.stored["matching"]:
            return str(self.stored["matching"]["organism"])
        # Formats 1 and 2 did not record it, but their pathways had to be of the study's species.
        stated = set(map(organism_named, text_array(self.stored["pathways"]["organism"])))
        return (stated.pop() or "") if len(stated) == 1 else ""

    def databases(self) -> dict[str, list[str]]:
        """Return the `name`, `version`, `organism`, `licence`, `citation` and `orthologs` of each database.

        `orthologs` is the species that it was translated from, or ''. Pathways that name no database are listed only
        if they were translated.
        """
        columns = [text_array(self.stored["pathways"][name]) for name in _CREDIT.values()]
        rows = sorted({row for row in zip(*columns, strict=True) if row[0] or row[-1]})
        return {name: [row[place] for row in rows] for place, name in enumerate(_CREDIT)}

    def variables(self, var_names: pd.Index, *, use_raw: bool) -> Variables:
        """Return the variables that measure pathway genes. `var_names` are those of `X`, or of `.raw`."""
        names, genes = text_array(var_names), self.genes
        if use_raw:
            genes = self._raw_genes(names)
        if self.every_variable:
            genes, unknown = genes.copy(), genes == ""
            genes[unknown] = "(variable) " + names[unknown]
            rows = list(range(len(genes)))
        else:
            wanted = set(self.stored["nodes"]["gene"].unique())
            rows = list(compress(range(len(genes)), map(wanted.__contains__, genes)))
        for key in (names.tolist(), genes.tolist()):
            rows.sort(key=key.__getitem__)
        positions = np.array(rows, dtype=np.intp)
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
        genes, held = store.labels(self.genes), self.stored["nodes"]["gene"].cat
        # The place -1, of a variable with no gene or of a gene in no pathway, gets the 0 at the end.
        holders = np.append(np.bincount(held.codes), 0)[held.categories.get_indexer(genes.categories)]
        columns = {store.GENE_COLUMN: genes, store.COUNT_COLUMN: np.append(holders, 0).astype(np.int64)[genes.codes]}
        return store.Changes({store.KEY: self.stored}, columns)
