"""The transcription factors that a picture marks as more or less active."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._drawing.tested import get_quietly, rows_of, same_design
from pathgraph._drawing.words import ARROWS, one_line
from pathgraph._messages import LEVEL
from pathgraph.errors import NotFoundError


def significant_regulators(regulators: pd.DataFrame) -> dict[str, int]:
    """Return the sign of each significant activity in one comparison's regulators. Those of a list have none."""
    found = regulators[regulators["pval_adj"] < LEVEL].dropna(subset="activity")
    return {name: 1 if value > 0 else -1 for name, value in zip(found["regulator"], found["activity"], strict=True)}


def drivers_in(drivers: str) -> list[tuple[str, str]]:
    """Return each factor that carries a pathway's footprint with its direction, from the ranking's `drivers`."""
    parts = (text.rpartition(" ") for text in get.split_genes(drivers))
    return [(name, word.strip("()")) for name, _, word in parts if word in ("(up)", "(down)")]


def drivers_text(row: Mapping[str, Any]) -> list[str]:
    """Return a line that names a ranked pathway's drivers, if it has any."""
    names = [one_line(name, 30) + ARROWS[direction] for name, direction in drivers_in(row.get("drivers", ""))]
    return [f"Drivers, by the activity that their targets show: {', '.join(names)}"] if names else []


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
