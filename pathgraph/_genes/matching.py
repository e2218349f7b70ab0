"""Which gene each variable measures."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import filterfalse
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from pathgraph._genes import spellings
from pathgraph._genes.names import carriers, guess_organism
from pathgraph._genes.nodes import distinct_pairs, genes_in_id_map, namesakes
from pathgraph._genes.species import HUMAN_AND_MOUSE, Organism, organism_named
from pathgraph._genes.table import ENSEMBL_GENE, GeneTable, IdKind, is_locus, kinds_of, shipped_genes, tidy_id
from pathgraph._graph.frames import Frames

Match: TypeAlias = tuple[str, str]
"""A gene, and the kind of ID that led to it."""
Index: TypeAlias = Mapping[str, Collection[str]]

_MADE_UNIQUE = re.compile(r"(.+)[-._]\d+")
_NUMBERED: dict[str, IdKind] = {"hgnc": "hgnc", "mgi": "mgi"}
_CLONE = re.compile(r"[A-Z]{2}\d{6}\.\d+")  # an unnamed gene of an older annotation, of which there are thousands
_GROUP = re.compile(r"[;|,]|///")
_NO_MATCH, _AMBIGUOUS = ("", ""), ("", "ambiguous")


class Matches(NamedTuple):
    """Each name's gene and the kind of ID that led to it. The gene is '' for the kinds "" and "ambiguous"."""

    genes: list[str]
    kinds: list[str]
    n_measured: int
    """How many of the pathways' genes were found."""


class _SortedNames(NamedTuple):
    """What one shipped table says of a study's names, whatever the pathways."""

    matches: dict[str, Match]
    """For each name, its gene if it is a number, or the Ensembl ID or current symbol of just one. Else no match."""
    unknown_ids: dict[str, str]
    """The Ensembl IDs that the table lacks, each without its version."""
    doubtful: list[str]
    """All other names."""
    numbers: list[str]


