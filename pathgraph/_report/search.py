"""A search's finds, modules and null counts, as the page's data."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing import finds
from pathgraph._drawing.colours import scale_limit
from pathgraph._drawing.null_counts import null_bins, null_text, resampling_of
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.published.diagram import Diagram
from pathgraph._drawing.tested import labels_of, rows_of
from pathgraph._drawing.words import comparison_text, label_width, shift_text
from pathgraph._report.packing import GeneList, packed_scene, rounded
from pathgraph._report.runs import Run
from pathgraph.errors import NotFoundError

_LISTED_FINDS = 2000  # of each comparison
_DRAWN_COMPARISONS = 12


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
        entry: dict[str, Any] = {"text": comparison_text(labels, params), "rows": _rows(own, listed)}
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
            entry["map"] = _map(diagram, graph, own, finds.shifts_of(tested, labels), listed, params)
            entry["map"]["scaleName"] = shift_text(labels, params)
        comparisons.append(entry)
    return {"comparisons": comparisons, "genes": listed.packed(), "n_found": len(found)}


def _rows(found: pd.DataFrame, listed: GeneList) -> list[dict[str, Any]]:
    figures = [name for name in ("statistic", "pval", "pval_fwer") if name in found]
    found, rows = found.head(_LISTED_FINDS), []
    numbers = {name: rounded(found[name], 6) for name in figures}
    for place, row in enumerate(found.to_dict("records")):
        genes = [listed.number(gene) for gene in get.split_genes(row["gene_ids"])]
        about = {"genes": genes, "variables": get.split_genes(row["genes"]), "module": row["module"], "k": row["k"]}
        rows.append(about | {name: values[place] for name, values in numbers.items()})
    return rows


def _map(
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
