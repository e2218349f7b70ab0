"""Which of several results a plot shows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import get
from pathgraph._drawing.tested import Label, get_quietly, labels_of, pathway_id, rows_of, same_design
from pathgraph._drawing.words import (
    best_of,
    comparison_text,
    pathway_name,
    pathway_text,
    ranking_text,
    result_text,
    whole_text,
)
from pathgraph._messages import check_count, listing
from pathgraph.errors import InputError, NotFoundError


@dataclass(frozen=True)
class Choice:
    """One row of a test's or a ranking's results, and the words that say which it is."""

    row: dict[str, Any]
    params: dict[str, Any]
    title: str
    about: list[str]

    @classmethod
    def best(
        cls, adata: AnnData, pathway: str, key: str, component: int | None, group: Label | None, split: Label | None
    ) -> Self:
        """Return the best result of a pathway, among those that fit the filters."""
        table, params = get.results(adata, key, group=group, split=split), get.params(adata, key)
        rows = table[table["pathway"] == pathway_id(table, pathway)]
        if component is not None:
            if not (rows["component"] == check_count("component", component)).any():
                known = listing(np.unique(rows["component"][rows["component"] >= 0]), 20) or "none"
                raise NotFoundError(f"Pathway {pathway!r} has no component {component}. Its components: {known}.")
            rows = rows[rows["component"] == component]
        row = rows.iloc[0].to_dict()
        labels = labels_of(row)
        n_comparisons, n_components = len(rows.drop_duplicates(list(labels))), len(rows_of(rows, labels))
        whole = rows_of(get_quietly(get.results, adata, key, by="pathway"), labels | {"pathway": row["pathway"]})
        about = [
            comparison_text(labels, params) + best_of(n_comparisons),
            *map(whole_text, whole.dropna(subset="pval").to_dict("records")),
            result_text(row) + best_of(n_components, "component"),
        ]
        return cls(row, params, pathway_text(row["pathway"], row["title"]), about)

    @classmethod
    def ranked(cls, adata: AnnData, pathway: str | None, key: str, group: Label | None, split: Label | None) -> Self:
        """Return a pathway's best row of a ranking, among those that fit the filters; by default, the first one's."""
        table, params = get.ranking(adata, key, group=group, split=split), get.params(adata, key)
        name = table["pathway"].iloc[0] if pathway is None else pathway_id(table, pathway)
        rows = table[table["pathway"] == name]
        row = rows.iloc[0].to_dict()
        about = [comparison_text(row, params) + best_of(len(rows)), ranking_text(row)]
        return cls(row, params, pathway_name(name, row["title"]), about)

    def check_ranked(self) -> None:
        """Refuse a pathway that the ranking left out."""
        if np.isnan(self.row["score"]):
            raise InputError(f"Pathway {self.row['pathway']!r} has no genes to plot, as it was {self.row['note']}.")

    @property
    def filters(self) -> dict[str, Any]:
        """The options with which `pathgraph.get` gives this result's comparison."""
        return {"group": self.row["group"], "split": self.row.get("split")}

    def tested_component(self) -> int:
        """Return the component, or refuse a pathway that has none."""
        if self.row["component"] < 0:
            raise InputError(
                f"Pathway {self.row['pathway']!r} has no component to plot, as it was {self.row['note']}. "
                "pg.pl.pathway can still draw it."
            )
        return self.row["component"]


def is_ranking(adata: AnnData, key: str, pathway: str) -> bool:
    """Say whether a pathway is to be drawn from a ranking: `key` names one, or no test under the default key has it."""
    if key != "graph_test":
        return _stored(get.ranking, adata, key) is not None
    ranked = _stored(get.ranking, adata, "ranking")
    if ranked is None:
        return False
    tested = _stored(get.results, adata, key)
    return tested is None or (str(pathway) in set(ranked["pathway"]) - set(tested["pathway"]))


def ranking_rows(adata: AnnData, choice: Choice) -> list[dict[str, Any]]:
    """Return a tested pathway's row of the stored ranking, or none unless that made the same comparison."""
    ranked = _stored(get.ranking, adata, "ranking")
    if ranked is None or not same_design(get.params(adata, "ranking"), choice.params):
        return []
    return rows_of(ranked, labels_of(choice.row) | {"pathway": choice.row["pathway"]}).to_dict("records")


def is_only_searched(adata: AnnData, key: str) -> bool:
    """Say whether a search is stored under `key`, and neither a test nor a ranking under its default key."""
    if _stored(get.search_summary, adata, key) is None:
        return False
    return _stored(get.ranking, adata, "ranking") is None and _stored(get.results, adata, "graph_test") is None


def _stored(getter: Callable[..., pd.DataFrame], adata: AnnData, key: str) -> pd.DataFrame | None:
    try:
        return get_quietly(getter, adata, key)
    except NotFoundError:
        return None
