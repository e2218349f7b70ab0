"""A scene painted with matplotlib, between its heading and its key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isnan, nan
from numbers import Real
from typing import TypeAlias, get_args

from matplotlib.axes import Axes

from pathgraph._drawing import colours
from pathgraph._drawing.cells import FONT_SIZE, Rectangle
from pathgraph._drawing.published.diagram import Diagram, Figure
from pathgraph._drawing.published.paths import polygon, rectangle
from pathgraph._drawing.scene import Layout, Scene
from pathgraph._drawing.strokes import stroke
from pathgraph._drawing.words import wrapped
from pathgraph._files.limits import PICTURE_BOXES
from pathgraph._messages import check_choice, check_count
from pathgraph.errors import InputError, LimitError
from pathgraph.pl._sheet import Zoom, draw_stroke, fill, paint_diagram, paint_figure, sheet_axes, write
from pathgraph.pl._text import measurer, plain

Sample: TypeAlias = list[Figure] | int
"""What stands beside a name in the key: some figures, or the sign of an edge."""

_MARGIN, _LEAST_WIDTH, _TITLE_SIZE, _LINE, _KEY_LINE, _BAR_WIDTH, _BAR_STEPS = 6, 360, 10, 10, 13, 90, 64
_EDGE_NAMES = {1: "activates", -1: "inhibits", 0: "no sign"}
_FACTOR_NAMES = {1: "more active factor", -1: "less active factor"}


@dataclass(frozen=True)
class Scale:
    """The genes' values, and the colours that stand for them."""

    name: str
    values: Mapping[str, float]
    limit: float
    missing: str = "not measured"
    centred: bool = True

    @property
    def stops(self) -> Sequence[str]:
        """The colours from one end to the other."""
        return colours.DIVERGING if self.centred else colours.SEQUENTIAL

    def colour(self, gene: str) -> str:
        """Return a gene's fill."""
        share = self.values.get(gene, nan) / self.limit
        return (
            colours.UNMEASURED
            if isnan(share)
            else colours.blend(self.stops, (share + 1) / 2 if self.centred else share)
        )


@dataclass(frozen=True)
class Membership:
    """Which genes are in a list: their value is 1, and that of the background is 0."""

    values: Mapping[str, float]
    missing: str = "not in the background"

    def colour(self, gene: str) -> str:
        """Return a gene's fill."""
        if gene not in self.values:
            return colours.UNMEASURED
        return colours.LISTED if self.values[gene] else "#ffffff"


@dataclass(frozen=True)
class Outline:
    """Genes that stand out, and what the key calls them."""

    name: str
    genes: frozenset[str]
    colour: str = colours.INK
    width: float = 0.9


@dataclass(frozen=True)
class Map:
    """All that a pathway picture shows."""

    scene: Scene | Diagram
    title: str
    about: Sequence[str]
    scale: Scale | Membership
    outlines: Sequence[Outline] = field(default_factory=list)
    fade: bool = False  # whether the edges outside the outlined genes step back
    factors: Mapping[str, int] = field(default_factory=dict)  # the sign of each active one, by gene


