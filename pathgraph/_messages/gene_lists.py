"""A list of genes as one piece of text, and back."""

import re
from collections.abc import Iterable

_NAME = re.compile(r'(?:"((?:[^"]|"")*)"|([^;]*))(?:;|\Z)')


def join_genes(names: Iterable[str]) -> str:
    """Join names by `;`. One that holds a `;`, or begins with a quotation mark, is quoted as in a CSV file."""
    names = list(names)
    text = ";".join(names)
    if text.count(";") < len(names) and '"' not in text:
        return text
    return ";".join('"' + name.replace('"', '""') + '"' if ";" in name or name[:1] == '"' else name for name in names)


def split_genes(text: str) -> list[str]:
    """Take apart a list of genes from a table of results, such as a cell of the column `genes`.

    Names are joined by `;`. A name that itself holds one, as many of Arabidopsis do, stands in quotation marks.

    Parameters
    ----------
    text
        The list. An empty cell, which pandas reads from a file as NaN, has no genes.

    Examples
    --------
    >>> import pathgraph as pg
    >>> pg.get.split_genes('ABI1;"PIP1;2";OST1')
    ['ABI1', 'PIP1;2', 'OST1']
    """
    if not isinstance(text, str):  # Read back from a file, a cell with one Entrez ID is a number.
        text = "" if text is None or str(text) in ("nan", "<NA>") else str(text).removesuffix(".0")
    if '"' not in text:
        return text.split(";") if text else []
    return [quoted.replace('""', '"') or plain for quoted, plain in _NAME.findall(text) if quoted or plain]
