"""The finds of a search as modules, their place in the searched graph, and their number beside what chance gives."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing.colours import MODULES
from pathgraph._drawing.published.diagram import Diagram
from pathgraph._drawing.scene import MAX_BOXES, Layout, Scene, build_scene
from pathgraph._drawing.selection import MARKED
from pathgraph._drawing.tested import get_quietly, rows_of, same_design
from pathgraph._drawing.words import Measure, level_text, pathway_text, pvalue_text
from pathgraph._messages import counted
from pathgraph.errors import InputError, NotFoundError


def found_genes(finds: pd.DataFrame) -> pd.DataFrame:
    """Return each gene's `module`, `n_finds` and `rank` (of its best find in the module), for one comparison."""
    held = pd.DataFrame({"module": finds["module"], "rank": finds.groupby("module").cumcount()})
    held["gene"] = [get.split_genes(ids) for ids in finds["gene_ids"].tolist()]
    by_gene = held.explode("gene").groupby("gene", sort=False)
    return by_gene.agg(module=("module", "first"), n_finds=("rank", "size"), rank=("rank", "first"))


def module_groups(finds: pd.DataFrame, genes: pd.DataFrame) -> list[tuple[str, frozenset[str]]]:
    """Return the name and genes of each module. Where the colours run out, the last stands for all the rest."""
    column, name = ("pval_fwer", "family-wise p") if "pval_fwer" in finds else ("pval", "p")
    modules = finds["module"].unique()
    named = modules if len(modules) <= len(MODULES) else modules[: len(MODULES) - 1]
    groups = []
    for module in named:
        pvalues, members = finds[column][finds["module"] == module], frozenset(genes.index[genes["module"] == module])
        size = f"{counted(len(members), 'gene')} in {counted(len(pvalues), 'find')}"
        groups.append((f"Module {module}: {size}, best {name} {pvalue_text(pvalues.min())}", members))
    rest = frozenset(genes.index[~genes["module"].isin(named)])
    if rest:
        groups.append((f"{len(modules) - len(named):,} further modules", rest))
    return groups


def searched_graph(pathways: PathwayCollection, params: Mapping[str, Any]) -> Pathway:
    """Return the pathway that was searched, or the several as one."""
    chosen = [pathways[name] for name in params["pathway"]]
    return chosen[0] if len(chosen) == 1 else PathwayCollection(chosen).merge()


def graph_text(graph: Pathway, params: Mapping[str, Any]) -> str:
    """Return the title of the searched graph."""
    return pathway_text(graph.id, graph.title) if len(params["pathway"]) == 1 else graph.title


def search_text(summary: Mapping[str, Any], params: Mapping[str, Any]) -> str:
    """Say what one comparison's search found."""
    text = f"Found {counted(summary['found'], 'subgraph')} of {params['size']} genes"
    text += f" with p < {level_text(params['alpha'])}"
    if summary["kept"] < summary["found"]:
        text += f"; the best {summary['kept']:,} were kept"
    return f"{text}, in {counted(summary['modules'], 'module')}" if summary["modules"] else text


def not_searched(note: str) -> str:
    """Say why a comparison was not searched, from its note."""
    return "Not searched: " + re.sub(r"^not (searched|tested): ", "", note).rstrip(".")


def undrawn_text(scene: Scene | Diagram, genes: pd.DataFrame) -> list[str]:
    """Say how many of the found genes have no label in the scene, if any."""
    missing = len(genes.index.difference([cell.gene for cell in scene.cells]))
    return [f"Of the {len(genes):,} found genes, {len(genes) - missing:,} are in this picture"] if missing else []


def tested_genes(adata: AnnData, key: str, params: Mapping[str, Any]) -> pd.DataFrame | None:
    """Return the genes of the test under `key`, if it has the search's design. A search keeps no shifts itself."""
    try:
        theirs = get.params(adata, key)
        return get.genes(adata, key=key) if same_design(theirs, params) else None
    except NotFoundError:
        return None


def cores_of(adata: AnnData, key: str | None, params: Mapping[str, Any]) -> pd.DataFrame | None:
    """Return the cores of the search under `key`, if it has any to give and the design of `params`."""
    try:
        return get_quietly(get.cores, adata, key) if key and same_design(get.params(adata, key), params) else None
    except (NotFoundError, InputError):
        return None


def cores_in(cores: pd.DataFrame, pathway: Pathway) -> dict[int, frozenset[str]]:
    """Return the genes of each of one comparison's cores that was found in a pathway or lies wholly in it."""
    found = {}
    for core in cores.to_dict("records"):
        members = frozenset(get.split_genes(core["gene_ids"]))
        if core["pathway"] == pathway.id or members.issubset(pathway.genes):
            found[int(core["core"])] = members
    return found


def shifts_of(tested: pd.DataFrame | None, labels: Mapping[str, str]) -> dict[str, float]:
    """Return each gene's shift in one comparison; none where it was not tested."""
    if tested is None:
        return {}
    rows = rows_of(tested, labels)
    return dict(zip(rows["gene"], rows["shift"], strict=True))


def modules_scene(
    pathway: Pathway,
    genes: pd.DataFrame,
    measure: Measure,
    *,
    signed: bool,
    layout: Layout = "auto",
    max_boxes: int = MAX_BOXES,
) -> Scene:
    """Lay out a pathway so that the found `genes` come first, and their neighbours second."""
    edges = pathway.edges
    touching = edges[edges["source"].isin(genes.index) | edges["target"].isin(genes.index)]
    contacts = pd.concat([touching["source"], touching["target"]]).value_counts()
    # The modules take turns, so that a large one does not crowd out the others.
    urgency = 1 / (1 + genes["rank"] + 1.5 * genes["module"])
    scores = (contacts / (1 + contacts)).to_dict() | (MARKED * (1 + urgency)).to_dict()
    telling = "those of the best finds, their neighbours" if contacts.size else "the first by name"
    return build_scene(pathway, scores, measure, telling=telling, signed=signed, layout=layout, max_boxes=max_boxes)


def null_bins(counts: np.ndarray, observed: int) -> tuple[list[str], list[int], int]:
    """Return the names and heights of a histogram's bins, and the bin that holds `observed`.

    The bins widen, since overlapping subgraphs make most counts 0 and a few very large.
    """
    most = max(int(counts.max()), observed, 3)
    if most < 200:
        steps = [1, 2, 5]
    elif most < 10_000:
        steps = [1, 3]
    else:
        steps = [1]
    starts = [0, *(step * 10**power for power in range(len(str(most)) + 1) for step in steps)]
    starts = starts[: np.searchsorted(starts, most, side="right") + 1]
    names = [f"{low:,}" if high == low + 1 else f"{low:,}–{high - 1:,}" for low, high in pairwise(starts)]
    return names, np.histogram(counts, starts)[0].tolist(), int(np.searchsorted(starts, observed, side="right")) - 1


def resampling_of(record: Mapping[str, Any]) -> str:
    """Return "rotation" or "permutation": what a comparison's p-values were set against."""
    return "rotation" if record.get("resampling") == "rotations" else "permutation"


def null_text(counts: np.ndarray, observed: int, resampling: str) -> str:
    """Say how often chance found as much."""
    return (
        f"{(counts >= observed).sum():,} of {counted(len(counts), resampling)} found as many; "
        f"their mean is {counts.mean():,.2f}"
    )
