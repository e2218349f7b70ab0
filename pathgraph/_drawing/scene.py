"""One pathway as boxes and edges that are ready to paint."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathgraph._drawing.boxes import BoxGraph, source_boxes
from pathgraph._drawing.layout import computed_layout, source_layout
from pathgraph._drawing.routes import Router
from pathgraph._drawing.selection import is_readable, telling_boxes
from pathgraph._drawing.separation import Floats
from pathgraph._drawing.strokes import Stroke, stroke
from pathgraph._drawing.words import Measure, natural_order, one_line
from pathgraph._messages import counted
from pathgraph.errors import InputError

if TYPE_CHECKING:
    from pathgraph import Pathway

Layout: TypeAlias = Literal["auto", "source", "computed"]

FONT_SIZE = 7.0
MAX_BOXES = 64
_CELL_HEIGHT, _CELL_PADDING, _FRAME = 11.0, 3.0, 1.6
_LONGEST_LABEL, _CELLS_PER_BOX, _FEW_LINKS = 20, 1.75, 24


@dataclass(frozen=True)
class Rectangle:
    """A place, by its top left corner."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Cell(Rectangle):
    """The place of one label, which fits inside it. No two cells overlap."""

    gene: str  # "" where the label counts the genes that its box has no room for
    label: str


@dataclass(frozen=True)
class Box(Rectangle):
    """Genes whose edges are drawn once for all."""

    cells: list[Cell]
    genes: list[str]  # with or without a cell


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
    nodes, table = pathway.nodes, pathway.edges
    if nodes.empty:
        return Scene(0, 0, [], [], ["The pathway has no genes."])
    genes, places = nodes.index.tolist(), nodes[["x", "y"]].to_numpy()
    edges = np.column_stack([*(nodes.index.get_indexer(table[end]) for end in ("source", "target")), table["sign"]])
    weights = np.nan_to_num(np.array([scores.get(gene, 0) for gene in genes], dtype=float), posinf=1e9)
    as_source = _follows_source(pathway.id, places, layout)
    graph, kept = _readable(source_boxes(places), edges, weights, max_boxes, signed=signed, join=not as_source)

    labels = [one_line(symbol, _LONGEST_LABEL) for symbol in nodes["symbol"].tolist()]
    members = [np.flatnonzero(graph.owners == box).tolist() for box in range(graph.size)]
    room = _cells_per_box([len(rows) for rows in members], max_boxes)
    contents = [_contents(rows, genes, labels, weights, room) for rows in members]
    grids = [_grid([label for _, label in content], measure) for content in contents]
    sizes = np.array([size for size, _ in grids])
    if as_source:
        centres = source_layout(places[[rows[0] for rows in members]], sizes, graph.links)
    else:
        centres = computed_layout(sizes, graph.links)

    routes = _routes(centres, sizes, graph.links)
    turns = np.array([(point.real, point.imag) for route in routes for point in route]).reshape(-1, 2)
    extremes = np.concatenate([centres - sizes / 2, centres + sizes / 2, turns])
    origin = extremes.min(axis=0) - 2
    boxes = []
    for (x, y), (size, slots), content, rows in zip(
        centres - sizes / 2 - origin, grids, contents, members, strict=True
    ):
        cells = [Cell(x + at.x, y + at.y, at.width, at.height, *text) for at, text in zip(slots, content, strict=True)]
        boxes.append(Box(x, y, *size, cells, [genes[row] for row in rows]))
    drawn = []
    for route, (source, target, sign) in zip(routes, graph.links.tolist(), strict=True):
        painted = stroke([point - complex(*origin) for point in route], sign)
        drawn.append(Edge(painted.line, painted.head, source, target, sign))
    width, height = (extremes.max(axis=0) + 2 - origin).tolist()
    return Scene(width, height, boxes, drawn, _notes(graph, edges, kept, telling))


def _follows_source(pathway: str, places: Floats, layout: Layout) -> bool:
    missing = int(np.isnan(places).any(axis=1).sum())
    if layout == "source" and missing:
        raise InputError(
            f"Pathway {pathway!r} has no coordinates for {missing:,} of its {counted(len(places), 'gene')}. "
            "Use layout='computed'."
        )
    return layout != "computed" and not missing


