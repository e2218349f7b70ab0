"""From a table's header to the program that wrote it, and to the columns of each contrast that stands in it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

from pathgraph._expression.signatures.programs import PROGRAMS, Program, Role
from pathgraph._files.tables import column_key

Block: TypeAlias = dict[Role, int]
"""The place of each column of one contrast."""

FOLD_CHANGES: tuple[Role, ...] = ("log2", "ln", "log10", "ratio")
CHANGES: tuple[Role, ...] = (*FOLD_CHANGES, "effect", "auc")
TESTS: tuple[Role, ...] = ("pvalue", "log_pvalue", "adjusted")
_SIGNED = frozenset({"statistic", *CHANGES})

_P = r"p(?:val(?:ue)?s?)?"
_ADJUSTED = rf"{_P}(?:adj(?:ust(?:ed)?)?|fdr|bh)|(?:adj(?:usted)?|fdr|bh|corrected){_P}|fdr|q(?:val(?:ue)?s?)?"
_FOLD = r"(?:fc|fold|foldchanges?|ratio)"
# The usual names of columns, as `column_key` spells them, for whatever no program's row covers.
_USUAL: dict[Role, str] = {
    "statistic": r"stat|t|z|[tz](?:stat(?:istic)?|score|value)|(?:wald|test)(?:stat(?:istic)?)?|statistics?|scores",
    "size": r"f|lr|chisq|f(?:stat(?:istic)?|value)",
    "score": r"score|rank|(?:ranking)?metric",
    "log2": rf"(?:avg|mean|shrunken)?(?:log2{_FOLD}|l2fc)|log{_FOLD}|{_FOLD}log2?|lfc|coef",
    "ln": rf"ln{_FOLD}|avglogfc",  # the second is Seurat's before version 4
    "log10": rf"log10{_FOLD}",
    "ratio": rf"(?:linear)?{_FOLD}|(?:expression|abundance)ratio",
    "effect": r"beta|estimate|effect(?:size)?|(?:avg|mean)?diff(?:erence)?|coefficient|slope",
    "auc": r"auc|auroc",
    "error": r"(?:lfc)?se|stderr(?:or)?|standarderror",
    "pvalue": rf"(?:raw|nominal)?{_P}",
    "log_pvalue": rf"(?:neg(?:ative)?|minus|[mn])?log(?:10)?(?:{_P}|{_ADJUSTED})",
    "adjusted": _ADJUSTED,
    "other": r"basemean|aveexpr|logcpm|pct[12]|pctnz(?:group|reference)",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _USUAL.items()}
# Beside a column's name, these words make it another measure of the same contrast, and not another contrast.
_VARIANT = re.compile(
    r"(?:abs(?:olute)?|(?:un)?shr[ui]nk(?:en|ed)?|mle|apeglm|ashr|raw|se|sd|std|var|ci|lower|upper|low|high|rank|sign"
    r"|signed|neg|log(?:2|10)?|min(?:imum)?|max(?:imum)?|mean|median|avg|adj|cutoff|threshold)+"
    r"|.*(?:count|variability)"
)
_WORD = re.compile(r"[^\W_]+")
_DECORATION = re.compile(r"^(?:[CEMNT]: |X\.(?=[^\W\d]))")  # Perseus's types of column, and R's X for a minus
_AROUND_A_CONTRAST = " ._:|-,"


def role_of(name: str, program: Program | None = None) -> Role | None:
    """Return what a column of this very name holds."""
    key = column_key(name.replace("₂", "2"))
    for own, role in program.columns.items() if program else ():
        if column_key(own) == key:
            return role
    return _usual_role(key)


@lru_cache(maxsize=4096)
def _usual_role(key: str) -> Role | None:
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(key)), None)


def readings(name: str) -> list[tuple[str, str]]:
    """Return each way to read a name as a contrast and a column, with the longest column first.

    `t.KO` gives `('', 't.KO')`, `('t', 'KO')` and `('KO', 't')`.
    """
    name = _DECORATION.sub("", name.replace("₂", "2"))
    words = list(_WORD.finditer(name))
    found = [("", name)]
    for left, right in pairwise(words):
        start, end = name[: left.end()], name[right.start() :]
        before, after = name[: right.start()], name[left.end() :]
        found += [(_contrast(after), start), (_contrast(before), end)]
    return sorted(found, key=lambda reading: -len(column_key(reading[1])))


def _contrast(text: str) -> str:
    """Return the name of a contrast without the punctuation that joined it to its column."""
    text = text.lstrip(_AROUND_A_CONTRAST + ")]").rstrip(_AROUND_A_CONTRAST + "([")
    inner = text[1:-1]
    is_wrapped = text[:1] + text[-1:] in ("()", "[]") and not re.search(r"[()\[\]]", inner)
    return inner if is_wrapped else text


def recognise(header: Sequence[str]) -> Program | None:
    """Return the first program whose marks the header has: by themselves, or beside the name of one contrast."""
    held: dict[str, set[str]] = {"": set()}
    for name in header:
        for contrast, column in readings(name):
            held.setdefault(column_key(contrast), set()).add(column_key(column))
    for program in PROGRAMS:
        missing = set(map(column_key, program.marks)) - held[""]
        if any(missing <= columns for contrast, columns in held.items() if _is_contrast(contrast, program)):
            return program
    return None


def _is_contrast(key: str, program: Program) -> bool:
    return not _VARIANT.fullmatch(key) and key not in map(column_key, program.marks)


def column_roles(
    header: Sequence[str], places: Sequence[int], program: Program | None
) -> Iterator[tuple[str, Role, int]]:
    """Yield the contrast, the role and the place of each known column. The program's own come first, in its order."""
    own = list(map(column_key, program.columns)) if program else []
    found = []
    for place in places:
        for contrast, column in readings(header[place]):
            role = role_of(column, program)
            if role:
                key = column_key(column)
                found.append((own.index(key) if key in own else len(own), place, contrast, role))
                break
    for _, place, contrast, role in sorted(found):
        yield contrast, role, place


