"""KEGG's KGML maps as gene graphs."""

from collections import Counter
from collections.abc import Iterable
from math import isfinite, nan
from typing import Any

import numpy as np
from lxml import etree

from pathgraph import _limits
from pathgraph._graph import Pathway
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._genes import human_genes
from pathgraph.importers._kgml_compounds import compound_links
from pathgraph.importers._kgml_map import KeggMap, Link
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._sources import Source
from pathgraph.importers._xml import PARSER_OPTIONS, syntax_error, xml_chunks

_BOX = ("x", "y", "width", "height")


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return the one pathway of a KGML file."""
    root = _parse(source)
    name = root.get("name", "").strip().removeprefix("path:")
    if not name:
        raise FileFormatError(f"{source.name}, line {root.sourceline}: <pathway> has no name, so this is not KGML.")
    kegg_map = KeggMap(root, source.name)
    direct, with_compounds = kegg_map.relations()
    if options.through_compounds:
        direct += compound_links(kegg_map, with_compounds)
    else:
        kegg_map.skipped["relations with a compound (see through_compounds)"] += len(with_compounds)
        kegg_map.skipped["reactions (see through_compounds)"] += len(root.findall("reaction"))
    edges = _edges(kegg_map, direct)
    nodes = _nodes(kegg_map, direct, options)
    return [
        Pathway(
            name,
            edges,
            nodes=nodes,
            title=root.get("title", "").strip(),
            database="KEGG",
            organism=root.get("org", ""),
            note=_why_no_edges(nodes, edges, options),
            skipped=kegg_map.skipped,
        )
    ]


def _parse(source: Source) -> etree._Element:
    parser, size = etree.XMLParser(**PARSER_OPTIONS), 0
    try:
        for chunk in xml_chunks(source):
            if (size := size + len(chunk)) > _limits.KGML_BYTES:
                raise LimitError(f"{source.name} is over {_limits.KGML_BYTES >> 20} MiB, the limit for one KGML map.")
            parser.feed(chunk)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise syntax_error(source, error) from None
    # libxml2 fills in entities within attributes whatever it is told, and drops those it does not know.
    declared: Any = root.getroottree().docinfo.internalDTD
    unknown = [entry.line for entry in parser.feed_error_log if "ENTITY" in entry.type_name]  # type: ignore[attr-defined]
    if unknown or (declared is not None and declared.entities()):
        line = unknown[0] if unknown else 1
        raise FileFormatError(f"{source.name}, line {line}: KGML uses no XML entities, and none is resolved here.")
    return root


def _edges(kegg_map: KeggMap, links: list[Link]) -> dict[str, Any]:
    """Return an edge from every gene at one end of each link to every gene at the other."""
    edges: dict[str, Any] = {name: [] for name in (*Link._fields, "origin")}
    sizes = []
    for link in links:
        sources, targets = kegg_map.genes(link.source), kegg_map.genes(link.target)
        sizes.append(len(sources) * len(targets))
        if sizes[-1] > _limits.EDGES_PER_RELATION or len(edges["source"]) + sizes[-1] > _limits.EDGES_PER_PATHWAY:
            raise LimitError(
                f"{kegg_map.name}: the relation from entry {link.source} to {link.target} gives {sizes[-1]:,} edges. "
                f"The limits are {_limits.EDGES_PER_RELATION:,} a relation and {_limits.EDGES_PER_PATHWAY:,} a map."
            )
        edges["source"] += [gene for gene in sources for _ in targets]
        edges["target"] += targets * len(sources)
    origins = [f"entry {link.source} to {link.target}" for link in links]
    for name, values in [*zip(Link._fields, zip(*links, strict=True), strict=False), ("origin", origins)]:
        if name not in ("source", "target"):
            edges[name] = np.repeat(np.array(values, dtype=object), sizes)
    return edges


def _nodes(kegg_map: KeggMap, links: list[Link], options: ReadOptions) -> dict[str, Iterable[Any]]:
    """Return each gene with its symbol and its box: of several, the one with the most links, then the highest."""
    uses: Counter[str] = Counter()
    for end, count in Counter(end for link in links for end in link[:2]).items():
        for entry in kegg_map.members(end):
            uses[entry] += count
    ranked = []
    for entry, genes in kegg_map.listed.items():
        graphics = next(kegg_map.entries[entry].iterchildren("graphics"), None)
        label, box = ("", None) if graphics is None else (graphics.get("name", ""), _box(graphics))
        ranked.append((box is None, -uses[entry], (box[1], *box) if box else (), label, genes, box))
    boxes: dict[str, tuple[float, ...]] = {}
    labels: dict[str, str] = {}
    for *_, label, genes, box in sorted(ranked, key=lambda row: row[:5], reverse=True):
        boxes.update(dict.fromkeys(genes, box or (nan,) * 4))
        # A box's label names only its first gene.
        labels[genes[0]] = label.partition(",")[0].removesuffix("...").strip() or labels.get(genes[0], "")
    if kegg_map.human:
        symbols = human_genes().symbols
        labels = {gene: symbols.get(gene) or labels.get(gene, "") for gene in boxes}
    own = options.id_map.symbols if options.id_map else {}
    sides = dict(zip(_BOX, zip(*boxes.values(), strict=True), strict=False))
    return {"gene": list(boxes), "symbol": [own.get(gene) or labels.get(gene, "") for gene in boxes], **sides}


def _box(graphics: etree._Element) -> tuple[float, ...] | None:
    get = graphics.get
    try:
        box = float(get("x", "")), float(get("y", "")), float(get("width", 46)), float(get("height", 17))
    except ValueError:
        return None
    return box if isfinite(sum(box)) else None


def _why_no_edges(nodes: dict[str, Any], edges: dict[str, Any], options: ReadOptions) -> str:
    if len(edges["source"]):
        return ""
    if not nodes["gene"]:
        return "no edges: the map has no genes"
    return "no edges: no relation joins two genes" + ("" if options.through_compounds else "; try through_compounds")
