"""A collection to a file in any format, with word of what that format cannot hold."""

import os
from importlib import import_module
from typing import get_args

from pathgraph._export.formats import FORMATS, GeneNames, choose_format
from pathgraph._files.atomic import check_destination
from pathgraph._graph import PathwayCollection
from pathgraph._messages import check_choice, logger, warn

_EDGES_ONLY = ("tsv", "csv", "sif", "decoupler")


def write_pathways(
    collection: PathwayCollection,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    gene_names: GeneNames = "symbol",
) -> None:
    """Do what `PathwayCollection.write` describes."""
    chosen = choose_format(path, format)
    check_choice("gene_names", gene_names, get_args(GeneNames))
    check_destination(path)
    if chosen in _EDGES_ONLY and collection.genes and not any(pathway.n_edges for pathway in collection.values()):
        warn(f"These are gene sets, with no edges, so {path} will hold none of their genes. Write .gmt or .h5 instead.")
    module, _, writer = FORMATS[chosen].writer.rpartition(".")
    outcome = getattr(import_module(f"pathgraph._export.{module}"), writer)(collection, path, gene_names)
    if outcome is None:
        return
    losses = "".join(f"\n  - {loss}" for loss in outcome.left_out)
    logger.info(
        f"{path} holds {outcome.kept}." + (f" Unlike a library (.h5), it leaves out:{losses}" if losses else "")
    )
