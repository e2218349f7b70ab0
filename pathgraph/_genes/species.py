"""The species whose genes ship, and the names that people and databases give them."""

from typing import NamedTuple, TypeAlias

from pathgraph._messages import not_found

Organism: TypeAlias = str
"""A key of `SPECIES`, such as "human"."""


class Species(NamedTuple):
    """What is known of a species without opening its tables."""

    latin: str
    kegg: str
    taxon: str
    marks: str
    """A pattern for the start of the gene names that no other species has."""
    like_human: bool = True
    """Whether it is so close to us that the human databases serve it unasked, through orthologs."""
    other_names: tuple[str, ...] = ()


# Where the names of genes fit several species about as well, the earliest here is taken.
SPECIES: dict[Organism, Species] = {
    "human": Species("Homo sapiens", "hsa", "9606", r"ENSG\d|HGNC:|HLA[-.]|LINC\d{5}"),
    "mouse": Species("Mus musculus", "mmu", "10090", r"ENSMUSG\d|MGI:|H2[-.][A-Z]|Gm\d{3}|\w+Rik$|Trp53$"),
    "rat": Species("Rattus norvegicus", "rno", "10116", r"ENSRNOG\d|RT1[-.]|RGD\d{6}|AABR\d{8}|Tp53$|Mt-(?:co|nd|atp)"),
    "zebrafish": Species("Danio rerio", "dre", "7955", r"ENSDARG\d|ZDB-GENE|si:|zgc:", like_human=False),
    "fly": Species(
        "Drosophila melanogaster",
        "dme",
        "7227",
        r"FBgn\d|Dmel_|C[GR]\d{4,5}$",
        like_human=False,
        other_names=("drosophila", "fruit fly"),
    ),
    "worm": Species("Caenorhabditis elegans", "cel", "6239", r"WBGene\d|CELE_", like_human=False),
    "yeast": Species(
        "Saccharomyces cerevisiae",
        "sce",
        "559292",
        r"Y[A-P][LR]\d{3}[CW]|S000\d{6}",
        like_human=False,
        other_names=("4932", "saccharomyces cerevisiae s288c"),
    ),
    "Arabidopsis": Species("Arabidopsis thaliana", "ath", "3702", r"A[Tt][1-5CM][Gg]\d{5}", like_human=False),
    "pig": Species("Sus scrofa", "ssc", "9823", r"ENSSSCG\d|SLA-"),
    "cow": Species("Bos taurus", "bta", "9913", r"ENSBTAG\d|B[Oo]LA-", other_names=("cattle",)),
    "dog": Species("Canis familiaris", "cfa", "9615", r"ENSCAFG\d|DLA-", other_names=("canis lupus familiaris",)),
    "chicken": Species("Gallus gallus", "gga", "9031", r"ENSGALG\d"),
    "macaque": Species("Macaca mulatta", "mcc", "9544", r"ENSMMUG\d|MAMU-", other_names=("rhesus", "rhesus macaque")),
}

HUMAN_AND_MOUSE = ("human", "mouse")
"""The species whose tables hold every gene, and which the readers of pathway files recognise by themselves."""


def _spellings(organism: Organism) -> list[str]:
    species = SPECIES[organism]
    genus, epithet = species.latin.split()
    return [organism, species.latin, f"{genus[0]}. {epithet}", species.kegg, species.taxon, *species.other_names]


_BY_SPELLING = {spelling.lower(): organism for organism in SPECIES for spelling in _spellings(organism)}


def organism_named(name: str) -> Organism | None:
    """Return the species of a common name, a scientific name, a KEGG code or a taxon, if its genes ship."""
    return _BY_SPELLING.get(name.strip().lower().replace("_", " "))


def check_organism(name: object) -> Organism:
    """Return the species that a user named, or list those that there are."""
    organism = organism_named(str(name))
    if organism is None:
        error = not_found("shipped species named", name, SPECIES)
        raise type(error)(
            f'{error} For another, download its pathways with pg.fetch("wikipathways", organism={name!r}), and its '
            f'gene table, for id_map, with pg.fetch("ncbi-gene", organism={name!r}).'
        )
    return organism