class Matcher:
    """Matches names to the genes of some pathways.

    Parameters
    ----------
    organism
        The study's species, whose table is used for pathways that state none, if their genes fit it.
    typed
        Whether people typed or pasted the names, as in a list of genes. Then letter case does not count, and a gene
        may have several names.
    """

    def __init__(
        self, frames: Frames, id_map: GeneTable | None, organism: Organism | None = None, *, typed: bool = False
    ) -> None:
        self.nodes, self._frames, self._id_map, self.typed = frames["nodes"], frames, id_map, typed
        self._symbol_pairs = distinct_pairs(self.nodes, "symbol")
        self.symbols: dict[str, str] = dict(self._symbol_pairs)
        stated = {name for names in set(frames["pathways"]["organism"]) for name in names.split(";")}
        self.other_species = sorted(name for name in stated if name and not organism_named(name))
        """The pathways' species that have no shipped table."""
        self.stated: set[Organism] = set(filter(None, map(organism_named, stated)))
        assumed = {guess_organism(self.symbols, also=organism) or "human"} if "" in stated else set()
        self.organisms: list[Organism] = sorted(self.stated | assumed)
        self._tables = [shipped_genes(organism) for organism in self.organisms]
        twins = {word: gene for gene, word in self._by_entrez.items() if gene in self.symbols}
        for word in namesakes(self.nodes, twins):
            del self.symbols[word]

    def counted(self, genes: list[str], kinds: list[str]) -> Matches:
        """Return matches, with the number of the pathways' genes among them."""
        return Matches(genes, kinds, len(set(filter(self.symbols.__contains__, genes))))

    def takes_numbers(self, numbers: list[str]) -> bool:
        """Return whether a study's numbers are IDs of genes, and not of rows or probes."""
        if len(numbers) < 5 and "0" not in numbers:
            return True
        held = len(self.symbols.keys() & numbers)
        if held >= 0.95 * len(numbers):
            return True
        others = self.stated.difference(HUMAN_AND_MOUSE)
        if (self.typed or self.other_species or others) and not spellings.are_crowded(numbers):
            return True
        if self.other_species:
            return False
        organisms = list(dict.fromkeys([*self.organisms, *HUMAN_AND_MOUSE]))
        own = spellings.numbers_among(self.symbols)
        if own and not others and (spellings.are_crowded(own) or not spellings.are_entrez_ids(own, organisms)):
            # The pathways have numbers of their own, as a simulated graph has.
            return len(numbers) < 50 or held >= 0.9 * len(self.symbols) or not spellings.are_crowded(numbers)
        return spellings.are_entrez_ids(numbers, organisms)

    def match(self, names: list[str]) -> Matches:
        """Match each name by the first kind of ID that knows it."""
        mapped = self._id_map.index("other") if self._id_map else {}
        bare = _as_numbers(tuple(names))
        if bare is not None:
            names = [old if old in mapped or old in self.symbols else new for old, new in zip(names, bare, strict=True)]
        only_table = self._tables[0] if len(self._tables) == 1 and not self._id_map else None
        sorted_names = _sort_names(tuple(names), only_table)
        found, asked = self._as_the_table_says(sorted_names)
        if not self.takes_numbers(sorted_names.numbers):
            refused = set(sorted_names.numbers).difference(mapped)
            asked = [name for name in asked if name.removesuffix(".0") not in refused]
            found |= dict.fromkeys(refused & found.keys(), _NO_MATCH)
        found |= dict.fromkeys(asked, _NO_MATCH) | self._look_up(asked)
        if self.typed:
            found |= self._in_any_case(found)
        unknown = [name for name in asked if found[name] == _NO_MATCH and self._may_be_mangled(name)]
        found |= {name: self._match_respelled(name) for name in unknown}
        for name in unknown:
            # Real symbols end in -1 too, so the ending is cut only from an unknown name whose stem is there as well.
            parts = _MADE_UNIQUE.fullmatch(name) if found[name][1] in ("", "alias") else None
            if parts and parts[1] in found:
                found[name] = found[parts[1]]
        unwanted = self._unknown_numbers(found) if self.typed else _second_names(found, asked)
        found |= dict.fromkeys(unwanted, _NO_MATCH)
        matches = list(map(found.__getitem__, names))
        return self.counted(list(map(itemgetter(0), matches)), list(map(itemgetter(1), matches)))

    def _as_the_table_says(self, names: _SortedNames) -> tuple[dict[str, Match], list[str]]:
        """Return a match for each name, and the names for which that is not the last word."""
        found = names.matches.copy()
        # What the pathways themselves say of a name goes first, and they may have it under another name.
        named = found.keys() & map(itemgetter(1), self._symbol_pairs)
        sole = self._sole_symbols if named else {}
        own = [symbol for symbol, genes in sole.items() if symbol in found and found[symbol][0] != genes[0]]
        own += [gene for gene in self.symbols if gene in found and found[gene][1] not in ("", "entrez")]
        if self._by_entrez:
            own += [name for name, (gene, _) in found.items() if gene in self._by_entrez]
        if names.unknown_ids:
            known = self._own_ids.keys() | self._own_symbols.keys()
            own += [name for name, id in names.unknown_ids.items() if id in known or name in known]
        return found, list(dict.fromkeys([*names.doubtful, *own]))

    def members(self, name: str) -> list[Match]:
        """Return the gene and kind of each name in a group, such as the proteins that share their peptides."""
        parts = [part for part in spellings.several(name.replace(",", ";")) if part]
        if len(parts) < 2 or 0 < sum(map(str.isdigit, parts)) < len(parts):
            return []
        matches = []
        for part in parts:
            found = self._match_one(part)
            matches.append(found if found[1] else self._match_respelled(part))
        return matches

    def _look_up(self, names: Iterable[str]) -> dict[str, Match]:
        """Return the match of each name that is known as it stands. Names of one form are looked up together."""
        found: dict[str, Match] = {}
        left = list(names)
        if self._id_map:
            left = self._take(left, self._id_map.index("other"), "other", found, "id_map")
        forms: dict[tuple[IdKind, ...], list[str]] = {}
        for name in left:
            number = name.removesuffix(".0")
            if name in self.symbols:
                found[name] = name, "entrez" if name.isdigit() else "own"
            elif number.isdigit():
                found[name] = self._as_in_pathways(number), "entrez"
            else:
                forms.setdefault(kinds_of(name), []).append(name)
        for kinds, left in forms.items():
            for kind, index in self._indexes(kinds):
                left = self._take(left, index, kind, found)
                if not left:
                    break
        return found

    def _indexes(self, kinds: tuple[IdKind, ...]) -> Iterator[tuple[IdKind, Index]]:
        """Yield where to look for names that can be of some kinds, best first. A table loads when it is reached."""
        if self._id_map:  # Its columns may hold names of any form.
            for kind in dict.fromkeys([*kinds, "symbol", "ensembl", "uniprot"]):
                yield kind, self._id_map.index(kind)
        yield "symbol", self._sole_symbols
        for table in self._tables:
            for kind in kinds:
                yield kind, table.index(kind)
        for kind in kinds:
            if kind != "symbol":
                yield kind, self._own_ids
        yield "symbol", self._own_symbols
        if self._id_map:
            yield "alias", self._id_map.index("alias")
        if "symbol" in kinds:
            for table in self._tables:
                yield "alias", table.index("alias")

    def _take(
        self, names: list[str], index: Index, kind: IdKind, found: dict[str, Match], label: str = ""
    ) -> list[str]:
        """Add to `found` the names that an index knows, and return the others."""
        if not index:
            return names
        left, label = [], label or kind
        for name, genes in zip(names, _genes_in(index, kind, names), strict=True):
            if not genes:
                left.append(name)
                continue
            if len(genes) > 1 and kind != "alias":  # as where a read-through shares an Ensembl ID with its gene
                genes = [gene for gene in genes if gene in self.symbols] or genes
            if len(genes) == 1:
                [gene] = genes
                found[name] = gene if gene in self.symbols else self._as_in_pathways(gene), label
            else:
                found[name] = _AMBIGUOUS
        return left

    def _match_one(self, name: str) -> Match:
        return self._look_up([name]).get(name, _NO_MATCH) if name else _NO_MATCH

    def _in_any_case(self, found: dict[str, Match]) -> dict[str, Match]:
        """Match again in the tables' own letter case. So Cdc42 is the symbol CDC42, though it is an alias as well."""
        weak = [name for name, (_, kind) in found.items() if kind in ("", "ambiguous", "alias") and not name.isdigit()]
        own_symbols = list(self.symbols), list(self.symbols.values())
        own = GeneTable(lambda kind: own_symbols if kind == "symbol" else ((), ()))
        better: dict[str, Match] = {}
        for table in filter(None, [self._id_map, *self._tables, own]):
            left = [name for name in weak if name not in better and (table is not own or not found[name][1])]
            spelled = {name: table.respelled(name) for name in left}
            matches = self._look_up(filter(None, spelled.values()))
            for name, spelling in spelled.items():
                gene, kind = matches.get(spelling, _NO_MATCH)
                if gene and (kind != "alias" or not found[name][1]):
                    better[name] = gene, kind
        return better

    def _unknown_numbers(self, found: dict[str, Match]) -> list[str]:
        """Return the numbers in a list that are no gene of the species, so that the user is told of them."""
        if self.other_species:
            return []
        tables = list(filter(None, [self._id_map, *self._tables]))
        numbers = (name for name, (gene, kind) in found.items() if kind == "entrez" and gene not in self.symbols)
        return [name for name in numbers if not any(found[name][0] in table.symbols for table in tables)]

    def _may_be_mangled(self, name: str) -> bool:
        if not name or name.isdigit():
            return False
        if name.startswith("ENS") and name.replace(".", "").isalnum() and len(name) < 22:
            return False
        return not _CLONE.fullmatch(name) or name in self._respelled

    def _match_respelled(self, name: str) -> Match:
        """Match a name that is not known as it stands."""
        if not self._may_be_mangled(name):
            return _NO_MATCH
        if "///" in name:  # a probe of several genes
            genes = {self._match_one(part.strip())[0] for part in name.split("///")}
            return _AMBIGUOUS if len(genes) > 1 or "" in genes else (genes.pop(), "alias")
        known = self._respelled.get(spellings.mangled(name), ()) if self._respelled else ()
        if len(known) == 1:
            return self._match_one(next(iter(known)))
        for plain in spellings.plainer(name):
            found = self._match_one(plain)
            if not found[1] and 0 < len(plain) < len(name):  # What was cut off may have hidden further mangling.
                found = self._match_respelled(plain)
            if found[1]:
                return found
        # A group's unknown members are mostly unreviewed forms of the same protein.
        members = [member for member in self.members(name) if member[1]] if _GROUP.search(name) else []
        if len({gene for gene, _ in members}) > 1:
            return _AMBIGUOUS
        return max(members, key=lambda member: member[1] != "alias", default=_NO_MATCH)

    def _as_in_pathways(self, gene: str) -> str:
        """Return the name that the pathways use, where they or an ID map name genes otherwise than by Entrez ID."""
        if gene in self.symbols:
            return gene
        if gene in self._by_id_map:
            return self._by_id_map[gene]
        if not gene.isdigit():
            own = self._own_symbols.get(gene) or self._own_ids.get(tidy_id("locus", gene)) or set()
            found = next(iter(own)) if len(own) == 1 else self._entrez(gene)
            return found if found in self.symbols else self._by_entrez.get(found, gene)
        return self._by_entrez.get(gene, gene)

    def _entrez(self, name: str) -> str:
        kinds = [kind for kind in kinds_of(name) if kind in ("ensembl", "symbol", "locus")]
        genes = [gene for table in self._tables for gene in carriers(table, name, kinds)]
        return genes[0] if len(genes) == 1 else ""

    @cached_property
    def _by_entrez(self) -> Mapping[str, str]:
        """The pathways' genes that are named by symbol, Ensembl ID or locus, as in a graph built by its user."""
        words = sorted(name for name in self.symbols if not name.isdigit())
        genes = {name: self._entrez(name) for name in words}
        return {gene: name for name, gene in genes.items() if gene}

    @cached_property
    def _by_id_map(self) -> Mapping[str, str]:
        """The pathways' genes that the ID map names otherwise, as by a locus tag where they have an Entrez ID."""
        genes = genes_in_id_map(self._frames, self._id_map) if self._id_map else {}
        return {gene: node for node, gene in genes.items() if node in self.symbols}

    @cached_property
    def _respelled(self) -> Mapping[str, set[str]]:
        """The pathways' and the ID map's names that R would change, by what it makes of them."""
        names = {*self.symbols, *self.symbols.values()}
        if self._id_map:
            names.update(self._id_map.index("other"), self._id_map.index("symbol"))
        index: dict[str, set[str]] = {}
        for name in names:
            if not name.isalnum() or not (name[0].isalpha() or name.isdigit()):
                index.setdefault(spellings.mangled(name), set()).add(name)
        return index

    @cached_property
    def _own_symbols(self) -> Mapping[str, list[str]]:
        index: dict[str, list[str]] = {}
        for gene, symbol in self._symbol_pairs:
            if gene in self.symbols:
                index.setdefault(symbol, []).append(gene)
        return index

    @cached_property
    def _sole_symbols(self) -> Mapping[str, list[str]]:
        return {symbol: genes for symbol, genes in self._own_symbols.items() if len(genes) == 1}

    @cached_property
    def _own_ids(self) -> Mapping[str, set[str]]:
        index = {name: {gene} for gene in self.symbols if not gene.isdigit() for name in (tidy_id("locus", gene), gene)}
        for gene, xrefs in distinct_pairs(self.nodes, "xrefs"):
            for xref in filter(None, xrefs.split(";")):
                database, _, id = xref.partition(":")
                numbered = _NUMBERED.get(database.lower())
                if numbered:
                    id = tidy_id(numbered, id)
                elif is_locus(id):
                    id = id.upper()
                index.setdefault(id, set()).add(gene)
        return index


