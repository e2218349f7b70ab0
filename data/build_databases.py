"""Build the files in databases/ from their sources. README.md beside this file says how to run it."""

import argparse
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pathgraph._files.shipped import (
    ONTOLOGIES,
    database_file,
    database_folder,
    drawings_file,
    member_name,
    write_drawings,
)
from pathgraph._genes.species import SPECIES, Organism
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph.data.build_ontology import ANNOTATIONS
from pathgraph.importers import read_pathways
from pathgraph.importers._shipped import read_shipped, source_of

_ABBREVIATIONS = {"DNA", "UV", "MYC", "KRAS", "JAK", "AKT", "MTOR", "TGF", "WNT", "TNFA", "NFKB"}


def _hallmark(pathway: Pathway) -> Pathway:
    """Give a set a short title, made from its ID. Its long description becomes the note."""
    words = pathway.id.removeprefix("HALLMARK_").split("_")
    title = " ".join(word if word in _ABBREVIATIONS or not word.isalpha() else word.lower() for word in words)
    return pathway._replace(title=title[0].upper() + title[1:].replace(" dn", " down"), note=pathway.title)


def _known_genes(pathway: Pathway) -> Pathway:
    """Leave out the nodes with no Entrez ID, which are mostly proteins of viruses and entries that were withdrawn."""
    known = pathway.subgraph(gene for gene in pathway.genes if gene.isdecimal())
    if known.n_genes == pathway.n_genes:
        return pathway
    skipped = pathway.skipped | {"IDs of no known gene": pathway.n_genes - known.n_genes}
    return known._replace(_skipped=dict(sorted(skipped.items())))


class Database(NamedTuple):
    """How one database is made, and whom it credits."""

    title: str
    kind: str
    version: str
    year: int
    licence: str
    citation: str
    files: dict[Organism, str]
    """The source of each species that has one of its own. The others get the human one, as it is loaded."""
    mouse_citation: str = ""
    through_compounds: bool = False
    finish: Callable[[Pathway], Pathway] = lambda pathway: pathway


DATABASES = {
    "wikipathways": Database(
        "WikiPathways",
        "graphs",
        "2026-08-22.2",  # the release, then the edition of its conversion
        2026,
        "CC0-1.0",
        "Agrawal et al. 2024, doi:10.1093/nar/gkad960",
        {
            organism: f"open/wikipathways/wikipathways-20260822-gpml-{species.latin.replace(' ', '_')}.zip"
            for organism, species in SPECIES.items()
            if organism == "human" or not species.like_human
        },
        through_compounds=True,
        finish=_known_genes,
    ),
    "pid": Database(
        "NCI PID",
        "graphs",
        "2015",
        2015,
        "BSD-3-Clause",
        "Schaefer et al. 2009, doi:10.1093/nar/gkn653",
        {"human": "biopax/pid"},
    ),
    "hallmark": Database(
        "MSigDB hallmark",
        "sets",
        "2024.1.Hs",
        2024,
        "CC-BY-4.0",
        "Liberzon et al. 2015, Cell Systems 1:417",
        {"human": "open/hallmark/h.all.v2024.1.Hs.entrez.gmt"},
        finish=_hallmark,
    ),
    "reactome": Database(
        "Reactome",
        "sets",
        "after release 91",
        2025,
        "CC0-1.0",
        "Milacic et al. 2024, doi:10.1093/nar/gkad1025",
        {"human": "open/reactome/ReactomePathways.gmt.gz"},
    ),
    "progeny": Database(
        "PROGENy",
        "regulons",
        "1.20.0",
        2019,
        "Apache-2.0",
        "Schubert et al. 2018, doi:10.1038/s41467-017-02391-6",
        {organism: f"open/progeny/progeny_{organism}_top500.tsv.gz" for organism in ("human", "mouse")},
        "Holland et al., doi:10.1016/j.bbagrm.2019.194431",
    ),
    "trrust": Database(
        "TRRUST",
        "regulons",
        "2",
        2018,
        "CC-BY-SA-4.0",
        "Han et al. 2018, doi:10.1093/nar/gkx1013",
        {organism: f"open/regulons/trrust_rawdata.{organism}.tsv.gz" for organism in ("human", "mouse")},
    ),
}


def build(name: str, sources: Path) -> dict[Organism, PathwayCollection]:
    """Return a database for each species that has its own, as today's importers read it."""
    database, built = DATABASES[name], {}
    for organism, path in database.files.items():
        citation = database.mouse_citation if organism == "mouse" and database.mouse_citation else database.citation
        credit = {"database": database.title, "version": database.version, "licence": database.licence}
        credit |= {"citation": citation, "organism": SPECIES[organism].latin}
        pathways = read_pathways(sources / path, through_compounds=database.through_compounds)
        built[organism] = PathwayCollection(database.finish(each)._replace(**credit) for each in pathways.values())
    return built


def drawings_of(built: Mapping[Organism, PathwayCollection]) -> dict[str, str]:
    """Return the drawings of a database's maps, by their names in the file of drawings."""
    maps = (pathway for pathways in built.values() for pathway in pathways.values() if pathway._drawing)
    return {member_name(each.id, each.database, each.version): each._drawing for each in maps}


def describe(name: str, organism: Organism) -> dict[str, object]:
    """Return a database's row in the index, from its files as they are now."""
    frames = read_shipped(name, organism)
    first = frames["pathways"].iloc[0]
    source = first["translated_from"] or organism
    if name in ONTOLOGIES:
        kind, year = "sets", int(ANNOTATIONS[source][0][:4])
    else:
        kind, year = DATABASES[name].kind, DATABASES[name].year
    count = frames["edges"]["source"].nunique() if kind == "regulons" else len(frames["pathways"])
    row = {"name": name, "organism": organism, "kind": kind, "n_pathways": count}
    row |= {"n_genes": sum(map(str.isdecimal, frames["nodes"]["gene"].unique()))}
    row |= {field: first[field] for field in ("version", "licence", "citation")}
    return row | {"note": "" if source == organism else f"From {source} genes, through orthologs.", "year": year}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder that holds open/ and biopax/pid/")
    parser.add_argument("names", nargs="*", default=list(DATABASES), help="the databases to build; by default, all")
    arguments = parser.parse_args()
    for name in arguments.names:
        built = build(name, arguments.sources)
        # The drawings lie apart, so that a run that draws nothing neither reads nor stores them.
        drawings = drawings_of(built)
        if drawings:
            write_drawings(drawings, drawings_file())
        for organism, pathways in built.items():
            bare = PathwayCollection(each._replace(_drawing="") for each in pathways.values())
            bare.write(database_file(name, organism))
    rows = [describe(name, each) for name in (*DATABASES, *ONTOLOGIES) for each in SPECIES if source_of(name, each)]
    pd.DataFrame(rows).to_csv(database_folder() / "index.tsv", sep="\t", index=False, lineterminator="\n")
