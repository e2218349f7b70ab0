"""A heat map of a pathway's most changed genes across the samples."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pathgraph._drawing.words import is_paired, one_line
from pathgraph._messages import counted

GENES, COLUMNS = 20, 60
"""How many genes and columns it has at most."""
_MOST_BLOCKS = 12


class Columns(NamedTuple):
    """The columns of a heat map."""

    names: list[str]
    """Empty where a column is the mean of several samples."""
    blocks: list[tuple[str, int]]
    """The name of each run of columns, and their number."""
    notes: list[str]


def most_changed(statistics: ArrayLike, params: Mapping[str, Any], top: int) -> np.ndarray:
    """Return the places of a pathway's first genes, from the most up to the most down.

    Their `statistics` come in the order of `pathgraph.get.ranking_genes`. Where the ranking asked for one side only,
    the genes that went the other way are taken last, as they count for nothing.
    """
    values, side = np.asarray(statistics), {"up": 1, "down": -1}.get(params.get("alternative", ""), 0)
    chosen = np.argsort(side * values < 0, kind="stable")[:top]
    return chosen[np.argsort(-values[chosen], kind="stable")]


def chosen_text(n_shown: int, n_genes: int, params: Mapping[str, Any]) -> str:
    """Say which of a pathway's genes are shown."""
    if n_shown == n_genes:
        return f"Its {counted(n_genes, 'measured gene')}"
    verb = {"up": "rose", "down": "fell"}.get(params.get("alternative", ""), "changed")
    return f"The {n_shown:,} that {verb} most, of its {n_genes:,} measured genes"


def scale_text(record: Mapping[str, Any]) -> str:
    """Return what the colours of one comparison stand for."""
    values = "log₂ counts per million" if record["normalization"].endswith("log_cpm") else "Expression"
    return f"{values}, less the gene's mean"


def columns_of(index: pd.MultiIndex, record: Mapping[str, Any], params: Mapping[str, Any]) -> Columns:
    """Return the columns for one comparison's rows of `pathgraph.get.expression`, and what is to be said of them."""
    rows, notes = index.to_frame(index=False), []
    blocks = [(one_line(name, 40), len(list(run))) for name, run in groupby(rows["condition"])]
    if "value" in rows:
        number = one_line(params["groupby"], 40) if params["trend"] else "their value in the contrast"
        notes.append(f"The samples are in the order of {number}")
        if len(blocks) > _MOST_BLOCKS:
            blocks = [(f"from {rows['value'].iloc[0]:.3g} to {rows['value'].iloc[-1]:.3g}", len(rows))]
    averaged = rows["n"].max() > 1
    if averaged:
        notes.append(f"The {rows['n'].sum():,} samples or cells are averaged into {len(rows):,} columns")
    removed = list(params["covariates"])
    if is_paired(record, params):
        removed.append(params["sample_key"])
    if params.get("design"):
        removed.append("the formula's other terms")
    if removed:
        notes.append(f"Values are adjusted for {one_line(', '.join(dict.fromkeys(removed)))}")
    names = [_own_name(sample, params) for sample in rows["sample"]]
    return Columns([] if averaged else names, blocks, notes)


def _own_name(sample: str, params: Mapping[str, Any]) -> str:
    """Return a sample's name. That of a pooled profile goes on to its group, which stands above the column."""
    return one_line(sample.partition(" (")[0] if params["sample_key"] else sample, 24)