def paint(picture: Map, ax: Axes | None) -> Axes:
    """Paint a picture into `ax`, or into a new figure at its natural size."""
    scene, measure = picture.scene, measurer()
    width = max(scene.width, _LEAST_WIDTH)
    left = (scene.width - width) / 2
    title = wrapped(picture.title, width / _TITLE_SIZE, measurer("bold"))
    about = [line for text in picture.about for line in wrapped(text, width / FONT_SIZE, measure)]
    notes = wrapped(" ".join(scene.notes), width / FONT_SIZE, measure) if scene.notes else []
    entries = _key_entries(picture, left, width, scene.height + 16)
    about_top = -8 - _LINE * len(about)
    top = about_top - 2 - 1.4 * _TITLE_SIZE * len(title) - _MARGIN
    notes_top = max([scene.height + 38, *(y + _KEY_LINE / 2 for _, y, _, _ in entries)]) + 3
    sheet = Rectangle(left - _MARGIN, top, width + 2 * _MARGIN, notes_top + _LINE * len(notes) + _MARGIN - top)

    ax = sheet_axes(ax, sheet)
    place = {"x": _MARGIN / sheet.width, "y": 1 - (about_top - 2 - top) / sheet.height, "ha": "left", "va": "bottom"}
    ax.set_title("\n".join(title), loc="center", pad=0, **plain(_TITLE_SIZE, fontweight="bold", **place))
    if isinstance(scene, Diagram):
        paint_diagram(ax, scene, picture.scale.colour)
    else:
        _paint_edges(ax, scene, picture)
        _paint_boxes(ax, scene, picture)
    _paint_marks(ax, picture)
    if isinstance(picture.scale, Scale):
        _paint_bar(ax, picture.scale, scene, left, scene.height + 16)
    for x, y, sample, name in entries:
        if isinstance(sample, int):
            draw_stroke(ax, stroke([complex(x, y), complex(x + 17, y)], sample), colours.EDGES[sample])
        else:
            for figure in sample:
                paint_figure(ax, figure._replace(path=figure.path.placed(complex(x, y)), is_edge=False))
        write(ax, x + 20, y, name, FONT_SIZE)
    for first, lines in ((about_top, about), (notes_top, notes)):
        for number, line in enumerate(lines):
            write(ax, left, first + _LINE * (number + 0.5), line, FONT_SIZE, color=colours.MUTED)
    Zoom(ax)
    return ax


def _paint_edges(ax: Axes, scene: Scene, picture: Map) -> None:
    for edge in sorted(scene.edges, key=lambda edge: abs(edge.sign)):
        ends = scene.boxes[edge.source].genes, scene.boxes[edge.target].genes
        if not picture.fade:
            draw_stroke(ax, edge, colours.EDGES[edge.sign])
        elif any(all(outline.genes.intersection(genes) for genes in ends) for outline in picture.outlines):
            draw_stroke(ax, edge, colours.EDGES[edge.sign], width=1.2, zorder=2.5)
        else:
            draw_stroke(ax, edge, colours.blend([colours.EDGES[edge.sign], "#ffffff"], 0.55), width=0.6)


def _paint_boxes(ax: Axes, scene: Scene, picture: Map) -> None:
    cells = scene.cells
    frames = [box for box in scene.boxes if len(box.cells) > 1]
    fill(ax, frames, facecolors="white", edgecolors=colours.FAINT, linewidths=0.5, zorder=4)
    fills = [picture.scale.colour(cell.gene) if cell.gene else "#ffffff" for cell in cells]
    fill(ax, cells, facecolors=fills, edgecolors=colours.FAINT, linewidths=0.4, zorder=4, gid="cells")
    for cell, colour in zip(cells, fills, strict=True):
        ink = colours.ink_on_all([colour]) if cell.gene else colours.MUTED
        centre = cell.x + cell.width / 2, cell.y + cell.height / 2
        write(
            ax, *centre, cell.label, FONT_SIZE, ha="center", color=ink, gid=f"gene:{cell.gene}" if cell.gene else None
        )


def _paint_marks(ax: Axes, picture: Map) -> None:
    """Outline the genes that stand out, and set a triangle on each active factor."""
    cells = picture.scene.cells
    # Among the heavy lines of a published drawing, a mark must be bolder.
    weight = 1.6 * picture.scene.zoom if isinstance(picture.scene, Diagram) else 1
    for outline in picture.outlines:
        marked = [cell for cell in cells if cell.gene in outline.genes]
        fill(ax, marked, facecolors="none", edgecolors=outline.colour, linewidths=weight * outline.width, zorder=4.5)
    for cell in cells:
        sign = picture.factors.get(cell.gene)
        if sign:
            paint_figure(ax, _triangle(complex(cell.x - 2 * weight, cell.y + cell.height / 2), sign, weight), zorder=7)


def _triangle(centre: complex, sign: int, size: float = 1) -> Figure:
    path = polygon(-4.5j, 4.2 + 3.3j, -4.2 + 3.3j).placed(centre, sign * size)
    return Figure(path, "#ffffff", colours.UP if sign > 0 else colours.DOWN, 0.6 * size)


