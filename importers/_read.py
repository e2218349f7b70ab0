"""The public readers: any number of files, in any format, into one collection."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from pathgraph._files.shipped import database_names, names_a_database
from pathgraph._files.sources import PathLike, Source, find_sources
from pathgraph._genes.id_map import IdMap, load_id_map
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.tables import from_tables
from pathgraph._messages import check_choice, counted, listing, not_found, progress, warn
from pathgraph.errors import FileFormatError, InputError, NotFoundError
from pathgraph.importers._formats import detect_format
from pathgraph.importers._options import Conversion, ReadOptions
from pathgraph.importers._shipped import read_shipped

_BYSTANDER_SUFFIXES = frozenset({".png", ".jpg", ".jpeg", ".gif", ".svg", ".pdf", ".md", ".conf"})
_BYSTANDER_STEMS = frozenset({"readme", "license", "licence"})


def read_pathways(
    path: PathLike | Iterable[PathLike] | pd.DataFrame | Mapping[str, Iterable[object]],
    *,
    conversion: Conversion = "expression",
    through_compounds: bool = False,
    id_map: IdMap | None = None,
    errors: Literal["raise", "warn"] = "raise",
) -> PathwayCollection:
    """Read pathways or gene sets from files. The format is found by content.

    It reads KGML, GPML, BioPAX, CX and CX2, SIF, GMT and GMX, a pathgraph library, plain edge tables, and the tables
    of OmniPath, SIGNOR, Reactome's functional interactions, CollecTRI, TRRUST and PROGENy.

    Parameters
    ----------
    path
        A file, folder, glob, `.gz` or `.zip`; one member of a zip (`"biopax.zip/Homo_sapiens.owl"`); a list of
        these; a DataFrame with `source`, `target`, `sign` or `weight`, and optionally `pathway`; or a dict from each
        gene set's name to its genes.
    conversion
        For BioPAX. `"expression"` points each regulator to the genes whose transcription it reaches;
        `"interaction"` keeps the steps as drawn.
    through_compounds
        For KGML, GPML, and BioPAX as `"interaction"`: also join genes through compounds, as the enzymes of successive
        reactions are.
    id_map
        A table of gene IDs that goes before the shipped human one: a file, a DataFrame or a dict.
    errors
        With `"warn"`, a bad file among many is named in a warning and skipped.

    Returns
    -------
    PathwayCollection
        Its `summary()` counts what could not be used. Where different pathways share an ID, the later ones get
        the endings `~2`, `~3` and so on, with a warning.
    """
    options = _options(conversion, through_compounds, id_map)
    if isinstance(path, pd.DataFrame):
        from pathgraph.importers._tables import from_frame

        return PathwayCollection(from_frame(path, options))
    if isinstance(path, Mapping):
        from pathgraph.importers._dicts import sets_of_dict

        return PathwayCollection(sets_of_dict(path, options.id_map))
    return _read(path, options, errors)


def read_kgml(
    path: PathLike | Iterable[PathLike],
    *,
    through_compounds: bool = False,
    id_map: IdMap | None = None,
    errors: Literal["raise", "warn"] = "raise",
) -> PathwayCollection:
    """Read KEGG maps as `read_pathways` does, and refuse any other format."""
    return _read(path, _options("expression", through_compounds, id_map), errors, only="KGML")


def read_biopax(
    path: PathLike | Iterable[PathLike],
    *,
    conversion: Conversion = "expression",
    through_compounds: bool = False,
    id_map: IdMap | None = None,
    errors: Literal["raise", "warn"] = "raise",
) -> PathwayCollection:
    """Read BioPAX Level 2 or 3 as `read_pathways` does, and refuse any other format."""
    return _read(path, _options(conversion, through_compounds, id_map), errors, only="BioPAX")


def _options(conversion: Conversion, through_compounds: bool, id_map: IdMap | None) -> ReadOptions:
    check_choice("conversion", conversion, get_args(Conversion))
    return ReadOptions(conversion, bool(through_compounds), None if id_map is None else load_id_map(id_map))


def _read(
    path: PathLike | Iterable[PathLike], options: ReadOptions, errors: str, only: str | None = None
) -> PathwayCollection:
    check_choice("errors", errors, ("raise", "warn"))
    names, path = _database_names_apart(path)
    shipped = [pathway for name in names for pathway in _read_database(name, options, only)]
    if names and not path:
        return PathwayCollection(_with_unique_ids(shipped))
    sources = find_sources(path)
    bystanders = [source.name for source in sources if _is_bystander(source)]
    sources = [source for source in sources if not _is_bystander(source)]
    if not sources:
        raise FileFormatError(f"Found no pathway files, only pictures or documents: {listing(bystanders)}.")
    pathways = shipped
    failures = []
    options = replace(options, sources=tuple(sources))
    for source in progress(sources, desc="Reading pathways", unit="file"):
        try:
            pathways += _read_source(source, options, only)
        except InputError as error:
            if len(sources) == 1:
                raise
            if errors == "raise":
                raise type(error)(f'{error}\nTo skip bad files, pass errors="warn".') from None
            failures.append(str(error))
    if len(failures) == len(sources):
        raise FileFormatError("None of the files could be read:\n" + "\n".join(failures))
    if failures:
        warn(f"Skipped {counted(len(failures), 'file')} of {len(sources):,}:\n" + "\n".join(failures))
    if bystanders:
        warn(f"Passed over these pictures or documents among the pathway files: {listing(bystanders)}.")
    return PathwayCollection(_with_unique_ids(pathways))


def _database_names_apart(path: PathLike | Iterable[PathLike]) -> tuple[list[str], PathLike | Iterable[PathLike]]:
    """Return the names of shipped databases, and what else was given."""
    if not isinstance(path, list | tuple | str):
        return [], path
    given = [path] if isinstance(path, str) else path
    paths = [each for each in given if not names_a_database(each)]
    for each in paths:
        if isinstance(each, str) and each.isidentifier() and not Path(each).exists():
            raise NotFoundError(
                f"No file or folder matches {each}. Relative paths start in {Path.cwd()}. "
                f"{not_found('shipped database named', each, database_names())}"
            )
    return [each.lower() for each in given if names_a_database(each)], paths


def _read_database(name: str, options: ReadOptions, only: str | None) -> Iterable[Pathway]:
    """Return the human version of a shipped database."""
    if only is not None:
        raise FileFormatError(f"{name} is a shipped database, not {only}. Try read_pathways.")
    if options.through_compounds or options.conversion != ReadOptions.conversion:
        warn(f"{name} is a shipped database, whose edges are fixed. For another conversion, read its sources.")
    return from_tables(read_shipped(name, "human")).values()


def _is_bystander(source: Source) -> bool:
    name = source.filename
    return not source.named and (name.suffix.lower() in _BYSTANDER_SUFFIXES or name.stem.lower() in _BYSTANDER_STEMS)


def _read_source(source: Source, options: ReadOptions, only: str | None) -> list[Pathway]:
    found = detect_format(source)
    if only not in (None, found.name):
        raise FileFormatError(f"{source.name}, line 1: this looks like {found.name}, not {only}. Try read_pathways.")
    return found.load().read(source, options)


def _with_unique_ids(pathways: list[Pathway]) -> list[Pathway]:
    """Keep one of equal pathways, and give different ones that share an ID a numbered ending."""
    versions: dict[str, list[Pathway]] = {}
    for pathway in pathways:
        if pathway not in versions.setdefault(pathway.id, []):
            versions[pathway.id].append(pathway)
    renamed = []
    for id, same_id in versions.items():
        free = (name for number in range(2, len(pathways) + 2) if (name := f"{id}~{number}") not in versions)
        renamed += [pathway._replace(id=next(free)) for pathway in same_id[1:]]
    if renamed:
        warn(f"Different pathways share an ID, so the later ones were renamed: {listing(p.id for p in renamed)}.")
    return [same_id[0] for same_id in versions.values()] + renamed
