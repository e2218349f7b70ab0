"""From a table of differential expression to its contrasts: one, one below the other, or side by side."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._expression.gene_names import GENE_NAMES
from pathgraph._expression.signatures.columns import Columns, role_of, split_roles
from pathgraph._expression.signatures.statistic import Column, Statistic, choose_statistic
from pathgraph._files.tables import column_key
from pathgraph._messages import listing
from pathgraph.errors import FileFormatError
from pathgraph.stats._samples.signatures import are_contrasts

_OF_GENES = ("names", "name", "id", "row", "rownames", "targetid", "identifier", "protein", "uniprot")
_OF_CONTRASTS = ("contrast", "comparison", "cluster", "clusterid", "celltype", "group", "condition", "coefficient")
_NOT_ENOUGH = {"level", "error"}


class Contrast(NamedTuple):
    """The rows of one contrast. Its name is '' where the table holds no other."""

    name: str
    genes: pd.DataFrame
    """What the table says of each row's gene, indexed by the gene's name."""
    statistic: Statistic
    reference: str = ""


class Choices(NamedTuple):
    """What the user said about the columns."""

    statistic: str | None
    gene_column: str | None
    contrast_column: str | None
    directed: bool | None


def contrasts_of(table: Columns, choices: Choices) -> Iterator[Contrast]:
    """Yield the contrasts of a table."""
    if not table.n_rows or not table.numeric:
        raise FileFormatError(
            f"{table.name} has no {'column of numbers' if table.n_rows else 'rows'}; its columns are: "
            f"{listing(table.header, 10)}. Is it a table of differential expression?"
        )
    named = _gene_columns(table, choices.gene_column)
    genes = pd.DataFrame(
        {table.header[place] or "row": table.texts(place) for place in named[1:]},
        index=pd.Index(table.texts(named[0]), dtype=object),
    )
    blocks = _blocks(table, [place for place in table.numeric if place not in named], choices.statistic)
    taken = {*named, *(place for block in blocks.values() for place in block.values())}
    names = _row_contrasts(table, genes.index, taken, choices.contrast_column)
    for side, block in blocks.items():
        read = {place: Column(table.header[place], table.numbers(place)) for place in block.values()}
        for code, name in enumerate(names.categories):
            rows = np.flatnonzero(names.codes == code)
            cut = {place: Column(column.name, column.values[rows]) for place, column in read.items()}
            statistic = choose_statistic({role: cut[place] for role, place in block.items()}, choices.directed)
            yield Contrast(", ".join(filter(None, (name, side))), genes.iloc[rows], statistic)


def _gene_columns(table: Columns, given: str | None) -> list[int]:
    """Return the columns that name the genes, best first: the fullest, and of those one that says so."""
    keys = list(map(column_key, table.header))
    places = [place for place, key in enumerate(keys) if GENE_NAMES.fullmatch(key) or key in _OF_GENES]
    if 0 not in places and role_of(table.header[0]) is None and keys[0] not in _OF_CONTRASTS:
        texts = table.texts(0)
        whole = all(name.isdecimal() for name in texts if name)
        if 0 not in table.numeric or (whole and not places and not _count_rows(texts)):
            places.append(0)
    places = places or [p for p, key in enumerate(keys) if p not in table.numeric and key not in _OF_CONTRASTS][:1]
    # The column of contrasts may stand first, and has far fewer names than one of genes.
    distinct = {place: len(set(table.texts(place))) for place in places}
    places = [place for place in places if 10 * distinct[place] >= max(distinct.values())]
    places.sort(key=lambda place: np.sum(table.texts(place) == ""))
    if given is not None:
        return list(dict.fromkeys([table.place(given), *places]))
    if not places:
        raise FileFormatError(
            f"No column of {table.name} names the genes; it has: {listing(table.header, 10)}. Save the table with its "
            "row names, or name the column with gene_column."
        )
    return places


def _count_rows(texts: np.ndarray) -> bool:
    numbers = np.array([int(text) for text in texts if text])
    return bool(numbers.max(initial=0) <= len(texts))


def _blocks(table: Columns, numeric: list[int], chosen: str | None) -> dict[str, dict[str, int]]:
    """Return the columns, by role, of each of the contrasts that stand side by side."""
    plain: dict[str, int] = {}
    sides: dict[str, dict[str, int]] = {}
    for place in numeric:
        if role := role_of(table.header[place]):
            first = plain.setdefault(role, place)
            if first != place and table.header[first] == table.header[place]:
                raise FileFormatError(f"{table.name} has two columns called {table.header[place]!r}. Rename one.")
        elif found := next(split_roles(table.header[place]), None):
            sides.setdefault(found[0], {}).setdefault(found[1], place)
    if chosen is not None:
        place = table.place(chosen)
        tested = {"pvalue": place} if role_of(table.header[place]) in ("pvalue", "adjusted") else {}
        return {"": plain | tested | {"chosen": place}}
    sides = {name: block for name, block in sides.items() if block.keys() - _NOT_ENOUGH}
    # limma's table of several contrasts has one F test for them all, beside the columns of each.
    telling = all(len(block) > 1 or block.keys() & {"log2", "ln"} for block in sides.values())
    if len(sides) > 1 and telling and plain.keys().isdisjoint({"statistic", "log2", "ln", "fold"}):
        return sides
    if plain.keys() - _NOT_ENOUGH:
        return {"": plain}
    if len(sides) == 1 and len(numeric) <= 2 * len(block := next(iter(sides.values()))):
        return {"": block}
    if len(numeric) == 1:
        return {"": {"score": numeric[0]}}
    values = np.nan_to_num([table.numbers(place) for place in numeric], posinf=0, neginf=0)
    if numeric and not plain and (values < 0).any(axis=1).all() and are_contrasts(values, values.mean(axis=0)):
        return {table.header[place]: {"score": place} for place in numeric}
    raise FileFormatError(
        f"No column of {table.name} is a known statistic, p-value or fold change; it has: {listing(table.header, 10)}. "
        "If these are samples, name their groups with groupby. If one column is the statistic, name it with statistic."
    )


def _row_contrasts(table: Columns, genes: pd.Index, taken: set[int], given: str | None) -> pd.Categorical:
    """Return each row's contrast. A column tells contrasts apart if the same genes come back under its labels."""
    labels = []
    if given is not None:
        labels.append(table.texts(table.place(given)))
    elif genes[genes != ""].has_duplicates:
        known = {place: column_key(name) in _OF_CONTRASTS for place, name in enumerate(table.header)}
        named = np.asarray(genes != "")
        units = pd.factorize(genes[named])[0]
        for place in sorted(known.keys() - taken, key=lambda place: (not known[place], place)):
            if role_of(table.header[place]) or (place in table.numeric and (table.numbers(place) % 1 > 0).any()):
                continue
            codes, levels = pd.factorize(texts := table.texts(place))
            finer, sizes = pd.factorize(units * len(levels) + codes[named])[0], np.bincount(codes)
            repeats, even = (finer.max() + 1) / (units.max() + 1), sizes.min() >= max(10, sizes.max() / 4)
            certain = known[place] and column_key(table.header[place]) != "group"
            if repeats > (1 if certain else 1.2 if known[place] else 1.5) and (known[place] or even):
                labels.append(texts)
                units = finer
    names = [", ".join(row) for row in zip(*labels, strict=True)] if labels else [""] * table.n_rows
    return pd.Categorical(names, list(dict.fromkeys(names)))
