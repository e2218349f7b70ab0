"""The full tables of the ranking, the regulators, the test and the cores, as the page's data."""

from typing import Any

import pandas as pd

from pathgraph import get
from pathgraph._drawing.factors import drivers_of
from pathgraph._report.packing import GeneList, packed_factors, packed_table, rounded
from pathgraph._report.pathways import Atlas
from pathgraph._report.runs import Run

_BOTH_QUESTIONS = ("pval_changed", "pval_enriched", "pval", "pval_adj")
_TEST = ("pval", "pval_adj", "pval_perm", "pval_fwer", "pval_topology", "pval_no_graph", "effect_size", "mean_shift")


def genes_text(genes: str, most: int = 10) -> str:
    """Return the first genes of a result's list, with commas between them."""
    return ", ".join(get.split_genes(genes)[:most])


def ranking_data(table: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return the ranking, in which a pathway is its place in the atlas."""
    table = table.assign(pathway=atlas.add(table), leading=[genes_text(each, 6) for each in table["leading_genes"]])
    table["explained_by"] = [atlas.places.get(name, -1) for name in table["explained_by"].tolist()]
    table["factors"] = [packed_factors(drivers_of(text)) for text in table.get("drivers", [""] * len(table))]
    columns = ["comparison", "pathway", "n_genes", "score", *_BOTH_QUESTIONS, "direction", "log2_fold_change"]
    return packed_table(table, [*columns, "leading", "explained_by", "note", "factors"])


def regulators_data(table: pd.DataFrame) -> dict[str, Any]:
    """Return the regulators that have an activity."""
    table = table.dropna(subset="activity")
    table = table.assign(leading=[genes_text(each, 6) for each in table["leading_targets"]])
    columns = ["comparison", "regulator", "n_targets", "activity", *_BOTH_QUESTIONS, "leading", "own_shift", "note"]
    return packed_table(table, columns)


def cores_data(table: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return the cores, with their genes as numbers."""
    genes = [list(map(atlas.listed.number, get.split_genes(ids))) for ids in table["gene_ids"]]
    table = table.assign(pathway=atlas.add(table), genes=genes)
    return packed_table(table, ["comparison", "pathway", "core", "genes", "pval_fwer"])


def graph_test_data(run: Run, by_pathway: pd.DataFrame, genes: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return a row for each component, with its genes by their contribution and its pathway's adjusted p-value."""
    whole = by_pathway[["pathway", "comparison", "pval_adj"]]
    table = run.numbered(run.table).merge(whole.rename(columns={"pval_adj": "pval_pathway"}), how="left")
    keys = list(zip(*(table[name].tolist() for name in ("pathway", "comparison", "component")), strict=True))
    table = table.assign(pathway=atlas.add(table), part=[atlas.parts.get(key, -1) for key in keys])
    table["same_genes_as"] = [atlas.places.get(name, -1) for name in table["same_genes_as"].tolist()]
    table = table.assign(**_members(genes[genes["component"] >= 0], keys, atlas.listed))
    columns = ["comparison", "pathway", "component", "n_genes", "k", *(name for name in _TEST if name in table)]
    columns += ["pval_pathway", "same_genes_as", "note", "part", "genes", "smooth", "share"]
    return packed_table(table, columns)


def _members(genes: pd.DataFrame, keys: list[tuple], listed: GeneList) -> dict[str, list[list[Any]]]:
    positions = genes.groupby(["pathway", "comparison", "component"]).indices
    places: list[list[int]] = [positions[key].tolist() if key in positions else [] for key in keys]
    columns: dict[str, list[Any]] = {
        "genes": list(map(listed.number, genes["gene"].tolist())),
        "smooth": rounded(genes["smooth_shift"].tolist(), 3),
        "share": rounded(genes["contribution"].round(4).tolist(), 3),
    }
    return {name: [[values[row] for row in own] for own in places] for name, values in columns.items()}
