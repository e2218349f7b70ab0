"""From the terms of an ontology and the genes that are annotated to them, to a gene set for each term."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import NODE_DEFAULTS, text_array
from pathgraph._graph.frames import Frames, as_frames
from pathgraph._graph.tables import CodedText, to_tables
from pathgraph._messages import check_count
from pathgraph.errors import InputError

Bounds: TypeAlias = tuple[int, int | None]
"""The fewest genes of a set, and the most, if there is a limit."""

NAMESPACES = {
    "biological_process": "GO biological process",
    "molecular_function": "GO molecular function",
    "cellular_component": "GO cellular component",
}
"""The three parts of the Gene Ontology, and what each is called as a database."""


class Terms(NamedTuple):
    """The terms of an ontology, sorted by ID."""

    ids: NDArray[np.object_]
    names: NDArray[np.object_]
    links: NDArray[Any]
    """Two rows of positions: a term, and one that it is a kind or a part of. They form no cycle."""


def members(terms: Terms, annotations: NDArray[Any], n_genes: int) -> sparse.csr_array:
    """Return terms by genes: whether the gene is annotated to the term, or to any term below it.

    `annotations` are two rows of positions: a term and a gene.
    """
    n_terms = len(terms.ids)
    children = _relation(terms.links[::-1], (n_terms, n_terms))
    below = step = sparse.eye_array(n_terms, dtype=bool, format="csr")
    while step.nnz:
        step = step @ children
        below = below + step
    return below @ _relation(annotations, (n_terms, n_genes))


def _relation(pairs: NDArray[Any], shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(pairs.shape[1], dtype=bool), (pairs[0], pairs[1])), shape=shape)


def size_bounds(min_genes: int | None, max_genes: int | None, defaults: Bounds) -> Bounds:
    """Return the bounds that a user gave, checked, or else the defaults."""
    least = defaults[0] if min_genes is None else check_count("min_genes", min_genes)
    most = defaults[1] if max_genes is None else check_count("max_genes", max_genes, 1)
    if most is not None and least > most:
        raise InputError(f"min_genes is {least:,}, which is more than max_genes, {most:,}. Set both.")
    return least, most


def within(held: sparse.csr_array, bounds: Bounds) -> NDArray[np.bool_]:
    """Return whether each term has genes, and as many as the bounds allow."""
    sizes = np.diff(held.indptr)
    return (sizes >= max(bounds[0], 1)) & (sizes <= (bounds[1] or held.shape[1]))


def term_sets(
    terms: Terms,
    held: sparse.csr_array,
    chosen: NDArray[np.bool_],
    genes: Mapping[str, NDArray[np.object_]],
    about: Mapping[str, Any],
) -> Frames:
    """Return a gene set for each chosen term.

    `genes` has the sorted column `gene` of the matrix `held`, and any other text of a node. `about` has the text of
    the pathways: one for all, or an array with one for each term.
    """
    held = held[chosen]
    held.sort_indices()
    ids = terms.ids[chosen]
    tables: dict[str, dict[str, Any]] = to_tables(PathwayCollection())
    texts = dict.fromkeys(tables["pathways"], "") | dict(about) | {"pathway": terms.ids, "title": terms.names}
    tables["pathways"] = {
        name: text_array([text] * len(ids)) if isinstance(text, str) else text[chosen] for name, text in texts.items()
    }
    nodes: dict[str, Any] = {"pathway": CodedText(np.repeat(np.arange(len(ids)), np.diff(held.indptr)), ids)}
    for name, default in NODE_DEFAULTS.items():
        if name in genes:
            places, words = pd.factorize(genes[name])
            nodes[name] = CodedText(places[held.indices], words)
        elif isinstance(default, str):
            nodes[name] = CodedText(np.zeros(held.nnz, dtype=np.intp), text_array([default]))
        else:
            nodes[name] = np.full(held.nnz, default)
    return as_frames(tables | {"nodes": nodes})
