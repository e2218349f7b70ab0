"""Which gene each variable measures."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from pathgraph._genes import spellings
from pathgraph._genes.names import guess_organism
from pathgraph._genes.table import GeneTable, IdKind, Organism, organism_named, shipped_genes, tidy_id
from pathgraph._graph.columns import Columns

_MADE_UNIQUE = re.compile(r"(.+)[-._]\d+")
_NUMBERED: dict[str, IdKind] = {"hgnc": "hgnc", "mgi": "mgi"}
_CLONE = re.compile(r"[A-Z]{2}\d{6}\.\d+")  # an unnamed gene of an older annotation, of which there are thousands
_ACCESSIONS = ("ENS", "HGNC:", "MGI:")
_GROUP = re.compile(r"[;|,]|///")
_NO_MATCH, _AMBIGUOUS = ("", ""), ("", "ambiguous")


class Matches(NamedTuple):
    """Each name's gene and the kind of ID that led to it. The gene is '' for the kinds "" and "ambiguous"."""

    genes: list[str]
    kinds: list[str]


class Matcher:
    """Matches names to the genes of some pathways, given as the columns of their nodes."""

    def __init__(self, nodes: Columns, organisms: Collection[str], id_map: GeneTable | None) -> None:
        self.nodes, self._id_map = nodes, id_map
        self.symbols: dict[str, str] = dict(zip(nodes["gene"], nodes["symbol"], strict=True))
        stated = {name for names in organisms for name in names.split(";")}
        self.third_species = sorted(name for name in stated if name and not organism_named(name))
        shipped = {organism_named(name) if name else guess_organism(self.symbols) or "human" for name in stated}
        self.organisms: list[Organism] = sorted(filter(None, shipped))
        self._tables = [shipped_genes(organism) for organism in self.organisms]
        # A node may be spelled like a gene of its own pathway and not be that gene, as PROGENy's pathway EGFR is.
        if twins := {word: gene for gene, word in self._by_entrez.items() if gene in self.symbols}:
            held = set(zip(nodes["pathway"], nodes["gene"], strict=True))
            for word in {word for pathway, word in held if (pathway, twins.get(word)) in held}:
                del self.symbols[word]

    def measured(self, matches: Matches) -> int:
        """Return how many of the pathways' genes were found."""
        return len(self.symbols.keys() & matches.genes)

    def takes_numbers(self, numbers: list[str]) -> bool:
        """Return whether a study's numbers are IDs of genes, and not of rows or probes."""
        if len(numbers) < 5 and "0" not in numbers:
            return True
        held = len(self.symbols.keys() & numbers)
        if held >= 0.95 * len(numbers):
            return True
        if self.third_species:
            return not spellings.are_crowded(numbers)
        own = spellings.numbers_among(self.symbols)
        if own and (spellings.are_crowded(own) or not spellings.are_entrez_ids(own)):
            # The pathways have numbers of their own, as a simulated graph has.
            return len(numbers) < 50 or held >= 0.9 * len(self.symbols) or not spellings.are_crowded(numbers)
        return spellings.are_entrez_ids(numbers)

    def match(self, names: list[str]) -> Matches:
        """Match each name by the first kind of ID that knows it. An alias yields to any other name of its gene."""
        if not self._id_map and all(map(str.isdecimal, names)) and self.takes_numbers(list(set(names))):
            return Matches(list(map(self._as_in_pathways, names)), ["entrez"] * len(names))
        mapped = self._id_map.index("other") if self._id_map else {}
        names = [
            name if name in mapped or name in self.symbols else bare
            for name, bare in zip(names, spellings.bare_numbers(names), strict=True)
        ]
        numbers = spellings.numbers_among(names)
        refused = set() if self.takes_numbers(numbers) else set(numbers).difference(mapped)
        found = {
            name: _NO_MATCH if refused and name.removesuffix(".0") in refused else self._match_one(name)
            for name in dict.fromkeys(names)
        }
        unknown = [name for name, (_, kind) in found.items() if name and not kind and not name.isdigit()]
        found |= {name: self._match_respelled(name) for name in unknown}
        for name in unknown:
            # Real symbols end in -1 too, so the ending is cut only from an unknown name whose stem is there as well.
            if found[name][1] in ("", "alias") and (parts := _MADE_UNIQUE.fullmatch(name)) and parts[1] in found:
                found[name] = found[parts[1]]
        named = {gene for gene, kind in found.values() if kind != "alias"}
        found |= {name: _NO_MATCH for name, (gene, kind) in found.items() if kind == "alias" and gene in named}
        return Matches([found[name][0] for name in names], [found[name][1] for name in names])

    def members(self, name: str) -> list[tuple[str, str]]:
        """Return the gene and kind of each name in a group, such as the proteins that share their peptides."""
        parts = [part for part in spellings.several(name.replace(",", ";")) if part]
        if len(parts) < 2 or 0 < sum(map(str.isdigit, parts)) < len(parts):
            return []
        return [found if (found := self._match_one(part))[1] else self._match_respelled(part) for part in parts]

    def _match_one(self, name: str) -> tuple[str, str]:
        if not self._id_map:  # The commonest cases, which are worth a short cut.
            if name.isdigit():
                return self._as_in_pathways(name), "entrez"
            if name in self.symbols:
                return name, "own"
            if not name.startswith(_ACCESSIONS) and name not in self._own_symbols and len(self._tables) == 1:
                genes: Collection[str] = self._tables[0].index("symbol").get(name, ())
                if len(genes) == 1:
                    return self._as_in_pathways(next(iter(genes))), "symbol"
                # A UniProt ID has a digit in its second place.
                is_word = name[:2].isalpha() and not genes and name not in self._own_ids
                if is_word and name not in self._tables[0].index("alias"):
                    return _NO_MATCH
        for kind, genes in self._candidates(name) if name else ():
            if len(genes) > 1 and kind != "alias":  # as where a read-through shares an Ensembl ID with its gene
                genes = [gene for gene in genes if gene in self.symbols] or genes
            if genes:
                return (self._as_in_pathways(next(iter(genes))), kind) if len(genes) == 1 else _AMBIGUOUS
        return _NO_MATCH

    def _match_respelled(self, name: str) -> tuple[str, str]:
        """Match a name that is not known as it stands."""
        if name.startswith("ENS") and name.replace(".", "").isalnum() and len(name) < 22:
            return _NO_MATCH
        if _CLONE.fullmatch(name) and name not in self._respelled:
            return _NO_MATCH
        if "///" in name:  # a probe of several genes
            genes = {self._match_one(part.strip())[0] for part in name.split("///")}
            return _AMBIGUOUS if len(genes) > 1 or "" in genes else (genes.pop(), "alias")
        if self._respelled and len(known := self._respelled.get(spellings.mangled(name), ())) == 1:
            return self._match_one(next(iter(known)))
        for plain in spellings.plainer(name):
            found = self._match_one(plain)
            again = plain and len(plain) < len(name)  # What was cut off may have hidden further mangling.
            if found[1] or (again and (found := self._match_respelled(plain))[1]):
                return found
        # A group's unknown members are mostly unreviewed forms of the same protein.
        members = [member for member in self.members(name) if member[1]] if _GROUP.search(name) else []
        if len({gene for gene, _ in members}) > 1:
            return _AMBIGUOUS
        return max(members, key=lambda member: member[1] != "alias", default=_NO_MATCH)

    def _candidates(self, name: str) -> Iterator[tuple[str, Collection[str]]]:
        """Yield the genes that each kind of ID would give, best kind first. A table loads when it is reached."""
        kinds: tuple[IdKind, ...] = ("symbol", "ensembl", "uniprot")
        if name.startswith("ENS"):
            kinds = ("ensembl", "symbol")
        elif name.startswith(("HGNC:", "MGI:")):
            kinds = ("hgnc", "mgi")
        if self._id_map:
            yield "id_map", self._id_map.genes_of("other", name)
        if name in self.symbols or name.removesuffix(".0").isdigit():
            gene = name if name in self.symbols else name.removesuffix(".0")
            yield "entrez" if gene.isdigit() else "own", [gene]
        if self._id_map:
            yield from ((kind, self._id_map.genes_of(kind, name)) for kind in kinds)
        if len(own := self._own_symbols.get(name, ())) == 1:
            yield "symbol", own
        yield from ((kind, table.genes_of(kind, name)) for table in self._tables for kind in kinds)
        yield from ((kind, self._own_ids.get(tidy_id(kind, name), ())) for kind in kinds if kind != "symbol")
        yield "symbol", own
        yield from (("alias", table.genes_of("alias", name)) for table in (self._id_map, *self._tables) if table)

    def _as_in_pathways(self, gene: str) -> str:
        """Return the name that the pathways use, where they or an ID map name genes otherwise than by Entrez ID."""
        if gene in self.symbols:
            return gene
        if gene in self._by_locus_tag:
            return self._by_locus_tag[gene]
        if not gene.isdigit():
            own = self._own_symbols.get(gene) or self._own_ids.get(gene) or set()
            found = next(iter(own)) if len(own) == 1 else self._entrez(gene)
            return found if found in self.symbols else self._by_entrez.get(found, gene)
        return self._by_entrez.get(gene, gene)

    def _entrez(self, name: str) -> str:
        kind: IdKind = "ensembl" if name.startswith("ENS") and len(name) > 10 else "symbol"
        genes = [gene for table in self._tables for gene in table.genes_of(kind, name)]
        return genes[0] if len(genes) == 1 else ""

    @cached_property
    def _by_entrez(self) -> Mapping[str, str]:
        """The pathways' genes that are named by symbol or Ensembl ID, as in a graph built by its user."""
        return {gene: name for name in sorted(self.symbols) if not name.isdigit() and (gene := self._entrez(name))}

    @cached_property
    def _by_locus_tag(self) -> Mapping[str, str]:
        """The pathways' Entrez IDs that the ID map names by a locus tag. KEGG uses Entrez IDs for maize, say."""
        tags = self._id_map.index("entrez") if self._id_map else {}
        return {tag: gene for gene in sorted(self.symbols) for tag in tags.get(gene, ()) if not tag.isdigit()}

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
    def _own_symbols(self) -> Mapping[str, set[str]]:
        index: dict[str, set[str]] = {}
        for gene, symbol in set(zip(self.nodes["gene"], self.nodes["symbol"], strict=True)):
            if gene in self.symbols:
                index.setdefault(symbol, set()).add(gene)
        return index

    @cached_property
    def _own_ids(self) -> Mapping[str, set[str]]:
        index: dict[str, set[str]] = {gene: {gene} for gene in self.symbols}
        # KEGG and NCBI put these before the fly's CG numbers and the worm's sequence names.
        index |= {bare: {gene} for gene in self.symbols if (bare := spellings.LOCUS_PREFIX.sub("", gene)) != gene}
        for gene, xrefs in set(zip(self.nodes["gene"], self.nodes["xrefs"], strict=True)):
            for xref in filter(None, xrefs.split(";")):
                database, _, id = xref.partition(":")
                numbered = _NUMBERED.get(database.lower())
                index.setdefault(tidy_id(numbered, id) if numbered else id, set()).add(gene)
        return index
