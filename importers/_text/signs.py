"""The ways in which people write the sign of an edge."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pathgraph._files.tables.numbers import MISSING, to_number

_WORDS = {
    1: r"\+|[-=]+>|→|pos(?:itive)?|positive(?:ly)?[ _-]regulat\w+|catalysis"
    r"|up(?:[- ]?regulat\w+)?|(?:activat|stimulat|induc|promot|increas)\w+|expression",
    -1: r"[-−–]|[-=]+\||⊣|neg(?:ative)?|negative(?:ly)?[ _-]regulat\w+|tbar"
    r"|down(?:[- ]?regulat\w+)?|(?:inhibit|repress|suppress|inactivat|decreas)\w*",
    0: r"unknown|unsigned|missing(?: interaction)?|state change|(?:hidden )?compound|undirected|affects"
    r"|none|neutral|ubiquination|bind\w*"
    r"|associat\w+|dissociation|complex|interact\w*|indirect(?: effect)?"
    r"|(?:de)?(?:phosphoryl|ubiquitin|methyl|acetyl|glycosyl)at\w+",
}
# What graphite, SIGNOR, GO-CAM and WikiPathways put around the word that gives the sign.
_WRAPPING = re.compile(
    r"^(?:process\(|control\((?:in|out): *|(?:in)?directly ?|mim-)"
    r"|(?:-(?:allosteric|competitive|\w*reversible))?(?: of \w+)?\)$| (?:activity|quantity)(?: by \w+)?$",
    re.IGNORECASE,
)
_PATTERNS = {sign: re.compile(words, re.IGNORECASE) for sign, words in _WORDS.items()}
# The first of these whose words occur in a relation's name is its type.
_TYPES = {
    "expression": "expression|transcription|repression",
    "modification": "ylat|ubiquitinat|cleavage|state-change",
    "binding": "bind|complex|interacts|^pp$",
    "transport": "transport|relocali",
    "metabolic": "catalysis-precedes|production-of|consumption|produce|reacts-with",
}
_UNDIRECTED = re.compile(
    r"^pp$|(?:in-complex|in-same-complex|interacts|reacts)(?:[- _]with)?$|neighbor-of|in-same-comp"
)
# The columns of yes and no that state a sign. OmniPath's consensus goes first: it decides where its sources disagree.
_FLAGS = (
    (("consensusstimulation",), ("consensusinhibition",)),
    (
        ("isstimulation", "isactivation", "stimulation", "activation"),
        ("isinhibition", "isrepression", "inhibition", "repression"),
    ),
)
FLAG_KEYS = tuple(key for pair in _FLAGS for keys in pair for key in keys)


class Meaning(NamedTuple):
    """What a source's words say of a relation."""

    words: str
    sign: int
    type: str
    directed: bool = True
    weight: float | None = None
    conflict: bool = False
    distance: int = 1
    via: str = ""


@lru_cache(maxsize=1024)
def read_relation(effect: str, mechanism: str = "") -> Meaning:
    """Return the meaning of a relation's name. Words that state no sign, such as `controls-expression-of`, give 0."""
    sign, words = read_sign(effect) or 0, ";".join(filter(None, (effect, mechanism)))
    return Meaning(words, sign, type_of(words, sign), not _UNDIRECTED.match(effect.lower()))


def type_of(words: str, sign: int) -> str:
    """Return the type of edge that a source's words describe."""
    found = (name for name, pattern in _TYPES.items() if re.search(pattern, words.lower()))
    return next(found, "regulation" if sign else "unknown")


def is_true(cell: str) -> bool:
    """Return whether a cell says yes."""
    return cell.lower() in ("true", "t", "yes", "1", "1.0", "1,0")


def flagged_effects(cells: Mapping[str, str]) -> list[str]:
    """Return the effects that columns of yes and no state: none, one or both. `cells` are by `column_key`."""
    for ups, downs in _FLAGS:
        stated = {"stimulation": ups, "inhibition": downs}
        if effects := [word for word, keys in stated.items() if any(is_true(cells.get(key, "")) for key in keys)]:
            return effects
    return []


def read_sign(cell: str) -> int | None:
    """Return +1, -1, or 0 for an unknown or contradictory sign; None if the cell is not understood."""
    signs = [_word_sign(cell)]
    if signs == [None]:
        signs = [_word_sign(word.strip()) for word in re.split(r"[;,/]", cell)]
    if None in signs:
        return None
    return (1 in signs) - (-1 in signs)


def _word_sign(word: str) -> int | None:
    for sign, pattern in _PATTERNS.items():
        if pattern.fullmatch(_WRAPPING.sub("", word.removesuffix("."))):
            return sign
    if word in MISSING:
        return 0
    # Only the sign is kept, so it does not matter which mark starts the decimals.
    value = next((value for mark in ".," if (value := to_number(word, mark)) is not None), None)
    return None if value is None else (value > 0) - (value < 0)
