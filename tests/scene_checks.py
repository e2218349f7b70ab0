"""What must hold of any picture, checked by plain geometry and from the rendered text."""

from itertools import combinations

import numpy as np
from matplotlib.text import Text


def points_along(line):
    """Return points about half a point apart along a stroke: straight pieces and quadratic curves in turn."""
    pieces = []
    for start in range(0, len(line) - 1, 3):
        pieces.append(np.linspace(line[start], line[start + 1], 2 + int(2 * abs(line[start + 1] - line[start]))))
        if start + 3 < len(line):
            (first, control, last), t = line[start + 1 : start + 4], np.linspace(0, 1, 60)
            pieces.append((1 - t) ** 2 * first + 2 * t * (1 - t) * control + t**2 * last)
    return np.concatenate(pieces)


def depth_in(points, box):
    """Return how far inside a box each point is; outside, a negative number."""
    across = box.width / 2 - np.abs(np.real(points) - box.x - box.width / 2)
    return np.minimum(across, box.height / 2 - np.abs(np.imag(points) - box.y - box.height / 2))


def overlapping_boxes(scene):
    return [
        (a.genes, b.genes)
        for a, b in combinations(scene.boxes, 2)
        if a.x < b.x + b.width and b.x < a.x + a.width and a.y < b.y + b.height and b.y < a.y + a.height
    ]


def hidden_edges(scene):
    """Return the edges that pass behind a box, with that box."""
    return [
        (scene.boxes[edge.source].genes[0], scene.boxes[edge.target].genes[0], box.genes[0])
        for edge in scene.edges
        for points in [points_along(edge.line)]
        for box in scene.boxes
        if depth_in(points, box).max() > 0.3
    ]


def rendered_texts(ax):
    """Draw the figure, and return each text of the Axes that shows, with its extent in pixels."""
    ax.figure.canvas.draw()
    texts = [*ax.texts, ax.title, *(ax.get_legend().findobj(Text) if ax.get_legend() else [])]
    if ax.axison:
        for axis, (low, high) in ((ax.xaxis, sorted(ax.get_xlim())), (ax.yaxis, sorted(ax.get_ylim()))):
            ticks = zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=True)
            texts += [axis.label, *(text for text, place in ticks if low <= place <= high)]
    # The extent of an annotation would take in its arrow.
    return [(text, Text.get_window_extent(text)) for text in texts if text.get_visible() and text.get_text()]


def overlapping_texts(ax):
    upright = [(text.get_text(), extent) for text, extent in rendered_texts(ax) if not text.get_rotation() % 90]
    return [(first, second) for (first, a), (second, b) in combinations(upright, 2) if a.overlaps(b)]


def cut_off_texts(ax):
    page = ax.figure.bbox.padded(1)
    return [
        text.get_text() for text, box in rendered_texts(ax) if not (page.contains(*box.p0) and page.contains(*box.p1))
    ]


def gene_labels(ax):
    """Return the label of each gene in a pathway picture, by its ID."""
    return {text.get_gid().removeprefix("gene:"): text for text in ax.texts if text.get_gid()}
