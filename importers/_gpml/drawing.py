"""The boxes, groups and lines of one GPML file, the same for GPML2013a and GPML2021."""

from collections import Counter
from dataclasses import dataclass
from math import isfinite, nan
from typing import NamedTuple, TypeAlias

from lxml import etree

from pathgraph._files import limits
from pathgraph.errors import FileFormatError, LimitError

Place: TypeAlias = tuple[float, float, float, float]
"""The centre (x, y), width and height of a box."""

NO_PLACE: Place = (nan, nan, nan, nan)
_NO_HEAD = frozenset({None, "", "Line", "Undirected"})


class _Spelling(NamedTuple):
    """What a version of GPML calls each attribute."""

    id: str
    ref: str
    group: str
    label: str
    type: str
    database: str
    identifier: str
    head: str
    shape: str
    point: tuple[str, str]
    place: tuple[str, str, str, str]


_2013A = _Spelling(
    *("GraphId", "GraphRef", "GroupRef", "TextLabel", "Type", "Database", "ID", "ArrowHead", "ShapeType"),
    point=("X", "Y"),
    place=("CenterX", "CenterY", "Width", "Height"),
)
_2021 = _Spelling(
    *("elementId", "elementRef", "groupRef", "textLabel", "type", "dataSource", "identifier", "arrowHead", "shapeType"),
    point=("x", "y"),
    place=("centerX", "centerY", "width", "height"),
)


class Node(NamedTuple):
    """A DataNode: a gene, a compound, or something else such as another pathway."""

    label: str
    type: str
    database: str
    identifier: str
    place: Place


@dataclass(slots=True, eq=False)
class Line:
    """A line. Each end rests on an ID, or is '' where it is loose. A line with one head runs from `start` to `end`."""

    id: str
    start: str
    end: str
    start_head: str
    end_head: str
    points: list[etree._Element]
    graphical: bool


