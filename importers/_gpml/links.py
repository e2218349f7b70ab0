"""The links between the genes of a GPML map, and a count of the lines that give none."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pathgraph._graph.columns import ASSUMED, Columns
from pathgraph.importers._gpml.boxes import Boxes
from pathgraph.importers._gpml.captions import is_destruction
from pathgraph.importers._gpml.compounds import Chain, CompoundRoutes
from pathgraph.importers._gpml.drawing import Line
from pathgraph.importers._gpml.heads import meaning
from pathgraph.importers._gpml.lines import Effect, Wiring
from pathgraph.importers._gpml.loose import join_loose_ends
from pathgraph.importers._links import Link


def gene_links(boxes: Boxes, *, through_compounds: bool) -> list[Link]:
    """Return the links between boxes of genes. Each line that is part of none is counted in the drawing's `skipped`."""
    drawing, genes = boxes.drawing, boxes.genes
    boxes.joined = join_loose_ends(drawing)
    wiring = Wiring(drawing, boxes.metabolites)
    links, with_compounds = [], []
    used: set[Line | None] = set()
    drawn = {line: _with_outcomes_traced(boxes, wiring, wiring.effects(line)) for line in drawing.lines}
    for line, effects in drawn.items():
        for effect in effects:
            source, target, sign, type, assumed, heads, _, host = effect
            first, second = genes(source), genes(target)
            if not (first and second):
                if (first or boxes.compounds(source)) and (second or boxes.compounds(target)):
                    with_compounds.append(effect)
            elif first != second or not _is_change_of_state(effect):
                words = _subtype(heads, assumed and sign != 0)
                links.append(Link(source, target, sign, type, words, False, 1, "", boxes.describe(effect)))
                used.update((line, host))
    if through_compounds and with_compounds:
        for chain in CompoundRoutes(boxes, wiring, with_compounds).chains():
            if genes(chain.source) != genes(chain.target):
                links.append(_through(boxes, chain))
                used.update(line for effect in chain.effects for line in (effect.line, effect.host))
    compound_lines = {effect.line for effect in with_compounds}
    for line, effects in drawn.items():
        if line in used or (line.graphical and not line.end_head):
            continue
        if line in compound_lines:
            why = "that join no two genes" if through_compounds else "(see through_compounds)"
            drawing.skipped[f"lines with a compound {why}"] += 1
        elif not (wiring.carries(line) and _joins_used_line(boxes, line, used)):
            drawing.skipped[_why_unused(boxes, line, effects)] += 1
    return links


def without_needless_marks(edges: Columns, ends: NDArray[np.int64]) -> tuple[Columns, NDArray[np.int64]]:
    """Take the mark off an assumed edge where another line states a sign for the same two genes."""
    marked = np.array([ASSUMED in words for words in edges["subtype"]], dtype=bool)
    stated = ~marked & (edges["sign"] != 0)
    if marked.any() and stated.any():
        pairs = (ends[0] << 32) + ends[1]
        known = set(pairs[stated].tolist())
        for row, pair in zip(np.flatnonzero(marked).tolist(), pairs[marked].tolist(), strict=True):
            if pair in known:
                edges["subtype"][row] = ";".join(word for word in edges["subtype"][row].split(";") if word != ASSUMED)
    return edges, ends


def _with_outcomes_traced(boxes: Boxes, wiring: Wiring, effects: list[Effect]) -> list[Effect]:
    """Where a line acts on one that leads only to a label or a shape, let it act on the genes that this starts from.

    What drives their destruction lowers them, and what blocks their action inhibits them. Any other line may just as
    well use them up as help them, so it has no sign.
    """
    if not effects or not all(effect.host is not None and boxes.is_outcome(effect.target) for effect in effects):
        return effects
    traced = []
    for effect in effects:
        assert effect.host is not None
        own, host = meaning(effect.heads[0]), meaning(effect.host.end_head)
        if is_destruction(boxes.drawing, effect.target) and host.type != "regulation":
            sign = -own.sign
        else:
            sign = -1 if own.sign < 0 and not host.converts else 0
        for source in wiring.sources(effect.host):
            if boxes.genes(source) and boxes.genes(source) != boxes.genes(effect.source):
                traced.append(effect._replace(target=source, sign=sign, type=own.type, assumed=True))
    return traced or effects


def _is_change_of_state(effect: Effect) -> bool:
    """Between two boxes of the same genes, a line shows them moved, modified or made, unless it is a regulation."""
    return effect.source != effect.target and meaning(effect.heads[0]).type != "regulation"


@lru_cache(maxsize=1024)
def _subtype(heads: tuple[str, ...], assumed: bool) -> str:
    return ";".join(sorted({*heads, ASSUMED} if assumed else {*heads}))


def _through(boxes: Boxes, chain: Chain) -> Link:
    words = tuple(head for effect in chain.effects for head in effect.heads)
    subtype = _subtype(
        (*words, "successive reactions") if chain.successive else words, chain.assumed and chain.sign != 0
    )
    via = " > ".join(name.replace(";", ",").replace(">", "") or "a compound" for name in chain.compounds)
    origin = ", then ".join(map(boxes.describe, chain.effects))
    type = "metabolic" if chain.successive else "indirect"
    return Link(chain.source, chain.target, chain.sign, type, subtype, False, len(chain.effects), via, origin)


def _joins_used_line(boxes: Boxes, line: Line, used: set[Line | None]) -> bool:
    anchors = boxes.drawing.anchors
    return any(anchors[end] in used for end in (line.start, line.end) if end in anchors)


def _why_unused(boxes: Boxes, line: Line, effects: list[Effect]) -> str:
    drawing = boxes.drawing
    if not (line.start and line.end):
        return "lines with a loose end"
    for end in (line.start, line.end):
        if not any(
            end in ids for ids in (drawing.nodes, drawing.groups, drawing.anchors, drawing.captions, drawing.stands_for)
        ):
            return "lines to an element that does not exist"
    if any(boxes.genes(effect.source) and boxes.genes(effect.target) for effect in effects):
        return "lines between two states of the same genes"
    if line.start in drawing.anchors or line.end in drawing.anchors:
        return "lines on an anchor that join no two genes"
    return "lines to a label, a shape, another pathway or a box with no gene"
