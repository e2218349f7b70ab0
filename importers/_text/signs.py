"""The ways in which people write the sign of an edge."""

import re
from functools import lru_cache
from typing import NamedTuple

from pathgraph._files.tables.numbers import MISSING, to_number

_WORDS = {
    1: r"\+|-+>|→|pos(?:itive)?|positive(?:ly)?[ _-]regulat\w+|catalysis"
    r"|up(?:[- ]?regulat\w+)?|(?:activat|stimulat|induc|promot|increas)\w+|expression",
    -1: r"[-−–]|-+\||⊣|neg(?:ative)?|negative(?:ly)?[ _-]regulat\w+|tbar"
    r"|down(?:[- ]?regulat\w+)?|(?:inhibit|repress|suppress|inactivat|decreas)\w*",
    0: r"unknown|unsigned|missing(?: interaction)?|state change|compound|undirected|affects|bind\w*"
    r"|associat\w+|dissociation|complex|interact\w*|indirect(?: effect)?"
    r"|(?:de)?(?:phosphoryl|ubiquitin|methyl|acetyl|glycosyl)at\w+",
}
# What graphite, SIGNOR, GO-CAM and WikiPathways put around the word that gives the sign.
_WRAPPING = re.compile(
    r"^(?:process\(|control\((?:in|out): *|(?:in)?directly |mim-)"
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


class Meaning(NamedTuple):
    """What a source's words say of a relation."""

    words: str
    sign: int
    type: str
    directed: bool = True
    weight: float | None = None


@lru_cache(maxsize=1024)
def read_relation(effect: str, mechanism: str = "") -> Meaning:
    """Return the meaning of a relation's name. Words that state no sign, such as `controls-expression-of`, give 0."""
    sign, words = read_sign(effect) or 0, ";".join(filter(None, (effect, mechanism)))
    found = (name for name, pattern in _TYPES.items() if re.search(pattern, words.lower()))
    return Meaning(words, sign, next(found, "regulation" if sign else "unknown"), not _UNDIRECTED.match(effect.lower()))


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
        if pattern.fullmatch(_WRAPPING.sub("", word)):
            return sign
    if word in MISSING:
        return 0
    # Only the sign is kept, so it does not matter which mark starts the decimals.
    value = next((value for mark in ".," if (value := to_number(word, mark)) is not None), None)
    return None if value is None else (value > 0) - (value < 0)
