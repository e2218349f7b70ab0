"""Where "no change" lies among a column's values, and how to bring it to 0."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from pathgraph._files.tables import option
from pathgraph.errors import InputError
from pathgraph.stats._arrays import FloatArray

Shape: TypeAlias = Literal["signed", "size", "ratio", "auc", "ranks", "fractions", "shifted"]

ENOUGH_GENES = 20
"""Fewer values than this show no shape."""


class Column(NamedTuple):
    """A column's name and numbers."""

    name: str
    values: FloatArray

    @property
    def finite(self) -> FloatArray:
        """The values that are neither missing nor infinite."""
        return self.values[np.isfinite(self.values)]


def shape_of(column: Column, pvalues: Column | None = None) -> Shape:
    """Return what kind of measure the values look like. Most genes do not change, so they crowd around "no change"."""
    values = column.finite
    if len(values) < ENOUGH_GENES:
        return "signed" if (values < 0).any() else "size"
    if (values < 0).any():
        lower, middle, upper = np.quantile(values, [0.25, 0.5, 0.75])
        return "shifted" if 0 < upper - lower < abs(middle) or (values <= 0).all() else "signed"
    off_their_places = np.sort(values) - values.min() - np.arange(len(values))
    if np.abs(off_their_places).max() < len(values) / 20:  # Ties move ranks a little.
        return "ranks"
    if 2 * np.sum(values == 0) >= len(values):
        return "size"
    # The sizes of changes reach down to 0: the smallest fiftieth of a normal variable's are a 27th of their median.
    low, middle, high = np.log(np.quantile(values[values > 0], [0.02, 0.5, 0.98]))
    reaches_zero = middle - low > np.log(8)
    centre = _no_change(column, pvalues)
    if values.max() <= 1 and len(np.unique(values)) > 2:
        return "auc" if abs(centre - 0.5) < 0.1 and not reaches_zero else "fractions"
    # Ratios are doubled about as often as halved, however widely they spread.
    is_even = high - middle > 0.75 * (middle - low)
    if 0.8 < centre < 1.25 and (is_even or not reaches_zero):
        return "ratio"
    return "size" if reaches_zero else "shifted"


def _no_change(column: Column, pvalues: Column | None) -> float:
    """Return the typical value of the genes that did not change, or of all where no p-values tell which those are."""
    if pvalues is not None:
        unchanged = column.values[(pvalues.values > 0.5) & np.isfinite(column.values)]
        if len(unchanged) >= ENOUGH_GENES / 2:
            return float(np.median(unchanged))
    return float(np.median(column.finite))


def are_surely_ratios(column: Column, pvalues: Column | None) -> bool:
    """Return whether values are plain ratios, although their name says that no change is 0."""
    if shape_of(column, pvalues) != "ratio":
        return False
    if pvalues is not None:
        return bool((pvalues.values > 0.5).any())
    # Logarithms of the genes that went up can lie around 1 too. But they crowd at their cutoff, and ratios at 1.
    values = column.finite
    falls = -np.log(values[(values > 0) & (values < 1)])
    return bool(len(falls)) and bool(3 * np.median(falls) < falls.max())


def _are_signed_folds(values: FloatArray) -> bool:
    """Return whether values crowd just outside -1 and 1. Logarithms that were cut off at 1 spread more widely."""
    sizes = np.abs(values)
    return len(sizes) >= ENOUGH_GENES and sizes.min() >= 1 and np.median(sizes) < 4 / 3


def log2_of_ratios(column: Column) -> Column:
    """Return fold changes as log2. Some programs write a halving as -2 and others as 0.5, and some mean logarithms."""
    name, values = column
    if (values < 0).any() and ((np.abs(values) < 1) & (values != 0)).any():
        return column
    if (values < 0).any():
        values = np.where(values == 0, 1, values)
    with np.errstate(divide="ignore"):
        return Column(f"log2 of {name}", np.where(values < 0, -1, 1) * np.log2(np.abs(values)))


def less_a_half(column: Column) -> Column:
    """Return areas under the ROC curve with no change at 0."""
    return Column(f"{column.name} - 0.5", column.values - 0.5)


def at_zero(column: Column, pvalues: Column | None, directed: bool | None, doubts: list[str]) -> tuple[Column, bool]:
    """Return a column whose name does not say what it holds with no change at 0, and whether it then has a sign.

    What cannot be told from the values is refused, unless `directed` says how to take it.
    """
    shape, name = shape_of(column, pvalues), column.name
    if shape == "signed" and _are_signed_folds(column.finite):
        doubts.append(
            f"No value of {name!r} lies between -1 and 1, so they are taken as fold changes with a halving as -2. If "
            "they are only the top genes, there is no background: read them with pg.read_gene_lists."
        )
        return log2_of_ratios(column), True
    if shape == "signed":
        return column, True
    if directed is False:
        least = column.finite.min(initial=0)
        return (Column(f"{name} above its minimum", column.values - least) if least else column), False
    as_sizes = "If a higher value is just a larger change, either way, pass directed=False (--undirected)."
    if shape == "ratio":
        doubts.append(f"The values of {name!r} lie around 1, so they are taken as ratios, and as log2. {as_sizes}")
        return log2_of_ratios(column), True
    if shape == "auc":
        doubts.append(f"The values of {name!r} lie around 0.5, which is taken as no change, as for an AUC. {as_sizes}")
        return less_a_half(column), True
    if shape == "size":
        return column, False
    if directed:
        return Column(f"{name} less its median", column.values - _no_change(column, pvalues)), True
    raise InputError(
        f"The values of {name!r} run from {column.finite.min():g} to {column.finite.max():g}, and do not lie around 0 "
        f"as changes do. {_SUSPICIONS[shape]} If high values are up and low ones down, pass directed=True "
        f"(--directed). {as_sizes} Or rank by another column: {option('statistic', 'NAME')}."
    )


_SUSPICIONS = {
    "ranks": "They are ranks, which do not say which end is which.",
    "fractions": "If they are p-values, call the column pvalue.",
    "shifted": "If these are only the top genes, read them with pg.read_gene_lists.",
}
