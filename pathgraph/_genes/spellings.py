"""Names as other programs decorate or mangle them, and the plain names that they may stand for."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from pathgraph._genes.species import HUMAN_AND_MOUSE, Organism
from pathgraph._genes.table import is_locus, shipped_genes

_SAMPLE = 500
_KNOWN = 0.97  # The share of a real set of Entrez IDs that are still genes; the others have been withdrawn.
_NEIGHBOURS = 500

_BETWEEN = re.compile(r"\s*(?:\||///|;(?!\d\d?[A-Za-z]?(?:$|[|;,/ ]))|(?<=\d{3});|, )\s*")
_ACCESSION = re.compile(r"(?:ENS[A-Z]*G\d{11}|FBgn\d{7}|WBGene\d{8})(?:\.\d+(?![\dA-Za-z]))?(?:_PAR_Y)?")
_FASTA = re.compile(r"(?:sp|tr)[|.]([A-Z\d]{6,10}(?:-\d+)?)(?:[|.]\w+)?")
_PREFIX = re.compile(r"(?:(?:GRC[hm]\d+|hg\d\d|mm\d\d?)[-_.]+|(?i:gene|symbol|uniprot(?:kb)?)[-:])(.+)|(.+)__chr\w+")
_ENTREZ = re.compile(r"(?i:hsa|mmu|entrez(?:id)?|ncbigene|geneid)[:._](\d+)")
_TRANSCRIPT = re.compile(r"(\w+)\.\d+")
_NUMBER = re.compile(r"X?(?P<number>\d+)(?:_at)?")
_BESIDE_NUMBER = (
    re.compile(r"(?P<symbol>.+?)[|_:. (-]+(?P<number>\d+)[).]?"),
    re.compile(r"X?(?P<number>\d+)[|_:. (-]+(?P<symbol>.+?)[).]?"),
)
_JOINT = re.compile(r"[|(_:]|\.\.")
_PUNCTUATION = re.compile(r"[^A-Za-z\d]")
_INVISIBLE = dict.fromkeys(map(ord, '\u200b\u200c\u200d\u2060\ufeff\u00ad"')) | dict.fromkeys(map(ord, "‐‑‒–−"), "-")


def several(cell: str) -> list[str]:
    """Return the names in a list of them. The semicolon of a plant's symbol, such as PIP1;2, divides nothing."""
    return cell.split(";") if cell.replace(";", "").isdecimal() else _BETWEEN.split(cell)


def mangled(name: str) -> str:
    """Return what R's `make.names`, Seurat and the like leave of a name: one spelling for all its punctuation."""
    return _PUNCTUATION.sub(".", name if name[:1].isalpha() else f"X{name}")


def plainer(name: str) -> Iterator[str]:
    """Yield what a name that is not known as it stands may be, likeliest first."""
    if name.isalnum():
        if name[0] == "X" and name[1:2].isdigit() and not name[1:].isdigit():
            yield name[1:]
        return
    visible = name.translate(_INVISIBLE).strip() if not name.isascii() or '"' in name else name
    accessions = _ACCESSION.findall(name)
    if visible != name:
        yield visible
    elif len(accessions) == 1:
        if accessions[0] != name:
            yield accessions[0]
            rest = name.replace(accessions[0], "").strip("|_:.,;-()[] ")
            if not rest.isdigit():
                yield rest
    elif found := _FASTA.fullmatch(name) or _PREFIX.fullmatch(name) or _ENTREZ.fullmatch(name):
        yield found[1] or found[2]
    elif (found := _TRANSCRIPT.fullmatch(name)) and is_locus(found[1]):
        yield found[1]
    elif _JOINT.search(name) and (found := _BESIDE_NUMBER[0].fullmatch(name)) and _agree(found):
        yield found["number"]
    elif "." in name or "_" in name:
        hyphens = name.replace(".", "-").replace("_", "-")
        yield hyphens[1:] if name[0] == "X" and name[1].isdigit() else hyphens


