"""The cores of a search: their genes, how far each shifts, and the edges among them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing.colours import MODULES
from pathgraph._drawing.scene import MAX_BOXES, Scene, build_scene
from pathgraph._drawing.tested import Label, get_quietly, labels_of, pathway_id, rows_of
from pathgraph._drawing.words import comparison_text, level_text, pathway_text, pvalue_text, shift_text
from pathgraph._messages import LEVEL, check_count, counted, not_found
from pathgraph.pl._figure import Save, check_target, finish
from pathgraph.pl._map import Map, Outline, Scale, check_map_options, paint
from pathgraph.pl._text import measurer

_MOST_GENES = 45


def cores(
    adata: AnnData,
    pathway: str | None = None,
    *,
    core: int | None = None,
    alpha: float = LEVEL,
    max_genes: int = 15,
    group: Label | None = None,
    split: Label | None = None,
    vmax: float | None = None,
    key: str = "subgraphs",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Draw the best cores of a search by themselves: each gene coloured by its shift, and the edges among them.

    Parameters
    ----------
    adata, key
        The AnnData, and the search's `key_added`.
    pathway, core
        Draw only the cores of this pathway, or only the core with this number.
    alpha, max_genes
        As in `pathgraph.get.cores`.
    group, split
        The comparison; of several that fit, the one with the best core.
    vmax
        The shift at which the colours are strongest; by default, the largest.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    check_map_options("computed", MAX_BOXES, vmax)
    genes = get.cores(adata, key, alpha=alpha, max_genes=max_genes, by="gene", group=group, split=split)
    if pathway is not None:
        genes = genes[genes["pathway"] == pathway_id(get.coverage(adata).reset_index(), pathway)]
    if core is not None:
        if check_count("core", core) not in set(genes["core"]):
            raise not_found("core", core, genes["core"].unique())
        genes = genes[genes["core"] == core]
    if genes.empty:
        reason = (
            f"No find has a family-wise p below {level_text(alpha)}."
            if pathway is None
            else "None lies in this pathway."
        )
        made = get_quietly(get.search_summary, adata, key).to_dict("records")
        about = [comparison_text(made[0], get.params(adata, key)), reason] if len(made) == 1 else [reason]
        picture = Map(Scene(0, 0, [], [], []), "No core", about, Scale("Shift", {}, vmax or 1))
    else:
        picture = _picture(rows_of(genes, labels_of(genes.iloc[0])), get.pathways(adata), get.params(adata, key), vmax)
    return finish(paint(picture, ax), given=ax is not None, show=show, save=save)


def _picture(genes: pd.DataFrame, pathways: PathwayCollection, params: Mapping[str, Any], vmax: float | None) -> Map:
    """Plan the picture of as many of one comparison's best cores as can be read."""
    sizes, labels = genes.groupby("core").size(), labels_of(genes.iloc[0])
    count = min(len(MODULES), max(1, (sizes.cumsum() <= _MOST_GENES).sum()))
    genes = genes[genes["core"].isin(sizes.index[:count])]
    shifts = dict(zip(genes["gene"], genes["shift"], strict=True))
    scores = {gene: abs(shift) for gene, shift in shifts.items()}
    graph = _graph(genes, pathways, params)
    scene = build_scene(
        graph, scores, measurer(), telling="the most shifted", signed=params["signed"], layout="computed"
    )
    homes, outlines = genes["pathway"].unique(), []
    for (number, rows), colour in zip(genes.groupby("core"), MODULES, strict=False):
        where = f" in {rows['pathway'].iloc[0]}" if len(homes) > 1 else ""
        size, pvalue = counted(len(rows), "gene"), pvalue_text(rows["pval_fwer"].iloc[0])
        name = f"Core {number}{where}: {size}; best find has family-wise p {pvalue}"
        outlines.append(Outline(name, frozenset(rows["gene"]), colour, width=1.3))
    title = pathway_text(homes[0], pathways[homes[0]].title) if len(homes) == 1 else counted(len(homes), "pathway")
    about = [comparison_text(labels, params)]
    if count < len(sizes):
        about.append(f"The best {count} of {len(sizes):,} cores")
    scale = Scale(shift_text(labels, params), shifts, vmax or float(f"{max(scores.values()):.2g}"))
    return Map(scene, f"Cores of {title}", about, scale, outlines, fade=True)


def _graph(genes: pd.DataFrame, pathways: PathwayCollection, params: Mapping[str, Any]) -> Pathway:
    """Return the searched edges among the genes. Merging drops the coordinates, by which a map would group them."""
    if params.get("merge", True):
        held = {name: set(genes["gene"]) for name in params["pathway"]}
    else:
        held = {str(name): set(rows["gene"]) for name, rows in genes.groupby("pathway")}
    shared = {name: held[name] & set(pathways[name].genes) for name in held}
    parts = (pathways[name].subgraph(members) for name, members in shared.items() if members)
    return PathwayCollection(parts).merge()
