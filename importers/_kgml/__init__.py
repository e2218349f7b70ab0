"""KEGG's KGML maps as gene graphs."""

from collections import Counter
from math import isfinite, nan

import numpy as np
from lxml import etree

from pathgraph._files.sources import Source
from pathgraph._files.xml import parse_map
from pathgraph._genes.table import human_genes
from pathgraph._graph import Pathway
from pathgraph._graph.columns import Columns
from pathgraph.errors import FileFormatError
from pathgraph.importers._kgml.compounds import compound_links
from pathgraph.importers._kgml.entries import KeggMap
from pathgraph.importers._links import Link, expand_links
from pathgraph.importers._options import ReadOptions

_NO_BOX = (nan,) * 4


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the one pathway of a KGML file."""
    root = parse_map(source, "KGML")
    name = root.get("name", "").strip().removeprefix("path:").strip()
    if not name:
        raise FileFormatError(f"{source.name}, line {root.sourceline}: <pathway> has no name, so this is not KGML.")
    kegg_map = KeggMap(root, source.name)
    direct, with_compounds = kegg_map.relations()
    if options.through_compounds:
        direct += compound_links(kegg_map, with_compounds)
    else:
        kegg_map.skipped["relations with a compound (see through_compounds)"] += len(with_compounds)
        kegg_map.skipped["reactions (see through_compounds)"] += len(root.findall("reaction"))
    genes = sorted(set().union(*kegg_map.listed.values()))
    rows = {gene: row for row, gene in enumerate(genes)}
    nodes = _nodes(kegg_map, direct, rows, options)
    rows_of = {
        end: [rows[gene] for gene in kegg_map.genes(end)] for end in {end for link in direct for end in link[:2]}
    }
    links = [link._replace(origin=f"entry {link.source} to {link.target}") for link in direct]
    edges, ends = expand_links(kegg_map.name, links, rows_of, nodes["gene"])
    texts = {"id": name, "title": root.get("title", "").strip(), "database": "KEGG", "organism": root.get("org", "")}
    texts["note"] = "" if direct else _why_no_edges(genes, options)
    # The columns are valid as they are built, and checking them again would cost as much as parsing the file.
    return [object.__new__(Pathway)._assemble(texts, kegg_map.skipped, nodes, edges, ends)]


def _nodes(kegg_map: KeggMap, links: list[Link], rows: dict[str, int], options: ReadOptions) -> Columns:
    """Return each gene with its symbol and its box: of several, the one with the most links, then the highest."""
    uses = dict.fromkeys(kegg_map.listed, 0)
    for end, count in Counter(end for link in links for end in link[:2]).items():
        for entry in kegg_map.members(end):
            uses[entry] = uses.get(entry, 0) + count
    ranked = []
    for entry, genes in kegg_map.listed.items():
        box, label = _drawing(kegg_map.entries[entry])
        ranked.append((box is _NO_BOX, -uses[entry], box, label, genes))
    ranked.sort(reverse=True)
    best = {gene: place for place, row in enumerate(ranked) for gene in row[-1]}
    y, x, width, height = np.array([row[2] for row in ranked]).reshape(-1, 4)[[best[gene] for gene in rows]].T
    # A box's label names only its first gene.
    labels = {genes[0]: label for *_, label, genes in ranked if label}
    own, human = options.id_map.symbols if options.id_map else {}, human_genes().symbols if kegg_map.human else {}
    symbols = [own.get(gene) or human.get(gene) or _first_name(labels.get(gene, "")) or gene for gene in rows]
    texts = {"gene": list(rows), "symbol": symbols, "xrefs": [""] * len(rows)}
    sides = {"x": x, "y": y, "width": width, "height": height}
    return {name: np.array(values, dtype=object) for name, values in texts.items()} | sides


def _drawing(entry: etree._Element) -> tuple[tuple[float, ...], str]:
    """Return an entry's y, x, width and height, and its label."""
    if not len(entry) or (graphics := entry[0]).tag != "graphics":
        return _NO_BOX, ""
    get = graphics.get
    try:
        box = float(get("y", "")), float(get("x", "")), float(get("width", 46)), float(get("height", 17))
    except ValueError:  # as for the lines of an overview map
        return _NO_BOX, get("name", "")
    return box if isfinite(sum(box)) else _NO_BOX, get("name", "")


def _first_name(label: str) -> str:
    return label.partition(",")[0].removesuffix("...").strip()


def _why_no_edges(genes: list[str], options: ReadOptions) -> str:
    if not genes:
        return "no edges: the map has no genes"
    return "no edges: no relation joins two genes" + ("" if options.through_compounds else "; try through_compounds")
