"""The formats that other programs read. Each writer returns what it kept and what it left out."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pathgraph._export.formats import GeneNames
from pathgraph._export.graphml import graphml_lines
from pathgraph._files.atomic import atomic_text, plain_suffix
from pathgraph._files.library import write_library
from pathgraph._files.sources import PathLike
from pathgraph._files.table_writer import guard, write_table
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.columns import Columns, take, text_array
from pathgraph._graph.pooling import join_words
from pathgraph._graph.tables import to_tables
from pathgraph._messages import counted

_SIF_RELATIONS = {1: "activates", -1: "inhibits", 0: "affects"}
_BOX = ("x", "y", "width", "height")
_LINE_BREAKING = re.compile(r"[\x00-\x1f\x85\u2028\u2029]+")


class Outcome(NamedTuple):
    """What a file holds and lacks, as phrases with counts."""

    kept: str
    left_out: list[str]


def write_whole(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> None:
    """Write a library, which keeps everything."""
    write_library(collection, path)


def write_tsv(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write the edges between tabs."""
    return _write_edge_table(collection, path, "\t")


def write_csv(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write the edges between commas."""
    return _write_edge_table(collection, path, ",")


def _write_edge_table(collection: PathwayCollection, path: PathLike, separator: str) -> Outcome:
    """Write one row for each edge of each pathway."""
    pathways, tables = collection.values(), to_tables(collection)
    edges, nodes = tables["edges"], tables["nodes"]
    symbols = np.concatenate([np.empty((2, 0), object), *(p._nodes["symbol"][p._ends] for p in pathways)], axis=1)
    front = {
        "pathway": edges["pathway"],
        "title": np.repeat(tables["pathways"]["title"], [pathway.n_edges for pathway in pathways]),
        "source": edges["source"],
        "target": edges["target"],
        "source_symbol": symbols[0],
        "target_symbol": symbols[1],
    }
    write_table(_frame(front | edges), path, separator=separator)
    empty = sum(not pathway.n_edges for pathway in pathways)
    alone = sum(pathway.n_genes - len(np.unique(pathway._ends)) for pathway in pathways)
    return Outcome(
        f"{counted(len(edges['sign']), 'edge')} of {counted(len(collection) - empty, 'pathway')}",
        [
            *_if_any("{} with no edges", empty, "pathway"),
            *_if_any("{} with no edge in the pathway, counted once a pathway", alone, "gene"),
            *_drawing_lost(nodes),
            *_xrefs_lost(nodes),
            *_remarks_lost(collection),
        ],
    )


def write_graphml(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write one graph, as few programs read more from a file. Each pathway keeps its own edges in it."""
    tables = to_tables(collection)
    nodes, edges, single = tables["nodes"], tables["edges"], len(collection) == 1
    symbols = _symbols(nodes)
    rows: dict[str, list[int]] = {gene: [] for gene in symbols}
    for row, gene in enumerate(nodes["gene"]):
        rows[gene].append(row)
    genes = {
        "id": text_array(symbols),
        "symbol": text_array(symbols.values()),
        "xrefs": text_array(join_words(nodes["xrefs"][found]) for found in rows.values()),
        "pathways": text_array(";".join(nodes["pathway"][found]) for found in rows.values()),
        **{name: nodes[name] for name in _BOX if single},
    }
    edges["title"] = np.repeat(tables["pathways"]["title"], [pathway.n_edges for pathway in collection.values()])
    with atomic_text(path) as stream:
        stream.writelines(graphml_lines(genes, edges))
    return Outcome(
        f"one graph of {counted(len(symbols), 'gene')} and {counted(len(edges['sign']), 'edge')}, marked by pathway",
        [
            *_if_any("{} with no genes", sum(not pathway.n_genes for pathway in collection.values()), "pathway"),
            *([] if single else _drawing_lost(nodes)),
            *_remarks_lost(collection),
        ],
    )


def write_gmt(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write each pathway as a set of genes."""
    names, naming, losses = _naming(collection, gene_names)
    filled = [pathway for pathway in collection.values() if pathway.n_genes]
    lines = ([p.id, p.title.strip() or p.id, *sorted({names[gene] for gene in p.genes})] for p in filled)
    # Some readers, decoupler's among them, split at spaces too, and would take a title's words for genes.
    _write_lines(path, (["_".join(text.split()) for text in line] for line in lines))
    return Outcome(
        f"{counted(len(filled), 'gene set')} of {counted(len(set(names.values())), 'gene')}, {naming}",
        [
            *_if_any("the wiring: {}", sum(pathway.n_edges for pathway in filled), "edge"),
            *_if_any("{} with no genes", len(collection) - len(filled), "pathway"),
            *losses,
        ],
    )


def write_sif(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write all pathways as one network in the simple interaction format."""
    names, naming, losses = _naming(collection, gene_names)
    edges = _one_network(collection, names)
    relations = map(_SIF_RELATIONS.__getitem__, edges["sign"])
    _write_lines(path, zip(edges["source"], relations, edges["target"], strict=True))
    disputed = _if_any(
        "the signs of {} on which reports disagree (written as 'affects')", edges["conflict"].sum(), "edge"
    )
    return Outcome(
        f"one network of {counted(len(edges['sign']), 'edge')}, {naming}",
        [
            *disputed,
            *_if_any("the weights of {}", np.isfinite(edges["weight"]).sum(), "edge"),
            *_network_losses(collection, names, edges),
            *losses,
        ],
    )


def write_decoupler(collection: PathwayCollection, path: PathLike, gene_names: GeneNames) -> Outcome:
    """Write the signed edges of all pathways as decoupler's network, in which no pair may repeat."""
    names, naming, losses = _naming(collection, gene_names)
    edges = _one_network(collection, names)
    signed, disputed = take(edges, edges["sign"] != 0), edges["conflict"].sum()
    weights = np.where(np.isnan(signed["weight"]), signed["sign"], signed["weight"])
    net = {"source": signed["source"], "target": signed["target"], "weight": weights}
    write_table(_frame(net), path, separator="," if plain_suffix(path) == ".csv" else "\t")
    return Outcome(
        f"one network of {counted(len(net['weight']), 'signed edge')}, {naming}",
        [
            *_if_any("{} of unknown sign", (edges["sign"] == 0).sum() - disputed, "edge"),
            *_if_any("{} on whose sign reports disagree", disputed, "edge"),
            *_network_losses(collection, names, signed),
            *losses,
        ],
    )


def _symbols(nodes: Columns) -> dict[str, str]:
    """Return one symbol for each gene, so that it has the same name in every pathway."""
    symbols: dict[str, str] = {}
    for gene, symbol in zip(nodes["gene"], nodes["symbol"], strict=True):
        if symbols.get(gene, gene) == gene:
            symbols[gene] = symbol.strip() or gene
    return symbols


def _naming(collection: PathwayCollection, gene_names: GeneNames) -> tuple[dict[str, str], str, list[str]]:
    """Return each gene's one name, a phrase for how it was chosen, and what a file of bare names loses."""
    nodes = to_tables(collection)["nodes"]
    symbols = _symbols(nodes)
    with_symbol = sum(gene != symbol for gene, symbol in symbols.items())
    losses = [*_drawing_lost(nodes), *_xrefs_lost(nodes), *_remarks_lost(collection)]
    if gene_names == "id":
        return {gene: gene for gene in symbols}, "by ID", [*_if_any("the symbols of {}", with_symbol, "gene"), *losses]
    without, joined = len(symbols) - with_symbol, len(symbols) - len(set(symbols.values()))
    return (
        symbols,
        "by symbol" + (f" (by ID for {counted(without, 'gene')} with no other name)" if without else ""),
        [
            *_if_any("the IDs of {}", with_symbol, "gene"),
            *_if_any("{} joined to another of the same symbol", joined, "gene"),
            *losses,
        ],
    )


def _one_network(collection: PathwayCollection, names: Mapping[str, str]) -> Columns:
    """Return one edge for each pair of names, with signs pooled as in `PathwayCollection.merge`."""
    edges = collection._all_edges()
    ends = {end: [names[gene] for gene in edges[end]] for end in ("source", "target")}
    return Pathway("network", ends | {name: edges[name] for name in ("sign", "conflict", "weight")})._edges


def _network_losses(collection: PathwayCollection, names: Mapping[str, str], written: Columns) -> list[str]:
    total = sum(pathway.n_edges for pathway in collection.values())
    alone = set(names.values()).difference(written["source"], written["target"])
    return [
        *_if_any("the pathway, type, distance and origin of {}, now pooled by pair of genes", total, "edge"),
        *_if_any("{} with no edge here", len(alone), "gene"),
    ]


def _drawing_lost(nodes: Columns) -> list[str]:
    return _if_any("the drawing coordinates of {}", len(set(nodes["pathway"][~np.isnan(nodes["x"])])), "pathway")


def _xrefs_lost(nodes: Columns) -> list[str]:
    return _if_any("the cross-references of {}", len(set(nodes["gene"][nodes["xrefs"] != ""])), "gene")


def _remarks_lost(collection: PathwayCollection) -> list[str]:
    count = sum(
        bool(p.database or p.organism or p.note or p.skipped or p.version or p.licence or p.citation)
        for p in collection.values()
    )
    return _if_any("the database, organism and import notes of {}", count, "pathway")


def _if_any(phrase: str, count: int, noun: str) -> list[str]:
    return [phrase.format(counted(count, noun))] if count else []


def _write_lines(path: PathLike, lines: Iterable[Iterable[str]]) -> None:
    """Write fields between tabs. SIF and GMT have no quoting, and people open both in spreadsheets."""
    with atomic_text(path) as stream:
        stream.writelines("\t".join(guard(_LINE_BREAKING.sub(" ", text)) for text in line) + "\n" for line in lines)


def _frame(table: Columns) -> pd.DataFrame:
    # Left to infer, pandas 3 would copy text to Arrow, and fail on an ID from a file name that is not UTF-8.
    return pd.DataFrame({name: pd.Series(values, dtype=values.dtype) for name, values in table.items()})
