"""Which runs a report shows, and the comparisons that they made."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import PathwayCollection, get
from pathgraph._drawing.tested import labels_of, same_design
from pathgraph._drawing.words import comparison_name, comparison_text, input_kind, question
from pathgraph._files.limits import REPORT_COMPARISONS
from pathgraph._messages import warn
from pathgraph.errors import InputError, NotFoundError, StaleResultsWarning


class Kind(NamedTuple):
    """A kind of run: its name on the page, its tool, its default key, and the getter of its main table."""

    name: str
    tool: str
    key: str
    read: Callable[..., pd.DataFrame]


KINDS = {
    "ranking": Kind("Ranking of pathways", "rank_pathways", "ranking", get.ranking),
    "regulators": Kind("Regulators", "rank_regulators", "regulators", get.regulators),
    "test": Kind("Graph test", "graph_test", "graph_test", get.results),
    "search": Kind("Search for cores", "find_subgraphs", "subgraphs", get.search_summary),
}
_TESTED = {"df": "Degrees of freedom", "n_genes": "Genes tested"}
_COUNTS = {
    **dict.fromkeys(("groups", "interaction"), {"n_group": "In group", "n_reference": "In reference"} | _TESTED),
    **dict.fromkeys(("trend", "design"), {"n_group": "Samples"} | _TESTED),
    "signatures": {"n_genes": "Genes tested"},
    "lists": {"n_names": "Names in the list", "n_listed": "Genes in the database", "n_genes": "Background"},
}


@dataclass(frozen=True)
class Comparison:
    """One comparison, which several runs share if they had the same design."""

    record: dict[str, Any]
    params: dict[str, Any]
    step: str = ""
    """The kind of run that made it, where another comparison has the same labels."""

    @property
    def text(self) -> str:
        """Its full name."""
        return comparison_text(self.record, self.params)

    @property
    def name(self) -> str:
        """Its name beside the others."""
        if self.step:
            return f"{self.text} ({self.step.lower()})"
        name = comparison_name(self.record, self.params)
        return f"{self.record['split']}: {name}" if "split" in self.record else name


@dataclass(frozen=True)
class Run:
    """A stored run."""

    name: str
    key: str
    version: str  # of the pathgraph that made it
    params: dict[str, Any]
    comparisons: pd.DataFrame
    warnings: list[str]
    places: list[int]  # each comparison's place in the report's list, or -1
    table: pd.DataFrame

    def numbered(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of the comparisons that are shown, with the column `comparison`."""
        places = np.full(len(table), self.places[0])
        if len(self.places) > 1:
            labels = list(labels_of(self.comparisons))
            known = pd.MultiIndex.from_frame(self.comparisons[labels])
            places = np.array(self.places)[known.get_indexer(pd.MultiIndex.from_frame(table[labels]))]
        table = table.assign(comparison=places)
        return table if (places >= 0).all() else table[places >= 0].reset_index(drop=True)

    def counts(self) -> tuple[list[str], list[tuple[str, str, list[str]]]]:
        """Return the headings of the counts that suit its input, and each comparison's name, note and counts."""
        kind = input_kind(self.params)
        headings = _COUNTS[question(self.params) if kind == "samples" else kind]
        if self.name == KINDS["regulators"].name and kind != "lists":
            headings = headings | {"n_genes": "Genes tested, in a regulon or not"}
        rows = []
        for record in self.comparisons.to_dict("records"):
            numbers = ["" if record["note"] else f"{record[name]:,.0f}" for name in headings]
            rows.append((Comparison(record, self.params).name, record["note"], numbers))
        return list(headings.values()), rows


def stored_tools(adata: AnnData) -> dict[str, str]:
    """Return the tool of each stored run, by its key."""
    if not isinstance(adata, AnnData):
        raise InputError(f"Expected an AnnData; got {type(adata).__name__}.")
    entries = {key: entry for key, entry in adata.uns.items() if isinstance(entry, Mapping)}
    return {key: str(entry["tool"]) for key, entry in entries.items() if {"tool", "pathgraph_version"} <= set(entry)}


