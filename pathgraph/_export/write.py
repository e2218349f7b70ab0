"""A collection to a file in any format, with word of what that format cannot hold."""

import os
from typing import get_args

from pathgraph._export import exporters as _exporters
from pathgraph._export.formats import ExportFormat, GeneNames, choose_format
from pathgraph._files.atomic import check_destination, plain_suffix
from pathgraph._graph import PathwayCollection
from pathgraph._messages import check_choice, logger
from pathgraph.importers import _library


def write_pathways(
    collection: PathwayCollection,
    path: str | os.PathLike[str],
    *,
    format: ExportFormat | None = None,
    gene_names: GeneNames = "symbol",
) -> None:
    """Do what `PathwayCollection.write` describes."""
    chosen = choose_format(path, format)
    check_choice("gene_names", gene_names, get_args(GeneNames))
    check_destination(path)
    match chosen:
        case "library":
            _library.write(collection, path)
            return
        case "tsv" | "csv":
            outcome = _exporters.write_edge_table(collection, path, "," if chosen == "csv" else "\t")
        case "graphml":
            outcome = _exporters.write_graphml(collection, path)
        case "sif":
            outcome = _exporters.write_sif(collection, path, gene_names)
        case "gmt":
            outcome = _exporters.write_gmt(collection, path, gene_names)
        case "decoupler":
            separator = "," if plain_suffix(path) == ".csv" else "\t"
            outcome = _exporters.write_decoupler(collection, path, gene_names, separator)
    losses = "".join(f"\n  - {loss}" for loss in outcome.left_out)
    logger.info(
        f"{path} holds {outcome.kept}." + (f" Unlike a library (.h5), it leaves out:{losses}" if losses else "")
    )
