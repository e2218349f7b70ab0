"""The ways in which people write the sign of an edge."""

import re

from pathgraph._files.tables.numbers import MISSING, to_number

_WORDS = {
    1: r"\+|-+>|→|pos(?:itive)?|up(?:[- ]?regulat\w+)?|(?:activat|stimulat|induc|promot|increas)\w+|expression",
    -1: r"[-−–]|-+\||⊣|neg(?:ative)?|down(?:[- ]?regulat\w+)?|(?:inhibit|repress|suppress|inactivat|decreas)\w*",
    0: r"unknown|unsigned|undirected|affects|bind\w*|associat\w+|dissociation|complex|interact\w*|indirect(?: effect)?"
    r"|(?:de)?(?:phosphoryl|ubiquitin|methyl|acetyl|glycosyl)at\w+",
}
_PATTERNS = {sign: re.compile(words, re.IGNORECASE) for sign, words in _WORDS.items()}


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
        if pattern.fullmatch(word):
            return sign
    if word in MISSING:
        return 0
    # Only the sign is kept, so it does not matter which mark starts the decimals.
    value = next((value for mark in ".," if (value := to_number(word, mark)) is not None), None)
    return None if value is None else (value > 0) - (value < 0)
