"""A pathway, coloured by the shift."""

from numbers import Real
from typing import Literal, get_args

from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import Pathway, get
from pathgraph._drawing.colours import MODULES, scale_limit
from pathgraph._drawing.finds import cores_of
from pathgraph._drawing.pictures import pathway_scene
from pathgraph._drawing.scene import MAX_BOXES, Layout, Scene
from pathgraph._drawing.tested import component_graph, gene_scores, labels_of, rows_of
from pathgraph._drawing.words import shift_text, shift_unit
from pathgraph._files.limits import PICTURE_BOXES
from pathgraph._messages import check_choice, check_count
from pathgraph.errors import InputError, LimitError, NotFoundError
from pathgraph.pl._choice import Choice, Label, is_ranking, ranked_choice, ranking_line
from pathgraph.pl._figure import Save, check_target, finish
from pathgraph.pl._map import Map, Outline, Scale, paint
from pathgraph.pl._text import measurer

_COLOURINGS = {"shift": ("Shift", "not measured"), "smooth_shift": ("Smooth shift", "not measured or in no component")}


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
    """Draw a pathway with each gene coloured by its shift: arrows activate, bars inhibit, and grey is not measured.

    No two labels overlap. Of a map too dense to read, it draws the most changed genes, the best connected ones and the
    paths between them, and says so. The 20 most changed genes always show. A gene set is drawn as tiles.

    Parameters
    ----------
    adata, key
        The AnnData, and the `key_added` of a test or a ranking. With no test, the stored ranking is drawn.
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
        `"source"` keeps the arrangement of the source's drawing, such as KEGG's, and `"computed"` makes one from the
        graph. `"auto"` takes the first where every gene has coordinates, unless the second is much clearer or
        shows much more.
    max_boxes
        The most boxes to draw. The limits on edges and labels grow with it.
    ax, show, save
        As for all of `pathgraph.pl`. In an `ax` of your own, the text shrinks or grows with the picture.

    Returns
    -------
    Axes | None
        The Axes, unless it was shown. A gene's label is in `ax.texts`, with the gid `gene:` and its ID.
    """
    check_target(ax, save)
    check_choice("color", color, _COLOURINGS)
    check_map_options(layout, max_boxes, vmax)
    if is_ranking(adata, key, pathway):
        if component is not None or color != "shift":
            raise InputError("A ranking has no components and no smooth shift. Run pg.tl.graph_test for those.")
        choice, genes, unit = ranked_choice(adata, pathway, "ranking" if key == "graph_test" else key, group, split)
        graph, signed = _attached(adata, choice), True
    else:
        choice = Choice.best(adata, pathway, key, component, group, split)
        graph, signed, unit = _attached(adata, choice), choice.params["signed"], shift_unit(choice.params)
        genes = get.genes(adata, graph.id, component=component, key=key, **choice.filters)
        choice.about[1:1] = ranking_line(adata, choice)
    scores, genes = gene_scores(genes), genes.set_index("gene")
    if component is not None:
        graph = component_graph(graph, genes.index, signed=signed)
    values, outlines = genes[color].dropna().to_dict(), _core_outlines(adata, subgraphs_key, choice, graph)
    marked = {gene for outline in outlines for gene in outline.genes}
    scene = pathway_scene(
        graph, scores, measurer(), shifts=values, marked=marked, signed=signed, layout=layout, max_boxes=max_boxes
    )
    name, missing = _COLOURINGS[color]
    scale = Scale(shift_text(choice.row, unit, name), values, vmax or shown_limit(scene, values), missing)
    if not outlines and (best := choice.row.get("component", -1)) >= 0:
        members = frozenset(genes.index[genes["component"] == best])
        # An outline around nearly every measured gene would tell nothing.
        drawn = genes.index.intersection([cell.gene for cell in scene.cells])
        if len(drawn.difference(list(members))) > 0.1 * len(drawn):
            outlines = [Outline(f"in component {best}", members)]
    painted = paint(Map(scene, choice.title, choice.about, scale, outlines), ax)
    return finish(painted, given=ax is not None, show=show, save=save)


def _attached(adata: AnnData, choice: Choice) -> Pathway:
    if (name := choice.row["pathway"]) not in (attached := get.pathways(adata)):
        raise NotFoundError(
            f"Pathway {name!r} was tested, but other pathways have been attached since. To draw results of several "
            "databases, attach them together: pg.pp.attach(adata, first | second)."
        )
    return attached[name]


def _core_outlines(adata: AnnData, key: str | None, choice: Choice, graph: Pathway) -> list[Outline]:
    """Return an outline for each core of this comparison that lies in the pathway. The last colour takes the rest."""
    if (cores := cores_of(adata, key, choice.params)) is None:
        return []
    inside = [
        (f"core {core['core']}", members)
        for core in rows_of(cores, labels_of(choice.row)).to_dict("records")
        if (members := frozenset(get.split_genes(core["gene_ids"]))) <= set(graph.genes) or core["pathway"] == graph.id
    ]
    if len(inside) > len(MODULES):
        last = len(MODULES) - 1
        inside[last:] = [("further cores", frozenset().union(*(members for _, members in inside[last:])))]
    return [Outline(name, members, colour, 1.6) for (name, members), colour in zip(inside, MODULES, strict=False)]


def check_map_options(layout: str, max_boxes: int, vmax: float | None) -> None:
    """Refuse options with which no map can be drawn."""
    check_choice("layout", layout, get_args(Layout))
    if check_count("max_boxes", max_boxes, 2) > PICTURE_BOXES:
        raise LimitError(
            f"max_boxes may be at most {PICTURE_BOXES}; got {max_boxes:,}. For a larger graph, write the pathways as "
            "GraphML and open them in Cytoscape."
        )
    if vmax is not None and not (isinstance(vmax, Real) and 0 < float(vmax) < float("inf")):
        raise InputError(f"vmax must be a positive number; got {vmax!r}.")


def shown_limit(scene: Scene, values: dict[str, float]) -> float:
    """Return the end of a colour scale that suits the genes in a scene."""
    return scale_limit(values.get(cell.gene, 0) for cell in scene.cells)
