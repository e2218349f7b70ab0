"""What the XML readers share: a parser that stays inside the file, its encoding, and the wording of its faults."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from lxml import etree

from pathgraph._files import limits
from pathgraph._files.sources import Source
from pathgraph.errors import FileFormatError, InputError, LimitError

PARSER_OPTIONS: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
    "encoding": "utf-8",
}
"""For a parser that is fed from `xml_chunks`. Never add `collect_ids=False`: with it, libxml2 loads the DTD."""

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
_WINDOWS_1252 = "pathgraph-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_WINDOWS_1252, _as_windows_1252)


def xml_encoding(head: bytes) -> str:
    """Return a document's encoding. Its bytes outrank its declaration, which editors leave as it was."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in head[:2]:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    declared = _DECLARED.match(head)
    if declared:
        try:
            name = codecs.lookup(declared[1].decode()).name
            # Latin-1 is read as UTF-8 with stray Windows-1252 bytes, which also suits a file re-saved as UTF-8.
            if b"<a>".decode(name) == "<a>" and name not in ("utf-8", "ascii", "iso8859-1", "cp1252", "idna"):
                return name
        except (LookupError, UnicodeError):
            pass
    return "utf-8-sig"


def xml_chunks(source: Source, size: int = 2**16) -> Iterator[bytes]:
    """Yield a document as UTF-8, with no mark or space before it."""
    with source.open() as stream:
        head = stream.read(size)
        encoding = xml_encoding(head)
        decoder = codecs.getincrementaldecoder(encoding)(_WINDOWS_1252 if encoding == "utf-8-sig" else "strict")
        try:
            # Blank lines above the declaration move below it, so that line numbers hold.
            first = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", decoder.decode(head))
            rest = (decoder.decode(chunk) for chunk in iter(lambda: stream.read(size), b""))
            yield from (text.encode() for text in chain([first], rest))
            decoder.decode(b"", final=True)
        except UnicodeError as error:
            raise FileFormatError(f"{source.name} is cut short or is not valid {encoding} text: {error}.") from None


def parse_map(source: Source, format: str) -> etree._Element:
    """Return the root of a drawn map, which is small enough to be parsed whole."""
    parser, size = etree.XMLParser(**PARSER_OPTIONS, remove_blank_text=True), 0
    try:
        for chunk in xml_chunks(source):
            size += len(chunk)
            if size > limits.MAP_BYTES:
                raise LimitError(f"{source.name} is over {limits.MAP_BYTES >> 20} MiB, the limit for one {format} map.")
            parser.feed(chunk)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise syntax_error(source, error) from None
    # libxml2 fills in entities within attributes whatever it is told, and drops those it does not know.
    declared: Any = root.getroottree().docinfo.internalDTD
    unknown = [entry.line for entry in parser.feed_error_log if "ENTITY" in entry.type_name]
    if unknown or (declared is not None and declared.entities()):
        line = unknown[0] if unknown else 1
        raise FileFormatError(f"{source.name}, line {line}: {format} uses no XML entities, and none is resolved here.")
    return root


def syntax_error(source: Source, error: etree.XMLSyntaxError) -> InputError:
    """Return our error for a document that the parser refused."""
    cause = re.sub(r",? line \d+, column \d+.*", "", str(error), flags=re.DOTALL).strip()
    place = f"{source.name}, line {max(error.lineno or 1, 1)}"
    if "depth" in cause or "amplification" in cause:
        return LimitError(f"{place}: the XML is nested too deeply, or its entities expand too far ({cause}).")
    return FileFormatError(f"{place}: the XML is cut short or damaged ({cause}). Download or export it again.")
