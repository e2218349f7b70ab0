"""The molecules that take part in so many reactions that they carry no influence from one to the next."""

import re
from collections.abc import Iterable

from pathgraph.importers._biopax.resources import Xref
from pathgraph.importers._kgml.compounds import UBIQUITOUS

_NAMES = re.compile(
    r"d?[ACGTU][MDT]P|NADP?[H+]?|NAD\(P\)[H+]|FAD(?:H2)?|FMN(?:H2)?|CoA(?:-SH)?|coenzyme A|AdoMet|AdoHcy|SA[MH]"
    r"|H2O|water|H ?\+|H\(\+\)|proton|hydron|O2|(?:di)?oxygen|CO2|carbon dioxide|NH3|NH4\+|ammoni(?:a|um)"
    r"|PP?i|(?:ortho|pyro|di|hydrogen|inorganic )?phosphate|phosphoric acid|Ub|ubiquitin"
    r"|(?:adenosine|guanosine)[ -](?:5'-)?(?:mono|di|tri)phosphate",
    re.IGNORECASE,
)
_PLACE_OR_CHARGE = re.compile(r"\s*(?:\[[^][]*\]|\(\d?-\))")
_CHEBI = {
    "ATP": "15422 30616",
    "ADP": "16761 456216",
    "AMP": "16027 456215",
    "GTP": "15996 37565",
    "GDP": "17552 58189",
    "water": "15377",
    "proton": "15378",
    "oxygen": "15379",
    "carbon dioxide": "16526",
    "phosphate": "18367 26078 43474",
    "diphosphate": "18361 29888 33019",
    "NAD": "15846 16908 57540 57945",
    "NADP": "16474 18009 57783 58349",
    "coenzyme A": "15346 57287",
}
_CHEBI_IDS = frozenset(id for ids in _CHEBI.values() for id in ids.split())


def is_ubiquitous(kind: str, names: list[str], xrefs: Iterable[Xref]) -> bool:
    """Return whether a molecule is ATP, water or the like, by its name, its ChEBI ID or its KEGG compound ID."""
    if kind not in ("SmallMolecule", "PhysicalEntity"):
        return bool(names) and names[0].lower() in ("ub", "ubiquitin")
    return any(_NAMES.fullmatch(_PLACE_OR_CHARGE.sub("", name[:100])) for name in names) or any(
        same and (id.rpartition(":")[2] in _CHEBI_IDS if db == "chebi" else id in UBIQUITOUS) for db, id, same in xrefs
    )
