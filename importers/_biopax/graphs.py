"""From the links of each pathway to `Pathway`s, within the limits on size."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pathgraph._files import limits
from pathgraph._graph import Pathway
from pathgraph.errors import LimitError
from pathgraph.importers._biopax.expression import expression_links, why_no_expression_edges
from pathgraph.importers._biopax.genes import symbol_of
from pathgraph.importers._biopax.interaction import interaction_links
from pathgraph.importers._biopax.links import Link, check_expansion
from pathgraph.importers._biopax.model import Diagram, Form
from pathgraph.importers._options import ReadOptions

_HELD_LINKS = 300_000
_LINK_COLUMNS = ("sign", "type", "subtype", "conflict", "distance", "via", "origin")


def make_pathways(diagrams: list[Diagram], options: ReadOptions) -> list[Pathway]:
    """Convert each pathway. All edges are counted before any is made, so that a refusal costs little memory."""
    held = _count(diagrams, options)
    texts: dict[str, str] = {}
    pathways = []
    for diagram in diagrams:
        edges = _edges(held.pop(diagram) if diagram in held else _links(diagram, options), texts)
        forms = diagram.forms()
        nodes = _nodes(forms, options)
        problems = diagram.problems.union(*[form.problems for form in forms if form.problems])
        pathways.append(
            Pathway(
                diagram.id,
                edges,
                nodes=nodes,
                title=diagram.title,
                database=diagram.database,
                organism=diagram.organism,
                note="" if edges["source"] else f"No edges: {_why_no_edges(diagram, bool(nodes['gene']), options)}.",
                skipped=Counter(problem.reason for problem in problems),
            )
        )
    return pathways


def _links(diagram: Diagram, options: ReadOptions) -> Iterator[Link]:
    if options.conversion == "expression":
        links = expression_links(diagram)
    else:
        links = interaction_links(diagram, options.through_compounds)
    return (link for link in links if link.sources and link.targets)


def _count(diagrams: list[Diagram], options: ReadOptions) -> dict[Diagram, list[Link]]:
    """Check the limits, and return the links of as many pathways as are cheap to hold."""
    held: dict[Diagram, list[Link]] = {}
    in_file = links = 0
    for diagram in diagrams:
        held[diagram], in_pathway = [], 0
        for link in _links(diagram, options):
            size = len(link.sources) * len(link.targets)
            check_expansion(size, link.routes[0].step.origin)
            in_pathway, in_file, links = in_pathway + size, in_file + size, links + 1
            if in_pathway > limits.EDGES_PER_PATHWAY or in_file > limits.EDGES_PER_FILE:
                raise LimitError(
                    f"the pathway {diagram.id} takes the edges past a limit: {limits.EDGES_PER_PATHWAY:,} in one "
                    f"pathway, or {limits.EDGES_PER_FILE:,} in one file. Export smaller pathways, or fewer."
                )
            if links <= _HELD_LINKS:
                held[diagram].append(link)
        if links > _HELD_LINKS:
            del held[diagram]
    return held


def _edges(links: Iterable[Link], texts: dict[str, str]) -> dict[str, Any]:
    """Multiply the links out. Equal chains, as in a pathway and its parent, share one string through `texts`."""
    sources: list[str] = []
    targets: list[str] = []
    rows, sizes = [], []
    for link in links:
        sources += list(link.sources) * len(link.targets)
        for target in link.targets:
            targets += [target] * len(link.sources)
        sizes.append(len(link.sources) * len(link.targets))
        word, (via, origin) = link.routes[0].step.word, link.routes[0].describe(link.distance)
        if conflict := len(link.routes) > 1:
            pairs = zip(
                (word, via, origin), (link.routes[1].step.word, *link.routes[1].describe(link.distance)), strict=True
            )
            word, via, origin = (";".join(sorted(set(pair))) for pair in pairs)
        via, origin = texts.setdefault(via, via), texts.setdefault(origin, origin)
        rows.append((link.sign, link.type, word, conflict, link.distance, via, origin))
    repeated = np.repeat(np.array(rows, dtype=object).reshape(-1, len(_LINK_COLUMNS)), sizes, axis=0)
    return {"source": sources, "target": targets, **dict(zip(_LINK_COLUMNS, repeated.T, strict=True))}


def _nodes(forms: set[Form], options: ReadOptions) -> dict[str, list[str]]:
    xrefs: dict[str, set[str]] = {}
    names: dict[str, str] = {}
    for molecule in frozenset().union(*(form.molecules for form in forms)):
        for gene in molecule.genes:
            xrefs.setdefault(gene, set()).update(molecule.xrefs)
            names[gene] = min(molecule.symbol or gene, names.get(gene) or molecule.symbol or gene)
    return {
        "gene": list(xrefs),
        "symbol": [symbol_of(gene, options.id_map) or names[gene] for gene in xrefs],
        "xrefs": [";".join(sorted(known - {f"entrez:{gene}"})) for gene, known in xrefs.items()],
    }


def _why_no_edges(diagram: Diagram, has_genes: bool, options: ReadOptions) -> str:
    if not diagram.reactions:
        return "it holds no reactions"
    if not has_genes:
        return "it holds no molecule with a gene ID. If it has proteins, name them in id_map"
    if options.conversion == "expression":
        return why_no_expression_edges(diagram)
    hint = "" if options.through_compounds else ". Try through_compounds=True"
    return f"no gene acts on or binds another{hint}"
