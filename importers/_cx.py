"""NDEx's and Cytoscape's networks, in CX and CX2."""

import json
import re
from collections import defaultdict
from itertools import accumulate
from typing import Any

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._files.tables import column_key
from pathgraph._files.xml import xml_encoding
from pathgraph._genes.species import organism_named
from pathgraph._graph import Pathway
from pathgraph.errors import FileFormatError, InputError, LimitError
from pathgraph.importers._options import ReadOptions
from pathgraph.importers._tables.databases import named_members
from pathgraph.importers._text.names import clean_name
from pathgraph.importers._text.relations import Member, Relations
from pathgraph.importers._text.signs import Meaning, flagged_effects, is_true, read_relation, read_sign

Element = dict[str, Any]

# The attributes of an edge that state its sign, and those that name it, best first.
_OF_SIGNS = ("sign", "polarity", "effect", "mor", "regulation", "subtype")
_OF_RELATIONS = ("interaction", "relation", "endarrow", "name")
_NOT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++')
_GENE_TYPES = re.compile(r"|protein|gene(?:product)?|\w*rna|dna|.*proteinreference.*")
_GENE_ID = re.compile(r"(?:uniprot[\w .]*|ncbigene|entrez[\w ]*|ensembl|hgnc\.symbol):(.+)|((?:hgnc|mgi):\d+)", re.I)
_NOT_GENE_ID = re.compile(r"(?:chebi|cid|sid|cas|pubchem|hmdb|go|signor)\b[\w .]*:", re.I)


def recognises(source: Source, text: str) -> bool:
    """Return whether a file is a JSON list of named aspects."""
    return bool(re.match(r'\s*\[\s*\{\s*"(?:\w+|@context)"\s*:\s*(?:\[|"2\.|true|false)', text))


def read(source: Source, options: ReadOptions) -> list[Pathway]:
    """Return one pathway, named after the file."""
    try:
        return _pathways(source, _aspects(source), options)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise FileFormatError(f"{source.name}, line {error.lineno}: the JSON is cut short or damaged.") from None
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise FileFormatError(f"{source.name} is JSON, but not a network in CX or CX2 ({error!r}).") from None


def _aspects(source: Source) -> dict[str, list[Element]]:
    if len(data := source.head(limits.CX_BYTES + 1)) > limits.CX_BYTES:
        raise LimitError(f"{source.name} is past the limit of {limits.CX_BYTES // 2**20} MiB for a CX network.")
    text = data.decode(xml_encoding(data[:100]), errors="replace")
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKETS.sub("", text))
    if any(depth > limits.NESTING_DEPTH for depth in depths):
        raise LimitError(f"{source.name} is nested past the limit of {limits.NESTING_DEPTH} levels.")
    aspects: dict[str, list[Element]] = defaultdict(list)
    for fragment in json.loads(text):
        for name, elements in fragment.items():
            aspects[name] += elements if isinstance(elements, list) else [elements]
    if "nodes" not in aspects:
        raise KeyError("nodes")
    return aspects


def _elements(aspects: dict[str, list[Element]], kind: str) -> dict[int, Element]:
    """Return the nodes or the edges of either version by ID, with their attributes under full, lower-case names."""
    declared = {k: v for each in aspects["attributeDeclarations"] for k, v in each.get(f"{kind}s", {}).items()}
    names = {"n": "name", "r": "represents", "i": "interaction"} | {v["a"]: k for k, v in declared.items() if "a" in v}
    defaults = {name: about["v"] for name, about in declared.items() if "v" in about}
    found = {}
    for each in aspects[f"{kind}s"]:
        values = defaults | each.get("v", {}) | each
        found[each["@id" if "@id" in each else "id"]] = {names.get(k, k).lower(): v for k, v in values.items()}
    for each in aspects[f"{kind}Attributes"]:
        for owner in each["po"] if isinstance(each["po"], list) else [each["po"]]:
            found.get(owner, {}).setdefault(each["n"].lower(), each.get("v"))
    return found


def _text(element: Element, *names: str) -> str:
    return next((clean_name(str(element[name])) for name in names if element.get(name) not in (None, "")), "")


def _members(node: Element) -> list[Member]:
    """Return the genes that a node stands for: none for a chemical or a process, and several for a family."""
    label, id, kind = _text(node, "name"), _text(node, "represents"), _text(node, "type").lower()
    if isinstance(node.get("member"), list):
        return [Member(found[1] or found[2] if (found := _GENE_ID.match(part)) else part) for part in node["member"]]
    if not _GENE_TYPES.fullmatch(kind) or _NOT_GENE_ID.match(id) or (not kind and "shape" in node):
        return named_members(label)
    id = found[1] or found[2] if (found := _GENE_ID.match(id)) else _text(node, "ensembl")
    return [Member(label, id)] if label or id else []


def _meanings(edge: Element) -> list[Meaning]:
    """Return what an edge says: one meaning, or two if it both stimulates and inhibits."""
    cells = {column_key(name): _text(edge, name) for name in edge}
    stated = [cells.get(key, "") for key in _OF_SIGNS]
    names = [cells.get(key, "") for key in _OF_RELATIONS]
    name = next(filter(read_sign, names), next(filter(None, names), ""))
    effects = flagged_effects(cells) or [next(filter(read_sign, stated), name or next(filter(None, stated), ""))]
    meanings = []
    for effect in effects:
        # Beside a sign that is stated, the relation's name still tells how it acts.
        mechanism = cells.get("mechanism") or ("" if name == effect or read_sign(name) else name)
        meaning = read_relation(effect, mechanism)
        if directed := cells.get("directed") or cells.get("isdirected"):
            meaning = meaning._replace(directed=is_true(directed) or bool(meaning.sign))
        meanings.append(meaning)
    return meanings


def _pathways(source: Source, aspects: dict[str, list[Element]], options: ReadOptions) -> list[Pathway]:
    nodes, relations = _elements(aspects, "node"), Relations(source.name, options.id_map)
    draft = relations.drafts[source.filename.stem.strip() or "network"]
    for place in aspects["cartesianLayout"]:
        nodes.get(place["node"], {}).update(place)
    members = {id: _members(node) for id, node in nodes.items()}
    for id, node in sorted(nodes.items()):
        for member in members[id]:
            draft.members.setdefault(
                member, (float(node["x"]), float(node["y"])) if node.get("x") is not None else None
            )
    for id, edge in _elements(aspects, "edge").items():
        if edge["s"] not in nodes or edge["t"] not in nodes:
            draft.skipped["edges to a node that is not in the file"] += 1
            continue
        for meaning in _meanings(edge):
            draft.add(members[edge["s"]], members[edge["t"]], meaning, f"edge {id}")
    about: Element = {}
    for each in aspects["networkAttributes"]:
        about |= {each["n"]: each.get("v")} if "n" in each else each
    species = re.split(r" *[,(]", _text(about, "organism"))[0]
    names = relations.names(species if organism_named(species) or " " in species else "")
    title, version, licence = (_text(about, name) for name in ("name", "version", "rights"))
    return relations.pathways(names, title=title, version=version, licence=licence)
