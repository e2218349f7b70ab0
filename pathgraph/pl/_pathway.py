"""A pathway, coloured by the shift."""

from typing import Any, Literal

import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import Pathway, get
from pathgraph._drawing.colours import MODULES
from pathgraph._drawing.factors import drivers_in, drivers_text, factors_among, stored_regulators
from pathgraph._drawing.finds import cores_in, cores_of
from pathgraph._drawing.pictures import pathway_scene
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.published.diagram import Diagram
from pathgraph._drawing.scene import MAX_BOXES, Scene
from pathgraph._drawing.tested import (
    IN_THE_LIST,
    NO_DIRECTION,
    Label,
    component_graph,
    gene_scores,
    get_quietly,
    labels_of,
    pathway_id,
    ranked_genes,
    rows_of,
)
from pathgraph._drawing.words import pathway_text, ranking_text, shift_text, shift_unit
from pathgraph._messages import check_choice
from pathgraph.errors import InputError, NotFoundError
from pathgraph.pl._choice import Choice, is_only_searched, is_ranking, ranking_rows
from pathgraph.pl._figure import Save, check_target, finish
from pathgraph.pl._map import Map, Membership, Outline, Scale, check_map_options, paint, shown_limit
from pathgraph.pl._subgraphs import subgraphs
from pathgraph.pl._text import measurer

_COLOURINGS = {"shift": "not measured", "smooth_shift": "not measured or in no component"}


