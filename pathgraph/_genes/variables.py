"""The variables of a study that measure the genes of interest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._graph.columns import text_array


class Variables(NamedTuple):
    """Variables that measure pathway genes, sorted by gene and then by name."""

    genes: np.ndarray
    names: np.ndarray
    positions: np.ndarray
    """Their columns in the matrix that is read."""

    @classmethod
    def none(cls) -> "Variables":
        """Return no variables."""
        return cls(text_array([]), text_array([]), np.empty(0, dtype=np.intp))

    def take(self, which: np.ndarray) -> "Variables":
        """Return some of the variables."""
        return Variables(*(column[which] for column in self))

    def one_per_gene(self, values: np.ndarray, usable: np.ndarray) -> np.ndarray:
        """Return whether each is the usable variable of its gene with the highest mean; the first, of equal ones."""
        if not (self.genes[1:] == self.genes[:-1]).any():
            return usable.copy()
        means = values.mean(axis=0).astype(np.float32)  # Rounded, so that the order of summing decides nothing.
        ranked = np.flatnonzero(usable)[np.argsort(-means[usable], kind="stable")]
        chosen = np.zeros(len(usable), dtype=bool)
        chosen[ranked[~pd.Index(self.genes[ranked], dtype=object).duplicated()]] = True
        return chosen

    def rows_of(self, var_names: pd.Index, *, use_raw: bool) -> np.ndarray:
        """Return, for each row of `var`, its place among these variables, or -1."""
        if use_raw:
            places = {name: place for place, name in enumerate(self.names)}
            return np.array([places.get(name, -1) for name in var_names], dtype=np.intp)
        rows = np.full(len(var_names), -1)
        rows[self.positions] = np.arange(len(self.positions))
        return rows
