"""RDF/XML as a stream, into `Resources`. Each element is dropped as soon as it is read."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any
from urllib.parse import urljoin

from lxml import etree

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph._files.xml import PARSER_OPTIONS, syntax_error, xml_chunks
from pathgraph.errors import FileFormatError, LimitError
from pathgraph.importers._biopax.resources import BLANK, Resources
from pathgraph.importers._biopax.vocabulary import RANK, TEXTS, class_name, property_name

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_ID, _ABOUT, _RESOURCE, _NODE_ID, _TYPE, _PARSE_TYPE = (
    _RDF + name for name in ("ID", "about", "resource", "nodeID", "type", "parseType")
)
_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_CHUNK_BYTES = 2**15  # its elements are still in the processor's cache when they are read
_SCHEME = re.compile(r"[A-Za-z][\w+.-]*:")
# Whether the children of an element hold anything but plain properties.
_IS_NESTED = etree.XPath("boolean(*/*/*)")


class _Cache(dict[Any, str]):
    """The results of a function, at the speed of a dict."""

    def __init__(self, function: Callable[[Any], str]) -> None:
        self._function = function

    def __missing__(self, key: Any) -> str:
        value = self[key] = self._function(key)
        return value


def read_resources(source: Source) -> Resources:
    """Return the BioPAX objects of a file. Nothing outside the file is ever opened."""
    parser = etree.XMLPullParser(events=("start",), tag="{*}RDF", remove_blank_text=True, **PARSER_OPTIONS)
    reader = None
    try:
        for chunk in xml_chunks(source, _CHUNK_BYTES):
            parser.feed(chunk)
            _refuse_undeclared_entities(source, parser)
            for _, root in parser.read_events():
                reader = reader or _Reader(source, root)
            if reader:
                reader.read_finished()
        parser.close()
    except etree.XMLSyntaxError as error:
        raise syntax_error(source, error) from None
    if reader:
        reader.read_objects(reader.root[:])
    if not reader or not reader.resources.classes:
        raise FileFormatError(
            f"{source.name}, line {reader.root.sourceline if reader else 1}: this RDF holds no BioPAX objects. "
            "Expected classes of biopax-level2.owl or biopax-level3.owl, such as Pathway and Protein."
        )
    return reader.resources


def _refuse_undeclared_entities(source: Source, parser: Any) -> None:
    # A parser that resolves no entities only logs these, and reads on with part of an attribute gone.
    for entry in parser.feed_error_log:
        if entry.type_name.endswith("UNDECLARED_ENTITY"):
            raise FileFormatError(
                f"{source.name}, line {entry.line}: {entry.message.strip()}. Declare it in the file, or write it out."
            )


class _Reader:
    """Turns elements into statements. An object may be described in several places, or in several goes."""

    def __init__(self, source: Source, root: Any) -> None:
        self.root, self.resources = root, Resources()
        self._source, self._blanks = source, count()
        self._base = root.get(_BASE, "").partition("#")[0]
        # With no declarations, an entity is an error that the parser reports.
        declared: list[Any] = getattr(root.getroottree().docinfo.internalDTD, "entities", list)()
        self._is_plain = {entity.name: not re.search("[<&]", entity.content or "<") for entity in declared}
        self._ids: dict[str, _Cache] = {}
        self._classes = _Cache(class_name)
        self._properties = _Cache(_name_of)
        self._names_in = {kind: _Cache(partial(_name_of, kind=kind)) for kind in RANK}

    def read_finished(self) -> None:
        """Read and drop all that the parser has finished: at each depth, everything but the last element."""
        self.read_objects(self.root[:-1])
        del self.root[:-1]
        holder, base, depth = self.root, self._base, 1
        while len(holder) and isinstance(holder[-1].tag, str) and len(node := holder[-1]):
            if len(node) > 1:
                self._object(node, node[:-1], base, depth)
                del node[:-1]
            holder = node[-1]
            if not isinstance(holder.tag, str) or holder.get(_PARSE_TYPE):
                break
            base, depth = self._rebased(holder, self._rebased(node, base)), depth + 1

    def read_objects(self, nodes: Iterable[Any]) -> None:
        """Read children of the root."""
        self._refuse_entities()
        if _IS_NESTED(self.root):
            for node in nodes:
                self._object(node, node, self._base, 1)
        else:
            self._read_flat(nodes)

    def _read_flat(self, nodes: Iterable[Any]) -> None:
        """Read objects that hold no others. This is the common case, spelled out for speed."""
        classes, properties = self.resources.classes, self.resources.properties
        class_of, names_in, resolver = self._classes, self._names_in, self._resolver(self._base)
        for node in nodes:
            if (kind := class_of[node.tag]) == "Unused":
                continue
            attributes = node.items()
            key, value = attributes[0] if len(attributes) == 1 else ("", "")
            id = value if key == _ID else resolver[value] if key == _ABOUT else ""
            if not id or not kind or id in properties:
                self._object(node, node, self._base, 1)
                continue
            classes[id] = kind
            if kind == "PublicationXref":
                continue
            name_of = names_in[kind]
            found = properties[id] = {}
            for child in node:
                if not (name := name_of[child.tag]):
                    continue
                if name in TEXTS:
                    value = (child.text or "").strip()
                elif name != "type" and len(attributes := child.items()) == 1 and attributes[0][0] == _RESOURCE:
                    value = attributes[0][1]
                    value = value[1:] if value[:1] == "#" else resolver[value]
                else:
                    value = ""
                if not value:
                    self._describe(id, [child], self._base, 1)
                elif name in found:
                    found[name].append(value)
                else:
                    found[name] = [value]

    def _refuse_entities(self) -> None:
        """Allow an entity only as plain text that is not read, as in a comment. Any other would change the result."""
        for entity in self.root.iter(etree.Entity) if self._is_plain else ():
            holder = entity.getparent()
            is_text = holder.tag != _RDF + "Description" and sum(1 for _ in holder.iterancestors()) % 2 == 0
            if (
                holder is self.root
                or not is_text
                or not self._is_plain.get(entity.name)
                or self._properties[holder.tag]
            ):
                raise FileFormatError(
                    f"{self._source.name}, line {holder.sourceline}: the entity {entity.text} is not expanded here. "
                    "Write its text in its place, as `xmllint --noent` does for a file that you trust."
                )

    def _object(self, node: Any, children: Iterable[Any], base: str, depth: int) -> str:
        """Read an element that describes an object, and return the object's ID."""
        attributes = node.items()
        if len(attributes) == 1 and attributes[0][0] == _ID:
            id = self._resolver(base)["#" + attributes[0][1]]
        else:
            base = self._rebased(node, base)
            id = self._subject(node, _ABOUT, base)
            self._attributes(id, attributes, base)
        self._classify(id, self._classes[node.tag])
        self._describe(id, children, base, depth)
        return id

    def _describe(self, id: str, children: Iterable[Any], base: str, depth: int) -> None:
        if depth > limits.NESTING_DEPTH:
            raise LimitError(
                f"{self._source.name}: the XML nests objects more than {limits.NESTING_DEPTH} deep, which is the "
                "limit. Export it flat, with references in place of nested objects."
            )
        names, resolver = self._properties, self._resolver(base)
        found = self.resources.properties.setdefault(id, {})
        for child in children:
            name = names[child.tag]
            if len(child):
                values = self._nested(child, base, depth + 1)
            elif not name:
                continue
            elif name in TEXTS and (text := child.text) and (text := text.strip()):
                values = [text]
            elif len(attributes := child.items()) == 1 and attributes[0][0] == _RESOURCE:
                values = [attributes[0][1] if name == "type" else resolver[attributes[0][1]]]
            else:
                values = [] if name in TEXTS else self._nested(child, base, depth + 1)
            if name == "type":
                for value in values:
                    self._classify(id, self._classes[value])
            elif name in found:
                found[name] += values
            elif name and values:
                found[name] = values
        if self.resources.classes.get(id) == "Unused":
            self.resources.properties.pop(id, None)

    def _nested(self, holder: Any, base: str, depth: int) -> list[str]:
        """Return the objects that a property holds, in any spelling but a bare reference."""
        base, parse_type = self._rebased(holder, base), holder.get(_PARSE_TYPE)
        nodes = list(holder.iterchildren("*"))
        if parse_type == "Literal" or (len(holder) and not nodes):
            return []
        if nodes and parse_type != "Resource":
            return [self._object(node, node, base, depth) for node in nodes]
        id = self._subject(holder, _RESOURCE, base)
        self._attributes(id, holder.items(), base)
        self._describe(id, nodes, base, depth)
        return [id]

    def _subject(self, element: Any, naming: str, base: str) -> str:
        if (reference := element.get(naming)) is not None:
            return self._resolver(base)[reference]
        if naming == _ABOUT and (name := element.get(_ID)) is not None:
            return self._resolver(base)["#" + name]
        if element.get(_NODE_ID) is None:
            # Kept on the element, which is met again if it is not finished. No real name holds a space.
            element.set(_NODE_ID, f" {next(self._blanks)}")
        return BLANK + element.get(_NODE_ID)

    def _attributes(self, id: str, attributes: list[tuple[str, str]], base: str) -> None:
        for key, value in attributes:
            name = self._properties[key]
            if name == "type":
                self._classify(id, self._classes[value])
            elif name and (value := value.strip()):
                values = self.resources.properties.setdefault(id, {}).setdefault(name, [])
                values.append(value if name in TEXTS else self._resolver(base)[value])

    def _classify(self, id: str, name: str) -> None:
        classes = self.resources.classes
        if name and RANK[name] < RANK[classes.setdefault(id, name)]:
            classes[id] = name

    def _rebased(self, element: Any, base: str) -> str:
        own = element.get(_BASE)
        return base if own is None else _joined(base, own).partition("#")[0]

    def _resolver(self, base: str) -> _Cache:
        if base not in self._ids:
            self._ids[base] = _Cache(partial(_resolve, self._base, base))
        return self._ids[base]


def _name_of(tag: str, kind: str = "") -> str:
    return "type" if tag == _TYPE else property_name(tag, kind)


def _resolve(file_base: str, base: str, reference: str) -> str:
    """Return an ID without the file's own base, so that all spellings of one address agree."""
    if reference.startswith("#") and base == file_base:
        return reference[1:]
    address = _joined(base, reference)
    for prefix in (file_base + "#", file_base[: file_base.rfind("/") + 1]):
        if address.startswith(prefix):
            return address[len(prefix) :]
    return address


def _joined(base: str, reference: str) -> str:
    if _SCHEME.match(reference):
        return reference
    try:
        return base + reference if reference.startswith("#") else urljoin(base, reference)
    except ValueError:
        return base + reference