# A study is matched to its pathways and again to its regulons. What does not depend on them is done once.
@lru_cache(maxsize=4)
def _as_numbers(names: tuple[str, ...]) -> list[str] | None:
    given = list(names)
    bare = given if all(map(str.isdecimal, names)) else spellings.bare_numbers(given)
    return None if bare is given else bare


@lru_cache(maxsize=4)
def _sort_names(names: tuple[str, ...], table: GeneTable | None) -> _SortedNames:
    """Settle the commonest names, many at once. With no table, all are doubtful."""
    matches = dict.fromkeys(names, _NO_MATCH)
    ids = list(filter(ENSEMBL_GENE.fullmatch, matches)) if table else []
    others = list(filter(None, filterfalse(set(ids).__contains__, matches)))
    unknown_ids, doubtful = {}, []
    ensembl = table.index("ensembl") if table and ids else {}
    for name in ids:
        id = name.partition(".")[0]
        genes = ensembl.get(id, ())
        if len(genes) == 1:
            matches[name] = genes[0], "ensembl"
        elif genes:
            doubtful.append(name)
        else:
            unknown_ids[name] = id
    numbers = spellings.numbers_among(others)
    symbols = table.index("symbol") if table and len(numbers) < len(others) else {}
    for name in others:
        genes = symbols.get(name, ())
        if table and name.isdigit():
            matches[name] = name, "entrez"
        elif len(genes) == 1:
            matches[name] = genes[0], "symbol"
        else:
            doubtful.append(name)
    return _SortedNames(matches, unknown_ids, doubtful, numbers)


def _genes_in(index: Index, kind: IdKind, names: list[str]) -> list[Collection[str] | None]:
    """Return the genes of each name, as it stands or else as `tidy_id` spells it."""
    found = list(map(index.get, names))
    if kind in ("symbol", "alias"):
        return found
    return [genes or index.get(tidy_id(kind, name)) for name, genes in zip(names, found, strict=True)]


def _second_names(found: dict[str, Match], names: list[str]) -> list[str]:
    """Return the aliases of genes that are there under a better name. In a study, those are some other gene's."""
    aliases = [name for name in names if found[name][1] == "alias"]
    named = {gene for gene, kind in found.values() if kind != "alias"} if aliases else set()
    return [name for name in aliases if found[name][0] in named]
