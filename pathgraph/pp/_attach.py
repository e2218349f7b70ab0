"""From whatever a user passes as pathways to their attachment to an AnnData."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd
from anndata import AnnData

from pathgraph._files.shipped import names_a_database
from pathgraph._genes.id_map import IdMap
from pathgraph._genes.identify import StudyGenes, identify
from pathgraph._genes.mismatch import ANOTHER_SPECIES
from pathgraph._genes.nodes import with_one_name_each
from pathgraph._genes.orthologs import translate
from pathgraph._genes.species import Organism
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph._graph.frames import Frames, as_frames, joined
from pathgraph._messages import check_choice, listing
from pathgraph._messages.remarks import Remarks
from pathgraph._stored import store
from pathgraph._stored.attachment import Attachment, remembered
from pathgraph._study.dataset import Dataset
from pathgraph.errors import InputError
from pathgraph.importers import read_pathways
from pathgraph.importers._collector import collector_paused
from pathgraph.importers._dicts import sets_of_dict
from pathgraph.importers._shipped import read_shipped

Pathways: TypeAlias = (
    PathwayCollection | Pathway | Mapping[str, Any] | Iterable[Any] | str | os.PathLike[str] | pd.DataFrame
)


def attach(
    adata: AnnData,
    pathways: Pathways,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
    organism: str | None = None,
    copy: bool = False,
) -> AnnData | None:
    """Store pathways in an AnnData, in place of any earlier ones, and match their genes to its variables.

    The species, and whether the names are symbols (old ones too), Entrez IDs, Ensembl IDs or those of the species' own
    database, are recognised by themselves. So are human UniProt IDs. An ambiguous name is never guessed, and letter
    case counts, except in locus names and in lists of genes. Antibodies, peaks and other features that `var` marks as
    such are left out. Of several variables for one gene, a test uses the one with the highest mean over the samples
    compared.

    A tool that is later given `pathways` matches them with the same `gene_key`, `id_map`, `orthologs` and `organism`.

    Parameters
    ----------
    adata
        Samples or cells by genes.
    pathways
        The name of a shipped database, a collection, one pathway, a dict from each set's name to its genes, anything
        that `read_pathways` takes, or a list of these.
    gene_key
        The column of `var` that holds gene IDs; by default `var_names`, or a column of IDs where those do not fit.
    id_map
        A table of gene IDs that goes before the shipped ones: a file, a DataFrame or a dict. It names the pathways'
        genes too, and nodes that it takes for one gene are stored under one name.
    orthologs
        Use the pathways of another species. Each gene gives way to its orthologs, and the pathways are stored in that
        form. Zebrafish, fly, worm and yeast then get the human version of a shipped database, and not their own.
    organism
        The study's species, such as `"pig"`; by default, the one whose genes fit the names best.
    copy
        Return a changed copy, and leave `adata` as it is.

    Returns
    -------
    AnnData | None
        The copy, or nothing. It writes `uns["pathgraph"]` (the pathways), `var["pathgraph_gene"]` (each variable's
        gene) and `var["pathgraph_n_pathways"]` (how many pathways hold it).
    """
    store.check_writable(adata, copy=copy)
    data, remarks = Dataset(adata), Remarks()
    attachment = new_attachment(
        data, pathways, remarks, gene_key=gene_key, id_map=id_map, orthologs=orthologs, organism=organism
    )
    if id_map is None and remembered(adata)["id_map"] is not None and store.GENE_COLUMN in data.var:
        lost = data.var[store.GENE_COLUMN].notna().to_numpy() & (attachment.genes == "")
        remarks.touched("The earlier id_map no longer applies. Pass it again to match these", data.var_names[lost])
    remarks.give()
    return store.commit(adata, attachment.changes(), copy=copy)


@collector_paused()
def new_attachment(
    data: Dataset,
    pathways: Pathways,
    remarks: Remarks,
    *,
    gene_key: str | None = None,
    id_map: IdMap | None = None,
    orthologs: bool = False,
    organism: str | None = None,
) -> Attachment:
    """Match pathways to the variables of a study."""
    check_choice("orthologs", orthologs, (False, True))
    study = StudyGenes(
        data.var, data.raw_var, gene_key=gene_key, id_map=id_map, organism=organism, typed=data.holds_lists
    )
    names, own = _names_and_own(pathways, study)
    parts = [as_frames(own)] if len(own) or not names else []
    if parts and orthologs:
        if study.guess is None:
            raise InputError(
                "orthologs=True needs the study's species, and these genes are not recognised as any that ships. Name "
                f"the column of var that holds their IDs with gene_key. {ANOTHER_SPECIES}"
            )
        parts = [translate(parts[0], _organism(study, remarks), remarks)]
    if parts and study.id_map is not None:
        parts = [with_one_name_each(parts[0], study.id_map)]
    frames = joined([*parts, *(_shipped(name, _organism(study, remarks), orthologs, remarks) for name in names)])
    matched = identify(study, frames, remarks)
    return Attachment.new(frames, matched._replace(report=matched.report | {"orthologs": orthologs}))


def _names_and_own(pathways: Any, study: StudyGenes) -> tuple[list[str], PathwayCollection]:
    """Return the names of shipped databases, and all else as one collection. Files are read."""
    if isinstance(pathways, PathwayCollection):
        return [], pathways
    names, paths = [], []
    own: list[Pathway] = []
    for each in _items(pathways):
        if names_a_database(each):
            names.append(each.lower())
        elif isinstance(each, str | os.PathLike):
            paths.append(each)
        elif isinstance(each, pd.DataFrame):
            own += read_pathways(each, id_map=study.id_map).values()
        elif isinstance(each, PathwayCollection):
            own += each.values()
        elif isinstance(each, Mapping):
            own += sets_of_dict(each, study.id_map, study.guess.organism if study.guess else None)
        else:
            own.append(each)
    if paths:
        own += read_pathways(paths, id_map=study.id_map).values()
    return list(dict.fromkeys(names)), PathwayCollection(own)


def _items(pathways: Any) -> list[Any]:
    """Return what was given as a list of names, paths, tables, pathways, collections and dicts of sets."""
    if isinstance(pathways, str | os.PathLike | Pathway | pd.DataFrame):
        return [pathways]
    if isinstance(pathways, pd.Series) and all(map(pd.api.types.is_list_like, pathways)):  # as from a groupby
        pathways = pathways.to_dict()
    if isinstance(pathways, Mapping):
        sources = [each for each in pathways.values() if _is_source(each)]
        sets = {name: each for name, each in pathways.items() if not _is_source(each)}
        return [*sources, sets] if sets else sources
    if not isinstance(pathways, Iterable):
        raise InputError(
            "pathways must be a PathwayCollection, a Pathway or a path, the name of a database, or a dict of gene "
            f"sets; got {type(pathways).__name__}."
        )
    return list(pathways)


def _is_source(value: object) -> bool:
    """Return whether a value in a dict stands for pathways, and not for the genes of a set."""
    return isinstance(value, str | os.PathLike | Pathway | PathwayCollection)


def _organism(study: StudyGenes, remarks: Remarks) -> Organism:
    """Return the species to load pathways for. Where the names do not tell, matching will say what is wrong."""
    if study.guess is None:
        return "human"
    organism, rivals = study.guess
    if rivals:
        remarks.notice(
            f"The genes were taken for {organism}. Their names may also be those of {listing(rivals, 6)}: "
            "if so, name the species with organism."
        )
    return organism


def _shipped(name: str, organism: Organism, orthologs: bool, remarks: Remarks) -> Frames:
    frames = read_shipped(name, organism, orthologs=orthologs)
    first = frames["pathways"].iloc[0]
    route = f" (from {first['translated_from']} genes, through orthologs)" if first["translated_from"] else ""
    remarks.notice(f"Using {first['database']}, version {first['version']}, for {organism}{route}.")
    return frames
