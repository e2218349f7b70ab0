"""Where a study keeps its genes' names: in the index of `var`, or in one of its columns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._genes.matching import Matcher, Matches
from pathgraph._genes.mismatch import fits
from pathgraph._genes.spellings import spread
from pathgraph._graph.columns import text_array

_OWN_ID = re.compile(r"symbol|entrez|ensembl|uniprot|hgnc|mgi|locus|(?:gene|feature|name|index|id)s?$", re.IGNORECASE)
_ANOTHER_GENE = re.compile(r"near|closest|target|host|parent|homolog|ortholog|paralog|human|mouse", re.IGNORECASE)


class Reading(NamedTuple):
    """The names in the index or in one column, and their genes."""

    column: str | None
    names: list[str]
    matches: Matches


def names_in(var: pd.DataFrame, column: str | None, other: np.ndarray) -> list[str]:
    """Return the names in a column, or else in the index, with '' for the `other` features."""
    names = text_array(var.index if column is None else var[column])
    names[other] = ""
    return list(map(str.strip, names.tolist()))


def read(var: pd.DataFrame, column: str | None, other: np.ndarray, matcher: Matcher) -> Reading:
    """Match the names in a column, or else in the index."""
    names = names_in(var, column, other)
    return Reading(column, names, matcher.match(names))


def names_own_gene(column: str) -> bool:
    """Return whether a column says that it identifies the variable, and not, say, the gene nearest to a peak."""
    return bool(_OWN_ID.search(column)) and not _ANOTHER_GENE.search(column)


def id_columns(var: pd.DataFrame) -> Iterator[str]:
    """Yield the columns that may hold IDs: text, or numbers under the name of an ID."""
    for column in sorted(name for name in var.columns.drop_duplicates(keep=False) if isinstance(name, str)):
        kind = var[column].dtype.kind
        numbered = kind in "fiu" and re.search(r"entrez|gene.?id", column, re.IGNORECASE)
        if not column.startswith("pathgraph") and (kind not in "bfiu" or numbered):
            yield column


def choose(var: pd.DataFrame, gene_key: str | None, other: np.ndarray, matcher: Matcher) -> tuple[Reading, str | None]:
    """Return the names to use, and a column that would fit far better but is not to be used unasked."""
    given = read(var, gene_key, other, matcher)
    usable, measured = fits(matcher, given.names, given.matches), given.matches.n_measured
    # A few numbers can pass for Entrez IDs by chance, so other names are always asked whether they agree.
    numbered = gene_key is None and 2 * given.matches.kinds.count("entrez") > len(var)
    known = len(var) - given.matches.genes.count("")
    if usable and not numbered and (2 * measured >= len(matcher.symbols) or 2 * known >= len(var)):
        return given, None
    rivals = []
    for column in id_columns(var):
        sample = spread(names_in(var, column, other))
        varied = len(sample) >= min(len(var) / 10, 100)  # unlike a column of chromosomes or kinds of gene
        if column != gene_key and varied and any(matcher.match(sample).genes):
            rival = read(var, column, other, matcher)
            if fits(matcher, rival.names, rival.matches):
                rivals.append(rival)
    if not rivals:
        return given, None
    best = max(rivals, key=lambda rival: (names_own_gene(rival.column or ""), rival.matches.n_measured))
    refuted = numbered and _disagree(given.matches, best.matches)
    if gene_key is None and (not usable or refuted) and names_own_gene(best.column or ""):
        return best, None
    return given, best.column if not usable or best.matches.n_measured > 2 * measured else None


def _disagree(ours: Matches, theirs: Matches) -> bool:
    same = [one == two for one, two in zip(ours.genes, theirs.genes, strict=True) if one and two]
    return 2 * sum(same) < len(same)
