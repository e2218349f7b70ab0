"""Links to the sources. Each is one of our own addresses with a checked ID in it: none is taken from a file."""

import re
from typing import NamedTuple


class Source(NamedTuple):
    """A database's site, and the form of its IDs. Where other IDs could have that form, a pathway must name it too."""

    name: str
    ids: re.Pattern[str]
    address: str
    must_be_named: bool = False


SOURCES = (
    Source(
        "WikiPathways", re.compile(r"WP[0-9]{1,6}"), "https://www.wikipathways.org/pathways/{}.html", must_be_named=True
    ),
    Source("Reactome", re.compile(r"R-[A-Z]{3}-[0-9]{1,10}"), "https://reactome.org/content/detail/{}"),
    Source("AmiGO", re.compile(r"GO:[0-9]{7}"), "https://amigo.geneontology.org/amigo/term/{}"),
    Source(
        "MSigDB",
        re.compile(r"HALLMARK_[A-Z0-9_]{1,60}"),
        "https://www.gsea-msigdb.org/gsea/msigdb/human/geneset/{}.html",
    ),
    Source("KEGG", re.compile(r"[a-z]{2,4}[0-9]{5}"), "https://www.kegg.jp/pathway/{}", must_be_named=True),
)


def pathway_source(id: str, database: str) -> Source | None:
    """Return the site that has a page for a pathway, if its ID is of a known form."""
    for source in SOURCES:
        if source.ids.fullmatch(id) and (database == source.name or not source.must_be_named):
            return source
    return None
