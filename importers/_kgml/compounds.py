"""Links between the genes of a KGML map that pass through compounds."""

from collections import defaultdict
from collections.abc import Iterator

from pathgraph._files import limits
from pathgraph.errors import LimitError
from pathgraph.importers._kgml.entries import KeggMap, without_prefixes
from pathgraph.importers._links import Link

UBIQUITOUS = {
    "C00001": "water",
    "C00002": "ATP",
    "C00003": "NAD+",
    "C00004": "NADH",
    "C00005": "NADPH",
    "C00006": "NADP+",
    "C00007": "oxygen",
    "C00008": "ADP",
    "C00009": "phosphate",
    "C00010": "CoA",
    "C00011": "CO2",
    "C00013": "diphosphate",
    "C00014": "ammonia",
    "C00015": "UDP",
    "C00016": "FAD",
    "C00019": "S-adenosylmethionine",
    "C00020": "AMP",
    "C00021": "S-adenosylhomocysteine",
    "C00035": "GDP",
    "C00044": "GTP",
    "C00080": "H+",
    "C01352": "FADH2",
}


def compound_links(kegg_map: KeggMap, relations: list[Link]) -> list[Link]:
    """Return the links along chains of `relations` with compounds, and between enzymes of successive reactions."""
    links = []
    for found in (_chains(kegg_map, relations), _successions(kegg_map)):
        for link in found:
            links.append(link)
            if len(links) > limits.EDGES_PER_RELATION:
                raise LimitError(
                    f"{kegg_map.name}: compounds join over {limits.EDGES_PER_RELATION:,} pairs of entries."
                )
    return links


def _chains(kegg_map: KeggMap, relations: list[Link]) -> Iterator[Link]:
    """Follow gene -> compound -> ... -> gene. Signs multiply, and each compound is passed by its shortest chains."""
    leaving: dict[str, list[Link]] = defaultdict(list)
    for link in relations:
        if any(kegg_map.compounds.get(end) in UBIQUITOUS for end in link[:2]):
            kegg_map.skipped["relations with a ubiquitous molecule"] += 1
        else:
            leaving[link.source] += [link._replace(sign=1), link._replace(sign=-1)] if link.conflict else [link]
    used: set[tuple[str, str]] = set()
    for start in leaving.keys() - kegg_map.compounds.keys():
        level: dict[tuple[str, int], tuple[Link, ...]] = {(start, 1): ()}
        seen: set[str] = set()
        for _ in range(limits.NESTING_DEPTH):
            following: dict[tuple[str, int], tuple[Link, ...]] = {}
            for (entry, sign), chain in sorted(level.items()):
                for link in sorted(leaving.get(entry, ())):
                    if link.target not in kegg_map.compounds:
                        used.update(step[:2] for step in (*chain, link))
                        yield _joined(kegg_map, (*chain, link), sign * link.sign)
                    elif link.target not in seen:
                        following.setdefault((link.target, sign * link.sign), (*chain, link))
            if not (level := following):
                break
            seen.update(entry for entry, _ in level)
        else:
            raise LimitError(f"{kegg_map.name}: a chain of compounds is over {limits.NESTING_DEPTH} long.")
    unused = {link[:2] for links in leaving.values() for link in links} - used
    kegg_map.skipped["relations with a compound that lie on no shortest chain between genes"] += len(unused)


def _joined(kegg_map: KeggMap, chain: tuple[Link, ...], sign: int) -> Link:
    words = ";".join(sorted({word for link in chain for word in link.subtype.split(";") if word}))
    via = " > ".join(kegg_map.compounds[link.target] for link in chain[:-1])
    return Link(chain[0].source, chain[-1].target, sign, "indirect", words, False, len(chain), via)


def _successions(kegg_map: KeggMap) -> Iterator[Link]:
    """Point the enzymes that make a compound to those that use it, with the sign +1."""
    enzymes = defaultdict(set)
    for entry in kegg_map.listed:
        for name in kegg_map.entries[entry].get("reaction", "").split():
            enzymes[name].add(entry)
    makers: dict[str | None, set[tuple[str, frozenset[str]]]] = defaultdict(set)
    users: dict[str | None, set[tuple[str, frozenset[str]]]] = defaultdict(set)
    for reaction in kegg_map.root.iterchildren("reaction"):
        # Old maps give a reaction no id, and join it to its enzymes by name.
        names, id = frozenset(reaction.get("name", "").split()), reaction.get("id", "")
        entries = {id} if kegg_map.genes(id) else {entry for name in names for entry in enzymes[name]}
        kegg_map.skipped["reactions with no gene"] += not entries
        for part in reaction.iterchildren("substrate", "product"):
            compound = "".join(without_prefixes(part.get("name", ""))[:1]) or kegg_map.compounds.get(part.get("id", ""))
            sides = [makers if part.tag == "product" else users]
            for side in [makers, users] if reaction.get("type") == "reversible" else sides:
                side[compound].update((entry, names) for entry in entries)
    for compound in makers.keys() - UBIQUITOUS.keys() - {None}:
        for source, making in makers[compound]:
            for target, using in users[compound]:
                if source != target and not making & using:
                    yield Link(source, target, 1, "metabolic", "successive reactions", False, 2, str(compound))