def find_blocks(header: Sequence[str], numeric: Sequence[int], program: Program | None) -> dict[str, Block]:
    """Return the columns of each contrast, of those that stand side by side. One that has no name is under ''."""
    blocks: dict[str, Block] = {}
    spellings: dict[str, str] = {}
    for contrast, role, place in column_roles(header, numeric, program):
        if role != "other" and not _VARIANT.fullmatch(column_key(contrast)):
            # KO+ and KO- are two contrasts, so only spaces and letter case may differ.
            name = spellings.setdefault("".join(contrast.casefold().split()), contrast)
            blocks.setdefault(name, {}).setdefault(role, place)
    plain = blocks.pop("", {})
    alone = not plain and len(blocks) == len(numeric)
    sides = {name: block for name, block in blocks.items() if _is_telling(block, alone, plain)}
    sides = dict(sorted(sides.items(), key=lambda side: min(side[1].values())))
    if len(sides) == 1:
        (side,) = sides.values()
        if _SIGNED.isdisjoint(plain) or plain.keys().isdisjoint(side):
            has_tests = not side.keys().isdisjoint(TESTS)
            return {"": {role: at for role, at in plain.items() if not (has_tests and role in TESTS)} | side}
    # Beside several contrasts, a test with no sign is one of them all together.
    if _SIGNED.isdisjoint(plain) and sides:
        return sides
    return ({"": plain} if plain.keys() - {"error"} else {}) | sides


def _is_telling(block: Block, alone: bool, plain: Block) -> bool:
    """Return whether these columns are a contrast. One short word is not enough: a sample may be called T_1."""
    roles = block.keys() - {"error"}
    if len(roles) > 1 or roles & {"log2", "ln", "log10"}:
        return True
    if roles == {"ratio"}:
        return plain.keys().isdisjoint(CHANGES) or plain.keys() == roles
    return bool(roles) and (plain.keys() == roles or (alone and not roles & {"score", "size"}))
