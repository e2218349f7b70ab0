"""The genes behind the names in a table or a list, and the names that are not genes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from pathgraph._files.table_writer import unguard
from pathgraph._files.tables import column_key
from pathgraph._files.tables.numbers import is_number
from pathgraph._files.tables.rows import is_total
from pathgraph._genes.names import guess_organism, name_genes
from pathgraph._genes.species import HUMAN_AND_MOUSE, SPECIES, organism_named
from pathgraph._genes.table import GeneTable, human_genes, shipped_genes
from pathgraph._messages import listing, warn

NO_GENE = frozenset({"", "NA", "N/A", "#N/A", "NaN", "-"})
_PROGENY = "androgen egfr estrogen hypoxia jakstat mapk nfkb p53 pi3k tgfb tnfa trail vegf wnt"
# A model-written list of complexes and families whose names are also aliases of one of their genes.
_FAMILIES = "akt ampk ap1 ap2 creb e2f erk hif1 isgf3 jnk mek nfat nfy p38 pka pkc rar tgfbeta"
PROGENY = frozenset(_PROGENY.split())
_NOT_GENES = PROGENY.union(_FAMILIES.split())
_ODD_SPACES = re.compile("[ \xa0\u2000-\u200a\u202f\u205f\u3000]+")
_UNSEEN = re.compile("[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
# Two other hyphens, and the wide letters and digits of East Asian keyboards.
_LOOK_ALIKES = {0x2010: 0x2D, 0x2011: 0x2D} | {0xFEE0 + code: code for code in range(0x21, 0x7F)}


def clean_name(text: str) -> str:
    """Return a name without what a web page or a spreadsheet adds, so that names that look alike are alike."""
    if not text.isascii():
        text = _ODD_SPACES.sub(" ", _UNSEEN.sub("", text)).translate(_LOOK_ALIKES)
    return unguard(text.strip())


class Names:
    """The gene and the symbol of each name. The shipped table is that of the organism that the names are of.

    With `mouse_ids=False`, mouse symbols stay as they are, and only the organism is noted.
    """

    def __init__(
        self, names: Collection[str], id_map: GeneTable | None, organism: str = "", *, mouse_ids: bool = True
    ) -> None:
        known = organism_named(organism) if organism else guess_organism(names)
        self.organism = SPECIES[known].latin if known else organism
        self._table = shipped_genes(known if known and (known != "mouse" or mouse_ids) else "human")
        self._id_map = id_map
        self.genes = name_genes(names, id_map, organism or ("mouse" if known == "mouse" and mouse_ids else None))

    def symbol(self, gene: str) -> str:
        """Return a gene's current symbol, or ''."""
        return (self._id_map.symbols.get(gene) if self._id_map else "") or self._table.symbols.get(gene, "")

    def is_alias(self, name: str) -> bool:
        """Return whether a name is known only as an old or informal symbol."""
        return name in self._table.index("alias") and not (self._id_map and name in name_genes([name], self._id_map))

    def not_genes(self, sources: Collection[str], targets: Collection[str]) -> set[str]:
        """Return the regulators that an alias would merge into a gene, as it would the complex AP1 into JUN.

        Such a name is never a target. It is either a well-known one, or its gene is a regulator under another name.
        """
        taken = {self.genes.get(name) for name in sources if not self.is_alias(name)}
        doubtful = (name for name in sources if name not in targets and name in self.genes and self.is_alias(name))
        return {name for name in doubtful if column_key(name) in _NOT_GENES or self.genes[name] in taken}


def warn_of_twins(names: Iterable[str], genes: Mapping[str, str], where: str) -> None:
    """Warn of names that differ only by letter case or a full stop, and that are not known to be distinct genes."""
    spellings = defaultdict(set)
    for name in names:
        spellings[name.casefold().rstrip(".")].add(name)
    if twins := sorted(" and ".join(sorted(s)) for s in spellings.values() if len(s) > 1 and not s <= genes.keys()):
        warn(f"{where} has names that look alike, but are kept apart: {listing(twins)}. Spell each in one way.")


def is_total_row(cells: Sequence[str]) -> bool:
    """Return whether a row only counts the others: a word such as Total, and nothing else but numbers."""
    filled = filter(None, cells)
    return is_total(next(filled, "")) and all(is_number(cell.partition(" ")[0]) for cell in filled)


def is_remark(cell: str, *, among_capitals: bool = False) -> bool:
    """Return whether a cell may be a note: words with spaces, or a plain word among symbols that are in capitals."""
    is_word = among_capitals and len(cell) > 4 and cell.isalpha() and cell[1:].islower() and not is_symbol(cell.upper())
    return is_word or " " in cell or cell.startswith("#")


def are_capitals(names: Collection[str]) -> bool:
    """Return whether most names are in capitals, as human symbols are."""
    return 2 * sum(map(str.isupper, names)) > len(names)


def is_symbol(name: str) -> bool:
    """Return whether a name is the current symbol of a human or a mouse gene."""
    return any(name in shipped_genes(organism).index("symbol") for organism in HUMAN_AND_MOUSE)


def hold_genes(cells: Iterable[str]) -> bool:
    """Return whether a column names human or mouse genes. Bare numbers could be anything, and do not count."""
    return guess_organism(cell if not cell[:1].isdigit() else f"_{cell}" for cell in cells) is not None


def complex_members(name: str) -> list[str]:
    """Return the members of a complex as OmniPath writes it, with their symbols joined by `_`; or else the name."""
    parts = re.sub(r"^COMPLEX:|CHEBI_\d+_|_CHEBI_\d+", "", name).split("_")
    if parts == [name] or not all(parts):
        return [name]
    current = sum(map(is_symbol, parts))
    old = sum(part.isupper() and part in human_genes().index("alias") for part in parts)
    return parts if name.startswith("COMPLEX:") or (current and 2 * (current + old) > len(parts)) else [name]
