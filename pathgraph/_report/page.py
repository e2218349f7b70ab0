"""Gathering the stored results into the page, and writing it."""

import base64
import hashlib
import json
import os
from importlib.resources import files
from typing import Any

import pandas as pd
from anndata import AnnData
from jinja2 import Environment, FunctionLoader, StrictUndefined

from pathgraph import __version__, get
from pathgraph._drawing import colours
from pathgraph._drawing.cells import FONT_SIZE
from pathgraph._drawing.words import one_line, pvalue_text
from pathgraph._files.atomic import atomic_text, check_destination
from pathgraph._files.limits import REPORT_PICTURES
from pathgraph._messages import check_count, counted
from pathgraph._messages.staleness import already_checked
from pathgraph._report.content import content
from pathgraph._report.methods import methods, references
from pathgraph._report.packing import packed_table
from pathgraph._report.runs import Run, attached_pathways, skipped_steps, stored_runs
from pathgraph.errors import InputError

_SCRIPTS = (
    *("elements.js", "download.js", "table.js", "zoom.js", "published.js", "picture.js"),
    *("pathway.js", "overview.js", "results.js", "search.js"),
)


def write_report(
    adata: AnnData,
    path: str | os.PathLike[str],
    *,
    key: str | None = "graph_test",
    subgraphs_key: str | None = "subgraphs",
    title: str | None = None,
    ranking_key: str | None = "ranking",
    regulators_key: str | None = "regulators",
    max_pictures: int = REPORT_PICTURES,
) -> None:
    """Write whichever results are stored as one HTML file, which makes no network request.

    It opens with the answer: the pathways that stand out, the regulators and the cores. Then come an overview, the
    leading pathways' pictures, tables that sort and filter, and methods for a paper. Each table and picture can be
    downloaded. It holds no values of single samples.

    Parameters
    ----------
    adata
        An AnnData on which `pathgraph.tl.analyze`, or any of its steps, has run.
    path
        The file to write, whole or not at all.
    key, subgraphs_key, ranking_key, regulators_key
        The `key_added` of the graph test, the search, the ranking and the regulators. Any may be absent under its
        default name; `None` leaves it out.
    title
        The page's heading; by default, one that names `groupby`.
    max_pictures
        How many of the best pathways are drawn, as `pathgraph.pl.pathway` draws them. The others show their genes as
        tiles. Each adds about 40 kB to the file.
    """
    if not isinstance(path, str | os.PathLike) or not str(path).lower().endswith((".html", ".htm")):
        raise InputError(f"A report's name must end in .html; got {path!r}.")
    check_destination(path)
    max_pictures = check_count("max_pictures", max_pictures)
    keys = {"ranking": ranking_key, "regulators": regulators_key, "test": key, "search": subgraphs_key}
    runs, comparisons, cautions, stale = stored_runs(adata, keys)
    attached = attached_pathways(adata)
    with already_checked():
        data, shown = content(adata, attached, runs, comparisons, max_pictures)
    coverage = _coverage(adata, runs)
    if coverage is not None:
        data["coverage"] = packed_table(coverage.reset_index(), ["pathway", "title", "n_genes", "n_measured"])
    groupby = comparisons[0].params["groupby"]
    paragraph = methods(runs, attached)
    page = _render(
        data,
        **shown,
        title=one_line("Pathways" + f" by {groupby}" * bool(groupby) if title is None else title),
        runs=runs,
        methods=paragraph,
        references=references(paragraph),
        skipped=skipped_steps(adata, runs),
        warnings=cautions,
        stale=stale,
        coverage=coverage,
    )
    with atomic_text(path) as stream:
        stream.write(page)


def _coverage(adata: AnnData, runs: dict[str, Run]) -> pd.DataFrame | None:
    run = next((run for kind, run in runs.items() if kind != "regulators"), None)
    return None if run is None else get.coverage(adata, use_raw=run.params["use_raw"] and adata.raw is not None)


def _render(data: dict[str, Any], **context: Any) -> str:
    folder = files("pathgraph._report") / "assets"
    style, *scripts = ((folder / name).read_text("utf-8") for name in ("page.css", *_SCRIPTS))
    script = "\n".join(['"use strict";', *scripts])
    look = {
        "fontSize": FONT_SIZE,
        **{name.lower(): getattr(colours, name) for name in ("DIVERGING", "SEQUENTIAL", "MODULES", "EDGES")},
        **{name.lower(): getattr(colours, name) for name in ("INK", "MUTED", "FAINT", "UNMEASURED", "LISTED")},
    }
    # With no '<' in it, no text in the data can end its element or start a comment.
    payload = json.dumps(data | {"look": look}, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    loader = FunctionLoader(lambda name: (folder / name).read_text("utf-8"))
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"counted": counted, "pvalue": pvalue_text}
    return environment.get_template("page.html").render(
        **context,
        data=data,
        payload=payload,
        script=script,
        style=style,
        policy=f"default-src 'none'; img-src data:; script-src {_digest(script)}; style-src {_digest(style)}",
        version=__version__,
    )


def _digest(source: str) -> str:
    """Return the token by which the page's security policy lets this script or style run, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
