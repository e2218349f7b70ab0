"""What a search found: the modules in their pathway, and their number against chance."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import Pathway, get
from pathgraph._drawing import finds
from pathgraph._drawing.colours import FAINT, MODULES, UP
from pathgraph._drawing.finds import null_bins, null_text, resampling_of
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.published.diagram import Diagram
from pathgraph._drawing.scene import MAX_BOXES, Scene
from pathgraph._drawing.tested import Label, labels_of, pathway_id, rows_of
from pathgraph._drawing.words import best_of, comparison_text, pathway_text, shift_text
from pathgraph._messages import check_choice, check_count, not_found
from pathgraph.errors import InputError
from pathgraph.pl._figure import TEXT_SIZE, Save, chart_axes, check_target, finish
from pathgraph.pl._map import Map, Outline, Scale, check_map_options, paint, shown_limit
from pathgraph.pl._text import label_axes, measurer, plain


def subgraphs(
    adata: AnnData,
    pathway: str | None = None,
    *,
    kind: Literal["modules", "null"] = "modules",
    module: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    vmax: float | None = None,
    layout: Literal["auto", "source", "computed"] = "auto",
    max_boxes: int = MAX_BOXES,
    key: str = "subgraphs",
    test_key: str = "graph_test",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Draw the modules of a search within their pathway, or the number of finds against what chance gives.

    Parameters
    ----------
    adata, key
        The AnnData, and the search's `key_added`.
    pathway
        The map to draw the modules on; by default, the searched one, or the several merged.
    kind
        `"modules"` outlines the found genes in the map. `"null"` plots how many finds chance gave each time.
    module
        Outline only this module.
    group, split
        The comparison; of several that fit, the one with the best find.
    vmax, layout, max_boxes
        As in `pathgraph.pl.pathway`.
    test_key
        Genes are coloured by their shift in this run of `graph_test`, if it made the same comparison. Otherwise they
        are coloured by the number of finds that hold them.
    ax, show, save
        As for all of `pathgraph.pl`.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown.
    """
    check_target(ax, save)
    check_choice("kind", kind, ("modules", "null"))
    check_map_options(layout, max_boxes, vmax)
    found, params = get.subgraphs(adata, key, group=group, split=split), get.params(adata, key)
    null = get.null_counts(adata, key, group=group, split=split)
    summary, about = _comparison(get.search_summary(adata, key), found, params, group, split)
    labels = labels_of(summary)
    if kind == "null":
        if pathway is not None or module is not None:
            raise InputError("kind='null' counts the finds of the whole search: leave out pathway and module.")
        resampling = resampling_of(rows_of(get.comparisons(adata, key), labels).iloc[0])
        axes = _null_chart(ax, rows_of(null, labels)["found"].to_numpy(), summary, about, resampling)
        return finish(axes, given=ax is not None, show=show, save=save)

    found = rows_of(found, labels)
    if module is not None:
        if check_count("module", module) not in set(found["module"]):
            raise not_found("module", module, found["module"].unique())
        found = found[found["module"] == module]
    graph, genes = _graph(adata, pathway, params), finds.found_genes(found)
    # Several pathways that were merged have no drawing in common.
    scene: Scene | Diagram | None
    scene, notes = published_diagram(adata, graph, layout) if pathway or len(params["pathway"]) == 1 else (None, [])
    if scene is None:
        layout = "computed" if notes else layout
        scene = finds.modules_scene(
            graph, genes, measurer(), signed=params["signed"], layout=layout, max_boxes=max_boxes
        )
        scene.notes.extend(notes)
    shifts = finds.shifts_of(finds.tested_genes(adata, test_key, params), labels)
    name = shift_text(labels, params)
    scale, outlines = _scale(scene, graph, genes, shifts, name, vmax), _outlines(found, genes)
    about += finds.undrawn_text(scene, genes)
    title = pathway_text(graph.id, graph.title) if pathway else finds.graph_text(graph, params)
    painted = paint(Map(scene, title, about, scale, outlines, fade=bool(len(genes))), ax)
    return finish(painted, given=ax is not None, show=show, save=save)


def _comparison(
    summaries: pd.DataFrame, found: pd.DataFrame, params: Mapping[str, Any], group: Label | None, split: Label | None
) -> tuple[dict[str, Any], list[str]]:
    """Return the summary of the comparison with the best find, and the lines that say which it is."""
    for name, label in (("group", group), ("split", split)):
        if label is not None:  # pathgraph.get has checked it, and takes 1.0 for the label '1'.
            spellings = {str(label).strip(), str(label).removesuffix(".0")}
            summaries = summaries[summaries[name].isin(spellings)]
    searched = summaries[summaries["note"] == ""]
    if searched.empty:
        raise InputError(f"This comparison has no finds. {finds.not_searched(summaries['note'].iloc[0])}.")
    summary = (rows_of(searched, labels_of(found.iloc[0])) if len(found) else searched).iloc[0].to_dict()
    return summary, [comparison_text(summary, params) + best_of(len(searched)), finds.search_text(summary, params)]


def _graph(adata: AnnData, pathway: str | None, params: Mapping[str, Any]) -> Pathway:
    if pathway is None:
        return finds.searched_graph(get.pathways(adata), params)
    return get.pathways(adata)[pathway_id(get.coverage(adata).reset_index(), pathway)]


def _scale(
    scene: Scene | Diagram,
    graph: Pathway,
    genes: pd.DataFrame,
    shifts: dict[str, float],
    name: str,
    vmax: float | None,
) -> Scale:
    if shifts:
        return Scale(name, shifts, vmax or shown_limit(scene, shifts))
    counts = dict.fromkeys(graph.genes, 0.0) | genes["n_finds"].to_dict()
    return Scale("Finds that hold the gene", counts, vmax or max(1, *counts.values()), centred=False)


def _outlines(found: pd.DataFrame, genes: pd.DataFrame) -> list[Outline]:
    groups = zip(finds.module_groups(found, genes), MODULES, strict=False)
    return [Outline(name, members, colour, width=1.3) for (name, members), colour in groups]


def _null_chart(
    ax: Axes | None, counts: np.ndarray, summary: Mapping[str, Any], about: list[str], resampling: str
) -> Axes:
    if not len(counts):
        raise InputError("The search made no permutations. Run pg.tl.find_subgraphs with n_perms=1000.")
    names, heights, place = null_bins(counts, summary["found"])
    axes = chart_axes(ax, 5.2, 3.1)
    bars = axes.bar(range(len(names)), heights, color=FAINT, linewidth=0)
    axes.bar_label(bars, [f"{height:,}" if height else "" for height in heights], padding=1, **plain(TEXT_SIZE - 1))
    top = 1.35 * max(heights)
    style = plain(color=UP, ha="center", va="bottom", arrowprops={"arrowstyle": "-|>", "color": UP, "shrinkB": 11})
    axes.annotate(
        f"observed:\n{summary['found']:,}", (place, heights[place]), (place, heights[place] + 0.24 * top), **style
    )
    axes.set_xticks(range(len(names)), names, **plain(TEXT_SIZE - 1, rotation=45 if len(names) > 8 else 0))
    axes.set(xlim=(-0.7, len(names) - 0.3), ylim=(0, max(top, heights[place] + 0.42 * top)))
    about = [*about, null_text(counts, summary["found"], resampling)]
    title = "Finds in rotated samples" if resampling == "rotation" else "Finds under permuted labels"
    label_axes(axes, title=title, about=about, x="Finds in one search", y=f"{resampling.capitalize()}s")
    return axes
