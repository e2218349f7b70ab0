"""The full tables of the ranking, the regulators, the test, the cores and the search, as the page's data."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing import finds
from pathgraph._drawing.colours import scale_limit
from pathgraph._drawing.factors import drivers_in
from pathgraph._drawing.finds import null_bins, null_text, resampling_of
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.published.diagram import Diagram
from pathgraph._drawing.tested import labels_of, rows_of
from pathgraph._drawing.words import comparison_text, label_width, shift_text
from pathgraph._report.packing import GeneList, packed_scene, packed_table, rounded
from pathgraph._report.pathways import Atlas
from pathgraph._report.runs import Run
from pathgraph.errors import NotFoundError

_OVERLAP = ("n_overlap", "fold_enrichment")
_VERDICTS = ("pval_changed", "pval_enriched", "pval", "pval_adj", "lead")
_TEST = ("pval", "pval_adj", "pval_perm", "pval_fwer", "pval_topology", "pval_no_graph", "effect_size", "mean_shift")
_WAYS, _GENES_SHOWN = {"up": "+", "down": "-", "": " "}, 6
_LISTED_FINDS = 2000  # of each comparison
_DRAWN_COMPARISONS = 12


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


def search_data(adata: AnnData, attached: PathwayCollection, run: Run, tested: pd.DataFrame | None) -> dict[str, Any]:
    """Return all that the page shows of a search. `tested` are the genes of a test with the same design."""
    params, found, null = run.params, get.subgraphs(adata, run.key), get.null_counts(adata, run.key)
    listed, graph = GeneList(), None
    # Pathways that were searched one by one have no graph in common. Their own pictures show the cores.
    one_graph = params.get("merge", True) or len(params["pathway"]) == 1
    try:
        graph = finds.searched_graph(attached, params)
        listed.name(graph.genes, graph.nodes["symbol"])
    except NotFoundError:  # Other pathways have been attached since, which a warning on the page says.
        pass
    diagram = published_diagram(adata, graph)[0] if graph is not None and len(params["pathway"]) == 1 else None
    comparisons: list[dict[str, Any]] = []
    for summary in run.table.to_dict("records"):
        labels = labels_of(summary)
        own, counts = rows_of(found, labels), rows_of(null, labels)["found"].to_numpy()
        entry: dict[str, Any] = {"text": comparison_text(labels, params), "rows": _find_rows(own, listed)}
        entry["about"] = [
            finds.not_searched(summary["note"]) if summary["note"] else finds.search_text(summary, params)
        ]
        if len(own) > _LISTED_FINDS:
            entry["about"].append(f"The table lists the best {_LISTED_FINDS:,}; pg.get.subgraphs gives all")
        if len(counts):
            names, heights, observed = null_bins(counts, summary["found"])
            entry["null"] = {"names": names, "heights": heights, "observed": observed, "found": summary["found"]}
            entry["null"]["resampling"] = resampling = resampling_of(rows_of(run.comparisons, labels).iloc[0])
            entry["about"].append(null_text(counts, summary["found"], resampling))
        if len(own) and graph is not None and one_graph and len(comparisons) < _DRAWN_COMPARISONS:
            entry["map"] = _modules_map(diagram, graph, own, finds.shifts_of(tested, labels), listed, params)
            entry["map"]["scaleName"] = shift_text(labels, params)
        comparisons.append(entry)
    return {"comparisons": comparisons, "genes": listed.packed(), "n_found": len(found)}


def _find_rows(found: pd.DataFrame, listed: GeneList) -> list[dict[str, Any]]:
    figures = [name for name in ("statistic", "pval", "pval_fwer") if name in found]
    found, rows = found.head(_LISTED_FINDS), []
    numbers = {name: rounded(found[name], 6) for name in figures}
    for place, row in enumerate(found.to_dict("records")):
        genes = [listed.number(gene) for gene in get.split_genes(row["gene_ids"])]
        about = {"genes": genes, "variables": get.split_genes(row["genes"]), "module": row["module"], "k": row["k"]}
        rows.append(about | {name: values[place] for name, values in numbers.items()})
    return rows


def _modules_map(
    diagram: Diagram | None,
    graph: Pathway,
    found: pd.DataFrame,
    shifts: dict[str, float],
    listed: GeneList,
    params: dict[str, Any],
) -> dict[str, Any]:
    genes = finds.found_genes(found)
    scene = diagram or finds.modules_scene(graph, genes, label_width, signed=params["signed"])
    drawn = list(graph.genes) if isinstance(scene, Diagram) else [gene for box in scene.boxes for gene in box.genes]
    shifted = [gene for gene in drawn if gene in shifts]
    counts = genes["n_finds"].reindex(drawn, fill_value=0)
    return {
        "heading": finds.graph_text(graph, params),
        "scene": packed_scene(scene, listed.number),
        "notes": [f"{text}." for text in finds.undrawn_text(scene, genes)],
        "outlines": [
            {"name": name, "genes": [listed.number(gene) for gene in drawn if gene in members]}
            for name, members in finds.module_groups(found, genes)
        ],
        "counts": dict(zip(map(listed.number, drawn), counts.tolist(), strict=True)),
        "shifts": dict(zip(map(listed.number, shifted), rounded([shifts[gene] for gene in shifted]), strict=True)),
        "limit": scale_limit(shifts.get(cell.gene, 0) for cell in scene.cells) if shifts else None,
    }
