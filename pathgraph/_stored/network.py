"""The attached pathways as one numbered graph, cut into the components that are tested."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pathgraph._files import limits
from pathgraph._graph.columns import text_array
from pathgraph._graph.components import label_components
from pathgraph.errors import LimitError
from pathgraph.stats._arrays import FloatArray, IntArray


class Component(NamedTuple):
    """A connected part of a pathway's measured genes."""

    genes: IntArray
    """Positions among the measured genes, in rising order."""
    edges: IntArray
    """Three rows: each edge's source and target, as positions in `genes`, and its sign."""

    def adjacency(self) -> FloatArray:
        """Return the dense signed adjacency."""
        matrix = np.zeros((len(self.genes), len(self.genes)))
        matrix[self.edges[0], self.edges[1]] = self.edges[2]
        return matrix


class Network:
    """All pathways side by side, with a node for each pathway and gene, so that one call finds all components."""

    def __init__(self, stored: Mapping[str, Any], *, signed: bool) -> None:
        self.ids, self.titles = (text_array(stored["pathways"][name]) for name in ("pathway", "title"))
        nodes, edges = stored["nodes"], stored["edges"]
        self._genes = pd.Index(sorted(nodes["gene"].unique()), dtype=object)
        ids, width = pd.Index(self.ids, dtype=object), len(self._genes)
        keys = np.sort(_positions(nodes["pathway"], ids) * width + _positions(nodes["gene"], self._genes))
        self._node_pathway, self._node_gene = np.divmod(keys, width)
        offsets = _positions(edges["pathway"], ids) * width
        ends = np.array(
            [keys.searchsorted(offsets + _positions(edges[end], self._genes)) for end in ("source", "target")]
        )
        signs = edges["sign"].to_numpy(dtype=np.intp) if signed else np.ones(len(edges), dtype=np.intp)
        usable = (signs != 0) & (ends[0] != ends[1])
        self._ends, self._signs, self._signed = ends[:, usable], signs[usable], signed
        self._n_genes = np.bincount(self._node_pathway, minlength=len(ids))
        self._n_edges = np.bincount(self._node_pathway[ends[0, ends[0] != ends[1]]], minlength=len(ids))
        self._has_edges = np.bincount(self._node_pathway[ends[0]], minlength=len(ids)) > 0
        self._n_usable = np.bincount(self._node_pathway[self._ends[0]], minlength=len(ids))

    def components(self, measured: np.ndarray) -> list[list[Component]]:
        """Return each pathway's components among sorted `measured` genes: largest first, then by their genes."""
        column = pd.Index(measured, dtype=object).get_indexer(self._genes)[self._node_gene]
        inside = (column[self._ends] >= 0).all(axis=0)
        ends, signs = self._ends[:, inside], self._signs[inside]
        members = label_components(len(column), ends)
        number, local = np.zeros((2, len(column)), dtype=np.intp)
        for index, nodes in enumerate(members):
            number[nodes], local[nodes] = index, np.arange(len(nodes))
        order = np.argsort(number[ends[0]], kind="stable")
        edges = np.vstack([local[ends], signs])[:, order]
        bounds = number[ends[0]][order].searchsorted(np.arange(len(members) + 1)).tolist()
        found: list[list[Component]] = [[] for _ in self.ids]
        for index, nodes in enumerate(members):
            pathway = self._node_pathway[nodes[0]]
            if len(nodes) > limits.COMPONENT_GENES:
                raise LimitError(
                    f"Pathway {self.ids[pathway]!r} has a component of {len(nodes):,} measured genes, and the limit is "
                    f"{limits.COMPONENT_GENES:,}. Split it, or cut it down with Pathway.subgraph."
                )
            found[pathway].append(Component(column[nodes], edges[:, bounds[index] : bounds[index + 1]]))
        return found

    def why_empty(self, pathway: int) -> str:
        """Return why a pathway has no component."""
        if self._n_genes[pathway] and not self._has_edges[pathway]:
            return "not tested: this is a gene set, with no edges and so no wiring to test (see rank_pathways)"
        if not self._n_edges[pathway]:
            return "not tested: the pathway has no edges between different genes"
        if not self._n_usable[pathway]:
            return "not tested: no edge has a sign (see signed=False)"
        kind = "a signed edge" if self._signed else "an edge"
        return f"not tested: of its {self._n_genes[pathway]:,} genes, no two measured ones share {kind}"


def _positions(column: pd.Series, index: pd.Index) -> IntArray:
    coded = pd.Categorical(column)
    return index.get_indexer(coded.categories.astype(object))[coded.codes]
