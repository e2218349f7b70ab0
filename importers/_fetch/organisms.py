"""An organism's name as each service spells it."""

import re

from pathgraph.errors import InputError

_MODEL_ORGANISMS = (
    ("human", "hsa", "Homo_sapiens"),
    ("mouse", "mmu", "Mus_musculus"),
    ("rat", "rno", "Rattus_norvegicus"),
    ("pig", "ssc", "Sus_scrofa"),
    ("cow", "bta", "Bos_taurus"),
    ("dog", "cfa", "Canis_familiaris"),
    ("chicken", "gga", "Gallus_gallus"),
    ("zebrafish", "dre", "Danio_rerio"),
    ("fly", "dme", "Drosophila_melanogaster"),
    ("worm", "cel", "Caenorhabditis_elegans"),
    ("yeast", "sce", "Saccharomyces_cerevisiae"),
    ("arabidopsis", "ath", "Arabidopsis_thaliana"),
)
_BY_NAME = {name.lower(): names for names in _MODEL_ORGANISMS for name in names}
_COMMON = ", ".join(names[0] for names in _MODEL_ORGANISMS)


def kegg_code(organism: str) -> str:
    """Return a code such as 'mmu'."""
    name = _joined(organism).lower()
    if name in _BY_NAME:
        return _BY_NAME[name][1]
    if not re.fullmatch(r"[a-z]{2,5}", name):
        raise InputError(f"For KEGG, organism must be its code, such as 'eco', or one of {_COMMON}; got {organism!r}.")
    return name


def latin_name(organism: str) -> str:
    """Return a name such as 'Mus_musculus'."""
    name = _joined(organism)
    if name.lower() in _BY_NAME:
        return _BY_NAME[name.lower()][2]
    if not re.fullmatch(r"[A-Za-z]+_[\w.-]+", name, re.ASCII):
        raise InputError(
            f"organism must be a Latin name, such as 'Mus musculus', or one of {_COMMON}; got {organism!r}."
        )
    # Strains, and NCBI's tables of whole groups ('All_Fungi'), have capitals further on.
    return name[0].upper() + name[1:]


def is_human(organism: str) -> bool:
    """Return whether this is any of our names for humans."""
    return _BY_NAME.get(_joined(organism).lower()) == _BY_NAME["human"]


def _joined(organism: str) -> str:
    return "_".join(str(organism).split())
