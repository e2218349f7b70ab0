"""The genes' values in each comparison, and each pathway's genes and picture, as the page's data."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from operator import sub
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection
from pathgraph._drawing.pictures import pathway_scene
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.tested import IN_THE_LIST, component_graph, ranked_genes
from pathgraph._drawing.words import label_width, shift_text, shift_unit
from pathgraph._messages import progress
from pathgraph._report.links import SOURCES, pathway_source
from pathgraph._report.packing import GeneList, packed_scene, rounded
from pathgraph._report.runs import Comparison

Component: TypeAlias = tuple[str, int, int]  # pathway, comparison, component


def measured_genes(
    ranked: pd.DataFrame | None, tested: pd.DataFrame | None, comparisons: list[Comparison]
) -> list[tuple[pd.DataFrame, str]]:
    """Return each comparison's genes, from those of the ranking or else the test, and the unit of their shifts."""
    columns = ["gene", "symbol", "variable", "shift", "t", "pval"]
    found = [(pd.DataFrame(columns=columns), shift_unit(each.params)) for each in comparisons]
    if tested is not None:
        for place, rows in tested.drop_duplicates(["comparison", "gene"]).groupby("comparison"):
            found[place] = rows[columns], found[place][1]
    if ranked is not None:
        for place, rows in ranked.groupby("comparison"):
            (genes, unit), earlier = ranked_genes(rows, comparisons[place].params), found[place][0]
            both = pd.concat([genes[columns], earlier]).drop_duplicates("gene") if len(earlier) else genes[columns]
            found[place] = both, unit
    return found


def comparison_data(comparison: Comparison, genes: pd.DataFrame, unit: str, listed: GeneList) -> dict[str, Any]:
    """Return a comparison's names, and each gene's shift, t and p-value, with its variable if that is no symbol."""
    listed.name(genes["gene"].tolist(), genes["symbol"].tolist())
    variables = genes["variable"].where(genes["variable"] != genes["symbol"], "").tolist()
    values = zip(*(rounded(genes[name]) for name in ("shift", "t", "pval")), variables, strict=True)
    return {
        "text": comparison.text,
        "name": comparison.name,
        "split": comparison.record.get("split", ""),
        "group": comparison.record["group"],
        "unit": unit,
        "listed": unit == IN_THE_LIST,
        "scale": shift_text(comparison.record, comparison.params, unit),
        "smoothScale": shift_text(comparison.record, comparison.params, unit, smooth=True),
        "values": dict(zip(map(listed.number, genes["gene"].tolist()), values, strict=True)),
    }


@dataclass
class Atlas:
    """The pathways that the page names. The first to be asked for are drawn."""

    adata: AnnData
    attached: PathwayCollection
    listed: GeneList
    measured: list[pd.DataFrame]
    signed: bool
    places: dict[str, int] = field(default_factory=dict)
    entries: list[dict[str, Any]] = field(default_factory=list)
    parts: dict[Component, int] = field(default_factory=dict)
    """Which of its pathway's `parts` shows a component that the main picture lacks."""

    def add(self, table: pd.DataFrame) -> list[int]:
        """Return the place of each row's `pathway`, adding those that are new with their `title`."""
        names = table["pathway"].tolist()
        for name, title in zip(names, table["title"].tolist(), strict=True):
            if name not in self.places:
                self.places[name] = len(self.entries)
                self.entries.append(self._entry(name, title))
        return [self.places[name] for name in names]

    def _entry(self, name: str, title: str) -> dict[str, Any]:
        entry: dict[str, Any] = {"id": name, "title": title, "genes": []}
        pathway = self.attached[name] if name in self.attached else None  # noqa: SIM401 - a failed look-up is slow
        if source := pathway_source(name, "" if pathway is None else pathway.database):
            entry["source"] = SOURCES.index(source)
        if pathway is None:
            return entry | {"why": "This pathway is no longer attached to the data, so it cannot be drawn."}
        # The steps from one number to the next have fewer digits, which halves a page of many large sets.
        numbers = sorted(map(self.listed.number, pathway.genes))
        entry["genes"] = list(map(sub, numbers, [0, *numbers]))
        return entry | {"wired": True} if pathway.n_edges else entry

    def is_gene_set(self, name: str) -> bool:
        """Say whether a pathway has neither wiring nor, as far as `draw` has looked, a drawing."""
        return not {"wired", "scene"} & self.entries[self.places[name]].keys()

    def draw(self, wanted: Mapping[str, int], marked: Collection[str], tested: pd.DataFrame | None) -> None:
        """Draw those of the `wanted` pathways that have a drawing or wiring.

        One with no published drawing is laid out for the comparison beside it.
        """
        unpublished: dict[str, list[str]] = {}
        for name in (name for name in wanted if name in self.attached):
            pathway, entry = self.attached[name], self.entries[self.places[name]]
            diagram, notes = published_diagram(self.adata, pathway)
            if diagram is None and not pathway.n_edges:
                continue
            self.listed.name(pathway.genes, pathway.nodes["symbol"].tolist())
            if diagram is None:
                unpublished[name] = notes
            else:
                entry["scene"] = packed_scene(diagram, self.listed.number)
        if unpublished:
            self._lay_out({name: wanted[name] for name in unpublished}, marked, tested)
        for name, notes in unpublished.items():
            self.entries[self.places[name]]["scene"]["notes"] += notes

    def _lay_out(self, wanted: Mapping[str, int], marked: Collection[str], tested: pd.DataFrame | None) -> None:
        sizes = [
            _by_gene(genes, np.nan_to_num(np.abs(genes["t"].to_numpy(float)), posinf=1e9)) for genes in self.measured
        ]
        shifts = [_by_gene(genes, np.nan_to_num(genes["shift"].to_numpy(float))) for genes in self.measured]
        rows = {} if tested is None else tested.groupby("pathway").indices
        for name in progress(list(wanted), desc="Drawing", unit="pathway"):
            pathway, entry, place = self.attached[name], self.entries[self.places[name]], wanted[name]
            scores = {gene: sizes[place][gene] for gene in pathway.genes if gene in sizes[place]}
            entry["scene"], drawn = self._scene(pathway, scores, shifts[place], marked)
            if tested is not None and name in rows:
                parts = self._undrawn_components(name, tested.iloc[rows[name]], drawn)
                graphs = (component_graph(pathway, part, signed=self.signed) for part in parts)
                entry["parts"] = [self._scene(graph, scores, shifts[place], ())[0] for graph in graphs]

    def _scene(
        self, graph: Pathway, scores: dict[str, float], shifts: dict[str, float], marked: Collection[str]
    ) -> tuple[dict[str, Any], set[str]]:
        marked = {gene for gene in scores if gene in marked}
        scene = pathway_scene(graph, scores, label_width, shifts=shifts, marked=marked, signed=self.signed)
        return packed_scene(scene, self.listed.number), {cell.gene for cell in scene.cells}

    def _undrawn_components(self, name: str, genes: pd.DataFrame, drawn: set[str]) -> list[frozenset[str]]:
        components = defaultdict(set)
        for gene, *which in zip(*(genes[name].tolist() for name in ("gene", "comparison", "component")), strict=True):
            components[name, which[0], which[1]].add(gene)
        numbers: dict[frozenset[str], int] = {}
        for key, members in components.items():
            if key[2] >= 0 and len(members & drawn) < 2:
                self.parts[key] = numbers.setdefault(frozenset(members), len(numbers))
        return list(numbers)


def _by_gene(genes: pd.DataFrame, values: np.ndarray) -> dict[str, float]:
    return dict(zip(genes["gene"].tolist(), values.tolist(), strict=True))
