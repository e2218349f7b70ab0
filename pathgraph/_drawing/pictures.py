"""A pathway's picture for the plots and the report: its wiring, and as tiles the genes that this has no room for."""

from collections.abc import Collection, Mapping
from math import ceil

from pathgraph import Pathway
from pathgraph._drawing.cells import FONT_SIZE, Box, Cell
from pathgraph._drawing.scene import MAX_BOXES, Layout, Scene, build_scene
from pathgraph._drawing.selection import MARKED
from pathgraph._drawing.words import Measure, one_line

_LEADING = 20  # This many of the most changed genes are in every picture.
_TILES_PER_BOX, _TILE_HEIGHT, _LEAST_WIDTH, _GAP = 2.5, 12.0, 400.0, 12.0


def pathway_scene(
    pathway: Pathway,
    scores: Mapping[str, float],
    measure: Measure,
    *,
    shifts: Mapping[str, float],
    marked: Collection[str] = (),
    signed: bool = True,
    layout: Layout = "auto",
    max_boxes: int = MAX_BOXES,
) -> Scene:
    """Lay out a pathway so that its `marked` genes and those with the highest `scores` show, wired or not.

    Tiles are in the order of the `shifts`.
    """
    symbols = pathway.nodes["symbol"].to_dict()
    scores = {gene: score + MARKED * (gene in marked) for gene, score in scores.items() if gene in symbols}
    best = sorted(scores, key=lambda gene: -scores[gene])

    def tiles(genes: list[str], heading: str, top: float, width: float) -> Box:
        genes = sorted(genes, key=lambda gene: -shifts.get(gene, 0))
        return _tiles({gene: one_line(symbols[gene], 20) for gene in genes}, heading, measure, top, width)

    if not pathway.n_edges and best and layout != "source":
        shown = best[: ceil(_TILES_PER_BOX * max_boxes)]
        box = tiles(shown, "", 0, _LEAST_WIDTH)
        which = f"the {len(shown):,} that changed most of " if len(shown) < len(best) else ""
        note = f"Showing {which}its {len(best):,} measured genes, of {len(symbols):,} in all."
        return Scene(box.width, box.height, [box], [], ["This pathway has no wiring.", note])
    telling = "the most changed, the best connected"
    scene = build_scene(pathway, scores, measure, telling=telling, signed=signed, layout=layout, max_boxes=max_boxes)
    if scene.edges and (pathway.edges["type"] == "metabolic").any():
        scene.notes.append("An arrow between enzymes may join successive reactions.")
    drawn = {cell.gene for cell in scene.cells}
    # A map with little wiring has room for many more.
    wanted = best[: max(_LEADING + len(marked), max_boxes * 3 // 2 - 2 * len(drawn))]
    absent = [gene for gene in wanted if gene not in drawn]
    if not absent:
        return scene
    heading = "The most changed of the other genes"
    box = tiles(absent, heading, scene.height + _GAP, max(scene.width, _LEAST_WIDTH))
    notes = [note.replace("Not drawn:", "Not in the wiring:") for note in scene.notes]
    return Scene(max(scene.width, box.width), box.y + box.height, [*scene.boxes, box], scene.edges, notes)


def _tiles(labels: Mapping[str, str], heading: str, measure: Measure, top: float, room: float) -> Box:
    """Return one box of equal cells in rows, below a cell for the heading."""
    width = max(map(measure, labels.values())) * FONT_SIZE + 10
    columns = max(1, min(int(room // width), len(labels)))
    width = max(width, (measure(heading) * FONT_SIZE + 10) / columns)
    cells = [Cell(0, top, columns * width, _TILE_HEIGHT, "", heading)] if heading else []
    first = top + _TILE_HEIGHT * len(cells)
    cells += [
        Cell(place % columns * width, first + place // columns * _TILE_HEIGHT, width, _TILE_HEIGHT, gene, label)
        for place, (gene, label) in enumerate(labels.items())
    ]
    return Box(0, top, columns * width, cells[-1].y + _TILE_HEIGHT - top, cells, list(labels))
