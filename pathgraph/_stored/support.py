"""What a search stores beside its finds, so that their cores can be found without the matrix."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pathgraph._graph.columns import text_array
from pathgraph._stored import store
from pathgraph.stats._arrays import FloatArray


def pack_support(
    stored: Mapping[str, Any],
    params: Mapping[str, Any],
    genes: np.ndarray,
    z: FloatArray,
    ridge: FloatArray,
    prior_df: int,
    df: int,
) -> dict[str, Any]:
    """Return one comparison's entry: the `genes` of its finds, their rotated data, and the searched edges among them.

    `stored` are the attached pathways, and `params` those of the search.
    """
    index = pd.Index(genes, dtype=object)
    nodes, edges = (stored[name][stored[name]["pathway"].isin(params["pathway"])] for name in ("nodes", "edges"))
    nodes = nodes[nodes["gene"].isin(index)]
    named = zip(text_array(nodes["gene"]), text_array(nodes["symbol"]), strict=True)
    symbols = {gene: symbol for gene, symbol in named if symbol not in ("", gene)}
    source, target = (index.get_indexer(pd.Index(text_array(edges[end]), dtype=object)) for end in ("source", "target"))
    usable = (source >= 0) & (target >= 0) & (source != target)
    if params["signed"]:
        signs, pairs = edges["sign"].to_numpy(), source * len(index) + target
        # In a merged graph, an edge to which two pathways give opposite signs has none.
        opposed = np.intersect1d(pairs[usable & (signs > 0)], pairs[usable & (signs < 0)])
        usable &= (signs != 0) & ~(np.isin(pairs, opposed) & bool(params.get("merge", True)))
    ends = {"pathway": text_array(edges["pathway"])[usable], "source": source[usable], "target": target[usable]}
    names = text_array(symbols.get(gene, gene) for gene in genes)
    return {
        "genes": store.table({"gene": genes, "symbol": names, "ridge": ridge}),
        "edges": store.table(ends, coded=True),
        "z": z,
        "df": df,
        "prior_df": prior_df,
    }
