"""An organism's name as each service spells it."""

import re

from pathgraph._genes.species import SPECIES, organism_named
from pathgraph.errors import InputError

_COMMON = ", ".join(SPECIES)


def kegg_code(organism: str) -> str:
    """Return a code such as 'mmu'."""
    name = _joined(organism).lower()
    if known := organism_named(name):
        return SPECIES[known].kegg
    if not re.fullmatch(r"[a-z]{2,5}", name):
        raise InputError(f"For KEGG, organism must be its code, such as 'eco', or one of {_COMMON}; got {organism!r}.")
    return name


def latin_name(organism: str) -> str:
    """Return a name such as 'Mus_musculus'."""
    name = _joined(organism)
    if known := organism_named(name):
        return _joined(SPECIES[known].latin)
    if not re.fullmatch(r"[A-Za-z]+_[\w.-]+", name, re.ASCII):
        raise InputError(
            f"organism must be a Latin name, such as 'Mus musculus', or one of {_COMMON}; got {organism!r}."
        )
    # Strains, and NCBI's tables of whole groups ('All_Fungi'), have capitals further on.
    return name[0].upper() + name[1:]


def is_human(organism: str) -> bool:
    """Return whether this is any of our names for humans."""
    return organism_named(_joined(organism)) == "human"


def _joined(organism: str) -> str:
    return "_".join(str(organism).split())
