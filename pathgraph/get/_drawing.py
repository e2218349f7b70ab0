"""The published drawing of an attached pathway."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from anndata import AnnData

from pathgraph._files.drawings import shipped_drawing
from pathgraph._genes.orthologs import orthologs_between
from pathgraph._genes.species import organism_named
from pathgraph._messages import not_found
from pathgraph._stored import store
from pathgraph.errors import FileFormatError

_ABOUT = ("drawing", "database", "version", "translated_from", "organism")
_ROUNDING = 0.26  # A drawing has its places to half a pixel.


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
    if not (text := about["drawing"] or shipped_drawing(pathway, about["database"], about["version"])):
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