def bare_numbers(names: list[str]) -> list[str]:
    """Return names as numbers, if as a whole they are Entrez IDs in disguise: `X7157`, `7157_at` or `TP53|7157`.

    One name cannot tell, since the probe 1053_at does not measure the gene 1053.
    """
    sample = spread(names)
    plain = list(filter(None, (_NUMBER.fullmatch(name) for name in sample if not name.isdigit())))
    if len(plain) > 0.9 * len(sample) and are_entrez_ids([found["number"] for found in plain]):
        return [_number_in(name, _NUMBER) for name in names]
    for pattern in _BESIDE_NUMBER:
        pairs = list(filter(None, map(pattern.fullmatch, sample)))
        if 2 * len(pairs) > len(sample) and 2 * sum(map(_agree, pairs)) > len(pairs):
            return [_number_in(name, pattern) for name in names]
    return names


def _number_in(name: str, pattern: re.Pattern[str]) -> str:
    """Return the number that a pattern finds in a name, or else the name."""
    found = pattern.fullmatch(name)
    return found["number"] if found else name


def _agree(pair: re.Match[str]) -> bool:
    organisms = ("human",) if pair["symbol"].isupper() else HUMAN_AND_MOUSE
    return any(shipped_genes(organism).symbols.get(pair["number"]) == pair["symbol"] for organism in organisms)


def spread(names: Collection[str]) -> list[str]:
    """Return a few hundred of the names: the same ones in whatever order they come."""
    distinct = sorted(filter(None, dict.fromkeys(names)))  # A set would lose the order, which makes sorting quick.
    return distinct[:: len(distinct) // _SAMPLE + 1]


def numbers_among(names: Collection[str]) -> list[str]:
    """Return the distinct names that are whole numbers."""
    distinct = set(names)
    numbers = set(filter(str.isdecimal, distinct))
    numbers.update(name[:-2] for name in distinct - numbers if name.endswith(".0") and name[:-2].isdecimal())
    return list(numbers)


def are_entrez_ids(numbers: Sequence[str], organisms: Iterable[Organism] = HUMAN_AND_MOUSE) -> bool:
    """Return whether numbers are likelier to be a real set of one species' Entrez IDs than to be any others."""
    return _are_entrez_ids(frozenset(numbers), tuple(organisms))


@lru_cache(maxsize=8)  # A study's names are asked about for its species, its pathways and its regulons.
def _are_entrez_ids(numbers: frozenset[str], organisms: tuple[Organism, ...]) -> bool:
    values = np.sort(np.fromiter(map(float, numbers), float, len(numbers)))
    return bool(values.all()) and any(_are_ids_of(organism, values) for organism in organisms)


def _are_ids_of(organism: Organism, values: np.ndarray) -> bool:
    """Nearly all of a real set of human or mouse IDs are genes.

    Other numbers are genes only as often as their neighbours are, which in the low thousands is four times in five.
    Numbers as crowded as those of rows need stronger evidence.
    """
    genes = _entrez_ids(organism)
    known = np.searchsorted(genes, values, "right") > np.searchsorted(genes, values)
    if organism not in HUMAN_AND_MOUSE:
        # These tables lack many genes. But their IDs start far from 0, where the numbers of rows do.
        return 3 * known.sum() > len(values) > 10 * np.sum(values < genes[0])
    low = np.maximum(values - _NEIGHBOURS / 2, 0)
    near = np.searchsorted(genes, low + _NEIGHBOURS) - np.searchsorted(genes, low)
    chance = np.clip(near / _NEIGHBOURS, 0.02, 0.9)
    log_odds = np.log(np.where(known, _KNOWN / chance, (1 - _KNOWN) / (1 - chance))).sum()
    return log_odds > (5 if are_crowded(values) else 0)


@cache
def _entrez_ids(organism: Organism) -> np.ndarray:
    return np.sort(np.fromiter(map(float, shipped_genes(organism).pairs("symbol")[0]), float))


def are_crowded(numbers: Sequence[str] | np.ndarray) -> bool:
    """Return whether numbers lie as close to 0 and to each other as the rows of a table do, even after a filter."""
    return len(numbers) >= 5 and max(map(float, numbers)) < max(30 * len(numbers), 100)
