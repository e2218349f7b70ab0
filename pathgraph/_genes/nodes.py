"""The nodes of pathways as a user's ID map names them."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pathgraph._genes.names import carriers
from pathgraph._genes.table import GeneTable, IdKind, genes_for
from pathgraph._graph.frames import Frames, coded, renamed

_IDS: tuple[IdKind, ...] = ("other", "ensembl", "uniprot", "hgnc", "mgi")


def distinct_pairs(nodes: pd.DataFrame, column: str) -> list[tuple[str, str]]:
    """Return each gene with each text that a column has for it."""
    genes, texts = coded(nodes["gene"]), coded(nodes[column])
    gene, text = np.divmod(pd.unique(genes.codes * len(texts.words) + texts.codes), max(len(texts.words), 1))
    return list(zip(genes.words[gene].tolist(), texts.words[text].tolist(), strict=True))


def namesakes(nodes: pd.DataFrame, genes: dict[str, str]) -> set[str]:
    """Return the words that share a pathway with the gene that they spell, as PROGENy's pathway EGFR does.

    Such a node is not that gene. `genes` gives the gene that each word spells.
    """
    if not genes:
        return set()
    rows = nodes[nodes["gene"].isin([*genes, *genes.values()])]
    held = set(zip(rows["pathway"], rows["gene"], strict=True))
    return {word for pathway, word in held if genes.get(word) != word and (pathway, genes.get(word)) in held}


def genes_in_id_map(frames: Frames, id_map: GeneTable) -> dict[str, str]:
    """Return the ID map's gene for each node that it knows: by its name, else by its other IDs, else by its symbol."""
    nodes = frames["nodes"]
    own = {gene for kind in ("symbol", *_IDS) for gene in id_map.pairs(kind)[0]}
    found: dict[str, set[str]] = defaultdict(set)
    for node in nodes["gene"].cat.categories:
        # A number is an Entrez ID here, though the ID map may have a probe of that number.
        found[node].update([node] if node in own else carriers(id_map, node, ["entrez"] if node.isdecimal() else _IDS))
    # A gene that a shipped table knows is not taken for another because their symbols are alike.
    organisms = set(frames["pathways"]["organism"])
    tables = list(filter(None, (genes_for(name or "human") for name in organisms)))
    unknown = {
        node
        for node, genes in found.items()
        if not genes and not (node.isdecimal() and any(node in table.symbols for table in tables))
    }
    for node, xrefs in distinct_pairs(nodes, "xrefs"):
        if node in unknown:
            found[node].update(_by_xrefs(id_map, xrefs.split(";")))
    by_symbol = {node for node in unknown if not found[node]}
    for node, symbol in distinct_pairs(nodes, "symbol"):
        if node in by_symbol:
            # Without a digit, a change of case can turn a word into a gene.
            spelling = id_map.respelled(symbol) if any(map(str.isdigit, symbol)) else symbol
            found[node].update(id_map.genes_of("symbol", spelling))
    genes = {node: min(each) for node, each in found.items() if len(each) == 1}
    words = namesakes(nodes, {node: genes[node] for node in by_symbol & genes.keys() if not node.isdecimal()})
    return {node: gene for node, gene in genes.items() if node not in words}


def _by_xrefs(id_map: GeneTable, xrefs: Iterable[str]) -> set[str]:
    ids = (xref.partition(":")[2] for xref in xrefs)
    return {gene for id in ids if id and not id.isdecimal() for gene in carriers(id_map, id, _IDS)}


def with_one_name_each(frames: Frames, id_map: GeneTable) -> Frames:
    """Give one name to the nodes that the ID map takes for one gene, as where two maps use different kinds of ID."""
    genes = genes_in_id_map(frames, id_map)
    names: dict[str, str] = {}
    for node in sorted(genes, key=lambda node: (genes[node] != node, not node.isdecimal(), node)):
        names.setdefault(genes[node], node)
    if len(names) == len(genes):
        return frames
    codes, words = coded(frames["nodes"]["gene"])
    return renamed(frames, [(names[genes[word]] if word in genes else word,) for word in words], codes).frames
