"""The full tables of the ranking, the regulators, the test and the cores, as the page's data."""

from typing import Any

import pandas as pd

from pathgraph._drawing.factors import drivers_in
from pathgraph._report.packing import GeneList, packed_table, rounded
from pathgraph._report.pathways import Atlas
from pathgraph._report.runs import Run

_OVERLAP = ("n_overlap", "fold_enrichment")
_VERDICTS = ("pval_changed", "pval_enriched", "pval", "pval_adj", "lead")
_TEST = ("pval", "pval_adj", "pval_perm", "pval_fwer", "pval_topology", "pval_no_graph", "effect_size", "mean_shift")
_WAYS, _GENES_SHOWN = {"up": "+", "down": "-", "": " "}, 6


def best_rows(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Return about `most` rows of a ranking: each comparison's best, and whatever its findings and leads need."""
    if len(table) <= most:
        return table
    wanted = (
        table["found"]
        | table["lead"]
        | (table.groupby("comparison").cumcount() < most // table["comparison"].nunique())
    )
    return table[wanted | table.index.isin(table["under"][wanted])]


def ranking_data(table: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return the ranking, in which a pathway is its place in the atlas."""
    table = table.assign(pathway=atlas.add(table))
    table["explained_by"] = [atlas.places.get(name, -1) for name in table["explained_by"].tolist()]
    if "drivers" in table:
        table["drivers"] = [drivers_in(text) if text else [] for text in table["drivers"].tolist()]
    columns = ["comparison", "pathway", "n_genes", *_OVERLAP, "score", *_VERDICTS, "direction", "log2_fold_change"]
    if "score_footprint" in table and table["score_footprint"].notna().any():
        columns += ["score_members", "score_footprint", "drivers"]
    return packed_table(table, [*columns, "explained_by", "note"]) | _families_and_genes(table)


def regulators_data(table: pd.DataFrame) -> dict[str, Any]:
    """Return the regulators that were ranked."""
    columns = ["comparison", "regulator", "n_targets", *_OVERLAP, "activity", *_VERDICTS, "own_shift", "explained_by"]
    return packed_table(table, [*columns, "note"]) | _families_and_genes(table)


def _families_and_genes(table: pd.DataFrame) -> dict[str, list[Any]]:
    """Return the row that each one is `under`, its leading genes, and a sign for the way that each of those went."""
    leading = [genes[:_GENES_SHOWN] for genes in table["leading"]]
    return {
        "under": table.index.get_indexer(table["under"]).tolist(),
        "leading": [[symbol for symbol, _ in genes] for genes in leading],
        "ways": ["".join([_WAYS[direction] for _, direction in genes]) for genes in leading],
    }


def cores_data(table: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return the cores, with their genes as numbers."""
    for ids, genes in zip(table["gene_ids"], table["leading"], strict=True):
        atlas.listed.name(ids, [symbol for symbol, _ in genes])
    table = table.assign(
        pathway=atlas.add(table), genes=[list(map(atlas.listed.number, ids)) for ids in table["gene_ids"]]
    )
    return packed_table(table, ["comparison", "pathway", "core", "genes", "pval_fwer"])


def graph_test_data(run: Run, by_pathway: pd.DataFrame, genes: pd.DataFrame, atlas: Atlas) -> dict[str, Any]:
    """Return a row for each component, with its genes by their contribution and its pathway's adjusted p-value."""
    whole = by_pathway[["pathway", "comparison", "pval_adj"]]
    table = run.numbered(run.table).merge(whole.rename(columns={"pval_adj": "pval_pathway"}), how="left")
    keys = list(zip(*(table[name].tolist() for name in ("pathway", "comparison", "component")), strict=True))
    table = table.assign(pathway=atlas.add(table), part=[atlas.parts.get(key, -1) for key in keys])
    table["same_genes_as"] = [atlas.places.get(name, -1) for name in table["same_genes_as"].tolist()]
    table = table.assign(**_members(genes[genes["component"] >= 0], keys, atlas.listed))
    columns = ["comparison", "pathway", "component", "n_genes", "k", *_TEST]
    columns += ["pval_pathway", "same_genes_as", "note", "part", "genes", "smooth", "share"]
    return packed_table(table, columns)


def _members(genes: pd.DataFrame, keys: list[tuple], listed: GeneList) -> dict[str, list[list[Any]]]:
    positions = genes.groupby(["pathway", "comparison", "component"]).indices
    places: list[list[int]] = [positions[key].tolist() if key in positions else [] for key in keys]
    columns: dict[str, list[Any]] = {
        "genes": list(map(listed.number, genes["gene"].tolist())),
        "smooth": rounded(genes["smooth_shift"], 3),
        "share": rounded(genes["contribution"].round(4), 3),
    }
    return {name: [[values[row] for row in own] for own in places] for name, values in columns.items()}
