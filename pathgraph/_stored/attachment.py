"""Pathways, and their match to the variables of an AnnData."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.table import date_like
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.columns import text_array
from pathgraph._graph.tables import from_tables, to_tables
from pathgraph._messages import check_name, counted, not_found
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph.errors import InputError, NotFoundError
from pathgraph.stats._arrays import BoolArray, FloatArray, IntArray

Pathways: TypeAlias = PathwayCollection | Pathway | Iterable[Pathway] | str | os.PathLike[str] | pd.DataFrame

_ID_NAMES = {
    "entrez": "Entrez IDs",
    "symbol": "symbols",
    "alias": "old symbols or aliases",
    "ensembl": "Ensembl IDs",
    "uniprot": "UniProt IDs",
    "hgnc": "HGNC IDs",
    "own": "the pathways' own IDs",
    "id_map": "names in id_map",
}


class Variables(NamedTuple):
    """Variables that measure pathway genes, sorted by gene and then by name."""

    genes: np.ndarray
    names: np.ndarray
    positions: IntArray
    """Their columns in the matrix that is read."""

    @classmethod
    def none(cls) -> "Variables":
        """Return no variables."""
        return cls(text_array([]), text_array([]), np.empty(0, dtype=np.intp))

    def take(self, which: np.ndarray) -> "Variables":
        """Return some of the variables."""
        return Variables(*(column[which] for column in self))

    def one_per_gene(self, values: FloatArray, usable: BoolArray) -> BoolArray:
        """Return whether each is the usable variable of its gene with the highest mean; the first, of equal ones."""
        means = values.mean(axis=0).astype(np.float32)  # Rounded, so that the order of summing decides nothing.
        ranked = np.flatnonzero(usable)[np.argsort(-means[usable], kind="stable")]
        chosen = np.zeros(len(usable), dtype=bool)
        chosen[ranked[~pd.Index(self.genes[ranked], dtype=object).duplicated()]] = True
        return chosen

    def rows_of(self, adata: AnnData, *, use_raw: bool) -> IntArray:
        """Return, for each row of `adata.var`, its place among these variables, or -1."""
        if use_raw:
            places = {name: place for place, name in enumerate(self.names)}
            return np.array([places.get(name, -1) for name in adata.var_names], dtype=np.intp)
        rows = np.full(adata.n_vars, -1)
        rows[self.positions] = np.arange(len(self.positions))
        return rows


@dataclass
class Attachment:
    """The content of `uns["pathgraph"]` and the gene of each variable, whether they are stored yet or not."""

    stored: dict[str, Any]
    genes: np.ndarray
    """For each variable of the AnnData, its gene or ''."""
    is_new: bool = False

    @classmethod
    def of(cls, adata: AnnData, pathways: Pathways | None, remarks: Remarks) -> "Attachment":
        """Return the stored attachment, or a new one, by the same column of `var`, where `pathways` are given."""
        if pathways is not None:
            return cls.new(adata, pathways, remarks, gene_key=store.gene_key(adata))
        stored = store.read_pathways(adata)
        if store.GENE_COLUMN not in adata.var:
            raise NotFoundError(
                f"adata.var has lost the column {store.GENE_COLUMN!r}, as it does in a concatenation. "
                "Run pg.pp.attach(adata, pg.get.pathways(adata)) to match the genes again."
            )
        return cls(stored, text_array(adata.var[store.GENE_COLUMN]))

    @classmethod
    def new(
        cls,
        adata: AnnData,
        pathways: Pathways,
        remarks: Remarks,
        *,
        gene_key: str | None = None,
        id_map: IdMap | None = None,
    ) -> "Attachment":
        """Match pathways to an AnnData, which is left as it is."""
        store.check_anndata(adata)
        check_name("gene_key", gene_key)
        if gene_key is not None and gene_key not in adata.var:
            raise not_found("column of var named", gene_key, adata.var.columns)
        table = None if id_map is None else load_id_map(id_map)
        tables = to_tables(_collection(pathways, id_map))
        matcher = Matcher(tables["nodes"], set(tables["pathways"]["organism"]), table)
        if not matcher.symbols or not adata.n_vars:
            raise InputError(
                f"There is nothing to match: the {'AnnData has' if matcher.symbols else 'pathways have'} no genes."
            )
        names = _names(adata.var, gene_key)
        matches = matcher.match(names)
        raw = adata.var if adata.raw is None or (gene_key and gene_key not in adata.raw.var) else adata.raw.var
        raw_matches = matches if raw is adata.var else matcher.match(_names(raw, gene_key))
        others = {str(name): _names(adata.var, name) for name in adata.var if _may_hold_ids(adata.var, name)}
        # After a cut to the variable genes, the pathways may be in .raw alone.
        wider = (names, matches) if len(raw) <= len(names) else (_names(raw, gene_key), raw_matches)
        matcher.check_overlap(*wider, "var_names" if gene_key is None else f"var[{gene_key!r}]", others)
        stored = store.pack_pathways(tables)
        stored["raw_genes"] = store.table({"variable": text_array(raw.index), "gene": text_array(raw_matches.genes)})
        stored["matching"] = {"gene_key": gene_key or ""} | _report(names, matches, matcher, table is None, remarks)
        return cls(stored, text_array(matches.genes), is_new=True)

    def collection(self) -> PathwayCollection:
        """Rebuild the pathways."""
        return from_tables(self.stored)

    def variables(self, adata: AnnData, *, use_raw: bool) -> Variables:
        """Return the variables of `X`, or of `.raw`, that measure pathway genes."""
        names, genes = text_array(adata.raw.var_names if use_raw else adata.var_names), self.genes
        if use_raw:
            known = dict(
                zip(*(text_array(self.stored["raw_genes"][name]) for name in ("variable", "gene")), strict=True)
            )
            if not known.keys() >= set(names):
                raise InputError(
                    "adata.raw has variables that it lacked when the pathways were attached. Attach again."
                )
            genes = text_array(map(known.__getitem__, names))
        wanted = set(self.stored["nodes"]["gene"].unique())
        rows = sorted((gene, names[at], at) for at, gene in enumerate(genes) if gene in wanted)
        positions = np.array([row[2] for row in rows], dtype=np.intp)
        return Variables(genes[positions], names[positions], positions)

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


def _collection(pathways: Any, id_map: IdMap | None) -> PathwayCollection:
    if isinstance(pathways, PathwayCollection):
        return pathways
    is_paths = isinstance(pathways, list | tuple) and all(isinstance(path, str | os.PathLike) for path in pathways)
    if isinstance(pathways, str | os.PathLike | pd.DataFrame) or (is_paths and pathways):
        from pathgraph.importers import read_pathways

        return read_pathways(pathways, id_map=id_map)
    if not isinstance(pathways, Pathway | Iterable):
        raise InputError(f"pathways must be a PathwayCollection, a Pathway or a path; got {type(pathways).__name__}.")
    return PathwayCollection(pathways)


def _names(var: pd.DataFrame, column: str | None) -> list[str]:
    return list(map(str.strip, text_array(var.index if column is None else var[column])))


def _may_hold_ids(var: pd.DataFrame, name: str) -> bool:
    return not str(name).startswith(store.KEY) and getattr(var[name], "dtype", np.dtype(bool)).kind not in "bfiu"


def _report(names: list[str], matches: Matches, matcher: Matcher, no_id_map: bool, remarks: Remarks) -> dict[str, Any]:
    """Say how the match went, and return the same for storage."""
    held = [(gene, kind) for gene, kind in zip(*matches, strict=True) if gene in matcher.symbols]
    kinds, genes = Counter(kind for _, kind in held), Counter(gene for gene, _ in held)
    id_type = max(sorted(kinds), key=kinds.__getitem__, default="own")
    repeated, ambiguous = sum(count > 1 for count in genes.values()), matches.kinds.count("ambiguous")
    details = [
        f"{counted(kinds['alias'], 'gene')} matched by an old symbol or alias" if kinds["alias"] else "",
        f"{counted(ambiguous, 'ambiguous name')} left unmatched" if ambiguous else "",
        f"{counted(repeated, 'gene')} with several variables, of which the highest mean is used" if repeated else "",
    ]
    remarks.notice(
        f"Matched {len(genes):,} of {len(matcher.symbols):,} pathway genes ({len(genes) / len(matcher.symbols):.0%}) "
        f"by {'; '.join(filter(None, [_ID_NAMES[id_type], *details]))}."
    )
    unmatched = (name for name, gene in zip(names, matches.genes, strict=True) if not gene)
    remarks.touched("Names that a spreadsheet seems to have turned into dates were not matched", date_like(unmatched))
    nameless = [gene for gene, symbol in matcher.symbols.items() if gene == symbol and gene not in genes]
    if id_type == "symbol" and no_id_map and len(nameless) > 0.1 * len(matcher.symbols) and matcher.organisms:
        remarks.touched("Pathway genes with no known symbol cannot be matched without an id_map", nameless)
    return {
        "id_type": id_type,
        "n_pathway_genes": len(matcher.symbols),
        "n_matched": len(genes),
        "n_by_alias": kinds["alias"],
        "n_ambiguous": ambiguous,
        "n_repeated": repeated,
        "repeated_rule": "highest_mean",
    }
