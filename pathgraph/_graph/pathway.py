"""One pathway: a typed, signed, directed graph of genes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pathgraph._graph import columns
from pathgraph._graph.columns import EDGE_DEFAULTS, NODE_DEFAULTS, Columns, TableLike
from pathgraph._graph.components import label_components
from pathgraph._graph.explain import explain_edge
from pathgraph._graph.pooling import pool_edges
from pathgraph._messages import check_count, counted, listing
from pathgraph.errors import InputError, NotFoundError

if TYPE_CHECKING:
    import networkx as nx

TEXT_FIELDS = ("title", "database", "organism", "note", "version", "licence", "citation", "translated_from")


class Pathway:
    """A typed, signed, directed graph of genes. It is immutable, and checked when it is made.

    Parameters
    ----------
    id
        The pathway's name in a collection, such as `"hsa04115"`.
    edges
        A DataFrame or a dict of columns with `source` and `target`, and any other column of
        `Pathway.edges`; or tuples of `(source, target, sign)`. Without a sign, an edge has that of its `weight`,
        or else +1. Rows for the same ordered pair are pooled: a known sign beats an unknown one, the weight that is
        largest in size is kept, and opposite signs give the sign 0 and no weight. A gene set has no edges.
    nodes
        Genes, or a DataFrame indexed by gene with any column of `Pathway.nodes`. The ends of all edges are added.
    title, database, organism
        What the source calls the pathway, the source itself, and the species.
    note
        What a reader should know, such as why there are no edges.
    skipped
        What an importer could not use: a count for each reason.
    version, licence, citation
        The release of the database, its terms of use, and the paper to cite for it.
    translated_from
        The species whose pathway this was before its genes gave way to their orthologs, such as `"human"`.

    Examples
    --------
    >>> import pathgraph as pg
    >>> pg.Pathway("p53", [("7157", "4193", 1), ("4193", "7157", -1)], title="The MDM2 loop")
    <Pathway 'p53' (The MDM2 loop): 2 genes, 2 edges (1 +, 1 -, 0 unsigned)>
    """

    id: str
    title: str
    database: str
    organism: str
    note: str
    version: str
    licence: str
    citation: str
    translated_from: str
    _drawing: str  # what its authors drew, as JSON; it plays no part in whether two pathways are equal
    _skipped: dict[str, int]
    _nodes: Columns
    _edges: Columns
    _ends: NDArray[np.int64]  # (2, edges): the rows in _nodes of each edge's source and target

    def __init__(
        self,
        id: str,
        edges: TableLike | Iterable[Sequence[Any]],
        *,
        nodes: TableLike | Iterable[object] | None = None,
        title: str = "",
        database: str = "",
        organism: str = "",
        note: str = "",
        skipped: Mapping[str, int] | None = None,
        version: str = "",
        licence: str = "",
        citation: str = "",
        translated_from: str = "",
    ) -> None:
        texts = {"id": id, "title": title, "database": database, "organism": organism, "note": note}
        texts |= {"version": version, "licence": licence, "citation": citation, "translated_from": translated_from}
        for name, text in texts.items():
            if not isinstance(text, str):
                raise InputError(f"A pathway's {name} must be text; got {text!r}.")
        if not id.strip():
            raise InputError("A pathway's id must not be empty.")
        try:
            edge_table, node_table = columns.edge_columns(edges), columns.node_columns(nodes)
            counts = {str(why): check_count("A count in skipped", n) for why, n in (skipped or {}).items() if n}
        except InputError as error:
            raise InputError(f"Pathway {id!r}: {error}") from None
        node_table = columns.with_genes(node_table, {*edge_table["source"], *edge_table["target"]})
        row_of = {gene: row for row, gene in enumerate(node_table["gene"])}.__getitem__
        ends = np.array([np.fromiter(map(row_of, edge_table[end]), np.int64) for end in ("source", "target")])
        self._assemble({name: str(text) for name, text in texts.items()}, counts, node_table, edge_table, ends)

    def _assemble(
        self,
        texts: Mapping[str, str],
        skipped: Mapping[str, int],
        nodes: Columns,
        edges: Columns,
        ends: NDArray[np.int64],
    ) -> Self:
        """Fill a new pathway from valid columns with the nodes sorted. Only repeated edges are seen to."""
        size = max(len(nodes["gene"]), 1)
        vars(self).update(dict.fromkeys((*TEXT_FIELDS, "_drawing"), ""))
        edges, pairs = pool_edges(columns.with_defaults(edges), ends[0] * size + ends[1])
        counts = {why: count for why, count in sorted(skipped.items()) if count}
        vars(self).update(texts, _skipped=counts, _nodes=nodes, _edges=edges, _ends=np.array(np.divmod(pairs, size)))
        return self

    def _replace(self, **fields: Any) -> Self:
        """Return a copy with other fields, which are not checked."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), **fields)
        return other

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Pathway is immutable: make a new one from its .edges and .nodes.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    @property
    def edges(self) -> pd.DataFrame:
        """A new table with one row for each ordered pair of genes, sorted by them.

        | column | content |
        |---|---|
        | `source`, `target` | The genes |
        | `sign` | +1, -1, or 0 for unknown or contradictory |
        | `type` | `expression`, `modification`, `regulation`, `binding`, `transport`, `metabolic`, `indirect` or `unknown` |
        | `subtype` | The source's own words, joined by `;` |
        | `conflict` | Whether the sign is 0 because reports disagree |
        | `distance` | The steps that the edge stands for; 1 is direct |
        | `via` | The compounds or reactions that it passes through |
        | `origin` | Where in the source it came from |
        | `weight` | The source's weight, with the edge's sign; NaN where the source gives none |
        """  # noqa: E501
        return columns.frame(self._edges)

    @property
    def nodes(self) -> pd.DataFrame:
        """A new table indexed by gene, sorted.

        It has `symbol` (the ID where none is known), `xrefs` (the source's other IDs, as `database:id` joined by `;`),
        and the centre and size of the gene's box in the source's drawing: `x`, `y` (downwards), `width`, `height`.
        """
        return columns.frame(self._nodes).set_index("gene")

    @property
    def genes(self) -> tuple[str, ...]:
        """The genes, sorted as text."""
        return tuple(self._nodes["gene"])

    @property
    def n_genes(self) -> int:
        """The number of genes, with or without edges."""
        return len(self._nodes["gene"])

    @property
    def n_edges(self) -> int:
        """The number of edges, with or without a sign."""
        return len(self._edges["sign"])

    @property
    def skipped(self) -> dict[str, int]:
        """What the importer could not use: a count for each reason."""
        return dict(self._skipped)

    def adjacency(self, genes: Iterable[object] | None = None, *, signed: bool = True) -> sparse.csr_array:
        """Return the sparse matrix whose entry `[i, j]` is the sign of the edge from gene i to gene j.

        Parameters
        ----------
        genes
            The genes of the rows and columns, in order; by default `Pathway.genes`.
        signed
            With `False`, every edge is +1, also those of unknown sign.
        """
        weights = self._edges["sign"].astype(np.float64) if signed else np.ones(self.n_edges)
        matrix = sparse.csr_array((weights, tuple(self._ends)), shape=(self.n_genes, self.n_genes))
        matrix.eliminate_zeros()
        if genes is None:
            return matrix
        rows = self._rows(genes)
        return matrix[rows][:, rows]

    def subgraph(self, genes: Iterable[object]) -> Self:
        """Return the pathway cut to `genes` and the edges between them."""
        keep = np.zeros(self.n_genes, dtype=bool)
        keep[self._rows(genes)] = True
        inside = keep[self._ends[0]] & keep[self._ends[1]]
        return self._replace(
            _nodes=columns.take(self._nodes, keep),
            _edges=columns.take(self._edges, inside),
            _ends=(np.cumsum(keep) - 1)[self._ends[:, inside]],
        )

    def _without_assumed(self) -> Self:
        stated = np.array([columns.ASSUMED not in words.split(";") for words in self._edges["subtype"]], dtype=bool)
        return self._replace(_edges=columns.take(self._edges, stated), _ends=self._ends[:, stated])

    def components(self, *, signed: bool = True, min_genes: int = 2) -> list[Self]:
        """Return the weakly connected components, largest first, then by their sorted genes.

        Parameters
        ----------
        signed
            With `True`, as in the test, only edges with a sign connect genes.
        min_genes
            Smaller components are left out.
        """
        ends = self._ends[:, self._edges["sign"] != 0] if signed else self._ends
        return [self.subgraph(self._nodes["gene"][rows]) for rows in label_components(self.n_genes, ends, min_genes)]

    def explain(self, source: str | int, target: str | int) -> str:
        """Say why an edge is there: its sign and type, the reactions or compounds on its way, and where it came from.

        Parameters
        ----------
        source, target
            The genes at its ends, by ID or by symbol.

        Examples
        --------
        >>> import pathgraph as pg
        >>> print(pg.Pathway("p53", [("MDM2", "TP53", -1)]).explain("MDM2", "TP53"))
        MDM2 -> TP53 in p53: negative (-1); type unknown; direct
        """
        return explain_edge(self.id, self._nodes, self._edges, source, target)

    def to_networkx(self) -> "nx.DiGraph":
        """Return a directed graph with the columns of `nodes` and `edges` as attributes."""
        import networkx as nx

        graph = nx.DiGraph(id=self.id, skipped=self.skipped, **{name: getattr(self, name) for name in TEXT_FIELDS})
        graph.add_nodes_from(self.nodes.to_dict("index").items())
        graph.add_edges_from((row.pop("source"), row.pop("target"), row) for row in self.edges.to_dict("records"))
        return graph

    @classmethod
    def from_networkx(cls, graph: "nx.Graph", id: str | None = None) -> Self:
        """Make a pathway from a networkx graph, with the attributes that `to_networkx` writes.

        An undirected edge becomes two directed ones. An edge with no `sign` takes the sign of its `weight`, or +1.
        Other attributes are not kept. `id` defaults to the graph's `id` or name.
        """
        edges = [
            {"sign": np.sign(data.get("weight", 1))} | data | {"source": source, "target": target}
            for source, target, data in graph.to_directed(as_view=True).edges(data=True)
        ]
        nodes = [data | {"gene": gene} for gene, data in graph.nodes(data=True)]
        return cls(
            id or graph.graph.get("id") or graph.name or "graph",
            {name: [row.get(name, default) for row in edges] for name, default in EDGE_DEFAULTS.items()},
            nodes={name: [row.get(name, default) for row in nodes] for name, default in NODE_DEFAULTS.items()},
            **{name: graph.graph[name] for name in (*TEXT_FIELDS, "skipped") if name in graph.graph},
        )

    def _rows(self, genes: Iterable[object]) -> NDArray[np.intp]:
        names = columns.text_array([genes] if isinstance(genes, str) else genes)
        rows = pd.Index(self._nodes["gene"], dtype=object).get_indexer(pd.Index(names, dtype=object))
        if (rows < 0).any():
            raise NotFoundError(
                f"Pathway {self.id!r} has no gene {listing(names[rows < 0])}. Its genes are: {listing(self.genes)}."
            )
        return rows

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pathway):
            return NotImplemented
        return all(getattr(self, name) == getattr(other, name) for name in ("id", *TEXT_FIELDS, "_skipped")) and all(
            np.array_equal(ours[name], theirs[name], equal_nan=ours[name].dtype.kind == "f")
            for ours, theirs in ((self._nodes, other._nodes), (self._edges, other._edges))
            for name in ours
        )

    def __hash__(self) -> int:
        return hash((self.id, self.n_genes, self.n_edges))

    def __repr__(self) -> str:
        down, unsigned, up = np.bincount(self._edges["sign"] + 1, minlength=3)
        title = f" ({self.title})" if self.title else ""
        return (
            f"<Pathway {self.id!r}{title}: {counted(self.n_genes, 'gene')}, {counted(self.n_edges, 'edge')} "
            f"({up:,} +, {down:,} -, {unsigned:,} unsigned)>"
        )
