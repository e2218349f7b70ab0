"""Gene sets as a dict from each set's name to its genes, as GSEApy's `get_library` gives them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pathgraph._genes.names import guess_organism
from pathgraph._genes.species import HUMAN_AND_MOUSE, SPECIES, Organism
from pathgraph._genes.table import GeneTable, shipped_genes
from pathgraph._graph import Pathway
from pathgraph._graph.columns import gene_name
from pathgraph._messages import listing, warn
from pathgraph.errors import InputError
from pathgraph.importers._gene_sets import gene_sets
from pathgraph.importers._options import ReadOptions


def sets_of_dict(sets: Mapping[Any, Any], id_map: GeneTable | None, organism: Organism | None = None) -> list[Pathway]:
    """Return what a GMT file of the same sets would give. `organism` is the species of the study, if there is one."""
    members: dict[str, list[str]] = {}
    for name, genes in sets.items():
        if not pd.api.types.is_list_like(genes) or any(map(pd.api.types.is_list_like, genes := list(genes))):
            raise InputError(f"In a dict of gene sets, each value is a list of genes; {name!r} has {genes!r:.80}.")
        if not gene_name(name) or gene_name(name) in members:
            raise InputError(f"In a dict of gene sets, each set needs a name of its own; got {name!r}.")
        members[gene_name(name)] = list(filter(None, map(gene_name, genes)))
    if not any(members.values()):
        raise InputError("The dict of gene sets has no genes.")
    if empty := [name for name, genes in members.items() if not genes]:
        warn(f"The dict of gene sets has names with no genes, which are left out: {listing(empty)}.")
    rows = [(name, "", genes) for name, genes in members.items() if genes]
    # By themselves, the symbols of a rat would be taken for a mouse's, and those of a pig for ours.
    names = set().union(*members.values())
    if id_map is None and organism and organism not in HUMAN_AND_MOUSE and guess_organism(names, organism) == organism:
        pathways = gene_sets("The dict of gene sets", rows, ReadOptions(id_map=shipped_genes(organism)))
        return [pathway._replace(organism=SPECIES[organism].latin) for pathway in pathways]
    return gene_sets("The dict of gene sets", rows, ReadOptions(id_map=id_map))
