"""A test's results, genes and pictures, as the page's data."""

from collections import defaultdict
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, get
from pathgraph._drawing.colours import scale_limit
from pathgraph._drawing.scene import build_scene
from pathgraph._drawing.tested import component_graph, gene_scores, labels_of
from pathgraph._drawing.words import comparison_text, pathway_text, result_text
from pathgraph._files.limits import REPORT_PICTURES
from pathgraph._messages import progress
from pathgraph._report.packing import GeneList, label_width, packed_scene, rounded

_Component: TypeAlias = tuple[str, int, int]  # pathway, comparison, component
_PVALUES = ("pval", "pval_adj", "pval_perm", "pval_fwer", "pval_topology", "pval_hotelling")


def results_data(adata: AnnData, key: str) -> dict[str, Any]:
    """Return all that the page shows of a test."""
    results, params, genes = get.results(adata, key), get.params(adata, key), get.genes(adata, key=key)
    comparisons = get.comparisons(adata, key)
    labels = list(labels_of(comparisons))
    numbered = comparisons[labels].reset_index(names="comparison")
    results, genes = results.merge(numbered, how="left"), genes.merge(numbered, how="left")
    listed = GeneList()
    pathways, parts = _pathways(adata, results, genes, listed, signed=params["signed"])
    listed.name(genes["gene"], genes["symbol"])
    genes["number"] = [listed.number(gene) for gene in genes["gene"].tolist()]
    tested = results.dropna(subset="pval")
    return {
        "comparisons": [
            {"text": comparison_text(row, params), "name": _short_name(row), "values": _values(genes, number)}
            for number, row in enumerate(comparisons.to_dict("records"))
        ],
        "rows": _rows(results, genes, {pathway["id"]: place for place, pathway in enumerate(pathways)}, parts),
        "pathways": pathways,
        "genes": listed.packed(),
        "n_tested": len(tested),
        "n_pathways": int(tested["pathway"].nunique()),
        "n_significant": int((tested["pval_adj"] <= 0.05).sum()),
    }


def _short_name(row: dict[str, Any]) -> str:
    groups = f"{row['group']} against {row['reference']}"
    return f"{row['split']}: {groups}" if "split" in row else groups


def _pathways(
    adata: AnnData, results: pd.DataFrame, genes: pd.DataFrame, listed: GeneList, *, signed: bool
) -> tuple[list[dict[str, Any]], dict[_Component, int]]:
    """Return the pathways, best first, and which of its pathway's `parts` shows a component that the main one lacks."""
    attached, rows = get.pathways(adata), genes.groupby("pathway").indices
    telling = "those with the largest |t|" + " in any comparison" * (results["comparison"].nunique() > 1)
    titles = dict(zip(results["pathway"], results["title"], strict=True))
    pathways = []
    parts: dict[_Component, int] = {}
    for place, (name, title) in enumerate(progress(titles.items(), desc="Drawing", unit="pathway")):
        entry = {"id": name, "title": title, "heading": pathway_text(name, title), "genes": [], "scene": None}
        pathways.append(entry)
        if name not in attached:
            entry["why"] = "This pathway is no longer attached to the data, so it cannot be drawn."
            continue
        pathway = attached[name]
        listed.name(pathway.genes, pathway.nodes["symbol"].tolist())
        entry["genes"] = [listed.number(gene) for gene in pathway.genes]
        if place >= REPORT_PICTURES:
            entry["why"] = f"The report draws the best {REPORT_PICTURES} pathways. pg.pl.pathway draws any."
            continue
        pictures, places = _pictures(pathway, genes.iloc[rows.get(name, [])], listed, telling, signed=signed)
        entry |= pictures
        parts |= places
    return pathways, parts


def _pictures(
    pathway: Pathway, genes: pd.DataFrame, listed: GeneList, telling: str, *, signed: bool
) -> tuple[dict[str, Any], dict[_Component, int]]:
    """Lay out a pathway once for all comparisons, and by itself each component that this leaves out."""
    ids, scores = genes["gene"].tolist(), gene_scores(genes)

    def picture(graph: Pathway) -> tuple[dict[str, Any], set[str]]:
        scene = build_scene(graph, scores, label_width, telling=telling, signed=signed)
        drawn = {cell.gene for cell in scene.cells}
        shown = np.array([gene in drawn for gene in ids], dtype=bool)
        limits = {column: scale_limit(genes[column].to_numpy()[shown]) for column in ("shift", "smooth_shift")}
        return {"scene": packed_scene(scene, listed.number), "limits": limits}, drawn

    (whole, drawn), components = picture(pathway), defaultdict(set)
    for gene, comparison, component in zip(ids, genes["comparison"].tolist(), genes["component"].tolist(), strict=True):
        components[pathway.id, comparison, component].add(gene)
    numbers: dict[frozenset[str], int] = {}
    places = {
        which: numbers.setdefault(frozenset(members), len(numbers))
        for which, members in components.items()
        if which[2] >= 0 and len(members & drawn) < 2
    }
    return whole | {"parts": [picture(component_graph(pathway, part, signed=signed))[0] for part in numbers]}, places


def _values(genes: pd.DataFrame, comparison: int) -> dict[int, list[Any]]:
    """Return the shift, t and p-value of each measured gene, and its variable where that is not its symbol."""
    rows = genes[genes["comparison"] == comparison].drop_duplicates("number")
    variables = rows["variable"].where(rows["variable"] != rows["symbol"], "")
    columns = zip(*(rounded(rows[name].tolist()) for name in ("shift", "t", "pval")), variables, strict=True)
    return dict(zip(rows["number"].tolist(), map(list, columns), strict=True))


def _rows(
    results: pd.DataFrame, genes: pd.DataFrame, places: dict[str, int], parts: dict[_Component, int]
) -> list[dict[str, Any]]:
    members = genes[genes["component"] >= 0].reset_index(drop=True)
    positions = members.groupby(["pathway", "comparison", "component"]).indices
    numbers, smooth, shares = (members[name].to_numpy() for name in ("number", "smooth_shift", "contribution"))
    figures = [name for name in (*_PVALUES, "effect_size", "mean_shift") if name in results]
    rows = []
    for row in results.to_dict("records"):
        which = row["pathway"], row["comparison"], row["component"]
        own = positions.get(which, [])
        rows.append(
            {name: row[name] for name in ("comparison", "component", "n_genes", "k", "method", "note")}
            | dict(zip(figures, rounded((row[name] for name in figures), 6), strict=True))
            | {"pathway": places[row["pathway"]], "text": result_text(row), "genes": numbers[own].tolist()}
            | {"part": parts.get(which), "smooth": rounded(smooth[own], 3), "share": rounded(shares[own].round(4), 3)}
        )
    return rows
