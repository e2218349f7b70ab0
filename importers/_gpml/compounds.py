"""Links between the genes of a GPML map that pass through compounds."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pathgraph._files import limits
from pathgraph.errors import LimitError
from pathgraph.importers._gpml.boxes import Boxes
from pathgraph.importers._gpml.drawing import Line
from pathgraph.importers._gpml.heads import meaning
from pathgraph.importers._gpml.lines import Effect, Wiring
from pathgraph.importers._gpml.naming import is_everywhere


class Chain(NamedTuple):
    """The effects that lead from one box of genes to another, and the compounds between them."""

    source: str
    target: str
    sign: int
    assumed: bool
    effects: tuple[Effect, ...]
    compounds: tuple[str, ...]
    successive: bool = False
    """Whether the target is an enzyme that uses the last compound."""


class CompoundRoutes:
    """The effects that have a compound at an end, arranged to be followed from gene to gene."""

    def __init__(self, boxes: Boxes, wiring: Wiring, effects: list[Effect]) -> None:
        self._boxes = boxes
        self._starts: dict[str, list[Effect]] = defaultdict(list)
        self._leaving: dict[str, list[Effect]] = defaultdict(list)
        self._users: dict[str, set[Effect]] = defaultdict(set)
        catalysed = set()
        for effect in effects:
            if boxes.genes(effect.source) and boxes.compounds(effect.target):
                self._starts[effect.source].append(effect)
                if effect.host is not None and effect.sign > 0 and _is_reaction(effect.host):
                    catalysed.add(effect.host)
                    for substrate in wiring.sources(effect.host):
                        for compound in self._passable(substrate):
                            self._users[self._identity(compound)].add(effect._replace(target=""))
        for effect in effects:
            # A reaction with an enzyme is passed by way of that enzyme, so that only successive ones are joined.
            lines = effect.line, effect.host, boxes.drawing.anchors.get(effect.line.start)
            if not catalysed.isdisjoint(lines) and _is_reaction(effect.line) and not boxes.genes(effect.target):
                continue
            for compound in self._passable(effect.source):
                self._leaving[compound].append(effect)

    def chains(self) -> list[Chain]:
        """Follow gene -> compound -> ... -> gene. Signs multiply, and only the shortest chains pass a compound."""
        found: list[Chain] = []
        for source, effects in self._starts.items():
            found += self._from(source, effects)
            if len(found) > limits.EDGES_PER_RELATION:
                raise LimitError(
                    f"{self._boxes.drawing.name}: compounds join over {limits.EDGES_PER_RELATION:,} pairs of boxes."
                )
        return found

    def _from(self, source: str, first: list[Effect]) -> Iterator[Chain]:
        seen: set[str] = set()
        arriving = [self._extended(Chain(source, source, 1, False, (), ()), effect) for effect in first]
        for _ in range(limits.NESTING_DEPTH + 1):
            # Of the chains that reach a compound alike, the first by name is kept, whatever the order of the file.
            level: dict[tuple[str, int, bool], Chain] = {}
            for chain in sorted(arriving, key=self._order) if len(arriving) > 1 else arriving:
                for compound in self._passable(chain.target):
                    if compound not in seen:
                        level.setdefault((compound, chain.sign, chain.assumed), chain)
            if not level:
                return
            seen.update(key[0] for key in level)
            arriving = []
            for (compound, sign, assumed), chain in level.items():
                passed = (*chain.compounds, self._boxes.drawing.nodes[compound].label)
                for use in self._users.get(self._identity(compound), ()):
                    if use.source != source and use.host is not chain.effects[-1].host:
                        yield Chain(
                            source, use.source, sign, assumed or use.assumed, (*chain.effects, use), passed, True
                        )
                for effect in self._leaving.get(compound, ()):
                    arriving.append(self._extended(chain._replace(compounds=passed), effect))
                    if self._boxes.genes(effect.target) and effect.target != source:
                        yield arriving[-1]
        raise LimitError(f"{self._boxes.drawing.name}: a chain of compounds is over {limits.NESTING_DEPTH} long.")

    def _extended(self, chain: Chain, effect: Effect) -> Chain:
        between_compounds = chain.effects and not self._boxes.genes(effect.target) and effect.host is None
        # Where a compound is converted, more of it gives more of what follows.
        sign = 1 if meaning(effect.heads[0]).converts else effect.sign
        assumed = chain.assumed or (effect.assumed and not between_compounds)
        return Chain(chain.source, effect.target, chain.sign * sign, assumed, (*chain.effects, effect), chain.compounds)

    def _order(self, chain: Chain) -> tuple[object, ...]:
        return chain.compounds, [(self._boxes.describe(effect), effect.heads) for effect in chain.effects]

    def _passable(self, box: str) -> list[str]:
        nodes = self._boxes.drawing.nodes
        return [compound for compound in self._boxes.compounds(box) if not is_everywhere(nodes[compound])]

    def _identity(self, compound: str) -> str:
        """A compound that is drawn twice is the same substrate in both places."""
        node = self._boxes.drawing.nodes[compound]
        return f"{node.database}:{node.identifier.removeprefix('CHEBI:')}" if node.identifier else node.label


def _is_reaction(line: Line) -> bool:
    head = meaning(line.end_head)
    return head.converts or head.assumed or not line.end_head