def _readable(
    owners: NDArray[np.intp], edges: NDArray[np.intp], scores: Floats, max_boxes: int, *, signed: bool, join: bool
) -> tuple[BoxGraph, NDArray[np.intp]]:
    """Return the boxes to draw and the edges that they stand for, leaving out no more than is needed."""

    def tidied(graph: BoxGraph) -> BoxGraph:
        return graph.with_twins_joined(edges) if join and len(graph.links) > _FEW_LINKS else graph

    graph = tidied(BoxGraph.of(owners, edges))
    if not is_readable(graph, max_boxes) and signed and edges[:, 2].any():
        edges = edges[edges[:, 2] != 0]
        graph = tidied(BoxGraph.of(owners, edges))
    if not is_readable(graph, max_boxes) and len(graph.links):
        graph = graph.only(graph.links[:, :2], edges)
    if not is_readable(graph, max_boxes):
        # A part is drawn smaller than the limit, since its edges are longer than those of a whole map.
        graph = tidied(graph.only(telling_boxes(graph, graph.best(scores), max(2, max_boxes * 2 // 3)), edges))
    return graph, edges


def _cells_per_box(counts: list[int], max_boxes: int) -> int:
    """Return the most cells that one box may have, for the picture to stay within its number of labels."""
    return next((most for most in range(36, 4, -1) if np.minimum(counts, most).sum() <= _CELLS_PER_BOX * max_boxes), 4)


def _contents(rows: list[int], genes: list[str], labels: list[str], scores: Floats, room: int) -> list[tuple[str, str]]:
    """Return the gene and label of each cell of a box."""
    shown = rows if len(rows) <= room else sorted(rows, key=lambda row: -scores[row])[: room - 1]
    cells = [(genes[row], labels[row]) for row in sorted(shown, key=lambda row: natural_order(labels[row]))]
    return cells + [("", f"+{len(rows) - len(shown):,} more")] * (len(shown) < len(rows))


def _grid(labels: list[str], measure: Measure) -> tuple[tuple[float, float], list[Rectangle]]:
    """Return the size of a box, and the places of its cells within it."""
    n_rows = ceil(len(labels) / ceil(np.sqrt(len(labels) / 5)))
    frame = _FRAME * (len(labels) > 1)
    slots, x = [], frame
    for first in range(0, len(labels), n_rows):
        column = labels[first : first + n_rows]
        width = max(max(map(measure, column)) * FONT_SIZE + 2 * _CELL_PADDING, 22)
        slots += [Rectangle(x, frame + row * _CELL_HEIGHT, width, _CELL_HEIGHT) for row in range(len(column))]
        x += width
    return (x + frame, n_rows * _CELL_HEIGHT + 2 * frame), slots


def _routes(centres: Floats, sizes: Floats, links: NDArray[np.intp]) -> list[list[complex]]:
    router = Router(centres, sizes)
    # Short edges have the least choice of ends, so they choose first.
    order = np.argsort(np.hypot(*(centres[links[:, 0]] - centres[links[:, 1]]).T), kind="stable")
    routes = {link: router.route(*links[link, :2].tolist()) for link in order.tolist()}
    return [routes[link] for link in range(len(links))]


def _notes(graph: BoxGraph, edges: NDArray[np.intp], kept: NDArray[np.intp], telling: str) -> list[str]:
    notes, shown = [], graph.owners >= 0
    linked = np.zeros(len(shown), dtype=bool)
    linked[kept[graph.owners[kept[:, 0]] != graph.owners[kept[:, 1]], :2]] = True
    is_part = (linked & ~shown).any() or (not len(graph.links) and not shown.all())
    if is_part:
        notes.append(
            f"Too dense to draw whole: showing {shown.sum():,} of {len(shown):,} genes, "
            f"{telling}{' and the paths between them' * bool(len(graph.links))}."
        )
    among = edges[shown[edges[:, :2]].all(axis=1)]
    inner = graph.owners[among[:, 0]] == graph.owners[among[:, 1]]
    omitted = {
        ("gene", "with no drawn edge"): 0 if is_part else (~shown).sum(),
        ("edge", "with no sign"): (~inner & (among[:, 2] == 0)).sum() * (len(kept) < len(edges)),
        ("edge", "within a box"): inner.sum(),
    }
    if parts := [f"{counted(count, noun)} {why}" for (noun, why), count in omitted.items() if count]:
        notes.append(f"Not drawn: {', '.join(parts)}.")
    if shown.sum() > graph.size and len(graph.links):
        notes.append("An edge at a box of several genes applies to one or more of them.")
    return notes
