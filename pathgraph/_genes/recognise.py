"""Which species a study's genes are of, by their names."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from pathgraph._genes.species import HUMAN_AND_MOUSE, SPECIES, Organism
from pathgraph._genes.spellings import (
    are_crowded,
    are_entrez_ids,
    bare_numbers,
    numbers_among,
    plainer,
    several,
    spread,
)
from pathgraph._genes.table import GeneTable, kinds_of, shipped_genes

LEAST_SHARE = 0.3
"""The share of some names that a species must know, for them to be its genes."""
NEAR_TIE = 0.9
"""A species that knows this share of what the best one knows fits about as well."""
_LEAST_MARKS = 3

_LOOK_ALIKES = (("human", "pig", "cow", "dog", "chicken", "macaque"), ("mouse", "rat"))
_MARKS = re.compile(
    "\n(?:" + "|".join(f"(?P<{organism}>{species.marks})" for organism, species in SPECIES.items()) + ")", re.MULTILINE
)


class Guess(NamedTuple):
    """A species, and the others that the names fit about as well."""

    organism: Organism
    rivals: tuple[Organism, ...] = ()


class Known(NamedTuple):
    """How many names a species knows, and how many of those are IDs, which no other species can share."""

    names: int
    ids: int


@lru_cache(maxsize=8)  # Each database that is attached to a study asks again.
def recognise(names: tuple[str, ...], *, typed: bool = False, hasty: bool = False) -> Guess | None:
    """Return the species that knows most of the names, or None if none knows enough.

    A species' table is opened only if those before it leave a doubt, so that a human study reads only the human one.
    `hasty` gives up where it would have to open them all. `typed` names may be in the wrong letter case,
    though the species whose own spelling they have goes first.
    """
    evidence = _Evidence(bare_numbers(list(dict.fromkeys(filter(None, names)))), typed=typed)
    exact = evidence.best(hasty=hasty)
    if not typed or hasty or (exact and evidence.settles(evidence.known(exact.organism))):
        return exact
    # Capitals are how human genes are spelled, and so say nothing against a species that fits.
    respelled = [name for name in evidence.sample if exact is None or not name.isupper()]
    folded = evidence.best(respelled=respelled)
    if exact is None or folded is None:
        return exact or folded
    ours, theirs = (evidence.known(guess.organism, respelled).names for guess in (exact, folded))
    return exact if ours >= NEAR_TIE * theirs else folded


def marks_among(names: Iterable[str]) -> Counter[Organism]:
    """Count, for each species, the names of a form that only it has, such as ENSRNOG00000010756 or RT1-A1."""
    return Counter(str(found.lastgroup) for found in _MARKS.finditer("\n" + "\n".join(names)))


def known_names(organism: Organism, names: Iterable[str], *, aliases: bool = False) -> list[str]:
    """Return the names that are a species' IDs or current symbols, exactly as they are spelled."""
    table = shipped_genes(organism)
    return [name for name in names if _kind_in(organism, table, name, aliases)]


def _kind_in(organism: Organism, table: GeneTable, name: str, aliases: bool) -> str:
    """Return "id" or "symbol" for a name that the species knows, and otherwise ''."""
    mark = _MARKS.match(f"\n{name}")
    if mark:
        if mark.lastgroup == organism:
            return "id"
        if name.startswith("ENS"):
            return ""
    number = name.removesuffix(".0")
    if number.isdecimal():
        return "id" if number in table.symbols else ""
    if name in table.index("symbol"):
        return "symbol"
    if any(table.genes_of(kind, name) for kind in kinds_of(name) if kind != "symbol"):
        return "id"
    return "symbol" if aliases and name in table.index("alias") else ""


class _Evidence:
    """A sample of some distinct names, and the marks among all of them."""

    def __init__(self, names: list[str], *, typed: bool) -> None:
        self.sample = spread(names)
        self._plain = {name: next(plainer(name), "") or several(name)[0] for name in self.sample}
        self._marks = marks_among([*names, *(plain for name, plain in self._plain.items() if plain != name)])
        mostly_numbers = 2 * len(numbers_among(self.sample)) > len(self.sample)
        self._numbers = numbers_among(names) if mostly_numbers else []
        if typed and not are_crowded(self._numbers):  # A list has no probes, so these are IDs, if of mixed species.
            self._numbers = []

    def known(self, organism: Organism, respelled: Collection[str] = ()) -> Known:
        """Count the sample's names that a species knows. Those in `respelled` may be in another letter case."""
        if self._numbers and not are_entrez_ids(self._numbers, [organism]):
            return Known(0, 0)
        # Old human symbols live on as the current ones of cattle, say. Other species' aliases are often just words.
        table, aliases = shipped_genes(organism), organism in HUMAN_AND_MOUSE
        kinds = {
            name: _kind_in(organism, table, name, aliases) or _kind_in(organism, table, plain, aliases)
            for name, plain in self._plain.items()
        }
        for name in respelled:
            kinds[name] = kinds[name] or _kind_in(organism, table, table.respelled(name), aliases)
        counts = Counter(kinds.values())
        return Known(len(kinds) - counts[""], counts["id"])

    def settles(self, known: Known) -> bool:
        """Return whether no other species could know clearly more."""
        return known.names >= NEAR_TIE * (len(self.sample) - known.ids)

    def best(self, respelled: Collection[str] = (), *, hasty: bool = False) -> Guess | None:
        """Return the species that knows most names. A near tie goes to the one with marks, or else to the earlier."""
        marked = [organism for organism in SPECIES if self._marks[organism] >= _LEAST_MARKS]
        counts = {organism: self.known(organism, respelled) for organism in marked}
        least = max(LEAST_SHARE * len(self.sample), 1)
        if all(known.names < least for known in counts.values()):
            for organism in SPECIES:
                counts[organism] = self.known(organism, respelled)
                if self.settles(counts[organism]):
                    break
                if hasty:
                    return None
        most = max(known.names for known in counts.values())
        tied = [each for each in SPECIES if each in counts and counts[each].names >= max(NEAR_TIE * most, least)]
        if not tied:
            return None
        family = next((family for family in _LOOK_ALIKES if tied[0] in family), ())
        told = [each for each in family if each in marked and counts[each].names >= least]
        if told:
            return Guess(max(told, key=self._marks.__getitem__))
        if counts[tied[0]].ids:
            return Guess(tied[0])
        return Guess(tied[0], tuple(each for each in SPECIES if each != tied[0] and each in (*tied, *family)))
