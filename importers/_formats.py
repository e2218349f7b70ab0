"""The registry of pathway formats, and which of them a file is in, by its content."""

import re
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from pathgraph._files.sources import Source
from pathgraph._files.xml import xml_encoding
from pathgraph.errors import FileFormatError


class Format(NamedTuple):
    """A pathway format. Its module has `read(source, options)`, which returns a list of pathways.

    A format is known by its first bytes, or by the root of its XML. Any other is text: its module also has
    `recognises(source, text)`, which is given the start of the file.
    """

    name: str
    module: str
    first_bytes: bytes = b""
    xml_root: str = ""

    def load(self) -> ModuleType:
        """Return its module, which is not imported until it is needed."""
        return import_module(f"pathgraph.importers.{self.module}")


# Text formats are asked in this order. A table is known by its header, and also takes what no other recognises.
FORMATS = (
    Format("KGML", "_kgml", xml_root="pathway"),
    Format("GPML", "_gpml", xml_root="Pathway"),
    Format("BioPAX", "_biopax", xml_root="RDF"),
    Format("a library", "_library", first_bytes=b"\x89HDF"),
    Format("CX", "_cx"),
    Format("a table", "_tables"),
    Format("SIF", "_sif"),
    Format("gene sets", "_gene_sets"),
    Format("a table", "_tables"),
)

_EXPECTED = "Expected KGML, GPML, BioPAX in RDF/XML, CX, SIF, GMT, a pathgraph library, or an edge table."
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+", re.DOTALL | re.IGNORECASE)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)[\s/>]")
_CX_CONTEXT = re.compile(r'\A\s*\[.*"@context"\s*:\s*\[', re.DOTALL)
_ONTOLOGY = re.compile(r"\W*(?:format-version|!\s*gaf-version):")
_OTHER_RDF = re.compile(r'^\s*(?:@prefix\s|@base\s|PREFIX\s+\w*:|<\w+:[^>\s]*>\s+<\w+:|"@(?:context|graph)")', re.M)


def detect_format(source: Source) -> Format:
    """Return the format of a file, or say what it is instead."""
    head = source.head()
    for format in FORMATS:
        if format.first_bytes and head.startswith(format.first_bytes):
            return format
    if head.startswith(b"PK\x03\x04"):
        if source.filename.suffix.lower() == ".zip":
            raise FileFormatError(f"{source.name} is a zip that is cut short, or lies inside another zip.")
        return _text_format(source, "")  # a workbook
    text = head.decode(xml_encoding(head), errors="replace")
    if not text.strip() and not source.head(2**20).strip(b"\0\t\n\r \xef\xbb\xbf\xfe\xff"):
        raise FileFormatError(f"{source.name}, line 1: the file is empty. Download or export it again.")
    if text.lstrip().startswith("<") and not _OTHER_RDF.match(text):
        return _xml_format(source, text)
    if (found := _OTHER_RDF.search(text.replace("{", "\t"))) and not _CX_CONTEXT.search(text):
        raise FileFormatError(
            f"{source.name}, line {_line(text, found.end())}: this is RDF as Turtle, N-Triples or JSON-LD. "
            "BioPAX is read as RDF/XML: export it so, or convert it with rdflib's rdfpipe."
        )
    if _ONTOLOGY.match(text):
        raise FileFormatError(
            f"{source.name}, line 1: this is an ontology or its annotations, and neither makes pathways by itself. "
            "Read the two together with pg.read_ontology."
        )
    if "\0" in text:
        raise FileFormatError(f"{source.name}, line 1: this is a binary file, not a pathway. {_EXPECTED}")
    return _text_format(source, text)


def _text_format(source: Source, text: str) -> Format:
    as_text = (format for format in FORMATS[:-1] if not format.first_bytes and not format.xml_root)
    return next((format for format in as_text if format.load().recognises(source, text)), FORMATS[-1])


def _xml_format(source: Source, text: str) -> Format:
    root = _root(text)
    if root is None:  # perhaps behind a long licence comment
        head = source.head(2**20)
        text = head.decode(xml_encoding(head), errors="replace")
        root = _root(text)
    if root is None:
        raise FileFormatError(f"{source.name}, line {_line(text, len(text))}: the XML is cut short or damaged.")
    for format in FORMATS:
        if root[1] == format.xml_root:
            return format
    place = f"{source.name}, line {_line(text, root.start())}"
    if root[1].lower() in ("html", "head", "body") or "<!doctype html" in text[:200].lower():
        raise FileFormatError(f"{place}: this is an HTML page, not a pathway. The download probably failed: repeat it.")
    raise FileFormatError(f"{place}: this XML starts with <{root[1]}>, and is not a pathway. {_EXPECTED}")


def _root(text: str) -> re.Match[str] | None:
    prolog = _PROLOG.match(text)
    return _ROOT.match(text, prolog.end() if prolog else 0)


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
