"""Many pathways, by ID."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Literal

import numpy as np
import pandas as pd

import pathgraph
from pathgraph._graph import columns
from pathgraph._graph.pathway import Pathway
from pathgraph._graph.pooling import join_words
from pathgraph._messages import counted, listing, not_found
from pathgraph.errors import InputError


class PathwayCollection(Mapping[str, Pathway]):
    """An immutable mapping from ID to `Pathway`, sorted by ID. `a | b` is the union of two collections.

    Parameters
    ----------
    pathways
        The pathways. An ID may repeat only where the pathways are equal.
    """

    def __init__(self, pathways: Iterable[Pathway] | Mapping[str, Pathway] | Pathway = ()) -> None:
        if isinstance(pathways, Pathway):
            pathways = [pathways]
        found: dict[str, Pathway] = {}
        for pathway in pathways.values() if isinstance(pathways, Mapping) else pathways:
            if not isinstance(pathway, Pathway):
                raise InputError(f"A collection holds Pathway objects; got {pathway!r}. Read files with read_pathways.")
            if found.setdefault(pathway.id, pathway) is not pathway and found[pathway.id] != pathway:
                raise InputError(f"Two different pathways have the ID {pathway.id!r}. Leave one out with .select().")
            found[pathway.id] = pathway
        self._pathways = dict(sorted(found.items()))

    def __getitem__(self, id: str) -> Pathway:
        if id not in self._pathways:
            raise not_found("pathway", id, self._pathways)
        return self._pathways[id]

    def __contains__(self, id: object) -> bool:
        return id in self._pathways

    def __iter__(self) -> Iterator[str]:
        return iter(self._pathways)

    def __len__(self) -> int:
        return len(self._pathways)

    def __or__(self, other: "PathwayCollection") -> "PathwayCollection":
        if not isinstance(other, PathwayCollection):
            return NotImplemented
        return PathwayCollection([*self.values(), *other.values()])

    @property
    def edges(self) -> pd.DataFrame:
        """A new table of all edges: `pathway`, then the columns of `Pathway.edges`."""
        ids = np.repeat(columns.text_array(self), [pathway.n_edges for pathway in self.values()])
        return columns.frame({"pathway": ids, **self._all_edges()})

    @property
    def genes(self) -> tuple[str, ...]:
        """The genes of all pathways, sorted as text."""
        return tuple(sorted({gene for pathway in self.values() for gene in pathway.genes}))

    def select(
        self,
        which: str | Iterable[str] | Callable[[Pathway], bool] | None = None,
        *,
        title: str | None = None,
        gene: str | None = None,
        min_genes: int = 0,
        max_genes: int | None = None,
    ) -> "PathwayCollection":
        """Return the pathways that meet every condition given.

        Parameters
        ----------
        which
            One or more IDs, in which `*` stands for any text (`"hsa04*"`), or a function of a pathway.
            An ID that names no pathway is an error.
        title
            Text that the title holds, in any letter case.
        gene
            The ID or symbol of a gene that the pathway holds.
        min_genes, max_genes
            Bounds on the number of genes.
        """
        if callable(which):
            chosen = [pathway for pathway in self.values() if which(pathway)]
        else:
            patterns = self if which is None else [which] if isinstance(which, str) else which
            chosen = [self[id] for pattern in patterns for id in self._matching(pattern)]
        return PathwayCollection(
            pathway
            for pathway in chosen
            if min_genes <= pathway.n_genes <= (pathway.n_genes if max_genes is None else max_genes)
            and (title is None or title.casefold() in pathway.title.casefold())
            and (gene is None or columns.gene_name(gene) in {*pathway.genes, *pathway._nodes["symbol"]})
        )

    def without_assumed(self) -> "PathwayCollection":
        """Return the pathways without the edges whose sign is only assumed, such as WikiPathways' plain arrows.

        Those edges have the word `assumed` in `subtype`. All genes stay.
        """
        return PathwayCollection(pathway._without_assumed() for pathway in self.values())

    def merge(self, id: str = "merged", *, title: str = "") -> Pathway:
        """Return one graph of all genes and edges.

        Edges on the same pair are pooled, so that opposite signs give 0. An edge's `origin` lists the pathways that
        hold it. Drawing coordinates belong to single maps, and are not kept.
        """
        edges = self._all_edges()
        edges["origin"] = np.repeat(columns.text_array(self), [pathway.n_edges for pathway in self.values()])
        symbols: dict[str, str] = {}
        xrefs: dict[str, set[str]] = {}
        skipped: Counter[str] = Counter()
        for pathway in self.values():
            skipped.update(pathway.skipped)
            for gene, symbol, known in zip(
                *(pathway._nodes[name] for name in ("gene", "symbol", "xrefs")), strict=True
            ):
                if symbols.get(gene, gene) == gene:
                    symbols[gene] = symbol
                xrefs.setdefault(gene, set()).add(known)
        return Pathway(
            id,
            edges,
            nodes={"gene": list(symbols), "symbol": list(symbols.values()), "xrefs": map(join_words, xrefs.values())},
            title=title or f"{counted(len(self), 'pathway')}, merged",
            database=join_words(pathway.database for pathway in self.values()),
            organism=join_words(pathway.organism for pathway in self.values()),
            skipped=skipped,
            **{
                name: "; ".join(sorted({getattr(pathway, name) for pathway in self.values()} - {""}))
                for name in ("version", "licence", "citation", "translated_from")
            },
        )

    def summary(self) -> pd.DataFrame:
        """Return one row for each pathway, indexed by its ID.

        The columns are `title`, `database`, `organism`, `n_genes`, `n_edges`, `n_positive`, `n_negative` and
        `n_unsigned` (which add up to `n_edges`), `n_skipped` (what the importer could not use), `skipped` (the same
        by reason) and `note`.
        """
        rows = []
        for pathway in self.values():
            down, unsigned, up = np.bincount(pathway._edges["sign"] + 1, minlength=3)
            reasons = "; ".join(f"{why}: {count}" for why, count in pathway.skipped.items())
            about = pathway.title, pathway.database, pathway.organism, pathway.n_genes, pathway.n_edges
            rows.append((*about, up, down, unsigned, sum(pathway.skipped.values()), reasons, pathway.note))
        names = "title database organism n_genes n_edges n_positive n_negative n_unsigned n_skipped skipped note"
        return pd.DataFrame(rows, columns=names.split(), index=pd.Index(list(self), name="pathway"))

    def write(
        self, path: str | os.PathLike[str], *, format: str | None = None, gene_names: Literal["symbol", "id"] = "symbol"
    ) -> None:
        """Write the collection to a file, whole or not at all.

        Parameters
        ----------
        path
            The file to write. A further ending `.gz` compresses it.
        format
            `"library"`, `"tsv"`, `"csv"`, `"sif"`, `"graphml"`, `"gmt"` or `"decoupler"`; by default, the one that the
            file's ending names. Only the library (`.h5`) keeps everything; the others say what they leave out, through
            the logger `"pathgraph"`.
        gene_names
            What SIF, GMT and decoupler's table call a gene: its `"symbol"` where it has one, or its `"id"`. The other
            formats hold both.
        """
        pathgraph._write_pathways(self, path, format=format, gene_names=gene_names)

    def _all_edges(self) -> columns.Columns:
        return columns.concatenate([pathway._edges for pathway in self.values()], columns.EDGE_DEFAULTS)

    def _matching(self, pattern: str) -> list[str]:
        if pattern in self or "*" not in str(pattern):
            return [pattern]
        glob = pattern.replace("[", "[[]").replace("?", "[?]")
        return [id for id in self if fnmatchcase(id, glob)] or [pattern]

    def __repr__(self) -> str:
        edges = sum(pathway.n_edges for pathway in self.values())
        sizes = counted(len(self), "pathway"), counted(len(self.genes), "gene"), counted(edges, "edge")
        return f"<PathwayCollection: {', '.join(sizes)}{f' ({listing(self, 3)})' if self else ''}>"
