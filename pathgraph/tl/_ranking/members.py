"""Which genes each attached pathway holds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pathgraph._genes.table import genes_for
from pathgraph._genes.variables import Variables
from pathgraph._graph.columns import text_array
from pathgraph.errors import InputError

LEAST_PATHWAYS = 3


class Members:
    """The attached pathways as sets of genes."""

    def __init__(self, stored: Mapping[str, Any], organism: str) -> None:
        self._organism = organism
        self.ids, self.titles = (text_array(stored["pathways"][name]) for name in ("pathway", "title"))
        if len(self.ids) < LEAST_PATHWAYS:
            raise InputError(
                f"A ranking compares each pathway with the genes of the others, so it needs at least {LEAST_PATHWAYS} "
                f"pathways; got {len(self.ids)}. Use a whole database, or pg.tl.graph_test to test single pathways."
            )
        pathways, genes, symbols = (pd.Categorical(stored["nodes"][name]) for name in ("pathway", "gene", "symbol"))
        self._rows = pd.Index(self.ids, dtype=object).get_indexer(pathways.categories.astype(object))[pathways.codes]
        self.genes, self._codes = pd.Index(text_array(genes.categories), dtype=object), genes.codes
        names = np.append(text_array(symbols.categories), "")[symbols.codes]
        named = np.flatnonzero((names != "") & (names != self.genes.to_numpy()[self._codes]))[::-1]
        self._symbols = np.full(len(self.genes), "", dtype=object)
        self._symbols[self._codes[named]] = names[named]

    def matrix(self, genes: np.ndarray) -> sparse.csr_array:
        """Return a 1 for each pathway and each of some genes that it holds."""
        places = np.full(len(self.genes) + 1, -1)
        places[self.genes.get_indexer(genes)] = np.arange(len(genes))
        columns = places[self._codes]
        held = columns >= 0
        return sparse.csr_array((np.ones(held.sum()), (self._rows[held], columns[held])), (len(self.ids), len(genes)))

    def symbols(self, variables: Variables) -> np.ndarray:
        """Return each variable's symbol, from the pathways or else the species' table; failing both, its own name."""
        symbols = self._symbols[self.genes.get_indexer(variables.genes)]
        unnamed = [at for at in np.flatnonzero(symbols == "") if variables.genes[at].isdigit()]
        table = genes_for(self._organism) if unnamed else None
        if table is not None:
            symbols[unnamed] = [table.symbols.get(gene, "") for gene in variables.genes[unnamed]]
        return np.where(symbols == "", variables.names, symbols)
