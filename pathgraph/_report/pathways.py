"""The genes' values in each comparison, and each pathway's link, genes, picture and heat map, as the page's data."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from operator import sub
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph import Pathway, PathwayCollection, get
from pathgraph._drawing import heat
from pathgraph._drawing.pictures import pathway_scene
from pathgraph._drawing.published import published_diagram
from pathgraph._drawing.tested import IN_THE_LIST, NO_DIRECTION, component_graph, labels_of, ranked_genes
from pathgraph._drawing.words import label_width, shift_text, shift_unit
from pathgraph._messages import progress
from pathgraph._report.packing import GeneList, packed_scene, rounded
from pathgraph._report.runs import Comparison, Run

Component: TypeAlias = tuple[str, int, int]  # pathway, comparison, component


class Source(NamedTuple):
    """A database's site, and the form of its IDs. Where other IDs could have that form, a pathway must name it too."""

    name: str
    ids: re.Pattern[str]
    address: str
    must_be_named: bool = False


# A link is one of our own addresses with a checked ID in it: none is taken from a file.
SOURCES = (
    Source(
        "WikiPathways", re.compile(r"WP[0-9]{1,6}"), "https://www.wikipathways.org/pathways/{}.html", must_be_named=True
    ),
    Source("Reactome", re.compile(r"R-[A-Z]{3}-[0-9]{1,10}"), "https://reactome.org/content/detail/{}"),
    Source("AmiGO", re.compile(r"GO:[0-9]{7}"), "https://amigo.geneontology.org/amigo/term/{}"),
    Source(
        "MSigDB",
        re.compile(r"HALLMARK_[A-Z0-9_]{1,60}"),
        "https://www.gsea-msigdb.org/gsea/msigdb/human/geneset/{}.html",
    ),
    Source("KEGG", re.compile(r"[a-z]{2,4}[0-9]{5}"), "https://www.kegg.jp/pathway/{}", must_be_named=True),
)


def pathway_source(id: str, database: str) -> Source | None:
    """Return the site that has a page for a pathway, if its ID is of a known form."""
    for source in SOURCES:
        if source.ids.fullmatch(id) and (database == source.name or not source.must_be_named):
            return source
    return None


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
            genes, unit = ranked_genes(rows, comparisons[place].params)
            earlier = found[place][0]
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
        "centred": unit != NO_DIRECTION,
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
        source = pathway_source(name, "" if pathway is None else pathway.database)
        if source:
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
        columns = (genes[column].tolist() for column in ("gene", "comparison", "component"))
        for gene, comparison, component in zip(*columns, strict=True):
            components[name, comparison, component].add(gene)
        numbers: dict[frozenset[str], int] = {}
        for key, members in components.items():
            if key[2] >= 0 and len(members & drawn) < 2:
                self.parts[key] = numbers.setdefault(frozenset(members), len(numbers))
        return list(numbers)


def _by_gene(genes: pd.DataFrame, values: np.ndarray) -> dict[str, float]:
    return dict(zip(genes["gene"].tolist(), values.tolist(), strict=True))


def heatmap_data(run: Run, genes: pd.DataFrame, wanted: Sequence[Sequence[str]], atlas: Atlas) -> dict[int, Any]:
    """Return each comparison's heat maps, by its place. `genes` are the ranking's, and `wanted` each one's pathways.

    The matrix is read once for all. If it no longer fits the ranking, that is an `InputError`.
    """
    chosen = {
        place: _chosen_genes(rows, [name for name in wanted[place] if name in atlas.attached], run, atlas)
        for place, rows in genes.groupby("comparison")
        if wanted[place]
    }
    needed = list(dict.fromkeys(gene for own in chosen.values() for shown, _ in own.values() for gene in shown))
    if not needed:
        return {}
    table = get.expression(atlas.adata, needed, max_samples=heat.COLUMNS, key=run.key)
    labels, found = table.index.to_frame(index=False), {}
    for place, record in zip(run.places, run.comparisons.to_dict("records"), strict=True):
        if not chosen.get(place):
            continue
        own = list(dict.fromkeys(gene for shown, _ in chosen[place].values() for gene in shown))
        values = table.loc[np.all([labels[name] == label for name, label in labels_of(record).items()], axis=0), own]
        centred, width = rounded((values - values.mean()).to_numpy().T.ravel(), 3), len(values)
        found[place] = heat.columns_of(values.index, record, run.params)._asdict() | {
            "scale": heat.scale_text(record),
            "values": {
                atlas.listed.number(gene): centred[at * width : (at + 1) * width] for at, gene in enumerate(own)
            },
            "pathways": {
                atlas.places[name]: {"genes": list(map(atlas.listed.number, shown)), "about": about}
                for name, (shown, about) in chosen[place].items()
            },
        }
    return found


def _chosen_genes(genes: pd.DataFrame, names: list[str], run: Run, atlas: Atlas) -> dict[str, tuple[list[str], str]]:
    """Return each pathway's genes for one comparison's heat map, and the words that say which they are."""
    ids, statistics = genes["gene"].tolist(), genes["statistic"].to_numpy()
    rows, chosen = {gene: row for row, gene in enumerate(ids)}, {}
    for name in names:
        own = np.array(sorted(rows[gene] for gene in atlas.attached[name].genes if gene in rows), dtype=np.intp)
        shown = own[heat.most_changed(statistics[own], run.params, heat.GENES)]
        if len(shown):
            chosen[name] = [ids[row] for row in shown], heat.chosen_text(len(shown), len(own), run.params)
    return chosen
