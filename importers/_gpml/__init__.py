"""WikiPathways' GPML maps, versions 2013a and 2021, as gene graphs."""

import re
from collections import Counter

import numpy as np
from lxml import etree

from pathgraph._files.sources import Source
from pathgraph._files.xml import parse_map
from pathgraph._genes.table import GeneTable, genes_for
from pathgraph._graph import Pathway
from pathgraph._graph.columns import Columns
from pathgraph.errors import FileFormatError
from pathgraph.importers._collector import collector_paused
from pathgraph.importers._gpml.boxes import Boxes
from pathgraph.importers._gpml.captions import adopt_captions
from pathgraph.importers._gpml.drawing import NO_PLACE, Drawing
from pathgraph.importers._gpml.links import gene_links, without_needless_marks
from pathgraph.importers._gpml.picture import describe_drawing
from pathgraph.importers._links import Link, expand_links
from pathgraph.importers._options import ReadOptions

_WIKIPATHWAYS_ID = re.compile(r"(?<![A-Za-z\d])WP\d+(?![A-Za-z\d])")


@collector_paused()
def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the one pathway of a GPML file."""
    root = parse_map(source, "GPML")
    title = root.get("Name", root.get("title"))
    if title is None and "GPML" not in root.tag:
        raise FileFormatError(f"{source.name}, line {root.sourceline}: <Pathway> has no name, so this is not GPML.")
    organism = (root.get("Organism") or root.get("organism") or "").strip()
    tables = tuple(table for table in (options.id_map, genes_for(organism or "human")) if table is not None)
    drawing = Drawing(root, source.name)
    adopt_captions(drawing, tables)
    boxes = Boxes(drawing, tables)
    links = gene_links(boxes, through_compounds=options.through_compounds)
    nodes = _nodes(boxes, links, tables)
    rows = {gene: row for row, gene in enumerate(nodes["gene"])}
    rows_of = {end: [rows[gene] for gene in boxes.genes(end)] for end in {end for link in links for end in link[:2]}}
    edges, ends = without_needless_marks(*expand_links(source.name, links, rows_of, nodes["gene"]))
    id = _wikipathways_id(root, source)
    texts = {
        "id": id or source.filename.stem,
        "title": " ".join((title or "").split()),
        "database": "WikiPathways" if id else "GPML",
        "organism": organism,
        "note": "" if ends.size else _why_no_edges(boxes, options),
    }
    texts["_drawing"] = describe_drawing(root, boxes, organism)
    # The columns are valid as they are built, and checking them again would cost as much as parsing the file.
    return [object.__new__(Pathway)._assemble(texts, drawing.skipped, nodes, edges, ends)]


def _wikipathways_id(root: etree._Element, source: Source) -> str:
    """The monthly releases put a date in `Version`, and the ID in the file's name."""
    for text in (root.get("Version") or root.get("version") or "", source.filename.stem):
        if found := _WIKIPATHWAYS_ID.findall(text):
            return str(found[-1])
    return ""


def _nodes(boxes: Boxes, links: list[Link], tables: tuple[GeneTable, ...]) -> Columns:
    """Return each gene with its symbol and its box: of several, the one with the most links, then the highest."""
    drawing, uses = boxes.drawing, dict.fromkeys(boxes.named, 0)
    for end, count in Counter([end for link in links for end in link[:2]]).items():
        for id in (end,) if end in uses else drawing.members(end):
            uses[id] = uses.get(id, 0) + count
    ranked = []
    xrefs: dict[str, set[str]] = {}
    for id, (genes, xref) in boxes.named.items():
        label, _, _, _, place = drawing.nodes[id]
        for gene in genes:
            ranked.append((gene, place is NO_PLACE, -uses[id], place[1], place, label))
            xrefs.setdefault(gene, set()).add(xref)
    best = {row[0]: row for row in sorted(ranked, reverse=True)}
    names = list(best)[::-1]
    symbols = [best[gene][-1] or gene for gene in names]
    for table in reversed(tables):
        symbols = list(map(table.symbols.get, names, symbols))
    others = [";".join(sorted(xrefs[gene] - {"", f"entrez:{gene}"})) for gene in names]
    x, y, width, height = np.array([best[gene][-2] for gene in names]).reshape(-1, 4).T
    texts = {"gene": names, "symbol": symbols, "xrefs": others}
    sides = {"x": x, "y": y, "width": width, "height": height}
    return {name: np.array(values, dtype=object) for name, values in texts.items()} | sides


def _why_no_edges(boxes: Boxes, options: ReadOptions) -> str:
    if not boxes.named:
        return "no edges: the map has no genes"
    advice = "; try through_compounds" if boxes.metabolites and not options.through_compounds else ""
    return f"no edges: no line joins two genes{advice}"
