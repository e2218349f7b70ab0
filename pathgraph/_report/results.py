"""A test's results, genes and pictures, as the page's data."""

from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._drawing.colours import scale_limit
from pathgraph._drawing.finds import labels_of
from pathgraph._drawing.scene import build_scene
from pathgraph._drawing.words import comparison_text, pathway_text, result_text
from pathgraph._limits import REPORT_PICTURES
from pathgraph._messages import progress
from pathgraph._report.packing import GeneList, label_width, packed_scene, rounded

_PVALUES = ("pval", "pval_adj", "pval_perm", "pval_fwer", "pval_topology", "pval_hotelling")


def results_data(adata: AnnData, key: str) -> dict[str, Any]:
    """Return all that the page shows of a test."""
    results, params, genes = get.results(adata, key), get.params(adata, key), get.genes(adata, key=key)
    comparisons = get.comparisons(adata, key)
    labels = list(labels_of(comparisons))
    numbered = comparisons[labels].reset_index(names="comparison")
    results, genes = results.merge(numbered, how="left"), genes.merge(numbered, how="left")
    listed = GeneList()
    pathways = _pathways(adata, results, genes, listed, signed=params["signed"])
    listed.name(genes["gene"], genes["symbol"])
    genes["number"] = [listed.number(gene) for gene in genes["gene"].tolist()]
    tested = results.dropna(subset="pval")
    return {
        "comparisons": [
            {"text": comparison_text(row, params), "name": _short_name(row), "values": _values(genes, number)}
            for number, row in enumerate(comparisons.to_dict("records"))
        ],
        "rows": _rows(results, genes, {pathway["id"]: place for place, pathway in enumerate(pathways)}),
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
) -> list[dict[str, Any]]:
    """Return the pathways, best first. Each has one layout, which serves all comparisons."""
    attached, rows = get.pathways(adata), genes.groupby("pathway").indices
    telling = "those with the largest |t|" + " in any comparison" * (results["comparison"].nunique() > 1)
    scores = genes["t"].abs().groupby(genes["gene"]).max().to_dict()
    titles = dict(zip(results["pathway"], results["title"], strict=True))
    pathways = []
    for place, (name, title) in enumerate(progress(titles.items(), desc="Drawing", unit="pathway")):
        entry = {"id": name, "title": title, "heading": pathway_text(name, title), "genes": [], "scene": None}
        pathways.append(entry)
        if name not in attached:
            entry["why"] = "This pathway is no longer attached to the data, so it cannot be drawn."
            continue
        pathway = attached[name]
        listed.name(pathway.genes, pathway.nodes["symbol"])
        entry["genes"] = [listed.number(gene) for gene in pathway.genes]
        if place >= REPORT_PICTURES:
            entry["why"] = f"The report draws the best {REPORT_PICTURES} pathways. pg.pl.pathway draws any."
            continue
        scene = build_scene(pathway, scores, label_width, telling=telling, signed=signed)
        own = genes.iloc[rows.get(name, [])]
        own = own[own["gene"].isin([cell.gene for cell in scene.cells])]
        entry["scene"] = packed_scene(scene, listed.number)
        entry["limits"] = {column: scale_limit(own[column]) for column in ("shift", "smooth_shift")}
    return pathways


def _values(genes: pd.DataFrame, comparison: int) -> dict[int, list[Any]]:
    """Return the shift, t and p-value of each measured gene, and its variable where that is not its symbol."""
    rows = genes[genes["comparison"] == comparison].drop_duplicates("number")
    variables = rows["variable"].where(rows["variable"] != rows["symbol"], "")
    columns = zip(*(rounded(rows[name].tolist()) for name in ("shift", "t", "pval")), variables, strict=True)
    return dict(zip(rows["number"].tolist(), map(list, columns), strict=True))


def _rows(results: pd.DataFrame, genes: pd.DataFrame, places: dict[str, int]) -> list[dict[str, Any]]:
    members = genes[genes["component"] >= 0].reset_index(drop=True)
    positions = members.groupby(["pathway", "comparison", "component"]).indices
    numbers, smooth, shares = (members[name].to_numpy() for name in ("number", "smooth_shift", "contribution"))
    figures = [name for name in (*_PVALUES, "effect_size", "mean_shift") if name in results]
    rows = []
    for row in results.to_dict("records"):
        own = positions.get((row["pathway"], row["comparison"], row["component"]), [])
        rows.append(
            {name: row[name] for name in ("comparison", "component", "n_genes", "k", "method", "note")}
            | dict(zip(figures, rounded((row[name] for name in figures), 6), strict=True))
            | {"pathway": places[row["pathway"]], "text": result_text(row), "genes": numbers[own].tolist()}
            | {"smooth": rounded(smooth[own], 3), "share": rounded(shares[own].round(4), 3)}
        )
    return rows
