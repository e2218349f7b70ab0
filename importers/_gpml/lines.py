"""What acts on what, from the lines of a drawing and the anchors at which they meet."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pathgraph._files import limits
from pathgraph._graph import EDGE_TYPES
from pathgraph.errors import LimitError
from pathgraph.importers._gpml.drawing import Drawing, Line
from pathgraph.importers._gpml.heads import meaning


class Effect(NamedTuple):
    """One box acts on another through `line`, whose own head is `heads[0]`."""

    source: str
    target: str
    sign: int
    type: str
    assumed: bool
    heads: tuple[str, ...]
    line: Line
    host: Line | None = None
    """The line whose anchor it acts on."""


class _Outcome(NamedTuple):
    """A box that a line leads to, and what more of that line does to it."""

    target: str
    sign: int
    assumed: bool
    heads: tuple[str, ...]


class Wiring:
    """The lines of a drawing, followed through their anchors.

    A line whose head rests on an anchor acts on whatever the anchor's line leads to. A line that starts on an anchor is
    a branch, and shares that line's sources. A line with no head that touches an anchor adds a source.
    """

    def __init__(self, drawing: Drawing, compounds: set[str]) -> None:
        self._drawing, self._anchors, self._compounds = drawing, drawing.anchors, compounds
        self._branches: dict[Line, list[Line]] = defaultdict(list)
        self._joins: dict[Line, list[Line]] = defaultdict(list)
        self._known_sources: dict[Line, dict[str, bool]] = {}
        self._known_outcomes: dict[Line, set[_Outcome]] = {}
        self._work = 0
        for line in drawing.lines if self._anchors else ():
            if not line.end_head:
                for end in self._anchors.keys() & (line.start, line.end):
                    self._joins[self._anchors[end]].append(line)
            else:
                for tail, _, _ in _runs(line):
                    if tail in self._anchors:
                        self._branches[self._anchors[tail]].append(line)

    def effects(self, line: Line) -> list[Effect]:
        """Return what a line draws. One that only carries others draws nothing itself."""
        anchors = self._anchors
        if not line.end_head:
            return self._headless(line)
        found = []
        for tail, tip, head in _runs(line):
            sign, type, converts, assumed = meaning(head)
            # What joins a line with two heads could be on either side of it.
            plain = tail not in anchors and (line.start_head or line not in self._joins)
            for source, joined in ({tail: False} if plain else self.sources(line)).items():
                if tip not in anchors:
                    found.append(Effect(source, tip, sign, type, assumed or joined, (head,), line))
                    continue
                for outcome in self._outcomes(anchors[tip]):
                    heads, guessed = (head, *outcome.heads), assumed or joined or outcome.assumed
                    kind = type if converts else _type(heads)
                    found.append(
                        Effect(source, outcome.target, sign * outcome.sign, kind, guessed, heads, line, anchors[tip])
                    )
        self._spend(len(found))
        return found

    def carries(self, line: Line) -> bool:
        """Return whether a line with no head is part of another line."""
        return not line.end_head and (
            line in self._branches or line.start in self._anchors or line.end in self._anchors
        )

    def sources(self, line: Line) -> dict[str, bool]:
        """Return the boxes that a line starts from, and for each whether it only joins the line from the side."""
        if line not in self._known_sources:
            found: dict[str, bool] = {}
            seen, level = {(line, False)}, {(line, False)}
            for _ in range(limits.NESTING_DEPTH + 1):
                following = set()
                for part, joined in level:
                    following |= {(other, True) for other in self._joins.get(part, ())}
                    for tail in (part.start,) if part.end_head and not part.start_head else (part.start, part.end):
                        if tail in self._anchors:
                            following.add((self._anchors[tail], joined))
                        else:
                            found[tail] = found.get(tail, True) and joined
                if not (level := following - seen):
                    break
                seen |= level
            else:
                raise self._too_deep()
            self._spend(len(seen))
            self._known_sources[line] = found
        return self._known_sources[line]

    def _headless(self, line: Line) -> list[Effect]:
        if line.graphical:
            return []
        hosts = [self._anchors[end] for end in (line.start, line.end) if end in self._anchors]
        if not hosts:
            return [Effect(line.start, line.end, 0, "unknown", False, ("Line",), line)]
        if len(hosts) == 2 or (hosts[0].end_head and not hosts[0].start_head):
            return []  # It is among the sources of the line that it joins.
        box = line.end if line.start in self._anchors else line.start
        ends = [end for end in (hosts[0].start, hosts[0].end) if end not in self._anchors]
        return [Effect(box, end, 0, "unknown", False, ("Line",), line) for end in ends]

    def _outcomes(self, line: Line) -> set[_Outcome]:
        if line not in self._known_outcomes:
            found = set()
            # Each state is a line that is reached, with the sign so far and the heads that gave it.
            level: set[tuple[Line, int, bool, tuple[str, ...]]] = {(line, 1, False, ())}
            seen = {line}
            for _ in range(limits.NESTING_DEPTH + 1):
                following = set()
                for part, sign, assumed, heads in level:
                    following |= {(branch, sign, assumed, heads) for branch in self._branches.get(part, ())}
                    for tip, own, guessed, head in self._tips(part):
                        state = sign * own, assumed or guessed, tuple(sorted({*heads, head} - {""}))
                        if tip in self._anchors:
                            following.add((self._anchors[tip], *state))
                        else:
                            found.add(_Outcome(tip, *state))
                if not (level := {state for state in following if state[0] not in seen}):
                    break
                seen.update(state[0] for state in level)
                self._spend(len(level))
            else:
                raise self._too_deep()
            self._known_outcomes[line] = found
        return self._known_outcomes[line]

    def _tips(self, line: Line) -> Iterator[tuple[str, int, bool, str]]:
        """Yield where a line leads, the sign that it passes on, whether that is assumed, and its head."""
        if line.end_head:
            for _, tip, head in _runs(line):
                sign, _, converts, assumed = meaning(head)
                # An arrow to a compound is a reaction, so nothing is assumed in it.
                yield tip, 1 if converts else sign, assumed and tip not in self._compounds, head
        elif hosts := [end for end in (line.start, line.end) if end in self._anchors]:
            yield from ((end, 1, False, "") for end in hosts)
        elif line not in self._branches:
            yield from ((end, 0, False, "Line") for end in (line.start, line.end))

    def _spend(self, steps: int) -> None:
        self._work += steps
        if self._work > limits.EDGES_PER_RELATION:
            raise LimitError(f"{self._drawing.name}: anchors join over {limits.EDGES_PER_RELATION:,} pairs of boxes.")

    def _too_deep(self) -> LimitError:
        return LimitError(f"{self._drawing.name}: lines rest on other lines more than {limits.NESTING_DEPTH} deep.")


def _runs(line: Line) -> tuple[tuple[str, str, str], ...]:
    """Return the tail, the tip and the head of each direction in which a line with a head runs."""
    forward = line.start, line.end, line.end_head
    return (forward, (line.end, line.start, line.start_head)) if line.start_head else (forward,)


def _type(heads: tuple[str, ...]) -> str:
    """Whatever acts on a transcription changes expression. Otherwise a line's own head gives the type."""
    return EDGE_TYPES[0] if any(meaning(head).type == EDGE_TYPES[0] for head in heads) else meaning(heads[0]).type
