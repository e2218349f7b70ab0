"""Where each database lives, and on what terms."""

import os
from dataclasses import dataclass
from urllib.parse import urlsplit

from pathgraph.errors import InputError

_PID_COMMIT = "6da6a505c48f77a59cde15c55fef79089a6e8ccc"
_REACTOME_ARCHIVE = "https://download.reactome.org"


@dataclass(frozen=True)
class Service:
    """One source of downloads."""

    name: str
    url: str
    terms: str
    pause: float = 0
    """The seconds between one answer and the next request."""


SERVICES = {
    "kegg": Service(
        "KEGG",
        "https://rest.kegg.jp",
        "KEGG's download service is for academic use only, and its maps may not be passed on. "
        "Any other use needs a licence: https://www.kegg.jp/kegg/legal.html",
        pause=0.35,  # KEGG blocks whoever makes more than 3 requests a second
    ),
    "pid": Service(
        "NCI PID",
        f"https://raw.githubusercontent.com/NCIP/pathway-interaction-database/{_PID_COMMIT}/download",
        "This is the last export (2015) of the NCI-Nature Pathway Interaction Database. Please cite it.",
    ),
    "reactome": Service(
        "Reactome",
        "https://reactome.org/download",
        "Reactome's terms are at https://reactome.org/license. Please cite it.",
    ),
    "wikipathways": Service(
        "WikiPathways",
        "https://data.wikipathways.org",
        "WikiPathways is free to use (CC0). Please cite Agrawal et al. 2024, doi:10.1093/nar/gkad960.",
    ),
    "collectri": Service(
        "CollecTRI",
        "https://zenodo.org/records/8192729/files",
        "CollecTRI joins several sources, each with its own licence: see https://github.com/saezlab/CollecTRI. "
        "Please cite Müller-Dott et al. 2023, doi:10.1093/nar/gkad841.",
    ),
    "ncbi-gene": Service(
        "NCBI Gene",
        "https://ftp.ncbi.nlm.nih.gov/gene/DATA/GENE_INFO",
        "NCBI's terms are at https://www.ncbi.nlm.nih.gov/home/about/policies/",
    ),
}


def address(database: str, base_url: str | None, release: int | None) -> str:
    """Return the base address: the caller's, the environment's or the service's own."""
    variable = f"PATHGRAPH_{database.upper().replace('-', '_')}_URL"
    own = SERVICES[database].url if release is None else _REACTOME_ARCHIVE
    url = os.environ.get(variable, own) if base_url is None else base_url
    try:
        parts = urlsplit(str(url))
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return str(url).rstrip("/")
    except ValueError:
        pass
    raise InputError(
        f"{variable if base_url is None else 'base_url'} must be an http:// or https:// address; got {url!r}."
    )
