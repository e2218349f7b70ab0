"""What tells genes from other words in a user's table: the names of columns of genes, and the look of their cells."""

import re
from collections.abc import Sequence

from pathgraph._genes.table import human_genes

GENE_NAMES = re.compile(
    r"genes?|(?:ncbi|external|official)?gene(?:id|name|symbol)s?|entrez(?:gene)?(?:id)?s?|(?:hgnc|mgi)?symbols?|hgncid"
    r"|ens(?:embl)?(?:gene)?(?:id)?s?|(?:probe|probeset|feature)(?:id)?|idref"
)
"""What a column of genes is called, as `column_key` spells it."""

_GENE_ID = re.compile(r"ENS[A-Z]*[GT]\d{6,}.*|.+_at|ILMN_\d+|FBgn\d+|WBGene\d+|AT[1-5]G\d{5}|Y[A-P][LR]\d{3}[WC]")
_SAMPLE = 500


def is_gene(name: str) -> bool:
    """Return whether a name looks like a gene. Case is folded only to recognise other species' symbols as genes."""
    return bool(_GENE_ID.fullmatch(name)) or name.upper() in human_genes().index("symbol")


def gene_share(names: Sequence[str]) -> float:
    """Return the share of the names that look like genes."""
    sample = spread(names)
    return sum(map(is_gene, sample)) / max(len(sample), 1)


def spread(names: Sequence[str]) -> Sequence[str]:
    """Return a few hundred of the names, from all along them."""
    return names[:: len(names) // _SAMPLE + 1]
