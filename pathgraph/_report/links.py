"""Links to the sources. Each is one of our own addresses with a checked ID in it: none is taken from a file."""

import re
from typing import NamedTuple


class Source(NamedTuple):
    """A database's site, and the form of its IDs. Where other IDs could have that form, a pathway must name it too."""

    name: str
    ids: str
    address: str
    must_be_named: bool = False


_SOURCES = (
    Source("WikiPathways", r"WP[0-9]{1,6}", "https://www.wikipathways.org/pathways/{}.html", must_be_named=True),
    Source("Reactome", r"R-[A-Z]{3}-[0-9]{1,10}", "https://reactome.org/content/detail/{}"),
    Source("AmiGO", r"GO:[0-9]{7}", "https://amigo.geneontology.org/amigo/term/{}"),
    Source("MSigDB", r"HALLMARK_[A-Z0-9_]{1,60}", "https://www.gsea-msigdb.org/gsea/msigdb/human/geneset/{}.html"),
    Source("KEGG", r"[a-z]{2,4}[0-9]{5}", "https://www.kegg.jp/pathway/{}", must_be_named=True),
)


def pathway_link(id: str, database: str) -> tuple[str, str] | None:
    """Return the name of a pathway's source and the address of its page there, if its ID is of a known form."""
    for source in _SOURCES:
        if re.fullmatch(source.ids, id) and (database == source.name or not source.must_be_named):
            return source.name, source.address.format(id)
    return None
