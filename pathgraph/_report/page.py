"""Gathering the stored results into the page, and writing it."""

import base64
import hashlib
import json
import os
from collections.abc import Mapping
from importlib.resources import files
from typing import Any, Literal

from anndata import AnnData
from jinja2 import Environment, FunctionLoader, StrictUndefined

from pathgraph import __version__
from pathgraph._drawing import colours
from pathgraph._drawing.cells import FONT_SIZE
from pathgraph._drawing.finds import not_searched
from pathgraph._drawing.words import ARROWS, input_kind, one_line, overlap_text, pvalue_text, question
from pathgraph._files.atomic import atomic_text, check_destination
from pathgraph._files.limits import REPORT_PICTURES
from pathgraph._messages import LEVEL, check_choice, check_count, counted
from pathgraph._messages.remarks import already_checked
from pathgraph._report.content import content
from pathgraph._report.methods import methods, references, sources
from pathgraph._report.pathways import SOURCES
from pathgraph._report.runs import KINDS, attached_pathways, skipped_steps, stored_runs
from pathgraph.errors import InputError

_SCRIPTS = (
    *("elements.js", "download.js", "table.js", "zoom.js", "published.js", "picture.js"),
    *("heat.js", "pathway.js", "overview.js", "results.js", "search.js"),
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
    heatmaps: bool | Literal["auto"] = "auto",
) -> None:
    """Write whichever results are stored as one HTML file, which makes no network request.

    It opens with the answer: the pathways that stand out, each with its drivers and its cores, and the regulators.
    Then come an overview, the leading pathways' pictures, tables that sort and filter, and methods for a paper. Each
    table and picture can be downloaded. A run that `pathgraph.tl.analyze` found under the key of a step that it skipped
    is no part of that analysis, and is left out.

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
        The page's heading; by default, one that names the question.
    max_pictures
        How many of the best pathways are drawn, as `pathgraph.pl.pathway` draws them. The others show their genes as
        tiles. Each adds about 40 kB to the file.
    heatmaps
        Which of them get a heat map across the samples, as `pathgraph.pl.heatmap` draws it: with `"auto"` the gene
        sets, which have no map, and with `True` all. With `False`, the file holds no values of single samples.
    """
    if not isinstance(path, str | os.PathLike) or not str(path).lower().endswith((".html", ".htm")):
        raise InputError(f"A report's name must end in .html; got {path!r}.")
    check_destination(path)
    max_pictures = check_count("max_pictures", max_pictures)
    check_choice("heatmaps", heatmaps, ("auto", True, False))
    keys = {"ranking": ranking_key, "regulators": regulators_key, "test": key, "search": subgraphs_key}
    skipped = skipped_steps(adata)
    earlier = set(skipped.index[skipped["earlier"]])
    # Where nothing else is asked for, the earlier runs are the whole report.
    if not earlier.issuperset(key for key in keys.values() if key in adata.uns):
        keys = {kind: None if key in earlier else key for kind, key in keys.items()}
    runs, comparisons, cautions, stale = stored_runs(adata, keys)
    attached = attached_pathways(adata)
    with already_checked():
        data, shown = content(adata, attached, runs, comparisons, max_pictures, heatmaps=heatmaps)
    paragraph = methods(runs, attached)
    absent = [known for kind, known in KINDS.items() if kind not in runs and known.key in skipped.index]
    page = _render(
        data,
        **shown,
        title=one_line(_title(comparisons[0].params) if title is None else title),
        runs=runs,
        sources=sources(runs, attached),
        methods=paragraph,
        references=references(paragraph),
        skipped=[(known.name, *skipped.loc[known.key, ["note", "earlier"]]) for known in absent],
        warnings=cautions,
        stale=stale,
    )
    with atomic_text(path) as stream:
        stream.write(page)


def _title(params: Mapping[str, Any]) -> str:
    if input_kind(params) != "samples":
        return "Pathways"
    return {
        "groups": f"Pathways by {params['groupby']}",
        "trend": f"Pathways that follow {params['groupby']}",
        "interaction": f"Pathways by {params['groupby']} and {params.get('interaction')}",
        "design": f"Pathways by {params.get('contrast')}",
    }[question(params)]


def _render(data: dict[str, Any], **context: Any) -> str:
    folder = files("pathgraph._report") / "assets"
    style, *scripts = ((folder / name).read_text("utf-8") for name in ("page.css", *_SCRIPTS))
    script = "\n".join(['"use strict";', *scripts])
    look = {
        "fontSize": FONT_SIZE,
        "directions": colours.DIRECTIONS,
        **{name.lower(): getattr(colours, name) for name in ("DIVERGING", "SEQUENTIAL", "MODULES", "EDGES")},
        **{name.lower(): getattr(colours, name) for name in ("INK", "MUTED", "FAINT", "UNMEASURED", "LISTED")},
    }
    constants = {"look": look, "level": LEVEL, "sources": [(source.name, source.address) for source in SOURCES]}
    # With no '<' in it, no text in the data can end its element or start a comment.
    payload = json.dumps(data | constants, separators=(",", ":"), allow_nan=False, check_circular=False)
    payload = payload.replace("<", "\\u003c")
    loader = FunctionLoader(lambda name: (folder / name).read_text("utf-8"))
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, optimized=False
    )
    environment.filters |= {"counted": counted, "pvalue": pvalue_text, "whole": "{:,}".format, "overlap": overlap_text}
    return environment.get_template("page.html").render(
        **context,
        data=data,
        payload=payload,
        script=script,
        style=style,
        policy=f"default-src 'none'; img-src data:; script-src {_digest(script)}; style-src {_digest(style)}",
        version=__version__,
        level=LEVEL,
        arrows=ARROWS,
        not_searched=not_searched,
    )


def _digest(source: str) -> str:
    """Return the token by which the page's security policy lets this script or style run, and no other."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