def pathway(
    adata: AnnData,
    pathway: str,
    *,
    component: int | None = None,
    group: Label | None = None,
    split: Label | None = None,
    color: Literal["shift", "smooth_shift"] = "shift",
    vmax: float | None = None,
    layout: Literal["auto", "source", "computed"] = "auto",
    max_boxes: int = MAX_BOXES,
    key: str = "graph_test",
    subgraphs_key: str | None = "subgraphs",
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Draw a pathway with each gene coloured by its shift, its cores outlined and its active factors marked.

    A map of WikiPathways, or from your own GPML file, is drawn as its authors drew it. Any other pathway is laid out so
    that no two labels overlap. Of one too dense to read, that shows the most changed genes, the best connected ones and
    the paths between them, and says so. A gene set is drawn as tiles.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of a test or a ranking. With no test, the stored ranking is drawn, and with
        neither, the finds of the search.
    subgraphs_key
        The cores of this search are outlined, if it made the same comparison. `None` outlines none.
    pathway
        The pathway's ID, or its whole title.
    component
        Draw only this component, as it was tested. By default all genes are drawn, with the cores outlined, or
        else the best component.
    group, split
        The comparison; of several that fit, the one with the smallest p-value.
    color
        `"shift"` is group less reference. `"smooth_shift"` is the part of it that the test looked at.
    vmax
        The end of the colour scale, for pictures that are to share one.
    layout
        `"source"` is the published drawing of a GPML map, and for other maps, such as KEGG's, the arrangement of their
        boxes. `"computed"` makes a layout from the graph. `"auto"` takes the published drawing unless a `component`
        is asked for. Otherwise it takes the source's arrangement, unless a computed one is much clearer or fuller.
    max_boxes
        The most boxes to lay out. The limits on edges and labels grow with it. A published drawing is always whole.
    ax, show, save
        As for all of `pathgraph.pl`. In an `ax` of your own, the text shrinks or grows with the picture.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown. A gene's label is in `ax.texts`, with the gid `gene:` and its ID, once for
        each of its boxes.
    """
    check_target(ax, save)
    check_choice("color", color, _COLOURINGS)
    check_map_options(layout, max_boxes, vmax)
    if subgraphs_key and key == "graph_test" and is_only_searched(adata, subgraphs_key):
        if component is not None or color != "shift":
            raise InputError("A search has no components and no smooth shift. Run pg.tl.graph_test for those.")
        options: dict[str, Any] = {"group": group, "split": split, "vmax": vmax, "ax": ax, "show": show, "save": save}
        return subgraphs(adata, pathway, layout=layout, max_boxes=max_boxes, key=subgraphs_key, **options)
    if is_ranking(adata, key, pathway):
        if component is not None or color != "shift":
            raise InputError("A ranking has no components and no smooth shift. Run pg.tl.graph_test for those.")
        key = "ranking" if key == "graph_test" else key
        choice = Choice.ranked(adata, pathway_id(get_quietly(get.ranking, adata, key), pathway), key, group, split)
        genes, unit = ranked_genes(get_quietly(get.ranking_genes, adata, key=key, **choice.filters), choice.params)
        graph, signed, ranked = _attached(adata, choice), True, [choice.row]
        genes = genes[genes["gene"].isin(graph.genes)]
        choice.about.extend(drivers_text(choice.row))
    else:
        choice = Choice.best(adata, pathway, key, component, group, split)
        graph, signed, unit = _attached(adata, choice), choice.params["signed"], shift_unit(choice.params)
        genes, ranked = get.genes(adata, graph.id, key=key, **choice.filters), ranking_rows(adata, choice)
        choice.about[1:1] = [line for row in ranked for line in (ranking_text(row), *drivers_text(row))]

    diagram, notes = published_diagram(adata, graph, layout) if component is None or layout == "source" else (None, [])
    if component is not None and diagram is None:
        genes = genes[genes["component"] == component]
        graph = component_graph(graph, genes["gene"], signed=signed)
    scores, genes = gene_scores(genes), genes.set_index("gene")
    values, outlines = genes[color].dropna().to_dict(), _core_outlines(adata, subgraphs_key, choice, graph)
    scene: Scene | Diagram | None = diagram
    if scene is None:
        marked = {gene for outline in outlines for gene in outline.genes}
        layout = "computed" if notes else layout
        scene = pathway_scene(
            graph, scores, measurer(), shifts=values, marked=marked, signed=signed, layout=layout, max_boxes=max_boxes
        )
        scene.notes.extend(notes)
    # On a whole drawing, only a component that was asked for is outlined: there, an outline means a core.
    if component is not None or (diagram is None and not outlines):
        outlines = _component_outline(scene, genes, choice.row.get("component", -1)) + outlines

    name = shift_text(choice.row, choice.params, unit, smooth=color == "smooth_shift")
    scale = Scale(name, values, vmax or shown_limit(scene, values), _COLOURINGS[color], centred=unit != NO_DIRECTION)
    signs = {name: 1 if way == "up" else -1 for row in ranked for name, way in drivers_in(row.get("drivers", ""))}
    signs |= stored_regulators(adata, choice.params, labels_of(choice.row))
    factors = factors_among(graph.nodes["symbol"].to_dict(), signs)
    colouring = Membership(values) if unit == IN_THE_LIST else scale
    painted = paint(
        Map(scene, pathway_text(graph.id, choice.row["title"]), choice.about, colouring, outlines, factors=factors), ax
    )
    return finish(painted, given=ax is not None, show=show, save=save)


def _component_outline(scene: Scene | Diagram, genes: pd.DataFrame, component: int) -> list[Outline]:
    """Return the outline of a component, unless it holds nearly every measured gene and so would tell nothing."""
    if component < 0:
        return []
    members = frozenset(genes.index[genes["component"] == component])
    drawn = genes.index.intersection([cell.gene for cell in scene.cells])
    if len(drawn.difference(list(members))) <= 0.1 * len(drawn):
        return []
    return [Outline(f"in component {component}", members)]


def _attached(adata: AnnData, choice: Choice) -> Pathway:
    name = choice.row["pathway"]
    attached = get.pathways(adata)
    if name not in attached:
        raise NotFoundError(
            f"Pathway {name!r} was tested, but other pathways have been attached since. To draw results of several "
            "databases, attach them together: pg.pp.attach(adata, first | second)."
        )
    return attached[name]


def _core_outlines(adata: AnnData, key: str | None, choice: Choice, graph: Pathway) -> list[Outline]:
    """Return an outline for each core of this comparison that lies in the pathway. The last colour takes the rest."""
    cores = cores_of(adata, key, choice.params)
    if cores is None:
        return []
    found = cores_in(rows_of(cores, labels_of(choice.row)), graph)
    inside = [(f"core {number}", members) for number, members in found.items()]
    if len(inside) > len(MODULES):
        last = len(MODULES) - 1
        inside[last:] = [("further cores", frozenset().union(*(members for _, members in inside[last:])))]
    return [Outline(name, members, colour, 1.6) for (name, members), colour in zip(inside, MODULES, strict=False)]
