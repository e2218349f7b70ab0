"""The transcription factors that a picture marks as more or less active."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._drawing.tested import get_quietly, rows_of, same_design
from pathgraph.errors import NotFoundError

_LEVEL = 0.05
_DIRECTIONS = {"(up)": 1, "(down)": -1}


def significant_regulators(regulators: pd.DataFrame) -> dict[str, int]:
    """Return the sign of each significant activity in one comparison's rows of `pathgraph.get.regulators`."""
    found = regulators[regulators["pval_adj"] <= _LEVEL]
    return {name: 1 if value > 0 else -1 for name, value in zip(found["regulator"], found["activity"], strict=True)}


def drivers_of(drivers: str) -> dict[str, int]:
    """Return the sign of each factor that carries a pathway's footprint, from the ranking's column `drivers`."""
    parts = (text.rpartition(" ") for text in get.split_genes(drivers))
    return {name: _DIRECTIONS[word] for name, _, word in parts if word in _DIRECTIONS}


def stored_regulators(adata: AnnData, params: Mapping[str, Any], labels: Mapping[str, str]) -> dict[str, int]:
    """Return the significant regulators of the stored run, if it made the comparison of `params` and `labels`."""
    try:
        if not same_design(get.params(adata, "regulators"), params):
            return {}
        return significant_regulators(rows_of(get_quietly(get.regulators, adata), labels))
    except NotFoundError:
        return {}


def factors_among(symbols: Mapping[str, str], signs: Mapping[str, int]) -> dict[str, int]:
    """Return the sign of each gene whose symbol names one of the factors, in any letter case."""
    folded = {name.casefold(): sign for name, sign in signs.items()}
    return {gene: folded[symbol.casefold()] for gene, symbol in symbols.items() if symbol.casefold() in folded}
