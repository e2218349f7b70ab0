"""The attached pathways, how well the data cover them, and their published drawings."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from pathgraph._files.lazy import loaded
from pathgraph._files.shipped import shipped_drawing
from pathgraph._genes.orthologs import orthologs_between
from pathgraph._genes.species import organism_named
from pathgraph._graph import PathwayCollection
from pathgraph._graph.columns import text_array
from pathgraph._graph.tables import from_tables
from pathgraph._messages import not_found
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment
from pathgraph.errors import FileFormatError, InputError

_ABOUT = ("drawing", "database", "version", "translated_from", "organism")
_ROUNDING = 0.26  # A drawing has its places to half a pixel.


def pathways(adata: AnnData) -> PathwayCollection:
    """Return the attached pathways, equal to those that were given."""
    return from_tables(store.read_pathways(adata))


def coverage(adata: AnnData, *, use_raw: bool = False) -> pd.DataFrame:
    """Return how many genes of each attached pathway have a variable, in `var` or with `use_raw` in `.raw`.

    Returns
    -------
    DataFrame
        Indexed by pathway: `title`, `n_genes`, `n_measured` and their ratio, `coverage`. Its `attrs` describe the
        match when it was made: `id_type`, `gene_key`, `n_pathway_genes`, `n_matched`, `n_by_alias`, `n_ambiguous`,
        `n_repeated` and `repeated_rule`. With `use_raw`, they lack `n_by_alias` and `n_ambiguous`.
    """
    attachment = Attachment.read(adata)
    nodes, about = attachment.stored["nodes"], attachment.stored["pathways"]
    index = pd.Index(text_array(about["pathway"]), name="pathway")
    owners = index.get_indexer(text_array(nodes["pathway"]))
    if use_raw and adata.raw is None:
        raise InputError("use_raw=True was given, but the AnnData has no .raw.")
    genes = attachment.variables(loaded(adata.raw.var if use_raw else adata.var).index, use_raw=use_raw).genes
    measured = nodes["gene"].isin(genes).to_numpy()
    table = pd.DataFrame({"title": text_array(about["title"])}, index=index)
    table["n_genes"] = np.bincount(owners, minlength=len(index))
    table["n_measured"] = np.bincount(owners[measured], minlength=len(index))
    table["coverage"] = table["n_measured"] / table["n_genes"]
    table.attrs = store.plain(attachment.stored["matching"])
    if use_raw:
        repeats = np.unique(genes, return_counts=True)[1]
        table.attrs |= {"n_matched": len(repeats), "n_repeated": int((repeats > 1).sum())}
        del table.attrs["n_by_alias"], table.attrs["n_ambiguous"]
    return table


def drawing(adata: AnnData, pathway: str) -> dict[str, Any] | None:
    """Return all that the authors of a GPML map drew, as `pathgraph.pl.pathway` paints it.

    Parameters
    ----------
    adata
        An AnnData with attached pathways.
    pathway
        The pathway's ID.

    Returns
    -------
    dict | None
        The `items` of the drawing from back to front, as the manual's page on the drawing format describes them. Each
        box names its `genes` as the attached pathway does, so by their orthologs where it was translated. `None` if
        the pathway has no drawing, or comes from another version of a shipped database.
    """
    stored = store.read_pathways(adata)
    rows = np.flatnonzero(stored["pathways"]["pathway"].array == pathway)
    if not len(rows):
        raise not_found("pathway", pathway, stored["pathways"]["pathway"])
    about = {name: stored["pathways"][name].array[rows[0]] for name in _ABOUT}
    text = about["drawing"] or shipped_drawing(pathway, about["database"], about["version"])
    if not text:
        return None
    try:
        found = json.loads(text)
        boxes = [item for item in found["items"] if "genes" in item]
        if about["translated_from"]:
            source = organism_named(found["organism"]) or about["translated_from"]
            _rename(boxes, orthologs_between(source, organism_named(about["organism"]) or source))
        own = np.flatnonzero(stored["nodes"]["pathway"].array == pathway)
        _follow_new_names(boxes, *(np.asarray(stored["nodes"][name].array[own]) for name in ("gene", "x", "y")))
    except (ValueError, KeyError, TypeError) as error:
        raise FileFormatError(f"The stored drawing of {pathway!r} is damaged ({error}). Attach it again.") from None
    return found


def _rename(boxes: list[dict[str, Any]], names: Mapping[str, tuple[str, ...]]) -> None:
    for box in boxes:
        box["genes"] = list(dict.fromkeys(new for gene in box["genes"] for new in names.get(gene, (gene,))))


def _follow_new_names(boxes: list[dict[str, Any]], ids: np.ndarray, across: np.ndarray, down: np.ndarray) -> None:
    """Keep only the pathway's genes in the boxes. One that an `id_map` has renamed is known by the place of its box."""
    genes, drawn = set(ids), {gene for box in boxes for gene in box["genes"]}
    if drawn <= genes:
        return
    names: dict[str, tuple[str, ...]] = dict.fromkeys(drawn - genes, ())
    for gene, x, y in zip(ids, across, down, strict=True):
        if gene in drawn:
            continue
        homes = [box for box in boxes if max(abs(box["at"][0] - x), abs(box["at"][1] - y)) < _ROUNDING]
        for old in {old for box in homes for old in box["genes"]} - genes:
            names[old] += (gene,)
    _rename(boxes, names)