def _swatch(colour: str, border: str = colours.FAINT, width: float = 0.4) -> list[Figure]:
    return [Figure(rectangle(2, -4, 14, 8), border, colour, width)]


def _paint_bar(ax: Axes, scale: Scale, scene: Scene | Diagram, x: float, y: float) -> None:
    step = _BAR_WIDTH / _BAR_STEPS
    write(ax, x, y, scale.name, FONT_SIZE)
    # Each step runs to the bar's end, under the later ones, so that no viewer shows seams.
    steps = [Rectangle(x + step * number, y + 6, _BAR_WIDTH - step * number, 6) for number in range(_BAR_STEPS)]
    fills = [colours.blend(scale.stops, number / (_BAR_STEPS - 1)) for number in range(_BAR_STEPS)]
    fill(ax, steps, facecolors=fills, linewidths=0)
    fill(ax, steps[:1], facecolors="none", edgecolors=colours.FAINT, linewidths=0.4)
    shown = [scale.values.get(cell.gene, nan) for cell in scene.cells]
    high = f"≥ {scale.limit:g}" if any(value > scale.limit for value in shown) else f"{scale.limit:g}"
    low = f"≤ −{scale.limit:g}" if any(value < -scale.limit for value in shown) else f"−{scale.limit:g}"
    ticks = {"left": low, "center": "0", "right": high} if scale.centred else {"left": "0", "right": high}
    for side, text in ticks.items():
        write(ax, x + _BAR_WIDTH * {"left": 0, "center": 0.5, "right": 1}[side], y + 18, text, FONT_SIZE - 1, ha=side)


def _key_samples(picture: Map) -> list[tuple[Sample, str]]:
    """Return the sample and the name of each entry that the picture needs."""
    scene, scale = picture.scene, picture.scale
    genes = {cell.gene for cell in scene.cells if cell.gene or isinstance(scene, Diagram)}
    samples: list[tuple[Sample, str]] = []
    if isinstance(scale, Membership):
        samples += [(_swatch(colours.LISTED), "in the list"), (_swatch("#ffffff"), "not in the list")]
    if any(scale.colour(gene) == colours.UNMEASURED for gene in genes):
        samples.append((_swatch(colours.UNMEASURED), scale.missing))
    for outline in picture.outlines:
        if outline.genes & genes:
            samples.append((_swatch("#ffffff", outline.colour, outline.width), outline.name))
    active = {picture.factors.get(gene) for gene in genes}
    samples += [([_triangle(11, sign)], name) for sign, name in _FACTOR_NAMES.items() if sign in active]
    if isinstance(scene, Diagram):
        return samples + [(figures, name) for name, figures in scene.samples]
    signs = {edge.sign for edge in scene.edges}
    return samples + [(sign, name) for sign, name in _EDGE_NAMES.items() if sign in signs]


def _key_entries(picture: Map, left: float, width: float, y: float) -> list[tuple[float, float, Sample, str]]:
    """Return the place, sample and name of each entry of the key, in rows beside the colour bar."""
    measure, samples, start = measurer(), _key_samples(picture), left
    if isinstance(picture.scale, Scale):
        start += max(_BAR_WIDTH, measure(picture.scale.name) * FONT_SIZE) + 18
    entries, x, y = [], start, y + 9
    for sample, name in samples:
        length = 20 + measure(name) * FONT_SIZE
        if x > start and x + length > left + width:
            x, y = start, y + _KEY_LINE
        if x + length > left + width:  # too long for the room beside the bar, so it goes below
            x, y = left, max(y, picture.scene.height + 48)
        entries.append((x, y, sample, name))
        x += length + 10
    return entries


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


def shown_limit(scene: Scene | Diagram, values: dict[str, float]) -> float:
    """Return the end of a colour scale that suits the genes in a scene."""
    return colours.scale_limit(values.get(gene, 0) for gene in {cell.gene for cell in scene.cells})