class Drawing:
    """A parsed file, and a count of what could not be used in it."""

    def __init__(self, root: etree._Element, name: str) -> None:
        self.name = name
        self.skipped: Counter[str] = Counter()
        self.nodes: dict[str, Node] = {}
        self.groups: dict[str, list[str]] = {}
        """The IDs of the members of each group."""
        self.lines: list[Line] = []
        self.anchors: dict[str, Line] = {}
        """The line on which each anchor lies."""
        self.captions: dict[str, etree._Element] = {}
        """The labels and shapes."""
        self.stands_for: dict[str, str] = {}
        """The node that each state marks, and the group that an alias or a grouped caption names."""
        self.elements: dict[str, etree._Element] = {}
        """The DataNodes, labels, shapes and groups."""
        self.strokes: list[tuple[etree._Element, list[etree._Element], list[etree._Element]]] = []
        """Every line of the file with its points and anchors, whether or not it joins anything."""
        self.prefix = prefix = root.tag[: root.tag.find("}") + 1]
        new = prefix.endswith("2021}") or "title" in root.attrib
        self.spelling = spelling = _2021 if new else _2013A
        self._memberships: list[tuple[str, str]] = []
        self._members: dict[str, list[str]] = {}
        for element in root.iter(prefix + "DataNode"):
            self._add_node(element)
        self._add_lines(root)
        for element in root.iter(prefix + "Label", prefix + "Shape"):
            self.captions[self._register(element)] = element
        for element in root.iter(prefix + "State"):
            marked = element.get(spelling.ref) or next(
                (node.get(spelling.id) for node in element.iterancestors(prefix + "DataNode")), ""
            )
            if id := element.get(spelling.id):
                self.stands_for[id] = marked or ""
        self._add_groups(list(root.iter(prefix + "Group")), "elementId" if new else "GroupId")

    def members(self, id: str) -> list[str]:
        """Return the DataNodes that an ID stands for: itself, or the members of a group, nested too."""
        if id not in self._members:
            seen, level = {id}, {id}
            for _ in range(limits.NESTING_DEPTH + 1):
                aliases = {self.stands_for[part] for part in level if part in self.stands_for}
                if not (level := aliases.union(*(self.groups.get(part, ()) for part in level)) - seen):
                    break
                seen |= level
            else:
                raise LimitError(f"{self.name}: group {id} is nested more than {limits.NESTING_DEPTH} deep.")
            self._members[id] = sorted(seen & self.nodes.keys())
        return self._members[id]

    def path(self, line: Line) -> list[tuple[float, float]]:
        """Return the points of a line, from its start to its end; none if any is unreadable."""
        x, y = self.spelling.point
        try:
            return [(float(point.get(x, "")), float(point.get(y, ""))) for point in line.points]
        except ValueError:
            return []

    def caption_place(self, id: str) -> Place:
        """Return where a label or shape is drawn."""
        return self._place(self.captions[id].find(self.prefix + "Graphics"))

    def caption_text(self, id: str) -> str:
        """Return the text of a label or shape, on one line."""
        return " ".join(self.captions[id].get(self.spelling.label, "").split())

    def caption_shape(self, id: str) -> str:
        """Return the name of the outline of a label or shape, or ''."""
        graphics = self.captions[id].find(self.prefix + "Graphics")
        return "" if graphics is None else graphics.get(self.spelling.shape, "")

    def is_membrane(self, id: str) -> bool:
        """Return whether a shape has a double outline, as a cell or an organelle has."""
        return any("Double" in (child.get("Value"), child.get("borderStyle")) for child in self.captions[id])

    def is_label(self, id: str) -> bool:
        """Return whether a caption is a label, and not a shape."""
        return self.captions[id].tag == self.prefix + "Label"

    def _register(self, element: etree._Element) -> str:
        """Return the ID of an element, and note its group. One with no ID gets one that no file can hold."""
        id = element.get(self.spelling.id) or f"\0{len(self.elements)}"
        if id in self.elements:
            raise FileFormatError(f"{self.name}, line {element.sourceline}: the ID {id!r} is used twice.")
        self.elements[id] = element
        if group := element.get(self.spelling.group):
            self._memberships.append((id, group))
        return id

    def _place(self, graphics: etree._Element | None) -> Place:
        if graphics is None:
            return NO_PLACE
        get, (x, y, width, height) = graphics.get, self.spelling.place
        try:
            place = float(get(x, "")), float(get(y, "")), float(get(width, "")), float(get(height, ""))
        except ValueError:
            return NO_PLACE
        return place if isfinite(sum(place)) else NO_PLACE

    def _add_node(self, element: etree._Element) -> None:
        spelling, id = self.spelling, self._register(element)
        database, identifier, place, cut = "", "", NO_PLACE, len(self.prefix)
        for child in element:
            if (tag := child.tag[cut:]) == "Graphics":
                place = self._place(child)
            elif tag == "Xref":
                database, identifier = child.get(spelling.database, ""), child.get(spelling.identifier, "").strip()
        label = " ".join(element.get(spelling.label, "").split())
        self.nodes[id] = Node(label, element.get(spelling.type, "").lower(), database, identifier, place)
        if spelling is _2021 and (group := element.get("aliasRef")):
            self.stands_for[id] = group

    def _add_lines(self, root: etree._Element) -> None:
        """One walk finds the lines with their points and anchors, which is far quicker than a walk of each line."""
        # Before 2013, every line was a Line.
        tags = [self.prefix + tag for tag in ("Point", "Anchor", "GraphicalLine", "Interaction", "Line")]
        point, anchor, graphical = tags[:3]
        points: list[etree._Element] = []
        anchors: list[etree._Element] = []
        for element in root.iter(*tags):
            if (tag := element.tag) == point:
                points.append(element)
            elif tag == anchor:
                anchors.append(element)
            else:
                points, anchors = [], []
                self.strokes.append((element, points, anchors))
        for element, points, anchors in self.strokes:
            ids = [each.get(self.spelling.id, "") for each in anchors]
            self._add_line(element, points, ids, element.tag == graphical)

    def _add_line(
        self, element: etree._Element, points: list[etree._Element], anchors: list[str], graphical: bool
    ) -> None:
        id, ref, head = self.spelling.id, self.spelling.ref, self.spelling.head
        if len(points) < 2:
            self.skipped["lines with fewer than two points"] += not graphical
            return
        first, last = points[0].get(head), points[-1].get(head)
        start_head, end_head = "" if first in _NO_HEAD else first or "", "" if last in _NO_HEAD else last or ""
        if start_head and not end_head:
            start_head, end_head, points = "", start_head, points[::-1]
        start, end = points[0].get(ref, ""), points[-1].get(ref, "")
        # A graphical line is meant as decoration, but authors also use it as they would an interaction.
        if graphical and not anchors and not (end_head and start and end):
            self.skipped["graphical lines with a head and a loose end"] += bool(end_head)
            return
        line = Line(element.get(id, ""), start, end, start_head, end_head, points, graphical)
        self.lines.append(line)
        for anchor in filter(None, anchors):
            if self.anchors.setdefault(anchor, line) is not line:
                raise FileFormatError(f"{self.name}, line {element.sourceline}: the ID {anchor!r} is used twice.")

    def _add_groups(self, elements: list[etree._Element], key: str) -> None:
        """In GPML2013a, members name a group by one of its IDs, and lines by the other."""
        by_key: dict[str, list[str]] = {}
        for element in elements:
            self.groups[id := self._register(element)] = []
            by_key.setdefault(element.get(key, ""), []).append(id)
        for member, group in self._memberships:
            self.skipped["members of a group that does not exist"] += group not in by_key
            for id in by_key.get(group, ()):
                self.groups[id].append(member)
            if member in self.captions and len(by_key.get(group, ())) == 1:
                self.stands_for[member] = by_key[group][0]