def attached_pathways(adata: AnnData) -> PathwayCollection:
    """Return the attached pathways, or none: regulators need none."""
    try:
        return get.pathways(adata)
    except NotFoundError:
        return PathwayCollection()


def stored_runs(
    adata: AnnData, keys: Mapping[str, str | None], *, limited: bool = True
) -> tuple[dict[str, Run], list[Comparison], list[str], bool]:
    """Return the runs by kind, their comparisons, all that a reader should be warned of, and whether any is stale.

    With `limited`, the comparisons are no more than a page can show.
    """
    most = REPORT_COMPARISONS if limited else None
    tables, stale = _main_tables(adata, keys)
    runs, n_left_out = {}, 0
    shown: list[Comparison] = []
    for kind, (key, table) in tables.items():
        params, made = get.params(adata, key), get.comparisons(adata, key)
        places = [_place(Comparison(record, params), kind, shown, most) for record in made.to_dict("records")]
        n_left_out = max(n_left_out, places.count(-1))
        version = str(adata.uns[key]["pathgraph_version"])
        runs[kind] = Run(KINDS[kind].name, key, version, params, made, get.warnings(adata, key), places, table)
    texts = [*stale, *(text for run in runs.values() for text in run.warnings)]
    if n_left_out:
        texts.append(
            f"A report shows at most {most} comparisons, and this one leaves out {n_left_out:,}. "
            "The tables of pg.get hold them all."
        )
        warn(texts[-1])
    return runs, shown, list(dict.fromkeys(texts)), bool(stale)


def skipped_steps(adata: AnnData) -> pd.DataFrame:
    """Return the rows of `pathgraph.get.steps` for what `analyze` skipped and nobody has run since, by their keys."""
    tools = stored_tools(adata)
    analyses = sorted((key for key in tools if tools[key] == "analyze"), key=lambda key: key != "analysis")
    if not analyses:
        return pd.DataFrame({"note": [], "earlier": np.empty(0, dtype=bool)})
    steps = pd.concat([get.steps(adata, key) for key in analyses])
    skipped = steps[~steps["done"] & (steps["earlier"] | ~steps["key"].isin(tools))]
    return skipped.drop_duplicates("key").set_index("key")


def earlier_runs(adata: AnnData) -> list[str]:
    """Return the keys of the runs that were there before an analysis which skipped their step."""
    skipped = skipped_steps(adata)
    return skipped.index[skipped["earlier"]].tolist()


def _place(new: Comparison, kind: str, shown: list[Comparison], most: int | None) -> int:
    """Return a comparison's place among those shown, adding it if there is room, and -1 if there is none."""
    for place, known in enumerate(shown):
        if labels_of(known.record) == labels_of(new.record) and same_design(known.params, new.params):
            return place
    if len(shown) == most:
        return -1
    is_ambiguous = any(labels_of(known.record) == labels_of(new.record) for known in shown)
    shown.append(replace(new, step=KINDS[kind].name) if is_ambiguous else new)
    return len(shown) - 1


def _main_tables(
    adata: AnnData, keys: Mapping[str, str | None]
) -> tuple[dict[str, tuple[str, pd.DataFrame]], list[str]]:
    """Return the key and table of each run that is there, and what has gone stale in them."""
    found, errors = {}, {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", StaleResultsWarning)
        for kind, known in KINDS.items():
            key = keys.get(kind)
            if key is None:
                continue
            try:
                found[kind] = key, known.read(adata, key)
            except NotFoundError as error:
                if key != known.key:
                    raise
                errors[kind] = error
    if not errors and not found:
        raise InputError("Every key is None, so there is nothing to report.")
    if not found:
        first = errors.get("test") or next(iter(errors.values()))
        raise NotFoundError(f"{first} pg.tl.analyze runs all that a report shows.")
    for warning in caught:
        warn(str(warning.message), warning.category)
    return found, [str(each.message) for each in caught if each.category is StaleResultsWarning]
