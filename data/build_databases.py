"""Build the files in databases/ from their sources. README.md beside this file says how to run it."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pathgraph._genes.orthologs import translate
from pathgraph._genes.table import SPECIES, Organism
from pathgraph._graph import Pathway, PathwayCollection
from pathgraph.importers import read_pathways

HERE = Path(__file__).parent
_ABBREVIATIONS = {"DNA", "UV", "MYC", "KRAS", "JAK", "AKT", "MTOR", "TGF", "WNT", "TNFA", "NFKB"}


def _hallmark(pathway: Pathway) -> Pathway:
    """Give a set a short title, made from its ID. Its long description becomes the note."""
    words = pathway.id.removeprefix("HALLMARK_").split("_")
    title = " ".join(word if word in _ABBREVIATIONS or not word.isalpha() else word.lower() for word in words)
    return pathway._replace(title=title[0].upper() + title[1:].replace(" dn", " down"), note=pathway.title)


def _known_genes(pathway: Pathway) -> Pathway:
    """Leave out the nodes with no Entrez ID, which are mostly proteins of viruses and entries that were withdrawn."""
    known = pathway.subgraph(filter(str.isdecimal, pathway.genes))
    if known.n_genes == pathway.n_genes:
        return pathway
    skipped = pathway.skipped | {"IDs of no known gene": pathway.n_genes - known.n_genes}
    return known._replace(_skipped=dict(sorted(skipped.items())))


class Database(NamedTuple):
    """How one database is made, and whom it credits. With no file of the mouse's own, orthologs stand in."""

    title: str
    kind: str
    version: str
    licence: str
    citation: str
    human: str
    mouse: str = ""
    mouse_citation: str = ""
    through_compounds: bool = False
    finish: Callable[[Pathway], Pathway] = lambda pathway: pathway


DATABASES = {
    "wikipathways": Database(
        "WikiPathways",
        "graphs",
        "2026-08-22.2",  # the release, then the edition of its conversion
        "CC0-1.0",
        "Agrawal et al. 2024, doi:10.1093/nar/gkad960",
        "open/wikipathways/wikipathways-20260822-gpml-Homo_sapiens.zip",
        through_compounds=True,
        finish=_known_genes,
    ),
    "pid": Database(
        "NCI PID", "graphs", "2015", "BSD-3-Clause", "Schaefer et al. 2009, doi:10.1093/nar/gkn653", "biopax/pid"
    ),
    "hallmark": Database(
        "MSigDB hallmark",
        "sets",
        "2024.1.Hs",
        "CC-BY-4.0",
        "Liberzon et al. 2015, Cell Systems 1:417",
        "open/hallmark/h.all.v2024.1.Hs.entrez.gmt",
        finish=_hallmark,
    ),
    "reactome": Database(
        "Reactome",
        "sets",
        "after release 91",
        "CC0-1.0",
        "Milacic et al. 2024, doi:10.1093/nar/gkad1025",
        "open/reactome/ReactomePathways.gmt.gz",
    ),
    "progeny": Database(
        "PROGENy",
        "regulons",
        "1.20.0",
        "Apache-2.0",
        "Schubert et al. 2018, doi:10.1038/s41467-017-02391-6",
        "open/progeny/progeny_human_top500.tsv.gz",
        "open/progeny/progeny_mouse_top500.tsv.gz",
        "Holland et al., doi:10.1016/j.bbagrm.2019.194431",
    ),
    "trrust": Database(
        "TRRUST",
        "regulons",
        "2",
        "CC-BY-SA-4.0",
        "Han et al. 2018, doi:10.1093/nar/gkx1013",
        "open/regulons/trrust_rawdata.human.tsv.gz",
        "open/regulons/trrust_rawdata.mouse.tsv.gz",
    ),
}


def build(name: str, sources: Path) -> dict[Organism, PathwayCollection]:
    """Return a database for each organism, as today's importers read it."""
    database = DATABASES[name]

    def read(path: str, organism: Organism, citation: str) -> PathwayCollection:
        credit = {"database": database.title, "version": database.version, "licence": database.licence}
        credit |= {"citation": citation, "organism": SPECIES[organism]}
        pathways = read_pathways(sources / path, through_compounds=database.through_compounds)
        return PathwayCollection(database.finish(pathway)._replace(**credit) for pathway in pathways.values())

    human = read(database.human, "human", database.citation)
    if not database.mouse:
        return {"human": human, "mouse": translate(human, "mouse")}
    return {"human": human, "mouse": read(database.mouse, "mouse", database.mouse_citation or database.citation)}


def describe(name: str, organism: Organism, pathways: PathwayCollection) -> dict[str, object]:
    """Return a database's row in the index."""
    database, first = DATABASES[name], next(iter(pathways.values()))
    count = pathways.edges["source"].nunique() if database.kind == "regulons" else len(pathways)
    row = {"name": name, "organism": organism, "kind": database.kind, "n_pathways": count}
    row |= {"n_genes": sum(map(str.isdecimal, pathways.genes))}
    row |= {field: getattr(first, field) for field in ("version", "licence", "citation")}
    return row | {"note": "From human genes, through orthologs." if organism == "mouse" and not database.mouse else ""}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="the folder that holds open/ and biopax/pid/")
    sources, rows = parser.parse_args().sources, []
    for name in DATABASES:
        for organism, pathways in build(name, sources).items():
            pathways.write(HERE / "databases" / f"{name}-{organism}.h5")
            rows.append(describe(name, organism, pathways))
    pd.DataFrame(rows).to_csv(HERE / "databases/index.tsv", sep="\t", index=False, lineterminator="\n")
