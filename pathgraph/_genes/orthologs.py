"""Human pathways as the mouse's, and the reverse."""

from collections import Counter
from collections.abc import Mapping
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pathgraph._genes.mismatch import THIRD_SPECIES
from pathgraph._genes.names import guess_organism, name_genes
from pathgraph._genes.table import SPECIES, Organism, organism_named, shipped_columns, shipped_genes
from pathgraph._graph import columns
from pathgraph._graph.collection import PathwayCollection
from pathgraph._graph.pathway import TEXT_FIELDS, Pathway
from pathgraph._messages import counted
from pathgraph._messages.remarks import Remarks
from pathgraph.errors import InputError


@cache
def orthologs_in(organism: Organism) -> Mapping[str, tuple[str, ...]]:
    """Return, for each gene of the other organism, up to four orthologs in this one. data/README.md has the rule."""
    found: dict[str, tuple[str, ...]] = {}
    for gene, ortholog in zip(*shipped_columns("orthologs.zip", organism), strict=True):
        found[gene] = (*found.get(gene, ()), ortholog)
    return found


def translate(collection: PathwayCollection, organism: str) -> PathwayCollection:
    """Return the pathways with the genes of `organism`, human or mouse. Those that have them already are kept.

    A gene gives way to each of its orthologs, which takes over its edges and its place in the drawing. Genes with
    one ortholog in common become one, and their edges are pooled as repeated edges always are. A gene with no
    ortholog is left out with its edges, and counted in `skipped`. Nodes that are not genes keep their names.
    """
    target = organism_named(organism)
    if target is None:
        raise InputError(f"Orthologs ship only for human and mouse; got {organism!r}.")
    source: Organism = "human" if target == "mouse" else "mouse"
    unstated = {gene for pathway in collection.values() if not pathway.organism for gene in pathway.genes}
    assumed = guess_organism(unstated) or source
    pathways = []
    for pathway in collection.values():
        own = organism_named(pathway.organism or assumed)
        if own is None:
            raise InputError(
                f"The pathway {pathway.id!r} is of {pathway.organism}, and orthologs ship only for human and mouse."
            )
        pathways.append(pathway if own == target else _translated(pathway, source, target))
    return PathwayCollection(pathways)


def for_study(collection: PathwayCollection, organism: Organism | None, remarks: Remarks) -> PathwayCollection:
    """Return the pathways with the genes of a study's organism, and say what that lost."""
    if organism is None:
        raise InputError(
            "orthologs=True needs human or mouse data, and these genes are not recognised as either. Name the column "
            f"of var that holds their IDs with gene_key. {THIRD_SPECIES}"
        )
    translated = translate(collection, organism)
    if changed := [pathway for id, pathway in collection.items() if translated[id] is not pathway]:
        source: Organism = "human" if organism == "mouse" else "mouse"
        lost = {
            gene
            for pathway in changed
            for gene, names in zip(pathway.genes, _new_names(pathway.genes, source, organism), strict=True)
            if not names
        }
        remarks.notice(
            f"Turned {counted(len(changed), 'pathway')} from {source} into {organism} genes through orthologs, "
            f"leaving out {counted(len(lost), 'gene')} with none."
        )
    return translated


def _translated(pathway: Pathway, source: Organism, target: Organism) -> Pathway:
    skipped = Counter(pathway.skipped)
    names = _new_names(pathway.genes, source, target)
    skipped[f"gene with no ortholog in {target}"] += names.count(())
    counts = np.fromiter(map(len, names), np.int64, len(names))
    flat = columns.text_array([name for each in names for name in each])
    genes, first, new_rows = np.unique(flat, return_index=True, return_inverse=True)
    nodes = columns.take(pathway._nodes, np.repeat(np.arange(len(names)), counts)[first])
    changed, symbols = nodes["gene"] != genes, shipped_genes(target).symbols
    nodes["symbol"][changed] = [symbols[gene] for gene in genes[changed]]
    nodes["xrefs"][changed] = ""  # They are the other organism's.
    nodes["gene"] = genes

    rows, ends = _all_pairs(pathway._ends, counts)
    ends = new_rows[ends]
    # A loop stays a loop, and an edge between two genes does not become one.
    kept = (ends[0] == ends[1]) == (pathway._ends[0] == pathway._ends[1])[rows]
    rows, ends = rows[kept], ends[:, kept]
    edges = columns.take(pathway._edges, rows) | {"source": genes[ends[0]], "target": genes[ends[1]]}
    skipped[f"edge lost with its genes in {target}"] += pathway.n_edges - len(np.unique(rows))

    note = f"From {source} genes, through orthologs."
    texts = {name: getattr(pathway, name) for name in ("id", *TEXT_FIELDS)}
    texts |= {"organism": SPECIES[target], "note": f"{note} {pathway.note}".strip()}
    return pathway._replace()._assemble(texts, skipped, nodes, edges, ends)


def _new_names(nodes: tuple[str, ...], source: Organism, target: Organism) -> list[tuple[str, ...]]:
    """Return the names that take each node's place."""
    # Beside Entrez IDs, a word is no gene, even if it is spelled like one, as PROGENy's pathway EGFR is.
    genes = {node: node for node in nodes if node.isdecimal()} or name_genes(nodes, organism=source)
    orthologs = orthologs_in(target)
    return [orthologs.get(genes[node], ()) if node in genes else (node,) for node in nodes]


def _all_pairs(ends: NDArray[np.int64], counts: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """Return each edge's row once for every pair of its ends' new names, and the places of those among all names."""
    n_pairs = counts[ends[0]] * counts[ends[1]]
    rows = np.repeat(np.arange(len(n_pairs)), n_pairs)
    within = np.arange(len(rows)) - (np.cumsum(n_pairs) - n_pairs)[rows]
    return rows, (np.cumsum(counts) - counts)[ends[:, rows]] + np.array(np.divmod(within, counts[ends[1, rows]]))
