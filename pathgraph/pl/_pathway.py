"""A pathway, coloured by the shift."""

from numbers import Real
from typing import Literal, get_args

from anndata import AnnData
from matplotlib.axes import Axes

from pathgraph import get
from pathgraph._drawing.colours import scale_limit
from pathgraph._drawing.scene import MAX_BOXES, Layout, Scene, build_scene
from pathgraph._drawing.tested import component_graph, gene_scores
from pathgraph._drawing.words import shift_text, shift_unit
from pathgraph._files.limits import PICTURE_BOXES
from pathgraph._messages import check_choice, check_count
from pathgraph.errors import InputError, LimitError, NotFoundError
from pathgraph.pl._choice import Choice, Label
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
    ax: Axes | None = None,
    show: bool | None = None,
    save: Save = None,
) -> Axes | None:
    """Draw a pathway with each gene coloured by its shift: arrows activate, bars inhibit, and grey is not measured.

    No two labels overlap. Of a map too dense to read, it draws the genes with the largest |t| and the paths between
    them, and says so.

    Parameters
    ----------
    adata, key
        The AnnData, and the test's `key_added`.
    pathway
        The pathway's ID, or its whole title.
    component
        Draw only this component, as it was tested. By default all genes are drawn, with the best component outlined.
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
    choice = Choice.best(adata, pathway, key, component, group, split)
    if choice.row["pathway"] not in (attached := get.pathways(adata)):
        raise NotFoundError(
            f"Pathway {pathway!r} was tested, but other pathways have been attached since. To draw results of several "
            "databases, attach them together: pg.pp.attach(adata, first | second)."
        )
    graph, signed = attached[choice.row["pathway"]], choice.params["signed"]
    genes = get.genes(adata, graph.id, component=component, key=key, **choice.filters)
    scores, genes = gene_scores(genes), genes.set_index("gene")
    if component is not None:
        graph = component_graph(graph, genes.index, signed=signed)
    scene = build_scene(
        graph,
        scores,
        measurer(),
        telling="those with the largest |t|",
        signed=signed,
        layout=layout,
        max_boxes=max_boxes,
    )
    values = genes[color].to_dict()
    name, missing = _COLOURINGS[color]
    scale = Scale(shift_text(choice.row, shift_unit(choice.params), name), values, vmax or shown_limit(scene, values), missing)
    best = choice.row["component"]
    members = frozenset(genes.index[genes["component"] == best])
    # An outline around every measured gene would tell nothing.
    others = genes.index.difference(list(members)).isin([cell.gene for cell in scene.cells]).any()
    outlines = [Outline(f"in component {best}", members)] if best >= 0 and others else []
    painted = paint(Map(scene, choice.title, choice.about, scale, outlines), ax)
    return finish(painted, given=ax is not None, show=show, save=save)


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
