"""Gathering the stored results into the page, and writing it."""

import base64
import hashlib
import json
import os
import warnings
from importlib.resources import files
from typing import Any

from anndata import AnnData
from jinja2 import Environment, StrictUndefined

from pathgraph import __version__, get
from pathgraph._drawing import colours
from pathgraph._drawing.cells import FONT_SIZE
from pathgraph._drawing.words import one_line
from pathgraph._files.atomic import atomic_text, check_destination
from pathgraph._messages import counted, warn
from pathgraph._report.methods import results_methods, search_methods
from pathgraph._report.results import results_data
from pathgraph._report.search import search_data
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning

_SCRIPTS = ("elements.js", "table.js", "picture.js", "results.js", "search.js")


def write_report(
    adata: AnnData,
    path: str | os.PathLike[str],
    *,
    key: str | None = "graph_test",
    subgraphs_key: str | None = "subgraphs",
    title: str | None = None,
) -> None:
    """Write the results of a test, a search or both as one HTML file, which makes no network request.

    It holds a table that sorts and filters, each pathway's picture and genes, the subgraphs, coverage, warnings,
    the parameters and a paragraph of methods. It holds no values of single samples.

    Parameters
    ----------
    adata
        An AnnData on which `pathgraph.tl.graph_test` or `pathgraph.tl.find_subgraphs` has run.
    path
        The file to write, whole or not at all.
    key, subgraphs_key
        The `key_added` of the test, and of the search. Either may be absent under its default name; `None` leaves it
        out.
    title
        The page's heading; by default, one that names `groupby`.
    """
    if not isinstance(path, str | os.PathLike) or not str(path).lower().endswith((".html", ".htm")):
        raise InputError(f"A report's name must end in .html; got {path!r}.")
    check_destination(path)
    test, search, stale = _stored_runs(adata, key, subgraphs_key)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StaleResultsWarning)  # given once, above
        data = {
            "test": results_data(adata, test) if test else None,
            "search": search_data(adata, search, test) if search else None,
        }
    runs = [_about(adata, name, run) for name, run in (("Test", test), ("Search", search)) if run]
    page = _render(
        data,
        title=one_line(f"Pathways by {runs[0]['params']['groupby']}" if title is None else title),
        runs=runs,
        warnings=list(dict.fromkeys([*stale, *(text for run in runs for text in run["warnings"])])),
        coverage=get.coverage(adata, use_raw=runs[0]["params"]["use_raw"] and adata.raw is not None),
    )
    with atomic_text(path) as stream:
        stream.write(page)


def _stored_runs(adata: AnnData, key: str | None, subgraphs_key: str | None) -> tuple[str, str, list[str]]:
    """Return the keys of the test and the search, or `""` where there is none, and what has gone stale in them."""
    found, errors = [], []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", StaleResultsWarning)
        for name, default, read in ((key, "graph_test", get.results), (subgraphs_key, "subgraphs", get.search_summary)):
            try:
                found.append(name if name is not None and read(adata, name) is not None else "")
            except NotFoundError as error:
                if name != default:
                    raise
                found.append("")
                errors.append(error)
    if not any(found):
        raise errors[0] if errors else InputError("key and subgraphs_key are both None, so there is nothing to report.")
    for warning in caught:
        warn(str(warning.message), warning.category)
    return found[0], found[1], [str(each.message) for each in caught if each.category is StaleResultsWarning]


def _about(adata: AnnData, name: str, key: str) -> dict[str, Any]:
    params, comparisons = get.params(adata, key), get.comparisons(adata, key)
    return {
        "name": name,
        "params": params,
        "comparisons": comparisons.to_dict("records"),
        "warnings": get.warnings(adata, key),
        "methods": (results_methods if name == "Test" else search_methods)(params, comparisons),
    }


def _render(data: dict[str, Any], **context: Any) -> str:
    folder = files("pathgraph._report")
    template, style, *scripts = ((folder / name).read_text("utf-8") for name in ("page.html", "page.css", *_SCRIPTS))
    script = "\n".join(['"use strict";', *scripts])
    look = {
        "fontSize": FONT_SIZE,
        **{name.lower(): getattr(colours, name) for name in ("DIVERGING", "SEQUENTIAL", "MODULES", "EDGES")},
        **{name.lower(): getattr(colours, name) for name in ("INK", "MUTED", "FAINT", "UNMEASURED")},
    }
    # With no '<' in it, no text in the data can end its element or start a comment.
    payload = json.dumps(data | {"look": look}, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["counted"] = counted
    return environment.from_string(template).render(
        **context,
        **data,
        payload=payload,
        script=script,
        style=style,
        policy=f"default-src 'none'; img-src data:; script-src {_digest(script)}; style-src {_digest(style)}",
        version=__version__,
    )


def _digest(source: str) -> str:
    """Return the token by which the page's security policy lets this script or style run, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
