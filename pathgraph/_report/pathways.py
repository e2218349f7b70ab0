"""The genes' values in each comparison, and each pathway's genes and picture, as the page's data."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing.pictures import pathway_scene
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.tested import IN_THE_LIST, component_graph, ranked_genes
from pathgraph._drawing.words import label_width, pathway_text, shift_text, shift_unit
from pathgraph._messages import progress
from pathgraph._report.links import pathway_link
from pathgraph._report.packing import GeneList, packed_scene, rounded
from pathgraph._report.runs import Comparison, Run

Component: TypeAlias = tuple[str, int, int]  # pathway, comparison, component


def measured_genes(
    adata: AnnData, ranking: Run | None, tested: pd.DataFrame | None, comparisons: list[Comparison]
) -> list[tuple[pd.DataFrame, str]]:
    """Return each comparison's genes, from the ranking or else the test, and the unit of their shifts."""
    columns = ["gene", "symbol", "variable", "shift", "t", "pval"]
    found = [(pd.DataFrame(columns=columns), shift_unit(each.params)) for each in comparisons]
    if tested is not None:
        for place, rows in tested.drop_duplicates(["comparison", "gene"]).groupby("comparison"):
            found[place] = rows[columns], found[place][1]
    if ranking:
        for place, rows in ranking.numbered(get.ranking_genes(adata, key=ranking.key)).groupby("comparison"):
            (genes, unit), earlier = ranked_genes(rows, ranking.params), found[place][0]
            both = pd.concat([genes[columns], earlier]).drop_duplicates("gene") if len(earlier) else genes[columns]
            found[place] = both, unit
    return found


def comparison_data(comparison: Comparison, genes: pd.DataFrame, unit: str, listed: GeneList) -> dict[str, Any]:
    """Return a comparison's names, and each gene's shift, t and p-value, with its variable if that is no symbol."""
    listed.name(genes["gene"].tolist(), genes["symbol"].tolist())
    variables = genes["variable"].where(genes["variable"] != genes["symbol"], "").tolist()
    values = zip(*(rounded(genes[name].tolist()) for name in ("shift", "t", "pval")), variables, strict=True)
    return {
        "text": comparison.text,
        "name": comparison.name,
        "split": comparison.record.get("split", ""),
        "unit": unit,
        "listed": unit == IN_THE_LIST,
        "scale": shift_text(comparison.record, unit),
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
        for name, title in zip(table["pathway"].tolist(), table["title"].tolist(), strict=True):
            if name not in self.places:
                self.places[name] = len(self.entries)
                entry: dict[str, Any] = {"id": name, "title": title, "heading": pathway_text(name, title), "genes": []}
                if link := pathway_link(name, self.attached[name].database if name in self.attached else ""):
                    entry["link"] = link
                if name in self.attached:
                    entry["genes"] = [self.listed.number(gene) for gene in self.attached[name].genes]
                    entry["wired"] = self.attached[name].n_edges > 0
                else:
                    entry["why"] = "This pathway is no longer attached to the data, so it cannot be drawn."
                self.entries.append(entry)
        return [self.places[name] for name in table["pathway"].tolist()]

    def draw(self, wanted: Mapping[str, int], most: int, marked: Collection[str], tested: pd.DataFrame | None) -> None:
        """Draw the first `most` of the `wanted` pathways that have a drawing or wiring.

        One with no published drawing is laid out for the comparison beside it.
        """
        unpublished: dict[str, list[str]] = {}
        n_drawn = 0
        for name in (name for name in wanted if name in self.attached):
            if n_drawn == most:
                break
            pathway, entry = self.attached[name], self.entries[self.places[name]]
            diagram, notes = published_diagram(self.adata, pathway)
            if diagram is None and not pathway.n_edges:
                continue
            n_drawn += 1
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
