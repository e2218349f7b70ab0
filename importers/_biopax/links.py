"""What a conversion yields: edges from some genes to others, before they are multiplied out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pathgraph._files import limits
from pathgraph.errors import LimitError
from pathgraph.importers._biopax.model import Control, Form

_LONGEST_CHAIN = 30


class Step(NamedTuple):
    """One reaction's or control's effect of `source` on something else."""

    source: Form | Control
    sign: int
    word: str
    text: str
    origin: str


@dataclass(eq=False, slots=True)
class Route:
    """A step and all that follow it. Routes share their ends."""

    step: Step
    rest: "Route | None" = None

    def describe(self, distance: int) -> tuple[str, str]:
        """Return the steps in words, and their IDs in the file."""
        steps = [step for _, step in zip(range(_LONGEST_CHAIN), self._steps(), strict=False)]
        more = f" > and {distance - len(steps):,} more" if distance > len(steps) else ""
        return " > ".join([step.text for step in steps]) + more, " > ".join([step.origin for step in steps]) + more

    def _steps(self) -> Iterator[Step]:
        route: Route | None = self
        while route:
            yield route.step
            route = route.rest


class Link(NamedTuple):
    """An edge from each source to each target."""

    sources: Collection[str]
    targets: Collection[str]
    sign: int
    type: str
    distance: int
    routes: tuple[Route, ...]
    """One, or two that disagree."""


def check_expansion(count: int, origin: str) -> None:
    """Refuse a reaction that stands for too many edges."""
    if count > limits.EDGES_PER_RELATION:
        raise LimitError(
            f"the interaction {origin} expands to {count:,} edges, and the limit is {limits.EDGES_PER_RELATION:,}. "
            "Look for a family or complex that holds far too many members."
        )
