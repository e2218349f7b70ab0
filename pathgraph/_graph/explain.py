"""One edge in words, from its columns alone, so that it reads the same after storage."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pathgraph._graph.columns import ASSUMED, Columns, gene_name
from pathgraph._messages import counted, listing, not_found
from pathgraph.errors import InputError, NotFoundError

_SIGNS = {1: "positive (+1)", -1: "negative (-1)", 0: "no known sign (0)"}


def explain_edge(pathway: str, nodes: Columns, edges: Columns, source: object, target: object) -> str:
    """Return the account of the edge between two genes, each given by ID or symbol."""
    ends = [_find_gene(pathway, nodes, gene) for gene in (source, target)]
    symbols = dict(zip(nodes["gene"], nodes["symbol"], strict=True))
    leaving, arriving = edges["source"] == ends[0], edges["target"] == ends[1]
    rows = np.flatnonzero(leaving & arriving)
    if not rows.size:
        start, end = (symbols[gene] for gene in ends)
        targets, sources = (
            listing(sorted(symbols[gene] for gene in genes), 10) or "none"
            for genes in (edges["target"][leaving], edges["source"][arriving])
        )
        raise NotFoundError(
            f"Pathway {pathway!r} has no edge from {start} to {end}.\n"
            f"  edges from {start} go to: {targets}\n  edges to {end} come from: {sources}"
        )
    edge = {name: values[rows[0]] for name, values in edges.items()}
    start, end = (gene if symbols[gene] == gene else f"{symbols[gene]} ({gene})" for gene in ends)
    sign = "no sign (0), as its reports disagree" if edge["conflict"] else _SIGNS[int(edge["sign"])]
    length = "direct" if edge["distance"] == 1 else counted(int(edge["distance"]), "step")
    return "\n  ".join([f"{start} -> {end} in {pathway}: {sign}; type {edge['type']}; {length}", *_evidence(edge)])


def _find_gene(pathway: str, nodes: Columns, gene: object) -> str:
    name = gene_name(gene)
    if name in nodes["gene"]:
        return name
    genes = nodes["gene"][nodes["symbol"] == name]
    if len(genes) > 1:
        raise InputError(f"In pathway {pathway!r}, {name} is the symbol of several genes. Name one: {listing(genes)}.")
    if not len(genes):
        raise not_found(f"gene in pathway {pathway!r} called", name, sorted(nodes["symbol"]))
    return str(genes[0])


def _evidence(edge: Mapping[str, Any]) -> list[str]:
    words, chains, origins = ([part for part in edge[name].split(";") if part] for name in ("subtype", "via", "origin"))
    own_words = [word for word in words if word != ASSUMED]
    lines = [f"The source calls it: {', '.join(own_words)}"] if own_words else []
    if ASSUMED in words:
        lines.append("Its sign is assumed from a plain arrow or line, which does not say that it activates.")
    # A chain of compounds lists their IDs or a drawing's names, and a chain of reactions has a sentence for each step.
    drawn = any(origin.startswith(("line ", "the line ", "a line ")) for origin in origins)
    compounds = [chain for chain in chains if drawn or " " not in chain.partition(" > ")[0]]
    routes = [chain.split(" > ") for chain in chains if chain not in compounds]
    lines += [f"Through: {chain}" for chain in compounds]
    for number, steps in enumerate(routes, 1):
        lines.append("Route:" if len(routes) == 1 else f"Route {number}:")
        lines += [f"  {position}. {step}" for position, step in enumerate(steps, 1)]
    return lines + [f"Origin: {origin}" for origin in origins]
