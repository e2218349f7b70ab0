"""One pathway as boxes and edges that are ready to paint."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathgraph._drawing.boxes import source_boxes
from pathgraph._drawing.cells import Box, Cell, Genes, filled_boxes
from pathgraph._drawing.placing.layout import computed_layout, source_layout
from pathgraph._drawing.placing.routes import Router
from pathgraph._drawing.placing.separation import Floats
from pathgraph._drawing.placing.tangles import tangle
from pathgraph._drawing.selection import omissions, readable_part
from pathgraph._drawing.strokes import Stroke, stroke
from pathgraph._drawing.words import Measure
from pathgraph._messages import counted
from pathgraph.errors import InputError

if TYPE_CHECKING:
    from pathgraph import Pathway

Layout: TypeAlias = Literal["auto", "source", "computed"]

MAX_BOXES = 64
_BEARABLE_TANGLE, _BORDER = 30, 3
# Unless more boxes were asked for, a picture that would not fit a page is planned again with fewer.
_LARGEST, _FEWEST_BOXES = (600, 620), 30


@dataclass(frozen=True)
class Edge(Stroke):
    """All edges of one sign from the genes of one box to those of another."""

    source: int
    target: int
    sign: int


@dataclass(frozen=True)
class Scene:
    """A picture's geometry, and sentences on what it leaves out."""

    width: float
    height: float
    boxes: list[Box]
    edges: list[Edge]
    notes: list[str]

    @property
    def cells(self) -> list[Cell]:
        """The cells of all boxes."""
        return [cell for box in self.boxes for cell in box.cells]


def build_scene(
    pathway: "Pathway",
    scores: Mapping[str, float],
    measure: Measure,
    *,
    telling: str,
    signed: bool = True,
    layout: Layout = "auto",
    max_boxes: int = MAX_BOXES,
) -> Scene:
    """Lay out a pathway, or as much of it as can be read.

    The genes with the highest `scores` are kept, and `telling` names them for the note. With `signed`, the edges with
    no sign are the first to go.
    """
    nodes, table = pathway.nodes.sort_values("symbol", kind="stable"), pathway.edges
    if nodes.empty:
        return Scene(0, 0, [], [], ["The pathway has no genes."])
    drawn = nodes[["x", "y", "width", "height"]].to_numpy()
    ids, places = nodes.index.tolist(), drawn[:, :2]
    edges = np.column_stack([*(nodes.index.get_indexer(table[end]) for end in ("source", "target")), table["sign"]])
    weights = np.array([scores.get(gene, 0) for gene in ids], dtype=float)
    genes = Genes(ids, nodes["symbol"].tolist(), weights, measure)

    def plan(most: int, *, as_source: bool) -> _Plan:
        part = readable_part(
            source_boxes(places), edges, weights, most, signed=signed, drawn=drawn if as_source else None
        )
        boxes, links = filled_boxes(part.graph, genes, most), part.graph.links
        sizes = np.array([(box.width, box.height) for box in boxes])
        if as_source:
            centres = source_layout(places[part.graph.first_genes()], sizes, links)
        else:
            centres = computed_layout(sizes, links)
        extent = (centres + sizes / 2).max(axis=0) - (centres - sizes / 2).min(axis=0)
        if most > _FEWEST_BOXES and max_boxes <= MAX_BOXES and (extent > _LARGEST).any():
            return plan(min(most, len(boxes) * 3 // 2) * 4 // 5, as_source=as_source)
        notes = omissions(part, edges, sum(bool(cell.gene) for box in boxes for cell in box.cells), telling)
        return _Plan(boxes, centres, sizes, links, notes, tangle(centres, sizes, links), most < max_boxes)

    as_source = _follows_source(pathway.id, places, layout)
    chosen = plan(max_boxes, as_source=as_source)
    # Readers know the source's drawing, so it gives way only to a much clearer or fuller one.
    if as_source and layout == "auto" and (chosen.tangle > _BEARABLE_TANGLE or chosen.shrunk):
        other = plan(max_boxes, as_source=False)
        fuller = len(other.boxes) > 1.3 * len(chosen.boxes) and other.tangle <= _BEARABLE_TANGLE
        chosen = other if fuller or 2.5 * other.tangle + 5 < chosen.tangle else chosen
    return _routed(chosen)


@dataclass(frozen=True)
class _Plan:
    boxes: list[Box]
    centres: Floats
    sizes: Floats
    links: NDArray[np.intp]
    notes: list[str]
    tangle: float
    shrunk: bool  # whether it lost boxes to fit the page


def _routed(plan: _Plan) -> Scene:
    """Join the boxes, and move all so that the picture starts at 0."""
    routes, corners = _routes(plan.centres, plan.sizes, plan.links), plan.centres - plan.sizes / 2
    turns = np.array([(point.real, point.imag) for route in routes for point in route]).reshape(-1, 2)
    extremes = np.concatenate([corners, corners + plan.sizes, turns])
    origin = extremes.min(axis=0) - _BORDER
    boxes = [box.moved(x, y) for box, (x, y) in zip(plan.boxes, (corners - origin).tolist(), strict=True)]
    edges = []
    for route, (source, target, sign) in zip(routes, plan.links.tolist(), strict=True):
        painted = stroke(
            [point - complex(*origin) for point in route], sign, _outward(route[-1] - complex(*origin), boxes[target])
        )
        edges.append(Edge(painted.line, painted.head, source, target, sign))
    width, height = (extremes.max(axis=0) + _BORDER - origin).tolist()
    return Scene(width, height, boxes, edges, plan.notes)


def _outward(point: complex, box: Box) -> complex:
    """Return the direction that faces away from a box at a point on its border."""
    gaps = {-1: point.real - box.x, 1: box.x + box.width - point.real, -1j: point.imag - box.y}
    gaps[1j] = box.y + box.height - point.imag
    return min(gaps, key=gaps.__getitem__)


def _follows_source(pathway: str, places: Floats, layout: Layout) -> bool:
    missing = int(np.isnan(places).any(axis=1).sum())
    if layout == "source" and missing:
        raise InputError(
            f"Pathway {pathway!r} has no coordinates for {missing:,} of its {counted(len(places), 'gene')}. "
            "Use layout='computed'."
        )
    return layout != "computed" and not missing


def _routes(centres: Floats, sizes: Floats, links: NDArray[np.intp]) -> list[list[complex]]:
    router = Router(centres, sizes)
    # Short edges have the least choice of ends, so they choose first.
    order = np.argsort(np.hypot(*(centres[links[:, 0]] - centres[links[:, 1]]).T), kind="stable")
    routes = {link: router.route(*links[link].tolist()) for link in order.tolist()}
    return [routes[link] for link in range(len(links))]
