"""Which genes each attached pathway holds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._genes.table import shipped_genes
from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph.errors import InputError

LEAST_PATHWAYS = 3


class Members:
    """The attached pathways as sets of genes."""

    def __init__(self, stored: Mapping[str, Any]) -> None:
        self.ids, self.titles = (text_array(stored["pathways"][name]) for name in ("pathway", "title"))
        if len(self.ids) < LEAST_PATHWAYS:
            raise InputError(
                f"A ranking compares each pathway with the genes of the others, so it needs at least {LEAST_PATHWAYS} "
                f"pathways; got {len(self.ids)}. Use a whole database, or pg.tl.graph_test to test single pathways."
            )
        pathways, genes, symbols = (pd.Categorical(stored["nodes"][name]) for name in ("pathway", "gene", "symbol"))
        self._rows = pd.Index(self.ids, dtype=object).get_indexer(pathways.categories.astype(object))[pathways.codes]
        self._genes, self._codes = pd.Index(text_array(genes.categories), dtype=object), genes.codes
        names = np.append(text_array(symbols.categories), "")[symbols.codes]
        named = np.flatnonzero((names != "") & (names != self._genes.to_numpy()[self._codes]))[::-1]
        self._symbols = np.full(len(self._genes), "", dtype=object)
        self._symbols[self._codes[named]] = names[named]

    def matrix(self, variables: Variables) -> sparse.csr_array:
        """Return a 1 for each pathway and each of its genes among the variables."""
        columns = pd.Index(variables.genes, dtype=object).get_indexer(self._genes)[self._codes]
        measured = columns >= 0
        places = self._rows[measured], columns[measured]
        return sparse.csr_array((np.ones(measured.sum()), places), shape=(len(self.ids), len(variables.genes)))

    def symbols(self, variables: Variables) -> np.ndarray:
        """Return each variable's symbol, from the pathways or else the shipped tables; failing both, its own name."""
        symbols = self._symbols[self._genes.get_indexer(variables.genes)]
        for organism in ("human", "mouse"):
            if unnamed := [at for at in np.flatnonzero(symbols == "") if variables.genes[at].isdigit()]:
                known = shipped_genes(organism).symbols
                symbols[unnamed] = [known.get(gene, "") for gene in variables.genes[unnamed]]
        return np.where(symbols == "", variables.names, symbols)
