"""The databases that ship with pathgraph, for any of the shipped species."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pathgraph._files.library import read_own_library
from pathgraph._files.shipped import ONTOLOGIES, database_file, database_names, terms_file
from pathgraph._genes.orthologs import WITH_ORTHOLOGS, orthologs_between, translate
from pathgraph._genes.species import SPECIES, Organism
from pathgraph._genes.table import shipped_genes
from pathgraph._graph.columns import text_array
from pathgraph._graph.frames import Frames, as_frames, categorical
from pathgraph._graph.tables import CodedText
from pathgraph.errors import NotFoundError
from pathgraph.importers._ontology.terms import NAMESPACES, Bounds, Terms, members, term_sets, within

TERM_GENES = 5, 500
"""The fewest and the most genes of the Gene Ontology's terms that are taken unless a user says otherwise."""


def source_of(name: str, organism: Organism, orthologs: bool = False) -> Organism | None:
    """Return the species whose file gives a database to `organism`, or None if it lacks that database."""
    like_human = SPECIES[organism].like_human
    if orthologs and not like_human and organism in WITH_ORTHOLOGS:
        return "human"
    if database_file(name, organism).exists():
        return organism
    return "human" if like_human else None


def read_shipped(name: str, organism: Organism, *, orthologs: bool = False, term_genes: Bounds = TERM_GENES) -> Frames:
    """Return a database with the genes of `organism`. With `orthologs`, a distant species gets the human one."""
    source = source_of(name, organism, orthologs)
    if source is None:
        own = ", ".join(each for each in database_names() if source_of(each, organism))
        way = " For the human one, through orthologs, pass orthologs=True." if organism in WITH_ORTHOLOGS else ""
        raise NotFoundError(f"The database {name!r} does not ship for {organism}, which has: {own}.{way}")
    if name in ONTOLOGIES:
        return _ontology(ONTOLOGIES[name], source, organism, term_genes)
    return {table: frame.copy() for table, frame in _library(name, source, organism).items()}


@lru_cache(maxsize=4)  # Every ranking reads the regulons again, for its footprints.
def _library(name: str, source: Organism, organism: Organism) -> Frames:
    frames = as_frames(read_own_library(database_file(name, source)))
    return frames if source == organism else translate(frames, organism)


def _ontology(namespace: str, source: Organism, organism: Organism, term_genes: Bounds) -> Frames:
    """Return the terms of one part of the Gene Ontology. Genes are translated first, so the bounds count the new."""
    with np.load(terms_file()) as file:
        ids, names = (
            text_array(file[f"{namespace}_{part}"].tobytes().decode().split("\n")) for part in ("ids", "names")
        )
        terms = Terms(ids, names, file[f"{namespace}_links"])
    with np.load(database_file("go", source)) as file:
        annotated, numbers = file[namespace]
        about = {field: str(file[field]) for field in ("version", "licence", "citation")}
    about |= {"database": NAMESPACES[namespace], "organism": SPECIES[organism].latin}
    if source != organism:
        annotated, numbers = _through_orthologs(annotated, numbers, source, organism)
        about |= {"translated_from": source, "note": f"From {source} genes, through orthologs."}
    distinct, places = np.unique(numbers, return_inverse=True)
    column = categorical(CodedText(places, text_array(map(str, distinct.tolist()))))
    genes, symbols = text_array(column.categories), shipped_genes(organism).symbols
    held = members(terms, np.array([annotated, column.codes]), len(genes))
    nodes = {"gene": genes, "symbol": text_array(map(symbols.get, genes, genes))}
    return term_sets(terms, held, within(held, term_genes), nodes, about)


def _through_orthologs(
    terms: NDArray[np.int32], genes: NDArray[np.int32], source: Organism, target: Organism
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Return each annotation once for each ortholog of its gene."""
    orthologs = orthologs_between(source, target)
    pairs = [(int(gene), int(each)) for gene in orthologs for each in orthologs[gene]]
    merged = pd.DataFrame({"term": terms, "gene": genes}).merge(pd.DataFrame(pairs, columns=["gene", "ortholog"]))
    return merged["term"].to_numpy(), merged["ortholog"].to_numpy()
